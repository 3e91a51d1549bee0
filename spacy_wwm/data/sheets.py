"""Rows of any origin, held by column, and what each column means."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Any

from ..errors import DataError

SKIP = "_"
"""The name of a column that is not read."""


@dataclass(frozen=True)
class Layout:
    """The columns of one kind of file.

    `columns` maps each name, in the usual order, to the other names that a header may give it.
    A header or the `columns` setting must have all the names of one of the `required` groups.
    """

    role: str
    expected: str
    columns: Mapping[str, str]
    required: tuple[tuple[str, ...], ...]
    may_be_empty: bool = False

    def name_of(self, heading: object) -> str:
        key = re.sub(r"[\W_]", "", str(heading)[:40]).lower()
        return next((name for name, others in self.columns.items() if key in (name, *others.split())), SKIP)

    def header(self, cells: Sequence[object]) -> list[str] | None:
        """The names of the columns, if this row is a header. Of two headings for one column, the first counts."""
        names = [self.name_of(cell) for cell in cells]
        names = [name if name not in names[:index] else SKIP for index, name in enumerate(names)]
        return names if any(set(group) <= set(names) for group in self.required) else None

    def setting(self, columns: str, source: object) -> list[str]:
        """The names in a `columns` setting such as `"count word"`."""
        given = columns.replace(",", " ").split()
        names = self.header(given)
        if names is None or names.count(SKIP) != given.count(SKIP):
            raise DataError(
                f"{source}: `columns` is {columns!r}. For `{self.role}`, give {' and '.join(self.required[0])} and any "
                f"others of {', '.join(self.columns)} once each in the file's order, with {SKIP} for a column to skip."
            )
        return names


@dataclass
class Sheet:
    """Columns of equal length, with `""` for an empty cell. `names` is None until a header or a reader gives them.

    `numbers` has each row's line in the file, or its place in the data (`unit`).
    """

    source: object
    layout: Layout
    columns: list[list[Any]]
    numbers: Sequence[int]
    names: list[str] | None = None
    unit: str = "line"

    def __len__(self) -> int:
        return len(self.numbers)

    def __contains__(self, name: str) -> bool:
        return name in (self.names or [])[: len(self.columns)]

    def __getitem__(self, name: str) -> list[Any]:
        return self.columns[(self.names or []).index(name)] if name in self else [""] * len(self)

    def name(self, *names: str) -> None:
        """Say what the columns are. A cell past the last of them is an error."""
        self.names = list(names)
        for column in self.columns[len(names) :]:
            if (row := next((row for row, cell in enumerate(column) if cell != ""), None)) is not None:
                advice = f"To skip a column, name it {SKIP} in `columns`"
                raise self.error(row, f"{column[row]!r:.40} is a column too many; {self.expected}. {advice}.")

    def keep(self, rows: Sequence[object]) -> None:
        self.columns = [list(compress(column, rows)) for column in self.columns]
        self.numbers = list(compress(self.numbers, rows))

    def drop_first(self) -> None:
        self.columns, self.numbers = [column[1:] for column in self.columns], self.numbers[1:]

    def sample(self, index: int) -> list[str]:
        """Some hundred cells of a column, from top to bottom."""
        column = self.columns[index] if index < len(self.columns) else [""]
        return [str(cell) for cell in column[:: len(column) // 500 + 1]]

    def mostly(self, index: int, test: Callable[[str], object]) -> bool:
        cells = self.sample(index)
        return 2 * sum(bool(test(cell)) for cell in cells) > len(cells)

    @property
    def expected(self) -> str:
        return f"expected {self.layout.expected}"

    def place(self, row: int) -> str:
        return f"{self.source}, {self.unit} {self.numbers[row]}"

    def error(self, row: int, cause: str) -> DataError:
        return DataError(f"{self.place(row)}: {cause}")

    def refusal(self, cause: str) -> DataError:
        """The error for a file that is, as a whole, not what its role needs."""
        return DataError(f"{self.source}: {cause}; for `{self.layout.role}`, {self.expected}.")
