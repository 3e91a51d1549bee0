"""The spaCy components. Every `Language()` imports these modules, so they import their learners on first use."""

from . import multiword, readers

__all__ = ["multiword", "readers"]
