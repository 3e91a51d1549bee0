"""Text to columns: the separator, the quoting and the header are told from the content."""

import csv
import re
from collections import Counter
from collections.abc import Sequence

from ..errors import DataError
from ..progress import logger
from .cells import LINE_BREAK
from .conllu import looks_like_conllu
from .counts import NUMBER, is_numeric
from .headings import FEATURES, is_gloss, is_remark, key_of
from .schemas import SKIP, Schema
from .sheets import Sheet

_TOP = 30
"""The lines in which a header is looked for."""
_MAX_COLUMNS = 100
_RUN = 2**16
_SEPARATORS = "\t;,"
_QUOTED = re.compile(r'"[^"]*(?:""[^"]*)*"')
_FIRST_CELL = re.compile(rf" *(?:{_QUOTED.pattern}|{NUMBER}(?=;)|\d[\d ]*|[^,; ]*) *([,;])")
_BROKEN_CELL = re.compile(r'"(?<![^\t\n]")[^"\t\n]+\n[^"\t\n]+"(?![^\t\n])')
_CSV_CELL = re.compile(rf"^{_QUOTED.pattern}(?=[,;])|(?<=[,;]){_QUOTED.pattern}(?=[,;]|$)")


def split_text(text: str, source: object, schema: Schema, columns: str | None = None) -> Sheet:
    """The rows below the header, with their cells trimmed. Text without a separator gives one column."""
    top = [line[:2000] for line in text[: 2**18].split("\n", _TOP)[:_TOP]]
    names = schema.setting(columns, source) if columns else None
    if looks_like_conllu(top) and not names:
        raise DataError(f"{source}: this is a CoNLL-U corpus; for `{schema.role}`, expected {schema.expected}.")
    separator = _separator(text)
    headings: list[str] = []
    if header := _find_header(top, schema, separator) or (names and _other_header(top, separator, names)):
        start, separator, headings = header
        names = names or schema.header(headings)
    else:
        start = _title_lines(top, separator)
    if title := [line for line in top[: start - bool(header)] if line.strip(" " + _SEPARATORS) and line[0] != "#"]:
        logger.warning("%s: the data is read from line %d on, below the title %.60r", source, start + 1, title[0])
    if start:
        text = "".join(text.split("\n", start)[start:])
    if header and separator and '"' in text:
        text = _on_one_line(text, separator)
    sheet = Sheet(source, schema, [], [], names, headings=headings, given=(columns or "").replace(",", " ").split())
    _fill(sheet, text.rstrip("\n"), separator, start + 1)
    if not sheet and not schema.may_be_empty:
        raise sheet.refusal("it is empty" if not start else "it has no rows below its header")
    if names:
        sheet.name(*names)
    return sheet


def _separator(text: str) -> str:
    """A tab if there is one on a fair share of lines; else what ends the first cell of most; else `""`."""
    if len(text) < 2**16:
        lines = text.split("\n")
    else:
        starts = range(0, len(text), len(text) // 50)
        lines = [line for start in starts for line in text[start : start + 1000].split("\n")[1:-1]] or [text]
    lines = [line[:1000] for line in lines if line.strip()]
    tabbed = sum("\t" in _CSV_CELL.sub("", line) for line in lines)
    votes = Counter(match[1] for line in lines if (match := _FIRST_CELL.match(line)) and not _is_counted(line))
    if 10 * tabbed > len(lines) and (2 * tabbed > len(lines) or votes.total() < len(lines)):
        return "\t"
    if votes and 2 * votes.total() > len(lines):
        return votes.most_common(1)[0][0]
    return "\t" if "\t" in text else ""


def _is_counted(line: str) -> bool:
    """`1,234 word`, whose comma parts nothing."""
    return re.match(rf" *{NUMBER} +[^,;]+$", line) is not None


def _find_header(top: list[str], schema: Schema, separator: str) -> tuple[int, str, list[str]] | None:
    """The number of lines down to the header, its separator and its cells.

    One known heading is too little below other rows, or alone on its line: `word` is also a word.
    """
    for index, line in enumerate(top):
        for candidate in separator or _SEPARATORS:
            cells = [cell.strip() for cell in _cells(line, candidate) or []]
            if not (names := schema.header(cells)) or any(map(is_numeric, cells)):
                continue
            first = not "".join(top[:index]).strip()
            titled = not first and index == _title_lines(top, "") and not top[index - 1].strip(" " + _SEPARATORS)
            if len(names) - names.count(SKIP) > 1 or titled or (first and sum(map(bool, cells)) > 1):
                return index + 1, candidate if candidate in line else separator, cells
    return None


def _other_header(top: list[str], separator: str, names: list[str]) -> tuple[int, str, list[str]] | None:
    """Under a `columns` setting, a first row such as `Finnish,English` or `Wort,Notes` is a header too."""
    index = _title_lines(top, separator)
    cells = [cell.strip() for cell in _cells("".join(top[index : index + 1]), separator or "\t") or []]
    known = [is_gloss(cell) or is_remark(cell) or key_of(cell) in FEATURES for cell in filter(None, cells)]
    if len(known) > 1 and (all(known) or any(is_known and name == SKIP for is_known, name in zip(known, names))):
        return index + 1, separator, cells
    return None


def _on_one_line(text: str, separator: str) -> str:
    """Below a header, a quoted cell may span lines. Empty lines after its row keep the numbers of the later ones."""
    inside = '[^"\t]*' if separator == "\t" else '[^"]*'
    cell = re.compile(rf'(?<![^{separator}\n])"{inside}(?:""{inside})*"(?![^{separator}\n])|\n')
    owed = 0

    def joined(match: re.Match[str]) -> str:
        nonlocal owed
        if match[0] == "\n":
            breaks, owed = 1 + owed, 0
            return "\n" * breaks
        owed += match[0].count("\n")
        return match[0].replace("\n", LINE_BREAK)

    return cell.sub(joined, text)


def _title_lines(top: list[str], separator: str) -> int:
    """The number of leading lines that are `# comments`, or a phrase of one cell above an empty row."""
    count = 0
    for index, line in enumerate(top):
        content = line.strip(" " + _SEPARATORS)
        above_empty = index + 2 < len(top) and not top[index + 1].strip(" " + _SEPARATORS)
        phrase = not re.search(r"\d$|^\d", content) and " " in content if not separator else separator not in content
        comment = re.match(r"# +[^\W\d]", content) and (separator or "\t") not in content
        if comment or (phrase and content and above_empty and not count):
            count = index + 1
        elif content:
            break
        elif count:
            count = index + 1
    return count


def _fill(sheet: Sheet, text: str, separator: str, first: int) -> None:
    sheet.numbers = range(first, first + text.count("\n") + 1)
    if separator == "\t" and (broken := _BROKEN_CELL.search(text)):
        raise sheet.error(text.count("\n", 0, broken.start()), "a quoted cell has a line break in it")
    if not separator:
        sheet.columns = [_trimmed(text.split("\n"))]
    elif (separator == "\t" or '"' not in text) and (columns := _even_columns(text, separator)):
        sheet.columns = columns
    else:
        _fill_by_line(sheet, text, separator)
    if separator in ("", "\t") and '"' in text:
        _unquote(sheet.columns)
    while len(sheet.columns) > 1 and not any(sheet.columns[-1]):
        sheet.columns.pop()
    if "" in sheet.columns[0]:
        sheet.keep(list(map(any, zip(*sheet.columns))))


def _even_columns(text: str, separator: str) -> list[list[str]] | None:
    """The columns, if all lines have equally many. A run of lines is cut by one `split`, with line ends as cells."""
    step = text.count(separator) // (text.count("\n") + 1) + 2
    if step > _MAX_COLUMNS:
        return None
    columns: list[list[str]] = [[] for _ in range(step - 1)]
    start = 0
    while start <= len(text):
        end = text.find("\n", start + _RUN) % (len(text) + 1)
        run, start = text[start:end], end + 1
        cells, ends = run.replace("\n", f"{separator}\n{separator}").split(separator), run.count("\n")
        if len(cells) != (ends + 1) * step - 1 or cells[step - 1 :: step].count("\n") != ends:
            return None
        for index, column in enumerate(columns):
            column += _trimmed(cells[index::step])
    return columns


def _trimmed(cells: list[str]) -> list[str]:
    """Where cells repeat, as lemmas and tags do, equal ones become one object, which halves a large table."""
    cells = list(map(str.strip, cells))
    if len(set(cells[:200])) > 150:
        return cells
    seen: dict[str, str] = {}
    return list(map(seen.setdefault, cells, cells))


def _fill_by_line(sheet: Sheet, text: str, separator: str) -> None:
    columns: list[list[str]] = [[]]
    numbers: list[int] = []
    needed = len(sheet.schema.required[0])
    for row, line in enumerate(text.split("\n")):
        if not line.strip(separator + " \xa0"):
            continue
        if (cells := _cells(line, separator)) is None:
            raise sheet.error(row, "a quotation mark is not closed, or has text after it; a cell cannot span lines")
        if len(cells) < needed:
            raise sheet.error(row, f"{line[:40]!r} has one column; {sheet.expected}")
        if len(cells) != len(columns):
            while len(cells) > len(columns) and not cells[-1].strip():
                cells.pop()
            if len(cells) > _MAX_COLUMNS:
                raise sheet.error(row, f"it has more than {_MAX_COLUMNS} columns; {sheet.expected}")
            columns += [[""] * len(numbers) for _ in cells[len(columns) :]]
            cells += [""] * (len(columns) - len(cells))
        for column, cell in zip(columns, cells):
            column.append(cell)
        numbers.append(sheet.numbers[row])
    sheet.columns, sheet.numbers = list(map(_trimmed, columns)), numbers


def _cells(line: str, separator: str) -> list[str] | None:
    """None if the quoting is broken. A lone `"` is a word."""
    cells = line.split(separator)
    if separator == "\t" or '"' not in line:
        return cells
    try:
        return next(csv.reader([line.rstrip()], delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        return cells if all(cell == '"' or '"' not in cell for cell in cells) else None


def _unquote(columns: Sequence[list[str]]) -> None:
    """Between tabs, quotation marks are part of the words, unless they stand just as a spreadsheet puts them.

    It quotes every cell that has one in it. And it quotes for a reason: all text, or a cell with `"`, `,` or `;`.
    """
    marked = [[row for row, cell in enumerate(column) if '"' in cell] for column in columns]
    cells = [column[row] for column, rows in zip(columns, marked) for row in rows]
    if not all(map(_QUOTED.fullmatch, cells)):
        return
    all_text = any(len(rows) == len(column) - column.count("") > 0 for column, rows in zip(columns, marked))
    if all_text or all(re.search('[",; ]', cell[1:-1]) for cell in cells):
        for column, rows in zip(columns, marked):
            for row in rows:
                column[row] = column[row][1:-1].replace('""', '"').strip()
