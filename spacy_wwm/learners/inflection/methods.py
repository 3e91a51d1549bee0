"""The methods by name."""

from collections.abc import Sequence

from ...storage import State
from .blend import Blend
from .slots import Part
from .tables import Method


def fit_method(name: str, parts: Sequence[Part], effort: float, seed: int) -> Method:
    return Blend.fit(parts, effort, seed)


def restore_method(name: str, state: State, parts: Sequence[Part]) -> Method:
    return Blend.from_state(state, parts)
