"""The default method: derivation chains, and a boundary model that they teach."""

from collections.abc import Mapping, Sequence
from itertools import compress

import numpy as np

from ...ml.loglinear import Ranker
from ...state import State
from .batch import Batch
from .boundaries import fit_boundaries, sigmoid, window_keys
from .derivations import Derivations
from .lexicon import commonest, spread

_TRAINING_WORDS = 120_000
"""Rarer words are looked up, but not learned from: too many of them are names and typing errors."""
_TEACHING_WORDS, _TEACHING_SAMPLE = 75_000, 20_000
_BOUNDARY_SHARE = 0.65
_THRESHOLD = 0.34


class Chains:
    """Derivations know the word list but err word by word; the boundary model knows only letters, but has
    averaged over thousands of derivations. A cut falls where a mix of the two is likely enough.
    """

    def __init__(self, derivations: Derivations, boundaries: Ranker) -> None:
        self.derivations = derivations
        self.boundaries = boundaries

    @classmethod
    def fit(cls, counts: Mapping[str, int]) -> "Chains":
        words = commonest(counts, _TRAINING_WORDS)
        derivations = Derivations.fit(counts, words)
        sample = spread(words[:_TEACHING_WORDS], _TEACHING_SAMPLE)
        return cls(derivations, fit_boundaries(window_keys(Batch(sample)), derivations.probabilities(sample)))

    def opinions(self, words: Sequence[str], letters: Batch) -> tuple[np.ndarray, np.ndarray]:
        """Each gap's probability of a cut, by the derivations and by the boundary model."""
        return self.derivations.probabilities(words), sigmoid(self.boundaries.scores(window_keys(letters)))

    def cuts(self, words: Sequence[str]) -> list[list[int]]:
        """Many lists have no apostrophes to learn from, so a listed word beside one is cut as it is alone."""
        hosts = self._hosts(words)
        found = self._cuts([*words, *(words[row][start:end] for row, start, end in hosts)])
        for (row, start, end), inner in zip(hosts, found[len(words) :]):
            clitic = [cut for cut in found[row] if cut < start - 1 or cut > end + 1]
            found[row] = sorted([*clitic, start or end, *(start + cut for cut in inner)])
        return found[: len(words)]

    def _hosts(self, words: Sequence[str]) -> list[tuple[int, int, int]]:
        """The row, start and end of each listed word that is the longer side of an apostrophe: `l'homme`, `dog's`."""
        marks = [(row, word.find("'"), len(word)) for row, word in enumerate(words) if "'" in word]
        sides = [(row, 0, at) if 2 * at >= size - 1 else (row, at + 1, size) for row, at, size in marks if size > 2]
        listed = self.derivations.commonness([words[row][start:end] for row, start, end in sides]) >= 0
        return list(compress(sides, listed))

    def _cuts(self, words: Sequence[str]) -> list[list[int]]:
        letters = Batch(words)
        derived, learned = self.opinions(words, letters)
        return letters.cuts(_BOUNDARY_SHARE * learned + (1 - _BOUNDARY_SHARE) * derived > _THRESHOLD)

    def base(self, stem: str, suffix: str) -> str:
        return self.derivations.base(stem, suffix)

    def use_words(self, counts: Mapping[str, int]) -> None:
        self.derivations.use_words(counts)

    def to_state(self) -> State:
        return {"derivations": self.derivations.to_state(), "boundaries": self.boundaries.to_state()}

    @classmethod
    def from_state(cls, state: State, counts: Mapping[str, int]) -> "Chains":
        return cls(Derivations.from_state(state["derivations"], counts), Ranker.from_state(state["boundaries"]))
