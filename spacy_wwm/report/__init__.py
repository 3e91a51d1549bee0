"""A pipeline as HTML: one self-contained page, or its pieces in a notebook."""

from .document import page
from .pieces import analyses, families, rules, segmentations, tables, text

__all__ = ["analyses", "families", "page", "rules", "segmentations", "tables", "text"]
