"""Whole tables from the transducer, which writes one form at a time.

A table's doubts are few and shared: settle one form and its sisters follow. So the search branches on the forms of
the most doubtful slot, rewrites the other slots given each, and does so
again if many tables are wanted. A table has the probability of its choices.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ...text.tags import Tag
from .tables import Guess, Query
from .transducer import Cell
from .twoway import TwoWay

_SURE, _WIDTH, _FLOOR = 0.95, 4, 0.03


class _Draft(NamedTuple):
    log_prob: float
    known: Mapping[Tag, str]
    options: dict[Tag, list[tuple[str, float]]]
    """Slots that are missing here are still to be written."""


def write_tables(transducer: TwoWay, queries: Sequence[Query], n: int) -> list[list[Guess]]:
    beams = [[_Draft(0.0, known, {t: [(known[t], 1.0)] for t in tags if t in known})] for _, tags, known in queries]
    for choices in range(2 if n <= _WIDTH else 3):
        if choices:
            beams = [
                sorted((new for old in beam for new in _branch(old)), key=lambda d: -d.log_prob)[:n] for beam in beams
            ]
        gaps = [
            (draft, Cell(lemma, tag, draft.known))
            for (lemma, tags, _), beam in zip(queries, beams)
            for draft in beam
            for tag in tags
            if tag not in draft.options
        ]
        for (draft, cell), forms in zip(gaps, transducer.write([cell for _, cell in gaps], _WIDTH, _FLOOR)):
            draft.options[cell.tag] = forms
    return [
        [Guess(tuple(draft.options[tag][0][0] for tag in query.tags), draft.log_prob) for draft in beam]
        for query, beam in zip(queries, beams)
    ]


def _branch(draft: _Draft) -> list[_Draft]:
    pivot = min(draft.options, key=lambda tag: draft.options[tag][0][1])
    if (options := draft.options[pivot])[0][1] > _SURE:
        return [draft]
    settled = {tag: forms for tag, forms in draft.options.items() if tag in draft.known}
    sure = {tag: forms for tag, forms in draft.options.items() if forms[0][1] > _SURE}
    return [
        _Draft(
            draft.log_prob + math.log(probability),
            {**draft.known, pivot: form},
            (settled if rank else sure) | {pivot: [(form, 1.0)]},
        )
        for rank, (form, probability) in enumerate(options)
        if probability > _FLOOR * options[0][1]
    ]
