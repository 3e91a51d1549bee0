"""The features of the supervised model: letters, and what the word list says about a cut or a morph."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ...ml.loglinear import FeatureIndex, conjoin
from ...state import State
from .batch import Batch
from .boundaries import window_keys
from .chains import Chains
from .lexicon import Lexicon, commonest
from .semimarkov import Lattice

_VARIETY_WORDS = 300_000


class Variety:
    """How many letters follow each beginning of the list's words, and precede each of their ends (Harris 1955)."""

    def __init__(self, sides: list[tuple[np.ndarray, np.ndarray]]) -> None:
        if [len(counts) - len(keys) for keys, counts in sides] != [1, 1]:
            raise ValueError("a variety needs one count for each key")
        self.sides = sides
        self._indexes = [FeatureIndex(keys) for keys, _ in sides]

    @classmethod
    def fit(cls, words: list[str]) -> "Variety":
        letters = Batch(words)
        owners, gaps = letters.gaps()
        starts, ends = letters.starts[owners], letters.ends[owners]
        sides = []
        for shorter, longer in ((starts, gaps), (starts, gaps + 1)), ((gaps, ends), (gaps - 1, ends)):
            _, distinct = np.unique(letters.between(*longer), return_index=True)
            keys, counts = np.unique(letters.between(*shorter)[distinct], return_counts=True)
            sides.append((keys[counts > 1], np.append(np.minimum(counts[counts > 1], 255), 1).astype(np.uint8)))
        return cls(sides)

    def of(self, side: int, keys: np.ndarray) -> np.ndarray:
        """At least 1. `side` is 0 for beginnings and 1 for ends."""
        return self.sides[side][1][self._indexes[side].columns(keys)].astype(np.float64)


class Features(NamedTuple):
    gap_keys: np.ndarray
    """(gaps, templates)"""
    gap_values: np.ndarray
    """(gaps, templates)"""
    span_keys: np.ndarray
    """(spans, templates)"""


def _bins(values: np.ndarray) -> np.ndarray:
    return np.floor(values).astype(np.int64)


def _log_odds(probabilities: np.ndarray) -> np.ndarray:
    return np.log((probabilities + 0.01) / (1.01 - probabilities))


class Evidence:
    def __init__(self, chains: Chains, variety: Variety, morphs: dict[str, int], counts: Mapping[str, int]) -> None:
        self.chains = chains
        self.variety = variety
        self.morphs = morphs
        self._morph_index = FeatureIndex(Batch(list(morphs)).word_keys())
        self._morph_counts = np.array([*morphs.values(), 0])
        self._lexicon = self._forward_lexicon(counts)

    @classmethod
    def fit(cls, counts: Mapping[str, int], examples: Sequence[list[str]]) -> "Evidence":
        morphs = dict(Counter(morph for example in examples for morph in example))
        return cls(Chains.fit(counts), Variety.fit(commonest(counts, _VARIETY_WORDS)), morphs, counts)

    def use_words(self, counts: Mapping[str, int]) -> None:
        self.chains.use_words(counts)
        self._lexicon = self._forward_lexicon(counts)

    def _forward_lexicon(self, counts: Mapping[str, int]) -> Lexicon:
        return Lexicon(counts) if self.chains.derivations.mirrored else self.chains.derivations.lexicon

    def describe(self, words: Sequence[str], lattice: Lattice, own: np.ndarray | float = 0) -> Features:
        """own: (spans,), 1 for an example's own morphs. If it found them known, the model would expect all to be."""
        return Features(*self._of_gaps(words, lattice.letters), self._of_spans(lattice, own))

    def _of_gaps(self, words: Sequence[str], letters: Batch) -> tuple[np.ndarray, np.ndarray]:
        codes, lexicon, variety = letters.codes, self._lexicon, self.variety
        owners, gaps = letters.gaps()
        starts, ends = letters.starts[owners], letters.ends[owners]
        left, right = letters.between(starts, gaps), letters.between(gaps, ends)
        derived, learned = self.chains.opinions(words, letters)
        successors, predecessors = np.log(variety.of(0, left)), np.log(variety.of(1, right))
        rise = successors - np.log(variety.of(0, letters.between(starts, gaps - 1)))
        fall = successors - np.log(variety.of(0, letters.between(starts, gaps + 1)))
        back = predecessors - np.log(variety.of(1, letters.between(gaps + 1, ends)))
        before, after = np.minimum(gaps - starts, 6), np.minimum(ends - gaps, 6)
        left_rank, right_rank = lexicon.commonness(left), lexicon.commonness(right)
        completed = lexicon.completion(left)[1]
        whole = np.maximum(lexicon.commonness(letters.word_keys())[owners], 0)
        lead = np.where(left_rank >= 0, np.clip(_bins(left_rank - whole), -3, 3), 9)
        next_letter, next_two = codes[gaps], letters.between(gaps, gaps + 2)
        gap_features: list[tuple[np.ndarray, np.ndarray | int]] = [
            (conjoin("derived", 0 * gaps), _log_odds(derived) / 2),
            (conjoin("learned", 0 * gaps), _log_odds(learned) / 2),
            (conjoin("derived, letter", next_letter), derived),
            (conjoin("derived, letters", next_two), derived),
            (conjoin("learned, letter", next_letter), learned),
            (conjoin("successors", before), successors),
            (conjoin("predecessors", after), predecessors),
            (conjoin("rise", before), rise),
            (conjoin("fall", before), fall),
            (conjoin("back", after), back),
            (conjoin("successors, letter", next_letter), successors / 2),
            (conjoin("left", before, _bins(left_rank / 2)), 1),
            (conjoin("right", after, _bins(right_rank / 2)), 1),
            (conjoin("both", before > 3, after > 3, left_rank >= 0, right_rank >= 0), 1),
            (conjoin("lead", lead), 1),
            (conjoin("left, letters", lead // 4, next_two), 1),
            (conjoin("completed", np.sign(completed - left_rank).astype(np.int64), next_letter), 1),
        ]
        windows = window_keys(letters)
        gap_keys = np.column_stack([windows, *(keys for keys, _ in gap_features)])
        gap_values = np.ones(gap_keys.shape, dtype=np.float32)
        for column, (_, values) in enumerate(gap_features, windows.shape[1]):
            gap_values[:, column] = values
        return gap_keys, gap_values

    def _of_spans(self, lattice: Lattice, own: np.ndarray | float) -> np.ndarray:
        letters, starts, ends = lattice.letters, lattice.starts, lattice.ends
        text, length = letters.between(starts, ends), np.minimum(ends - starts, 10)
        place = 2 * (starts == letters.starts[lattice.words]) + (ends == letters.ends[lattice.words])
        part = place < 3
        rank, completed = self._lexicon.commonness(text), self._lexicon.completion(text)[1]
        known = np.maximum(self._morph_counts[self._morph_index.columns(text)] - own, 0)
        size = np.minimum(length, 6)
        return np.column_stack(
            [
                conjoin("morph", text),
                conjoin("morph, place", text, place),
                conjoin("morph, before", text, letters.codes[starts - 1]),
                conjoin("morph, after", text, letters.codes[ends]),
                conjoin("length", length, place),
                conjoin("listed", size, part, _bins(rank / 1.5) * part),
                conjoin("completed", size, _bins(completed / 2), rank >= 0, part),
                conjoin("stem", size, _bins(1.5 * np.log(self.variety.of(0, text))), place > 1),
                conjoin("known", size, np.minimum(_bins(np.log2(1 + known)), 4), place),
            ]
        )

    def to_state(self) -> State:
        return {"chains": self.chains.to_state(), "variety": self.variety.sides, "morphs": self.morphs}

    @classmethod
    def from_state(cls, state: State, counts: Mapping[str, int]) -> "Evidence":
        return cls(Chains.from_state(state["chains"], counts), Variety(state["variety"]), state["morphs"], counts)
