"""Feature templates as a table, which one compiled loop applies. One row then costs as little as one row of many.

`features.Features` makes the same keys with a few NumPy calls for each template, which suits large batches only.
"""

from collections import namedtuple
from collections.abc import Sequence
from functools import cached_property
from types import SimpleNamespace
from typing import Any

import numpy as np

from ..compiled import int64, kernel
from .loglinear import template_seed

_ODD = np.uint64(0x9E3779B97F4A7C15)
_SEED, _TARGET, _END, _PARTS = range(4)
_MOST_PARTS = 6


class RowLayout:
    """Names for the columns of a matrix.

    Args:
        **widths: Each name's number of columns, in their order.

    Attributes:
        at: Each name's first column, as a named tuple that kernels can read.
        width: The number of columns.
    """

    def __init__(self, **widths: int) -> None:
        self.widths = widths
        *firsts, self.width = np.cumsum([0, *widths.values()]).tolist()
        self.at: Any = namedtuple("At", list(widths))(*firsts)

    def view(self, matrix: np.ndarray) -> Any:
        """The named parts of a matrix's last axis. A name with one column has no such axis."""
        parts = {}
        for (name, width), first in zip(self.widths.items(), self.at):
            parts[name] = matrix[..., first] if width == 1 else matrix[..., first : first + width]
        return SimpleNamespace(**parts)


class FeatureTemplates:
    """Conjunctions of the columns of two integer matrices, with the keys that `conjoin` would give them.

    Args:
        rows: The layout of the first matrix.
        derived: That of the second, whose names must be others.

    Attributes:
        columns: The column numbers of each name, to be given to `add`.
    """

    def __init__(self, rows: RowLayout, derived: RowLayout | None = None) -> None:
        both = RowLayout(**rows.widths, **(derived.widths if derived else {}))
        self.columns = both.view(np.arange(both.width))
        self._cells = [0] * both.width  # the two rows, and then the constants and the keys in the order of their making
        self._table: list[list[int]] = []
        self._outputs: list[int] = []
        self._values: list[int] = []

    def constants(self, numbers: Sequence[int]) -> np.ndarray:
        """Columns that hold these numbers in every row."""
        self._cells += numbers
        return np.arange(len(self._cells) - len(numbers), len(self._cells))

    def conjoin(self, template: str, *parts: Any) -> np.ndarray:
        """The columns of keys that serve only as parts. Each part is a column or several, and they broadcast."""
        seed = template_seed(template).view(np.int64).item()
        combinations = np.array(np.broadcast_arrays(0, *parts)).reshape(len(parts) + 1, -1)[1:].T.tolist()
        targets = self.constants([0] * len(combinations))
        for target, columns in zip(targets.tolist(), combinations):
            self._table.append([seed, target, _PARTS + len(columns), *columns, *[0] * (_MOST_PARTS - len(columns))])
        return targets

    def add(self, template: str, *parts: Any, value: Any = 0) -> np.ndarray:
        """As `conjoin`, for features. `value` is the column of each one's value in the matrix given to `values`."""
        targets = self.conjoin(template, *parts)
        self._outputs += targets.tolist()
        self._values += np.broadcast_to(value, targets.shape).tolist()
        return targets

    @cached_property
    def _arrays(self) -> list[np.ndarray]:
        return [np.array(numbers, np.int64) for numbers in (self._table, self._outputs, self._cells, self._values)]

    def keys(self, rows: np.ndarray, derived: np.ndarray | None = None) -> np.ndarray:
        """The features' keys, shape (rows, features), from int64 matrices of the two layouts."""
        table, outputs, cells, _ = self._arrays
        keys = np.empty((len(rows), len(outputs)), np.int64)
        _apply(table, outputs, cells.copy(), rows, np.empty((0, 0), np.int64) if derived is None else derived, keys)
        return keys.view(np.uint64)

    def values(self, matrix: np.ndarray) -> np.ndarray:
        """The features' values, shape (rows, features). Column 0 of the matrix must hold ones."""
        return matrix.take(self._arrays[3], axis=1)


@kernel
def joined_key(key: int, part: int) -> int:
    """One step of `conjoin`, for kernels. The first `key` is the template's seed."""
    return int64(np.uint64(key ^ part) * _ODD)  # a signed overflow is undefined


@kernel
def finished_key(key: int) -> int:
    """The last step of `conjoin`."""
    return key ^ ((key >> 29) & (2**35 - 1))


@kernel
def _apply(
    table: np.ndarray, outputs: np.ndarray, cells: np.ndarray, rows: np.ndarray, derived: np.ndarray, keys: np.ndarray
) -> None:
    for i in range(len(keys)):
        for j in range(rows.shape[1]):
            cells[j] = rows[i, j]
        for j in range(derived.shape[1]):
            cells[np.uint64(rows.shape[1] + j)] = derived[i, j]  # unsigned indices need no check
        for t in range(len(table)):
            key = table[t, _SEED]
            for j in range(_PARTS, table[t, _END]):
                key = joined_key(key, cells[np.uint64(table[t, np.uint64(j)])])
            cells[np.uint64(table[t, _TARGET])] = finished_key(key)
        for j in range(len(outputs)):
            keys[i, j] = cells[np.uint64(outputs[j])]
