"""The compiled loops of `letters.py`. A `step` is 1 to read forwards, or -1. Arithmetic is modulo 2⁶⁴."""

import numpy as np

from ..compiled import int64, kernel, subroutine

_BASE = np.uint64(0x100000001B3)


@subroutine
def string_key(codes: np.ndarray, start: int, end: int) -> int:
    """The key of s = `codes[start:end]`: Σ_k s[k] Bᵏ⁺², signed."""
    key = np.uint64(0)
    for place in range(end - 1, start - 1, -1):
        key = (key + codes[np.uint64(place)]) * _BASE  # an unsigned index needs no check
    return int64(key * _BASE)


@subroutine
def edge_keys(codes: np.ndarray, origin: int, step: int, length: int, keys: np.ndarray) -> None:
    """Make `keys[k]` stand for the k letters from `origin` on, of which those past `length` are zeros."""
    key = np.uint64(1)
    for k in range(len(keys)):
        keys[k] = key
        key *= _BASE
        if k < length:
            key += codes[np.uint64(origin + k * step)]


@kernel
def whole_keys(codes: np.ndarray, starts: np.ndarray, ends: np.ndarray, keys: np.ndarray) -> None:
    """The `string_key` of each string, shape (strings,)."""
    for i in range(len(starts)):
        keys[i] = string_key(codes, starts[i], ends[i])


@kernel
def running_keys(codes: np.ndarray, origins: np.ndarray, lengths: np.ndarray, step: int, keys: np.ndarray) -> None:
    """The `edge_keys` of each string, shape (strings, keys)."""
    for i in range(len(origins)):
        edge_keys(codes, origins[i], step, lengths[i], keys[i])


@kernel
def copy(codes: np.ndarray, starts: np.ndarray, lengths: np.ndarray, target: np.ndarray, places: np.ndarray) -> None:
    """Write each string into `target` at `places[i]`, which then moves past it."""
    for i in range(len(starts)):
        places[i] = append(codes, starts[i], starts[i] + lengths[i], target, places[i])


@subroutine
def append(codes: np.ndarray, start: int, end: int, target: np.ndarray, place: int) -> int:
    """Write `codes[start:end]` into `target` at `place`, and return the place after them."""
    for n in range(end - start):
        target[np.uint64(place + n)] = codes[np.uint64(start + n)]
    return place + end - start
