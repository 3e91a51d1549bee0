"""Spelling variants: the ways in which one word may be typed, and which of them a model knows."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import islice

from ..limits import MAX_TOKEN_LENGTH
from ..state import State
from .case import compose
from .kinds import is_address

APOSTROPHES = "'’ʼ‘ʻ′ʹ´`׳ꞌ"
QUOTES = '"“”„‟«»″״'
HYPHENS = "-‐‑־"
_INTERCHANGEABLE = (APOSTROPHES, QUOTES, HYPHENS, "şș", "ŞȘ", "ţț", "ŢȚ", "يی", "كک", " \u00a0\u202f\u2009")
_GROUP_OF = {sign: group for group in _INTERCHANGEABLE for sign in group}

_INVISIBLE = "\u00ad\u034f\u061c\u0640\u200b-\u200f\u202a-\u202e\u2060-\u2064\u2066-\u2069\ufe00-\ufe0f\ufeff"
"""Soft hyphens, zero-width signs, direction marks and variation selectors; and the tatweel, which only stretches."""
_POINTS = "\u0591-\u05bd\u05bf\u05c1\u05c2\u05c4\u05c5\u05c7\u0610-\u061a\u064b-\u065f\u0670\u06d6-\u06ed\u0730-\u074a"
"""The vowel points of Hebrew, Arabic and Syriac."""
_STRESS = "\u0300\u0301"
_DROPPABLE = re.compile(f"[{_INVISIBLE}{_POINTS}]")
_POINT = re.compile(f"[{_POINTS}]")
_OFTEN_BARE = dict(zip("ёЁѐѝأإآٱœŒ", [*"еЕеиاااا", "oe", "Oe"]))
"""Letters that many writers type without their mark."""
_UNSTRESSED = re.compile(f"(?<=[\u0400-\u04ff])[{_STRESS}]")
"""Only in Cyrillic is a loose accent a reading aid. On Latin letters it tells words apart, as a tone mark does."""

_SAMPLE = 50_000
_CUSTOMARY = 0.01
"""A mark that this share of the known words has is part of their spelling."""
_POINTED = 0.3
"""With points on this share of the known words, another pointing is another word."""


class CharacterMap(dict[int, str]):
    """A table for `str.translate` that asks a function about each character when it first meets it."""

    def __init__(self, replace: Callable[[str], str]) -> None:
        self._replace = replace

    def __missing__(self, code: int) -> str:
        return self.setdefault(code, self._replace(chr(code)))


def _spelled_out(sign: str) -> str:
    """The plain letters of a ligature, a presentation form or a full-width sign. Superscripts and fractions stay."""
    kind = unicodedata.decomposition(sign).partition(" ")[0]
    is_shape = kind in ("<wide>", "<narrow>", "<initial>", "<medial>", "<final>", "<isolated>")
    if is_shape or (kind == "<compat>" and sign.isalpha() and "LIGATURE" in unicodedata.name(sign)) or sign == "ſ":
        return unicodedata.normalize("NFKC", sign).strip() or sign
    return sign


def _unify(sign: str) -> str:
    return "".join(_GROUP_OF.get(part, part)[0] for part in (sign if sign in _GROUP_OF else _spelled_out(sign)))


def _strip(sign: str) -> str:
    kept = (part for part in _unify(sign) if not _DROPPABLE.match(part))
    return "".join(_OFTEN_BARE.get(part, part) for part in kept)


def plain_form(sign: str, unify: bool = False) -> str:
    """A ligature spelled out, nothing for an optional mark, and with `unify` one sign for each interchangeable set."""
    if _DROPPABLE.match(sign) or sign in _STRESS:
        return ""
    return _unify(sign) if unify else _spelled_out(sign)


_UNIFIED, _STRIPPED = CharacterMap(_unify), CharacterMap(_strip)


def skeleton(word: str) -> str:
    """What all spellings of a word share: small letters, one sign of each interchangeable set, no optional marks."""
    return _UNSTRESSED.sub("", word.translate(_STRIPPED)).lower()


class Orthography:
    """How a list of words is spelled.

    Args:
        shares: For each character, the share of the words that have it.
        variants: Under its `skeleton`, each word with an optional mark or an interchangeable sign, unless it is
            just that skeleton, with or without a capital.
    """

    def __init__(self, shares: dict[str, float], variants: dict[str, list[str]]) -> None:
        self.shares = shares
        self.variants = variants
        self._customs = CharacterMap(self._customary)
        self._is_pointed = any(share > _POINTED and _POINT.match(sign) for sign, share in shares.items())
        signs = {*shares, *map(chr, range(128))} - set(_STRESS)
        self._plain = {sign for sign in signs if _strip(sign) == sign == self._customary(sign)}

    @classmethod
    def of(cls, words: Iterable[str]) -> "Orthography":
        words = list(words)
        sample = words[:: len(words) // _SAMPLE + 1]
        counts = Counter(sign for word in sample for sign in set(word))
        alphabet = sorted(set("".join(words)))
        shares = {sign: max(counts[sign], 0.5) / len(sample) for sign in alphabet}
        special = [sign for sign in alphabet if sign in _GROUP_OF or sign in _STRESS or _strip(sign) != sign]
        variants: dict[str, list[str]] = {}
        if special:
            has_special = re.compile(f"[{re.escape(''.join(special))}]").search
            for word in dict.fromkeys(filter(has_special, words)):
                if word not in (key := skeleton(word), key.capitalize()):
                    variants.setdefault(key, []).append(word)
        return cls(shares, variants)

    def respell(self, text: str, knows: Callable[[str], bool], signs: bool = False) -> str:
        """The word as the list would spell it. A spelling that `knows` accepts, in any case, is never changed.

        Args:
            text: The word as it was typed.
            knows: Whether a spelling is in the list.
            signs: Also respell tokens that have no letter, such as quotation marks.
        """
        word = compose(text)
        if self._plain.issuperset(word) and word.lower() not in self.variants:
            return word
        if len(word) > MAX_TOKEN_LENGTH or is_address(word) or not (signs or any(map(str.isalpha, word))):
            return word

        def is_known(spelling: str) -> bool:
            return knows(spelling) or knows(spelling.lower())

        if is_known(word):
            return word
        adapted = self.adapt(word) or word
        if is_known(adapted) or (self._is_pointed and _POINT.search(adapted)):
            return adapted
        return self._nearest(adapted, knows) or adapted

    def respell_all(self, texts: list[str], knows: Callable[[str], bool], signs: bool = False) -> list[str]:
        """`respell` for many words, of which few will change."""
        if not unicodedata.is_normalized("NFC", " ".join(texts)):
            return [self.respell(text, knows, signs) for text in texts]
        is_plain, variants = self._plain.issuperset, self.variants
        return [t if is_plain(t) and t.lower() not in variants else self.respell(t, knows, signs) for t in texts]

    def adapt(self, text: str) -> str:
        """The text in the list's customary characters, whether or not it is a known word."""
        text = text.translate(self._customs)
        if self.shares.get(_STRESS[1], 0.0) < _CUSTOMARY:
            text = _UNSTRESSED.sub("", compose(text))
        return compose(text)

    def _customary(self, sign: str) -> str:
        share = self.shares.get(sign, 0.0)
        if _DROPPABLE.match(sign):
            return sign if share >= _CUSTOMARY or (self._is_pointed and _POINT.match(sign)) else ""
        if group := _GROUP_OF.get(sign):
            commonest = max(group, key=lambda member: self.shares.get(member, 0.0))
            return commonest if 4 * share < self.shares.get(commonest, 0.0) else sign
        if (plain := _spelled_out(sign)) != sign and share < _CUSTOMARY:
            return plain.translate(self._customs)
        return sign

    def _nearest(self, word: str, knows: Callable[[str], bool]) -> str | None:
        """The known spelling that only adds marks to the word, or only lacks some; the fewest win."""
        key = skeleton(word)
        options = [*self.variants.get(key, ()), *filter(knows, [key, key.capitalize()])]
        typed = _letters_and_marks(word)
        distances = {}
        for option in options:
            shorter, longer = sorted([typed, _letters_and_marks(option)], key=len)
            rest = iter(longer)
            if all(part in rest for part in shorter):
                distances[option] = len(longer) - len(shorter), option[:1].isupper() != word[:1].isupper()
        if distances:
            return _with_capitals(min(distances, key=distances.__getitem__), word)
        unmarked = "".join(sign if sign in self.shares or not _is_reading_aid(sign) else _bare(sign) for sign in key)
        return _with_capitals(unmarked, word) if unmarked != key and knows(unmarked) else None

    def to_state(self) -> State:
        return {"shares": self.shares, "variants": self.variants}

    @classmethod
    def from_state(cls, state: State) -> "Orthography":
        return cls(dict(state["shares"]), dict(state["variants"]))


def _is_reading_aid(sign: str) -> bool:
    """Whether it is a loose accent, or a vowel with the macron or breve that textbooks add."""
    return unicodedata.normalize("NFD", sign)[1:] in ("\u0304", "\u0306") or sign in _STRESS


def _letters_and_marks(word: str) -> str:
    return unicodedata.normalize("NFD", word.translate(_UNIFIED).lower()).replace("œ", "oe").replace("ٱ", "ا")


def _with_capitals(spelling: str, typed: str) -> str:
    if typed.isupper() and sum(map(str.isalpha, typed)) > 1:
        return spelling.upper()
    first = spelling[:1]
    return (first.upper() if typed[:1].isupper() else first.lower()) + spelling[1:]


def cut_as(typed: str, pieces: Sequence[str]) -> list[str]:
    """Cut a word where `pieces` cut another spelling of it. A mark stays with its letter, and a ligature whole."""
    spelling = "".join(pieces)
    if spelling == typed or len(pieces) < 2:
        return list(pieces) if spelling == typed else [typed]
    sizes = [len(_bare(piece)) for piece in pieces]
    wanted = {sum(islice(sizes, n)) for n in range(1, len(pieces))}
    cuts = [
        place
        for place in range(1, len(typed))
        if _bare(typed[place]) and len(_bare(typed[:place])) in wanted and _bare(typed[:place])
    ]
    return [typed[start:end] for start, end in zip([0, *cuts], [*cuts, len(typed)])]


def _bare(text: str) -> str:
    """The base letters alone, of which all spellings of a word have as many."""
    return "".join(s for s in unicodedata.normalize("NFD", text.translate(_STRIPPED)) if not unicodedata.combining(s))
