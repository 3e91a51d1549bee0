"""The lemmas that a batch of words might have, with what speaks for each."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Prefix

from ...ml.arrays import ranges, rows_of
from ...ml.loglinear import conjoin
from ...rules.pattern import Change
from ...text.case import Case, Casing, case_of
from ...text.letters import Strings

# What speaks for a candidate besides a rule, as bits.
SAME_FORM = 1  # the corpus has this lemma for the word in some letter case
STEM = 2  # the word begins like another form of this lemma
LAST_PART = 4  # the word ends in a form of the corpus
COMPOUND = 8  # and that part is long, or follows a hyphen or another known word
MARK = 16  # the word up to a hyphen, apostrophe or colon: 1991-ben, Ankara'dan
REPAIRED = 32  # a suffix and a repair of the stem that were not seen together
LISTED = 64  # the dictionary's lemma for the word as it is written
LISTED_RECASED = 128
LISTED_PART = 256  # the dictionary's lemma for its last part
LISTED_LONG_PART = 512
FROM_CORPUS = LISTED - 1
SPELLED = SAME_FORM | LISTED | LISTED_RECASED
"""These come with a letter case of their own."""


class Changes(NamedTuple):
    """Changes from a lemma to its form, as keys and numbers of shape (changes,)."""

    change: np.ndarray
    start_change: np.ndarray
    inner_change: np.ndarray
    old_end: np.ndarray  # the lemma's
    new_end: np.ndarray  # the form's
    old_length: np.ndarray
    new_length: np.ndarray
    start_length: np.ndarray
    unchanged: np.ndarray


def describe(*parts: Strings) -> np.ndarray:
    """The six parts of some changes -> (changes, fields of `Changes`)."""
    keys = [part.keys() for part in parts]
    joint = conjoin("change", *keys), conjoin("start", *keys[:2]), conjoin("inner", *keys[2:4])
    lengths = [part.lengths for part in parts]
    hashed = [column.view(np.int64) for column in (*joint, keys[4], keys[5])]
    return np.array([*hashed, lengths[4], lengths[5], lengths[1], sum(lengths) == 0]).T


class Bases(NamedTuple):
    """Candidates in small letters, a row for each. `changes` is as `describe` gives it."""

    query: np.ndarray
    letters: Strings
    changes: np.ndarray
    hints: np.ndarray

    def take(self, rows: np.ndarray) -> "Bases":
        return Bases(self.query[rows], self.letters.cut(rows), self.changes[rows], self.hints[rows])


Spellings = dict[tuple[str, str], list[str]]
"""(word, base) -> how the corpus or the dictionary writes it as that word's lemma."""


class Candidates(NamedTuple):
    """A row for each spelling of each base."""

    bases: Bases
    folded: list[str]
    lemmas: list[str]

    @classmethod
    def spell(
        cls, bases: Bases, words: Sequence[str], spellings: Spellings, casing: Casing, wanted: np.ndarray | None = None
    ) -> "Candidates":
        """Each base comes in small letters, with its word's capitals, and as it is known to be written.

        wanted: (bases, 2), whether to give it in small letters, and in other ways.
        """
        wanted = np.ones((len(bases.query), 2), bool) if wanted is None else wanted
        bases, wanted = bases.take(rows := np.flatnonzero(wanted.any(axis=1))), wanted[rows]
        texts, cases = bases.letters.texts(), np.array(list(map(case_of, words)))[bases.query]
        odd = np.flatnonzero(wanted[:, 1] & ((cases != Case.LOWER) | (bases.hints & SPELLED > 0)))
        sizes, others = np.ones(len(texts), np.int64), []
        for row, query, case, small in zip(*(a.tolist() for a in (odd, bases.query[odd], cases[odd], wanted[odd, 0]))):
            options = [base := texts[row], *_with_capitals(base, words[query], case, casing)]
            options = list(dict.fromkeys(options + spellings.get((words[query], base), [])))
            others += (options := options if small else options[1:] or options)
            sizes[row] = len(options)
        rows = np.repeat(np.arange(len(texts)), sizes)
        folded = np.array(texts, object)[rows]
        lemmas = folded.copy()
        lemmas[ranges((np.cumsum(sizes) - sizes)[odd], sizes[odd])] = others
        return cls(bases.take(rows), folded.tolist(), lemmas.tolist())

    def of_words(self, words: np.ndarray) -> "Candidates":
        """Those of these words, which are numbered anew."""
        query, rows = rows_of(self.bases.query, words)
        folded, lemmas = ([texts[row] for row in rows.tolist()] for texts in (self.folded, self.lemmas))
        return Candidates(self.bases.take(rows)._replace(query=query), folded, lemmas)


def _with_capitals(base: str, word: str, case: int, casing: Casing) -> list[str]:
    """With a capital first letter, or spelled as the word is for as long as they agree."""
    if case < Case.UPPER:
        return [casing.capitalize(base)] * case
    kept = Prefix.similarity(base, casing.lower(word))
    return [casing.capitalize(base)] * (case == Case.UPPER) + [word[:kept] + base[kept:]]


def ending_change(base: str, word: str) -> Change:
    kept = Prefix.similarity(base, word)
    return Change("", "", "", "", base[kept:], word[kept:])
