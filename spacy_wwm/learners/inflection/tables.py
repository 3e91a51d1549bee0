"""The records that the inflection learners share, and training tables from rows and tokens."""

import math
from collections.abc import Iterable, Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple, Protocol

import numpy as np

from ...storage import State
from ...text.tags import Tag

NOTHING: Mapping[Tag, str] = MappingProxyType({})


class Table(NamedTuple):
    """Any number of a lemma's forms. In training, it counts as `weight` of a table."""

    lemma: str
    forms: Mapping[Tag, str]
    weight: float = 1.0


class Query(NamedTuple):
    """Asks for the forms of `lemma` in the slots `tags`, given those that are `known`, in these slots or others."""

    lemma: str
    tags: tuple[Tag, ...]
    known: Mapping[Tag, str] = NOTHING


class Guess(NamedTuple):
    """An answer to a query: one form for each of its tags."""

    forms: tuple[str, ...]
    log_prob: float


class Method(Protocol):
    def guess(self, queries: Sequence[Query], n: int) -> list[list[Guess]]:
        """Up to about n answers to each query, in any order, with scores that need not sum to one."""

    def to_state(self) -> State:
        """What `from_state` needs, beside the training tables."""


def ranked(guesses: Iterable[Guess]) -> list[Guess]:
    """Equal answers summed, best first, with probabilities that sum to one."""
    scores: dict[tuple[str, ...], float] = {}
    for forms, score in guesses:
        scores[forms] = float(np.logaddexp(scores[forms], score)) if forms in scores else score
    total = float(np.logaddexp.reduce(list(scores.values())))
    return sorted((Guess(forms, score - total) for forms, score in scores.items()), key=lambda guess: -guess.log_prob)


def forms_at(guesses: Iterable[Guess], place: int) -> list[tuple[str, float]]:
    """The distinct forms of one slot, each with the summed probability of its tables, best first."""
    mass: dict[str, float] = {}
    for forms, log_prob in guesses:
        if form := forms[place]:
            mass[form] = mass.get(form, 0.0) + math.exp(log_prob)
    return sorted(mass.items(), key=lambda entry: -entry[1])
