"""Exact inference in the zeroth-order semi-Markov model of Durrett and DeNero (2013, section 4).

A lemma of n letters has nodes 0 to 2n + 2. At node 2i a rule may begin at letter i; node 2i + 1 follows a rule that
ended there, so only a preserved letter leaves it, and rules are never adjacent. The end of the word is preserved too.
"""

import heapq
from collections.abc import Iterator

import numpy as np

Path = tuple[float, tuple[int, ...]]
"""A score, and the segments that earn it."""


class Lattice:
    """All the segmentations of many lemmas.

    Segment s covers letters `starts[s]` to `ends[s]` of lemma `owners[s]`, and is a rule or else a preserved letter.
    """

    def __init__(
        self, lengths: np.ndarray, owners: np.ndarray, starts: np.ndarray, ends: np.ndarray, is_rule: np.ndarray
    ) -> None:
        kept = np.flatnonzero(~is_rule)
        self._segments = np.r_[np.arange(len(owners)), kept]
        sources, targets = np.r_[2 * starts, 2 * starts[kept] + 1], (2 * ends + is_rule)[self._segments]
        self._owners = owners[self._segments]
        self._last = np.cumsum(2 * lengths + 3) - 1
        self._first = self._last - 2 * lengths - 2
        self._sources, self._targets = sources + self._first[self._owners], targets + self._first[self._owners]
        self._forward = list(_levels(targets, self._targets))
        self._backward = list(_levels(sources, self._sources))[::-1]

    def _sweep(self, scores: np.ndarray, forward: bool) -> np.ndarray:
        totals = np.full(self._last[-1] + 1, -np.inf)
        totals[self._first if forward else self._last] = 0
        origins = self._sources if forward else self._targets
        for edges, cuts, nodes in self._forward if forward else self._backward:
            totals[nodes] = np.logaddexp.reduceat(totals[origins[edges]] + scores[edges], cuts)
        return totals

    def marginals(self, scores: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Forward-backward: each lemma's log partition function, and each segment's probability."""
        edge_scores = scores[self._segments]
        alpha, beta = self._sweep(edge_scores, True), self._sweep(edge_scores, False)
        log_z = alpha[self._last]
        mass = np.exp(alpha[self._sources] + edge_scores + beta[self._targets] - log_z[self._owners])
        return log_z, np.bincount(self._segments, mass, len(scores))

    def best_paths(self, scores: np.ndarray, n: int) -> list[list[Path]]:
        """Viterbi, keeping the n best paths into each node."""
        paths: dict[int, list[Path]] = {node: [(0.0, ())] for node in self._first.tolist()}
        order = np.argsort(self._sources, kind="stable")
        columns = self._sources[order], self._targets[order], self._segments[order], scores[self._segments[order]]
        node, best = -1, []
        for source, target, segment, score in zip(*(column.tolist() for column in columns)):
            if source != node:
                node, best = source, heapq.nlargest(n, paths.pop(source, ()))
            paths.setdefault(target, []).extend([(total + score, (*path, segment)) for total, path in best])
        return [heapq.nlargest(n, paths[node]) for node in self._last.tolist()]


def _levels(places: np.ndarray, nodes: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """For each place in a lemma, in order: the edges at it by node, where each node's edges start, and the nodes."""
    order = np.lexsort((nodes, places))
    for edges in np.split(order, np.flatnonzero(np.diff(places[order])) + 1):
        distinct, cuts = np.unique(nodes[edges], return_index=True)
        yield edges, cuts, distinct
