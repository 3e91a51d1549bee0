"""Feature templates for compiled loops that decide one item at a time.

A loop describes an item by a tuple of integers, its atoms. A template names up to four of them, and their values
together are one feature, as in CRF++. Keys here are signed, which `FeatureIndex` takes as the same 64 bits.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..compiled import int64, kernel
from .loglinear import FeatureIndex, Ranker

MOST_ATOMS = 4
_ODD = np.uint64(0x9E3779B97F4A7C15)

KeyTable = tuple[np.ndarray, np.ndarray]
"""A `FeatureIndex` as a loop takes it: its hash table and its keys."""
LinearModel = tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]
"""A `KeyTable`, then a weight for each key, and the `template_table`."""


def template_table(templates: Sequence[str], atoms: Sequence[str]) -> np.ndarray:
    """Each template's atoms by their positions, and then -1, shape (templates, MOST_ATOMS). Spaces part the names."""
    table = np.full((len(templates), MOST_ATOMS), -1, np.int64)
    for row, names in zip(table, map(str.split, templates)):
        row[: len(names)] = list(map(atoms.index, names))
    return table


def key_table(index: FeatureIndex) -> KeyTable:
    return index.table, index.keys.view(np.int64)


def linear_model(ranker: Ranker, templates: np.ndarray) -> LinearModel:
    return *key_table(ranker.index), ranker.weights, templates


@kernel
def _scramble(key: int) -> int:
    """Multiply without a sign, since a signed overflow is undefined in compiled code."""
    return int64(np.uint64(key) * _ODD)


@kernel
def mix(key: int, value: int) -> int:
    """The key of a sequence that is one value longer."""
    key = _scramble(key ^ 0x5BD1E995)
    return _scramble(key ^ (key >> 29) ^ value)


@kernel
def extend(key: int, values: np.ndarray, start: int, end: int) -> int:
    """The key of a sequence that is longer by `values[start:end]`. The empty sequence has the key 0."""
    for place in range(start, end):
        key = mix(key, values[place])
    return key


@kernel
def column_of(table: np.ndarray, keys: np.ndarray, key: int) -> int:
    """`FeatureIndex.columns` for one key."""
    mask = len(table) - 1
    slot = _scramble(key) >> 32 & mask
    while table[slot] >= 0 and keys[table[slot]] != key:
        slot = (slot + 1) & mask
    return int64(table[slot])


@kernel
def score(model: LinearModel, group: int, atoms: Any, features: np.ndarray) -> float:
    """The summed weights of an item's features.

    Args:
        model: The weights and templates.
        group: Items of different groups share no feature.
        atoms: The item, as a tuple of integers.
        features: Gets the features' keys, shape (templates,).
    """
    table, keys, weights, templates = model
    total = 0.0
    for number in range(len(templates)):
        key = mix(group, number)
        for k in range(MOST_ATOMS):
            if templates[number, k] >= 0:
                key = mix(key, atoms[templates[number, k]])
        features[number] = key
    for key in features:
        column = column_of(table, keys, key)
        if column >= 0:
            total += weights[column]
    return total
