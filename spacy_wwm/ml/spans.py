"""Keys for any part of any word, and for words that are put together from parts, without making a string."""

from collections.abc import Sequence

import numpy as np

from ..limits import MAX_WORD_LENGTH
from ..text.letters import Letters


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
