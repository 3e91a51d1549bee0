"""The M step for the grammar variables α, α' and φ, under their priors (6.1, 6.4 and 7.3)."""

from collections.abc import Sequence

import numpy as np

from ...ml.loglinear import Objective, minimize
from ...text.tags import Tag
from .hyperparameters import HYPER

MODE = (HYPER.gamma_shape - 1) * HYPER.gamma_scale
"""The likeliest α or α' before any data."""
_LEAST_SEAT = 1e-4


def fit_concentration(tables: int, customers: float) -> float:
    """The likeliest α of a restaurant, in which a seating has the probability α^tables Γ(α) / Γ(α + customers)."""
    from scipy.optimize import brentq
    from scipy.special import digamma

    def slope(alpha: float) -> float:
        prior = (HYPER.gamma_shape - 1) / alpha - 1 / HYPER.gamma_scale
        return tables / alpha + digamma(alpha) - digamma(alpha + customers) + prior

    return float(brentq(slope, 1e-6, 1e12))


def tag_features(tags: Sequence[Tag]) -> np.ndarray:
    """Which features each slot has, shape (slots, features). H is log-linear in them, with the weights φ."""
    names = dict.fromkeys(feature for tag in tags for feature in tag)
    return np.array([[name in tag for name in names] for tag in tags], float)


def seat_objective(features: np.ndarray, forms: np.ndarray, counts: np.ndarray, weights: np.ndarray) -> Objective:
    """Minus the log of α's prior and of the Dirichlet-multinomial likelihood of the seats, by (log α', φ).

    Args:
        features: Shape (slots, features).
        forms: Equal for slots whose tokens are counted together, and negative where the count is not known, shape
            (lexemes, slots).
        counts: The tokens of each slot, or of all that are counted with it, shape (lexemes, slots).
        weights: How much each lexeme counts, shape (lexemes,).
    """
    from scipy.special import digamma, gammaln, softmax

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
        value += (HYPER.gamma_shape - 1) * np.log(alpha) - alpha / HYPER.gamma_scale
        by_alpha = by_slot.sum() + HYPER.gamma_shape - 1 - alpha / HYPER.gamma_scale
        return -float(value), -np.r_[by_alpha, features.T @ (by_slot - shares * by_slot.sum())]

    return objective


def fit_seats(
    features: np.ndarray, variances: np.ndarray, forms: np.ndarray, counts: np.ndarray, weights: np.ndarray
) -> np.ndarray:
    """The likeliest α' H(slot), shape (slots,).

    `variances`, of shape (features,), gives the prior of φ. The other arrays are those of `seat_objective`.
    """
    from scipy.special import softmax

    start = np.r_[np.log(round(MODE)), np.zeros(features.shape[1])]
    best = minimize(seat_objective(features, forms, counts, weights), start, np.r_[0, 1 / variances], iterations=60)
    return np.maximum(np.exp(best[0]) * softmax(features @ best[1:]), _LEAST_SEAT)
