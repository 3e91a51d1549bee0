"""The loops of `FeatureIndex`, an open-addressed table of columns with -1 in its empty slots, and of `Ranker`."""

import math

import numpy as np

from ..compiled import kernel

_ODD = np.uint64(0x9E3779B97F4A7C15)
_HIGH = np.uint64(32)


@kernel
def insert(table: np.ndarray, keys: np.ndarray) -> None:
    mask = len(table) - 1
    for column in range(len(keys)):
        slot = np.int64((keys[column] * _ODD) >> _HIGH) & mask
        while table[slot] >= 0:
            slot = (slot + 1) & mask
        table[slot] = column


@kernel
def find(table: np.ndarray, keys: np.ndarray, wanted: np.ndarray, columns: np.ndarray, clashes: np.ndarray) -> None:
    """Fill `columns`, in stretches as long as `clashes`.

    The first two passes do not branch, so the processor waits for many cache lines at once.
    """
    mask = len(table) - 1
    for start in range(0, len(wanted), len(clashes)):
        stop, count = min(start + len(clashes), len(wanted)), 0
        for i in range(np.uint64(start), np.uint64(stop)):  # unsigned indices need no check
            columns[i] = table[(wanted[i] * _ODD) >> _HIGH & np.uint64(mask)]
        for i in range(np.uint64(start), np.uint64(stop)):
            clashes[np.uint64(count)] = i
            count += (columns[i] >= 0) & (keys[np.uint64(max(columns[i], 0))] != wanted[i])
        for clash in clashes[:count]:
            slot = np.int64((wanted[clash] * _ODD) >> _HIGH) & mask
            while table[slot] >= 0 and keys[table[slot]] != wanted[clash]:
                slot = (slot + 1) & mask
            columns[clash] = table[slot]


@kernel
def weigh(columns: np.ndarray, values: np.ndarray, weights: np.ndarray, scores: np.ndarray) -> None:
    """Sum each row in order, so that columns of zeros, which depend on the batch, change no digit."""
    for i in range(len(scores)):
        total = 0.0
        for j in range(columns.shape[1]):
            total += weights[columns[i, j]] * values[i, j]
        scores[i] = total


@kernel
def choose(groups: np.ndarray, scores: np.ndarray, most: int, gap: float, rows: np.ndarray, shares: np.ndarray) -> int:
    """Fill `rows` and `shares` for `best_of_groups`, and return how many there are."""
    first = count = 0
    for i in range(len(scores)):
        place = count
        while place > first and scores[rows[place - 1]] < scores[i]:
            rows[place] = rows[place - 1]
            place -= 1
        rows[place] = i
        count += 1
        if i + 1 == len(scores) or groups[i + 1] != groups[i]:
            best, total = scores[rows[first]], 0.0
            while count - first > most or scores[rows[count - 1]] < best - gap:
                count -= 1
            for j in range(first, count):
                shares[j] = math.exp(scores[rows[j]] - best)
                total += shares[j]
            for j in range(first, count):
                shares[j] /= total
            first = count
    return count
