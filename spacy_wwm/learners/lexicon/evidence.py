"""What speaks for and against each proposed word, as features for the ranker."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_matrix

from ...ml.keys import Occurrences
from ...ml.loglinear import FeatureIndex
from ...ml.spans import Spans
from ...rules.costs import Node
from ...rules.pattern import Rule
from .candidates import Proposals, propose

_ENDINGS, _BEGINNINGS, _LONGEST = (3, 4, 5, 6, 7, 9), (4, 6), 20
_MIN_HEAD, _MAX_MODIFIER = 4, 14
_BATCH = 50_000


class Batch(NamedTuple):
    """New words, each with its features and the proposal to show: a productive one that takes few letters."""

    words: list[str]
    best: Proposals
    sparse: csr_matrix  # (words, rules)
    dense: np.ndarray  # (words, features)
    prior: np.ndarray  # (words,): the log of the proposals' summed productivities


class Evidence:
    """The proposals of the rules for one list of nodes. `counts` has a value for each node."""

    def __init__(self, nodes: Sequence[Node], counts: np.ndarray, rules: Sequence[Rule]) -> None:
        self._spans = spans = Spans([word for word, _ in nodes])
        self.proposals, relatives = propose(spans, [tag for _, tag in nodes], rules)
        self._relatives = np.log1p(relatives).astype(np.float32)
        self._frequencies = np.log(counts / counts.min()).astype(np.float32)
        changes = [rule.change for rule in rules]
        self._edits = [(c.new_start, slice(len(c.old_start), -len(c.old_end) or None), c.new_end) for c in changes]
        self._at_start = np.array([change.has_start for change in changes], dtype=bool)
        self._taken = np.array([change.taken for change in changes], dtype=np.int64)
        self._growth = np.array([len(change.new_start + change.new_end) for change in changes]) - self._taken
        self._plainness = 0.5 ** (self._taken + 2 * self._at_start)
        self._listed = FeatureIndex(spans.word_keys())
        self._heads = self._heads_of(spans)
        endings, beginnings = spans.endings(max(_ENDINGS)), spans.beginnings(_LONGEST)
        self._endings = [Occurrences(endings[:, size]) for size in _ENDINGS]
        self._beginnings = Occurrences(beginnings[:, 1:][np.arange(_LONGEST) < spans.lengths[:, None]])

    def batches(self, proposals: Proposals, horizon: float) -> Iterator[Batch]:
        """`horizon` says how many times longer the list is in which the words are sought."""
        bounds = [*proposals.groups()[0][::_BATCH].tolist(), len(proposals.keys)]
        for first, last in pairwise(bounds):
            yield self._batch(proposals.take(np.arange(first, last)), horizon)

    def _batch(self, proposals: Proposals, horizon: float) -> Batch:
        starts, sizes = proposals.groups()
        _, bases, rules, q = proposals
        plainness = q * self._plainness[rules]
        tops = np.flatnonzero(plainness == np.repeat(np.maximum.reduceat(plainness, starts), sizes))
        best = proposals.take(tops[np.searchsorted(tops, starts)])
        edits = map(self._edits.__getitem__, best.rules.tolist())
        listed = map(self._spans.words.__getitem__, best.bases.tolist())
        words = [f"{start}{base[stem]}{end}" for base, (start, stem, end) in zip(listed, edits)]
        spans, mass = Spans(words), np.add.reduceat(q, starts)

        def total(values: np.ndarray) -> np.ndarray:
            return np.log1p(np.add.reduceat(values * q, starts))

        def mean(values: np.ndarray) -> np.ndarray:
            return np.add.reduceat(values * q, starts) / mass

        def most(values: np.ndarray) -> np.ndarray:
            return np.maximum.reduceat(values, starts)

        at_start, growth, f = self._at_start[rules], self._growth[rules], self._frequencies[bases]
        stems, relatives = (self._spans.lengths[bases] - self._taken[rules]) / 4 - 1.5, self._relatives[:, bases]
        # All features are scaled to lie near -1 to 1.
        dense = [np.ones(len(words)), np.full(len(words), np.log(horizon) - 1), spans.lengths / 5 - 2]
        dense += [np.log(sizes), np.log(mass) / 2, np.log(q[starts]) / 2 + 1, 2 * q[starts], most(stems), stems[starts]]
        dense += [*map(total, (at_start, ~at_start, growth < 0, growth > 0)), most(q * at_start), most(q * ~at_start)]
        dense += [most(f) / 3, mean(f) / 2, f[starts] / 2, total(f), total(f * ~at_start), most(q * f)]
        dense += [*map(mean, relatives), *relatives[:, starts], most(relatives[0])]
        dense += self._familiarity(spans)

        # A compound inflects as its head does: `stadtplan` + `en` is doubtful where `planen` is not a form of `plan`.
        (offsets, head_f), (base_offsets, base_head_f) = self._heads_of(spans), (a[bases] for a in self._heads)
        own, headed = np.repeat(offsets, sizes), ~at_start & (base_offsets > 0)
        dense += [offsets > 0, head_f, (spans.lengths - offsets) * (offsets > 0) / 5]
        for case in headed & (own == base_offsets), headed & ((own == 0) | (own > base_offsets)):
            head_sizes = self._spans.lengths[bases] - base_offsets
            dense += [mean(case), case[starts], mean(case * base_head_f), mean(case * head_sizes) / 5]

        values = np.repeat(sizes**-0.5, sizes).astype(np.float32)
        sparse = csr_matrix((values, rules, np.r_[starts, len(q)]), shape=(len(words), len(self._edits)))
        return Batch(words, best, sparse, np.array(dense, dtype=np.float32).T.copy(), np.log(mass))

    def _familiarity(self, spans: Spans) -> list[np.ndarray]:
        """How many listed words end or begin as each word does, and how many begin with nearly all of it."""
        endings, beginnings, scale = spans.endings(max(_ENDINGS)), spans.beginnings(_LONGEST), len(self._listed) / 12e3
        counts = [count(endings[:, size]) / scale for size, count in zip(_ENDINGS, self._endings)]
        counts += [self._beginnings(beginnings[:, size]) / scale for size in _BEGINNINGS]
        rows = np.arange(len(beginnings))
        counts += [self._beginnings(beginnings[rows, np.clip(spans.lengths - k, 1, _LONGEST)]) for k in range(5)]
        return [np.log1p(count) / 3 for count in counts]

    def _heads_of(self, spans: Spans) -> tuple[np.ndarray, np.ndarray]:
        """Where the longest listed word that ends each word begins in it, and how common that is; else 0 and 0."""
        offsets, frequencies = np.zeros(len(spans.lengths), np.int64), np.zeros(len(spans.lengths), np.float32)
        for offset in range(_MAX_MODIFIER, 1, -1):
            rows = np.flatnonzero(spans.lengths >= offset + _MIN_HEAD)
            heads = self._listed.columns(spans.between(spans.starts[rows] + offset, spans.ends[rows]))
            rows, heads = rows[heads >= 0], heads[heads >= 0]
            offsets[rows], frequencies[rows] = offset, (self._frequencies[heads] + 1) / 3
        return offsets, frequencies
