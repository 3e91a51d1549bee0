"""The M step for α, α' and φ against finite differences and data drawn from the model."""

import numpy as np
import pytest
from scipy.optimize import approx_fprime
from scipy.stats import gamma

from spacy_wwm.papers.dreyer2011.hyperparameters import HYPER
from spacy_wwm.papers.dreyer2011.priors import MODE, fit_concentration, fit_seats, seat_objective, tag_features

TAGS = [("NOM", "SG"), ("NOM", "PL"), ("DAT", "SG"), ("DAT", "PL")]
FEATURES = np.hstack([tag_features(TAGS), np.eye(4)])
PRIOR = gamma(HYPER.gamma_shape, scale=HYPER.gamma_scale)


def test_the_prior_has_the_papers_mode_and_variance():
    assert (MODE, PRIOR.var()) == pytest.approx((10, 1000), rel=0.01)
    assert fit_concentration(0, 0) == pytest.approx(MODE)


def test_the_concentration_maximizes_the_probability_of_a_seating():
    alphas = np.arange(0.5, 40, 0.01)
    log_seating = 12 * np.log(alphas) - np.log(alphas[:, None] + np.arange(300)).sum(axis=1)
    assert fit_concentration(12, 300) == pytest.approx(alphas[(log_seating + PRIOR.logpdf(alphas)).argmax()], abs=0.01)


def test_the_gradient_of_the_slot_weights():
    rng = np.random.default_rng(0)
    forms = rng.integers(-1, 3, (20, 4))
    objective = seat_objective(FEATURES, forms, np.array([0, 3, 20.0])[forms], rng.random(20))
    point = rng.normal(size=1 + FEATURES.shape[1])
    assert objective(point)[1] == pytest.approx(approx_fprime(point, lambda p: objective(p)[0], 1e-6), abs=1e-3)


def test_the_m_step_recovers_slot_weights_and_concentration():
    rng, usage = np.random.default_rng(0), np.array([6, 3, 2, 1.0])
    counts = np.array([rng.multinomial(60, shares) for shares in rng.dirichlet(usage, 1000)], float)
    found = fit_seats(FEATURES, np.repeat([10.0, 1.0], 4), np.tile(np.arange(4), (1000, 1)), counts, np.ones(1000))
    assert found == pytest.approx(usage, rel=0.1)
