"""Whole-table patterns: all the span rules of one training table, to be applied together to another lemma."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from ...ml.alignment import Span, changed_spans, tight_spans
from .hyperparameters import HYPER
from .slots import Part

START, INSIDE, END = -1, 0, -2
_LONGEST_ENDING = 12
_SHORTEST_PART, _SHORTEST_HEAD = 3, 2
"""The least letters in the last part of a compound, and before it."""


class SpanRule(NamedTuple):
    """`source` becomes `outputs[k]` in slot k.

    `place` is START or END of the lemma; INSIDE, for the last `source` before the next rule; or the exact number of
    letters up to the next rule.
    """

    place: int
    source: str
    outputs: tuple[str, ...]


Pattern = tuple[SpanRule, ...]
"""From the end of the lemma backwards. The first is always an END rule, which may change nothing."""


def patterns_of(tables: Sequence[tuple[str, Sequence[str]]], tight: bool = True) -> list[Pattern]:
    """The pattern of each (lemma, forms)."""
    found = tight_spans(tables) if tight else changed_spans(tables)
    return [pattern_of(lemma, spans, len(forms)) for (lemma, forms), spans in zip(tables, found)]


def pattern_of(lemma: str, spans: Sequence[Span], size: int) -> Pattern:
    if not spans or spans[-1].end < len(lemma):
        spans = [*spans, Span(len(lemma), len(lemma), ("",) * size)]
    *inner, last = spans
    rules, limit = [SpanRule(END, lemma[last.start :], last.outputs)], last.start
    for start, end, outputs in reversed(inner):
        source = lemma[start:end]
        if not start and (not source or limit - end > 3):
            rules.append(SpanRule(START, source, outputs))
        elif not source and start < limit - end and start == inner[0].start:  # ab|ge|setzt
            rules.append(SpanRule(START, lemma[:start], tuple(lemma[:start] + output for output in outputs)))
        else:
            findable = source and lemma.rfind(source, 0, limit - 1) == start
            rules.append(SpanRule(INSIDE if findable else limit - end, source, outputs))
        limit = start
    return tuple(rules)


def anchor(pattern: Pattern, lemma: str) -> list[Span] | None:
    """Where the rules fall on the lemma, from its start on; None if one does not fit."""
    spans, limit = [], len(lemma) + 1
    for place, source, outputs in pattern:
        if place == INSIDE:
            start = lemma.rfind(source, 0, max(limit - 1, 0))
        else:
            start = 0 if place == START else (len(lemma) if place == END else limit - place) - len(source)
        if start < 0 or start + len(source) >= limit or not lemma.startswith(source, start):
            return None
        spans.append(Span(start, start + len(source), outputs))
        limit = start
    return spans[::-1]


def shape_of(forms: Sequence[str]) -> tuple[int, ...]:
    """For each form, the place of the first that is spelled alike."""
    places: dict[str, int] = {}
    return tuple(map(places.setdefault, forms, range(len(forms))))


class TableShapePrior:
    """What any table looks like.

    A few tables do not settle a lemma's forms, but they do show that its past is not its present, and which letters
    stand together. That rules out a table with `begründen` for both, or with `begründt`.
    """

    def __init__(self, part: Part) -> None:
        whole = [table for table in part.tables if all(tag in table.forms for tag in part.core)]
        self._shapes = Counter(shape_of((lemma, *(forms[tag] for tag in part.core))) for lemma, forms, _ in whole)
        words = {word for lemma, forms, _ in part.tables for word in (lemma, *forms.values())}
        self._pairs = set(pairwise(f" {' '.join(words)} "))

    def score(self, lemma: str, forms: Sequence[str]) -> float:
        """It grows as the log count of the training tables of this shape, in which the lemma counts as a form.

        It falls with the share of forms that have a pair of letters which neither training nor the lemma shows.
        """
        pairs = self._pairs.union(pairwise(f" {lemma} "))
        odd = sum(not pairs.issuperset(pairwise(f" {form} ")) for form in forms) / len(forms)
        return (
            HYPER.shape_weight * math.log(self._shapes[shape_of((lemma, *forms))] + HYPER.unseen_shape)
            - HYPER.new_bigram_cost * odd
        )


class Vote(NamedTuple):
    """A class, first met among the lemmas that share `depth` final letters, where `weight` of them have it."""

    label: int
    depth: int
    weight: float
    log_share: float
    is_last_part: bool


class PatternVotes:
    """Which classes the lemmas that end alike belong to."""

    def __init__(self, members: Iterable[tuple[str, int, float]]) -> None:
        """`members` holds (lemma, class, weight)."""
        self._of_lemma: dict[str, dict[int, float]] = {}
        votes: dict[str, dict[int, float]] = {}
        for lemma, label, weight in members:
            endings = (lemma[start:] for start in range(max(len(lemma) - _LONGEST_ENDING, 0), len(lemma) + 1))
            for counts in self._of_lemma.setdefault(lemma, {}), *(votes.setdefault(ending, {}) for ending in endings):
                counts[label] = counts.get(label, 0) + weight
        self._votes = {ending: dict(sorted(own.items(), key=lambda entry: -entry[1])) for ending, own in votes.items()}

    def of(self, lemma: str, limit: int, fits: Callable[[int], object], leave_out: bool = False) -> list[Vote]:
        """Up to `limit` classes that fit, from the longest shared ending down, with Witten-Bell interpolated shares."""
        own = self._of_lemma.get(lemma, {}) if leave_out else {}
        found: dict[int, tuple[int, float]] = {}
        tried, levels = set(), []
        last_part: dict[int, float] = {}
        for depth in range(min(len(lemma), _LONGEST_ENDING), -1, -1):
            if not (votes := self._votes.get(ending := lemma[len(lemma) - depth :])):
                continue
            levels.append(votes)
            if _SHORTEST_PART <= depth <= len(lemma) - _SHORTEST_HEAD:
                last_part = last_part or self._of_lemma.get(ending, {})
            for label, weight in votes.items():
                if len(found) == limit:
                    break
                if label not in tried and (weight := weight - own.get(label, 0)) > 1e-6:
                    tried.add(label)
                    if fits(label):
                        found[label] = depth, weight
        shares = [1 / limit] * len(found)
        for votes in reversed(levels):
            counts = [max(votes.get(label, 0) - own.get(label, 0), 0) for label in found]
            total, kinds = sum(counts), 1 + len(counts) - counts.count(0)
            shares = [(count + kinds * share) / (total + kinds) for count, share in zip(counts, shares)]
        return [
            Vote(label, *entry, math.log(share), label in last_part)
            for (label, entry), share in zip(found.items(), shares)
        ]
