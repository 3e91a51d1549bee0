"""Segmented words: `word<TAB>morph morph, morph morph`, and the files of Morfessor and Morpho Challenge."""

import re
from collections.abc import Iterable
from itertools import accumulate, pairwise
from typing import Any

from ..text.case import compose
from .counts import is_numeric
from .records import Segmentations, Source
from .screening import usable
from .sheets import Layout, Sheet
from .sources import read_sheet, texts

SEGMENTATIONS = Layout(
    "segmentations",
    "lines of `word<TAB>morph morph`, with alternatives parted by `, `",
    {"word": "words form wordform token", "morphs": "morphemes segments segmentation segmentations analysis"},
    (("word", "morphs"),),
)
_MORFESSOR = re.compile(r"\d+[ \t](\S+(?: \+ \S+)*)")
_LABEL = re.compile(r"(?<!\\):.*")


def read_segmentations(source: Source, lang: str = "xx") -> Segmentations:
    """In Python, a word's morphs are a string as in a file, a list of morphs, or a list of such lists."""
    sheet = read_sheet(source, SEGMENTATIONS, lang)
    if not sheet:
        return {}
    if len(sheet.columns) == 1:
        _split_lines(sheet)
    if sheet.names is None:
        if sheet.mostly(0, is_numeric) != sheet.mostly(1, is_numeric):
            raise sheet.refusal("a column holds numbers, as in a word list")
        sheet.name("word", "morphs")
    words = texts(sheet, "word")
    keep = usable(sheet.source, words)
    result: Segmentations = {}
    for row, (word, cell) in enumerate(zip(words, sheet["morphs"])):
        if keep is None or keep[row]:
            if (analyses := _analyses(word, cell)) is None:
                raise sheet.error(row, f"the morphs {cell!r:.80} do not spell {word!r}; {sheet.expected}")
            known = result.setdefault(word, [])
            known += [list(morphs) for morphs in dict.fromkeys(map(tuple, analyses)) if list(morphs) not in known]
    if not result:
        raise sheet.refusal("all its words are empty or too long")
    return result


def _split_lines(sheet: Sheet) -> None:
    """Morfessor's output (`count morph + morph`) and its annotations (`word morph morph`) have no tabs."""
    lines = [str(line) for line in sheet.columns[0]]
    if sheet.mostly(0, _MORFESSOR.fullmatch):
        if not any(" + " in line for line in lines):
            raise sheet.refusal("no word in it is segmented, as in a word list")
        matches = [_MORFESSOR.fullmatch(line) for line in lines]
        if None in matches:
            raise sheet.error(matches.index(None), "expected `count morph + morph`, as on the other lines")
        analyses = [match[1].split(" + ") for match in matches if match]
        sheet.columns = [["".join(morphs) for morphs in analyses], analyses]
    elif sheet.mostly(0, lambda line: " " in line):
        sheet.columns = [[line.partition(" ")[side] for line in lines] for side in (0, 2)]
    else:
        raise sheet.refusal("it has one column, as a word list does")


def _analyses(word: str, cell: Any) -> list[list[str]] | None:
    """None unless every analysis spells the word."""
    if isinstance(cell, str):
        if whole := _fitted(word, cell.split()):  # the word itself may have a comma
            return [whole]
        given: list[Any] = re.split(r",\s+", cell.strip())
    elif isinstance(cell, Iterable):
        given = list(cell)
        if whole := _fitted(word, given):
            return [whole]
    else:
        return None
    analyses = [_fitted(word, item.split() if isinstance(item, str) else item) for item in given]
    return [morphs for morphs in analyses if morphs] if analyses and all(analyses) else None


def _fitted(word: str, morphs: Any) -> list[str] | None:
    """The word cut as these morphs are: as they stand, or else without their marks and labels."""
    if not isinstance(morphs, list | tuple) or not all(isinstance(morph, str) for morph in morphs):
        return None
    morphs = [compose(morph) for morph in morphs if morph]
    if "".join(morphs) == word:
        return morphs
    return _cut(word, morphs) or _cut(word, [_bare(morph) for morph in morphs])


def _bare(morph: str) -> str:
    """Morpho Challenge writes `morph:label`, `~` for no letters and `\\:` for a colon; others `+` or `@@` between."""
    surface = _LABEL.sub("", morph).replace("\\:", ":").removeprefix("@@")
    return "" if surface in ("~", "+") else surface


def _cut(word: str, morphs: list[str]) -> list[str] | None:
    """Letter case may differ. A space in the word, which a line cannot show among its morphs, is a morph itself."""
    letters = [index for index, letter in enumerate(word) if not letter.isspace()]
    spelled = "".join(morphs)
    if len(spelled) != len(letters) or spelled.lower() != "".join(word.split()).lower():
        return None
    cuts = {0, len(word), *(letters[end] for end in accumulate(map(len, morphs)) if end < len(letters))}
    cuts.update(edge for gap in re.finditer(r"\s+", word) for edge in gap.span())
    return [word[start:end] for start, end in pairwise(sorted(cuts))]
