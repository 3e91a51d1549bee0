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
    """Finds rows by their keys, which need not be distinct.

    Attributes:
        index: A key -> its group.
        order: The rows, group by group.
        bounds: Group g has the rows `order[bounds[g] : bounds[g + 1]]`.
    """

    def __init__(self, keys: np.ndarray) -> None:
        self.order = np.argsort(keys, kind="stable")
        self.bounds = np.append(group_starts(keys[self.order]), len(keys))
        self.index = FeatureIndex(keys[self.order[self.bounds[:-1]]])

    def __call__(self, wanted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """(position in `wanted`, row) for each match, in ascending order."""
        groups = self.index.columns(wanted)
        found = np.flatnonzero(groups >= 0)
        starts = self.bounds[groups[found]]
        sizes = self.bounds[groups[found] + 1] - starts
        return np.repeat(found, sizes), self.order[ranges(starts, sizes)]
