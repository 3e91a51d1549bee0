"""A file's text, whatever held it, and the glimpses from which its layout is told."""

import csv
import io
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from ..text.case import compose
from ..text.normal_form import NormalForm
from .decoding import decode, read_bytes
from .records import File
from .workbooks import Workbook, as_lines, is_workbook

_GLIMPSE = 2**17
_SAMPLE = 300
_FENCED = re.compile(r"\s*```\w*\n")


@dataclass
class Content:
    """`file` names it in errors and holds its settings. `skipped` has the sheets of a workbook that are not read.

    `normal_form` is the one that the text had before it was composed.
    """

    file: File
    text: str
    lang: str = "xx"
    skipped: list[str] = field(default_factory=list)
    normal_form: NormalForm = NormalForm.COMPOSED

    def __post_init__(self) -> None:
        """Take off the fence of a Markdown block, and keep the numbers of the lines."""
        if (fence := _FENCED.match(self.text)) and self.text.rstrip().endswith("\n```"):
            self.text = "\n" * fence[0].count("\n") + self.text[fence.end() :].rstrip().removesuffix("```")

    @classmethod
    def of_text(cls, file: File, text: str, lang: str = "xx", skipped: Iterable[str] = ()) -> "Content":
        """Of text in any normal form."""
        return cls(file, compose(text), lang, list(skipped), NormalForm.detect(text))

    @classmethod
    def read(cls, file: File, lang: str = "xx", data: bytes | None = None) -> "Content":
        """A workbook's sheet becomes lines of cells between tabs, so that every layout can come in one."""
        data = read_bytes(file) if data is None else data
        if not is_workbook(data, file):
            return cls.of_text(file, decode(data, _with_declared_encoding(file), lang, composed=False), lang)
        book = Workbook(data, file)
        others = [f"sheet {name}" for name in book.names if name != book.chosen]
        return cls.of_text(file, as_lines(book.rows(book.chosen)), lang, others)

    @cached_property
    def top(self) -> list[str]:
        """The first lines that are not empty, cut short if they are long."""
        return [line[:2000] for line in self.text[:_GLIMPSE].split("\n") if line.strip()][:_SAMPLE]

    @cached_property
    def sample(self) -> list[str]:
        """Some hundred lines from top to bottom."""
        lines = [line for line in self.text.split("\n") if line.strip()]
        return [line[:1000].strip(" ") for line in lines[:: len(lines) // _SAMPLE + 1]]

    @property
    def named_columns(self) -> list[str]:
        """The names in the `columns` setting."""
        return (self.file.columns or "").replace(",", " ").split()


def split_rows(text: str, separator: str) -> list[tuple[int, list[str]]]:
    """Each row's first line and its cells just as they are, without a spreadsheet's quoting."""
    try:
        reader, rows, line = csv.reader(io.StringIO(text), delimiter=separator, strict=True), [], 1
        for cells in reader:
            rows.append((line, cells))
            line = reader.line_num + 1
        return rows
    except csv.Error:
        return list(enumerate((line.split(separator) for line in text.removesuffix("\n").split("\n")), 1))


def _with_declared_encoding(file: File) -> File:
    """Hunspell names the encoding of `name.dic` in `name.aff`."""
    path = Path(file.path).expanduser()
    if file.encoding or path.suffix != ".dic" or not (affixes := path.with_suffix(".aff")).is_file():
        return file
    declared = re.search(rb"(?m)^SET\s+(?:microsoft-)?([\w-]+)", read_bytes(File(affixes)))
    return File(file.path, declared[1].decode()) if declared else file
