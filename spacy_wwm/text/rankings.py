"""Ranked names with their probabilities, packed into one string each.

A tagger ranks tags for every token, and few users read them. As tuples they would keep Python's garbage collector
busy; a string costs it nothing, and survives msgpack and JSON. Each entry is nine digits of probability, then a name.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

_DIGITS = 9
_UNIT = 10 ** (_DIGITS - 1)
_PLACES = 10 ** np.arange(_DIGITS - 1, -1, -1)
_ENTRY, _RANKING = "\x1f", "\x1e"


class RankingPacker:
    """Packs rankings of the given names, a batch at a time."""

    def __init__(self, names: Sequence[str]) -> None:
        plain = [name.replace(_ENTRY, " ").replace(_RANKING, " ") for name in names]
        self._tails = np.array([name + end for name in plain for end in (_ENTRY, _RANKING)], object)

    def pack(self, numbers: np.ndarray, probabilities: np.ndarray, starts: np.ndarray) -> list[str]:
        """One string for each ranking.

        Args:
            numbers: The name of each entry, shape (entries,).
            probabilities: Its probability, shape (entries,).
            starts: Each ranking's first entry, then their number, shape (rankings + 1,). None is empty.
        """
        digits = (np.rint(probabilities * _UNIT).astype(np.int64)[:, None] // _PLACES % 10 + ord("0")).astype(np.uint32)
        tails = 2 * numbers
        tails[starts[1:] - 1] += 1
        parts: list[Any] = [""] * (2 * len(numbers))
        parts[::2], parts[1::2] = digits.view(f"U{_DIGITS}").ravel().tolist(), self._tails[tails].tolist()
        return "".join(parts).split(_RANKING)[:-1]


def unpack(ranking: Any) -> list[tuple[str, float]]:
    """The (name, probability) pairs of a packed ranking, or of pairs, which msgpack turns into lists."""
    if isinstance(ranking, str):
        return [(entry[_DIGITS:], int(entry[:_DIGITS]) / _UNIT) for entry in ranking.split(_ENTRY)]
    return [(pair[0], pair[1]) for pair in ranking]


def second_probability(ranking: Any) -> float:
    """That of the runner-up, or 0, without unpacking the rest."""
    if isinstance(ranking, str):
        start = ranking.find(_ENTRY) + 1
        return start and int(ranking[start : start + _DIGITS]) / _UNIT
    return ranking[1][1] if ranking and len(ranking) > 1 else 0.0
