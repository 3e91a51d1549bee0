from itertools import product

import numpy as np
import pytest
from scipy.sparse import csr_matrix

from spacy_wwm.learners.tagging import scoring, training
from spacy_wwm.learners.tagging.evidence import VOTE_KINDS, table
from spacy_wwm.learners.tagging.network import fresh_network, window_network
from spacy_wwm.learners.tagging.scoring import Lattice, Scorer, Weights, candidates, padded
from spacy_wwm.learners.tagging.tagset import Label, TagSet

TAGSET = TagSet([Label("NOUN", "Case=Nom"), Label("NOUN", "Case=Acc"), Label("ADJ", "Case=Acc"), Label("VERB", "_")])
WIDTH = 6


def random_scorer(rng):
    weights = Weights.start(1, TAGSET, WIDTH, rng)
    for array in weights.parts, weights.trust, weights.links:
        array[:] = rng.normal(0, 0.3, array.shape)
    return Scorer(weights, TAGSET, fresh_network(window_network(WIDTH, 2, 0.0)))


def path_scores(scorer, options, scores, linked):
    """Every sequence of tags with its score, straight from the definition."""
    pairs = TAGSET.links.toarray() @ scorer.weights.links.astype(float) @ TAGSET.links.toarray().T
    return {
        path: sum(scores[i, tag] + linked[i] * pairs[path[i - 1], tag] for i, tag in enumerate(path))
        for path in product(*options)
    }


@pytest.mark.parametrize("seed", range(10))
def test_marginals_equal_a_sum_over_all_paths(seed):
    rng = np.random.default_rng(seed)
    scorer, scores = random_scorer(rng), rng.normal(0, 2, (5, 4))
    allowed = rng.random((5, 4)) < 0.5
    allowed[np.arange(5), rng.integers(0, 4, 5)] = True
    linked = np.append(False, rng.random(4) < 0.8)
    expected = np.zeros((5, 4))
    for path, score in path_scores(scorer, map(np.flatnonzero, allowed), scores, linked).items():
        expected[np.arange(5), path] += np.exp(score)
    expected /= expected.sum(axis=1, keepdims=True)
    lattice = Lattice.of(np.where(allowed, np.arange(4), -1))
    assert scorer.decode(lattice, scores[allowed], linked) == pytest.approx(expected[allowed], abs=1e-5)


def test_gradients_equal_finite_differences(monkeypatch):
    monkeypatch.setattr(scoring, "FLOOR", 1e-30)
    rng = np.random.default_rng(0)
    scorer = random_scorer(rng)
    weights, network = scorer.weights, scorer.network
    vectors = rng.normal(size=(5, WIDTH)).astype(np.float32)
    gold, opens = np.array([0, 2, 1, 3, 0]), np.array([True, False, False, True, False])
    rows, tags, kinds = np.array([0, 0, 1, 3, 3]), np.array([1, 1, 2, 0, 3]), np.array([1, 2, 1, 3, VOTE_KINDS - 1])

    def loss():
        tag_vectors = TAGSET.parts.toarray() @ weights.parts
        spaced, places = padded(vectors, opens)
        alone, in_context = (np.float64(x @ tag_vectors.T) for x in (vectors, network.predict(spaced)[places]))
        np.add.at(alone, (rows, tags), weights.trust[0, kinds])
        np.add.at(in_context, (rows, tags), weights.trust[1, kinds])
        paths = path_scores(scorer, [range(4)] * 5, in_context, ~opens)
        guessing = np.logaddexp.reduce(alone, axis=1).sum() - alone[np.arange(5), gold].sum()
        return np.logaddexp.reduce(list(paths.values())) - paths[tuple(gold)] + training.GUESS_WEIGHT * guessing

    slopes = training.gradients(scorer, vectors, table(rows, tags, kinds, (5, 4)), gold, opens)
    pairs = [
        (vectors, slopes.embeddings),
        *((getattr(weights, n), getattr(slopes, n)) for n in ("parts", "trust", "links")),
    ]
    for array, slope in pairs + [(network.get_param(name), network.get_grad(name)) for name in "WbV"]:
        step = rng.normal(0, 3e-4, array.shape).astype(np.float32)
        array += step
        above = loss()
        array -= 2 * step
        below = loss()
        array += step
        assert (above - below) / 2 == pytest.approx((slope * step).sum(), rel=0.02, abs=3e-6)


def test_candidates_are_the_likeliest_and_bounded():
    scores = np.zeros((2, 50), np.float32)
    scores[0, [3, 7]] = 20, 18
    scores[1] = np.arange(50) / 100
    assert [row[row >= 0].tolist() for row in candidates(scores)] == [[3, 7], list(range(34, 50))]


@pytest.mark.parametrize("seed", range(3))
def test_candidates_equal_a_full_sort(seed):
    scores = np.random.default_rng(seed).normal(0, 4, (40, 60)).astype(np.float32)
    for row, chosen in zip(scores, candidates(scores)):
        best = [tag for tag in np.argsort(-row)[: scoring.CANDIDATES] if np.exp(row[tag] - row.max()) >= scoring.FLOOR]
        assert chosen[chosen >= 0].tolist() == sorted(best)


def test_votes_are_matched_to_candidates():
    lattice = Lattice.of(np.array([[0, 2], [-1, 1]]))
    cast, nodes = lattice.find(csr_matrix(np.array([[0, 5, 5], [0, 5, 5]])))
    assert (cast.tolist(), nodes.tolist()) == ([1, 2], [1, 2])
