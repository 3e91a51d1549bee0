"""Words that are a lemma with an ending, but not in its table. They tell a lexeme from one of another part of speech.

`schnell` passes for a noun with `schnelle`, `schnellen` and `schnelles`. But no noun has a word like `schnellem`.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from .restaurant import Candidate
from .text import PRESENCE, Text

_COMMON, _RAREST = 3.0, 9.0
_LEAST_EXPECTED, _LEAST_RATIO = 5.0, 3.0
"""The hosts that must be due to have an ending, and how many times fewer really have it."""
_MOST_LOST = 0.05
"""The share of the hosts that may have it. As many true lexemes are lost."""


class Strays(NamedTuple):
    """By ending, how much rarer the word is than the table's commonest form, in log counts.

    A word that is rarer by more than `reach` would not be in the text.
    """

    rarities: Mapping[str, float]
    reach: float

    @classmethod
    def of(cls, candidate: Candidate, text: Text) -> "Strays":
        evidence, key = text.evidence(candidate.part), text.key(candidate.lemma)
        own = {text.key(form) for variant in candidate.variants[:1] for form in variant.forms}
        top = max([evidence.get(form, 0.0) for form in own], default=0.0)
        found = [ending for ending in text.suffixes if key + ending in evidence and key + ending not in own]
        rarities = {ending: rarity for ending in found if (rarity := top - evidence[key + ending]) < _RAREST}
        return cls(rarities, top - PRESENCE)

    @property
    def common(self) -> int:
        return sum(rarity < _COMMON for rarity in self.rarities.values())


def foreign_endings(hosts: Sequence[Strays], candidates: Sequence[Strays]) -> set[str]:
    """The endings that hosts have far less often than they would if they were like the candidates.

    Hosts are mostly rarer words, so each is compared only within its own reach.
    """
    reaches = [host.reach for host in hosts]
    observed = Counter(ending for host in hosts for ending in host.rarities)
    rarities: dict[str, list[float]] = {}
    for candidate in candidates:
        for ending, rarity in candidate.rarities.items():
            rarities.setdefault(ending, []).append(rarity)
    foreign = set()
    for ending, own in rarities.items():
        expected = np.searchsorted(sorted(own), reaches, "right").sum() / len(candidates)
        if expected >= max(_LEAST_EXPECTED, _LEAST_RATIO * observed[ending]) and observed[ending] <= _MOST_LOST * len(
            hosts
        ):
            foreign.add(ending)
    return foreign
