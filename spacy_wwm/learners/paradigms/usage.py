"""How often each slot is used: the M step for φ and α' (Dreyer and Eisner 2011, 6.1, 6.4 and 7.3)."""

from collections.abc import Sequence

import numpy as np
from scipy.special import digamma, gammaln, softmax

from ...ml.loglinear import Objective, minimize
from ...text.tags import Tag

_FEATURE_VARIANCE, _SLOT_VARIANCE = 10.0, 1.0
_GAMMA_SHAPE, _GAMMA_SCALE = 1.37, 27.0
"""The paper's prior on α': mode 10, variance 1,000."""
_START = 10.0
_LEAST = 1e-4


def even_usage(tags: Sequence[Tag]) -> np.ndarray:
    return np.full(len(tags), _START / len(tags))


def slot_features(tags: Sequence[Tag]) -> np.ndarray:
    """(slots, features): the tags' own features, and then one for each slot."""
    names = dict.fromkeys(feature for tag in tags for feature in tag)
    return np.hstack([np.array([[name in tag for name in names] for tag in tags], float), np.eye(len(tags))])


def usage_objective(features: np.ndarray, forms: np.ndarray, counts: np.ndarray, weights: np.ndarray) -> Objective:
    """Minus the Dirichlet-multinomial log likelihood and α's prior, as a function of (log α', φ).

    forms: (lexemes, slots), equal where slots are spelled alike, and negative where the count is not known;
    counts: (lexemes, slots), of the slot's form; weights: (lexemes,).
    """
    lexemes, slots = np.nonzero(forms >= 0)
    _, first, cell = np.unique(forms[lexemes, slots] * len(forms) + lexemes, return_index=True, return_inverse=True)
    owner, count = lexemes[first], counts[lexemes[first], slots[first]]
    tokens = np.bincount(owner, count, len(forms))

    def objective(parameters: np.ndarray) -> tuple[float, np.ndarray]:
        alpha, shares = np.exp(np.clip(parameters[0], -10, 10)), softmax(features @ parameters[1:])
        shape = np.bincount(cell, alpha * shares[slots], len(first)) + 1e-12
        total = np.bincount(owner, shape, len(forms)) + 1e-12
        value = weights @ (gammaln(total) - gammaln(total + tokens))
        value += weights[owner] @ (gammaln(shape + count) - gammaln(shape))
        slope = (digamma(total) - digamma(total + tokens))[owner] + digamma(shape + count) - digamma(shape)
        by_slot = np.bincount(slots, (weights[owner] * slope)[cell], len(shares)) * alpha * shares
        value += (_GAMMA_SHAPE - 1) * np.log(alpha) - alpha / _GAMMA_SCALE
        by_alpha = by_slot.sum() + _GAMMA_SHAPE - 1 - alpha / _GAMMA_SCALE
        return -float(value), -np.r_[by_alpha, features.T @ (by_slot - shares * by_slot.sum())]

    return objective


def fit_usage(tags: Sequence[Tag], forms: np.ndarray, counts: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """α' H(slot), where H is log-linear in the slots' features. The arrays are those of `usage_objective`."""
    features = slot_features(tags)
    shared = features.shape[1] - len(tags)
    l2 = np.r_[0, np.full(shared, 1 / _FEATURE_VARIANCE), np.full(len(tags), 1 / _SLOT_VARIANCE)]
    start = np.r_[np.log(_START), np.zeros(features.shape[1])]
    best = minimize(usage_objective(features, forms, counts, weights), start, l2, iterations=60)
    return np.maximum(np.exp(best[0]) * softmax(features @ best[1:]), _LEAST)
