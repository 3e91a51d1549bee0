"""What holds for every method: which parts of a token are segmented, and where no cut may fall."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise

from ...text.case import Casing

_SEPARATORS = r"\-‐‑–—/_\s"
_PIECES = re.compile(rf"\d+(?:[.,:/-]\d+)*|[{_SEPARATORS}]+|([^\d{_SEPARATORS}]+)")
_JOINER, _NON_JOINER = "\u200d", "\u200c"


def fold(word: str, casing: Casing) -> str:
    """The spelling in which a composed word is learned and looked up. It has the same length."""
    return casing.lower(word).replace("’", "'")


def pieces(word: str) -> list[tuple[int, str]]:
    """The stretches between hyphens and numbers, each with its offset: `x-rays` -> (0, `x`), (2, `rays`)."""
    if word.isalpha():
        return [(0, word)]
    return [(match.start(), match[1]) for match in _PIECES.finditer(word) if match[1]]


def fixed_cuts(word: str) -> list[int]:
    """Hyphens and numbers are morphs of their own."""
    return [] if word.isalpha() else [match.start() for match in _PIECES.finditer(word)][1:]


def can_cut(word: str, cut: int) -> bool:
    """False between a letter and its combining marks, and around a zero-width joiner."""
    after = word[cut]
    return unicodedata.category(after)[0] != "M" and after not in (_JOINER, _NON_JOINER) and word[cut - 1] != _JOINER


def past_marks(word: str, cuts: Iterable[int]) -> list[int]:
    """Move each cut on to the next place where it `can_cut`, as vowel signs often belong to a suffix."""
    moved = {next((i for i in range(cut, len(word)) if can_cut(word, i)), 0) for cut in cuts}
    return sorted(moved - {0})


def split_at(word: str, cuts: Iterable[int]) -> list[str]:
    return [word[start:end] for start, end in pairwise([0, *cuts, len(word)])]


def cuts_of(morphs: Sequence[str]) -> list[int]:
    return list(accumulate(map(len, morphs[:-1])))


def closest_cuts(analyses: Iterable[Sequence[str]], cuts: set[int]) -> set[int]:
    """The cuts of the analysis that shares the most with these, and of equals the one that has the fewest."""
    return max((set(cuts_of(morphs)) for morphs in analyses), key=lambda own: (len(own & cuts), -len(own)))
