"""The corrections file: `word<TAB>tag<TAB>value` for an exception, `ban<TAB>rule` for a ban.

An exception always has a third cell, so the English word `ban` can have one too. An exported table of rules
is a corrections file as well: it bans the rules that are marked in its `ban` column.
"""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from .headings import looks_like_tag
from .records import Source
from .schemas import Schema
from .sheets import Sheet
from .sources import read_sheet, texts

_CORRECTIONS = Schema(
    "corrections",
    "lines of `word<TAB>tag<TAB>value` (the tag may be empty or `_`) or `ban<TAB>rule`",
    {"word": "", "tag": "tags features", "value": "correction", "rule": "", "ban": "banned"},
    (("word", "value"), ("rule", "ban")),
    may_be_empty=True,
)
_UNMARKED = {"", "0", "no", "n", "false", "-"}


class ExceptionRow(NamedTuple):
    place: str
    word: str
    tag: str
    value: str


class BanRow(NamedTuple):
    place: str
    rule: str


def read_corrections(source: Source, lang: str = "xx") -> list[ExceptionRow | BanRow]:
    """Each row with its place, for errors. A mapping is from word to value, or to `{tag: value}`."""
    sheet = read_sheet(source, _CORRECTIONS, lang, _entries)
    if sheet.names is None:
        sheet.name("word", "tag", "value")
    rows: list[ExceptionRow | BanRow] = []
    for row, (word, tag, value, rule, ban) in enumerate(zip(*(texts(sheet, name) for name in _CORRECTIONS.columns))):
        if ban.lower() not in _UNMARKED:
            rows.append(BanRow(sheet.place(row), rule))
        if word.lower() == "ban" and tag and not value:
            rows.append(BanRow(sheet.place(row), tag))
        elif word or tag or value:
            rows.append(_exception(sheet, row, word, tag, value))
    return rows


def _exception(sheet: Sheet, row: int, word: str, tag: str, value: str) -> ExceptionRow:
    if not word or not value:
        raise sheet.error(row, f"the {'value' if word else 'word'} is missing; {sheet.expected}")
    if looks_like_tag(value) and tag.isalpha() and not tag.isupper():
        raise sheet.error(row, f"the tag {tag!r} and the value {value!r} seem to be swapped; {sheet.expected}")
    return ExceptionRow(sheet.place(row), word, tag, value)


def _entries(data: Mapping[Any, Any]) -> Iterator[tuple[Any, ...]]:
    for word, values in data.items():
        yield from ((word, *pair) for pair in (values.items() if isinstance(values, Mapping) else [("", values)]))
