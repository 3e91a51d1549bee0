"""What is known about a batch of words: features, and votes for tags."""

from copy import copy
from enum import IntEnum

import numpy as np
from scipy.sparse import csr_matrix

from ...ml.loglinear import FeatureIndex, conjoin
from .loops import add_rows, sparse_product
from .tagset import TagSet


class Witness(IntEnum):
    """A source of votes."""

    FORM = 0  # the word itself
    FOLDED = 1  # the word in any letter case
    ANALYSIS = 2  # rules that lead to a known lemma
    TAIL = 3  # the longest known word that it ends with
    STEM = 4  # the known words that begin most like it
    ENDING = 5  # the known words that end most like it
    DICTIONARY = 6  # the tags that a dictionary lists
    LEMMA = 7  # rules that lead to a dictionary's lemma


GRADES = 4
_SHARES = np.array([0.03, 0.1, 0.25, 0.5, 0.75, 0.97])
VOTE_KINDS = 1 + len(Witness) * GRADES * (len(_SHARES) + 1)
"""The model learns a weight for each witness, grade and share of that witness's votes. Kind 0 is a withheld vote."""


class Evidence:
    """Gathers arrays in which `rows` number the words."""

    def __init__(self, words: int, tagset: TagSet) -> None:
        self.size = words
        self._tagset = tagset
        self._features: list[tuple[np.ndarray, ...]] = []
        self._votes: list[tuple[np.ndarray, ...]] = [(np.zeros(0, np.int64),) * 3]
        self._rows: np.ndarray | None = None

    def about(self, rows: np.ndarray) -> "Evidence":
        """A view in which only these words are numbered. What it gathers is gathered here."""
        view = copy(self)
        view._rows = rows
        return view

    def _own(self, rows: np.ndarray) -> np.ndarray:
        return rows if self._rows is None else self._rows[rows]

    def note(self, rows: np.ndarray, keys: np.ndarray, values: np.ndarray | float = 1) -> None:
        self._features.append((self._own(rows), keys, np.full(len(rows), values, np.float32)))

    def hear(
        self,
        witness: Witness,
        grades: np.ndarray,
        rows: np.ndarray,
        sources: np.ndarray,
        tags: csr_matrix,
        weights: np.ndarray | float = 1,
    ) -> None:
        """Word `rows[i]`, which ascend, gets as votes `weights[i]` times row `sources[i]` of `tags`.

        grades: (words,), how strong the witness is, cut to lie within 0 to 3.
        Each tag feature's share of the votes is noted too, so that a lemma's gender counts for tags it never had.
        """
        if not len(rows):
            return
        grades = GRADES * int(witness) + np.minimum(np.maximum(grades, 0), GRADES - 1)
        rows, voted, votes = _product(rows, sources, np.full(len(rows), weights, np.float32), tags)
        totals = np.bincount(rows, votes)
        shares = (votes / totals[rows]).astype(np.float32)
        kinds = 1 + grades[rows] * (len(_SHARES) + 1) + _SHARES.searchsorted(shares)
        self._votes.append((self._own(rows), voted, kinds))
        heard = np.flatnonzero(totals)
        self.note(heard, conjoin("grade", grades[heard]))
        rows, features, shares = _product(rows, voted, shares, self._tagset.features)
        self.note(rows, conjoin("vote", (grades // 2)[rows], features), shares)

    def keys(self) -> np.ndarray:
        return np.concatenate([keys for _, keys, _ in self._features])

    def features(self, index: FeatureIndex) -> csr_matrix:
        """(words, features of the index)."""
        rows, keys, values = map(np.concatenate, zip(*self._features))
        columns = index.columns(keys)
        kept = np.flatnonzero(columns >= 0)
        return table(rows[kept], columns[kept], values[kept], (self.size, len(index)))

    def vectors(self, index: FeatureIndex, embeddings: np.ndarray) -> np.ndarray:
        """`features(index) @ embeddings`, without the matrix."""
        sums = np.zeros((self.size, embeddings.shape[1]), np.float32)
        rows, keys, values = map(np.concatenate, zip(*self._features))
        add_rows(rows.astype(np.int64, copy=False), index.columns(keys), values, embeddings, sums)
        return sums

    def votes(self) -> csr_matrix:
        """(words, tags), with an entry for each vote, so several in one place. Its value is the vote's kind."""
        rows, tags, kinds = map(np.concatenate, zip(*self._votes))
        return table(rows, tags, kinds, (self.size, len(self._tagset)))


def _product(rows: np.ndarray, sources: np.ndarray, weights: np.ndarray, matrix: csr_matrix) -> tuple[np.ndarray, ...]:
    """The (row, column, value) entries that `sparse_product` finds."""
    rows, sources = (np.ascontiguousarray(numbers, np.int64) for numbers in (rows, sources))
    room = (matrix.indptr[sources + 1] - matrix.indptr[sources]).sum()
    sums, cells, totals = (
        np.zeros(matrix.shape[1], np.float32),
        np.empty((2, room), np.int64),
        np.empty(room, np.float32),
    )
    size = sparse_product(rows, sources, weights, matrix.indptr, matrix.indices, matrix.data, sums, cells, totals)
    return *cells[:, :size], totals[:size]


def table(rows: np.ndarray, columns: np.ndarray, values: np.ndarray, shape: tuple[int, int]) -> csr_matrix:
    """A sparse matrix whose entries are neither sorted within a row nor merged, which would take most of the time."""
    order = np.argsort(rows, kind="stable")
    starts = np.append(0, np.cumsum(np.bincount(rows, minlength=shape[0])))
    return csr_matrix((values[order], columns[order].astype(np.int32), starts.astype(np.int32)), shape)


def rows_of(matrix: csr_matrix) -> np.ndarray:
    """The row of each entry."""
    return np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))
