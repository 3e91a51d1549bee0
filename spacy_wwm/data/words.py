"""Word lists: `word`, `word count` or `count word`, and `word<TAB>count<TAB>tag`."""

import re
from itertools import compress

from ..progress import logger
from .counts import NUMBER, are_row_numbers, is_numeric, read_counts
from .records import WordList
from .schemas import SKIP
from .screening import usable
from .sheets import Sheet
from .sources import texts

_COUNT_FIRST = re.compile(rf"{NUMBER} +\S")
_COUNT_LAST = re.compile(rf"\S {{1,40}}{NUMBER}$")
_AMBIGUOUS = 'both columns hold numbers. Set `columns` to "word count" or "count word"'
_NO_VALUE = {"na", "nan", "inf", "infinity", "null", "none"}


def word_list_of(sheet: Sheet) -> WordList:
    """The counts of a word that is listed twice are added."""
    if not sheet:
        return WordList()
    if len(sheet.columns) == 1 and sheet.unit == "line":
        _split_at_spaces(sheet)
    if sheet.names is None:
        _name_columns(sheet)
    if "count" in sheet:
        sheet.columns[(sheet.names or []).index("count")] = texts(sheet, "count")
        _drop_other_header(sheet)
    words, tags = texts(sheet, "word"), texts(sheet, "tag")
    has_counts = any(sheet["count"])
    counts = read_counts(sheet) if has_counts else [1] * len(words)
    if len(words) > 3 and words[-1].lower() in ("total", "sum") and 2 * counts[-1] == sum(counts):
        logger.warning("%s: this row is the total of the others, and is not read", sheet.place(-1))
        words, counts, tags = words[:-1], counts[:-1], tags[:-1]
    if (keep := usable(sheet.source, words)) is not None:
        if not any(keep):
            raise sheet.refusal("all its words are empty or too long")
        words, counts, tags = list(compress(words, keep)), list(compress(counts, keep)), list(compress(tags, keep))
    result = WordList(dict(zip(words, counts)), has_counts)
    if has_counts and len(result) < len(words):
        result.counts = dict.fromkeys(result.counts, 0)
        for word, count in zip(words, counts):
            result.counts[word] += count
    for word, tag in dict.fromkeys(compress(zip(words, tags), tags)) if "tag" in sheet else ():
        result.tags.setdefault(word, []).append(tag)
    return result


def _split_at_spaces(sheet: Sheet) -> None:
    """Make two columns of `word count` or `count word`. The word may have spaces of its own."""
    if sheet.names is not None and len(sheet.names) == 1:
        if sheet.schema.header(sheet.columns[0][:1]):
            sheet.drop_first()
        return
    if not sheet.mostly(0, lambda line: " " in line):
        return
    if (header := sheet.schema.header(sheet.columns[0][0].split()[:3])) in (["word", "count"], ["count", "word"]):
        sheet.names = sheet.names or header
        sheet.drop_first()
    lines = sheet.columns[0]
    if sheet.names is None:
        first, last = sheet.mostly(0, _COUNT_FIRST.match), sheet.mostly(0, lambda line: _COUNT_LAST.search(line[-80:]))
        if not first and not last:
            raise sheet.refusal('it holds phrases or running text. Give it as a corpus, or set `columns` to "word"')
        if first and last:
            first = _counts_come_first(sheet, [line.split()[0] for line in lines], [line.split()[-1] for line in lines])
        sheet.names = ["count", "word"] if first else ["word", "count"]
        spaced = re.search(r"^\d{1,3} \d{3} " if first else r" \d{1,3} \d{3}$", text := "\n".join(lines), re.M)
        if spaced:
            cause = "a space may part thousands here. Part the columns by tabs, or set `columns` if it does not"
            raise sheet.error(text.count("\n", 0, spaced.start()), cause)
    if sheet.names[0] == "count":
        sheet.columns = [[line.partition(" ")[side].strip() for line in lines] for side in (0, 2)]
    else:
        lines = [line if " " in line else line + " " for line in lines]
        sheet.columns = [[line.rpartition(" ")[side].strip() for line in lines] for side in (0, 2)]


def _name_columns(sheet: Sheet) -> None:
    if len(sheet.columns) == 1:
        sheet.name("word")
        return
    if _is_numbered(sheet):
        sheet.name(*[SKIP] * (len(sheet.columns) - 2), "word", "count")
        return
    first, second = (sheet.mostly(index, is_numeric) for index in (0, 1))
    if sheet.unit == "item":
        first = first and not isinstance(sheet.columns[0][0], str)
    elif first and second:
        first = _counts_come_first(sheet, *sheet.columns[:2])
    elif not first and not second:
        first, second = (any(map(is_numeric, sheet.sample(index))) for index in (0, 1))
        if not first and not second and sheet.mostly(1, bool):
            found = ", ".join(repr(column[0][:30]) for column in sheet.columns[:3])
            raise sheet.refusal(f"its columns ({found}) have no counts. If one holds the words, set `columns`")
        first = first and not second
    if sheet.mostly(2, is_numeric):
        raise sheet.refusal('its third column holds numbers. Set `columns`, such as "_ word count"')
    sheet.name(*(("count", "word", "tag") if first else ("word", "count", "tag")))


def _is_numbered(sheet: Sheet) -> bool:
    """`101<TAB>kala<TAB>57`, as the Leipzig corpora have it. Their older releases have the word twice."""
    width = len(sheet.columns)
    if width != 3 and not (
        width == 4 and list(map(str.lower, sheet.sample(1))) == list(map(str.lower, sheet.sample(2)))
    ):
        return False
    return sheet.mostly(width - 1, is_numeric) and not sheet.mostly(1, is_numeric) and are_row_numbers(sheet.sample(0))


def _counts_come_first(sheet: Sheet, left: list[str], right: list[str]) -> bool:
    first, second = (all(map(is_numeric, column)) for column in (left, right))
    if first == second:
        raise sheet.refusal(_AMBIGUOUS)
    return first


def _drop_other_header(sheet: Sheet) -> None:
    """A header in words that are not known here (`Wort;Anzahl`) shows by a name in place of the first count."""
    cells = sheet["count"][:2]
    heading = len(cells) == 2 and cells[0].isalpha() and cells[0].lower() not in _NO_VALUE and is_numeric(cells[1])
    if heading and sheet.unit == "line" and sheet.numbers[0] == 1:
        logger.warning("%s: this row has %r for a count, and is taken for a header", sheet.place(0), cells[0])
        sheet.drop_first()
