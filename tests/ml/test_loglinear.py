import numpy as np
from scipy.optimize import approx_fprime
from scipy.sparse import csr_matrix

from spacy_wwm.ml.index import FeatureIndex
from spacy_wwm.ml.keys import conjoin, keys_of
from spacy_wwm.ml.loglinear import Ranker, choice_objective, minimize


def test_index_agrees_with_a_dict():
    rng = np.random.default_rng(0)
    for size in 0, 1, 7, 5000:
        keys = rng.integers(0, 2 * size + 1, size).astype(np.uint64)
        index = FeatureIndex.fit(keys)
        oracle = {key: column for column, key in enumerate(sorted(set(keys.tolist())))}
        asked = np.arange(2 * size + 4, dtype=np.uint64).reshape(2, -1)
        assert index.columns(asked).ravel().tolist() == [oracle.get(key, -1) for key in asked.ravel().tolist()]


def test_rare_features_can_be_left_out():
    assert FeatureIndex.fit(np.array([3, 1, 3, 2, 2], dtype=np.uint64), min_count=2).keys.tolist() == [2, 3]


def test_conjunctions_are_distinct():
    a, b = np.arange(300)[:, None], np.arange(300)[None, :]
    assert len(np.unique([conjoin("one", a, b), conjoin("other", a, b)])) == 2 * 300 * 300


def test_gradient_matches_finite_differences():
    rng = np.random.default_rng(1)
    features = csr_matrix(rng.normal(size=(9, 5)))
    right = np.array([1, 0, 1, 0, 1, 0, 0, 0, 1], dtype=bool)
    objective = choice_objective(features, np.array([0, 3, 5]), right, np.array([1.0, 2.0, 0.5]))
    weights = rng.normal(size=5)
    assert np.allclose(objective(weights)[1], approx_fprime(weights, lambda w: objective(w)[0], 1e-7), atol=1e-4)


def test_minimize_solves_ridge_regression():
    rng = np.random.default_rng(2)
    x, y = rng.normal(size=(20, 4)), rng.normal(size=20)
    found = minimize(lambda w: (((x @ w - y) ** 2).sum() / 2, x.T @ (x @ w - y)), np.zeros(4), 3.0)
    assert np.allclose(found, np.linalg.solve(x.T @ x + 3 * np.eye(4), x.T @ y), atol=1e-3)


def test_ranker_prefers_right_candidates():
    keys = keys_of(["good", "x", "bad", "x", "bad", "y", "good", "y"]).reshape(4, 2)
    ranker = Ranker.fit(keys, None, np.array([0, 2]), np.array([True, False, False, True]))
    good, bad = Ranker.from_state(ranker.to_state()).scores(keys_of(["good", "new", "bad", "new"]).reshape(2, 2))
    assert good > bad
