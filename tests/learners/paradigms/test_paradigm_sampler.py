"""The sampler against enumeration and closed forms."""

from itertools import product
from math import prod

import numpy as np
import pytest
from scipy.special import gammaln, logsumexp
from scipy.stats import dirichlet_multinomial, nbinom

from spacy_wwm.learners.paradigms.sampler import HIDDEN, LOG_RATES, STEP, UNSEEN, LexemeSampler, LexemeStates

USAGE = np.array([2.0, 1.0, 0.5])
COUNTS = [9, 4, 2, 6]
BACKGROUND = [0.01, 0.03, 0.05, 0.02]
# (is it a host, [(prior, the word in each slot)]): three lexemes that compete for four words
LEXEMES = [
    (True, [(0.7, (0, 1, UNSEEN)), (0.3, (0, 2, 2))]),
    (False, [(0.02, (3, 1, UNSEEN)), (0.01, (3, 2, 1))]),
    (False, [(0.05, (1, 2, HIDDEN))]),
]
RATES = np.exp(LOG_RATES)


def menu(is_host, tables, counts=COUNTS, background=BACKGROUND):
    words = np.array([slots for _, slots in tables])
    priors = np.log([prior for prior, _ in tables])
    return LexemeStates.build(words, np.take(counts, words), np.take(background, words), USAGE, priors, is_host)


def lexeme_weight(prior, slots, held):
    """The weight of one table that holds just these words, with its rate integrated out."""
    weights = prior * STEP * np.ones(len(RATES))
    for word in set(slots) - {HIDDEN}:
        shape = USAGE[np.array(slots) == word].sum()
        if word == UNSEEN or word in held:
            weights *= nbinom.pmf(COUNTS[word] if word in held else 0, shape, 1 / (1 + RATES))
        else:
            weights *= np.minimum(1, (1 + COUNTS[word]) / (1 + RATES)) ** shape
    return weights.sum()


def enumerate_posterior():
    """Every choice of tables, with every seating of the words."""
    tables, seats = [np.zeros(len(own)) for _, own in LEXEMES], np.zeros((len(LEXEMES), len(COUNTS)))
    for choice in product(*([*range(len(own)), *([] if is_host else [None])] for is_host, own in LEXEMES)):
        chosen = {k: LEXEMES[k][1][table] for k, table in enumerate(choice) if table is not None}
        options = [[None, *(k for k in chosen if word in chosen[k][1])] for word in range(len(COUNTS))]
        for owners in product(*options):
            weight = prod(BACKGROUND[word] for word, owner in enumerate(owners) if owner is None)
            for k, (prior, slots) in chosen.items():
                weight *= lexeme_weight(prior, slots, [word for word, owner in enumerate(owners) if owner == k])
            for k in chosen:
                tables[k][choice[k]] += weight
                seats[k] += weight * np.array([owner == k for owner in owners])
    total = tables[0].sum()
    return [own / total for own in tables], seats / total


@pytest.fixture(scope="module")
def exact():
    return enumerate_posterior()


def test_averages_match_exact_enumeration(exact):
    menus = [menu(*lexeme) for lexeme in LEXEMES]
    averages = LexemeSampler(menus, np.random.default_rng(0)).run(10, 2000)
    assert 0.05 < exact[0][1].sum() < 0.95, "the corpus should leave real doubt"
    for own, average, tables, seats in zip(menus, averages, *exact):
        assert average.states.sum(axis=1) == pytest.approx(tables, abs=0.02)
        assert np.bincount(own.words, average.shares, len(COUNTS)) == pytest.approx(seats, abs=0.02)


def test_samples_seat_each_word_once_and_as_often_as_they_should(exact):
    sampler, seats = (
        LexemeSampler([menu(*lexeme) for lexeme in LEXEMES], np.random.default_rng(1)),
        np.zeros_like(exact[1]),
    )
    for _ in range(2000):
        sampler.run(1, 0)
        drawn = sampler.sample()
        words = np.concatenate([words for _, _, words in drawn]).tolist()
        assert len(words) == len(set(words))
        for k, _, own in drawn:
            seats[k, own] += 1 / 2000
    assert seats == pytest.approx(exact[1], abs=0.04)


@pytest.mark.parametrize("counts", [(9, 4, 2), (1, 1, 1), (5000, 30, 700)])
def test_the_rate_integrates_to_the_chinese_restaurant_with_a_dirichlet(counts):
    own, tokens = menu(False, [(1.0, (0, 1, 2))], counts, [1e-40] * 3), sum(counts)
    ours = logsumexp(own.log_weights(np.ones(3))) + 3 * np.log(1e-40)
    table = gammaln(tokens) - gammaln(tokens + 1)  # Γ(N) for each of the orders in which the tokens may come
    assert ours == pytest.approx(table + dirichlet_multinomial.logpmf(counts, USAGE, tokens), abs=1e-3)
