"""Which code page a file is in, told by whether it spells the words of some language.

Every byte string is valid in most code pages, and a statistical detector always names a winner: often a
neighbour that turns `ą` into `š`. Here a reading must fit an alphabet and clearly beat every different reading.
"""

import re
import unicodedata
from collections import Counter
from typing import NamedTuple


class _Spelling(NamedTuple):
    """`letters` are the small letters outside ASCII. Other scripts than Latin also list their `commonest`."""

    pages: tuple[str, ...]
    letters: str
    commonest: str = ""


_WESTERN = ("cp1252", "iso8859-15", "mac-roman", "cp850")
_CENTRAL = ("cp1250", "iso8859-2", "cp852", "mac-latin2")
_BALTIC = ("cp1257", "iso8859-13", "iso8859-4")
_CYRILLIC = ("cp1251", "iso8859-5", "koi8-u", "cp866", "mac-cyrillic")
_RARE = ("mac-roman", "mac-latin2", "mac-cyrillic", "cp850", "cp852", "cp857")
_RUSSIAN = "абвгдежзийклмнопрстуфхцчшщъыьэюяё"
_SPELLINGS = {
    "af": _Spelling(_WESTERN, "èéêëîïôû"),
    "ca": _Spelling(_WESTERN, "àçèéíïòóúü"),
    "da nb nn": _Spelling(_WESTERN, "åæøé"),
    "de lb": _Spelling(_WESTERN, "äöüßé"),
    "es eu ga": _Spelling(_WESTERN, "áéíñóúü"),
    "fi sv": _Spelling(_WESTERN, "åäöé"),
    "fo is": _Spelling(_WESTERN, "áæðéíóöøúýþ"),
    "fr": _Spelling(_WESTERN, "àâçèéêëîïôùûüœ"),
    "gd it": _Spelling(_WESTERN, "àèéìòóù"),
    "nl": _Spelling(_WESTERN, "áèéëïóöü"),
    "pt": _Spelling(_WESTERN, "àáâãçéêíóôõúü"),
    "sq": _Spelling(_WESTERN, "çë"),
    "et": _Spelling(("cp1252", "iso8859-15", *_BALTIC), "äõöüšž"),
    "bs hr sl sr": _Spelling(_CENTRAL, "čćđšž"),
    "cs": _Spelling(_CENTRAL, "áčďéěíňóřšťúůýž"),
    "hu": _Spelling(_CENTRAL, "áéíóöőúüű"),
    "pl": _Spelling(_CENTRAL, "ąćęłńóśźż"),
    "ro": _Spelling((*_CENTRAL, "iso8859-16"), "ăâîşţșț"),
    "sk": _Spelling(_CENTRAL, "áäčďéíĺľňóôŕšťúýž"),
    "lt": _Spelling(_BALTIC, "ąčėęįšūųž"),
    "lv": _Spelling(_BALTIC, "āčēģīķļņšūž"),
    "tr": _Spelling(("cp1254", "iso8859-3", "cp857"), "âçğıİîöşûü"),
    "mt": _Spelling(("iso8859-3",), "àċèġħìòùż"),
    "eo": _Spelling(("iso8859-3",), "ĉĝĥĵŝŭ"),
    "bg ru": _Spelling(_CYRILLIC, _RUSSIAN, "оеаинтср"),
    "be uk": _Spelling(_CYRILLIC, _RUSSIAN + "ґєіїў", "оаниівтре"),
    "mk sr": _Spelling(_CYRILLIC, _RUSSIAN + "ђѓѕјљњћќџ", "оеаинтср"),
    "el": _Spelling(("cp1253", "iso8859-7"), "αβγδεζηθικλμνξοπρςστυφχψωάέήίόύώϊϋΐΰ", "αοειτνσρη"),
    "he": _Spelling(("cp1255", "iso8859-8"), "".join(map(chr, range(0x5D0, 0x5EB))), "יוהלארתמב"),
    "ar": _Spelling(("cp1256", "iso8859-6"), "".join(map(chr, range(0x621, 0x653))), "اليمونرت"),
}
_ENGLISH = _Spelling(("cp1252",), "àáâäçèéêëíîïñóôöúûü")
"""Loans from many languages: it would fit too much to be tried on a file of unknown language."""

_SEPARATORS = bytes(byte if byte > 127 or chr(byte).isalpha() else 32 for byte in range(256))
_SAMPLE = 2000
_ANYWHERE = "’–—…·\xa0\xad"
_BESIDE_WORDS = "‘‚“”„«»‹›¡¿°ºª®™،؛؟"
_ALONE = "€£¥¢§©•±×½¼¾²³№"
_FIRST_NON_LATIN = "\u0370"
_COMMON_SHARE = 0.45
"""A language's commonest letters make over half of its text, and much less of a wrong reading."""


def likely_code_pages(data: bytes, lang: str) -> list[str]:
    """One code page if the bytes tell it; else those that they leave open, which may be none."""
    words = _sample(data)
    own = [_ENGLISH] if lang == "en" else [entry for codes, entry in _SPELLINGS.items() if lang in codes.split()]
    total = sum(byte > 127 for byte in words)
    if (pages := _best(words, total, own, hinted=True)) or total < (3 if lang == "xx" else 20):
        return pages
    return _best(words, total, list(_SPELLINGS.values()), hinted=False)


def _sample(data: bytes) -> bytes:
    """Distinct words from all over the file, in which each of its bytes past ASCII occurs."""
    words = [word for word in dict.fromkeys(data.translate(_SEPARATORS).split()) if not word.isascii()]
    whole = b" ".join(words)
    sample = b" ".join(word[:100] for word in words[:: len(words) // _SAMPLE + 1])
    rare = (whole.find(byte) for byte in range(128, 256) if byte not in sample)
    return b" ".join([sample, *(whole[max(at - 1, 0) : at + 2] for at in rare if at >= 0)])


def _best(words: bytes, total: int, spellings: list[_Spelling], hinted: bool) -> list[str]:
    """The best reading and its rivals. With no language given, it takes more misfits to refute a common page."""
    readings: dict[str, tuple[int, str]] = {}  # text -> its fewest misfits in any language, and its code page
    for page in dict.fromkeys(page for spelling in spellings for page in spelling.pages):
        text = words.decode(page, "replace")
        if re.search("[\x80-\x9f\ufffd]", text):
            continue
        places = Counter(re.findall(r"(?=(.[^\0-\x7f].))", f" {text} "))
        letters, misplaced = _well_placed(places)
        misfits = misplaced + min(_misfits(letters, s, text, hinted) for s in spellings if page in s.pages)
        if text not in readings or misfits < readings[text][0]:
            readings[text] = misfits, page
    ranked = sorted(readings.values())
    if not ranked or (fewest := ranked[0][0]) > max(total - 20, 0) * (0.1 if hinted else 0.05):
        return []
    refuted = min(fewest + (1 if hinted else max(3, fewest)), total)
    rare_refuted = refuted if ranked[0][1] in _RARE else fewest + 1
    return [page for misfits, page in ranked if misfits < (rare_refuted if page in _RARE else refuted)]


def _well_placed(places: Counter[str]) -> tuple[Counter[str], int]:
    """The letters, and the number of characters that stand where no text has them: `Mš±ka`, `cafÈ`."""
    letters: Counter[str] = Counter()
    misplaced = 0
    for place, count in places.items():
        before, character, after = place[0], place[1], place[2]
        neighbours = before.isalpha() + after.isalpha()
        if character in _ANYWHERE or (character in _BESIDE_WORDS and neighbours < 2):
            continue
        among_latin = any(letter.isascii() and letter.isalpha() for letter in (before, after))
        odd = (before.islower() and character.isupper()) or (character >= _FIRST_NON_LATIN and among_latin)
        if unicodedata.category(character) in ("Ll", "Lu", "Lo", "Mn") and not odd:
            letters[character] += count
        elif neighbours or character not in _ALONE:
            misplaced += count
    return letters, misplaced


def _misfits(letters: Counter[str], spelling: _Spelling, text: str, hinted: bool) -> int:
    total = letters.total()
    if spelling.commonest:
        common = sum(count for letter, count in letters.items() if letter.lower() in spelling.commonest)
        capitals = sum(count for letter, count in letters.items() if letter.isupper())
        if common < _COMMON_SHARE * total or 2 * capitals > total or total < (10 if hinted else 40):
            return total
    elif total > 8 and not re.search("[a-zA-Z]", text):
        return total
    alphabet = spelling.letters + spelling.letters.upper()
    return sum(count for letter, count in letters.items() if letter not in alphabet)
