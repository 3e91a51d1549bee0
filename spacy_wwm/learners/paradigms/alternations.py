"""Alternations that no seed shows, found in the text.

`pensar` and `cerrar` lack `penso` and `cerra`, while `pienso` and `cierra` are common. Where many lemmas make one
change in the same slots, those slots are an alternation, and any stem may then change in them.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ...text.tags import Tag
from .features import PRESENCE
from .frames import Alternation, Frame
from .hyperparameters import HYPER
from .variants import TableVariants

_MARGIN = PRESENCE - 0.1
"""How much more evidence one stem must have in a slot than the other. Any attested word has this much."""


class SecondStem(NamedTuple):
    """A lemma with a second stem. `sides` has 1 for the slots of that stem, -1 for those of its own, and else 0."""

    lemma: str
    of_vowels: bool
    change: str
    sides: np.ndarray


def find_alternations(
    variants: TableVariants,
    lemmas: Iterable[str],
    evidence: Mapping[str, float],
    tags: Sequence[Tag],
    usage: Sequence[float],
) -> dict[Alternation, list[str]]:
    """The new alternations, each with the lemmas that show it."""
    probes = {frame: frame.affixes(range(len(tags)), usage)[: HYPER.alternation_probes] for frame in variants.frames}
    groups: defaultdict[tuple[bool, str, str], list[SecondStem]] = defaultdict(list)
    for lemma in (own for own in lemmas if own.casefold() in evidence):
        fitting = [(frame, frame.stem_of(lemma)) for frame in probes if frame.stem_of(lemma)]
        if fitting:
            frame, stem = max(fitting, key=lambda pair: _evidence(pair[1], probes[pair[0]], evidence).sum())
            second = _second_stem(variants, frame, stem, probes[frame], evidence)
            if second and _is_whole(second, frame, usage):
                groups[second.of_vowels, second.change, frame.tail].append(second)
    found: dict[Alternation, list[str]] = {}
    for group in sorted((own for own in groups.values() if len(own) >= HYPER.least_lemmas), key=len, reverse=True):
        sides = np.array([second.sides for second in group])
        new = Alternation(group[0].of_vowels, _changed_slots(sides, tags))
        agreement = _agreement(sides, new)
        if not new.slots or agreement < HYPER.least_agreement:
            continue
        known = (own for own in (*variants.alternations, *found) if own.of_vowels == new.of_vowels)
        best = next((own for own in known if _agreement(sides, own) >= agreement - HYPER.agreement_slack), new)
        if best in found or (best not in variants.alternations and len(found) < HYPER.new_alternations):
            found.setdefault(best, []).extend(second.lemma for second in group)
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


def _second_stem(
    variants: TableVariants, frame: Frame, stem: str, probes: Sequence[tuple[str, str]], evidence: Mapping[str, float]
) -> SecondStem | None:
    """The neighbouring stem that fills the most gaps.

    One that also spells a lemma is another word's. A changed final vowel, or an added letter, is part of an ending.
    """
    gaps = [affixes for affixes, score in zip(probes, _evidence(stem, probes, evidence)) if not score]
    if not HYPER.least_gaps <= len(gaps) < len(probes):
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
    if filled < HYPER.least_gaps:
        return None
    new, old = (_evidence(own, zip(frame.heads, frame.tails), evidence) for own in (other, stem))
    return SecondStem(
        frame.head + stem + frame.tail, of_vowels, change, (new > old + _MARGIN) * 1 - (old > new + _MARGIN)
    )


def _is_whole(second: SecondStem, frame: Frame, usage: Sequence[float]) -> bool:
    """A word of another class also has gaps, but two stems do not fill its table."""
    affixes = list(zip(frame.heads, frame.tails))
    kept = {own for own, side in zip(affixes, second.sides) if side < 0}
    coverage = np.average(second.sides != 0, weights=usage)
    return len(kept) >= min(HYPER.least_kept, len(set(affixes)) // 2) and bool(coverage >= HYPER.least_filled)
