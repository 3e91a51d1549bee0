"""The words of a list that begin or end most like a given word, found a whole batch at a time."""

from collections.abc import Sequence

import numpy as np

from ...ml.loglinear import FeatureIndex
from ...text.letters import Letters, Strings
from .loops import search

LONGEST_TAIL = 16
_COMPARED = 16


class Neighbours:
    """Words are given and found by their numbers in the list."""

    def __init__(self, words: Sequence[str]) -> None:
        letters = Letters(words)
        self.lengths = letters.lengths
        self.endings = letters.endings(LONGEST_TAIL)
        self._spellings = [letters.padded(_COMPARED, backwards) for backwards in (False, True)]
        self._orders = [np.argsort(codes.view(f"<U{_COMPARED}")[:, 0], kind="stable") for codes in self._spellings]
        self._short = np.flatnonzero(self.lengths <= LONGEST_TAIL)
        self._wholes = FeatureIndex(self.endings[self._short, self.lengths[self._short]])

    def in_order(self, present: np.ndarray, backwards: bool) -> "Alphabet":
        """The words that are `present`, sorted by their first letters or by their last."""
        order = self._orders[backwards][present[self._orders[backwards]]]
        return Alphabet(order, self._spellings[backwards][order], backwards)

    def tails(self, words: Strings, present: np.ndarray, shortest: int) -> tuple[np.ndarray, np.ndarray]:
        """The words that end with a shorter one that is `present`, and the longest such word for each."""
        rows, sizes = np.nonzero(np.arange(LONGEST_TAIL, shortest - 1, -1) < words.lengths[:, None])
        columns = self._wholes.columns(words.endings(LONGEST_TAIL)[rows, LONGEST_TAIL - sizes])
        rows, numbers = rows[columns >= 0], self._short[columns[columns >= 0]]
        rows, longest = np.unique(rows[present[numbers]], return_index=True)
        return rows, numbers[present[numbers]][longest]


class Alphabet:
    def __init__(self, numbers: np.ndarray, spellings: np.ndarray, backwards: bool) -> None:
        self._numbers, self._spellings, self._backwards = np.append(numbers, 0), spellings, backwards

    def nearest(self, words: Strings, own: np.ndarray, reach: int) -> tuple[np.ndarray, np.ndarray]:
        """The `reach` words on each side of each word, and how many letters they share with it: (words, 2 reach).

        `own` is each word's own number. That word shares none, nor does a place beyond the list.
        """
        places, shared = np.zeros((2, len(words), 2 * reach), np.int64)
        search(self._spellings, words.padded(_COMPARED, self._backwards), places, shared)
        numbers = self._numbers[places]
        return numbers, shared * (numbers != own[:, None])
