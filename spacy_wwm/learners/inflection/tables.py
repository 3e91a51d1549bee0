"""The records that the inflection learners share, and training tables from rows and tokens."""

import math
from collections.abc import Iterable, Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple, Protocol

import numpy as np

from ...state import State
from ...text.tags import Tag

NOTHING: Mapping[Tag, str] = MappingProxyType({})
_MISMATCH = -20.0
FEW_TABLES = 300
"""Up to this many, the blend leans on what is known of languages in general."""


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


def conditioned(guesses: Iterable[Guess], query: Query) -> list[Guess]:
    """The answers with the known forms written in, each at a cost for every one that it had wrong."""
    given = [(place, query.known[tag]) for place, tag in enumerate(query.tags) if tag in query.known]
    results = []
    for forms, score in guesses:
        if wrong := sum(forms[place] != form for place, form in given):
            forms = tuple(query.known.get(tag, form) for tag, form in zip(query.tags, forms))
        results.append(Guess(forms, score + _MISMATCH * wrong))
    return results


def forms_at(guesses: Iterable[Guess], place: int) -> list[tuple[str, float]]:
    """The distinct forms of one slot with their probabilities, best first.

    A form counts as much as its best table, so that the first forms of all slots make up one coherent table.
    """
    mass: dict[str, float] = {}
    for forms, log_prob in guesses:
        if form := forms[place]:
            mass[form] = max(mass.get(form, 1e-300), math.exp(log_prob))
    total = sum(mass.values())
    return sorted(((form, share / total) for form, share in mass.items()), key=lambda entry: -entry[1])
