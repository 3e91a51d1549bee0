"""The forms in a table's cell, which may be a gap or hold alternatives, and whether two words can be related."""

import re
import unicodedata
from collections.abc import Iterable

from rapidfuzz.distance import LCSseq

LINE_BREAK = "\u2028"
"""Stands for a line break inside a cell."""

_GAP = r"[-‐-―−?？*_.…/∅Ø×]+|(?i:n/a|#n/a|#DEF#|#MISSING#)"
_is_gap = re.compile(_GAP).fullmatch
_BETWEEN = re.compile(rf"\s*([/,;~|{LINE_BREAK}])\s*")
_OPTIONAL_LETTERS = re.compile(r"(?<=[^\W\d_])\(([^\W\d_]{1,4})\)|\(([^\W\d_]{1,4})\)(?=[^\W\d_])")
_AFTERTHOUGHT = re.compile(r"(.+?) \(([^()]+)\)")
_MARK = re.compile(rf"[/,;~|({LINE_BREAK}]")
_GAP_LINE = re.compile(rf"\n(?:{_GAP})\n")


def are_plain(cells: list[str]) -> bool:
    """Whether each of these is surely one form. It is quick for millions."""
    text = "\n".join(["", *cells, ""])
    return not _MARK.search(text) and not _GAP_LINE.search(text)


def forms_in(cell: str, lemma: str) -> list[str]:
    """None for `—` or `?`; two for `omenien/omenoiden` or `Tag(e)s`. A sign that the lemma has too is spelling."""
    if cell.isalpha() and cell != "Ø":
        return [cell]
    if cell == lemma or not any(map(str.isalpha, lemma)):
        return [cell]
    if _is_gap(cell):
        return []
    forms = _alternatives(cell, lemma)
    return forms if "(" in lemma else [form for text in forms for form in _without_brackets(text)]


def _alternatives(cell: str, lemma: str) -> list[str]:
    pieces = _BETWEEN.split(cell)
    forms = [form for form in pieces[::2] if form and not _is_gap(form)]
    if len(pieces) == 1 or any(mark in lemma for mark in pieces[1::2]) or not forms:
        return [cell]
    forms[1:] = [form for form in forms[1:] if form[0] != "-"]  # an ending, of which it is not said where it joins
    alike = len({form.count(" ") for form in forms}) == 1 and 2 * min(map(len, forms)) >= max(map(len, forms))
    if min(map(len, forms)) > 1 and (alike or all(resembles(form, lemma) for form in forms)):
        return list(dict.fromkeys(forms))
    return [cell]  # such as `w/o`, or `er/sie geht`


def _without_brackets(form: str) -> list[str]:
    """What follows in brackets is another form if it is like the first, and else a remark."""
    if "(" not in form or len(form) > 200:
        return [form]
    if match := _AFTERTHOUGHT.fullmatch(form):
        return [match[1], match[2]] if " " not in match[2] and resembles(match[2], match[1]) else [match[1]]
    return list(dict.fromkeys([_OPTIONAL_LETTERS.sub("", form), _OPTIONAL_LETTERS.sub(r"\1\2", form)]))


def resembles(first: str, second: str) -> bool:
    """Whether most letters of the shorter word stand in the other too, in the same order."""
    first, second = _bare_letters(first), _bare_letters(second)
    shorter = min(len(first), len(second))
    is_comparable = shorter > 0 and max(len(first), len(second)) <= 4 * shorter + 6
    return is_comparable and LCSseq.similarity(first, second) >= max(0.6 * shorter, min(shorter, 2))


def _bare_letters(word: str) -> str:
    """Decomposed, so that a Korean syllable is its letters, and without accents and points."""
    return "".join(sign for sign in unicodedata.normalize("NFD", word[:100].lower()) if not unicodedata.combining(sign))


def resemblance(pairs: Iterable[tuple[str, str]]) -> float | None:
    """The share of these pairs that resemble each other. Gaps do not count, and with nothing else it is None."""
    found = [resembles(first, second) for first, second in pairs if first and second and not _is_gap(second)]
    return sum(found) / len(found) if found else None
