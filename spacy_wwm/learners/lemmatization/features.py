"""The features of a candidate lemma: a few for the screen, those that need no tag, and those that do.

Each set first looks up counts of the training words, such as how many that end so change so. A kernel then derives
small numbers from them, and templates join those with the candidate's columns.
"""

import math
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ...compiled import int64, kernel, subroutine
from ...ml.counts import LeaveOneOutCounts
from ...ml.features import FeatureTemplates, RowLayout, bucket, longest
from ...ml.loglinear import Ranker
from .candidates import DEPTH, LONGEST, MOST_FEATURES, ROW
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


# Analogy: how often words that end (or begin) so change so. Its counts are the words', and then the change's.


def _add_analogy_counts(t: FeatureTemplates, given: Any) -> None:
    endings = t.add("word ending", given, t.columns.word_ends)
    t.add("change after", t.columns.change, endings)


def _add_analogy(t: FeatureTemplates, name: str, derived: np.ndarray, values: np.ndarray) -> None:
    t.add(f"{name}: probability", value=values[0])
    t.add(f"{name}: log probability", value=values[1])
    t.add(f"{name}: uses", derived[0])
    t.add(f"{name}: log uses", value=values[2])
    t.add(f"{name}: match", derived[1], derived[2])


@subroutine
def _analogy(
    counts: np.ndarray, words: int, changes: int, changed: int, derived: np.ndarray, d: int, values: np.ndarray, v: int
) -> float:
    """P(change | the word's ending), smoothed from the shortest ending to the longest.

    Args:
        counts: One candidate's counts.
        words: The column from which `DEPTH` of them count the words with each ending.
        changes: The same for those that change so.
        changed: How many of the word's letters the change takes.
        derived: Gets three numbers from column `d` on.
        values: Gets three values from column `v` on.
    """
    probability = 1e-3
    for size in range(DEPTH):
        probability = (counts[changes + size] + 3 * probability) / (counts[words + size] + 3)
    matched = longest(counts, changes, DEPTH)
    derived[d] = bucket(counts[changes])
    derived[d + 1] = min(max(matched - changed, 0), 5)
    derived[d + 2] = min(longest(counts, words, DEPTH) - matched, 3)
    values[v] = 2 * probability
    values[v + 1] = math.log(probability + 1e-4) / 3
    values[v + 2] = math.log(counts[changes] + 1.0) / 2
    return probability


# The screen

_SCREEN_COUNTS = RowLayout(known=1, in_class=1, in_small_letters=1, alike=2, uses=2, ending_so=1, changing_so=1)
_SCREEN = RowLayout(known=1, in_class=1, known_how=1, length=1, cut=1, own_hints=1, alike=2, uses=2, rarity=2)
_SC, _S = _SCREEN_COUNTS.at, _SCREEN.at


@cache
def _screen_templates() -> tuple[FeatureTemplates, FeatureTemplates]:
    counts = t = FeatureTemplates(ROW)
    c, [anything] = t.columns, t.constants([0])
    t.add("lemma", [anything, c.word_class], c.lemma)
    t.add("spelling", anything, c.lemma)
    t.add("lemma ending", c.word_class, c.lemma_ends[[3, 5]])
    t.add("change after", c.change, t.conjoin("word ending", [c.word_class, c.tag], c.word_ends[0]))
    t.add("change after", c.change, t.add("word ending", c.word_class, c.past_end[0]))

    t = FeatureTemplates(ROW, _SCREEN)
    c = t.columns
    t.add("change, ending", c.change, c.past_end[:2])
    t.add("change, tag", c.change, c.tag)
    t.add("change, class, ending", c.change, c.word_class, c.past_end[0])
    t.add("cut, tag", c.new_end, c.tag)
    t.add("lemma ending, class", c.word_class, c.lemma_ends[1:4])
    t.add("unchanged, class", c.unchanged, c.word_class)
    t.add("known", c.known, c.in_class, c.length)
    t.add("hints", c.own_hints, c.unchanged, c.in_class)
    t.add("hints, cut", c.own_hints, c.cut, c.known)
    t.add("alike", *c.alike)
    t.add("uses", *c.uses, c.in_class)
    t.add("rarity", *c.rarity, c.in_class)
    t.add("case, class", c.word_case, c.capital, c.word_class)
    t.add("case, known", c.word_case, c.capital, c.known_how)
    return counts, t


@kernel
def _derive_screen(rows: np.ndarray, counts: np.ndarray, derived: np.ndarray) -> None:
    """Fill `derived` in `_SCREEN` layout, from `rows` in `ROW` layout and their `_SCREEN_COUNTS`."""
    for i in range(len(rows)):
        row, count, out = rows[i], counts[i], derived[i]
        out[_S.known], out[_S.in_class] = count[_SC.known] > 0, count[_SC.in_class] > 0
        out[_S.known_how] = out[_S.known] + 2 * out[_S.in_class] + 4 * (count[_SC.in_small_letters] > 0)
        out[_S.length], out[_S.cut] = min(row[_R.lemma_length], 6), min(row[_R.new_length], 7)
        out[_S.own_hints] = row[_R.hints] & FROM_CORPUS
        for n in range(2):
            out[_S.alike + n], out[_S.uses + n] = bucket(count[_SC.alike + n]), bucket(count[_SC.uses + n])
        out[_S.rarity] = math.frexp((count[_SC.ending_so] + 1.0) / (count[_SC.changing_so] + 0.25))[1]
        out[_S.rarity + 1] = count[_SC.changing_so] > 0


def screen_keys(rows: np.ndarray, counts: LeaveOneOutCounts, without: np.ndarray | None = None) -> np.ndarray:
    """The keys of the screen's features, shape (rows, features). The arguments are as for `word_features`."""
    to_count, templates = _screen_templates()
    derived = np.empty((len(rows), _SCREEN.width), np.int64)
    _derive_screen(rows, counts.count(to_count.keys(rows), without), derived)
    return templates.keys(rows, derived)


# Without a tag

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


def _add_lemma_counts(t: FeatureTemplates, given: Any, cut_given: Any) -> None:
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
    _add_lemma_counts(t, anything, anything)
    t.add("lemma", t.constants([*classes, *[-1] * (OPEN_CLASSES - len(classes))]), c.lemma)
    t.add("lemma ending", anything, c.lemma_ends[1 : DEPTH + 1])
    t.add("whole lemma", c.lemma_ends[3:])
    _add_analogy_counts(t, anything)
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

    _add_analogy(t, "any", c.analogies[:3], v.analogies[:3])
    t.add("lemmas that end so", positions, value=v.lemma_ends)
    t.add("longest lemma ending", c.longest_ending, c.added)
    t.add("last part", c.last_part, c.known)

    if two_sided:  # each end of the word is weighed on its own
        t.add("start, beginning", c.start_change, c.past_start[:3])
        t.add("start, end", c.start_change, c.new_end)
        t.add("end change, ending", c.old_end, c.new_end, c.past_end[:2])
        t.add("lemma beginning", c.lemma_starts[1:4])
        t.add("lemmas that begin so", positions[:4], value=v.lemma_starts)
        _add_analogy(t, "start", c.analogies[3:6], v.analogies[3:6])
        _add_analogy(t, "end", c.analogies[6:], v.analogies[6:])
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
        probability = _analogy(count, words, words + DEPTH, cut, out, d, value, v)
        if len(count) > _WC.lemma_starts:
            for n in range(4):
                value[_WV.lemma_starts + n] = math.log(count[_WC.lemma_starts + n] + 1.0) / 2
            starts = _WC.start_analogy
            _analogy(count, starts, starts + DEPTH, row[_R.start_length], out, d + 3, value, v + 3)
            _analogy(count, words, _WC.end_changes, cut, out, d + 6, value, v + 6)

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


# With a tag. A new tag has no weights as a whole, but its word class and its features have.

TAG_COUNTS = RowLayout(
    known=1,
    seen=4,  # as the first four of `WORD_COUNTS`: three in this word class, and the cut with this tag
    lemma_ends=DEPTH,
    class_analogy=2 * DEPTH,
    tag_analogy=2 * DEPTH,
    with_features=MOST_FEATURES,  # or fewer
)
_TAG = RowLayout(known=1, in_class=1, cut=1, seen=4, analogies=6, with_features=MOST_FEATURES)
_TAG_VALUES = RowLayout(
    one=1, lemma_ends=DEPTH, analogies=6, present=MOST_FEATURES, at_start=MOST_FEATURES, if_known=MOST_FEATURES
)
_TC, _T, _TV = TAG_COUNTS.at, _TAG.at, _TAG_VALUES.at


@cache
def tag_count_templates(width: int) -> FeatureTemplates:
    """The keys of the counts in `TAG_COUNTS` layout, for tags of up to `width` features."""
    t = FeatureTemplates(ROW)
    c = t.columns
    t.add("lemma", t.constants([0]), c.lemma)
    _add_lemma_counts(t, c.word_class, c.tag)
    t.add("lemma ending", c.word_class, c.lemma_ends[1 : DEPTH + 1])
    _add_analogy_counts(t, c.word_class)
    _add_analogy_counts(t, c.tag)
    t.add("lemma with", c.lemma, c.features[:width])
    return t


@cache
def _tag_templates(width: int) -> FeatureTemplates:
    t = FeatureTemplates(ROW, _TAG)
    c, v = t.columns, _TAG_VALUES.view(np.arange(_TAG_VALUES.width))
    positions, features, present = t.constants(range(DEPTH)), c.features[:width], v.present[:width]
    t.add("change, tag", c.change, c.tag)
    t.add("change, class", c.change, c.word_class)
    t.add("change, class, ending", c.change, c.word_class, c.past_end[:2])
    t.add("change, feature", c.change, features, value=present)
    t.add("cut, tag", c.new_end, c.tag)
    t.add("cut, feature", c.new_end, features, value=present)
    t.add("cut length, feature", c.cut, features, value=present)
    t.add("added, class", c.old_end, c.word_class)
    t.add("inner, tag", c.inner_change, c.tag)
    t.add("start, feature", c.start_change, features, value=v.at_start[:width])
    t.add("lemma ending, class", c.word_class, c.lemma_ends[1:5])
    t.add("lemma ending, feature", c.lemma_ends[1], c.word_class, features, value=present)
    t.add("casing, class", c.word_case, c.lemma_case, c.word_class)
    t.add("case, class", c.lemma_case, c.word_class)
    t.add("hints, class", c.hints, c.word_class)

    t.add("known as", c.known, positions[:4], c.seen)
    t.add("known, class", c.known, c.in_class, c.word_class)
    t.add("known with", features, c.with_features[:width], value=v.if_known[:width])
    _add_analogy(t, "class", c.analogies[:3], v.analogies[:3])
    _add_analogy(t, "tag", c.analogies[3:], v.analogies[3:])
    t.add("lemmas of the class that end so", positions, value=v.lemma_ends)
    return t


@kernel
def _derive_tag(
    rows: np.ndarray, counts: np.ndarray, derived: np.ndarray, values: np.ndarray, priors: np.ndarray
) -> None:
    """Fill `derived` in `_TAG` layout, `values` in `_TAG_VALUES` layout, and each row's prior score."""
    for i in range(len(rows)):
        row, count, out, value = rows[i], counts[i], derived[i], values[i]
        known, in_class, cut = count[_TC.known] > 0, count[_TC.seen] > 0, row[_R.new_length]
        out[_T.known], out[_T.in_class], out[_T.cut], value[_TV.one] = known, in_class, min(cut, 8), 1
        for n in range(4):
            out[_T.seen + n] = bucket(count[_TC.seen + n])
        for n in range(DEPTH):
            value[_TV.lemma_ends + n] = math.log(count[_TC.lemma_ends + n] + 1.0) / 2
        for n in range(len(count) - _TC.with_features):
            present = row[_R.features + n] != 0
            out[_T.with_features + n] = count[_TC.with_features + n] > 0
            value[_TV.present + n], value[_TV.if_known + n] = present, present & known
            value[_TV.at_start + n] = present & (row[_R.start_length] > 0)
        for n in range(2):
            words, d, v = _TC.class_analogy + 2 * DEPTH * n, _T.analogies + 3 * n, _TV.analogies + 3 * n
            _analogy(count, words, words + DEPTH, cut, out, d, value, v)
        # That "saw" was a form of the verb "see" says nothing about the noun.
        priors[i] = -1.5 - 4.0 * (row[_R.hints] & SAME_FORM) if known and not in_class else 0.0


def tag_features(rows: np.ndarray, counts: LeaveOneOutCounts, without: np.ndarray | None = None) -> FeatureRows:
    """The features that need a tag. The arguments are as for `word_features`."""
    width = tag_width(rows)
    derived, values = np.empty((len(rows), _TAG.width), np.int64), np.empty((len(rows), _TAG_VALUES.width), np.float32)
    priors = np.empty(len(rows))
    _derive_tag(rows, counts.count(tag_count_templates(width).keys(rows), without), derived, values, priors)
    templates = _tag_templates(width)
    return FeatureRows(templates.keys(rows, derived), templates.values(values), priors)


def tag_width(rows: np.ndarray) -> int:
    """The most features of these rows' tags, rounded up so that few sets of templates are made."""
    most = np.count_nonzero(rows[:, _R.features : _R.query].any(axis=0))
    return 4 * max(math.ceil(most / 4), 1)
