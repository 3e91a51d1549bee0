"""The compiled loops of `letters.py`. A `step` is 1 to read forwards, or -1. Arithmetic is modulo 2⁶⁴."""

import numpy as np

from ..compiled import kernel

_BASE = np.uint64(0x100000001B3)


@kernel
def whole_keys(codes: np.ndarray, starts: np.ndarray, ends: np.ndarray, keys: np.ndarray) -> None:
    """keys[i] = Σ_k s[k] Bᵏ⁺²"""
    for i in range(len(starts)):
        key = np.uint64(0)
        for place in range(ends[i] - 1, starts[i] - 1, -1):
            key = (key + codes[place]) * _BASE
        keys[i] = key * _BASE


@kernel
def running_keys(codes: np.ndarray, origins: np.ndarray, lengths: np.ndarray, step: int, keys: np.ndarray) -> None:
    """keys[i, k] stands for the k letters from `origins[i]` on, padded with zeros."""
    for i in range(len(origins)):
        key = np.uint64(1)
        for k in range(keys.shape[1]):
            keys[i, k] = key
            key *= _BASE
            if k < lengths[i]:
                key += codes[origins[i] + k * step]


@kernel
def copy(
    codes: np.ndarray, origins: np.ndarray, lengths: np.ndarray, step: int, target: np.ndarray, places: np.ndarray
) -> None:
    """Write the letters from `origins[i]` on into `target` at `places[i]`, which then moves past them."""
    for i in range(len(origins)):
        for k in range(lengths[i]):
            target[places[i] + k] = codes[origins[i] + k * step]
        places[i] += lengths[i]
