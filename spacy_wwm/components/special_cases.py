"""A user's exceptions to the tokenizer, found in a text."""

import re
from collections.abc import Callable, Iterator, Mapping

from ..text.case import compose
from ..text.spelling import APOSTROPHES, cut_as, skeleton

_ANY_APOSTROPHE = {ord(sign): f"[{APOSTROPHES}]" for sign in APOSTROPHES}


class SpecialCases:
    """An exception holds for its string between word boundaries. One in small letters holds in any letter case.

    Args:
        cases: Each string's words.
        is_spaced: Whether a letter belongs to a script that parts its words by spaces.
    """

    def __init__(self, cases: Mapping[str, list[str]], is_spaced: Callable[[str], bool]) -> None:
        self._cases = cases
        self._by_skeleton = {skeleton(text): text for text in sorted(cases, key=str.islower)}
        patterns = []
        for text in sorted(cases, key=len, reverse=True):
            body = re.escape(text).translate(_ANY_APOSTROPHE)
            before = r"(?<!\w)" if text[0].isalnum() and is_spaced(text[0]) else ""
            after = r"(?!\w)" if text[-1].isalnum() and is_spaced(text[-1]) else ""
            patterns.append(before + (f"(?i:{body})" if text.islower() else body) + after)
        self._pattern = re.compile("|".join(patterns) or "(?!)")

    def find(self, text: str) -> Iterator[tuple[int, int, str, list[str]]]:
        """The start, the end, the exception and the words of each match. Words that spell it do so as it was typed."""
        for match in self._pattern.finditer(text):
            typed = match[0]
            if case := typed if typed in self._cases else self._by_skeleton.get(skeleton(typed)):
                words = self._cases[case]
                if "".join(words) == case:
                    words = cut_as(typed, words)
                elif typed[0].isupper() and case.islower():
                    words = [words[0].capitalize(), *words[1:]]
                yield *match.span(), case, words


def words_of_exception(text: str, value: str) -> list[str]:
    """Spaces part the words, but a string that is its own value is one word."""
    return [text] if compose(value) == text else value.split()
