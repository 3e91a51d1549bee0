"""Numbering, counting and finding the keys of an array, by hashing."""

import numpy as np

from .arrays import group_starts, ranges
from .loglinear import FeatureIndex


def number(keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A number from 0 for each key, equal where the keys are, and for each number a position that has it."""
    index = FeatureIndex.fit(keys)
    numbers, places = index.columns(keys), np.empty(len(index), dtype=np.int64)
    places[numbers] = np.arange(len(keys))
    return numbers, places


class Occurrences:
    """How often each key occurs in an array."""

    def __init__(self, keys: np.ndarray) -> None:
        self._index = FeatureIndex.fit(keys)
        self._counts = np.r_[np.bincount(self._index.columns(keys)), 0]

    def __call__(self, keys: np.ndarray) -> np.ndarray:
        return self._counts[self._index.columns(keys)]


class Lookup:
    """Finds rows by their keys, which need not be distinct."""

    def __init__(self, keys: np.ndarray) -> None:
        self._order = np.argsort(keys, kind="stable")
        self._starts = group_starts(keys[self._order])
        self._sizes = np.diff(self._starts, append=len(keys))
        self._index = FeatureIndex(keys[self._order[self._starts]])

    def __call__(self, wanted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """(position in `wanted`, row) for each match, in ascending order."""
        groups = self._index.columns(wanted)
        found = np.flatnonzero(groups >= 0)
        sizes = self._sizes[groups[found]]
        return np.repeat(found, sizes), self._order[ranges(self._starts[groups[found]], sizes)]
