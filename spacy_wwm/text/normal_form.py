"""The ways in which a file may encode letters with marks. All text is composed as it is read, and may be given back."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from enum import Enum
from itertools import islice

from .case import compose

_MARKS = re.compile("[^\\w\\s!-~]{2,400}")
_WORD = re.compile("[^\\s!-@]{1,400}")
"""Both are bounded, since Python sorts a run of marks in quadratic time."""
_SAMPLE = 5000


class NormalForm(Enum):
    """Unicode's two canonical forms, and the order in which Arabic and Hebrew are typed."""

    COMPOSED = "NFC"
    DECOMPOSED = "NFD"
    CONSONANT_MARKS_FIRST = "consonant marks first"

    @classmethod
    def detect(cls, text: str) -> "NormalForm":
        """The form that most of the text's words have. A tie goes to the earlier."""
        if unicodedata.is_normalized("NFC", text):
            return cls.COMPOSED
        words = (match[0] for match in _WORD.finditer(text))
        sample = list(islice((word for word in words if not word.isascii()), _SAMPLE))
        return max(cls, key=lambda form: sum(form.apply(compose(word)) == word for word in sample))

    @classmethod
    def commonest(cls, forms: Iterable["NormalForm"]) -> "NormalForm":
        """Of several sources. Composed ones have no say, as text without any marks is composed too."""
        counts = Counter(form for form in forms if form is not cls.COMPOSED)
        return max(counts, key=counts.__getitem__, default=cls.COMPOSED)

    def apply(self, text: str) -> str:
        """Composed text in this form."""
        if self is NormalForm.COMPOSED:
            return text
        if self is NormalForm.DECOMPOSED:
            return _WORD.sub(lambda word: unicodedata.normalize("NFD", word[0]), text)
        return consonant_marks_first(text)


def consonant_marks_first(text: str) -> str:
    """The Arabic shadda and the Hebrew dagesh before the vowel's mark, which is the reverse of Unicode's order."""
    return _MARKS.sub(_reordered, text)


def _reordered(run: re.Match[str]) -> str:
    if not all(map(unicodedata.combining, run[0])):
        return run[0]
    return "".join(sorted(run[0], key=unicodedata.combining, reverse=True))
