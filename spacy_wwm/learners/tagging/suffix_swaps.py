"""Which other forms of a word a list holds: `talo-ssa` is a noun if `talo-n` and `talo-ja` exist too."""

from collections.abc import Sequence

import numpy as np

from ...ml.keys import conjoin
from ...text.letters import Letters

LONGEST = 32
_SHORTEST_STEM = 2
_CHUNK = 50_000


class WordFilter:
    """A set of words at four bytes each, which wrongly holds about one other word in 300 (a blocked Bloom filter).

    A word's key is the polynomial of `Letters.beginnings`, so that of stem + ending follows from the stem's.
    """

    def __init__(self, blocks: np.ndarray) -> None:
        self.blocks = blocks

    @classmethod
    def of(cls, words: Sequence[str]) -> "WordFilter":
        result = cls(np.zeros(len(words) // 2 + 2**12 if words else 0, np.uint64))
        result.add(words)
        return result

    def __bool__(self) -> bool:
        return len(self.blocks) > 0

    def add(self, words: Sequence[str]) -> None:
        for start in range(0, len(words), _CHUNK):
            np.bitwise_or.at(self.blocks, *self._places(_keys(words[start : start + _CHUNK])))

    def holds(self, keys: np.ndarray) -> np.ndarray:
        places, bits = self._places(keys)
        return self.blocks[places] & bits == bits

    def _places(self, keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        mixed = conjoin("place", keys) * np.uint64(0xD6E8FEB86659FD93)
        one, low = np.uint64(1), np.uint64(63)
        bits = one << (mixed >> 14 & low) | one << (mixed >> 20 & low) | one << (mixed >> 26 & low)
        return ((mixed >> 32) * np.uint64(len(self.blocks)) >> 32).view(np.int64), bits


class SuffixSwaps:
    """Swaps each of `endings` that a word has for each of the others."""

    def __init__(self, endings: list[str]) -> None:
        self.endings = endings
        letters = Letters(endings)
        self._sizes = letters.lengths
        self._tails = letters.endings(self._sizes.max())[np.arange(len(endings)), self._sizes]
        self._shifts = _keys(["\0" * len(ending) for ending in endings])
        self._offsets = _keys(endings) - self._shifts

    def keys(self, letters: Letters) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """For each way to cut an ending off a word: the word, the ending, and the key of the stem + each ending."""
        stems = letters.lengths[:, None] - self._sizes
        fits = letters.endings(self._sizes.max())[:, self._sizes] == self._tails
        words, cuts = np.nonzero(fits & (stems >= _SHORTEST_STEM) & (stems <= LONGEST))
        keys = letters.beginnings(LONGEST)[words, stems[words, cuts]]
        return words, cuts, keys[:, None] * self._shifts + self._offsets


def _keys(words: Sequence[str]) -> np.ndarray:
    letters = Letters(words)
    return letters.beginnings(LONGEST)[np.arange(len(words)), np.minimum(letters.lengths, LONGEST)]
