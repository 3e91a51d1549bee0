"""Counts as people and spreadsheets write them: `12345`, `12,345`, `12.345`, `12 345`, `12345.0`, `1.2345E+04`."""

import re
from decimal import Decimal
from itertools import pairwise

from .sheets import Sheet

NUMBER = r"\d(?:[\d.,'’\xa0\u202f]{0,30}\d)?(?:[eE][-+]?\d{1,2})?"
"""What may be meant as a count, where a space parts it from a word."""

_NUMERIC = re.compile(r"[-+]?\d[\d.,'’\s]{0,30}(?:[eE][-+]?\d{1,2})?")
_GROUPED = re.compile(r"([1-9]\d{0,2}([.,'’\s])(?:\d{2,3}\2)*\d{3})(?:(?!\2)[.,]00?)?")
_PLAIN = re.compile(r"\d+(?:[.,]00?)?|\d(?:[.,]\d+)?[eE][-+]?\d{1,2}")
_LARGEST = 10**15


def is_numeric(cell: str) -> bool:
    return _NUMERIC.fullmatch(cell) is not None


def are_row_numbers(cells: list[str]) -> bool:
    """Whether they are whole numbers that rise, as identifiers do and counts seldom."""
    numbers = list(map(_count, cells))
    return -1 not in numbers and all(first < second for first, second in pairwise(numbers))


def read_counts(sheet: Sheet) -> list[int]:
    """The `count` column. A listed word is a word, so a count of 0 is raised to 1."""
    cells = sheet["count"]
    try:
        counts = list(map(int, cells))
    except ValueError:
        known = {cell: _count(cell) for cell in dict.fromkeys(cells)}
        counts = [known[cell] for cell in cells]
    if counts and not 0 < min(counts) <= max(counts) <= _LARGEST:
        for row, count in enumerate(counts):
            if not 0 <= count <= _LARGEST:
                found = f"is {cells[row][:40]!r}" if cells[row] else "is missing"
                cause = f"the count of {sheet['word'][row][:40]!r} {found}; expected a whole number from 0 to 10^15"
                raise sheet.error(row, cause)
        counts = [count or 1 for count in counts]
    return counts


def _count(cell: str) -> int:
    """Its value, or -1. Counts are whole, so a point or a comma before three digits parts thousands."""
    if not is_numeric(cell):
        return -1
    if match := _GROUPED.fullmatch(cell):
        return int(match[1].replace(match[2], ""))
    if _PLAIN.fullmatch(cell) and (value := Decimal(cell.replace(",", "."))) == int(value):
        return int(value)
    return -1
