"""Workbooks: `.xlsx`, `.xls` and `.ods` are read, and `.xlsx` is written."""

import datetime
import io
import zipfile
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..errors import DataError, SettingError
from ..files import export, suffix_of
from ..limits import MAX_UNPACKED_BYTES, MAX_WORKBOOK_CELLS
from .cells import LINE_BREAK
from .records import File

Rows = list[list[Any]]

SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_CREATED = datetime.datetime(2000, 1, 1)
"""A fixed date, so that the same cells give the same file."""


def is_workbook(data: bytes, file: File) -> bool:
    """Told from the content. A damaged one is still a workbook if it is named as one."""
    if data.startswith(_ZIP):
        with (
            suppress(zipfile.BadZipFile, ValueError, NotImplementedError),
            zipfile.ZipFile(io.BytesIO(data)) as archive,
        ):
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise DataError(f"{file}: it holds more than the limit of {MAX_UNPACKED_BYTES:,} bytes")
            if any(name.startswith("xl/") for name in archive.namelist()):
                return True
    return data.startswith((_ZIP, _OLD_OFFICE)) and suffix_of(file.path) in SUFFIXES


class Workbook:
    """`names` has all its sheets, and `chosen` is the one that the `File` names, or else the first that is shown."""

    def __init__(self, data: bytes, file: File) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        self.file = file
        try:
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        except Exception as error:
            raise self._unreadable(error) from error
        sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.names = [sheet.name for sheet in sheets]
        if file.sheet is None:
            found = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
        else:
            found = [name for name in self.names if name.strip().casefold() == str(file.sheet).strip().casefold()]
        if not found:
            raise DataError(f"{file}: `sheet` is {file.sheet!r}; choose one of {', '.join(map(repr, self.names))}")
        self.chosen = found[0]

    def rows(self, name: str) -> Rows:
        """The values from cell A1 on, with `""` for an empty cell. A formula gives its last result."""
        try:
            sheet = self._book.get_sheet_by_name(name)
        except Exception as error:
            raise self._unreadable(error) from error
        if sheet.total_height * sheet.total_width > MAX_WORKBOOK_CELLS:
            raise DataError(f"{self.file}: the sheet {name!r} spans more than {MAX_WORKBOOK_CELLS:,} cells")
        return sheet.to_python(skip_empty_area=False) if sheet.height else []

    def _unreadable(self, error: Exception) -> DataError:
        return DataError(f"{self.file}: this workbook cannot be read ({error}); save it again, or as CSV")


def cell_text(value: Any) -> str:
    """As a spreadsheet shows it, on one line: the person 1 is not `1.0`. A data frame's NaN is an empty cell."""
    if isinstance(value, bool):
        return str(value).upper()
    if value is None or value != value:
        return ""
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return LINE_BREAK.join(str(value).replace("\t", " ").splitlines())


def as_lines(rows: Iterable[Iterable[Any]]) -> str:
    """A line a row, as a spreadsheet saves them. Each cell ends in a tab, so that no comma is taken to part them."""
    cells = ([cell_text(value) for value in row] for row in rows)
    return "".join("".join(f"{_quoted(cell)}\t" for cell in row) + "\n" for row in cells)


def _quoted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"' if '"' in cell else cell


def write_workbook(
    path: str | Path, sheets: Mapping[str, Rows], notes: Mapping[tuple[str, int, int], str] | None = None
) -> None:
    """Write values as `.xlsx`. Text stays text, though it look like a formula, a number or a link.

    Args:
        path: The file to write.
        sheets: The rows of each sheet, by its name.
        notes: A comment for some cells, by sheet, row and column. These cells are also coloured.
    """
    from xlsxwriter import Workbook as Writer

    book = Writer(buffer := io.BytesIO(), {"in_memory": True, "nan_inf_to_errors": True})
    book.set_properties({"created": _CREATED})
    text = book.add_format({"num_format": "@"})
    marked = book.add_format({"num_format": "@", "italic": True, "bg_color": "#FFF2CC"})
    dates = {datetime.date: "yyyy-mm-dd", datetime.datetime: "yyyy-mm-dd hh:mm:ss", datetime.time: "hh:mm:ss"}
    formats = {kind: book.add_format({"num_format": pattern}) for kind, pattern in dates.items()}
    for name, rows in sheets.items():
        sheet = book.add_worksheet(name[:31])
        for row, values in enumerate(rows):
            for column, value in enumerate(values):
                if note := (notes or {}).get((name, row, column)):
                    sheet.write_comment(row, column, note)
                if not isinstance(value, str):
                    failed = sheet.write(row, column, value, formats.get(type(value)))
                else:
                    failed = value and sheet.write_string(row, column, value, marked if note else text)
                if failed:
                    raise SettingError(f"Cannot write {path}: row {row + 1} does not fit a workbook; name it .csv")
        sheet.autofit()
    book.close()
    export(path, buffer.getvalue())
