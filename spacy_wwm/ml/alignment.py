"""Aligning a string with one or several variants of it, and the changed spans that result.

The string is called the lemma, and its variants are forms. The method is that of Durrett and DeNero (2013, section 3).
"""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from ..compiled import kernel


class Packed(NamedTuple):
    """Words end to end, each followed by a zero. Word k is `codes[starts[k] : starts[k + 1] - 1]`."""

    codes: np.ndarray
    starts: np.ndarray


def pack(words: Sequence[str]) -> Packed:
    text = "\0".join([*words, ""]).encode("utf-32-le", "surrogatepass")
    starts = np.array([0, *accumulate([len(word) + 1 for word in words])], np.int64)
    return Packed(np.frombuffer(text, "<u4").astype(np.int64), starts)


def unpack(codes: np.ndarray) -> str:
    return codes.astype(np.int32).tobytes().decode("utf-32-le", "surrogatepass")


class Costs(NamedTuple):
    """A match earns `match`; a gap between two matches costs `gap`, and `letter` for each letter in it.

    Before the first match, a letter of the form costs 1 and a letter of the lemma `head`.
    """

    match: int
    gap: int
    letter: int
    head: int = 1


TABLE_COSTS = Costs(10_000, 20, 2)
"""The paper's: gaps are free, but for enough to break ties in favour of unbroken stems."""
PAIR_COSTS = Costs(100, 40, 14)
"""For a form that is aligned alone: a stray letter of an affix is not worth a match."""
_MAX_ROUNDS = 10


class Span(NamedTuple):
    """`lemma[start:end]` becomes `outputs[k]` in form k."""

    start: int
    end: int
    outputs: tuple[str, ...]


def changed_spans(tables: Sequence[tuple[str, Sequence[str]]], costs: Costs = TABLE_COSTS) -> list[list[Span]]:
    """For each (lemma, forms), the maximal spans that change in any form: Algorithm 1 of the paper.

    Projecting each form's changes onto the lemma and merging those that touch leaves just the letters that
    every form matches. So the spans are the stretches between those letters, where any form differs.
    """
    lemmas = pack([lemma for lemma, forms in tables for _ in forms])
    bounds = np.cumsum([0, *(len(forms) for _, forms in tables)])
    matches = align(lemmas, pack([form for _, forms in tables for form in forms]), bounds, costs)
    edges = lemmas.starts[bounds].tolist()
    return [
        _spans(lemma, forms, matches[start:end].reshape(len(forms), -1).T.tolist())
        for (lemma, forms), start, end in zip(tables, edges, edges[1:])
    ]


def _spans(lemma: str, forms: Sequence[str], places: list[list[int]]) -> list[Span]:
    spans, start, before = [], 0, [-1] * len(forms)
    for end, after in enumerate(places):
        if -1 not in after:
            if start < end or sum(after) - sum(before) > len(forms):
                spans.append(Span(start, end, tuple([form[i + 1 : j] for form, i, j in zip(forms, before, after)])))
            start, before = end + 1, after
    return spans


def tight_spans(tables: Sequence[tuple[str, Sequence[str]]]) -> list[list[Span]]:
    """Like `changed_spans`, but the letters that all forms keep are aligned once more, alone.

    The paper's alignment also courts letters that most forms drop. To match the `a` of `abombar`, it finds the stem's
    `b` in the ending of `abombábamos`, and a regular verb then seems to have an infix.
    """
    stems = [
        rewrite(lemma, [span._replace(outputs=("",)) for span in spans], 1)[0]
        for (lemma, _), spans in zip(tables, changed_spans(tables))
    ]
    results = []
    for gaps in changed_spans([(stem, [lemma, *forms]) for stem, (lemma, forms) in zip(stems, tables)]):
        spans, shift = [], 0
        for place, _, (source, *outputs) in gaps:
            if set(outputs) != {source}:
                spans.append(Span(place + shift, place + shift + len(source), tuple(outputs)))
            shift += len(source)
        results.append(spans)
    return results


def rewrite(lemma: str, spans: Sequence[Span], size: int) -> tuple[str, ...]:
    """The `size` forms that these spans, in order, make of the lemma."""
    forms, done = [""] * size, 0
    for start, end, outputs in spans:
        kept, done = lemma[done:start], end
        forms = [form + kept + output for form, output in zip(forms, outputs)]
    kept = lemma[done:]
    return tuple([form + kept for form in forms] if kept else forms)


@kernel(allocates=True)
def align(lemmas: Packed, forms: Packed, bounds: np.ndarray, costs: Costs) -> np.ndarray:
    """Align each lemma with its form, so that the forms of one table agree on which letters they keep.

    Matching letter i earns 1 + c_i times `costs.match`, where c_i counts the table's other forms that match it, and
    the table is realigned until those counts settle.

    Args:
        lemmas: The lemma of each pair.
        forms: The form of each pair.
        bounds: Each table's first pair, then the number of pairs, shape (tables + 1,).
        costs: The rewards and costs.

    Returns:
        For each entry of `lemmas.codes`, the place of its match in the form, or -1. The final zeros match.
    """
    matches = np.full(len(lemmas.codes), -1, np.int64)
    for table in range(len(bounds) - 1):
        first, last = bounds[table], bounds[table + 1]
        size = lemmas.starts[first + 1] - lemmas.starts[first] - 1
        counts, rewards = np.zeros(size, np.int64), np.zeros(size, np.int64)
        for _ in range(_MAX_ROUNDS if last - first > 1 else 1):
            fresh = np.zeros(size, np.int64)
            for pair in range(first, last):
                at = lemmas.starts[pair]
                for i in range(size):
                    rewards[i] = costs.match * (1 + counts[i] - (matches[at + i] >= 0))
                form = forms.codes[forms.starts[pair] : forms.starts[pair + 1] - 1]
                _align_pair(lemmas.codes[at : at + size], form, rewards, costs, matches[at : at + size + 1])
                for i in range(size):
                    fresh[i] += matches[at + i] >= 0
            moved = 0
            for i in range(size):
                moved += fresh[i] != counts[i]
            counts = fresh
            if not moved:
                break
    return matches


@kernel(allocates=True)
def _align_pair(lemma: np.ndarray, form: np.ndarray, rewards: np.ndarray, costs: Costs, matches: np.ndarray) -> None:
    """Cell (i, j) holds the best score of the first i and j letters, and the cell of its last match."""
    width, never = len(form) + 1, -(10**12)
    cells = np.full(((len(lemma) + 1) * width, 4), never, np.int64)
    score, last, matched, previous = 0, 1, 2, 3
    best, best_cell = never, -1
    for i in range(len(lemma)):
        matches[i] = -1
        for j in range(len(form)):
            corner = i * width + j
            cell = corner + width + 1
            side = cell - 1 if cells[cell - 1, score] >= cells[corner + 1, score] else corner + 1
            cells[cell, score], cells[cell, last] = cells[side, score] - costs.letter, cells[side, last]
            if lemma[i] == form[j]:
                value, origin = -costs.head * i - j, -1
                if cells[corner, score] - costs.gap > value:
                    value, origin = cells[corner, score] - costs.gap, cells[corner, last]
                if cells[corner, matched] >= value:
                    value, origin = cells[corner, matched], corner
                value += rewards[i]
                cells[cell, matched], cells[cell, previous] = value, origin
                if value > cells[cell, score]:
                    cells[cell, score], cells[cell, last] = value, cell
                if value > best:
                    best, best_cell = value, cell
    matches[len(lemma)] = len(form)
    while best_cell >= 0:
        matches[best_cell // width - 1] = best_cell % width - 1
        best_cell = cells[best_cell, previous]
