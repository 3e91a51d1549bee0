"""Inflectors as format 1 saved them."""

from ...learners.inflection.model import Inflector
from ...state import State


def restore_inflector(state: State) -> Inflector:
    """The inflector whose state this is, in whichever format."""
    return Inflector.from_state(state)
