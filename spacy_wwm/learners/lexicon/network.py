"""A small neural network that corrects given log odds of a yes, from sparse and dense features."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_matrix

from ...progress import track

_WIDTH, _BATCH, _EPOCHS = 32, 512, 2
_RATE, _SPARSE_RATE = 0.005, 0.03


class Network(NamedTuple):
    """With x sparse and d dense: h = relu(x E + d D), and the correction is relu(h H) · o + h · s."""

    embeddings: np.ndarray  # E: (sparse features, width)
    dense: np.ndarray  # D: (dense features, width)
    hidden: np.ndarray  # H: (width, width)
    output: np.ndarray  # o and s: (2, width)

    @classmethod
    def fit(cls, sparse: csr_matrix, dense: np.ndarray, prior: np.ndarray, labels: np.ndarray) -> "Network":
        """Minimise the log loss by Adam, and AdaGrad for E. It starts at the `prior`, and on few rows stays near it."""
        random = np.random.default_rng(0)
        shapes = (sparse.shape[1], 0.01), (dense.shape[1], 0.2), (_WIDTH, 0.2), (2, 0.0)
        network = cls(*(random.normal(0, scale, (rows, _WIDTH)).astype(np.float32) for rows, scale in shapes))
        means, squares = ([np.zeros_like(weights) for weights in network] for _ in range(2))
        order = np.concatenate([random.permutation(len(labels)) for _ in range(_EPOCHS)])
        batches = np.array_split(order, len(order) // _BATCH + 1)
        for step, rows in enumerate(track(batches, "Training the ranker")):
            left, x = 1 - step / len(batches), sparse[rows]
            gradient, *gradients = network.gradients(x, dense.take(rows, axis=0), prior[rows], labels[rows])
            seen = np.flatnonzero(np.bincount(x.indices, minlength=x.shape[1]))
            gradient = gradient.take(seen, axis=0)
            squares[0][seen] = square = squares[0].take(seen, axis=0) + gradient**2
            change = _SPARSE_RATE * left * gradient / np.sqrt(square + 1)
            network.embeddings[seen] = network.embeddings.take(seen, axis=0) - change
            for weights, gradient, mean, square in zip(network[1:], gradients, means[1:], squares[1:]):
                mean += (gradient - mean) * 0.1
                square += (gradient**2 - square) * max(0.01, 1 / (step + 1))
                weights -= _RATE * left * mean / (np.sqrt(square) + 1e-6)
        return network

    def _layers(self, sparse: csr_matrix, dense: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        first = np.maximum(sparse @ self.embeddings + dense @ self.dense, 0)
        second = np.maximum(first @ self.hidden, 0)
        return first, second, second @ self.output[0] + first @ self.output[1]

    def log_odds(self, sparse: csr_matrix, dense: np.ndarray, prior: np.ndarray) -> np.ndarray:
        return prior + self._layers(sparse, dense)[2]

    def gradients(
        self, sparse: csr_matrix, dense: np.ndarray, prior: np.ndarray, labels: np.ndarray
    ) -> list[np.ndarray]:
        """Of the summed log loss, for each array of weights in turn."""
        first, second, correction = self._layers(sparse, dense)
        errors = (np.tanh((prior + correction) / 2) + 1) / 2 - labels
        at_second = np.outer(errors, self.output[0]) * (second > 0)
        at_first = (at_second @ self.hidden.T + np.outer(errors, self.output[1])) * (first > 0)
        at_output = np.array([errors @ second, errors @ first])
        return [sparse.T @ at_first, dense.T @ at_first, first.T @ at_second, at_output]
