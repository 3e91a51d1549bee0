"""The sparse feature index and the convex trainer that the learners share.

A feature is a 64-bit key, so that millions are made, joined and looked up in arrays and not one by one.
Strings get keys from `keys_of`, and `conjoin` makes the key of a conjunction such as rule x ending.
"""

from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import TYPE_CHECKING
from zlib import crc32

import numpy as np

from ..state import State
from . import hashing
from .arrays import group_starts

if TYPE_CHECKING:
    from scipy.sparse import csr_matrix

Objective = Callable[[np.ndarray], tuple[float, np.ndarray]]
"""Weights -> (loss, gradient)."""

_ODD, _MIXED_BITS = np.array(0x9E3779B97F4A7C15, np.uint64), np.array(29, np.uint64)  # quicker than scalars
_KEY, _INT = np.dtype(np.uint64), np.dtype(np.int64)
_CHUNK = 2**12  # keys probed together: few enough to stay in the processor's cache


def keys_of(strings: Iterable[str]) -> np.ndarray:
    """A key for each string, the same in every process."""
    return np.array([crc32(text.encode("utf-8", "surrogatepass")) for text in strings], dtype=np.uint64)


def conjoin(template: str, *parts: np.ndarray) -> np.ndarray:
    """The keys of the feature `template` for these integer arrays, which broadcast together."""
    keys = _seed(template)
    for part in parts:
        values = np.asarray(part)
        keys = keys ^ (values.view(_KEY) if values.dtype == _INT else values.astype(_KEY, copy=False))
        keys *= _ODD
    mixed = keys >> _MIXED_BITS
    mixed ^= keys
    return mixed


def template_seed(template: str) -> np.uint64:
    """Where `conjoin` starts from, for a compiled loop that makes the same keys one at a time."""
    return _seed(template)[0]


@lru_cache(maxsize=2**12)
def _seed(template: str) -> np.ndarray:
    return np.array([crc32(template.encode())], dtype=np.uint64) * _ODD


def _flat(keys: np.ndarray) -> np.ndarray:
    """In the one layout for which the loops are compiled."""
    keys = np.ascontiguousarray(keys, np.uint64).ravel()
    return keys if keys.flags.writeable else keys.copy()


class FeatureIndex:
    """Distinct feature keys -> columns, by a hash table."""

    def __init__(self, keys: np.ndarray) -> None:
        self.keys = _flat(keys)
        self.table = np.full(2 ** (len(self).bit_length() + 2), -1, dtype=np.int32)
        hashing.insert(self.table, self.keys)

    @classmethod
    def fit(cls, keys: np.ndarray, min_count: int = 1) -> "FeatureIndex":
        ordered = np.sort(keys, axis=None)
        starts = group_starts(ordered)
        if min_count > 1:
            starts = starts[np.diff(starts, append=len(ordered)) >= min_count]
        return cls(ordered[starts])

    def __len__(self) -> int:
        return len(self.keys)

    def columns(self, keys: np.ndarray) -> np.ndarray:
        """The column of each key, or -1, in an array of the same shape."""
        if not len(self.keys):
            return np.full(keys.shape, -1, np.int32)
        columns = np.empty(keys.size, np.int32)
        hashing.find(self.table, self.keys, _flat(keys), columns, np.empty(_CHUNK, np.int64))
        return columns.reshape(keys.shape)

    def matrix(self, keys: np.ndarray, values: np.ndarray | None = None) -> "csr_matrix":
        """Keys and values (default 1) of shape (rows, templates) as a matrix. Unknown keys are left out."""
        from scipy.sparse import csr_matrix

        columns = self.columns(keys)
        kept = columns >= 0 if values is None else (columns >= 0) & (values != 0)
        data = np.ones(np.count_nonzero(kept)) if values is None else values[kept]
        starts = np.r_[0, np.cumsum(kept.sum(axis=1))]
        return csr_matrix((data.astype(np.float32), columns[kept], starts), shape=(len(keys), len(self)))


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
    count = hashing.choose(np.ascontiguousarray(groups), scores, most, float(gap), rows, probabilities)
    return rows[:count], probabilities[:count]


def choice_objective(
    features: "csr_matrix",
    starts: np.ndarray,
    right: np.ndarray,
    importance: np.ndarray | None = None,
    prior: np.ndarray | float = 0.0,
) -> Objective:
    """Minus the log probability of choosing a `right` row in each group, times the group's `importance`.

    features: (rows, columns); starts, importance: (groups,); right: (rows,), true in each group at least once;
    prior: (rows,), a fixed part of each score, which decides where the data says nothing.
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
        self._padded = np.append(self.weights, np.float32(0))  # column -1 weighs nothing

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
        if values is None:
            return self._padded.take(self.index.columns(keys)).sum(axis=-1, dtype=np.float64)
        if values.shape != keys.shape:
            raise ValueError("each feature needs one value")
        scores = np.empty(len(keys))
        hashing.weigh(self.index.columns(keys), np.ascontiguousarray(values, np.float32), self._padded, scores)
        return scores

    def to_state(self) -> State:
        return {"keys": self.index.keys, "weights": self.weights}

    @classmethod
    def from_state(cls, state: State) -> "Ranker":
        if state["keys"].shape != state["weights"].shape:
            raise ValueError("a ranker needs one weight for each feature")
        return cls(FeatureIndex(state["keys"]), state["weights"])
