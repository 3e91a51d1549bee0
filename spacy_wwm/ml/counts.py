"""Counts of feature keys, which training can read as if one of its items had never been counted."""

from collections.abc import Sequence

import numpy as np

from ..state import State
from .index import FeatureIndex
from .keys import conjoin

NOBODY = -1


class LeaveOneOutCounts:
    """How often each key was seen.

    A model that learns from counts which include the item at hand concludes that every word is known. So each
    observation names its owner, and `count` leaves out those of the owner that it is given.
    """

    def __init__(self, keys: np.ndarray, counts: np.ndarray, owned: "LeaveOneOutCounts | None" = None) -> None:
        self._index = FeatureIndex(keys)
        self._counts = np.append(counts, 0).astype(np.float32)  # column -1 was never seen
        self._owned = owned

    @classmethod
    def fit(cls, observations: Sequence[tuple[np.ndarray, np.ndarray]]) -> "LeaveOneOutCounts":
        """From pairs of keys (rows, templates) and their owners (rows,). What `NOBODY` owns always counts."""
        plain = np.concatenate([keys.ravel() for keys, _ in observations])
        owned = [_owned_by(keys[owners != NOBODY], owners[owners != NOBODY]).ravel() for keys, owners in observations]
        return cls(*np.unique(plain, return_counts=True), cls(*np.unique(np.concatenate(owned), return_counts=True)))

    def count(self, keys: np.ndarray, without: np.ndarray | None = None) -> np.ndarray:
        """keys: (rows, templates); without: (rows,) owners, which only a tally fresh from `fit` knows."""
        counts = self._counts.take(self._index.columns(keys))
        if without is not None and self._owned is not None:
            rows, templates = np.nonzero(counts)
            counts[rows, templates] -= self._owned.count(_owned_by(keys[rows, templates, None], without[rows]))[:, 0]
        return counts

    def to_state(self) -> State:
        return {"keys": self._index.keys, "counts": self._counts[:-1]}

    @classmethod
    def from_state(cls, state: State) -> "LeaveOneOutCounts":
        if state["keys"].shape != state["counts"].shape:
            raise ValueError("a tally needs one count for each key")
        return cls(state["keys"], state["counts"])


def _owned_by(keys: np.ndarray, owners: np.ndarray) -> np.ndarray:
    return conjoin("owner", keys, owners[:, None])
