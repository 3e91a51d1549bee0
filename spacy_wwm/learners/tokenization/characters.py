"""A text as the tokenizer sees it: each character folded and classed, with no marks that only some people type."""

import re
import unicodedata
from collections.abc import Sequence
from zlib import crc32

import numpy as np

from ...text.case import compose
from ...text.kinds import script_of
from ...text.spelling import APOSTROPHES, HYPHENS, QUOTES, CharacterMap, plain_form

SPACE, TERMINAL, PAUSE, OPENER, CLOSER, QUOTE, APOSTROPHE, HYPHEN, DASH, SYMBOL, EMOJI, DIGIT, LOWER, UPPER = range(14)
"""The kinds of characters. Those from `DIGIT` on make up words, and each script without case has a further one."""
KINDS = 256

LETTER, KIND, CLINGS = range(3)
"""The rows that describe a character. One that clings, such as a vowel sign, never begins a token.
Among white space, the row marks tabs and line breaks, which no token holds."""
MARGIN = 8
"""The spaces around a text, so that no window needs a check."""
_SPACES = " " * MARGIN

_TERMINAL = re.compile(
    "FULL STOP|QUESTION MARK|EXCLAMATION|DANDA|ELLIPSIS|INTERROBANG|SIGN KHAN|SIGN SECTION|MARK SHAD"
)
_PAUSE = re.compile("COMMA$|COLON$")
_JOINERS = "\u200c\u200d"
_CLUSTER = re.compile(r"\s|(?<!\S)[\u00ad\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufeff]+\S?|\S")
_MOST_MARKS = 30

_TABLE = np.zeros((3, 0x110000), np.int64)
"""A column for each code point, filled when it is first met. Memory is only taken by the pages that are touched."""
_DESCRIBED: set[str] = set()
_REGULAR: set[str] = set()
"""Those of the described characters that `regularize` keeps."""
_PLAIN = CharacterMap(lambda sign: sign if sign in _JOINERS else plain_form(sign))


def _kind_of(sign: str) -> int:
    category, name = unicodedata.category(sign), unicodedata.name(sign, "")
    for kind, members in (APOSTROPHE, APOSTROPHES + "‚‹›"), (QUOTE, QUOTES), (HYPHEN, HYPHENS), (OPENER, "¿¡"):
        if sign in members:
            return kind
    if sign.isspace():
        return SPACE
    if category[0] == "N":
        return DIGIT
    if sign.isupper() or sign.istitle():
        return UPPER
    if sign.islower() or name.startswith("COMBINING") or sign in _JOINERS:
        return LOWER
    if category[0] in "LM":
        return UPPER + 1 + crc32(script_of(sign).encode()) % (KINDS - UPPER - 1)
    if category[0] == "P" and _TERMINAL.search(name):
        return TERMINAL
    if category[0] == "P" and _PAUSE.search(name):
        return PAUSE
    if 0x1F000 <= ord(sign) <= 0x1FAFF or (category == "So" and 0x2300 <= ord(sign) <= 0x2BFF):
        return EMOJI
    return {"Ps": OPENER, "Pi": QUOTE, "Pe": CLOSER, "Pf": QUOTE, "Pd": DASH}.get(category, SYMBOL)


def _describe(sign: str) -> tuple[int, int, bool]:
    kind = _kind_of(sign)
    shared = {SPACE: " ", APOSTROPHE: "'", QUOTE: '"', HYPHEN: "-", DASH: "–", DIGIT: "0"}
    letter = shared.get(kind) or plain_form(sign.lower()[0], unify=True)[:1] or sign
    clings = unicodedata.category(sign)[0] == "M" or sign in _JOINERS
    if kind == SPACE:
        clings = unicodedata.category(sign) != "Zs"
    return ord(letter) or 1, kind, clings


def describe(text: str) -> np.ndarray:
    """The `LETTER`, `KIND` and `CLINGS` of each character, shape (3, characters)."""
    for sign in set(text) - _DESCRIBED:
        _TABLE[:, ord(sign)] = _describe(sign)
        if _PLAIN[ord(sign)] == sign:
            _REGULAR.add(sign)
        _DESCRIBED.add(sign)
    return _columns(text)


def _columns(text: str) -> np.ndarray:
    return _TABLE.take(np.frombuffer(text.encode("utf-32-le", "surrogatepass"), "<u4"), axis=1)


def with_margins(text: str) -> str:
    return f"{_SPACES}{text}{_SPACES}"


def fold(text: str) -> str:
    """The `LETTER` of each character: small letters, one digit, and one sign of each interchangeable set."""
    return "".join(map(chr, describe(text)[LETTER].tolist()))


def regularize(text: str) -> tuple[str, np.ndarray, Sequence[int] | None]:
    """The text composed, without optional marks, and with ligatures spelled out.

    Returns:
        That text; what `describe` gives for it `with_margins`; and for each of its characters, then for its end, the
        offset in `text`. The offsets are None if nothing has changed.
    """
    spaced = with_margins(text)
    if not (is_regular := _REGULAR.issuperset(spaced)):
        describe(spaced)
        is_regular = _REGULAR.issuperset(spaced)
    if is_regular and unicodedata.is_normalized("NFC", text):
        return text, _columns(spaced), None
    pieces, offsets, continues = [], [], []
    for start, end in _clusters(text):
        cluster = text[start:end]
        piece = compose(compose(cluster).translate(_PLAIN)) or cluster
        pieces.append(piece)
        offsets += [start] * len(piece)
        continues += [False, *[True] * (len(piece) - 1)]
    regular = "".join(pieces)
    described = describe(with_margins(regular))
    described[CLINGS, MARGIN:-MARGIN] |= np.array(continues)
    return regular, described, [*offsets, len(text)]


def _clusters(text: str) -> list[tuple[int, int]]:
    """Each character with the marks and invisible signs after it. Those that open a word go with its first letter."""
    spans: list[tuple[int, int]] = []
    for match in _CLUSTER.finditer(text):
        sign = match[0]
        attaches = len(sign) == 1 and (not _PLAIN[ord(sign)] or _composes(sign))
        if attaches and spans and not text[spans[-1][0]].isspace() and match.start() - spans[-1][0] < _MOST_MARKS:
            spans[-1] = spans[-1][0], match.end()
        else:
            spans.append(match.span())
    return spans


def _composes(sign: str) -> bool:
    """Whether it is a combining mark, or a Hangul vowel or final consonant."""
    return unicodedata.category(sign)[0] == "M" or "\u1160" <= sign <= "\u11ff"
