"""Where a paradigm sheet has its lemmas, tags and forms."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import NamedTuple

from ..text.case import compose
from .cells import LINE_BREAK, resembles
from .headings import (
    GUESSES,
    is_gloss,
    is_remark,
)
from .tag_columns import filled_down, joined_tags, parts_of_tags

Rows = Sequence[Sequence[str]]


class SheetCell(NamedTuple):
    """A place for a form, by its row and column in the file, counted from 0. `text` may be empty."""

    row: int
    column: int
    lemma: str
    tag: str
    text: str


@dataclass
class Plan:
    """Where a sheet has what. If it is `turned`, its rows are what the other fields call columns.

    `body` is the first row below the headings, and `slots` has the tag of each column of forms.
    """

    headings: list[str]
    body: int
    lemma: int
    slots: dict[int, str]
    turned: bool = False

    def cells(self, rows: Rows) -> Iterator[SheetCell]:
        """Every place for a form, lemma by lemma. A guess of ours that nobody has changed counts as empty."""
        body = tidy_rows(rows, self.turned, len(self.headings))[self.body :]
        columns = [list(column) for column in zip(*body)] or [[] for _ in self.headings]
        lemmas, parts = columns[self.lemma], self.tag_columns(columns)
        if parts:
            lemmas = filled_down(lemmas)
        guesses = columns[self.headings.index(GUESSES)] if GUESSES in self.headings else [""] * len(body)
        shared = joined_tags({self.headings[index]: columns[index] for index in parts}) or [""] * len(body)
        for number, (row, lemma, common, guessed) in enumerate(zip(body, lemmas, shared, guesses), self.body):
            if not any(row[index] for index in (self.lemma, *self.slots)) or self._is_aside(lemma, row):
                continue
            for column, slot in self.slots.items():
                tag = f"{common}{'|' if '=' in common + slot else ';'}{slot}" if common else slot
                text = "" if f"{slot}: {row[column]} (" in guessed else row[column]
                yield SheetCell(*((column, number) if self.turned else (number, column)), lemma, tag, text)

    def _is_aside(self, lemma: str, row: Sequence[str]) -> bool:
        """In a turned sheet, a column of notes or glosses stands among the lemmas."""
        is_named_so = self.turned and (is_remark(lemma) or is_gloss(lemma))
        return is_named_so and not any(resembles(lemma, row[index]) for index in self.slots)

    def tag_columns(self, columns: Rows) -> list[int]:
        """The other columns that add to each tag of their row, as `pos` or `case` beside `singular` and `plural`."""
        others = {n: heading for n, heading in enumerate(self.headings) if n != self.lemma and n not in self.slots}
        return parts_of_tags(others, columns, filled_down(list(columns[self.lemma])), list(self.slots.values()))


def tidy_rows(rows: Rows, turned: bool = False, width: int = 0) -> list[list[str]]:
    """Rows of one length, with composed and trimmed cells."""
    rows = list(zip_longest(*rows, fillvalue="")) if turned else rows
    width = max(width, *map(len, rows), 0)
    return [[*map(_tidy_cell, row), *[""] * (width - len(row))] for row in rows]


def _tidy_cell(cell: str) -> str:
    cell = re.sub(r'^ +"(.*)" *$', r"\1", cell) if '"' in cell else cell
    return compose(cell).strip().replace("\n", LINE_BREAK)
