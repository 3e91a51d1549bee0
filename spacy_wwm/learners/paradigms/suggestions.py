"""The lemmas whose tables would teach the most.

A table teaches about the lemmas that resemble it: those with its ending, and those thought to inflect as it does.
Each such group is worth the doubt of its members, and less with each seed or earlier suggestion that it holds.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence

import numpy as np
from rapidfuzz.distance import Prefix

from .entries import Entry, best_forms

_ENDINGS = (2, 3, 4)
_LEAST_DOUBT = 0.1
"""The model is overconfident, so even a sure table may be wrong."""


def suggest(unseeded: Sequence[Entry], seeded: Iterable[Entry], n: int) -> list[str]:
    """Chosen greedily. Listed lemmas go before discovered ones, as they are sure to be lemmas."""
    if not unseeded:
        return []
    numbers: dict[Hashable, int] = {}
    groups = np.array([[numbers.setdefault(group, len(numbers)) for group in _groups(e)] for e in unseeded])
    doubts = np.array([_doubt(entry) for entry in unseeded])
    worth = np.bincount(groups.ravel(), np.repeat(doubts, groups.shape[1]))
    seeds = Counter(group for entry in seeded for group in _groups(entry))
    covered = np.array([seeds[group] for group in numbers], float)
    merits = np.sqrt(doubts) * np.array([1 if entry.is_host else 1e-6 * entry.probability for entry in unseeded])
    chosen: dict[str, None] = {}
    while len(chosen) < n and merits.any():
        best = int((merits * (worth / (1 + covered) ** 3)[groups].sum(axis=1)).argmax())
        chosen[unseeded[best].lemma] = None
        covered[groups[best]] += 1
        merits[best] = 0
    return list(chosen)


def _doubt(entry: Entry) -> float:
    chances = [chance for _, chance in best_forms(entry.tables)]
    return 1 + _LEAST_DOUBT - sum(chances) / len(chances)


def _groups(entry: Entry) -> list[Hashable]:
    lemma, forms = entry.lemma, entry.tables[0][0]
    kept = [Prefix.similarity(lemma, form) for form in forms]
    pattern = tuple((len(lemma) - size, form[size:] if size > 1 else "") for form, size in zip(forms, kept))
    return [(entry.part, own) for own in (pattern, *(lemma[-size:].lower().rjust(size) for size in _ENDINGS))]
