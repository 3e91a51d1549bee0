"""The neural parts that the learners share: embeddings of sparse features, thinc layers on top, and their optimiser.

All random numbers come from generators that are passed in or owned here, so training neither reads nor moves NumPy's
global state, as thinc's own initialisers and dropout would.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from thinc.api import Adam, Linear, Model, Relu, chain, concatenate, noop

from ..compiled import kernel
from ..errors import ModelError, SettingError

Network = Model[np.ndarray, np.ndarray]
"""A thinc model from one row of numbers an item to another."""


class SparseRows(NamedTuple):
    """Row i has the values `data[indptr[i] : indptr[i + 1]]` in the columns that `indices` has at those places.

    SciPy's `csr_matrix` has the same three fields, and serves wherever this does.
    """

    data: np.ndarray
    indices: np.ndarray
    indptr: np.ndarray


def embed(embeddings: np.ndarray, features: SparseRows) -> np.ndarray:
    """Sum the embeddings of each row's features, weighted by their values.

    Args:
        embeddings: Shape (features, width).
        features: Shape (rows, features).

    Returns:
        Shape (rows, width).
    """
    vectors = np.zeros((len(features.indptr) - 1, embeddings.shape[1]), embeddings.dtype)
    _add_embeddings(embeddings, features.data, features.indices, features.indptr, vectors)
    return vectors


@kernel(fastmath=True)
def _add_embeddings(
    embeddings: np.ndarray, data: np.ndarray, indices: np.ndarray, indptr: np.ndarray, vectors: np.ndarray
) -> None:
    for row in range(len(vectors)):
        for entry in range(indptr[row], indptr[row + 1]):
            feature, value = indices[entry], data[entry]
            for unit in range(vectors.shape[1]):
                vectors[row, unit] += value * embeddings[feature, unit]


def dropout_mask(random: np.random.Generator, shape: tuple[int, ...], rate: float) -> np.ndarray:
    """Factors that are 0 with probability `rate`, and have the mean 1."""
    return (random.random(shape, np.float32) >= rate) / np.float32(1 - rate)


def feed_forward(width: int, outputs: int, random: np.random.Generator, scale: float = 0.2) -> Network:
    """One hidden layer with a skip connection, y = V [relu(W x + b); x] + c, which gives zeros until it is trained.

    Args:
        width: The size of the input and of the hidden layer.
        outputs: The size of the output.
        random: The source of W.
        scale: The standard deviation of W.

    Returns:
        An initialised network whose `network_state` is [V, c, W, b].
    """

    def normal(_: object, shape: tuple[int, ...]) -> np.ndarray:
        return random.normal(0, scale, shape).astype(np.float32)

    def zeros(_: object, shape: tuple[int, ...]) -> np.ndarray:
        return np.zeros(shape, np.float32)

    layers: Any = concatenate(Relu(width, width, init_W=normal), noop()), Linear(outputs, 2 * width, init_W=zeros)
    return chain(*layers).initialize()


def window_network(width: int, depth: int, dropout: float) -> Network:
    """Residual layers that look s = 1 and 2 words to either side by turns:  x_i += V relu(W [x_i-s; x_i; x_i+s] + b).

    Args:
        width: The size of each word's vector, in and out.
        depth: The number of layers.
        dropout: The share of hidden units that is dropped in training.

    Returns:
        A network for `fresh_network`. Its rows are words in order, with rows of zeros between sentences.
    """
    if min(width, depth) < 1 or not 0 <= dropout < 1:
        raise SettingError(f"the network needs width > 0, depth > 0 and 0 <= dropout < 1, not {width, depth, dropout}")
    return Model(
        "wwm_window",
        _window_forward,
        init=_initialize_window,
        dims={"nI": width, "nO": width},
        params={"W": None, "b": None, "V": None},
        attrs={"depth": depth, "dropout_rate": dropout, "random": None},
    )


def _initialize_window(model: Any, X: np.ndarray | None = None, Y: np.ndarray | None = None) -> None:
    width, depth = model.get_dim("nO"), model.attrs["depth"]
    random = model.attrs["random"] = np.random.default_rng(0)
    model.set_param("W", random.normal(0, (3 * width) ** -0.5, (depth, 3, width, width)).astype(np.float32))
    model.set_param("b", np.zeros((depth, width), np.float32))
    model.set_param("V", np.tile(np.eye(width, dtype=np.float32) / 2, (depth, 1, 1)))


def _window_forward(model: Any, X: np.ndarray, is_train: bool) -> tuple[np.ndarray, Callable]:
    W, b, V = map(model.get_param, "WbV")
    trace = []
    for layer in range(len(W)):
        step, hidden = 1 + layer % 2, np.empty(X.shape, X.dtype)
        _activate(X, X @ W[layer], b[layer], step, hidden)
        if is_train:
            gate = (hidden > 0) * dropout_mask(model.attrs["random"], hidden.shape, model.attrs["dropout_rate"])
            hidden *= gate
            trace.append((layer, step, X, gate, hidden))
        X = X + hidden @ V[layer]

    def backward(dY: np.ndarray) -> np.ndarray:
        dW, db, dV = np.empty_like(W), np.empty_like(b), np.empty_like(V)
        for layer, step, X, gate, hidden in reversed(trace):
            left, middle, right = W[layer]
            d = (dY @ V[layer].T) * gate
            dW[layer] = X[:-step].T @ d[step:], X.T @ d, X[step:].T @ d[:-step]
            db[layer], dV[layer] = d.sum(axis=0), hidden.T @ dY
            dY = dY + d @ middle.T
            dY[:-step] += d[step:] @ left.T
            dY[step:] += d[:-step] @ right.T
        for name, slope in zip("WbV", (dW, db, dV)):
            model.inc_grad(name, slope)
        return dY

    return X, backward


@kernel
def _activate(inputs: np.ndarray, products: np.ndarray, bias: np.ndarray, step: int, hidden: np.ndarray) -> None:
    """Fill the hidden layer of `window_network`. A row of zeros stays one.

    Args:
        inputs: Shape (rows, width).
        products: Those times the weights for a left neighbour, the word and a right neighbour, shape (3, rows, width).
        bias: Shape (width,).
        step: The distance to the neighbours.
        hidden: Shape (rows, width).
    """
    rows, width = inputs.shape
    for row in range(rows):
        is_word = False
        for unit in range(width):
            is_word |= inputs[row, unit] != 0
        left, has_left = products[0, max(row - step, 0)], np.float32(row >= step)
        right, has_right = products[2, min(row + step, rows - 1)], np.float32(row + step < rows)
        for unit in range(width):
            total = products[1, row, unit] + has_left * left[unit] + has_right * right[unit] + bias[unit]
            hidden[row, unit] = total if is_word and total > 0 else np.float32(0)


def fresh_network(template: Network) -> Network:
    """An initialised copy, so that training leaves the config's own model as it was."""
    if not template.has_dim("nO"):
        raise SettingError("the network under `model` must have its width set, as the dimension nO")
    sample = np.ones((8, template.get_dim("nO")), np.float32)
    return template.copy().initialize(X=sample, Y=sample)


def network_state(network: Network) -> list[Any]:
    """The network's weights, from the outermost layers inwards."""
    return [layer.get_param(name) for layer, name in _parameters(network)]


def load_weights(network: Network, arrays: Sequence[Any]) -> Network:
    """Give an initialised network the weights of a `network_state`, and return it."""
    if [array.shape for array in arrays] != [array.shape for array in network_state(network)]:
        raise ModelError("its network is not the one that the setting `model` describes")
    for (layer, name), array in zip(_parameters(network), arrays):
        layer.set_param(name, array)
    return network


def _parameters(network: Network) -> list[tuple[Model, str]]:
    return [(layer, name) for layer in network.walk() for name in layer.param_names if layer.has_param(name)]


class Optimizer:
    """thinc's Adam for dense weights, and Adagrad for a table of embeddings, of which a batch uses only a few rows.

    Set `pace` before a step to scale all rates, as a schedule does.

    Args:
        embeddings: The table, shape (features, width). It is updated in place.
        rate: Adam's learning rate.
        embedding_rate: Adagrad's learning rate.
        weight_decay: Adam's decoupled L2 penalty.
        damping: What each row's sum of squared gradients starts at. The larger, the slower rare features learn.
    """

    def __init__(
        self,
        embeddings: np.ndarray,
        rate: float,
        embedding_rate: float,
        weight_decay: float = 0.0,
        damping: float = 0.01,
    ) -> None:
        self.pace = 1.0
        self._embeddings, self._rate, self._embedding_rate = embeddings, rate, embedding_rate
        self._adam = Adam(rate, beta2=0.99, L2=weight_decay, grad_clip=0.0, use_averages=False)
        self._squares = np.full(len(embeddings), damping, np.float32)
        self._places = np.full(len(embeddings), -1, np.int32)

    def update_embeddings(self, features: SparseRows, d_vectors: np.ndarray) -> None:
        """Take a step, given the gradient of what `embed` returned for `features`, shape (rows, width)."""
        _adagrad(
            self._embeddings,
            self._squares,
            self._places,
            features.data,
            features.indices,
            features.indptr,
            np.ascontiguousarray(d_vectors, np.float32),
            self._embedding_rate * self.pace,
        )

    def update_array(self, name: str, weights: Any, gradient: Any, rate: float | None = None) -> np.ndarray:
        """The weights after a step. `name` tells their moments from other arrays', and `rate` replaces the usual."""
        self._adam.learn_rate = (rate or self._rate) * self.pace
        return self._adam((-1, name), weights, gradient)[0]

    def update_network(self, network: Network) -> None:
        """Take a step with the gradients that the network has gathered since the last."""
        self._adam.learn_rate = self._rate * self.pace
        network.finish_update(self._adam)


@kernel(fastmath=True, allocates=True)
def _adagrad(
    embeddings: np.ndarray,
    squares: np.ndarray,
    places: np.ndarray,
    data: np.ndarray,
    indices: np.ndarray,
    indptr: np.ndarray,
    d_vectors: np.ndarray,
    rate: float,
) -> None:
    """Update the rows in use, each with one step size.

    Args:
        embeddings: Shape (features, width).
        squares: Each row's sum of mean squared gradients so far, shape (features,).
        places: Room to number the rows in use, shape (features,). It holds -1 before and after.
        data: See `SparseRows`.
        indices: See `SparseRows`.
        indptr: See `SparseRows`.
        d_vectors: The gradient of each sum of embeddings, shape (rows, width).
        rate: The learning rate.
    """
    width = embeddings.shape[1]
    used, count = np.empty(len(indices), np.int64), 0
    for feature in indices[indptr[0] : indptr[-1]]:
        if places[feature] < 0:
            places[feature], used[count] = count, feature
            count += 1
    slopes = np.zeros((count, width), np.float32)
    for row in range(len(d_vectors)):
        for entry in range(indptr[row], indptr[row + 1]):
            place, value = places[indices[entry]], np.float32(data[entry])
            for unit in range(width):
                slopes[place, unit] += value * d_vectors[row, unit]
    for place in range(count):
        feature, square = used[place], np.float32(0)
        for unit in range(width):
            square += slopes[place, unit] ** 2
        squares[feature] += square / width
        step = np.float32(rate / np.sqrt(squares[feature]))
        for unit in range(width):
            embeddings[feature, unit] -= step * slopes[place, unit]
        places[feature] = -1
