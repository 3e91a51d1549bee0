"""What is known about a batch of words: features, and votes for tags."""

from enum import IntEnum

import numpy as np
from scipy.sparse import csr_matrix

from ..loglinear import FeatureIndex, conjoin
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
        self._votes: list[tuple[np.ndarray, ...]] = []

    def note(self, rows: np.ndarray, keys: np.ndarray, values: np.ndarray | float = 1) -> None:
        self._features.append((rows, keys, np.full(len(rows), values, np.float32)))

    def hear(self, witness: Witness, grades: np.ndarray, votes: csr_matrix) -> None:
        """votes: (words, tags), positive; grades: (words,), how strong the witness is, cut to lie within 0 to 3.

        Each tag feature's share of the votes is noted too, so that a lemma's gender counts for tags it never had.
        """
        grades = GRADES * witness + np.clip(grades, 0, GRADES - 1)
        rows = rows_of(votes)
        shares = (votes.data / np.bincount(rows, votes.data)[rows]).astype(np.float32)
        self._votes.append((rows, votes.indices, 1 + grades[rows] * (len(_SHARES) + 1) + _SHARES.searchsorted(shares)))
        heard = np.flatnonzero(np.diff(votes.indptr))
        self.note(heard, conjoin("grade", grades[heard]))
        spread = csr_matrix((shares, votes.indices, votes.indptr), votes.shape) @ self._tagset.features
        rows = rows_of(spread)
        self.note(rows, conjoin("vote", grades[rows] // 2, spread.indices), spread.data)

    def keys(self) -> np.ndarray:
        return np.concatenate([keys for _, keys, _ in self._features])

    def features(self, index: FeatureIndex) -> csr_matrix:
        """(words, features of the index)."""
        rows, keys, values = map(np.concatenate, zip(*self._features))
        columns = index.columns(keys)
        kept = np.flatnonzero(columns >= 0)
        return table(rows[kept], columns[kept], values[kept], (self.size, len(index)))

    def votes(self) -> csr_matrix:
        """(words, tags), with an entry for each vote, so several in one place. Its value is the vote's kind."""
        rows, tags, kinds = map(np.concatenate, zip(*self._votes))
        return table(rows, tags, kinds, (self.size, len(self._tagset)))


def table(rows: np.ndarray, columns: np.ndarray, values: np.ndarray, shape: tuple[int, int]) -> csr_matrix:
    """A sparse matrix whose entries are neither sorted within a row nor merged, which would take most of the time."""
    order = np.argsort(rows, kind="stable")
    starts = np.append(0, np.cumsum(np.bincount(rows, minlength=shape[0])))
    return csr_matrix((values[order], columns[order].astype(np.int32), starts.astype(np.int32)), shape)


def rows_of(matrix: csr_matrix) -> np.ndarray:
    """The row of each entry."""
    return np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))
