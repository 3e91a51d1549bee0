"""Ranked names with their probabilities, packed into one string each.

A tagger ranks tags for every token, and few users read them. As tuples they would keep Python's garbage collector
busy; a string costs it nothing, and survives msgpack and JSON. Each entry is nine digits of probability, then a name.
"""

from collections.abc import Iterable
from functools import cache
from typing import Any

DIGITS = 9
UNIT = 10 ** (DIGITS - 1)
"""The digits of a probability of 1."""
ENTRY_END = "\x1f"


def unpack(ranking: Any, least: float = -1.0) -> list[tuple[str, float]]:
    """The (name, probability) pairs above `least`, of a packed ranking or of pairs, which msgpack turns into lists."""
    if isinstance(ranking, str):
        floor, pairs = _digits(least), []
        for entry in ranking.split(ENTRY_END):
            if (digits := entry[:DIGITS]) <= floor:
                break
            pairs.append((entry[DIGITS:], int(digits) / UNIT))
        return pairs
    return [(pair[0], pair[1]) for pair in ranking if least < 0 or pair[1] > least]


def contested(rankings: Iterable[Any], least: float) -> list[bool]:
    """Whether the runner-up of each ranking is likelier than `least`. None is no ranking."""
    floor = _digits(least)
    return [
        ranking.partition(ENTRY_END)[2][:DIGITS] > floor
        if isinstance(ranking, str)
        else len(ranking or ()) > 1 and ranking[1][1] > least
        for ranking in rankings
    ]


@cache
def _digits(probability: float) -> str:
    """These compare as the probabilities do."""
    return f"{round(probability * UNIT):0{DIGITS}}"
