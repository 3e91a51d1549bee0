"""The words of a list that begin or end most like a given word, found a whole batch at a time."""

from collections.abc import Sequence

import numpy as np

from ...text.letters import Letters
from ..loglinear import FeatureIndex

LONGEST_TAIL = 16
_COMPARED = 16


class Neighbours:
    """Each search takes a mask of the list's words that are `present`, and answers with their numbers."""

    def __init__(self, words: Sequence[str]) -> None:
        letters = Letters(words)
        self.lengths = letters.lengths
        self.endings = letters.endings(LONGEST_TAIL)
        self._spellings = {backwards: _spell(letters, backwards) for backwards in (False, True)}
        self._orders = {side: np.argsort(_as_text(codes), kind="stable") for side, codes in self._spellings.items()}
        self._short = np.flatnonzero(self.lengths <= LONGEST_TAIL)
        self._wholes = FeatureIndex(self.endings[self._short, self.lengths[self._short]])

    def nearest(
        self, letters: Letters, own: np.ndarray, present: np.ndarray, reach: int, backwards: bool
    ) -> tuple[np.ndarray, np.ndarray]:
        """The `reach` words on each side in alphabetical order, and how many letters each shares: (words, 2 reach).

        `own` is each word's own number. That word shares none, nor does a place beyond the list.
        """
        order = self._orders[backwards][present[self._orders[backwards]]]
        listed, codes = self._spellings[backwards][order], _spell(letters, backwards)
        places = np.searchsorted(_as_text(listed), _as_text(codes))[:, None] + np.arange(-reach, reach)
        if not len(order):
            return np.zeros_like(places), np.zeros_like(places)
        inside = np.clip(places, 0, len(order) - 1)
        differs = listed[inside] != codes[:, None]
        differs[..., -1] = True
        shared = np.minimum(differs.argmax(axis=2), letters.lengths[:, None])
        return order[inside], shared * ((inside == places) & (order[inside] != own[:, None]))

    def tails(self, letters: Letters, present: np.ndarray, shortest: int) -> tuple[np.ndarray, np.ndarray]:
        """The words that end with a shorter word of the list, and the longest such word for each."""
        columns = self._wholes.columns(np.ascontiguousarray(letters.endings(LONGEST_TAIL)[:, : shortest - 1 : -1]))
        numbers = np.append(self._short, 0)[columns]
        fits = (columns >= 0) & present[numbers] & (self.lengths[numbers] < letters.lengths[:, None])
        rows = np.flatnonzero(fits.any(axis=1))
        return rows, numbers[rows, fits[rows].argmax(axis=1)]


def _spell(letters: Letters, backwards: bool) -> np.ndarray:
    steps = np.arange(_COMPARED)
    if backwards:
        return letters.codes[np.maximum(letters.ends[:, None] - 1 - steps, letters.starts[:, None] - 1)]
    return letters.codes[np.minimum(letters.starts[:, None] + steps, letters.ends[:, None])]


def _as_text(codes: np.ndarray) -> np.ndarray:
    return codes.view(f"<U{_COMPARED}")[:, 0]
