"""The features by which proposed new words are ranked."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...ml.index import FeatureIndex, Occurrences
from ...ml.network import SparseRows
from ...ml.spans import Spans
from ...rules.costs import Node
from ...rules.pattern import Rule
from .candidates import Proposals, propose

_ENDINGS, _BEGINNINGS, _LONGEST = (3, 4, 5, 6, 7, 9), (4, 6), 20
_MIN_HEAD, _MAX_MODIFIER = 4, 14
_BATCH = 50_000


class ProposalBatch(NamedTuple):
    """New words, each with its features and the proposal to show: a productive one that takes few letters."""

    words: list[str]
    best: Proposals
    sparse: SparseRows  # (words, rules)
    dense: np.ndarray  # (words, features)
    prior: np.ndarray  # (words,): the log of the proposals' summed productivities


class _WordGroups:
    """Pools values of shape (proposals,) by word. A proposal weighs as much as it is productive."""

    def __init__(self, proposals: Proposals) -> None:
        self.starts, self.sizes = proposals.groups()
        self.weights = proposals.productivities
        self.mass = np.add.reduceat(self.weights, self.starts)

    def total(self, values: np.ndarray) -> np.ndarray:
        return np.log1p(np.add.reduceat(values * self.weights, self.starts))

    def mean(self, values: np.ndarray) -> np.ndarray:
        return np.add.reduceat(values * self.weights, self.starts) / self.mass

    def most(self, values: np.ndarray) -> np.ndarray:
        return np.maximum.reduceat(values, self.starts)


class ProposalFeatures:
    """The new words that rules propose for one word list, and their features.

    Args:
        nodes: The listed words, each with its tag or `()`.
        counts: The count of each word.
        rules: Rules that change only the ends of words.
    """

    def __init__(self, nodes: Sequence[Node], counts: Mapping[str, int], rules: Sequence[Rule]) -> None:
        self._spans = spans = Spans([word for word, _ in nodes])
        self.proposals, relatives = propose(spans, [tag for _, tag in nodes], rules)
        self._relatives = np.log1p(relatives).astype(np.float32)
        of_nodes = np.array([max(counts[word], 1) for word, _ in nodes], dtype=np.float64)
        self._frequencies = np.log(of_nodes / of_nodes.min()).astype(np.float32)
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

    def batches(self, proposals: Proposals, horizon: float) -> Iterator[ProposalBatch]:
        """Describe the words of some proposals, a bounded number at a time.

        Args:
            proposals: Rows of `self.proposals`, in order.
            horizon: How many times longer the list is in which the words are sought.
        """
        bounds = [*proposals.groups()[0][::_BATCH].tolist(), len(proposals.keys)]
        for first, last in pairwise(bounds):
            yield self._batch(proposals.take(np.arange(first, last)), horizon)

    def _batch(self, proposals: Proposals, horizon: float) -> ProposalBatch:
        groups = _WordGroups(proposals)
        starts, sizes, bases, rules = groups.starts, groups.sizes, proposals.bases, proposals.rules
        plainness = proposals.productivities * self._plainness[rules]
        tops = np.flatnonzero(plainness == np.repeat(groups.most(plainness), sizes))
        best = proposals.take(tops[np.searchsorted(tops, starts)])
        edits = map(self._edits.__getitem__, best.rules.tolist())
        listed = map(self._spans.words.__getitem__, best.bases.tolist())
        words = [f"{start}{base[stem]}{end}" for base, (start, stem, end) in zip(listed, edits)]
        spans, at_start = Spans(words), self._at_start[rules]

        # All features are scaled to lie near -1 to 1.
        dense = [np.ones(len(words)), np.full(len(words), np.log(horizon) - 1), spans.lengths / 5 - 2]
        dense += self._of_rules(proposals, groups)
        dense += self._of_bases(bases, at_start, groups)
        dense += self._affix_counts(spans)
        dense += self._of_compounds(spans, bases, at_start, groups)
        sparse = SparseRows(np.repeat(sizes**-0.5, sizes).astype(np.float32), rules, np.r_[starts, len(rules)])
        return ProposalBatch(words, best, sparse, np.array(dense, dtype=np.float32).T.copy(), np.log(groups.mass))

    def _of_rules(self, proposals: Proposals, groups: _WordGroups) -> list[np.ndarray]:
        """How many rules make each word, how productive they are, what they change, and how much they keep."""
        _, bases, rules, productivity = proposals
        at_start, growth, first = self._at_start[rules], self._growth[rules], productivity[groups.starts]
        stems = (self._spans.lengths[bases] - self._taken[rules]) / 4 - 1.5
        dense = [np.log(groups.sizes), np.log(groups.mass) / 2, np.log(first) / 2 + 1, 2 * first]
        dense += [groups.most(stems), stems[groups.starts]]
        dense += map(groups.total, (at_start, ~at_start, growth < 0, growth > 0))
        return [*dense, groups.most(productivity * at_start), groups.most(productivity * ~at_start)]

    def _of_bases(self, bases: np.ndarray, at_start: np.ndarray, groups: _WordGroups) -> list[np.ndarray]:
        """How common each word's bases are, and how many listed relatives they have."""
        frequency, relatives = self._frequencies[bases], self._relatives[:, bases]
        dense = [groups.most(frequency) / 3, groups.mean(frequency) / 2, frequency[groups.starts] / 2]
        dense += [groups.total(frequency), groups.total(frequency * ~at_start), groups.most(groups.weights * frequency)]
        return [*dense, *map(groups.mean, relatives), *relatives[:, groups.starts], groups.most(relatives[0])]

    def _of_compounds(
        self, spans: Spans, bases: np.ndarray, at_start: np.ndarray, groups: _WordGroups
    ) -> list[np.ndarray]:
        """A compound inflects as its head does: `stadtplan` + `en` is doubtful unless `planen` is a form of `plan`."""
        offsets, frequency = self._heads_of(spans)
        base_offsets, base_frequency = (column[bases] for column in self._heads)
        own, headed = np.repeat(offsets, groups.sizes), ~at_start & (base_offsets > 0)
        sizes = self._spans.lengths[bases] - base_offsets
        dense = [offsets > 0, frequency, (spans.lengths - offsets) * (offsets > 0) / 5]
        for case in headed & (own == base_offsets), headed & ((own == 0) | (own > base_offsets)):
            dense += [groups.mean(case), case[groups.starts]]
            dense += [groups.mean(case * base_frequency), groups.mean(case * sizes) / 5]
        return dense

    def _affix_counts(self, spans: Spans) -> list[np.ndarray]:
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
