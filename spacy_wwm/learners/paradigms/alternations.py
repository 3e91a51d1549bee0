"""Alternations that no seed shows, found in the text.

`pensar` and `cerrar` lack `penso` and `cerra`, while `pienso` and `cierra` are common. Where many lemmas make one
change in the same slots, those slots are an alternation, and any stem may then change in them.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ...text.tags import Tag
from .frames import Alternation, Frame
from .text import PRESENCE
from .variants import Variants

_PROBED = 10
"""The commonest forms of a frame, in which a new stem is looked for."""
_MARGIN = PRESENCE - 0.1
"""How much more evidence one stem must have in a slot than the other. Any attested word has this much."""
_LEAST_GAPS, _LEAST_KEPT, _LEAST_COVERAGE = 2, 4, 0.7
"""A witness has so many forms with the new stem and with its own, and together they make up this share of its use."""
_LEAST_LEMMAS = 5
_LEAST_AGREEMENT, _SLACK = 0.95, 0.03
"""The share of the attested forms that an alternation must explain, and how much less a known one may."""
_MOST_FOUND = 6


class Witness(NamedTuple):
    """A lemma with a second stem. `sides` has 1 for the slots of that stem, -1 for those of its own, and else 0."""

    lemma: str
    of_vowels: bool
    change: str
    sides: np.ndarray


def find_alternations(
    variants: Variants,
    lemmas: Iterable[str],
    evidence: Mapping[str, float],
    tags: Sequence[Tag],
    usage: Sequence[float],
) -> dict[Alternation, list[str]]:
    """The new alternations, each with the lemmas that show it."""
    probes = {frame: frame.affixes(range(len(tags)), usage)[:_PROBED] for frame in variants.frames}
    groups: defaultdict[tuple[bool, str, str], list[Witness]] = defaultdict(list)
    for lemma in (own for own in lemmas if own.casefold() in evidence):
        if fitting := [(frame, stem) for frame in probes if (stem := frame.stem_of(lemma))]:
            frame, stem = max(fitting, key=lambda pair: _evidence(pair[1], probes[pair[0]], evidence).sum())
            witness = _witness(variants, frame, stem, probes[frame], evidence)
            if witness and _is_whole(witness, frame, usage):
                groups[witness.of_vowels, witness.change, frame.tail].append(witness)
    found: dict[Alternation, list[str]] = {}
    for group in sorted((own for own in groups.values() if len(own) >= _LEAST_LEMMAS), key=len, reverse=True):
        sides = np.array([witness.sides for witness in group])
        new = Alternation(group[0].of_vowels, _changed_slots(sides, tags))
        if not new.slots or (agreement := _agreement(sides, new)) < _LEAST_AGREEMENT:
            continue
        known = (own for own in (*variants.alternations, *found) if own.of_vowels == new.of_vowels)
        best = next((own for own in known if _agreement(sides, own) >= agreement - _SLACK), new)
        if best in found or (best not in variants.alternations and len(found) < _MOST_FOUND):
            found.setdefault(best, []).extend(witness.lemma for witness in group)
    return found


def _changed_slots(sides: np.ndarray, tags: Sequence[Tag]) -> tuple[int, ...]:
    """A slot that the text is silent about goes with those that share the most features with it."""
    votes = np.sign(sides.sum(axis=0))
    likeness = 4.0 ** np.array([[len(set(one) & set(other)) for other in tags] for one in tags])
    return tuple(np.flatnonzero(np.where(votes == 0, likeness @ votes, votes) > 0).tolist())


def _agreement(sides: np.ndarray, alternation: Alternation) -> float:
    expected = np.where(np.isin(np.arange(sides.shape[1]), alternation.slots), 1, -1)
    return float((sides == expected).sum() / np.count_nonzero(sides))


def _evidence(stem: str, affixes: Iterable[tuple[str, str]], evidence: Mapping[str, float]) -> np.ndarray:
    return np.array([evidence.get((head + stem + tail).casefold(), 0.0) for head, tail in affixes])


def _witness(
    variants: Variants, frame: Frame, stem: str, probes: Sequence[tuple[str, str]], evidence: Mapping[str, float]
) -> Witness | None:
    """The neighbouring stem that fills the most gaps.

    One that also spells a lemma is another word's. A changed final vowel, or an added letter, is part of an ending.
    """
    gaps = [affixes for affixes, score in zip(probes, _evidence(stem, probes, evidence)) if not score]
    if not _LEAST_GAPS <= len(gaps) < len(probes):
        return None
    filled, of_vowels, other, change = max(
        (
            (sum((head + other + tail).casefold() in evidence for head, tail in gaps), of_vowels, other, change)
            for of_vowels in (True, False)
            for other, change in variants.neighbours(stem, of_vowels)
            if (other[-1] == stem[-1] if of_vowels else not other.startswith(stem))
            if (frame.head + other + frame.tail).casefold() not in evidence
        ),
        default=(0, False, "", ""),
    )
    if filled < _LEAST_GAPS:
        return None
    new, old = (_evidence(own, zip(frame.heads, frame.tails), evidence) for own in (other, stem))
    return Witness(frame.head + stem + frame.tail, of_vowels, change, (new > old + _MARGIN) * 1 - (old > new + _MARGIN))


def _is_whole(witness: Witness, frame: Frame, usage: Sequence[float]) -> bool:
    """A word of another class also has gaps, but two stems do not fill its table."""
    affixes = list(zip(frame.heads, frame.tails))
    kept = {own for own, side in zip(affixes, witness.sides) if side < 0}
    coverage = np.average(witness.sides != 0, weights=usage)
    return len(kept) >= min(_LEAST_KEPT, len(set(affixes)) // 2) and bool(coverage >= _LEAST_COVERAGE)
