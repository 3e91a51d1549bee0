"""The compiled loops that describe words. The caller makes the arrays that they fill."""

import numpy as np

from ...compiled import kernel


@kernel
def sparse_product(
    rows: np.ndarray,
    sources: np.ndarray,
    weights: np.ndarray,
    starts: np.ndarray,
    columns: np.ndarray,
    values: np.ndarray,
    sums: np.ndarray,
    cells: np.ndarray,
    totals: np.ndarray,
) -> int:
    """Add `weights[i]` times row `sources[i]` of a CSR matrix to row `rows[i]` of the result. All are positive.

    `rows` ascends, and `sums` has a zero for each column. Fills `cells` (2, room) and `totals`, and returns how far.
    """
    first = size = 0
    for i in range(len(rows)):
        for k in range(starts[sources[i]], starts[sources[i] + 1]):
            cells[1, size] = columns[k]
            size += sums[columns[k]] == 0
            sums[columns[k]] += weights[i] * values[k]
        if i + 1 == len(rows) or rows[i + 1] != rows[i]:
            for k in range(first, size):
                cells[0, k], totals[k] = rows[i], sums[cells[1, k]]
                sums[cells[1, k]] = 0
            first = size
    return size


@kernel
def add_rows(rows: np.ndarray, sources: np.ndarray, weights: np.ndarray, table: np.ndarray, sums: np.ndarray) -> None:
    """Add `weights[i]` times `table[sources[i]]` to `sums[rows[i]]`, unless the source is -1."""
    for i in range(len(rows)):
        if sources[i] >= 0:
            target, source, weight = sums[rows[i]], table[sources[i]], weights[i]
            for k in range(len(target)):
                target[k] += weight * source[k]


@kernel
def search(listed: np.ndarray, words: np.ndarray, places: np.ndarray, shared: np.ndarray) -> None:
    """Words are rows of letters, padded with zeros, and `listed` is sorted. `places` and `shared` are (words, 2 reach).

    Finds the rows around the place where each word belongs, and how many of its first letters each has, bar the last.
    """
    last = words.shape[1] - 1
    for i in range(len(words)):
        low, high = 0, len(listed)
        while low < high:
            middle, k = (low + high) // 2, 0
            while k < last and listed[middle, k] == words[i, k]:
                k += 1
            low, high = (middle + 1, high) if listed[middle, k] < words[i, k] else (low, middle)
        for j in range(places.shape[1]):
            place, k = low + j - places.shape[1] // 2, 0
            if 0 <= place < len(listed):
                while k < last and words[i, k] != 0 and listed[place, k] == words[i, k]:
                    k += 1
                places[i, j], shared[i, j] = place, k


@kernel
def likeliest(scores: np.ndarray, floors: np.ndarray, chosen: np.ndarray) -> None:
    """Fill each row of `chosen` with the columns of the best scores that reach the row's floor. Later ones win ties."""
    room = chosen.shape[1]
    for i in range(len(scores)):
        row, best, floor, size = scores[i], chosen[i], floors[i], 0
        for column in range(len(row)):
            if row[column] >= floor:
                k = min(size, room - 1)
                while k > 0 and row[best[k - 1]] <= row[column]:
                    best[k] = best[k - 1]
                    k -= 1
                best[k] = column
                size += 1
                if size >= room:
                    floor = row[best[room - 1]]
