"""A user's own paradigm sheet, given back with forms in its empty cells and all else as it came."""

import csv
import io
from collections.abc import Mapping
from pathlib import Path

from ..errors import DataError, SettingError
from ..files import export, suffix_of
from .content import Content, split_rows
from .decoding import decode, read_bytes
from .export import as_text
from .headings import GUESSES
from .paradigm_sheets import check_headed, find_plan, whole_plan
from .records import File
from .sheet_plan import SheetCell
from .workbooks import SUFFIXES, Rows, Workbook, cell_text, is_workbook, write_workbook

Guesses = Mapping[SheetCell, tuple[str, float]]
"""A form and its probability for some empty cells."""


class SheetToFill:
    """`cells` has every place for a form. A workbook's other sheets keep their values too."""

    def __init__(self, file: File, lang: str = "xx") -> None:
        data = read_bytes(file)
        content = Content.read(file, lang, data)
        if not (found := find_plan(content)):
            raise DataError(
                f"{file}: expected a sheet with a column of lemmas and a tag at the head of each other column. "
                'If its headings are not understood, set `columns`, as in "lemma GEN;SG _ NOM;PL".'
            )
        self.file, self.separator, self.is_workbook = file, found[0], is_workbook(data, file)
        check_headed(content, found[1])
        self.name, self.sheets = "Sheet1", dict[str, Rows]()
        if self.is_workbook:
            book = Workbook(data, file)
            self.name, self.sheets = book.chosen, {name: book.rows(name) for name in book.names}
        else:
            text = decode(data, file, lang, composed=False)
            self.sheets[self.name] = [cells for _, cells in split_rows(text, self.separator)]
        texts = [list(map(cell_text, row)) for row in self.sheets[self.name]]
        self.plan = whole_plan(found[1], texts)
        self.cells = [cell for cell in self.plan.cells(texts) if cell.lemma]

    def write(self, guesses: Guesses, path: str | Path) -> None:
        """As `.xlsx` or text, by its name. In a workbook a guess is also coloured, with its confidence in a comment."""
        suffix = suffix_of(path)
        if self.is_workbook and Path(path).expanduser().resolve() == Path(self.file.path).expanduser().resolve():
            raise SettingError(f"Writing over {path} would lose its formats and formulas. Give another --output.")
        if suffix == ".xlsx":
            notes = {(self.name, c.row, c.column): f"Guessed: {_percent(p)} sure" for c, (_, p) in guesses.items()}
            write_workbook(path, self.sheets | {self.name: self._filled(guesses)}, notes)
        elif suffix in SUFFIXES:
            raise SettingError(f"Cannot write {path}: name it .xlsx, .csv or .tsv")
        else:
            separator = {".csv": self.separator.replace("\t", ","), ".tsv": "\t"}.get(suffix, self.separator)
            export(path, self.as_text(guesses, separator).encode("utf-8-sig"))

    def as_text(self, guesses: Guesses, separator: str) -> str:
        """No guess, and no text of a workbook, can be taken for a formula. Cells of a text file stay as they were."""
        rows = self._filled(guesses)
        own = {(cell.row, cell.column) for cell in guesses}
        for number, row in enumerate(rows):
            for column, value in enumerate(row):
                is_new = (number, column) in own or (self.is_workbook and isinstance(value, str))
                if is_new and value.lstrip()[:1] in ("=", "+", "-", "@") and any(map(str.isalnum, value)):
                    row[column] = as_text(value)
                elif not isinstance(value, str):
                    row[column] = cell_text(value)
        text = io.StringIO(newline="")
        csv.writer(text, delimiter=separator).writerows(rows)
        return text.getvalue()

    def _filled(self, guesses: Guesses) -> Rows:
        """The rows with the guesses, which are also listed for each lemma under a heading of their own."""
        rows, plan = [list(row) for row in self.sheets[self.name]], self.plan
        if GUESSES in plan.headings:
            last = plan.headings.index(GUESSES)
        else:
            last = len(rows) if plan.turned else max(len(row) for row in rows)

        def put(across: int, along: int, text: str) -> None:
            row, column = (along, across) if plan.turned else (across, along)
            rows.extend([] for _ in range(row + 1 - len(rows)))
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = text

        listed: dict[int, list[str]] = {}
        for cell, (form, probability) in guesses.items():
            across, along = (cell.column, cell.row) if plan.turned else (cell.row, cell.column)
            put(across, along, form)
            listed.setdefault(across, []).append(f"{plan.slots[along]}: {form} ({_percent(probability)})")
        if plan.body:
            put(plan.body - 1, last, GUESSES)
        for across in {cell.column if plan.turned else cell.row for cell in self.cells}:
            notes = ", ".join(listed.get(across, ()))
            put(across, last, notes if notes[:1].isalnum() else notes and f"({notes})")
        return rows


def _percent(probability: float) -> str:
    """A guess is never certain."""
    return f"{min(probability, 0.99):.0%}"
