"""The lexicon of format 1, whose network of new words was four bare matrices."""

import numpy as np

from ...state import State


def migrate(state: State) -> State:
    """The same model in today's state. The old layers had no biases."""
    embeddings, dense, hidden, output = state["expander"]["network"]
    layers = [output.reshape(1, -1), np.zeros(1, np.float32), hidden.T.copy(), np.zeros(len(hidden), np.float32)]
    network = {"embeddings": embeddings, "dense": dense, "layers": layers}
    return state | {"expander": state["expander"] | {"network": network}}
