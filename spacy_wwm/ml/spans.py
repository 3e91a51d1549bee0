"""Keys for any part of any word, and for words that are put together from parts, without making a string."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..limits import MAX_WORD_LENGTH
from ..text.letters import Letters
from .arrays import group_bounds, groups_and_places


def _powers(base: int, count: int) -> np.ndarray:
    """B⁰ to B^count modulo 2⁶⁴."""
    powers = np.full(count + 1, base, dtype=np.uint64)
    powers[0] = 1
    return np.cumprod(powers, out=powers)


class Spans(Letters):
    """The key of a string s is Σ s[k] Bᵏ modulo 2⁶⁴, wherever it stands. Places are positions in `codes`."""

    BASE = 0xD1342543DE82EF95
    EDGE = 0
    """The letter between words."""

    def __init__(self, words: Sequence[str]) -> None:
        super().__init__(words)
        self.words = words
        if self.EDGE:
            self.codes = self.codes.astype(np.uint64)
            self.codes[0] = self.codes[self.ends] = self.EDGE
        self._inverses = _powers(pow(self.BASE, -1, 2**64), len(self.codes))
        self._sums = np.zeros(len(self.codes) + 1, dtype=np.uint64)
        np.cumsum(self.codes * _powers(self.BASE, len(self.codes) - 1), out=self._sums[1:])

    def between(self, first: np.ndarray, last: np.ndarray) -> np.ndarray:
        """The keys of the letters from `first` up to `last`."""
        return (self._sums[last] - self._sums[first]) * self._inverses[first]

    def word_keys(self) -> np.ndarray:
        return self.between(self.starts, self.ends)


_POWERS = _powers(Spans.BASE, 2 * MAX_WORD_LENGTH)


def join(left: np.ndarray, left_length: np.ndarray, right: np.ndarray) -> np.ndarray:
    """The `Spans` keys of the strings left + right."""
    return left + _POWERS[left_length] * right


class Substrings(NamedTuple):
    """Every substring of a batch, by word, then by end, then by start. Each array has the shape (substrings,)."""

    words: np.ndarray
    starts: np.ndarray
    ends: np.ndarray


class WordBatch(Spans):
    """Words to be cut into parts. A gap, where a cut may fall, has the place of the letter after it.

    Saved models hold these keys: the letters c_1 .. c_n have Σ c_i B^(i - n), and the edge of a word is a letter.
    """

    BASE = pow(0xD6E8FEB86659FD93, -1, 2**64)
    EDGE = 1

    def between(self, first: np.ndarray, last: np.ndarray) -> np.ndarray:
        return (self._sums[last] - self._sums[first]) * self._inverses[last - 1]

    def gaps(self) -> tuple[np.ndarray, np.ndarray]:
        """The word and the place of every gap, in order."""
        words, places = groups_and_places(self.lengths - 1)
        return words, self.starts[words] + places + 1

    def substrings(self, longest: int = MAX_WORD_LENGTH) -> Substrings:
        """Those of up to `longest` letters. A word of n letters has n (n + 1) / 2 in all."""
        words, places = groups_and_places(self.lengths)
        sizes = np.minimum(places + 1, longest)
        rows, offsets = groups_and_places(sizes)
        ends = (self.starts[words] + places + 1)[rows]
        return Substrings(words[rows], ends - sizes[rows] + offsets, ends)

    def sum_at_gaps(self, places: np.ndarray, values: np.ndarray) -> np.ndarray:
        """The sum of the values that lie at each gap, shape (gaps,). Those at the ends of words are left out."""
        return np.bincount(places, values, len(self.codes))[self.gaps()[1]]

    def cuts(self, chosen: np.ndarray) -> list[list[int]]:
        """Each word's offsets of the gaps that are `chosen`: (gaps,) bool."""
        words, gaps = self.gaps()
        offsets = (gaps - self.starts[words])[chosen].tolist()
        return [offsets[start:end] for start, end in pairwise(group_bounds(words[chosen], len(self.words)).tolist())]

    def marks(self, cuts: Sequence[Sequence[int]]) -> np.ndarray:
        """The inverse of `cuts`."""
        marked = np.zeros(len(self.codes), dtype=bool)
        marked[[start + cut for start, offsets in zip(self.starts.tolist(), cuts) for cut in offsets]] = True
        return marked[self.gaps()[1]]

    def text(self) -> str:
        """`codes` as a string, in which places are the same."""
        return chr(self.EDGE).join(["", *self.words, ""])
