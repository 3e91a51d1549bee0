"""Numbering and counting the keys of an array, by hashing."""

import numpy as np

from ..loglinear import FeatureIndex


def number(keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A number from 0 for each key, equal where the keys are, and for each number a position that has it."""
    index = FeatureIndex.fit(keys)
    numbers, places = index.columns(keys), np.zeros(len(index), dtype=np.int64)
    places[numbers] = np.arange(len(keys))
    return numbers, places


class Occurrences:
    """How often each key occurs in an array."""

    def __init__(self, keys: np.ndarray) -> None:
        self._index = FeatureIndex.fit(keys)
        self._counts = np.r_[np.bincount(self._index.columns(keys)), 0]

    def __call__(self, keys: np.ndarray) -> np.ndarray:
        return self._counts[self._index.columns(keys)]
