"""The few features by which the screen drops the candidates that have no chance."""

import math
from functools import cache

import numpy as np

from ...compiled import kernel
from ...ml.counts import LeaveOneOutCounts
from ...ml.features import FeatureTemplates, RowLayout, bucket
from .candidates import ROW
from .proposer import FROM_CORPUS

_R = ROW.at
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
