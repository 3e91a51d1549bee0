"""Which tokens are words at all."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from ..limits import MAX_WORD_LENGTH

_ADDRESS = re.compile(
    r"://|^www\.|^mailto:|@\w|\w\.[a-z]{2,}/|^[\w-]{2,}(\.[\w-]+)*\.(com|org|net|edu|gov|info)$", re.I
)


def is_address(token: str) -> bool:
    """Whether it is a URL, an e-mail address or a handle."""
    return _ADDRESS.search(token) is not None


def is_wordlike(token: str) -> bool:
    """False for numbers, dates, addresses, emoji, punctuation, white space, and tokens past the length limit."""
    if len(token) > MAX_WORD_LENGTH:
        return False
    return token.isalpha() or (any(map(str.isalpha, token)) and not is_address(token))


def scripts_of(letters: Iterable[str]) -> set[str]:
    """The scripts of the letters among these characters, as Unicode names them: `LATIN`, `CYRILLIC`, `CJK`."""
    return {script_of(letter) for letter in set(letters) if letter.isalpha()}


@lru_cache(maxsize=2**14)
def script_of(letter: str) -> str:
    return unicodedata.name(letter, "").partition(" ")[0]
