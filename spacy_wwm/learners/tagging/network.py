"""The default network: word vectors in, vectors that score tags in context out."""

from collections.abc import Callable

import numpy as np
from thinc.api import Model

from ...errors import ModelError, SettingError

Network = Model[np.ndarray, np.ndarray]
"""(rows, nI) -> (rows, nI). The rows are words in order, with rows of zeros between sentences."""


def window_network(width: int = 64, depth: int = 2, dropout: float = 0.2) -> Network:
    """Residual layers, of which layer l looks 2^l words to either side:  x_i += relu(W [x_{i-s}; x_i; x_{i+s}] + b).

    Its random numbers are its own, so training neither reads nor moves NumPy's global state.
    """
    if width < 1 or depth < 0 or not 0 <= dropout < 1:
        raise SettingError(f"the network needs width > 0, depth >= 0 and 0 <= dropout < 1, not {width, depth, dropout}")
    return Model(
        "wwm_window",
        _forward,
        init=_initialize,
        dims={"nI": width, "nO": width},
        params={"W": None, "b": None, "O": None},
        attrs={"depth": depth, "dropout_rate": dropout, "random": None},
    )


def fresh_network(template: Network) -> Network:
    """An initialised copy, so that training leaves the config's own model as it was."""
    if not template.has_dim("nO"):
        raise SettingError("the network under `model` must have its width set, as the dimension nO")
    sample = np.ones((8, template.get_dim("nO")), np.float32)
    return template.copy().initialize(X=sample, Y=sample)


def network_state(network: Network) -> list[np.ndarray]:
    return [layer.get_param(name) for layer, name in _parameters(network)]


def load_network(template: Network, arrays: list[np.ndarray]) -> Network:
    network = fresh_network(template)
    if [array.shape for array in arrays] != [array.shape for array in network_state(network)]:
        raise ModelError("its network is not the one that the setting `model` describes")
    for (layer, name), array in zip(_parameters(network), arrays):
        layer.set_param(name, array)
    return network


def _parameters(network: Network) -> list[tuple[Model, str]]:
    return [(layer, name) for layer in network.walk() for name in layer.param_names if layer.has_param(name)]


SEED = 0


def _initialize(model: Network, X: np.ndarray | None = None, Y: np.ndarray | None = None) -> None:
    width, depth = model.get_dim("nI"), model.attrs["depth"]
    random = model.attrs["random"] = np.random.default_rng(SEED)
    model.set_param("W", random.normal(0, (3 * width) ** -0.5, (depth, 3, width, width)).astype(np.float32))
    model.set_param("b", np.zeros((depth, width), np.float32))
    model.set_param("O", np.tile(np.eye(width, dtype=np.float32) * OI, (depth, 1, 1)))


OI = 0.5
STEPS = (1, 2, 1)


def _forward(model: Network, X: np.ndarray, is_train: bool) -> tuple[np.ndarray, Callable]:
    W, b, O = model.get_param("W"), model.get_param("b"), model.get_param("O")
    words = X.any(axis=1, keepdims=True)
    trace = []
    for layer, (left, middle, right) in enumerate(W):
        step = STEPS[layer]
        hidden = X @ middle
        hidden[step:] += X[:-step] @ left
        hidden[:-step] += X[step:] @ right
        hidden += b[layer]
        gate = (hidden > 0) & words
        if is_train:
            rate = model.attrs["dropout_rate"]
            gate = (gate & (model.attrs["random"].random(gate.shape, np.float32) >= rate)) / np.float32(1 - rate)
        hidden *= gate
        trace.append((X, gate, hidden))
        X = X + (hidden @ O[layer] if OI else hidden)

    def backward(dY: np.ndarray) -> np.ndarray:
        dW, db, dO = np.empty_like(W), np.empty_like(b), np.zeros_like(O)
        for layer, (X, gate, hidden) in reversed(list(enumerate(trace))):
            step, (left, middle, right) = STEPS[layer], W[layer]
            if OI:
                dO[layer] = hidden.T @ dY
            d = (dY @ O[layer].T if OI else dY) * gate
            dW[layer] = X[:-step].T @ d[step:], X.T @ d, X[step:].T @ d[:-step]
            db[layer] = d.sum(axis=0)
            dY = dY + d @ middle.T
            dY[:-step] += d[step:] @ left.T
            dY[step:] += d[:-step] @ right.T
        model.inc_grad("W", dW)
        model.inc_grad("b", db)
        model.inc_grad("O", dO)
        return dY

    return X, backward
