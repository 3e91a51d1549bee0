"""Tables that a spreadsheet opens with the right letters, and with no cell taken for a formula."""

import csv
import io
from collections.abc import Iterable, Sequence
from pathlib import Path

from ..errors import SettingError
from ..files import export, suffix_of
from .workbooks import SUFFIXES, write_workbook

_TEXT_MARK = "'"


def write_table(path: str | Path, header: Sequence[str], rows: Iterable[Sequence[str | float]]) -> None:
    """A workbook for `.xlsx`, commas for `.csv`, else tabs. Text is UTF-8 with the mark by which Excel knows it."""
    suffix = suffix_of(path)
    if suffix == ".xlsx":
        write_workbook(path, {"Sheet1": [list(header), *map(list, rows)]})
        return
    if suffix in SUFFIXES:
        raise SettingError(f"Cannot write {path}: name it .xlsx, .csv or .tsv, which any spreadsheet opens")
    text = io.StringIO(newline="")
    writer = csv.writer(text, delimiter="," if suffix == ".csv" else "\t", quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(header)
    writer.writerows([as_text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    export(path, text.getvalue().encode("utf-8-sig"))


def as_text(cell: str) -> str:
    """The cell on one line, after an apostrophe if it could be read as a formula, a number or a date."""
    cell = " ".join(cell.replace("\t", " ").splitlines()).strip()
    risky = cell[:1].isdigit() or cell.startswith(tuple("=+-@＝＋－＠.,(#'")) or cell.upper() in ("TRUE", "FALSE")
    return _TEXT_MARK + cell if risky else cell


def spellings(name: str) -> tuple[str, str]:
    """How a name comes back from the table: some spreadsheets show the apostrophe, and some drop it."""
    marked = as_text(name)
    return marked, marked.removeprefix(_TEXT_MARK)
