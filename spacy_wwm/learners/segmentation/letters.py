"""A batch of words as flat arrays, in which any substring has a 64-bit key at the cost of three operations."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

_BASE = np.uint64(0xD6E8FEB86659FD93)
_INVERSE = np.uint64(pow(int(_BASE), -1, 2**64))
_EDGE = "\x01"


def ranges(sizes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For sizes (2, 3): the groups (0, 0, 1, 1, 1) and the places in them (0, 1, 0, 1, 2)."""
    groups = np.repeat(np.arange(len(sizes)), sizes)
    return groups, np.arange(len(groups)) - (np.cumsum(sizes) - sizes)[groups]


class Letters:
    """The words in one row of `codes`, with an edge mark before and after each.

    The key of the letters c_1 .. c_n is the sum of c_i B^(n - i) modulo 2^64, wherever they stand.
    `starts`, `ends` and `gaps` index `codes`: a gap, where a cut may fall, has the index of the letter after it.
    """

    def __init__(self, words: Sequence[str]) -> None:
        self.text = text = _EDGE + _EDGE.join(words) + _EDGE
        self.codes = np.frombuffer(text.encode("utf-32-le", "surrogatepass"), "<u4").astype(np.uint64)
        self.lengths = np.fromiter(map(len, words), np.int64, len(words))
        self.ends = np.cumsum(self.lengths + 1)
        self.starts = self.ends - self.lengths
        self._powers = np.cumprod(np.r_[np.uint64(1), np.full(len(text), _BASE)])
        self._sums = np.r_[np.uint64(0), np.cumsum(self.codes * np.cumprod(np.full(len(text), _INVERSE)))]

    def keys(self, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
        return (self._sums[ends] - self._sums[starts]) * self._powers[ends]

    def word_keys(self) -> np.ndarray:
        return self.keys(self.starts, self.ends)

    def gaps(self) -> tuple[np.ndarray, np.ndarray]:
        """The word and the index of every gap, in order."""
        words, places = ranges(self.lengths - 1)
        return words, self.starts[words] + places + 1

    def cuts(self, chosen: np.ndarray) -> list[list[int]]:
        """Each word's offsets of the gaps that are `chosen`: (gaps,) bool."""
        words, gaps = self.gaps()
        offsets = (gaps - self.starts[words])[chosen].tolist()
        bounds = np.searchsorted(words[chosen], np.arange(len(self.lengths) + 1)).tolist()
        return [offsets[start:end] for start, end in pairwise(bounds)]

    def marks(self, cuts: Sequence[Sequence[int]]) -> np.ndarray:
        """The inverse of `cuts`."""
        marked = np.zeros(len(self.codes), dtype=bool)
        marked[[start + cut for start, offsets in zip(self.starts.tolist(), cuts) for cut in offsets]] = True
        return marked[self.gaps()[1]]


def spread(words: Sequence[str], limit: int) -> list[str]:
    """At most `limit` words, taken evenly from all parts of the list."""
    return list(words) if len(words) <= limit else [words[i * len(words) // limit] for i in range(limit)]
