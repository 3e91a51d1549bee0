"""Keys for any part of any word, and for words that are put together from parts, without making a string."""

from collections.abc import Sequence

import numpy as np

from ...limits import MAX_WORD_LENGTH
from ...text.letters import Letters
from ..loglinear import FeatureIndex

_BASE = 0xD1342543DE82EF95


def _powers(base: int, count: int) -> np.ndarray:
    return np.cumprod(np.r_[np.uint64(1), np.full(count, base, dtype=np.uint64)])


_POWERS = _powers(_BASE, 2 * MAX_WORD_LENGTH)


class Spans(Letters):
    """The key of a string s is Σ s[k] Bᵏ modulo 2⁶⁴. Places are positions in `codes`."""

    def __init__(self, words: Sequence[str]) -> None:
        super().__init__(words)
        self.words = words
        self._inverses = _powers(pow(_BASE, -1, 2**64), len(self.codes))
        self._sums = np.r_[np.uint64(0), np.cumsum(self.codes * _powers(_BASE, len(self.codes) - 1))]

    def between(self, first: np.ndarray, last: np.ndarray) -> np.ndarray:
        """The keys of the letters from `first` up to `last`."""
        return (self._sums[last] - self._sums[first]) * self._inverses[first]

    def word_keys(self) -> np.ndarray:
        return self.between(self.starts, self.ends)


def join(left: np.ndarray, left_length: np.ndarray, right: np.ndarray) -> np.ndarray:
    """The keys of the strings left + right."""
    return left + _POWERS[left_length] * right


def number(keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A number from 0 for each key, equal where the keys are, and for each number a position that has it."""
    index = FeatureIndex.fit(keys)
    numbers, places = index.columns(keys), np.zeros(len(index), dtype=np.int64)
    places[numbers] = np.arange(len(keys))
    return numbers, places


def ranges(starts: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """`arange(start, start + size)` for each, end to end."""
    return np.arange(sizes.sum()) + np.repeat(starts - np.cumsum(sizes) + sizes, sizes)


def firsts(ordered: np.ndarray) -> np.ndarray:
    """Where each run of equal values begins."""
    return np.flatnonzero(np.r_[True, ordered[1:] != ordered[:-1]][: len(ordered)])


class Tally:
    """How often each key occurs in an array."""

    def __init__(self, keys: np.ndarray) -> None:
        self._index = FeatureIndex.fit(keys)
        self._counts = np.r_[np.bincount(self._index.columns(keys)), 0]

    def __call__(self, keys: np.ndarray) -> np.ndarray:
        return self._counts[self._index.columns(keys)]
