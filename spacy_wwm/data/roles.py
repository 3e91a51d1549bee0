"""What a file holds, told from its header or the shape of most lines. The role's own reader then judges every line."""

import re
from collections import Counter
from pathlib import Path

from ..errors import DataError
from ..files import suffix_of
from .conllu import looks_like_conllu
from .counts import is_numeric
from .decoding import decode, read_bytes
from .records import File
from .segmentations import SEGMENTATIONS
from .sheets import SKIP
from .tables import TABLES
from .words import WORDS

_SAMPLE, _TOP = 300, 5
_MARKS = re.compile(r":[^\s,]*|@@|[\s~+]")
"""What Morpho Challenge and others write among the morphs of a word."""
_CELL = {separator: re.compile(rf'(?:^|{separator}) *("(?:[^"]|"")*"|[^{separator}]*)') for separator in ";,"}
_UNSPACED_PROSE = re.compile(r".{60}|..[。，、！？]")


def role_of(file: File, lang: str = "xx") -> str:
    """`corpus` (CoNLL-U or .spacy), `text`, `words`, `tables` or `segmentations`."""
    data = read_bytes(file)
    if is_binary_corpus(data):
        return "corpus"
    lines = [line for line in decode(data, file, lang).split("\n") if line.strip()]
    if not lines:
        raise DataError(f"{file} is empty; expected a treebank, text, a word list, tables or segmentations")
    if looks_like_conllu(lines) or is_named_conllu(file.path):
        return "corpus"
    if role := next(filter(None, (_headed(_cells(line[:1000]), least=2) for line in lines[:_TOP])), None):
        return role
    votes = Counter(_vote(line[:1000].strip(" ")) for line in lines[:: len(lines) // _SAMPLE + 1])
    if unchanged := votes.pop("unchanged", 0):
        votes["segmentations" if votes["segmentations"] > votes["tables"] else "tables"] += unchanged
    if morfessor := votes.pop("morfessor", 0):  # its words of one morph look like lines of a word list
        votes["segmentations"] += morfessor + (votes.pop("words", 0) if 10 * morfessor > votes["words"] else 0)
    guess = votes.most_common(1)[0][0]
    return (guess != "text" and _headed((file.columns or "").replace(",", " ").split(), least=1)) or guess


def is_binary_corpus(start: bytes) -> bool:
    return start.startswith(b"x\x9c")


def is_named_conllu(path: str | Path) -> bool:
    return suffix_of(path) in (".conllu", ".conll")


def _headed(cells: list[str], least: int) -> str | None:
    """The role of which these name at least so many columns."""
    for layout in TABLES, SEGMENTATIONS, WORDS:
        if (names := layout.header(cells)) and len(names) - names.count(SKIP) >= least:
            return layout.role
    return None


def _vote(line: str) -> str:
    """`unchanged` is a word twice: a lemma that is its own form, or a word of one morph."""
    cells = _cells(line)
    if len(cells) < 2:
        return _vote_by_spaces(cells[0] if cells else line)
    first, second = cells[:2]
    if is_numeric(first) != is_numeric(second) and len(max(first, second, key=len).split()) < 4:
        return "words"
    if len(cells) == 2 and first == second:
        return "unchanged"
    if " " in second and _spells(first, second):
        return "segmentations"
    wordy = max(len(cell.split()) for cell in cells) > len(first.split()) + 1
    return "text" if "\t" not in line and (wordy or re.search(r"[^\W\d]{2}[.!?]\W*$", line)) else "tables"


def _cells(line: str) -> list[str]:
    """A comma or a semicolon parts cells only after one of a word or two, and only if it is not part of a count."""
    if "\t" in line:
        cells = line.split("\t")
    elif (end := re.match(r'("[^"]*"|[^,; ]*(?: [^,; ]*)?) *([,;])', line)) and not is_numeric(line.split()[-1]):
        cells = _CELL[end[2]].findall(line)
    elif end and " " not in line:
        cells = _CELL[";" if ";" in line else ","].findall(line)
    else:
        cells = [line]
    return list(filter(None, (cell.strip().strip('"') for cell in cells)))


def _vote_by_spaces(line: str) -> str:
    first, *rest = line.split() or [""]
    if not rest:
        return "text" if _UNSPACED_PROSE.search(first) else "words"
    if first.isdigit() and "+" in rest:
        return "morfessor"
    if _spells(first, " ".join(rest)):
        return "segmentations"
    return "words" if len(rest) < 3 and (is_numeric(first) or is_numeric(rest[-1])) else "text"


def _spells(word: str, analyses: str) -> bool:
    return _MARKS.sub("", analyses.split(", ")[0]).lower() == _MARKS.sub("", word).lower()
