"""Word lists, inflection tables and segmentations, from a file or from the data itself."""

from .segmentations import read_segmentations
from .tables import read_tables
from .words import read_lemmas, read_words

__all__ = ["read_lemmas", "read_segmentations", "read_tables", "read_words"]
