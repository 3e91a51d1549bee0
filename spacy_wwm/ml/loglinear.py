"""Log-linear models over feature keys: the convex trainer that the learners share, and a choice among candidates."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from ..compiled import kernel
from ..state import State
from .index import FeatureIndex, KeyTable, find_columns, signed

if TYPE_CHECKING:
    from scipy.sparse import csr_matrix

Objective = Callable[[np.ndarray], tuple[float, np.ndarray]]
"""Weights -> (loss, gradient)."""

_ALL_ONES = np.empty((0, 0), np.float32)


def minimize(objective: Objective, start: np.ndarray, l2: float | np.ndarray, iterations: int = 100) -> np.ndarray:
    """The weights w that minimize objective(w) + l2 w² / 2, by L-BFGS."""
    from scipy import optimize

    def penalized(weights: np.ndarray) -> tuple[float, np.ndarray]:
        loss, gradient = objective(weights)
        pull = l2 * weights
        return loss + float(pull @ weights) / 2, gradient + pull

    if not len(start):
        return start
    options = {"maxiter": iterations, "maxcor": 6, "ftol": 1e-6}
    return optimize.minimize(penalized, start, jac=True, method="L-BFGS-B", options=options).x


def softmax(scores: np.ndarray, starts: np.ndarray) -> np.ndarray:
    """Probabilities within each group of rows. Group i begins at `starts[i]`, and none is empty."""
    sizes = np.diff(starts, append=len(scores))
    mass = np.exp(scores - np.repeat(np.maximum.reduceat(scores, starts), sizes))
    return mass / np.repeat(np.add.reduceat(mass, starts), sizes)


def best_of_groups(groups: np.ndarray, scores: np.ndarray, most: int, gap: float) -> tuple[np.ndarray, np.ndarray]:
    """Choose each group's best rows.

    Args:
        groups: Each row's group, whose rows lie together, shape (rows,).
        scores: Shape (rows,).
        most: How many rows a group keeps.
        gap: A row whose score is further below its group's best is left out.

    Returns:
        The rows, group by group and the best first, and their probabilities within the group.
    """
    rows, probabilities = np.empty(len(scores), np.int64), np.empty(len(scores))
    count = _choose(np.ascontiguousarray(groups), scores, most, float(gap), rows, probabilities)
    return rows[:count], probabilities[:count]


@kernel
def _choose(groups: np.ndarray, scores: np.ndarray, most: int, gap: float, rows: np.ndarray, shares: np.ndarray) -> int:
    """Fill `rows` and `shares` for `best_of_groups`, and return how many there are."""
    first = count = 0
    for i in range(len(scores)):
        place = count
        while place > first and scores[rows[place - 1]] < scores[i]:
            rows[place] = rows[place - 1]
            place -= 1
        rows[place] = i
        count += 1
        if i + 1 == len(scores) or groups[i + 1] != groups[i]:
            best, total = scores[rows[first]], 0.0
            while count - first > most or scores[rows[count - 1]] < best - gap:
                count -= 1
            for j in range(first, count):
                shares[j] = math.exp(scores[rows[j]] - best)
                total += shares[j]
            for j in range(first, count):
                shares[j] /= total
            first = count
    return count


def choice_objective(
    features: "csr_matrix",
    starts: np.ndarray,
    right: np.ndarray,
    importance: np.ndarray | None = None,
    prior: np.ndarray | float = 0.0,
) -> Objective:
    """Minus the log probability of choosing a `right` row in each group, times the group's `importance`.

    Args:
        features: Shape (rows, columns).
        starts: Each group's first row, shape (groups,).
        right: True in each group at least once, shape (rows,).
        importance: Shape (groups,).
        prior: A fixed part of each score, which decides where the data says nothing, shape (rows,).
    """
    group_weights = np.ones(len(starts)) if importance is None else importance
    sizes = np.diff(starts, append=features.shape[0])
    row_weights = np.repeat(group_weights, sizes)
    transposed = features.T

    def objective(weights: np.ndarray) -> tuple[float, np.ndarray]:
        scores = (features @ weights.astype(features.dtype)).astype(np.float64) + prior
        probabilities = softmax(scores, starts) + 1e-300
        wanted = probabilities * right
        hit = np.add.reduceat(wanted, starts)
        errors = (probabilities - wanted / np.repeat(hit, sizes)) * row_weights
        return -float(group_weights @ np.log(hit)), transposed @ errors.astype(features.dtype)

    return objective


class Ranker:
    """A log-linear choice among candidates. Each is a row of feature keys, with values where they are not 1."""

    def __init__(self, index: FeatureIndex, weights: np.ndarray) -> None:
        self.index = index
        self.weights = weights.astype(np.float32)
        self.padded_weights = np.append(self.weights, np.float32(0))  # column -1 weighs nothing

    @classmethod
    def fit(
        cls,
        keys: np.ndarray,
        values: np.ndarray | None,
        starts: np.ndarray,
        right: np.ndarray,
        importance: np.ndarray | None = None,
        *,
        prior: np.ndarray | float = 0.0,
        l2: float = 1.0,
        iterations: int = 60,
    ) -> "Ranker":
        """Only the features of right candidates get a weight: the others are many, and add little."""
        index = FeatureIndex.fit(keys[right])
        features = index.matrix(keys, values)
        # L-BFGS needs far fewer steps when common and rare features curve the loss alike.
        squares = np.bincount(features.indices, features.data**2, len(index))
        scale = (l2 + squares / 50) ** -0.5
        features.data *= scale[features.indices].astype(np.float32)
        objective = choice_objective(features, starts, right, importance, prior)
        return cls(index, scale * minimize(objective, np.zeros(len(index)), l2 * scale**2, iterations))

    def scores(self, keys: np.ndarray, values: np.ndarray | None = None) -> np.ndarray:
        """The score of each row, from its keys and values of shape (rows, features)."""
        if values is not None and values.shape != keys.shape:
            raise ValueError("each feature needs one value")
        values = _ALL_ONES if values is None else np.ascontiguousarray(values, np.float32)
        scores, columns = np.empty(len(keys)), np.empty(keys.shape[1], np.int32)
        _weigh(self.index.table, self.padded_weights, signed(keys), values, columns, scores)
        return scores

    def to_state(self) -> State:
        return {"keys": self.index.keys, "weights": self.weights}

    @classmethod
    def from_state(cls, state: State) -> "Ranker":
        if state["keys"].shape != state["weights"].shape:
            raise ValueError("a ranker needs one weight for each feature")
        return cls(FeatureIndex(state["keys"]), state["weights"])


@kernel
def _weigh(
    table: KeyTable, weights: np.ndarray, keys: np.ndarray, values: np.ndarray, columns: np.ndarray, scores: np.ndarray
) -> None:
    """Sum each row in order, so that columns of zeros, which depend on the batch, change no digit."""
    for i in range(len(scores)):
        find_columns(table, keys[i], columns)
        total = 0.0
        for j in range(len(columns)):
            total += weights[columns[j]] * (values[i, j] if len(values) else np.float32(1))
        scores[i] = total
