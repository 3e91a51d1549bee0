"""The segmenter of format 1, whose default method had no slot model."""

import numpy as np

from ...state import State


def migrate(state: State) -> State:
    """The same model in today's state: a slot model that has no features and no weight. Other states stay the same."""
    method = state["cutter"]
    if state["method"] == "chains":
        method = _with_slots(method)
    elif state["method"] == "supervised":
        method = method | {"evidence": method["evidence"] | {"chains": _with_slots(method["evidence"]["chains"])}}
    return state | {"cutter": method}


def _with_slots(chains: State) -> State:
    empty = {"keys": np.zeros(0, np.uint64), "weights": np.zeros(0, np.float32)}
    return {"slot_boundaries": empty, "weights": np.array([0.35, 0.65, 0.0])} | chains
