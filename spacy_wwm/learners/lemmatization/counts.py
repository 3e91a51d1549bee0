"""What the training words say of a candidate, by counting: is its lemma known, do words that end so change so."""

from typing import NamedTuple

import numpy as np

from ...ml.counts import NOBODY, LeaveOneOutCounts
from ...ml.features import block
from ...ml.loglinear import conjoin
from ...text.letters import Letters
from .rows import LONGEST, Rows, TagRows

DEPTH = 7
"""The longest ending that is counted."""

_ANY = np.zeros(1, dtype=np.uint64)


def count_readings(rows: Rows, tags: TagRows, owners: np.ndarray, two_sided: bool) -> LeaveOneOutCounts:
    """Count the training readings, each given as the row of its right lemma, with its owner."""
    observations = []

    def observe(distinct: np.ndarray, *blocks: np.ndarray) -> None:
        """Count once for each `distinct` key. What several owners share stays when one of them is left out."""
        _, first, group = np.unique(distinct, return_index=True, return_inverse=True)
        shared = np.bincount(group, owners != owners[first][group]) > 0
        observations.append((np.hstack(blocks)[first], np.where(shared, NOBODY, owners[first])))

    pair = conjoin("pair", owners, rows.word, rows.spelling)
    whole = rows.lemma_ends[np.arange(len(rows)), np.minimum(rows.lemma_length, LONGEST)]
    observe(pair, *_changes(rows, _ANY), _lemma(rows))
    observe(conjoin("class", pair, tags.word_class), *_changes(rows, tags.word_class))
    observe(conjoin("tag", pair, tags.whole), *_changes(rows, tags.whole), _lemma_as(rows, tags))
    observe(rows.lemma, _lemma_endings(rows, _ANY), block("whole lemma", whole))
    observe(conjoin("class", rows.lemma, tags.word_class), _lemma_endings(rows, tags.word_class))
    if two_sided:
        observe(pair, *_start_changes(rows), _end_changes(rows)[1])
        observe(rows.lemma, _lemma_starts(rows))
    return LeaveOneOutCounts.fit(observations)


class Counts(NamedTuple):
    """The counts for some rows. In training, each row is read `without` its owner. All are (rows, columns)."""

    tally: LeaveOneOutCounts
    rows: Rows
    without: np.ndarray | None = None

    def changes(self, given: np.ndarray = _ANY) -> tuple[np.ndarray, np.ndarray]:
        """For the word's last 0 to DEPTH - 1 letters: the words that end so, and those of them that change so."""
        words, changes = (self.tally.count(keys, self.without) for keys in _changes(self.rows, given))
        return words, changes

    def start_changes(self) -> list[np.ndarray]:
        """As `changes`, for the word's first letters and what becomes of them."""
        return [self.tally.count(keys, self.without) for keys in _start_changes(self.rows)]

    def end_changes(self) -> list[np.ndarray]:
        """As `changes`, whatever becomes of the word's beginning."""
        return [self.tally.count(keys, self.without) for keys in _end_changes(self.rows)]

    def lemma_starts(self) -> np.ndarray:
        """The lemmas that share the first 1 to LEMMA_START letters."""
        return self.tally.count(_lemma_starts(self.rows), self.without)

    def lemma(self) -> np.ndarray:
        """The lemma in any case; as spelled; as the lemma of this word in any case; and the ending that is cut."""
        return self.tally.count(_lemma(self.rows), self.without)

    def lemma_as(self, tags: TagRows) -> np.ndarray:
        """The first three of `lemma` in this word class; the cut ending with this tag; the lemma with each feature."""
        return self.tally.count(_lemma_as(self.rows, tags), self.without)

    def lemma_classes(self, classes: np.ndarray, known: np.ndarray) -> np.ndarray:
        """(rows,): a bit for each of these word classes, set where the lemma has it. Only `known` ones can."""
        without = None if self.without is None else self.without[known]
        bits = np.zeros(len(known), dtype=np.int64)
        found = self.tally.count(block("lemma", classes[None, :], self.rows.lemma[known]), without) > 0
        bits[known] = found @ 2 ** np.arange(len(classes))
        return bits

    def lemma_endings(self, given: np.ndarray = _ANY) -> np.ndarray:
        """The lemmas that share the last 1 to DEPTH letters."""
        return self.tally.count(_lemma_endings(self.rows, given), self.without)

    def last_parts(self) -> np.ndarray:
        """Whether the last 3 to LONGEST letters are a lemma of their own, with two letters or more before them."""
        found = self.tally.count(block("whole lemma", self.rows.lemma_ends[:, 3:]), self.without) > 0
        return found & (np.arange(3, LONGEST + 1) < self.rows.lemma_length[:, None] - 1)


def glance(
    lemmas: np.ndarray,
    lemma_ends: np.ndarray,
    changes: np.ndarray,
    word_ends: np.ndarray,
    classes: np.ndarray,
    tags: np.ndarray,
) -> np.ndarray:
    """The keys of a few telling counts, for candidates that are not yet `Rows`. The columns are:

    the lemma in any word class, in its own, and in small letters; its class's lemmas with each of `lemma_ends`;
    the change in its class, and with its tag; its class's words with this ending, and those of them that change so.
    """
    anywhere = block("word ending", np.c_[classes, tags], Letters([""]).endings(0))
    ending = block("word ending", classes, word_ends)
    known = block("lemma", _ANY, lemmas), block("lemma", classes, lemmas), block("spelling", _ANY, lemmas)
    alike = block("lemma ending", classes, lemma_ends)
    return np.hstack(
        [*known, alike, block("change after", changes, anywhere), ending, block("change after", changes, ending)]
    )


def _changes(rows: Rows, given: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    endings = block("word ending", given, rows.word_ends[:, :DEPTH])
    return endings, block("change after", rows.change, endings)


def _start_changes(rows: Rows) -> tuple[np.ndarray, np.ndarray]:
    starts = block("word beginning", rows.word_starts[:, :DEPTH])
    return starts, block("change before", rows.start_change, starts)


def _end_changes(rows: Rows) -> tuple[np.ndarray, np.ndarray]:
    endings = block("word ending", _ANY, rows.word_ends[:, :DEPTH])
    return endings, block("end change after", rows.old_end, rows.new_end, endings)


def _lemma_starts(rows: Rows) -> np.ndarray:
    return block("lemma beginning", rows.lemma_starts[:, 1:])


def _lemma_endings(rows: Rows, given: np.ndarray) -> np.ndarray:
    return block("lemma ending", given, rows.lemma_ends[:, 1 : DEPTH + 1])


def _lemma(rows: Rows, given: np.ndarray = _ANY, cut_given: np.ndarray = _ANY) -> np.ndarray:
    known = block("lemma", given, rows.lemma), block("spelling", given, rows.spelling)
    return np.hstack([*known, block("form", given, rows.word, rows.spelling), block("cut", cut_given, rows.new_end)])


def _lemma_as(rows: Rows, tags: TagRows) -> np.ndarray:
    return np.hstack([_lemma(rows, tags.word_class, tags.whole), block("lemma with", rows.lemma, tags.features)])
