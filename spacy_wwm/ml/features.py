"""Gathering the features of many candidates at once, for a `Ranker`."""

import numpy as np

from .loglinear import conjoin


def block(template: str, *parts: np.ndarray) -> np.ndarray:
    """`conjoin` for parts of shape (rows,) or (rows, columns): keys of shape (rows, columns)."""
    return conjoin(template, *map(_columns, parts))


def positions(array: np.ndarray) -> np.ndarray:
    """The column numbers, as a part that gives each column of a block its own weight."""
    return np.arange(array.shape[1])[None, :]


def longest(found: np.ndarray) -> np.ndarray:
    """For each row, the number of columns up to the last true one."""
    after = found[:, ::-1].argmax(axis=1)
    return (found.shape[1] - after) * ((after > 0) | found[:, -1])


def bucket(counts: np.ndarray) -> np.ndarray:
    """0, 1, 2 to 3, 4 to 9, and more."""
    return (counts > 0.5).astype(np.int64) + (counts > 1.5) + (counts > 3.5) + (counts > 9.5)


class Features:
    """Blocks of keys, each with its values."""

    def __init__(self, rows: int) -> None:
        self._rows = rows
        self._blocks: list[tuple[np.ndarray, np.ndarray | None]] = []

    def add(self, template: str, *parts: np.ndarray, value: np.ndarray | None = None) -> None:
        keys = block(template, *parts) if parts else conjoin(template)[None, :]
        self._blocks.append((keys, None if value is None else _columns(value)))

    def keys(self) -> np.ndarray:
        """Of shape (rows, templates)."""
        blocks = [keys for keys, _ in self._blocks]
        return np.hstack([k if len(k) == self._rows else np.broadcast_to(k, (self._rows, k.shape[1])) for k in blocks])

    def arrays(self) -> tuple[np.ndarray, np.ndarray]:
        """Keys and values of shape (rows, templates)."""
        all_keys, start = self.keys(), 0
        all_values = np.ones(all_keys.shape, dtype=np.float32)
        for keys, values in self._blocks:
            columns = slice(start, start := start + keys.shape[1])
            if values is not None:
                all_values[:, columns] = values
        return all_keys, all_values


def _columns(array: np.ndarray) -> np.ndarray:
    return array if array.ndim == 2 else array[:, None]
