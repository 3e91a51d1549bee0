"""Search by ending: the words of a list that have an ending, or that end most like a given word."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Prefix

from ..compiled import subroutine

_PAST_ALL_LETTERS = "\U0010ffff"


class EndingTable(NamedTuple):
    """An `EndingIndex` as kernels take it.

    Attributes:
        letters: The sorted words as code points in the order of reading, padded with zeros, shape (words, width).
        order: The position of each, shape (words,).
        step: -1 to read a word from its end, or 1.
    """

    letters: np.ndarray
    order: np.ndarray
    step: int


class EndingIndex:
    """A word list sorted from the last letter, so that words which end alike lie side by side.

    A word is named by its position in the list as it was given. Equal words keep their order.

    Args:
        words: The list.
        from_start: Search by beginning instead. "Ending" then means "beginning" throughout.
        width: Only so many letters of a word are compared. `table` needs a width.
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

    @cached_property
    def table(self) -> EndingTable:
        """The index as `find_neighbours` takes it."""
        if self._width is None:
            raise ValueError("an index needs a width to be searched by a kernel")
        letters = np.array(self._keys, f"<U{self._width}").view("<u4").reshape(-1, self._width)
        return EndingTable(letters, self._order, self._step)


@subroutine
def find_neighbours(table: EndingTable, word: np.ndarray, positions: np.ndarray, shared: np.ndarray) -> None:
    """The listed words on both sides of the place where a word belongs. If it is listed, it is the first on the right.

    Args:
        table: The list.
        word: Its code points.
        positions: Gets the neighbours' positions, half on each side. A place beyond the list gets 0.
        shared: Gets the final letters that each shares with the word, up to the width less one. Likewise.
    """
    low, high = 0, len(table.letters)
    while low < high:
        middle = (low + high) // 2
        size = _shared_letters(table, middle, word)
        if size < len(word) and table.letters[middle, size] < _letter(word, size, table.step):
            low = middle + 1
        else:
            high = middle
    for n in range(len(positions)):
        place = low + n - len(positions) // 2
        positions[n] = shared[n] = 0
        if 0 <= place < len(table.letters):
            positions[n], shared[n] = table.order[place], _shared_letters(table, place, word)


@subroutine
def _shared_letters(table: EndingTable, place: int, word: np.ndarray) -> int:
    listed, most, size = table.letters[place], min(table.letters.shape[1] - 1, len(word)), 0
    while size < most and listed[size] == _letter(word, size, table.step):
        size += 1
    return size


@subroutine
def _letter(word: np.ndarray, number: int, step: int) -> int:
    return word[np.uint64(number if step > 0 else len(word) - 1 - number)]  # an unsigned index needs no check
