"""Segmented words: `word<TAB>morph morph, morph morph`, and the files of Morfessor and Morpho Challenge."""

import re
from collections.abc import Callable, Iterable, Sequence
from itertools import compress
from typing import Any

from ..progress import logger
from ..text.case import compose
from .counts import is_numeric
from .morphs import cut_closely, cut_exactly
from .records import Segmentations
from .schemas import SKIP
from .screening import usable
from .sheets import Sheet
from .sources import texts

Cut = Callable[[str, Sequence[str]], list[str] | None]

_MORFESSOR = re.compile(r"\d+[ \t](\S+(?: \+ \S+)*)")
_PARTED = re.compile(r"\w+(?:[-+=]\w+)+")


def is_parted(text: str) -> bool:
    """Whether it is a word with marks between its morphs, as `kala-t`."""
    return _PARTED.fullmatch(text[:200]) is not None and not text[0].isdigit()


def is_reversed(morphs: str, word: str) -> bool:
    """Whether a row has the morphs before the word, as `kala-t<TAB>kalat`."""
    return morphs != word and word.isalpha() and re.sub(r"\b[-+= ]\b", "", morphs) == word


def segmentations_of(sheet: Sheet) -> Segmentations:
    """In Python, a word's morphs are a string as in a file, a list of morphs, or a list of such lists."""
    if not sheet:
        return {}
    if len(sheet.columns) == 1:
        _split_lines(sheet)
    if sheet.names is None:
        if sheet.mostly(0, is_numeric) != sheet.mostly(1, is_numeric):
            raise sheet.refusal("a column holds numbers, as in a word list")
        has_third = len(sheet.columns) == 3 and sheet.unit == "line" and sheet.mostly(2, bool)
        pairs = list(zip(sheet.sample(0), sheet.sample(1)))
        order = -1 if 3 * sum(is_reversed(*pair) for pair in pairs) > len(pairs) else 1
        sheet.name(*("word", "morphs")[::order], *[SKIP] * has_third)  # SIGMORPHON's kind of word, or a gloss
    words = texts(sheet, "word")
    keep = usable(sheet.source, words) or [True] * len(words)
    result: Segmentations = {}
    unfit, underlying = [], sheet.underlying
    for row, (word, cell) in compress(enumerate(zip(words, sheet["morphs"])), keep):
        if (analyses := _analyses(word, cell, cut_exactly)) is None:
            analyses = _analyses(
                word, cell, lambda word, morphs: cut_exactly(word, morphs) or cut_closely(word, morphs)
            )
            underlying = underlying or analyses is not None or (isinstance(cell, str) and "@@" in cell)
        if analyses is None:
            unfit.append(row)
            continue
        known = result.setdefault(word, [])
        known += [list(morphs) for morphs in dict.fromkeys(map(tuple, analyses)) if list(morphs) not in known]
    if unfit:
        cause = f"the morphs {sheet['morphs'][unfit[0]]!r:.80} do not spell {words[unfit[0]]!r}"
        if not underlying or 2 * len(unfit) > len(words):
            raise sheet.error(unfit[0], f"{cause}; {sheet.expected}")
        logger.warning("%s: %s. Such words are skipped: %d in all.", sheet.place(unfit[0]), cause, len(unfit))
    if not result:
        raise sheet.refusal("all its words are empty or too long")
    return result


def _split_lines(sheet: Sheet) -> None:
    """Lines without tabs: Morfessor's `count morph + morph` and `word morph morph`, or just `morph-morph`."""
    lines = [str(line) for line in sheet.columns[0]]
    if sheet.mostly(0, _MORFESSOR.fullmatch):
        if not any(" + " in line for line in lines):
            raise sheet.refusal("no word in it is segmented, as in a word list")
        matches = [_MORFESSOR.fullmatch(line) for line in lines]
        if None in matches:
            raise sheet.error(matches.index(None), "expected `count morph + morph`, as on the other lines")
        analyses = [match[1].split(" + ") for match in matches if match]
        sheet.columns = [["".join(morphs) for morphs in analyses], list(map(" ".join, analyses))]
    elif sheet.mostly(0, lambda line: " " in line):
        sheet.columns = [[line.partition(" ")[side] for line in lines] for side in (0, 2)]
    elif 5 * sum(map(is_parted, lines)) > len(lines):
        sheet.columns = [[re.sub("[-+=]", "", line) for line in lines], lines]
    else:
        raise sheet.refusal("it has one column, as a word list does")


def _analyses(word: str, cell: Any, cut: Cut) -> list[list[str]] | None:
    """None unless every analysis cuts the word."""

    def fitted(morphs: Any, cut: Cut) -> list[str] | None:
        morphs = morphs.split() if isinstance(morphs, str) else morphs
        if not isinstance(morphs, list | tuple) or not all(isinstance(morph, str) for morph in morphs):
            return None
        return cut(word, [compose(morph) for morph in morphs if morph])

    if not isinstance(cell, Iterable):
        return None
    cell = cell if isinstance(cell, str) else list(cell)
    if whole := fitted(cell, cut_exactly):  # the word itself may have a comma
        return [whole]
    given = re.split(r",\s+", cell.strip()) if isinstance(cell, str) else cell
    analyses = [fitted(item, cut) for item in given]
    if analyses and all(analyses):
        return [morphs for morphs in analyses if morphs]
    return [whole] if not isinstance(cell, str) and (whole := fitted(cell, cut)) else None
