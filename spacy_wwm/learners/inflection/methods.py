"""The methods by name."""

from collections.abc import Sequence

from ...state import State
from .blend import Blend
from .paper_methods import SpanModels, WholeWord
from .slots import Part
from .tables import Method


def fit_method(name: str, parts: Sequence[Part], effort: float, seed: int) -> Method:
    if name == "blend":
        return Blend.fit(parts, effort, seed)
    return WholeWord.fit(parts, seed) if name == "wholeword" else SpanModels.fit(parts, joint=name == "joint")


def restore_method(name: str, state: State, parts: Sequence[Part]) -> Method:
    if name == "blend":
        return Blend.from_state(state, parts)
    return WholeWord.from_state(state) if name == "wholeword" else SpanModels.from_state(state)
