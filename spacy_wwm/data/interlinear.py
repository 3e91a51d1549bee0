r"""Files of backslash markers, as Toolbox writes them: interlinear text (`\t`, `\m`, `\g`) and lexicons (`\lx`)."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from ..progress import logger
from .content import Content
from .schemas import SEGMENTATIONS, WORDS
from .sheets import Sheet

_TEXT = frozenset(["t", "tx", "txt", "text"])
_MORPHS = frozenset(["m", "mb", "mr", "mo", "mor", "mph", "morph"])
_HEADWORD = frozenset(["lx", "lex"])
_FIELD = re.compile(r"\\(\w+)(?:[ \t](.*))?")
_WORD = re.compile(r"\S+(?:(?:(?<=[-=~])\s+|\s+(?=[-=~]))\S+)*")
"""Toolbox sets the morphs of a word apart, and each affix has a hyphen on the side of its stem."""
_PUNCTUATION = '.,;!?¡¿"“”„«»()[]…—–'


class _Field(NamedTuple):
    line: int
    marker: str
    text: str


def has_morph_tier(content: Content) -> bool:
    return has_text_tier(content) and _has(content, _MORPHS)


def has_text_tier(content: Content) -> bool:
    return _has(content, _TEXT)


def has_headwords(content: Content) -> bool:
    return _has(content, _HEADWORD)


def _has(content: Content, markers: frozenset[str]) -> bool:
    fields = [match for line in content.top if (match := _FIELD.match(line))]
    return 2 * len(fields) > len(content.top) and any(match[1] in markers and match[2] for match in fields)


def _fields(content: Content) -> list[_Field]:
    """A line without a marker goes on with the field above it."""
    fields: list[tuple[int, str, list[str]]] = []
    for number, line in enumerate(content.text.split("\n"), 1):
        if match := _FIELD.match(line):
            fields.append((number, match[1], [match[2] or ""]))
        elif fields and line.strip():
            fields[-1][2].append(line)
    return [_Field(number, marker, " ".join(lines).rstrip()) for number, marker, lines in fields]


def read_text_tier(content: Content) -> list[str]:
    return [field.text.strip() for field in _fields(content) if field.marker in _TEXT and field.text]


def read_headwords(content: Content) -> Sheet:
    fields = _fields(content)
    found = [field for field in fields if field.marker in _HEADWORD]
    sheet = Sheet(content.file, WORDS, [[field.text.strip() for field in found]], [f.line for f in found], ["word"])
    sheet.skipped = _other_markers(fields, _HEADWORD)
    return sheet


def read_morph_tier(content: Content) -> Sheet:
    """Each word of the text with its morphs, which may be underlying ones."""
    fields, text = _fields(content), None
    sheet = Sheet(content.file, SEGMENTATIONS, [[], []], [], ["word", "morphs"], underlying=True)
    numbers, uneven = [], []
    for field in fields:
        if field.marker in _TEXT:
            text = field
        elif field.marker in _MORPHS and field.text and text:
            if (pairs := _paired(text, field)) is None:
                uneven.append(field.line)
            for word, morphs in _without_punctuation(pairs or []):
                sheet.columns[0].append(word)
                sheet.columns[1].append(morphs)
                numbers.append(field.line)
            text = None
    if not numbers:
        raise sheet.refusal("none of its lines of morphs has as many words as the text above it")
    if uneven:
        cause = "%s: skipped %d lines of morphs that have not as many words as their text, the first on line %d"
        logger.warning(cause, content.file, len(uneven), uneven[0])
    sheet.numbers, sheet.skipped = numbers, _other_markers(fields, _TEXT | _MORPHS)
    return sheet


def _other_markers(fields: list[_Field], read: frozenset[str]) -> list[str]:
    return list(dict.fromkeys(f"\\{field.marker}" for field in fields if field.marker not in read))


def _paired(text: _Field, morphs: _Field) -> list[tuple[str, str]] | None:
    """One for one; or else by the columns in which they stand, counted in characters or, as Toolbox does, in bytes."""
    words = [word for word in text.text.split() if _has_letters(word)]
    analyses = [analysis for analysis in _WORD.findall(morphs.text) if _has_letters(analysis)]
    if len(words) == len(analyses):
        return list(zip(words, analyses))
    for measure in len, lambda line: len(line.encode()):
        above, below = (
            {measure(field.marker + field.text[: m.start()]): m[0] for m in re.finditer(r"\S+", field.text[:2000])}
            for field in (text, morphs)
        )
        if above and above.keys() <= below.keys() and min(above) == min(below):
            starts, groups = list(above), [""] * len(above)
            for start, morph in below.items():
                groups[bisect_right(starts, start) - 1] += f" {morph}"
            return [(word, group.strip()) for word, group in zip(above.values(), groups) if _has_letters(word)]
    return None


def _has_letters(text: str) -> bool:
    return any(map(str.isalnum, text))


def _without_punctuation(pairs: list[tuple[str, str]]) -> Iterator[tuple[str, str]]:
    """A colon or an apostrophe is a letter if the morphs have it too. A sentence's capital is not the word's."""
    for word, morphs in pairs:
        morphs = morphs.strip(_PUNCTUATION + " ")
        word = word.strip(_PUNCTUATION + "".join(sign for sign in ":'‘’" if sign not in morphs))
        yield word[:1].lower() + word[1:] if morphs[:1].islower() else word, morphs
