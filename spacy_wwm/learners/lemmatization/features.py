"""The features of a candidate lemma that need no tag. `screen.py` and `tag_features.py` make theirs in the same way.

Counts of the training words are looked up first, such as how many that end so change so. A kernel then derives small
numbers from them, and templates join those with the candidate's columns.
"""

import math
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ...compiled import int64, kernel
from ...ml.counts import LeaveOneOutCounts
from ...ml.features import FeatureTemplates, RowLayout, bucket, longest
from ...ml.loglinear import Ranker
from .analogy import add_analogy, add_analogy_counts, weigh_analogy
from .candidates import DEPTH, LONGEST, ROW
from .proposer import COMPOUND, FROM_CORPUS, LISTED, LISTED_LONG_PART, LISTED_RECASED, MARK, SAME_FORM

OPEN_CLASSES = 5
_R = ROW.at
_VOUCHED = COMPOUND | SAME_FORM | LISTED | LISTED_RECASED | LISTED_LONG_PART
_LAST_PARTS = LONGEST - 2


class FeatureRows(NamedTuple):
    """The features of some candidates.

    Attributes:
        keys: Shape (rows, features).
        values: Shape (rows, features).
        prior: The fixed part of each score, shape (rows,).
    """

    keys: np.ndarray
    values: np.ndarray
    prior: np.ndarray

    def scores(self, ranker: Ranker) -> np.ndarray:
        return ranker.scores(self.keys, self.values) + self.prior

    def take(self, chosen: np.ndarray) -> "FeatureRows":
        return FeatureRows(self.keys[chosen], self.values[chosen], self.prior[chosen])

    def plus(self, other: "FeatureRows") -> "FeatureRows":
        keys, values = np.concatenate([self.keys, other.keys], 1), np.concatenate([self.values, other.values], 1)
        return FeatureRows(keys, values, self.prior + other.prior)


WORD_COUNTS = RowLayout(
    lemma=1,
    spelling=1,
    form=1,  # this spelling as the lemma of this word
    cut=1,
    in_classes=OPEN_CLASSES,
    lemma_ends=DEPTH,
    last_parts=_LAST_PARTS,  # the lemmas that are its last 3 to `LONGEST` letters
    analogy=2 * DEPTH,
    # Only where words also change at the beginning:
    lemma_starts=4,
    start_analogy=2 * DEPTH,
    end_changes=DEPTH,
)
_WORD = RowLayout(
    known=1,
    known_as=1,  # a bit for each open class
    uses=3,  # `lemma`, `spelling` and `form` in buckets
    seen=2,  # whether `spelling` and `form` were seen at all
    length=1,
    half_length=1,
    has_capital=1,
    cuts=2,
    added=1,
    own_hints=1,
    is_marked=1,
    is_same_form=1,
    longest_ending=1,
    last_part=1,
    analogies=9,
)
_WORD_VALUES = RowLayout(one=1, lemma_ends=DEPTH, lemma_starts=4, analogies=9, neighbours=2)
_WC, _W, _WV = WORD_COUNTS.at, _WORD.at, _WORD_VALUES.at


def add_lemma_counts(t: FeatureTemplates, given: Any, cut_given: Any) -> None:
    c = t.columns
    t.add("lemma", given, c.lemma)
    t.add("spelling", given, c.spelling)
    t.add("form", given, c.word, c.spelling)
    t.add("cut", cut_given, c.new_end)


@cache
def word_count_templates(classes: tuple[int, ...], two_sided: bool) -> FeatureTemplates:
    """The keys of the counts in `WORD_COUNTS` layout. `classes` are the keys of the open word classes."""
    t = FeatureTemplates(ROW)
    c, [anything] = t.columns, t.constants([0])
    add_lemma_counts(t, anything, anything)
    t.add("lemma", t.constants([*classes, *[-1] * (OPEN_CLASSES - len(classes))]), c.lemma)
    t.add("lemma ending", anything, c.lemma_ends[1 : DEPTH + 1])
    t.add("whole lemma", c.lemma_ends[3:])
    add_analogy_counts(t, anything)
    if two_sided:
        t.add("lemma beginning", c.lemma_starts[1:])
        t.add("change before", c.start_change, t.add("word beginning", c.word_starts))
        t.add("end change after", c.old_end, c.new_end, t.conjoin("word ending", anything, c.word_ends))
    return t


@cache
def _word_templates(two_sided: bool) -> FeatureTemplates:
    t = FeatureTemplates(ROW, _WORD)
    c, v = t.columns, _WORD_VALUES.view(np.arange(_WORD_VALUES.width))
    positions = t.constants(range(DEPTH))
    t.add("change", c.change)
    t.add("change, case", c.change, c.lemma_case)
    t.add("inner, ending", c.inner_change, c.lemma_ends[:3])
    t.add("inner, cut", c.inner_change, c.new_end)
    t.add("lemma ending", c.lemma_ends[1:6])
    t.add("lengths", c.length, c.cuts[0])
    t.add("known, length", c.uses[0], c.length, c.unchanged)
    t.add("hints", c.own_hints, c.unchanged)
    t.add("hints, cut", c.own_hints, c.cuts[1], c.known)
    t.add("marks", c.marks, c.is_marked, c.unchanged)

    casing = t.conjoin("casing", c.word_case, c.lemma_case)
    t.add("casing", casing, c.unchanged)
    t.add("casing, known", casing, c.known, *c.seen)
    t.add("casing, known as", casing, c.known_as, c.seen[0])
    t.add("casing, length", casing, c.half_length)
    t.add("casing, company", casing, c.company)
    t.add("casing, company, known", casing, c.company, c.known, c.seen[0])
    t.add("casing, marks", casing, c.marks)
    t.add("casing, known ending", casing, c.known, c.longest_ending)
    t.add("spelling known", *c.uses[1:], c.known)
    t.add("case, ending", c.lemma_case, c.word_ends[2:4])
    t.add("case, lemma ending", c.lemma_case, c.lemma_ends[1:4])

    add_analogy(t, "any", c.analogies[:3], v.analogies[:3])
    t.add("lemmas that end so", positions, value=v.lemma_ends)
    t.add("longest lemma ending", c.longest_ending, c.added)
    t.add("last part", c.last_part, c.known)

    if two_sided:  # each end of the word is weighed on its own
        t.add("start, beginning", c.start_change, c.past_start[:3])
        t.add("start, end", c.start_change, c.new_end)
        t.add("end change, ending", c.old_end, c.new_end, c.past_end[:2])
        t.add("lemma beginning", c.lemma_starts[1:4])
        t.add("lemmas that begin so", positions[:4], value=v.lemma_starts)
        add_analogy(t, "start", c.analogies[3:6], v.analogies[3:6])
        add_analogy(t, "end", c.analogies[6:], v.analogies[6:])
    return t


@cache
def _neighbour_templates() -> FeatureTemplates:
    t = FeatureTemplates(ROW, _WORD)
    c, present = t.columns, _WV.neighbours + np.arange(2)
    side = t.conjoin("side", t.constants([0, 1]), c.neighbours)
    t.add("neighbour, cut", c.new_end, side, value=present)
    t.add("neighbour, capital", c.has_capital, c.lemma_case, side, value=present)
    t.add("neighbour, casing", c.word_case, c.lemma_case, c.is_same_form, side, value=present)
    for size in range(3):
        t.add(f"neighbour, ending {size}", c.unchanged, c.word_ends[size], side, value=present)
    return t


@kernel
def _derive_word(
    rows: np.ndarray, counts: np.ndarray, derived: np.ndarray, values: np.ndarray, priors: np.ndarray
) -> None:
    """Fill `derived` in `_WORD` layout, `values` in `_WORD_VALUES` layout, and each row's prior score."""
    for i in range(len(rows)):
        row, count, out, value = rows[i], counts[i], derived[i], values[i]
        hints, cut, case = row[_R.hints], row[_R.new_length], row[_R.lemma_case]
        for n in range(3):
            out[_W.uses + n] = bucket(count[_WC.lemma + n])
        known, spelled = int64(count[_WC.lemma] > 0), int64(count[_WC.spelling] > 0)
        out[_W.known], out[_W.known_as], out[_W.seen], out[_W.seen + 1] = known, known, spelled, count[_WC.form] > 0
        for n in range(OPEN_CLASSES * known):
            out[_W.known_as] += (count[_WC.in_classes + n] > 0) * (2 << n)
        out[_W.length], out[_W.half_length] = min(row[_R.lemma_length], 8), min(row[_R.word_length], 10) >> 1
        out[_W.cuts], out[_W.cuts + 1], out[_W.added] = min(cut, 4), min(cut, 7), min(row[_R.old_length], 3)
        out[_W.own_hints] = hints & FROM_CORPUS
        out[_W.is_marked], out[_W.is_same_form] = hints & MARK, hints & SAME_FORM
        out[_W.has_capital] = row[_R.word_case] > 1
        out[_W.longest_ending] = longest(count, _WC.lemma_ends, DEPTH)
        parts = min(max(row[_R.lemma_length] - 4, 0), _LAST_PARTS)  # two letters or more must come before one
        out[_W.last_part] = longest(count, _WC.last_parts, parts)

        value[_WV.one] = 1
        value[_WV.neighbours], value[_WV.neighbours + 1] = row[_R.neighbours] != 0, row[_R.neighbours + 1] != 0
        for n in range(DEPTH):
            value[_WV.lemma_ends + n] = math.log(count[_WC.lemma_ends + n] + 1.0) / 2
        words, d, v = _WC.analogy, _W.analogies, _WV.analogies
        probability = weigh_analogy(count, words, words + DEPTH, cut, out, d, value, v)
        if len(count) > _WC.lemma_starts:
            for n in range(4):
                value[_WV.lemma_starts + n] = math.log(count[_WC.lemma_starts + n] + 1.0) / 2
            starts = _WC.start_analogy
            weigh_analogy(count, starts, starts + DEPTH, row[_R.start_length], out, d + 3, value, v + 3)
            weigh_analogy(count, words, _WC.end_changes, cut, out, d + 6, value, v + 6)

        # What holds in every language decides where a small corpus is silent. A large one learns to correct it.
        prior = 0.5 * math.log(probability + 1e-2) + 0.5 * row[_R.unchanged] + known + spelled
        if hints & _VOUCHED:
            prior += 3.0
        elif count[_WC.cut] == 0 and not hints & MARK:
            prior -= 0.5 * cut
        keeps_its_capital = row[_R.word_case] == 2 * case and case & 1  # `Case.TITLE` or `Case.MIXED`, not at the start
        priors[i] = prior + (1.5 if keeps_its_capital else 0.0)


def word_features(
    rows: np.ndarray,
    counts: LeaveOneOutCounts,
    classes: tuple[int, ...],
    two_sided: bool,
    without: np.ndarray | None = None,
) -> tuple[FeatureRows, FeatureRows | None]:
    """The features that need no tag.

    Args:
        rows: The candidates, in `ROW` layout.
        counts: Of the training words.
        classes: The keys of the open word classes.
        two_sided: Whether the language's words also change at the beginning.
        without: In training, the owner that each row's counts leave out, shape (rows,).

    Returns:
        The features of the word and the lemma, and those of the neighbours if any word has one.
    """
    derived, priors = np.empty((len(rows), _WORD.width), np.int64), np.empty(len(rows))
    values = np.empty((len(rows), _WORD_VALUES.width), np.float32)
    counted = counts.count(word_count_templates(classes, two_sided).keys(rows), without)
    _derive_word(rows, counted, derived, values, priors)
    templates = _word_templates(two_sided)
    own = FeatureRows(templates.keys(rows, derived), templates.values(values), priors)
    if not rows[:, _R.neighbours : _R.tag].any():
        return own, None
    templates = _neighbour_templates()
    return own, FeatureRows(templates.keys(rows, derived), templates.values(values), np.zeros(len(rows)))
