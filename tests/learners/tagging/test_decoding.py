from itertools import product

import numpy as np
import pytest
from scipy.sparse import csr_matrix

from spacy_wwm.learners.tagging.decoding import calibrate
from spacy_wwm.learners.tagging.descent import TagLoss
from spacy_wwm.learners.tagging.evidence import VOTE, VOTE_KINDS, records
from spacy_wwm.learners.tagging.hyperparameters import HYPER, TaggerHyperparameters
from spacy_wwm.learners.tagging.scoring import (
    CandidateTags,
    TaggerWeights,
    TagScorer,
    find_candidates,
    likeliest_tags,
    padded,
)
from spacy_wwm.learners.tagging.tagset import Label, TagSet
from spacy_wwm.ml.network import fresh_network, window_network
from spacy_wwm.text.tags import TagScheme

TAGSET = TagSet(
    [Label("NOUN", "Case=Nom"), Label("NOUN", "Case=Acc"), Label("ADJ", "Case=Acc"), Label("VERB", "_")], TagScheme()
)
WIDTH = 6
LINKS, PARTS = (csr_matrix(tuple(table)).toarray() for table in (TAGSET.links, TAGSET.parts))


def random_scorer(rng):
    weights = TaggerWeights.start(1, TAGSET, WIDTH, rng)
    for array in weights.parts, weights.trust, weights.links:
        array[:] = rng.normal(0, 0.3, array.shape)
    return TagScorer(weights, TAGSET, fresh_network(window_network(WIDTH, 2, 0.0)))


def path_scores(scorer, options, scores, linked):
    """Every sequence of tags with its score, straight from the definition."""
    pairs = LINKS @ scorer.weights.links.astype(float) @ LINKS.T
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
    lattice = CandidateTags.of(np.where(allowed, np.arange(4), -1))
    assert scorer.decode(lattice, scores[allowed], linked) == pytest.approx(expected[allowed], abs=1e-5)


def test_gradients_equal_finite_differences(monkeypatch):
    monkeypatch.setattr("spacy_wwm.learners.tagging.scoring.HYPER", TaggerHyperparameters(candidate_floor=1e-30))
    rng = np.random.default_rng(0)
    scorer = random_scorer(rng)
    weights, network = scorer.weights, scorer.network
    vectors = rng.normal(size=(5, WIDTH)).astype(np.float32)
    gold, opens = np.array([0, 2, 1, 3, 0]), np.array([True, False, False, True, False])
    rows, tags, kinds = np.array([0, 0, 1, 3, 3]), np.array([1, 1, 2, 0, 3]), np.array([1, 2, 1, 3, VOTE_KINDS - 1])

    def loss():
        tag_vectors = PARTS @ weights.parts
        spaced, places = padded(vectors, opens)
        alone, in_context = (np.float64(x @ tag_vectors.T) for x in (vectors, network.predict(spaced)[places]))
        np.add.at(alone, (rows, tags), weights.trust[0, kinds])
        np.add.at(in_context, (rows, tags), weights.trust[1, kinds])
        classes = np.array([label.pos for label in TAGSET.labels])
        in_context += HYPER.tag_margin * (np.arange(4) != gold[:, None])
        in_context += HYPER.class_margin * (classes != classes[gold, None])
        paths = path_scores(scorer, [range(4)] * 5, in_context, ~opens)
        guessing = np.logaddexp.reduce(alone, axis=1).sum() - alone[np.arange(5), gold].sum()
        return np.logaddexp.reduce(list(paths.values())) - paths[tuple(gold)] + HYPER.guess_weight * guessing

    votes = records(VOTE, 5, word=rows, tag=tags, kind=kinds)
    slopes = TagLoss(TAGSET).gradients(scorer, vectors, votes, gold, opens)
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
    assert [row[row >= 0].tolist() for row in likeliest_tags(scores)] == [[3, 7], list(range(34, 50))]


@pytest.mark.parametrize("seed", range(3))
def test_candidates_equal_a_full_sort(seed):
    scores = np.random.default_rng(seed).normal(0, 4, (40, 60)).astype(np.float32)
    for row, chosen in zip(scores, likeliest_tags(scores)):
        best = [
            tag for tag in np.argsort(-row)[: HYPER.candidates] if np.exp(row[tag] - row.max()) >= HYPER.candidate_floor
        ]
        assert chosen[chosen >= 0].tolist() == sorted(best)


def test_calibration_favours_the_likelier_class():
    raw, starts, classes = np.array([0.16, 0.09, 0.09, 1.0]), np.array([0, 3, 4]), np.array([0, 1, 1, 0])
    for class_weight, expected in (0.0, [0.4, 0.3, 0.3, 1]), (1.0, [16 / 52, 18 / 52, 18 / 52, 1]):
        calibrate(raw.copy(), starts, classes, 2.0, class_weight, found := np.empty(4))
        assert found == pytest.approx(expected)


def test_votes_are_matched_to_candidates():
    lattice = CandidateTags.of(np.array([[0, 2], [-1, 1]]))
    votes = records(VOTE, 4, word=[0, 0, 1, 1], tag=[1, 2, 1, 2], kind=5)
    assert find_candidates(votes, lattice.starts, lattice.tags).tolist() == [3, 1, 2, 3]


def test_transitions_are_between_the_commonest_parts_however_many_tags_there_are():
    tagset = TagSet([Label(xpos=f"T{n}") for n in range(19_000)], TagScheme())
    counts = np.ones(19_000)
    counts[[7, 18_000]] = 5
    links = tagset.with_common_links(counts, 2).links
    assert np.flatnonzero(np.diff(links.indptr)).tolist() == [7, 18_000] and links.indices.tolist() == [0, 1]
