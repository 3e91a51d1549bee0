"""The role of a plain list or text, told from its header or from the shape of most lines."""

import re
from collections import Counter

from rapidfuzz.distance import Levenshtein

from .cells import resemblance
from .content import Content
from .counts import is_numeric
from .headings import FEATURES, is_gloss, is_remark, key_of, looks_like_tag
from .morphs import JOINTS
from .schemas import SEGMENTATIONS, SKIP, TABLES, WORDS
from .segmentations import is_parted, is_reversed

_TOP = 5
_MARKS = re.compile(rf":[^\s,]*|@@|[\s{re.escape(JOINTS)}]")
"""What Morpho Challenge and others write among the morphs of a word."""
_CELL = {separator: re.compile(rf'(?:^|{separator}) *("(?:[^"]|"")*"|[^{separator}]*)') for separator in ";,"}
_QUOTED_WITH_TAB = re.compile(r'^"[^"]*\t[^"]*"[,;]|[,;]"[^"]*\t[^"]*"(?:[,;]|$)')
_UNSPACED_PROSE = re.compile(r".{60}|..[。，、！？]")


def role_by_shape(content: Content) -> str:
    """`text`, `words`, `tables` or `segmentations`. The role's own reader then judges every line."""
    named = headed_role(content.named_columns, least=1)
    if role := role_by_header(content, _TOP):
        return named or role
    votes = Counter(map(_vote, content.sample))
    if unchanged := votes.pop("unchanged", 0):
        votes["segmentations" if votes["segmentations"] > votes["tables"] else "tables"] += unchanged
    if morfessor := votes.pop("morfessor", 0):  # its words of one morph look like lines of a word list
        votes["segmentations"] += morfessor + (votes.pop("words", 0) if 10 * morfessor > votes["words"] else 0)
    guess = votes.most_common(1)[0][0]
    return named if named and (guess != "text" or len(content.named_columns) > 1) else guess


def role_by_header(content: Content, rows: int) -> str | None:
    """The role of the first of so many rows that names two of its columns."""
    return next(filter(None, (headed_role(cells_of(line[:1000]), least=2) for line in content.top[:rows])), None)


def glossary_headings(content: Content) -> list[str]:
    """The headings, if one is a gloss's, no other is known, and the words under them have little in common."""
    rows = [cells for cells in map(cells_of, content.top[:100]) if len(cells) > 1]
    if content.named_columns or len(rows) < 2 or 2 * len(rows) < len(content.top[:100]):
        return []
    headings, *body = rows
    if not any(map(is_gloss, headings)) or any(WORDS.name_of(text) in ("word", "count") for text in headings):
        return []
    words = [n for n, text in enumerate(headings) if not is_remark(text) and key_of(text) not in FEATURES][:2]
    pairs = [(row[words[0]], row[words[-1]]) for row in body if words and len(row) > words[-1]]
    unlike = len(words) == 2 and not any(is_numeric(cell) for pair in pairs[:1] for cell in pair)
    two_languages = len(set(filter(is_gloss, headings))) == len(headings)
    return headings if unlike and (two_languages or (resemblance(pairs) or 0) < 0.5) else []


def headed_role(cells: list[str], least: int) -> str | None:
    """The role of which these name at least so many columns."""
    for schema in TABLES, SEGMENTATIONS, WORDS:
        if (names := schema.header(cells)) and len(names) - names.count(SKIP) >= least:
            return schema.role
    others = [cell for cell in cells if is_gloss(cell) or is_remark(cell) or key_of(cell) in FEATURES]
    return "words" if WORDS.header(cells) and others and len(others) == len(cells) - 1 else None


def _vote(line: str) -> str:
    """`unchanged` is a word twice: a lemma that is its own form, or a word of one morph."""
    cells = cells_of(line)
    if len(cells) < 2:
        return _vote_by_spaces(cells[0] if cells else line)
    first, second = cells[:2]
    if is_numeric(first) != is_numeric(second) and len(max(first, second, key=len).split()) < 4:
        return "words"
    if len(cells) == 2 and first == second:
        return "unchanged"
    if " @@" in second or ((_segments(first, second) or is_reversed(first, second)) and ";" not in "".join(cells[2:3])):
        return "segmentations"
    if first == second and is_numeric(cells[2]) and len(cells[2]) == 3:
        return "unchanged"
    if len(cells) == 3 and looks_like_tag(cells[2]):
        return "tables"
    wordy = max(len(cell.split()) for cell in cells) > len(first.split()) + 1
    return "text" if "\t" not in line and (wordy or re.search(r"[^\W\d]{2}[.!?]\W*$", line)) else "tables"


def cells_of(line: str) -> list[str]:
    """A comma or a semicolon parts cells only after one of a word or two, and only if it is not part of a count."""
    if "\t" in line and not _QUOTED_WITH_TAB.search(line):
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
        return "text" if _UNSPACED_PROSE.search(first) else "segmentations" if is_parted(first) else "words"
    if first.isdigit() and "+" in rest:
        return "morfessor"
    if _spells(first, " ".join(rest)):
        return "segmentations"
    return "words" if len(rest) < 3 and (is_numeric(first) or is_numeric(rest[-1])) else "text"


def _segments(word: str, analyses: str) -> bool:
    """Whether they have marks that the word has not, between morphs that spell it or, as underlying ones, nearly."""
    morphs = list(filter(None, _MARKS.split(analyses.split(", ")[0])))
    if len(morphs) <= len(_MARKS.split(word)):
        return " " in analyses and _spells(word, analyses)
    nearly = word not in morphs and len(word) > 3 and Levenshtein.distance(word, "".join(morphs)) == 1
    return _spells(word, analyses) or (nearly and len(morphs[0]) < len(word))


def _spells(word: str, analyses: str) -> bool:
    return _MARKS.sub("", analyses.split(", ")[0]).lower() == _MARKS.sub("", word).lower()
