"""The deletion neighbourhoods of the modified FastSS (Janicki 2015, section 5.1).

A cut reads a word as start + X + inner + Y + end. Its stem is (X, Y), and its frame is (start, inner, end) with the
word's tag. Two words are similar if they share a stem, and their two frames are then the rule between them.
"""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from ...ml.index import FeatureIndex
from ...ml.keys import conjoin
from ...ml.spans import Spans
from ...rules.pattern import MAX_INNER

MAX_SHARING = 200
"""A stem that more words share is passed over: it is an accident of spelling, and its pairs grow as the square."""

_BLOCK = 2**18


class EditLimits(NamedTuple):
    """How many letters may differ at each end of a word, and in one place inside it.

    Under `strict` limits most accidents are passed over: a stem has three letters or more, and no word changes both
    at its start and inside.
    """

    affix: int = 5
    inner: int = MAX_INNER
    strict: bool = False


class Cuts(NamedTuple):
    """Arrays with a row for each cut. X is `bounds[0]:bounds[1]` of the word, and Y `bounds[2]:bounds[3]`."""

    words: np.ndarray
    stems: np.ndarray
    bounds: np.ndarray  # (4, cuts)

    def take(self, rows: np.ndarray) -> "Cuts":
        return Cuts(self.words[rows], self.stems[rows], self.bounds[:, rows])

    def frame_keys(self, spans: Spans, tags: np.ndarray) -> np.ndarray:
        starts, ends = spans.starts[self.words], spans.ends[self.words]
        x, inner, y, end = (starts + bound for bound in self.bounds)
        return conjoin(
            "frame", spans.between(starts, x), spans.between(inner, y), spans.between(end, ends), tags[self.words]
        )

    def borders(self, spans: Spans, inside: bool) -> list[np.ndarray]:
        """The frame's letters that touch the stem; 0 where it has none."""
        starts = spans.starts[self.words]
        x, inner, y, end = (starts + bound for bound in self.bounds)
        within = [spans.codes[place] * (y > inner) for place in (inner, y - 1)] if inside else []
        return [spans.codes[x - 1], spans.codes[end], *within]


def shared_cuts(spans: Spans, limits: EditLimits, inside: bool) -> Cuts:
    """Find the cuts whose stem several words share, so that it can give a rule.

    Args:
        spans: The words.
        limits: How many letters may lie outside the stem.
        inside: Whether to find the cuts with an inner part, or those without.
    """
    blocks = list(_blocks(spans, limits, inside))
    if not blocks:
        return Cuts(np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros((4, 0), np.int16))
    index = FeatureIndex.fit(np.concatenate([keys.ravel() for _, _, keys in blocks]), min_count=2)
    parts = []
    while blocks:
        words, shapes, keys = blocks.pop()
        stems = index.columns(keys)
        rows, columns = np.nonzero(stems >= 0)
        parts.append(Cuts(words[rows], stems[rows, columns], shapes[:, columns]))
    cuts = Cuts(*(np.concatenate(column, axis=-1) for column in zip(*parts)))
    if inside:  # the words must differ between X and Y
        gaps = np.concatenate([part.borders(spans, inside)[2] for part in parts])
        cuts = cuts.take(np.flatnonzero(_varies(gaps, cuts.stems, len(index))))
    useful = np.bincount(cuts.stems)[cuts.stems] <= MAX_SHARING
    for letters in cuts.borders(spans, inside):  # a letter that all the words have there belongs to the stem
        useful &= (letters == 0) | _varies(letters, cuts.stems, len(index))
    return cuts.take(np.flatnonzero(useful))


def _varies(values: np.ndarray, groups: np.ndarray, count: int) -> np.ndarray:
    """For each row, whether its group has more than one value."""
    sample, varied = np.zeros(count, values.dtype), np.zeros(count, bool)
    sample[groups] = values
    varied[groups[sample[groups] != values]] = True
    return varied[groups]


def _blocks(spans: Spans, limits: EditLimits, inside: bool) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """(words, shapes, stem keys of shape (words, shapes)) for words of one length at a time."""
    for length in np.unique(spans.lengths).tolist():
        if not (shapes := _shapes(length, limits, inside)).size:
            continue
        alike = np.flatnonzero(spans.lengths == length).astype(np.int32)
        for words in np.array_split(alike, len(alike) * shapes.shape[1] // _BLOCK + 1):
            places = spans.starts[words, None] + np.arange(length + 1)
            keys = spans.between(places[:, :, None], places[:, None, :])
            yield words, shapes, conjoin("stem", keys[:, shapes[0], shapes[1]], keys[:, shapes[2], shapes[3]])


def _shapes(length: int, limits: EditLimits, inside: bool) -> np.ndarray:
    """The bounds of each cut that keeps at least half of a word of this length: (4, cuts)."""
    spare, shapes = min(length // 2, length - 3 * limits.strict), []
    for start, end in product(range(min(limits.affix, spare) + 1), repeat=2):
        last = length - end
        if not inside and start + end <= spare:
            shapes.append((start, last, last, last))
        elif inside and not (start and limits.strict):
            gaps = range(min(limits.inner, spare - start - end) + 1)
            shapes += [(start, i, i + gap, last) for gap in gaps for i in range(start + 1, last - gap)]
    return np.array(shapes, dtype=np.int16).reshape(-1, 4).T
