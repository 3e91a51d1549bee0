"""Tables that no seed has, but that the text suggests: a frame, with attested stems in its alternating slots.

`sprach` is one vowel away from the stem of `sprechen`. Put in the slots that change together in some seed, it brings
`sprachen` and `sprachst` with it.
"""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...text.vowels import find_vowels
from ..inflection.patterns import shape_of
from .frames import Alternation, Frame, take_apart
from .hyperparameters import HYPER
from .lexemes import Forms

Affixes = list[tuple[str, str]]
Move = tuple[str, dict[int, str]]
"""A change, as `e>a`, and the forms that it gives."""


class Variant(NamedTuple):
    """A table, the log probability of its frame, and the changes of stem that it makes."""

    forms: Forms
    log_frame: float
    changes: tuple[str, ...]


class _FormEvidence(dict[str, float]):
    """The evidence for forms as they are spelled. One lemma's tables share most of theirs."""

    def __init__(self, evidence: Mapping[str, float]) -> None:
        self.evidence = evidence

    def __missing__(self, form: str) -> float:
        self[form] = score = self.evidence.get(form.casefold(), 0.0)
        return score

    def of_table(self, forms: Iterable[str]) -> float:
        return sum(map(self.__getitem__, dict.fromkeys(forms)))


class TableVariants:
    """Finds a lemma's variant tables, by a greedy search over changes of stem.

    Args:
        tables: The seeds, as (lemma, forms).
        sample: Words of the text, which may have letters that the seeds lack.
    """

    def __init__(self, tables: Sequence[tuple[str, Sequence[str]]], sample: Sequence[str]) -> None:
        words = [*(form for _, forms in tables for form in dict.fromkeys(forms)), *sample]
        vowels = find_vowels(words)
        self.frames, self.alternations = take_apart(tables, vowels)
        self._shapes = {shape_of((lemma, *forms)) for lemma, forms in tables}
        self._vowels = vowels
        self.count({})
        members = re.escape(vowels) or "\0"
        self._last_vowels = re.compile(f"[{members}]+(?=[^{members}]*$)")
        self._last_consonant = re.compile(f"[^{members}](?=[{members}]*$)")
        text = " ".join(words)
        runs = Counter(run for run in re.findall(f"[{members}]+", text) if len(run) <= 2)
        self._runs = [run for run, _ in runs.most_common(HYPER.vowel_runs)]
        self._letters = [letter for letter, _ in Counter(filter(str.isalpha, text)).most_common(HYPER.letters)]
        self.neighbours = lru_cache(maxsize=64)(self._find_neighbours)
        self._probes: dict[Frame, list[tuple[Alternation, Affixes, Affixes]]] = {}

    def weigh(self, usage: np.ndarray) -> None:
        """Look for new stems in the slots that are used most."""
        weights = usage.tolist()
        for frame in self.frames:
            self._probes[frame] = probes = []
            everywhere = frame.affixes(range(len(weights)), weights)
            for alternation in dict.fromkeys([*self.alternations, *frame.alternations(self._vowels)]):
                inside = frame.affixes(alternation.slots, weights)
                outside = [affixes for affixes in everywhere if affixes not in inside][: HYPER.probes_outside]
                probes.append((alternation, inside[: HYPER.probes_inside], outside))

    def count(self, changes: Mapping[str, int]) -> None:
        """`changes` counts the lexemes that have each change of stem."""
        self._changes, self._usual = changes, sum(changes.values()) / HYPER.change_kinds

    def has_usual_shape(self, lemma: str, forms: Forms) -> bool:
        return shape_of((lemma, *forms)) in self._shapes

    def log_prior(self, variant: Variant) -> float:
        return variant.log_frame - sum(map(self._cost, variant.changes))

    def _cost(self, change: str) -> float:
        return HYPER.change_cost - math.log((self._changes.get(change, 0) + 0.5) / (self._usual + 0.5))

    def tables(self, lemma: str, evidence: Mapping[str, float]) -> list[Variant]:
        """The best attested tables, best first. `evidence` scores the words of the text."""
        found: dict[Forms, tuple[float, Variant]] = {}
        stems = [(frame, frame.stem_of(lemma), share) for frame, share in self.frames.items()]
        fitting = [(frame, stem, share) for frame, stem, share in stems if stem]
        total, scores = sum(share for _, _, share in fitting), _FormEvidence(evidence)
        attested: dict[tuple[str, bool, str, str], list[tuple[str, str]]] = {}
        for frame, stem, share in fitting:
            moves = list(self._moves(frame, stem, scores, attested))
            for forms, score, changes in self._greedy_search(tuple(frame.fill(stem)), moves, scores):
                log_frame = math.log(share / total) - HYPER.shape_cost * (not self.has_usual_shape(lemma, forms))
                variant = Variant(forms, log_frame, changes)
                entry = score + self.log_prior(variant), variant
                found[forms] = max(found.get(forms, entry), entry)
        return [variant for _, variant in sorted(found.values(), reverse=True)[: HYPER.variants]]

    def _moves(
        self,
        frame: Frame,
        stem: str,
        scores: _FormEvidence,
        attested: dict[tuple[str, bool, str, str], list[tuple[str, str]]],
    ) -> Iterator[Move]:
        """New forms for the slots of one alternation. A stem that also fills the other slots is another word's."""

        def score(stem: str, affixes: Affixes) -> float:
            return sum([scores[head + stem + tail] for head, tail in affixes])

        for (of_vowels, slots), inside, outside in self._probes[frame]:
            limit = HYPER.own_stem * score(stem, outside)
            if not limit:
                continue
            stems: dict[str, str] = {}
            for head, tail in inside:
                key = stem, of_vowels, head, tail
                if key not in attested:
                    others = self.neighbours(stem, of_vowels)
                    attested[key] = [
                        other for other in others if (head + other[0] + tail).casefold() in scores.evidence
                    ]
                stems.update(attested[key])
            free = [new for new in stems if score(new, outside) < limit]
            for new in sorted(free, key=lambda new: self._cost(stems[new]) - score(new, inside) / 2)[: HYPER.stems]:
                yield stems[new], {slot: frame.heads[slot] + new + frame.tails[slot] for slot in slots}

    def _find_neighbours(self, stem: str, of_vowels: bool) -> list[tuple[str, str]]:
        """(stem, change) pairs. A consonant is replaced, dropped, doubled or, at the end, followed by a letter.

        A new vowel may double or undouble the consonant after it, as in `kommen`, `kam`.
        """
        if not (site := (self._last_vowels if of_vowels else self._last_consonant).search(stem)):
            return []
        before, old, after = stem[: site.start()], site.group(), stem[site.end() :]
        if of_vowels:
            other = after[1:] if after[1:] == after[:1] else after * 2 if len(after) == 1 else after
            ends = {other: "~", after: ""}
            news = list(dict.fromkeys([*self._runs, *(v + old[1:] for v in self._letters if v in self._vowels)]))
            return [(before + new + end, f"{old}>{new}{ends[end]}") for new in news if new != old for end in ends]
        news = ["", old * 2, *(letter for letter in self._letters if letter not in self._vowels)] if before else []
        news = [new for new in news if new == old * 2 or new.casefold() != old * 2]  # folded, ß is ss
        news += [old + letter for letter in self._letters if letter != old and not after]
        return [(before + new + after, f"{old}>{new}") for new in news if new != old]

    def _greedy_search(
        self, forms: Forms, moves: list[Move], scores: _FormEvidence
    ) -> Iterator[tuple[Forms, float, tuple[str, ...]]]:
        """(table, score, changes) for the plain table and all that gain on the way up by the best moves."""
        changes: tuple[str, ...] = ()
        score = scores.of_table(forms)
        yield forms, score, changes
        for _ in range(HYPER.steps):
            gains, useful = [], []
            for change, news in moves:
                table = tuple(map(news.get, range(len(forms)), forms))
                if (new := scores.of_table(table)) > score + 1:
                    gains.append((table, new, changes if change in changes else (*changes, change)))
                    useful.append((change, news))
            if not gains:
                return
            gains.sort(key=lambda gain: sum(map(self._cost, gain[2])) - gain[1])
            yield from gains[: HYPER.stems]
            (forms, score, changes), moves = gains[0], useful
