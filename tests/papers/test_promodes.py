"""The equations of Spiegler et al. (2010), computed by hand and by plain loops."""

from collections import Counter
from pathlib import Path

import numpy as np
import pytest

from spacy_wwm.data.lists import read_words
from spacy_wwm.ml.spans import WordBatch
from spacy_wwm.papers.spiegler2010 import Promodes, PromodesEstimator, event_keys, heuristic_cuts

WORDS = [
    stem + suffix for stem in ("ev", "kedi", "okul", "deniz", "kale") for suffix in ("", "ler", "de", "lerde", "im")
]


def posteriors(estimator, parameters, words):
    keys = event_keys(WordBatch(words))
    return parameters.posterior(np.array([index.columns(part) for index, part in zip(estimator.indexes, keys)]))


def test_estimates_are_relative_frequencies():
    gaps = [(len(word), i, word[i - 1], word[i]) for word in WORDS for i in range(1, len(word))]
    cuts = np.random.default_rng(0).random(len(gaps)) < 0.4
    counted = Counter()
    for (length, i, x, y), cut in zip(gaps, cuts):
        counted.update([(length, i), (length, i, bool(cut)), "B" if cut else x, ("B" if cut else x, y)])

    def joint(length, i, before, y):
        return counted[length, i, before == "B"] / counted[length, i] * counted[before, y] / max(counted[before], 1)

    expected = [joint(m, i, "B", y) / (joint(m, i, "B", y) + joint(m, i, x, y)) for m, i, x, y in gaps]
    estimator = PromodesEstimator(WordBatch(WORDS))
    assert posteriors(estimator, estimator.maximum_likelihood(cuts), WORDS) == pytest.approx(expected)


def test_em_raises_the_likelihood_of_its_random_start():
    estimator = PromodesEstimator(WordBatch(WORDS))
    places, firsts, pairs = (i.columns(k) for i, k in zip(estimator.indexes, event_keys(WordBatch(WORDS))))

    def likelihood(model):
        boundary = model.boundary[places]
        return np.log(boundary * model.first[firsts] + (1 - boundary) * model.transition[pairs]).sum()

    start = estimator.maximum_likelihood(np.random.default_rng(0).random(len(places)) < 0.5)
    for learn_boundary_prior in False, True:
        model = estimator.expectation_maximization(np.random.default_rng(0), learn_boundary_prior)
        assert likelihood(model) > likelihood(start) + 10


def test_equation_15_makes_boundaries_rare():
    words = list(read_words(Path(__file__).parents[2] / "examples/data/english_words.txt").counts)
    gaps = sum(len(word) - 1 for word in words)
    held, learned = (sum(map(len, Promodes.by_em(words, 1, 0, learn).cuts(words))) for learn in (False, True))
    assert held > 0.3 * gaps and learned < held / 2


def test_the_heuristic_cuts_before_an_unlikely_letter():
    letters = WordBatch(["walk", "walks", "walked", "walking", "talking", "stalking", "wax"])
    assert letters.cuts(heuristic_cuts(letters)) == [[], [4], [4], [], [], [], []]


def test_given_segmentations_are_reproduced():
    given = {"evler": [[2]], "evde": [[2]], "evim": [[2]]}
    assert Promodes.from_segmentations(given).cuts(list(given)) == [[2], [2], [2]]


def test_the_committee_takes_the_majority():
    committee = Promodes.by_em(WORDS, 4, 0, False)
    opinions = [Promodes(committee.indexes, [member]).cuts(WORDS) for member in committee.members]
    votes = [Counter(cut for cuts in each for cut in cuts) for each in zip(*opinions)]
    assert opinions[0] != opinions[1]
    assert committee.cuts(WORDS) == [sorted(cut for cut in vote if vote[cut] > 2) for vote in votes]
