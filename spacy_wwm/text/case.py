"""Letter case, and the one Unicode form in which words are compared."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import islice

_RUN = 400


class Case(IntEnum):
    LOWER = 0  # and words with no cased letter
    TITLE = 1
    UPPER = 2
    MIXED = 3


def compose(text: str) -> str:
    """NFC, in linear time: Python sorts a run of combining marks in quadratic time, so an endless one is cut up."""
    if len(text) <= _RUN:
        return unicodedata.normalize("NFC", text)
    if unicodedata.is_normalized("NFC", text):
        return text
    return "".join(unicodedata.normalize("NFC", piece) for piece in re.split(rf"([^\w\s!-~]{{{_RUN}}})", text))


def case_of(word: str) -> Case:
    if word.islower() or word == word.lower():
        return Case.LOWER
    if word[1:] == word[1:].lower():
        return Case.TITLE
    return Case.UPPER if word.isupper() else Case.MIXED


@dataclass(frozen=True)
class Casing:
    """A language's way of changing case. In a `dotted` one, such as Turkish, İ goes with i and I with ı."""

    dotted: bool = False

    @classmethod
    def detect(cls, words: Iterable[str]) -> "Casing":
        """Tell the rule from a sample of words, since a pipeline's language is often just `xx`."""
        text = "".join(islice(words, 50_000))
        return cls(dotted=20 * text.count("ı") > text.count("i"))

    def lower(self, word: str) -> str:
        """The word in small letters, and of the same length."""
        if self.dotted:
            word = word.replace("I", "ı")
        return word.replace("İ", "i").lower()

    def lower_all(self, words: Sequence[str]) -> list[str]:
        plain = not self.dotted and "İ" not in "".join(words)
        return list(map(str.lower if plain else self.lower, words))

    def upper(self, word: str) -> str:
        return (word.replace("i", "İ") if self.dotted else word).upper()

    def capitalize(self, word: str) -> str:
        """The word with a capital first letter, and the others as they are."""
        first = "İ" if self.dotted and word[:1] == "i" else word[:1].title()
        return first + word[1:]

    def like(self, word: str, model: str) -> str:
        """The word with the capitals of `model`: all of them, the first, or just its own."""
        if case_of(model) is Case.UPPER:
            return self.upper(word)
        return self.capitalize(word) if model[:1].isupper() else word
