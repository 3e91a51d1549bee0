"""Votes of plain prefix and suffix rules, which need fewer examples than the transducer does.

A training form changes what stands before and after the longest stretch that it shares with its lemma. Each change
that fits a new lemma votes with 2 ** (letters that the two lemmas share at that end).
"""

from collections import defaultdict
from collections.abc import Sequence
from difflib import SequenceMatcher

from rapidfuzz.distance import Prefix

from ...text.tags import Tag
from .slots import Part

_LONGEST_MATCH = 6
_FULL_WEIGHT, _MOST_FORMS = 100, 500
"""The training forms up to which the votes count in full, and from which they do not count."""

Change = tuple[str, str, str]
"""A lemma, how it starts, and how its form starts instead. All three are reversed for a suffix."""


class AffixVotes:
    def __init__(self, parts: Sequence[Part]) -> None:
        size = sum(len(table.forms) for part in parts for table in part.tables)
        self._weight = min(1.0, (_MOST_FORMS - size) / (_MOST_FORMS - _FULL_WEIGHT))
        self._changes: dict[Tag, list[tuple[Change, Change]]] = {}
        for lemma, forms, _ in (table for part in parts if self._weight > 0 and not part.core for table in part.tables):
            for tag, form in forms.items():
                old, new, kept = SequenceMatcher(None, lemma, form, autojunk=False).find_longest_match()
                tail = lemma[::-1], lemma[old + kept :][::-1], form[new + kept :][::-1]
                self._changes.setdefault(tag, []).append(((lemma, lemma[:old], form[:new]), tail))

    def votes(self, lemma: str, tag: Tag) -> list[tuple[str, float]]:
        """Forms whose masses sum to at most n / (n + 1), for a slot with n training forms."""
        if not (changes := self._changes.get(tag)):
            return []
        heads, tails = _shares(lemma, [head for head, _ in changes]), _shares(lemma[::-1], [t for _, t in changes])
        trust = self._weight * len(changes) / (len(changes) + 1)
        return [
            (prefix + lemma[start : len(lemma) - cut] + suffix[::-1], trust * head * tail)
            for (start, prefix), head in heads.items()
            for (cut, suffix), tail in tails.items()
            if start + cut < len(lemma)
        ]


def _shares(lemma: str, changes: Sequence[Change]) -> dict[tuple[int, str], float]:
    """(letters cut, letters added) -> share of the votes. Where no change fits, that end stays as it is."""
    votes: dict[tuple[int, str], float] = defaultdict(float)
    for other, old, new in changes:
        if lemma.startswith(old):
            votes[len(old), new] += 2 ** min(Prefix.similarity(lemma, other), _LONGEST_MATCH)
    total = sum(votes.values())
    return {change: count / total for change, count in votes.items()} or {(0, ""): 1.0}
