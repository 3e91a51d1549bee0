"""Candidates as arrays: the parts from which their features are made."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...ml.loglinear import keys_of
from ...text.case import case_of
from ...text.letters import Letters
from ...text.tags import Tag, word_class
from .candidates import Candidates
from .readings import Query

LONGEST = 12
"""The longest ending that features see."""
LEMMA_START = 4

_MOST_FEATURES = 12


@dataclass
class Rows:
    """One row for each candidate. Unless a shape is given, a field is a key or a small number of shape (rows,)."""

    query: np.ndarray
    word: np.ndarray  # in small letters
    word_ends: np.ndarray  # (rows, LONGEST + 1)
    word_starts: np.ndarray  # (rows, LONGEST + 1)
    word_length: np.ndarray
    word_case: np.ndarray  # with whether a sentence opens here
    company: np.ndarray
    word_marks: np.ndarray  # the kinds of characters in it that are not letters
    lemma: np.ndarray  # in small letters
    spelling: np.ndarray
    lemma_ends: np.ndarray  # (rows, LONGEST + 1)
    lemma_starts: np.ndarray  # (rows, LEMMA_START + 1)
    lemma_length: np.ndarray
    lemma_case: np.ndarray
    hints: np.ndarray
    # The fields of `Changes`.
    change: np.ndarray
    start_change: np.ndarray
    inner_change: np.ndarray
    old_end: np.ndarray
    new_end: np.ndarray
    old_length: np.ndarray
    new_length: np.ndarray
    start_length: np.ndarray
    unchanged: np.ndarray

    @classmethod
    def of(cls, queries: Sequence[Query], folded: Sequence[str], found: Candidates) -> "Rows":
        query, lemmas, changes, hints = found.bases
        words = Letters(folded)
        cases = word_cases(queries)
        company = np.array([query.company for query in queries])
        marks = keys_of("" if word.isalpha() else _marks(word) for word in folded)
        lemma = lemmas.keys()
        spelling, lemma_case = lemma.copy(), np.zeros(len(lemma), dtype=np.int64)
        if cased := [row for row, (a, b) in enumerate(zip(found.lemmas, found.folded)) if a != b]:
            spellings = [found.lemmas[row] for row in cased]
            spelling[cased], lemma_case[cased] = Letters(spellings).keys(), list(map(case_of, spellings))
        by_word = words.keys(), words.endings(LONGEST), words.beginnings(LONGEST), words.lengths, cases, company, marks
        by_lemma = (
            lemma,
            spelling,
            lemmas.endings(LONGEST),
            lemmas.beginnings(LEMMA_START),
            lemmas.lengths,
            lemma_case,
            hints,
        )
        columns = [query, *(column[query] for column in by_word), *by_lemma, *np.ascontiguousarray(changes.T)]
        return cls(*columns)

    def __getitem__(self, chosen: np.ndarray) -> "Rows":
        return Rows(*(getattr(self, column.name)[chosen] for column in fields(self)))

    def __len__(self) -> int:
        return len(self.query)


def word_cases(queries: Sequence[Query]) -> np.ndarray:
    """Twice each word's `Case`, and 1 more where a sentence opens."""
    return np.array([2 * case_of(query.form) + query.initial for query in queries])


def _marks(word: str) -> str:
    return "".join(sorted({"0" if letter.isdigit() else letter for letter in word if not letter.isalpha()}))


class TagRows(NamedTuple):
    """A tag for each row: its key, its word class's key, and (rows, most features) keys of its features, or 0."""

    whole: np.ndarray
    word_class: np.ndarray
    features: np.ndarray

    @classmethod
    def of(cls, tags: Sequence[Tag]) -> "TagRows":
        keys = np.array(list(map(_tag_keys, tags)), dtype=np.uint64).reshape(-1, 2 + _MOST_FEATURES)
        return cls(keys[:, 0], keys[:, 1], keys[:, 2 : max(2 + keys[:, 2:].any(axis=0).sum(), 3)])

    def take(self, chosen: np.ndarray) -> "TagRows":
        return TagRows(*(column[chosen] for column in self))


@lru_cache(maxsize=2**15)
def _tag_keys(tag: Tag) -> np.ndarray:
    keys = keys_of(["|".join(tag), "|".join(word_class(tag) or tag), *tag[:_MOST_FEATURES]])
    return np.pad(keys, (0, 2 + _MOST_FEATURES - len(keys)))
