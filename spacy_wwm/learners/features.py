"""Gathering the features of many candidates at once, for a `Ranker`."""

import numpy as np

from .loglinear import conjoin


def block(template: str, *parts: np.ndarray) -> np.ndarray:
    """`conjoin` for parts of shape (rows,) or (rows, columns): keys of shape (rows, columns)."""
    return conjoin(template, *map(_columns, parts))


def positions(array: np.ndarray) -> np.ndarray:
    """The column numbers, as a part that gives each column of a block its own weight."""
    return np.arange(array.shape[1])[None, :]


def bucket(counts: np.ndarray) -> np.ndarray:
    """0, 1, 2 to 3, 4 to 9, and more."""
    return np.searchsorted([0.5, 1.5, 3.5, 9.5], counts)


class Features:
    """Blocks of keys, each with its values."""

    def __init__(self, rows: int) -> None:
        self._rows = rows
        self._blocks: list[tuple[np.ndarray, np.ndarray | None]] = []

    def add(self, template: str, *parts: np.ndarray, value: np.ndarray | None = None) -> None:
        keys = block(template, *parts) if parts else conjoin(template)[None, :]
        self._blocks.append((keys, None if value is None else _columns(value)))

    def arrays(self) -> tuple[np.ndarray, np.ndarray]:
        """Keys and values of shape (rows, templates)."""
        shape = self._rows, sum(keys.shape[1] for keys, _ in self._blocks)
        all_keys, all_values = np.empty(shape, dtype=np.uint64), np.ones(shape, dtype=np.float32)
        start = 0
        for keys, values in self._blocks:
            columns = slice(start, start := start + keys.shape[1])
            all_keys[:, columns] = keys
            if values is not None:
                all_values[:, columns] = values
        return all_keys, all_values


def _columns(array: np.ndarray) -> np.ndarray:
    return array if array.ndim == 2 else array[:, None]
