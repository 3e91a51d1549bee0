"""The features of a cut and of a morph: the letters around them, and what the word list says about them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...ml.index import FeatureIndex
from ...ml.keys import conjoin
from ...ml.spans import Substrings, WordBatch
from .wordlist import RankedWords

_WINDOWS = [
    *((0, after) for after in range(7)),
    *((before, 0) for before in range(1, 6)),
    *[(1, 1), (2, 1), (1, 2), (2, 2), (1, 3), (3, 1), (2, 3), (1, 4)],
]


def window_keys(letters: WordBatch) -> np.ndarray:
    """The letters before and after each gap, as far as the word's edge marks: (gaps, windows)."""
    words, gaps = letters.gaps()
    before, after = np.array(_WINDOWS).T
    starts = np.maximum(gaps[:, None] - before, letters.starts[words, None] - 1)
    ends = np.minimum(gaps[:, None] + after, letters.ends[words, None] + 1)
    return conjoin("window", np.arange(len(_WINDOWS)), letters.between(starts, ends))


class SuccessorVariety:
    """How many letters follow each beginning of the list's words, and precede each of their ends (Harris 1955)."""

    def __init__(self, sides: list[tuple[np.ndarray, np.ndarray]]) -> None:
        if [len(counts) - len(keys) for keys, counts in sides] != [1, 1]:
            raise ValueError("a variety needs one count for each key")
        self.sides = sides
        self._indexes = [FeatureIndex(keys) for keys, _ in sides]

    @classmethod
    def fit(cls, words: list[str]) -> "SuccessorVariety":
        letters = WordBatch(words)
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


class CRFInputs(NamedTuple):
    """The features of a batch's gaps, with their values, and those of its substrings, whose values are 1."""

    gap_keys: np.ndarray  # (gaps, templates)
    gap_values: np.ndarray  # (gaps, templates)
    span_keys: np.ndarray  # (substrings, templates)


def _bins(values: np.ndarray) -> np.ndarray:
    return np.floor(values).astype(np.int64)


def _log_odds(probabilities: np.ndarray) -> np.ndarray:
    return np.log((probabilities + 0.01) / (1.01 - probabilities))


@dataclass
class CRFFeatures:
    """The features of the supervised model.

    Args:
        wordlist: The word list, read forwards.
        variety: Its successor and predecessor variety.
        morphs: How often the examples use each morph.
    """

    wordlist: RankedWords
    variety: SuccessorVariety
    morphs: Mapping[str, int]

    def __post_init__(self) -> None:
        self._morph_index = FeatureIndex(WordBatch(list(self.morphs)).word_keys())
        self._morph_counts = np.array([*self.morphs.values(), 0])

    def extract(self, letters: WordBatch, spans: Substrings, cuts: np.ndarray, own: np.ndarray | float) -> CRFInputs:
        """Describe each gap and each substring of a batch.

        Args:
            letters: The words.
            spans: Their substrings.
            cuts: What `ChainSegmenter.probabilities` gives for them, shape (3, gaps).
            own: What to leave out of each substring's count as a morph, shape (substrings,). In training it is 1 for
                an example's own morphs, or the model would expect all morphs to be known.
        """
        return CRFInputs(*self._of_gaps(letters, cuts), self._of_spans(letters, spans, own))

    def _of_gaps(self, letters: WordBatch, cuts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        derived, learned, by_slots = cuts
        codes, wordlist, variety = letters.codes, self.wordlist, self.variety
        owners, gaps = letters.gaps()
        starts, ends = letters.starts[owners], letters.ends[owners]
        left, right = letters.between(starts, gaps), letters.between(gaps, ends)
        successors, predecessors = np.log(variety.of(0, left)), np.log(variety.of(1, right))
        rise = successors - np.log(variety.of(0, letters.between(starts, gaps - 1)))
        fall = successors - np.log(variety.of(0, letters.between(starts, gaps + 1)))
        back = predecessors - np.log(variety.of(1, letters.between(gaps + 1, ends)))
        before, after = np.minimum(gaps - starts, 6), np.minimum(ends - gaps, 6)
        left_rank, right_rank = wordlist.commonness(left), wordlist.commonness(right)
        completed = wordlist.completion(left)[1]
        whole = np.maximum(wordlist.commonness(letters.word_keys())[owners], 0)
        lead = np.where(left_rank >= 0, np.clip(_bins(left_rank - whole), -3, 3), 9)
        next_letter, next_two = codes[gaps], letters.between(gaps, gaps + 2)
        gap_features: list[tuple[np.ndarray, np.ndarray | int]] = [
            (conjoin("derived", 0 * gaps), _log_odds(derived) / 2),
            (conjoin("learned", 0 * gaps), _log_odds(learned) / 2),
            (conjoin("by slots", 0 * gaps), _log_odds(by_slots) / 2),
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

    def _of_spans(self, letters: WordBatch, spans: Substrings, own: np.ndarray | float) -> np.ndarray:
        words, starts, ends = spans
        text, length = letters.between(starts, ends), np.minimum(ends - starts, 10)
        place = 2 * (starts == letters.starts[words]) + (ends == letters.ends[words])
        part = place < 3
        rank, completed = self.wordlist.commonness(text), self.wordlist.completion(text)[1]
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
