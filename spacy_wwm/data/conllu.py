"""CoNLL-U, as specified at https://universaldependencies.org/format.html, read and written a sentence at a time.

Nothing is dropped: `str(sentence)` gives back the comments, the multi-word tokens, the empty nodes and all ten
columns, so a program can set some columns and keep the rest.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from ..errors import DataError
from .records import SurfaceToken, Word

ID, FORM, LEMMA, UPOS, XPOS, FEATS, HEAD, DEPREL, DEPS, MISC = range(10)
COLUMN_NAMES = ("ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC")

Row = list[str]

_RANGE = re.compile(r"([0-9]{1,9})-([0-9]{1,9})")
_EMPTY_NODE = re.compile(r"[0-9]+\.[0-9]+")
_FIRST_ROW = re.compile(r"[0-9]+([-.][0-9]+)?((\t[^\t]*){5,}|( +\S+){6} +\S+ +_ +\S+)")
_METADATA = re.compile(r"# ?(sent_id|text|global\.columns) ?=")


@dataclass
class ConlluSentence:
    """`rows` holds every token line; `words` holds the same lists for the syntactic words alone.

    `lines` has the line number of each word.
    """

    comments: list[str] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    words: list[Row] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)

    def spaces(self) -> list[bool]:
        """Whether a space follows each word.

        The parts of a multi-word token touch where they spell it (`do|n't`), and stand apart where they do not
        (`zum`: `zu dem`). The last part takes the token's own `SpaceAfter`.
        """
        spaces = [_space_after(row) for row in self.words]
        for start, end, row in self.ranges():
            apart = "".join(word[FORM] for word in self.words[start:end]) != row[FORM]
            spaces[start:end] = [apart] * (end - start - 1) + [_space_after(row)]
        return spaces

    def ranges(self) -> Iterator[tuple[int, int, Row]]:
        """Each multi-word token's line, after the bounds of its slice of `words`."""
        for row in self.rows:
            if "-" in row[ID]:
                first, last = map(int, row[ID].split("-"))
                yield first - 1, last, row

    def surface(self) -> list[SurfaceToken]:
        """The tokens as they are written, with their words. `_` is a missing value, save as a form."""
        words = [
            Word(row[FORM], *("" if row[n] == "_" else row[n] for n in (LEMMA, UPOS, FEATS, XPOS)))
            for row in self.words
        ]
        ranges = {start: (end, row) for start, end, row in self.ranges()}
        tokens, start = [], 0
        while start < len(words):
            end, row = ranges.get(start, (start + 1, self.words[start]))
            tokens.append(SurfaceToken(row[FORM], " " * _space_after(row), tuple(words[start:end])))
            start = end
        return tokens

    def __str__(self) -> str:
        return "\n".join([*self.comments, *map("\t".join, self.rows), "", ""])


def looks_like_conllu(lines: Iterable[str]) -> bool:
    """Whether these first lines of a file start as CoNLL-U does, be it well formed or not."""
    for line in lines:
        if _METADATA.match(line):
            return True
        if line.strip() and not line.startswith("#"):
            return _FIRST_ROW.fullmatch(line[:2000]) is not None
    return False


def parse_conllu(lines: Iterable[str], source: object = "<input>") -> Iterator[ConlluSentence]:
    """Yield each sentence as soon as its last line is read. `source` names the file in errors.

    Comments with no sentence under them go with the next sentence, or at the end make one without rows.
    Beyond the specification, it takes empty fields for `_`, trailing tabs, and any number of blank lines.
    """
    sentence, covered, number = ConlluSentence(), 0, 0
    for number, line in enumerate(lines, 1):
        blank = not line.strip()
        if blank or line[0] == "#":
            if sentence.rows:
                yield _finished(sentence, covered, source, number - 1)
                sentence, covered = ConlluSentence(), 0
            if line.startswith("# global.columns") and tuple(line.partition("=")[2].split()) != COLUMN_NAMES:
                raise DataError.at(source, number, "this is CoNLL-U Plus; expected the ten columns of CoNLL-U")
            if not blank:
                sentence.comments.append(line.rstrip("\r\n"))
            continue
        row = line.rstrip("\r\n ").split("\t")
        try:
            if len(row) != len(COLUMN_NAMES) or "" in row:
                row = _mended(row)
            if row[ID] == str(len(sentence.words) + 1):
                sentence.words.append(row)
                sentence.lines.append(number)
            elif not _EMPTY_NODE.fullmatch(row[ID]):
                covered = _range_end(row[ID], len(sentence.words) + 1, covered)
        except DataError as error:
            raise DataError.at(source, number, str(error)) from None
        sentence.rows.append(row)
    if sentence.rows or sentence.comments:
        yield _finished(sentence, covered, source, number)


def _mended(row: Row) -> Row:
    size = len(COLUMN_NAMES)
    if len(row) < size or "".join(row[size:]).strip():
        raise DataError(f"a CoNLL-U line has {size} columns parted by tabs, but this one has {len(row)}")
    if not row[FORM]:
        raise DataError("the FORM column is empty")
    return [cell or "_" for cell in row[:size]]


def _range_end(identifier: str, expected: int, covered: int) -> int:
    """The last word of the multi-word token `3-4`. Earlier ones reach as far as word `covered`."""
    if not (match := _RANGE.fullmatch(identifier)):
        hint = " (is a blank line missing before it?)" if identifier == "1" else ""
        raise DataError(f"expected the ID {expected}, but found {identifier[:20]!r}{hint}")
    first, last = map(int, match.groups())
    if not covered < first == expected <= last:
        raise DataError(f"the multi-word token {identifier} must run on from word {expected}, and overlap no other")
    return last


def _finished(sentence: ConlluSentence, covered: int, source: object, line: int) -> ConlluSentence:
    if covered > len(sentence.words):
        raise DataError.at(source, line, f"the sentence ends before word {covered} of its multi-word token")
    return sentence


def _space_after(row: Row) -> bool:
    return row[MISC] == "_" or "SpaceAfter=No" not in row[MISC].split("|")
