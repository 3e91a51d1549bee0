"""A batch of words as flat arrays, with the gaps at which they may be cut."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ...ml.arrays import group_bounds, groups_and_places
from ...ml.spans import Spans


class Batch(Spans):
    """A gap, where a cut may fall, has the place of the letter after it.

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
