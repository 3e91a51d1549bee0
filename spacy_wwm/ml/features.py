"""Feature templates, as in CRF++: an item is a row of integers, and a template joins some of its columns into a key.

The templates are a table that one compiled loop applies, so one row costs as little as one row of many.
"""

from collections import namedtuple
from collections.abc import Sequence
from functools import cached_property
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from ..compiled import kernel, subroutine
from .keys import finished_key, joined_key, template_seed

_SEED, _TARGET, _END, _PARTS = range(4)
_MOST_PARTS = 6
_NO_ROWS = np.empty((0, 0), np.int64)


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


class TemplateTable(NamedTuple):
    """`FeatureTemplates` as kernels take them.

    Attributes:
        steps: For each key its seed, its cell, the column after its last part, and the cells of its parts.
        outputs: The cells that hold the features' keys in the end, shape (features,).
        cells: Room for the item's columns, and then the constants and the keys in the order of their making.
    """

    steps: np.ndarray
    outputs: np.ndarray
    cells: np.ndarray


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
        self._cells = [0] * both.width
        self._steps: list[list[int]] = []
        self._outputs: list[int] = []
        self._values: list[int] = []

    def constants(self, numbers: Sequence[int]) -> np.ndarray:
        """Columns that hold these numbers in every row."""
        self._cells += numbers
        return np.arange(len(self._cells) - len(numbers), len(self._cells))

    def conjoin(self, template: str, *parts: Any) -> np.ndarray:
        """The columns of keys that serve only as parts. Each part is a column or several, and they broadcast."""
        seed = template_seed(template)
        combinations = np.array(np.broadcast_arrays(0, *parts)).reshape(len(parts) + 1, -1)[1:].T.tolist()
        targets = self.constants([0] * len(combinations))
        for target, columns in zip(targets.tolist(), combinations):
            self._steps.append([seed, target, _PARTS + len(columns), *columns, *[0] * (_MOST_PARTS - len(columns))])
        return targets

    def add(self, template: str, *parts: Any, value: Any = 0) -> np.ndarray:
        """As `conjoin`, for features. `value` is the column of each one's value in the matrix given to `values`."""
        targets = self.conjoin(template, *parts)
        self._outputs += targets.tolist()
        self._values += np.broadcast_to(value, targets.shape).tolist()
        return targets

    @cached_property
    def table(self) -> TemplateTable:
        """The templates as kernels take them. None can be added afterwards."""
        return TemplateTable(*(np.array(numbers, np.int64) for numbers in (self._steps, self._outputs, self._cells)))

    @cached_property
    def _value_columns(self) -> np.ndarray:
        return np.array(self._values)

    def keys(self, rows: np.ndarray, derived: np.ndarray = _NO_ROWS) -> np.ndarray:
        """The features' keys, shape (rows, features), from int64 matrices of the two layouts."""
        keys = np.empty((len(rows), len(self._outputs)), np.int64)
        _apply(self.table, self.table.cells.copy(), rows, derived, keys)
        return keys.view(np.uint64)

    def values(self, matrix: np.ndarray) -> np.ndarray:
        """The features' values, shape (rows, features). Column 0 of the matrix must hold ones."""
        return matrix.take(self._value_columns, axis=1)


def side_by_side(*blocks: np.ndarray) -> np.ndarray:
    """Keys and small numbers, each of shape (rows,) or (rows, columns), as one matrix for `FeatureTemplates.keys`."""
    columns = [block if block.ndim == 2 else block[:, None] for block in blocks]
    return np.ascontiguousarray(np.concatenate(columns, axis=1, dtype=np.int64, casting="unsafe"))


@subroutine
def bucket(count: Any) -> Any:
    """0, 1, 2 to 3, 4 to 9, and more. Outside a kernel it also takes an array."""
    return 0 + (count > 0.5) + (count > 1.5) + (count > 3.5) + (count > 9.5)


@subroutine
def longest(counts: np.ndarray, first: int, width: int) -> int:
    """Of `width` counts from `first` on, the number up to the last one that is not 0."""
    while width > 0 and counts[first + width - 1] <= 0:
        width -= 1
    return width


@subroutine
def make_keys(table: TemplateTable, cells: np.ndarray, keys: np.ndarray) -> None:
    """Put one item's keys at the start of `keys`. `cells` is like the table's own, with the item's row at its start."""
    steps, outputs, _ = table
    for step in range(len(steps)):
        key = steps[step, _SEED]
        for part in range(_PARTS, steps[step, _END]):
            key = joined_key(key, cells[np.uint64(steps[step, np.uint64(part)])])  # an unsigned index needs no check
        cells[np.uint64(steps[step, _TARGET])] = finished_key(key)
    for feature in range(len(outputs)):
        keys[feature] = cells[np.uint64(outputs[feature])]


@kernel
def _apply(table: TemplateTable, cells: np.ndarray, rows: np.ndarray, derived: np.ndarray, keys: np.ndarray) -> None:
    later = cells[rows.shape[1] :]
    for i in range(len(keys)):
        for j in range(rows.shape[1]):
            cells[j] = rows[i, j]
        for j in range(derived.shape[1]):
            later[j] = derived[i, j]
        make_keys(table, cells, keys[i])
