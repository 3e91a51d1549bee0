"""The features that need a tag. A new tag has no weights as a whole, but its word class and its features have."""

import math
from functools import cache

import numpy as np

from ...compiled import kernel
from ...ml.counts import LeaveOneOutCounts
from ...ml.features import FeatureTemplates, RowLayout, bucket
from .analogy import add_analogy, add_analogy_counts, weigh_analogy
from .candidates import DEPTH, MOST_FEATURES, ROW
from .features import FeatureRows, add_lemma_counts
from .proposer import SAME_FORM

_R = ROW.at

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
    add_lemma_counts(t, c.word_class, c.tag)
    t.add("lemma ending", c.word_class, c.lemma_ends[1 : DEPTH + 1])
    add_analogy_counts(t, c.word_class)
    add_analogy_counts(t, c.tag)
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
    add_analogy(t, "class", c.analogies[:3], v.analogies[:3])
    add_analogy(t, "tag", c.analogies[3:], v.analogies[3:])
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
            weigh_analogy(count, words, words + DEPTH, cut, out, d, value, v)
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
