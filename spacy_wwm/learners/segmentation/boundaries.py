"""A logistic model of a cut, from the letters around it."""

import numpy as np

from ...ml.loglinear import FeatureIndex, Ranker, conjoin, minimize
from .batch import Batch

_WINDOWS = [
    *((0, after) for after in range(7)),
    *((before, 0) for before in range(1, 6)),
    *[(1, 1), (2, 1), (1, 2), (2, 2), (1, 3), (3, 1), (2, 3), (1, 4)],
]


def window_keys(letters: Batch) -> np.ndarray:
    """The letters before and after each gap, as far as the word's edge marks: (gaps, windows)."""
    words, gaps = letters.gaps()
    before, after = np.array(_WINDOWS).T
    starts = np.maximum(gaps[:, None] - before, letters.starts[words, None] - 1)
    ends = np.minimum(gaps[:, None] + after, letters.ends[words, None] + 1)
    return conjoin("window", np.arange(len(_WINDOWS)), letters.between(starts, ends))


def sigmoid(scores: np.ndarray) -> np.ndarray:
    return (1 + np.tanh(scores / 2)) / 2


def fit_boundaries(keys: np.ndarray, targets: np.ndarray, l2: float = 6.0) -> Ranker:
    """keys: (gaps, features); targets: (gaps,), probabilities of a cut."""
    index = FeatureIndex.fit(keys, min_count=3)
    features = index.matrix(keys)
    scale = (l2 + np.bincount(features.indices, minlength=len(index)) / 8) ** -0.5

    def objective(weights: np.ndarray) -> tuple[float, np.ndarray]:
        scores = features @ (weights * scale).astype(np.float32)
        loss = np.maximum(scores, 0) + np.log1p(np.exp(-np.abs(scores))) - targets * scores
        return float(loss.sum()), scale * (features.T @ (sigmoid(scores) - targets).astype(np.float32))

    return Ranker(index, scale * minimize(objective, np.zeros(len(index)), l2 * scale**2, iterations=20))
