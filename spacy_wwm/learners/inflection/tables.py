"""The records that the parts of the inflector share, and sums over ranked answers."""

import math
from collections.abc import Iterable, Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple, Protocol

from ...state import State
from ...text.tags import Tag
from .hyperparameters import HYPER

NOTHING: Mapping[Tag, str] = MappingProxyType({})


class Table(NamedTuple):
    """Any number of a lemma's forms. In training, it counts as `weight` of a table."""

    lemma: str
    forms: Mapping[Tag, str]
    weight: float = 1.0


class InflectedForm(NamedTuple):
    lemma: str
    tag: Tag
    form: str


class FormQuery(NamedTuple):
    """Asks for one form of `lemma`, given those that are `known`."""

    lemma: str
    tag: Tag
    known: Mapping[Tag, str] = NOTHING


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


def log_sum(scores: Sequence[float]) -> float:
    """The log of the summed exponentials. For a handful of scores this is quicker than NumPy's."""
    total = scores[0] if scores else -math.inf
    for score in scores[1:]:
        total = max(total, score) + (math.log1p(math.exp(-abs(total - score))) if score != total else math.log(2))
    return total


def ranked(guesses: Iterable[Guess]) -> list[Guess]:
    """Equal answers summed, best first, with probabilities that sum to one."""
    scores: dict[tuple[str, ...], float] = {}
    for forms, score in guesses:
        scores[forms] = log_sum([scores[forms], score]) if forms in scores else score
    total = log_sum(list(scores.values()))
    return sorted((Guess(forms, score - total) for forms, score in scores.items()), key=lambda guess: -guess.log_prob)


def conditioned(guesses: Iterable[Guess], query: Query) -> list[Guess]:
    """The answers with the known forms written in, each at a cost for every one that it had wrong."""
    given = [(place, query.known[tag]) for place, tag in enumerate(query.tags) if tag in query.known]
    results = []
    for forms, score in guesses:
        if wrong := sum(forms[place] != form for place, form in given):
            forms = tuple(query.known.get(tag, form) for tag, form in zip(query.tags, forms))
        results.append(Guess(forms, score + HYPER.mismatch * wrong))
    return results


def forms_at(guesses: Iterable[Guess], place: int, coverage: float, temperature: float) -> list[tuple[str, float]]:
    """The distinct forms of one slot with their probabilities, which sum to `coverage`, best first.

    A form counts as much as its best table, so that the first forms of all slots make up one coherent table.
    """
    mass: dict[str, float] = {}
    for forms, log_prob in guesses:
        if form := forms[place]:
            mass[form] = max(mass.get(form, 1e-300), math.exp(log_prob / temperature))
    total = sum(mass.values())
    return sorted(((form, coverage * share / total) for form, share in mass.items()), key=lambda entry: -entry[1])
