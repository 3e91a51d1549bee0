"""Which feature each part of an affix realises, and in which order: position classes, learned without supervision.

    ház-ak-ban  N;IN+ESS;PL        stem, PL -> Vk, IN -> bV, ESS -> n

Each feature of a tag writes one morph, which may be empty:  P(affix | tag) = sum over cuts of prod_f P(morph_f | f).
All vowels count as one, so that harmonic variants are one morph. EM leaves each tag out of its own counts, so a morph
goes to the feature that has it in other tags too. A first pass, in which features come in any order, finds the order.
"""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from itertools import accumulate, pairwise

import numpy as np

from ...ml.chain import Lattice
from ...state import State
from ...text.tags import Tag
from .edits import Affixes
from .features import key_of, simple_features
from .hyperparameters import HYPER
from .slots import class_of

Affix = tuple[Tag, str]
"""A tag and the shape of its prefix or suffix, read from the stem outwards."""

_STEM = ""
"""Stands first among the features, for letters that belong to none of them."""
_ANY_VOWEL = "\ufffe"
_START_KEY, STEM_KEY, _END_KEY, _FEATURE_KEYS = range(4)


class _Cuts:
    """All the ways to cut affixes into morphs of their features, as a lattice whose arcs are morphs.

    With `ordered`, each feature has one morph, in the order given. Without, any has any number, and none is empty.
    """

    def __init__(self, affixes: Sequence[Affix], features_of: Callable[[Tag], Sequence[str]], ordered: bool) -> None:
        features: dict[str, int] = {}
        morphs: dict[str, int] = {}
        rows, bounds = [], [0]
        for owner, (tag, text) in enumerate(affixes):
            own = np.array([features.setdefault(feature, len(features)) for feature in (_STEM, *features_of(tag))])
            width = len(text) + 1
            spans = [(i, j) for i in range(width) for j in range(i + (not ordered), width)]
            table = np.array([(i, j, morphs.setdefault(text[i:j], len(morphs))) for i, j in spans], int).reshape(-1, 3)
            rank, (start, end, morph) = np.repeat(np.arange(len(own)), len(table)), np.tile(table, (len(own), 1)).T
            source = bounds[-1] + start + rank * width * ordered
            target = bounds[-1] + end + (rank + 1) * width * ordered
            arcs = np.stack([np.full(len(rank), owner), source, target, own[rank], morph, start, end])
            rows.append(arcs[:, (rank > 0) | (start == 0)])
            bounds.append(bounds[-1] + width * (1 + len(own) * ordered))
        self.owners, sources, targets, feature, morph, self.starts, self.ends = np.concatenate(rows, axis=1)
        self.lattice = Lattice(np.array(bounds), sources, targets)
        distinct, self.pair_of = np.unique(feature * len(morphs) + morph, return_inverse=True)
        names, texts = list(features), list(morphs)
        self.pairs = [(names[number // len(texts)], texts[number % len(texts)]) for number in distinct.tolist()]
        """Each distinct (feature, morph). Arc i has `pairs[pair_of[i]]`."""


class AffixModel:
    """The morphs on one side of the stem.

    Args:
        letters: The share of each letter in the affixes.
        counts: For each feature, its morphs' expected counts. Each training tag counts once.
        places: For each part of speech, and for `()`, how far from the stem each feature with a morph stands.
    """

    def __init__(
        self,
        letters: Mapping[str, float],
        counts: Mapping[str, Mapping[str, float]],
        places: Mapping[Tag, Mapping[str, float]],
    ) -> None:
        self.letters, self.counts, self.places = letters, counts, places

    @classmethod
    def fit(cls, found: Counter[Affix]) -> "AffixModel":
        affixes, letters = list(found), Counter("".join(text for _, text in found))
        model = cls({letter: count / letters.total() for letter, count in letters.items()}, {}, {(): {}})
        if not letters:
            return model
        sizes: Counter[Tag] = Counter()
        for (tag, _), count in found.items():
            sizes[tag] += count
        weights = np.array([count / sizes[tag] for (tag, _), count in found.items()])
        totals = Counter(feature for tag in sizes for feature in (_STEM, *simple_features(tag)))

        cuts = _Cuts(affixes, simple_features, ordered=False)
        start = 0.04 * 0.3 ** np.maximum(cuts.ends - cuts.starts - 2, 0)
        uses = model._expect(cuts, affixes, weights, totals, start, HYPER.exponent_iterations[0])
        model.places = _places(cuts, affixes, uses)
        model._count(cuts, uses, totals)

        cuts = _Cuts(affixes, model.order, ordered=True)
        start = cuts.lattice.marginals(model._log_probs(cuts))[1]
        model._count(cuts, model._expect(cuts, affixes, weights, totals, start, HYPER.exponent_iterations[1]), totals)
        return model

    def _base(self, morph: str) -> float:
        if not morph:
            return 1 - HYPER.morph_chance
        return HYPER.morph_chance * math.prod([HYPER.letter_chance * self.letters.get(sign, 1e-3) for sign in morph])

    def _expect(
        self,
        cuts: _Cuts,
        affixes: Sequence[Affix],
        weights: np.ndarray,
        totals: Counter[str],
        chances: np.ndarray,
        iterations: int,
    ) -> np.ndarray:
        """Run EM from these chances of the arcs, and return the arcs' expected counts."""
        tags: dict[Tag, int] = {}
        tag_of = np.array([tags.setdefault(tag, len(tags)) for tag, _ in affixes])[cuts.owners]
        within_tag = np.unique(cuts.pair_of * len(tags) + tag_of, return_inverse=True)[1]
        prior = HYPER.exponent_smoothing * np.array([self._base(morph) for _, morph in cuts.pairs])[cuts.pair_of]
        other_tags = np.array([totals[feature] - 1 for feature, _ in cuts.pairs])[cuts.pair_of]
        for _ in range(iterations):
            uses = chances * weights[cuts.owners]
            elsewhere = np.bincount(cuts.pair_of, uses)[cuts.pair_of] - np.bincount(within_tag, uses)[within_tag]
            shares = (np.maximum(elsewhere, 0) + prior) / (other_tags + HYPER.exponent_smoothing)
            chances = cuts.lattice.marginals(np.log(np.clip(shares, 1e-300, 1)))[1]
        return chances * weights[cuts.owners]

    def _count(self, cuts: _Cuts, uses: np.ndarray, totals: Counter[str]) -> None:
        """Keep the morphs' counts, and the places of those features that have a morph often enough."""
        counts: dict[str, dict[str, float]] = {_STEM: {}}
        for (feature, morph), count in zip(cuts.pairs, np.bincount(cuts.pair_of, uses).tolist()):
            if morph and count > 0.01:
                counts.setdefault(feature, {})[morph] = count
        shares = {feature: sum(own.values()) / totals[feature] for feature, own in counts.items()}
        realised = [feature for feature in counts if feature != _STEM and shares[feature] > HYPER.least_realised]
        self.counts = {f: counts[f] | {"": totals[f] * max(1 - shares[f], 0.05)} for f in (_STEM, *realised)}
        self.places = {part: {f: own[f] for f in realised if f in own} for part, own in self.places.items()}

    def _log_probs(self, cuts: _Cuts) -> np.ndarray:
        smoothing = HYPER.exponent_smoothing
        totals = {feature: sum(own.values()) + smoothing for feature, own in self.counts.items()}
        shares = [(self.counts[f].get(morph, 0) + smoothing * self._base(morph)) / totals[f] for f, morph in cuts.pairs]
        return np.log(np.maximum(shares, 1e-300))[cuts.pair_of]

    def order(self, tag: Tag) -> list[str]:
        """The tag's features that have morphs on this side, from the stem outwards."""
        anywhere = self.places[()]
        own = self.places.get(class_of(tag), anywhere)
        return sorted((f for f in simple_features(tag) if f in anywhere), key=lambda f: own.get(f, anywhere[f]))

    def cut(self, affixes: Sequence[Affix]) -> list[list[int]]:
        """For each affix, the letters that belong to the stem, and then those of each feature in `order`."""
        sizes = {affix: [len(affix[1])] for affix in affixes}
        if distinct := [affix for affix in sizes if self.order(affix[0])]:
            cuts = _Cuts(distinct, self.order, ordered=True)
            lengths = (cuts.ends - cuts.starts).tolist()
            for affix, [(_, arcs)] in zip(distinct, cuts.lattice.best_paths(self._log_probs(cuts), 1)):
                sizes[affix] = [lengths[arc] for arc in arcs]
        return [sizes[affix] for affix in affixes]

    def to_state(self) -> State:
        return {"letters": self.letters, "counts": self.counts, "places": list(self.places.items())}

    @classmethod
    def from_state(cls, state: State) -> "AffixModel":
        return cls(state["letters"], state["counts"], {tuple(part): own for part, own in state["places"]})


def _places(cuts: _Cuts, affixes: Sequence[Affix], uses: np.ndarray) -> dict[Tag, dict[str, float]]:
    """A feature's place is how often its morph follows another, as a share of how often it stands beside one."""
    parts: dict[Tag, int] = {(): 0}
    features: dict[str, int] = {}
    part_of = np.array([parts.setdefault(class_of(tag), len(parts)) for tag, _ in affixes])[cuts.owners]
    feature_of = np.array([features.setdefault(feature, len(features)) for feature, _ in cuts.pairs])[cuts.pair_of]
    lengths = np.array([len(text) for _, text in affixes])[cuts.owners]
    follows, precedes = np.zeros((2, len(parts), len(features)))
    np.add.at(follows, (part_of, feature_of), uses * (cuts.starts > 0))
    np.add.at(precedes, (part_of, feature_of), uses * (cuts.ends < lengths))
    anywhere = (follows.sum(axis=0) + 0.05) / (follows.sum(axis=0) + precedes.sum(axis=0) + 0.1)
    places = (follows + anywhere) / (follows + precedes + 1)
    return {part: dict(zip(features, row)) for part, row in zip(parts, places.tolist())}


class Exponents:
    """A form as a row of segments: the features' prefixes, the stem, and the features' suffixes.

    Where there are prefixes or suffixes, a further segment lies beyond them, for the lemma's other words.
    """

    def __init__(self, prefixes: AffixModel, suffixes: AffixModel, vowels: str) -> None:
        self.prefixes, self.suffixes = prefixes, suffixes
        self._shapes = dict.fromkeys(map(ord, vowels), _ANY_VOWEL)

    @classmethod
    def fit(cls, tags: Sequence[Tag], affixes: Sequence[Affixes], vowels: str) -> "Exponents":
        blank = AffixModel({}, {}, {(): {}})
        prefixes, suffixes = cls(blank, blank, vowels)._sides(tags, affixes)
        return cls(AffixModel.fit(Counter(prefixes)), AffixModel.fit(Counter(suffixes)), vowels)

    def _sides(self, tags: Sequence[Tag], affixes: Sequence[Affixes]) -> tuple[list[Affix], list[Affix]]:
        prefixes = [(tag, own.prefix[::-1].translate(self._shapes)) for tag, own in zip(tags, affixes)]
        return prefixes, [(tag, own.suffix.translate(self._shapes)) for tag, own in zip(tags, affixes)]

    def segment_keys(self, tag: Tag) -> list[int]:
        """A key for each segment of the tag's forms, from left to right."""
        before = [_FEATURE_KEYS + key_of([feature, "prefix"]) for feature in reversed(self.prefixes.order(tag))]
        after = [_FEATURE_KEYS + key_of([feature, "suffix"]) for feature in self.suffixes.order(tag)]
        return [*([_START_KEY, *before] if before else []), STEM_KEY, *([*after, _END_KEY] if after else [])]

    def cuts(self, tags: Sequence[Tag], affixes: Sequence[Affixes]) -> list[list[int]]:
        """For each form, the places between its segments."""
        prefixes, suffixes = self._sides(tags, affixes)
        results = []
        for own, before, after in zip(affixes, self.prefixes.cut(prefixes), self.suffixes.cut(suffixes)):
            left = [0, *accumulate(reversed(before[1:]))] if len(before) > 1 else []
            right = [own.suffix_start + size for size in accumulate(after)] if len(after) > 1 else []
            results.append(left + right)
        return results

    def morphs(self, form: str, tag: Tag, affixes: Affixes) -> list[tuple[str, str]]:
        """The form's parts, each with the feature that it realises, or with `""` if it is stem."""
        before, after = self.prefixes.order(tag)[::-1], self.suffixes.order(tag)
        features = [*([_STEM, *before] if before else []), _STEM, *([*after, _STEM] if after else [])]
        places = pairwise([0, *self.cuts([tag], [affixes])[0], len(form)])
        return [(form[start:end], feature) for (start, end), feature in zip(places, features) if start < end]

    def to_state(self) -> State:
        return {"prefixes": self.prefixes.to_state(), "suffixes": self.suffixes.to_state()}

    @classmethod
    def from_state(cls, state: State, vowels: str) -> "Exponents":
        return cls(AffixModel.from_state(state["prefixes"]), AffixModel.from_state(state["suffixes"]), vowels)
