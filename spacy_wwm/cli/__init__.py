"""The `spacy-wwm` command."""

from .entry import main

__all__ = ["main"]
