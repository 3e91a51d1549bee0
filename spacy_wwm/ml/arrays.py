"""Groups of rows that lie end to end in flat arrays, which is how the learners avoid a Python loop over words."""

import numpy as np


def group_starts(groups: np.ndarray) -> np.ndarray:
    """Where each run of equal values begins: (7, 7, 9, 9, 9) gives (0, 2)."""
    begins = np.ones(len(groups), dtype=bool)
    begins[1:] = groups[1:] != groups[:-1]
    return begins.nonzero()[0]


def group_bounds(groups: np.ndarray, count: int) -> np.ndarray:
    """For ascending numbers below `count`: group g has the rows `bounds[g]:bounds[g + 1]`, which may be none."""
    return np.searchsorted(groups, np.arange(count + 1))


def groups_and_places(sizes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each row's group and its place in it: sizes (2, 3) give (0, 0, 1, 1, 1) and (0, 1, 0, 1, 2)."""
    groups = np.arange(len(sizes)).repeat(sizes)
    return groups, np.arange(len(groups)) - (sizes.cumsum() - sizes)[groups]


def ranges(starts: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """`arange(start, start + size)` for each, end to end: starts (10, 20) and sizes (2, 1) give (10, 11, 20)."""
    return np.arange(sizes.sum()) + (starts - sizes.cumsum() + sizes).repeat(sizes)


def rows_of(groups: np.ndarray, wanted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rows of each wanted group in turn, as (position in `wanted`, row). `groups` ascends."""
    starts = np.searchsorted(groups, wanted)
    sizes = np.searchsorted(groups, wanted, side="right") - starts
    return np.repeat(np.arange(len(wanted)), sizes), ranges(starts, sizes)
