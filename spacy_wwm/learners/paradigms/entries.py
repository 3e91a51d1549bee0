"""What is kept of the samples, and the records in which users read it."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from .restaurant import Candidate, Seating
from .sampler import Average
from .text import Text
from .variants import Forms

_LEAST_TABLE = 0.005
_LEAST_SHARE = 0.2


class Form(NamedTuple):
    """`source` is `seeded`, `attested`, `predicted` or `exception`.

    `probability` is that of this spelling for the slot. `share` is the reverse: the probability that a token which
    is spelled so belongs to this lexeme and slot.
    """

    text: str
    probability: float
    source: str
    share: float


class Lexeme(NamedTuple):
    """`source` is `seeded`, `listed` or `discovered`. `tokens` counts in units of the text's rarest word."""

    lemma: str
    pos: str
    probability: float
    source: str
    tokens: float
    forms: dict[str, Form]


class Entry(NamedTuple):
    """A lexeme's posterior: its tables, best first, and for words of the text the probability that they sit here."""

    lemma: str
    part: int
    is_host: bool
    probability: float
    tables: list[tuple[Forms, float]]
    seats: dict[str, float]

    @classmethod
    def summarize(cls, candidate: Candidate, seating: Seating, average: Average, text: Text) -> "Entry":
        chances = average.states.sum(axis=1)
        probability = min(float(chances.sum()), 1.0)
        order = np.argsort(-chances, kind="stable").tolist()
        tables = [(seating.tables[k], float(chances[k] / chances.sum())) for k in order]
        spelled = dict(zip(seating.words.ravel().tolist(), (form for forms in seating.tables for form in forms)))
        seats: dict[str, float] = {}
        for word, seat in zip(seating.menu.words.tolist(), average.seats.tolist()):
            if seat > _LEAST_TABLE:
                key = text.key(spelled[word])
                seats[key] = min(seats.get(key, 0.0) + seat, 1.0)
        kept = [table for table in tables if table[1] > _LEAST_TABLE]
        return cls(candidate.lemma, candidate.part, candidate.is_host, probability, kept, seats)

    def to_state(self) -> list[Any]:
        return list(self)

    @classmethod
    def from_state(cls, state: list[Any]) -> "Entry":
        lemma, part, is_host, probability, tables, seats = state
        return cls(lemma, part, is_host, probability, [(tuple(forms), chance) for forms, chance in tables], dict(seats))


def best_forms(tables: list[tuple[Forms, float]]) -> list[tuple[str, float]]:
    """For each slot, the form whose tables are together the most probable."""
    if len(tables) == 1:
        return [(form, tables[0][1]) for form in tables[0][0]]
    best = []
    for column in zip(*(forms for forms, _ in tables)):
        mass: dict[str, float] = {}
        for form, (_, chance) in zip(column, tables):
            mass[form] = mass.get(form, 0.0) + chance
        best.append(max(mass.items(), key=lambda entry: entry[1]))
    return best


class Reading(NamedTuple):
    share: float
    lemma: str
    slot: str
    part: int


def index_forms(lexemes: Iterable[tuple[int, Lexeme]], text: Text) -> Mapping[str, list[Reading]]:
    """Word -> its readings, likeliest first. A word of the text that mostly sits elsewhere is not read as this form."""
    index: dict[str, list[Reading]] = {}
    for part, lexeme in lexemes:
        spelled: dict[str, list[tuple[str, Form]]] = {}
        for slot, form in lexeme.forms.items():
            spelled.setdefault(form.text, []).append((slot, form))
        for word, cells in spelled.items():
            slot, best = max(cells, key=lambda cell: cell[1].share)
            share = sum([form.share for _, form in cells])
            if share > _LEAST_SHARE or best.source != "attested":
                index.setdefault(text.key(word), []).append(Reading(share, lexeme.lemma, slot, part))
    for readings in index.values():
        readings.sort(key=lambda reading: -reading.share)
    return index
