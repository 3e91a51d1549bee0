"""Search by ending: the words of a list that have an ending, or that end most like a given word."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from functools import cached_property

import numpy as np
from rapidfuzz.distance import Prefix

from ..compiled import kernel
from ..text.letters import Strings

_PAST_ALL_LETTERS = "\U0010ffff"


class EndingIndex:
    """A word list sorted from the last letter, so that words which end alike lie side by side.

    A word is named by its position in the list as it was given. Equal words keep their order.

    Args:
        words: The list.
        from_start: Search by beginning instead. "Ending" then means "beginning" throughout.
        width: Only so many letters of a word are compared. `neighbours` needs a width.
    """

    def __init__(self, words: Iterable[str], from_start: bool = False, width: int | None = None) -> None:
        self._step, self._width = 1 if from_start else -1, width
        keys = [word[:: self._step][:width] for word in words]
        order = sorted(range(len(keys)), key=keys.__getitem__)
        self._keys = [keys[position] for position in order]
        self._order = np.array(order, np.int64)

    def count(self, ending: str, proper: bool = False) -> int:
        """How many words have this ending. With `proper`, a word that is nothing but the ending does not count."""
        first, last = self._bounds(ending, proper)
        return last - first

    def find(self, ending: str, proper: bool = False) -> list[int]:
        """The positions of the words that `count` counts, in the index's order."""
        first, last = self._bounds(ending, proper)
        return self._order[first:last].tolist()

    def _bounds(self, ending: str, proper: bool) -> tuple[int, int]:
        key = ending[:: self._step]
        first = bisect_right(self._keys, key) if proper else bisect_left(self._keys, key)
        return first, bisect_left(self._keys, key + _PAST_ALL_LETTERS, first)

    def nearest(self, word: str) -> tuple[int, int]:
        """The other word that shares the longest ending with this one. Of two, the one that sorts first.

        Returns:
            Its position and the length of that ending, or (-1, -1) if the list has no other word.
        """
        key = word[:: self._step][: self._width]
        position = longest = -1
        for place in bisect_left(self._keys, key) - 1, bisect_right(self._keys, key):
            if 0 <= place < len(self._keys):
                shared = Prefix.similarity(key, self._keys[place])
                if shared > longest:
                    position, longest = int(self._order[place]), shared
        return position, longest

    def neighbours(self, words: Strings, reach: int) -> tuple[np.ndarray, np.ndarray]:
        """The listed words on both sides of the place where each word of a batch belongs.

        A word that is in the list is its own first neighbour on the right.

        Args:
            words: The batch.
            reach: The neighbours on each side.

        Returns:
            Their positions, and the final letters that they share with the word, up to `width` - 1. Both have the
            shape (words, 2 reach), and hold 0 for a place beyond the list.
        """
        if self._width is None:
            raise ValueError("an index needs a width to search for a batch")
        positions, shared = np.zeros((2, len(words), 2 * reach), np.int64)
        _search(self._letters, self._order, words.padded(self._width, self._step < 0), positions, shared)
        return positions, shared

    @cached_property
    def _letters(self) -> np.ndarray:
        """The sorted keys as code points, padded with zeros, shape (words, width)."""
        return np.array(self._keys, f"<U{self._width}").view("<u4").reshape(-1, self._width or 1)


@kernel
def _search(
    listed: np.ndarray, order: np.ndarray, words: np.ndarray, positions: np.ndarray, shared: np.ndarray
) -> None:
    """Bisect for each word, and read off its neighbours.

    Args:
        listed: Sorted rows of letters, padded with zeros, shape (listed, width).
        order: The position of each of those rows, shape (listed,).
        words: The words to search for, padded alike, shape (words, width).
        positions: Gets the neighbours' positions, shape (words, 2 reach).
        shared: Gets the number of first letters that each has in common with the word, in the same shape.
    """
    last = words.shape[1] - 1
    for i in range(len(words)):
        low, high = 0, len(listed)
        while low < high:
            middle, k = (low + high) // 2, 0
            while k < last and listed[middle, k] == words[i, k]:
                k += 1
            low, high = (middle + 1, high) if listed[middle, k] < words[i, k] else (low, middle)
        for j in range(positions.shape[1]):
            place, k = low + j - positions.shape[1] // 2, 0
            if 0 <= place < len(listed):
                while k < last and words[i, k] != 0 and listed[place, k] == words[i, k]:
                    k += 1
                positions[i, j], shared[i, j] = order[place], k
