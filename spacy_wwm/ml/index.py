"""Finding keys by hashing: the column of a feature, the rows that have a key, and how often a key occurs."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..compiled import int64, kernel, subroutine
from .arrays import group_starts, ranges
from .keys import joined_key

if TYPE_CHECKING:
    from scipy.sparse import csr_matrix

_STRETCH = 2**10
"""Keys that are probed together: few enough to stay in the processor's cache."""
_CLASH = -2


class KeyTable(NamedTuple):
    """A `FeatureIndex` as kernels take it.

    Attributes:
        slots: A hash table with linear probing. Each slot has a column, or -1. Its size is a power of two.
        keys: The key of each column, signed. There is one at least.
    """

    slots: np.ndarray
    keys: np.ndarray


def key_table(keys: np.ndarray, room: int) -> KeyTable:
    """The table of these distinct signed keys, with room for so many in all."""
    slots = np.full(2 ** (room.bit_length() + 2), -1, dtype=np.int32)
    _insert(slots, keys)
    spare = max(room, 1) - len(keys)
    return KeyTable(slots, np.append(keys, np.zeros(spare, np.int64)) if spare else keys)


class FeatureIndex:
    """Distinct keys -> their positions, which are the columns of a model's features.

    Attributes:
        keys: Shape (columns,).
        table: The same for kernels.
    """

    def __init__(self, keys: np.ndarray) -> None:
        flat = signed(keys).ravel()
        self.keys = flat.view(np.uint64)
        self.table = key_table(flat, len(flat))

    @classmethod
    def fit(cls, keys: np.ndarray, min_count: int = 1) -> "FeatureIndex":
        """The index of the keys that occur so often, in ascending order."""
        ordered = np.sort(keys, axis=None)
        starts = group_starts(ordered)
        if min_count > 1:
            starts = starts[np.diff(starts, append=len(ordered)) >= min_count]
        return cls(ordered[starts])

    def __len__(self) -> int:
        return len(self.keys)

    def columns(self, keys: np.ndarray) -> np.ndarray:
        """The column of each key, or -1, in an array of the same shape."""
        columns = np.empty(keys.shape, np.int32)
        _find(self.table, signed(keys).ravel(), columns.ravel())
        return columns

    def matrix(self, keys: np.ndarray, values: np.ndarray | None = None) -> "csr_matrix":
        """Keys and values (default 1) of shape (rows, templates) as a matrix. Unknown keys are left out."""
        from scipy.sparse import csr_matrix

        columns = self.columns(keys)
        kept = columns >= 0 if values is None else (columns >= 0) & (values != 0)
        data = np.ones(np.count_nonzero(kept)) if values is None else values[kept]
        starts = np.r_[0, np.cumsum(kept.sum(axis=1))]
        return csr_matrix((data.astype(np.float32), columns[kept], starts), shape=(len(keys), len(self)))


def signed(keys: np.ndarray) -> np.ndarray:
    """Keys in the one layout for which kernels are compiled: signed, contiguous and writeable."""
    keys = keys.view(np.int64) if keys.dtype == np.uint64 else keys.astype(np.int64, copy=False)
    return keys if keys.flags.carray else keys.copy()


@subroutine
def _first_slot(slots: np.ndarray, key: int) -> int:
    return joined_key(key, 0) >> 32 & len(slots) - 1


@kernel
def _insert(slots: np.ndarray, keys: np.ndarray) -> None:
    for column in range(len(keys)):
        slot = _first_slot(slots, keys[column])
        while slots[slot] >= 0:
            slot = (slot + 1) & len(slots) - 1
        slots[slot] = column


@subroutine
def slot_of(table: KeyTable, key: int) -> int:
    """The slot that has a key's column, or else the empty one in which it would go."""
    slots, keys = table
    slot = _first_slot(slots, key)
    while slots[slot] >= 0 and keys[slots[slot]] != key:
        slot = (slot + 1) & len(slots) - 1
    return slot


@subroutine
def column_of(table: KeyTable, key: int) -> int:
    """The column of one key, or -1."""
    return int64(table.slots[slot_of(table, key)])


@subroutine
def find_columns(table: KeyTable, wanted: np.ndarray, columns: np.ndarray) -> None:
    """Put the column of each wanted key, or -1, at the start of `columns`.

    The first two passes do not branch, so the processor waits for many cache lines at once.
    """
    slots, keys = table
    for i in range(len(wanted)):
        columns[i] = slots[np.uint64(_first_slot(slots, wanted[i]))]  # an unsigned index needs no check
    for i in range(len(wanted)):
        clashes = (columns[i] >= 0) & (keys[np.uint64(max(columns[i], 0))] != wanted[i])
        columns[i] += clashes * (_CLASH - columns[i])
    for i in range(len(wanted)):
        if columns[i] == _CLASH:
            columns[i] = column_of(table, wanted[i])


@kernel
def _find(table: KeyTable, wanted: np.ndarray, columns: np.ndarray) -> None:
    for start in range(0, len(wanted), _STRETCH):
        find_columns(table, wanted[start : start + _STRETCH], columns[start:])


def number(keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A number from 0 for each key, equal where the keys are, and for each number a position that has it."""
    index = FeatureIndex.fit(keys)
    numbers, places = index.columns(keys), np.empty(len(index), dtype=np.int64)
    places[numbers] = np.arange(len(keys))
    return numbers, places


class Occurrences:
    """How often each key occurs in an array."""

    def __init__(self, keys: np.ndarray) -> None:
        self._index = FeatureIndex.fit(keys)
        self._counts = np.r_[np.bincount(self._index.columns(keys)), 0]

    def __call__(self, keys: np.ndarray) -> np.ndarray:
        return self._counts[self._index.columns(keys)]


class Lookup:
    """Finds rows by their keys, which need not be distinct.

    Attributes:
        index: A key -> its group.
        order: The rows, group by group.
        bounds: Group g has the rows `order[bounds[g] : bounds[g + 1]]`.
    """

    def __init__(self, keys: np.ndarray) -> None:
        self.order = np.argsort(keys, kind="stable")
        self.bounds = np.append(group_starts(keys[self.order]), len(keys))
        self.index = FeatureIndex(keys[self.order[self.bounds[:-1]]])

    def __call__(self, wanted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """(position in `wanted`, row) for each match, in ascending order."""
        groups = self.index.columns(wanted)
        found = np.flatnonzero(groups >= 0)
        starts = self.bounds[groups[found]]
        sizes = self.bounds[groups[found] + 1] - starts
        return np.repeat(found, sizes), self.order[ranges(starts, sizes)]
