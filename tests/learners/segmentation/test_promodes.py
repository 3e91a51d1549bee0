"""The equations of Spiegler et al. (2010), computed by hand and by plain loops."""

from collections import Counter

import numpy as np
import pytest

from spacy_wwm.learners.segmentation.batch import Batch
from spacy_wwm.learners.segmentation.promodes import Estimator, Promodes, event_keys, successor_variety_cuts
from spacy_wwm.learners.segmentation.settings import Settings

WORDS = [
    stem + suffix for stem in ("ev", "kedi", "okul", "deniz", "kale") for suffix in ("", "ler", "de", "lerde", "im")
]


def posteriors(estimator, parameters, words):
    keys = event_keys(Batch(words))
    return parameters.posterior(np.array([index.columns(part) for index, part in zip(estimator.indexes, keys)]))


def test_estimates_are_relative_frequencies():
    gaps = [(len(word), i, word[i - 1], word[i]) for word in WORDS for i in range(1, len(word))]
    cuts = np.random.default_rng(0).random(len(gaps)) < 0.4
    tally = Counter()
    for (length, i, x, y), cut in zip(gaps, cuts):
        tally.update([(length, i), (length, i, bool(cut)), "B" if cut else x, ("B" if cut else x, y)])

    def joint(length, i, before, y):
        return tally[length, i, before == "B"] / tally[length, i] * tally[before, y] / max(tally[before], 1)

    expected = [joint(m, i, "B", y) / (joint(m, i, "B", y) + joint(m, i, x, y)) for m, i, x, y in gaps]
    estimator = Estimator(Batch(WORDS))
    assert posteriors(estimator, estimator.maximum_likelihood(cuts), WORDS) == pytest.approx(expected)


def test_em_raises_the_likelihood_of_its_random_start():
    estimator = Estimator(Batch(WORDS))
    places, firsts, pairs = (i.columns(k) for i, k in zip(estimator.indexes, event_keys(Batch(WORDS))))

    def likelihood(model):
        boundary = model.boundary[places]
        return np.log(boundary * model.first[firsts] + (1 - boundary) * model.transition[pairs]).sum()

    start = estimator.maximum_likelihood(np.random.default_rng(0).random(len(places)) < 0.5)
    assert likelihood(estimator.expectation_maximization(np.random.default_rng(0))) > likelihood(start) + 10


def test_successor_variety():
    letters = Batch(["walk", "walks", "walked", "walking", "wax"])
    assert letters.cuts(successor_variety_cuts(letters)) == [[2], [2, 4], [2, 4], [2, 4], [2]]


def test_given_segmentations_are_reproduced():
    given = {"evler": [[2]], "evde": [[2]], "evim": [[2]]}
    assert Promodes.fit(WORDS, given, Settings()).cuts(list(given)) == [[2], [2], [2]]


def test_the_committee_takes_the_majority():
    committee = Promodes.fit(WORDS, {}, Settings(estimation="committee", committee_size=4))
    opinions = [Promodes(committee.indexes, [member]).cuts(WORDS) for member in committee.members]
    votes = [Counter(cut for cuts in each for cut in cuts) for each in zip(*opinions)]
    assert opinions[0] != opinions[1]
    assert committee.cuts(WORDS) == [sorted(cut for cut in vote if vote[cut] > 2) for vote in votes]
