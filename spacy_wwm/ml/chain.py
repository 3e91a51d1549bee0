"""Exact inference over lattices: forward-backward, and Viterbi for the n best paths.

A lattice is an acyclic graph whose paths are the analyses of one sequence. In a semi-Markov model a node is a place in
the sequence, or a place with a state, and an arc is a segment.
"""

import heapq
from itertools import pairwise

import numpy as np

from ..compiled import kernel
from .arrays import group_bounds

ScoredPath = tuple[float, tuple[int, ...]]
"""A path's score, and the labels of its arcs in order."""


class Lattice:
    """The lattices of a batch of sequences. A path's score is the sum of its arcs' scores.

    Args:
        bounds: Sequence k has the nodes `bounds[k]:bounds[k + 1]`, and its paths lead from the first of them to the
            last, shape (sequences + 1,).
        sources: The node that each arc leaves, shape (arcs,).
        targets: The node that each arc enters, which has a higher number than its source, shape (arcs,).
        labels: Which score each arc takes, shape (arcs,). Arcs may share one. By default arc i takes score i.
    """

    def __init__(
        self, bounds: np.ndarray, sources: np.ndarray, targets: np.ndarray, labels: np.ndarray | None = None
    ) -> None:
        order = np.argsort(targets, kind="stable")
        self._bounds = bounds.astype(np.int64)
        self._sources = sources[order].astype(np.int32)
        self._labels = (order if labels is None else labels[order]).astype(np.int32)
        self._incoming = group_bounds(targets[order], int(bounds[-1]))

    def marginals(self, scores: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Forward-backward, where a path's probability is proportional to the exponential of its score.

        Args:
            scores: The log weight of each label, shape (labels,). Minus infinity rules its arcs out.

        Returns:
            Each sequence's log partition function, shape (sequences,), and the expected number of uses of each
            label, shape (labels,).
        """
        scores = np.ascontiguousarray(scores, np.float64)
        return _forward_backward(self._bounds, self._incoming, self._sources, self._labels, scores)

    def best_paths(self, scores: np.ndarray, n: int) -> list[list[ScoredPath]]:
        """Viterbi, keeping the n best paths into each node.

        Args:
            scores: The log weight of each label, shape (labels,).
            n: How many paths to find for each sequence.

        Returns:
            For each sequence its n best paths, or all if it has fewer, the best first.
        """
        arcs = list(zip(self._sources.tolist(), self._labels.tolist(), scores[self._labels].tolist()))
        incoming, bounds = self._incoming.tolist(), self._bounds.tolist()
        results = []
        for first, end in pairwise(bounds):
            best: dict[int, list[ScoredPath]] = {first: [(0.0, ())]}
            for node in range(first + 1, end):
                paths = [
                    (total + score, (*path, label))
                    for source, label, score in arcs[incoming[node] : incoming[node + 1]]
                    for total, path in best[source]
                ]
                best[node] = heapq.nlargest(n, paths)
            results.append(best[end - 1])
        return results


@kernel(allocates=True)
def _forward_backward(
    bounds: np.ndarray, incoming: np.ndarray, sources: np.ndarray, labels: np.ndarray, scores: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The forward pass notes each arc's share of the paths into its target, so the backward pass only multiplies.

    Args:
        bounds: Each sequence's first node, then the number of nodes, shape (sequences + 1,).
        incoming: Node i is entered by the arcs `incoming[i]:incoming[i + 1]`, shape (nodes + 1,).
        sources: The node that each arc leaves, shape (arcs,).
        labels: Which score each arc takes, shape (arcs,).
        scores: The log weight of each label, shape (labels,).

    Returns:
        As `Lattice.marginals`.
    """
    forward, reached = np.full(bounds[-1], -np.inf), np.zeros(bounds[-1])
    shares, expected = np.zeros(len(sources)), np.zeros(len(scores))
    for sequence in range(len(bounds) - 1):
        first, last = bounds[sequence], bounds[sequence + 1] - 1
        forward[first] = 0.0
        for node in range(first + 1, last + 1):
            best, total = -np.inf, 0.0
            for arc in range(incoming[node], incoming[node + 1]):
                best = max(best, forward[sources[arc]] + scores[labels[arc]])
            if best == -np.inf:
                continue
            for arc in range(incoming[node], incoming[node + 1]):
                shares[arc] = np.exp(forward[sources[arc]] + scores[labels[arc]] - best)
                total += shares[arc]
            for arc in range(incoming[node], incoming[node + 1]):
                shares[arc] /= total
            forward[node] = best + np.log(total)
        reached[last] = 1.0
        for node in range(last, first, -1):
            for arc in range(incoming[node], incoming[node + 1]):
                reached[sources[arc]] += reached[node] * shares[arc]
                expected[labels[arc]] += reached[node] * shares[arc]
    return forward[bounds[1:] - 1], expected
