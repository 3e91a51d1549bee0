"""Whole-table patterns: all the span rules of one training table, to be applied together to another lemma."""

from collections.abc import Sequence
from typing import NamedTuple

from ...ml.alignment import Span, changed_spans, tight_spans

START, INSIDE, END = -1, 0, -2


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
