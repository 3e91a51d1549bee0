"""Tables that a spreadsheet opens with the right letters, and with no cell taken for a formula."""

import csv
from collections.abc import Iterable, Sequence
from pathlib import Path

from ..errors import SettingError
from ..files import replacing

_TEXT_MARK = "'"
_WORKBOOKS = (".xlsx", ".xls", ".ods")


def write_table(path: str | Path, header: Sequence[str], rows: Iterable[Sequence[str | float]]) -> None:
    """Commas for `.csv`, else tabs; in UTF-8 with the byte-order mark by which Excel knows it."""
    suffix = Path(path).suffix.lower()
    if suffix in _WORKBOOKS:
        raise SettingError(f"Cannot write {path}: name it .csv or .tsv, which any spreadsheet opens")
    try:
        with replacing(path) as scratch, scratch.open("w", encoding="utf-8-sig", newline="") as file:
            writer = csv.writer(file, delimiter="," if suffix == ".csv" else "\t", quoting=csv.QUOTE_NONNUMERIC)
            writer.writerow(header)
            writer.writerows([as_text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    except OSError as error:
        raise SettingError(f"Cannot write {path}: {error.strerror}") from error


def as_text(cell: str) -> str:
    """The cell on one line, after an apostrophe if it could be read as a formula, a number or a date."""
    cell = " ".join(cell.replace("\t", " ").splitlines()).strip()
    risky = cell[:1].isdigit() or cell.startswith(tuple("=+-@＝＋－＠.,(#'")) or cell.upper() in ("TRUE", "FALSE")
    return _TEXT_MARK + cell if risky else cell


def spellings(name: str) -> tuple[str, str]:
    """How a name comes back from the table: some spreadsheets show the apostrophe, and some drop it."""
    marked = as_text(name)
    return marked, marked.removeprefix(_TEXT_MARK)
