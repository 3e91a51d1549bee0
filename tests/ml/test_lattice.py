"""Forward-backward and Viterbi against the enumeration of all paths."""

import numpy as np
import pytest
from scipy.special import logsumexp

from spacy_wwm.ml.chain import Lattice


def all_paths(arcs, node, last):
    if node == last:
        yield ()
    for source, target, label in arcs:
        if source == node:
            yield from ((label, *rest) for rest in all_paths(arcs, target, last))


@pytest.mark.parametrize("seed", range(10))
def test_inference_agrees_with_enumeration(seed):
    rng = np.random.default_rng(seed)
    bounds = np.cumsum([0, *rng.integers(2, 8, size=3)])
    ends = list(zip(bounds[:-1], bounds[1:] - 1))
    pairs = [(i, j) for first, last in ends for j in range(first, last + 1) for i in range(first, j)]
    pairs = [*ends, *(pairs[k] for k in rng.integers(len(pairs), size=len(pairs)))]  # some nodes are dead ends
    arcs = [(*pair, label) for pair, label in zip(pairs, rng.integers(12, size=len(pairs)).tolist())]
    lattice, scores = Lattice(bounds, *np.array(arcs).T), rng.normal(size=12) * 3
    (log_z, uses), best, expected = lattice.marginals(scores), lattice.best_paths(scores, 4), np.zeros(12)
    for sequence, (first, last) in enumerate(ends):
        paths = list(all_paths(arcs, first, last))
        totals = np.array([scores[list(path)].sum() for path in paths])
        assert log_z[sequence] == pytest.approx(logsumexp(totals))
        assert [score for score, _ in best[sequence]] == pytest.approx(sorted(totals, reverse=True)[:4])
        assert all(score == pytest.approx(totals[paths.index(path)]) for score, path in best[sequence])
        for path, total in zip(paths, totals):
            np.add.at(expected, list(path), np.exp(total - logsumexp(totals)))
    assert uses == pytest.approx(expected)


def test_an_arc_of_minus_infinity_is_never_taken():
    lattice = Lattice(np.array([0, 3]), np.array([0, 1, 0]), np.array([1, 2, 2]))
    log_z, uses = lattice.marginals(np.array([-np.inf, 5.0, -1000.0]))
    assert (log_z.tolist(), uses.tolist()) == ([-1000], [0, 0, 1])
