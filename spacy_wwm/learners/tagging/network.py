"""The default network: word vectors in, vectors that score tags in context out."""

from collections.abc import Callable
from typing import Any

import numpy as np
from thinc.api import Model

from ...errors import ModelError, SettingError

Network = Model[np.ndarray, np.ndarray]
"""(rows, nO) -> (rows, nO). The rows are words in order, with rows of zeros between sentences."""


def window_network(width: int, depth: int, dropout: float) -> Network:
    """Residual layers that look s = 1 and 2 words to either side by turns:  x_i += V relu(W [x_i-s; x_i; x_i+s] + b).

    Its random numbers are its own, so training neither reads nor moves NumPy's global state.
    """
    if min(width, depth) < 1 or not 0 <= dropout < 1:
        raise SettingError(f"the network needs width > 0, depth > 0 and 0 <= dropout < 1, not {width, depth, dropout}")
    return Model(
        "wwm_window",
        _forward,
        init=_initialize,
        dims={"nI": width, "nO": width},
        params={"W": None, "b": None, "V": None},
        attrs={"depth": depth, "dropout_rate": dropout, "random": None},
    )


def fresh_network(template: Network) -> Network:
    """An initialised copy, so that training leaves the config's own model as it was."""
    if not template.has_dim("nO"):
        raise SettingError("the network under `model` must have its width set, as the dimension nO")
    sample = np.ones((8, template.get_dim("nO")), np.float32)
    return template.copy().initialize(X=sample, Y=sample)


def network_state(network: Network) -> list[Any]:
    return [layer.get_param(name) for layer, name in _parameters(network)]


def load_network(template: Network, arrays: list[Any]) -> Network:
    network = fresh_network(template)
    if [array.shape for array in arrays] != [array.shape for array in network_state(network)]:
        raise ModelError("its network is not the one that the setting `model` describes")
    for (layer, name), array in zip(_parameters(network), arrays):
        layer.set_param(name, array)
    return network


def _parameters(network: Network) -> list[tuple[Model, str]]:
    return [(layer, name) for layer in network.walk() for name in layer.param_names if layer.has_param(name)]


def _initialize(model: Any, X: np.ndarray | None = None, Y: np.ndarray | None = None) -> None:
    width, depth = model.get_dim("nO"), model.attrs["depth"]
    random = model.attrs["random"] = np.random.default_rng(0)
    model.set_param("W", random.normal(0, (3 * width) ** -0.5, (depth, 3, width, width)).astype(np.float32))
    model.set_param("b", np.zeros((depth, width), np.float32))
    model.set_param("V", np.tile(np.eye(width, dtype=np.float32) / 2, (depth, 1, 1)))


def _forward(model: Any, X: np.ndarray, is_train: bool) -> tuple[np.ndarray, Callable]:
    W, b, V = map(model.get_param, "WbV")
    gaps = np.flatnonzero(np.einsum("ij,ij->i", X, X) == 0)
    trace = []
    for layer, (left, middle, right) in enumerate(W):
        step = 1 + layer % 2
        hidden = X @ middle
        hidden[step:] += X[:-step] @ left
        hidden[:-step] += X[step:] @ right
        hidden += b[layer]
        hidden[gaps] = 0
        np.maximum(hidden, 0, out=hidden)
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


def dropout_mask(random: np.random.Generator, shape: tuple[int, ...], rate: float) -> np.ndarray:
    return (random.random(shape, np.float32) >= rate) / np.float32(1 - rate)
