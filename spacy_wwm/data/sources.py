"""A path or the data itself, as text or as a `Sheet`."""

import os
from collections.abc import Callable, Collection, Iterable, Mapping, Set
from numbers import Real
from typing import Any

from ..errors import DataError
from ..text.tags import format_tag, parse_tag
from .content import Content
from .decoding import as_file
from .delimited import split_text
from .records import Dictionary, File, Source
from .schemas import SKIP, TABLES, Schema
from .screening import composed, unbroken
from .sheets import Sheet
from .workbooks import as_lines

Entries = Callable[[Mapping[Any, Any]], Iterable[Any]]


def read_sheet(source: Source, schema: Schema, lang: str, entries: Entries = lambda data: data.items()) -> Sheet:
    """A file or data as a plain list."""
    opened = open_source(source, schema, lang, entries)
    return opened if isinstance(opened, Sheet) else plain_list(opened, schema)


def plain_list(content: Content, schema: Schema) -> Sheet:
    return split_text(content.text, content.file, schema, content.file.columns)


def open_source(
    source: Source, schema: Schema, lang: str, entries: Entries = lambda data: data.items()
) -> Content | Sheet:
    """Text, whose layout is still to be told, or else rows.

    `entries` makes rows of a mapping. A set is sorted, since its own order differs from run to run.
    """
    if is_path(source):
        return Content.read(as_file(source), lang)
    name = f"`{schema.role}`"
    if isinstance(source, Dictionary):
        raise DataError(f"{name} cannot be a dictionary of forms and lemmas; give it as `tables`")
    if not isinstance(source, Iterable) or isinstance(source, bytes):
        raise DataError(f"{name} takes a path or rows of data, but got {type(source).__name__}")
    if hasattr(source, "itertuples"):  # a data frame iterates over its headings
        source = source.to_dict("records")  # type: ignore[attr-defined]
    rows = list(entries(source) if isinstance(source, Mapping) else ordered(source))
    sheet = Sheet(name, schema, [[]], range(1, len(rows) + 1), unit="item")
    if rows and all(isinstance(row, str) for row in rows):
        if all("\t" in row or row.endswith("\n") for row in rows[:-1] or rows) and "".join(rows).strip():
            text = "\n".join(row.rstrip("\r\n") for row in rows)  # the lines of a file
            return Content.of_text(File(name), text.removeprefix("\ufeff"), lang)
        sheet.columns = [rows]
        sheet.names = [schema.required[0][0]] if len(schema.required[0]) == 1 else None
    elif schema is TABLES and (keys := _keys_of_a_sheet(rows)):
        return Content.of_text(File(name), as_lines([keys, *(map(row.get, keys) for row in rows)]), lang)
    elif rows:
        _fill(sheet, rows)
    return sheet


def is_path(source: Source) -> bool:
    return isinstance(source, str | os.PathLike | File)


def _keys_of_a_sheet(rows: list[Any]) -> list[str]:
    """The keys of records that have more than lemma, form and tag, and plain values: a sheet in a data frame."""
    plain = str | int | float | None
    if not all(isinstance(row, Mapping) and all(isinstance(value, plain) for value in row.values()) for row in rows):
        return []
    keys = list(dict.fromkeys(key for row in rows for key in row))
    return keys if any(TABLES.name_of(key) == SKIP for key in keys) else []


def ordered(items: Iterable[Any]) -> Iterable[Any]:
    return sorted(items, key=repr) if isinstance(items, Set) and not hasattr(items, "mapping") else items


def texts(sheet: Sheet, name: str) -> list[str]:
    """A column as composed and trimmed text, each cell on one line."""
    return unbroken(cell_texts(sheet, name))


def cell_texts(sheet: Sheet, name: str) -> list[str]:
    """With the line breaks inside cells. Data given in Python may hold numbers, and tags in any spelling."""
    cells = sheet[name]
    if sheet.unit == "line":
        return cells
    plain = (str, int) if name == "count" else (str,)
    cells = [str(cell) if type(cell) in plain else _text(sheet, row, name, cell) for row, cell in enumerate(cells)]
    try:
        "".join(cells).encode()
    except UnicodeEncodeError as error:
        raise DataError(f"{sheet.source}: a {name} holds a lone surrogate, so it was not decoded rightly") from error
    return composed(list(map(str.strip, cells)))


def _text(sheet: Sheet, row: int, name: str, cell: Any) -> str:
    if isinstance(cell, str) or (isinstance(cell, Real) and name == "count"):
        return str(cell)
    if name in ("tag", "value") and isinstance(cell, Collection) and all(isinstance(item, str) for item in cell):
        return format_tag(parse_tag(cell))
    raise sheet.error(row, f"the {name} is {cell!r:.40}; expected {'a number' if name == 'count' else 'text'}")


def _fill(sheet: Sheet, rows: list[Any]) -> None:
    if all(isinstance(row, Mapping) for row in rows):
        keys = list(dict.fromkeys(key for row in rows for key in row))
        if (names := sheet.schema.header(keys)) is None:
            raise sheet.refusal(f"its rows have the keys {keys!r:.80}")
        sheet.names = [name for name in names if name != SKIP]
        rows = [[row.get(key) for key, name in zip(keys, names) if name != SKIP] for row in rows]
    for index, row in enumerate(rows):
        if not isinstance(row, list | tuple):
            if isinstance(row, Mapping | Set | bytes) or not isinstance(row, Iterable):
                raise sheet.error(index, f"{row!r:.40} is not a row; {sheet.expected}")
            rows[index] = row = [row] if isinstance(row, str) else list(row)
        if not len(sheet.schema.required[0]) <= len(row) <= len(sheet.schema.columns):
            raise sheet.error(index, f"{row!r:.60} has {len(row)} values; {sheet.expected}")
    sheet.columns = [
        [row[index] if index < len(row) and row[index] is not None else "" for row in rows]
        for index in range(max(map(len, rows)))
    ]
