"""Rows of any origin, held by column, and what each column means."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import compress
from typing import Any

from ..errors import DataError
from ..text.normal_form import NormalForm
from .schemas import SKIP, Schema


@dataclass
class Sheet:
    """Columns of equal length, with `""` for an empty cell. `names` is None until a header or a reader gives them.

    `numbers` has each row's line in the file, or its place in the data (`unit`). `headings` are the file's own, and
    `given` is the `columns` setting. `skipped` names what the file has besides. Morphs that are `underlying` need not
    spell their word.
    """

    source: object
    schema: Schema
    columns: list[list[Any]]
    numbers: Sequence[int]
    names: list[str] | None = None
    unit: str = "line"
    headings: list[str] = field(default_factory=list)
    given: list[str] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    underlying: bool = False
    normal_form: NormalForm = NormalForm.COMPOSED
    """That of the file, whose text has been composed. Data given in Python is still as it came."""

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

    def skipped_columns(self) -> list[str]:
        """Those that hold something and are not read, by heading or number, and whatever else is `skipped`."""
        unread = [
            n for n, (name, column) in enumerate(zip(self.names or [], self.columns)) if name == SKIP and any(column)
        ]
        return [*("".join(self.headings[n : n + 1]) or f"column {n + 1}" for n in unread), *self.skipped]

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
        return f"expected {self.schema.expected}"

    def place(self, row: int) -> str:
        return f"{self.source}, {self.unit} {self.numbers[row]}"

    def error(self, row: int, cause: str) -> DataError:
        return DataError(f"{self.place(row)}: {cause}")

    def refusal(self, cause: str) -> DataError:
        """The error for a file that is, as a whole, not what its role needs."""
        return DataError(f"{self.source}: {cause}; for `{self.schema.role}`, {self.expected}.")
