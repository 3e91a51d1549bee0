"""Which classes the lemmas that end alike belong to."""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

_LONGEST_ENDING = 12
_SHORTEST_PART, _SHORTEST_HEAD = 3, 2


class Vote(NamedTuple):
    """A class, first met among the lemmas that share `depth` final letters, where `weight` of them have it."""

    label: int
    depth: int
    weight: float
    log_share: float
    is_last_part: bool


class Votes:
    def __init__(self, members: Iterable[tuple[str, int, float]]) -> None:
        """`members` holds (lemma, class, weight)."""
        self._of_lemma: dict[str, dict[int, float]] = {}
        votes: dict[str, dict[int, float]] = {}
        for lemma, label, weight in members:
            endings = (lemma[start:] for start in range(max(len(lemma) - _LONGEST_ENDING, 0), len(lemma) + 1))
            for counts in self._of_lemma.setdefault(lemma, {}), *(votes.setdefault(ending, {}) for ending in endings):
                counts[label] = counts.get(label, 0) + weight
        self._votes = {ending: dict(sorted(own.items(), key=lambda entry: -entry[1])) for ending, own in votes.items()}

    def of(self, lemma: str, limit: int, fits: Callable[[int], object], leave_out: bool = False) -> list[Vote]:
        """Up to `limit` classes that fit, from the longest shared ending down, with Witten-Bell interpolated shares."""
        own = self._of_lemma.get(lemma, {}) if leave_out else {}
        found: dict[int, tuple[int, float]] = {}
        tried, levels = set(), []
        last_part: dict[int, float] = {}
        for depth in range(min(len(lemma), _LONGEST_ENDING), -1, -1):
            if not (votes := self._votes.get(ending := lemma[len(lemma) - depth :])):
                continue
            levels.append(votes)
            if _SHORTEST_PART <= depth <= len(lemma) - _SHORTEST_HEAD:
                last_part = last_part or self._of_lemma.get(ending, {})
            for label, weight in votes.items():
                if len(found) == limit:
                    break
                if label not in tried and (weight := weight - own.get(label, 0)) > 1e-6:
                    tried.add(label)
                    if fits(label):
                        found[label] = depth, weight
        shares = [1 / limit] * len(found)
        for votes in reversed(levels):
            counts = [max(votes.get(label, 0) - own.get(label, 0), 0) for label in found]
            total, kinds = sum(counts), 1 + len(counts) - counts.count(0)
            shares = [(count + kinds * share) / (total + kinds) for count, share in zip(counts, shares)]
        return [
            Vote(label, *entry, math.log(share), label in last_part)
            for (label, entry), share in zip(found.items(), shares)
        ]
