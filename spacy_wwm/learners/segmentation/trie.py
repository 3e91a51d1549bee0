"""All the beginnings of a batch of words as arrays, and how likely each is as a root that is built on nothing."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...ml.arrays import groups_and_places
from ...ml.index import FeatureIndex
from ...ml.ngram import CharModel
from ...ml.spans import WordBatch
from .hyperparameters import HYPER


class Trie:
    """Nodes in order of length. Node n is the string `letters.codes[starts[n]:ends[n]]`; the empty one is left out."""

    def __init__(self, words: Sequence[str]) -> None:
        self.letters = letters = WordBatch(words)
        owners, places = groups_and_places(letters.lengths)
        starts = letters.starts[owners]
        keys, first = np.unique(letters.between(starts, starts + places + 1), return_index=True)
        order = np.argsort(places[first], kind="stable")
        self.index = FeatureIndex(keys[order])
        self.lengths = places[first[order]] + 1
        self.starts = starts[first[order]]
        self.ends = self.starts + self.lengths
        self.words = self.index.columns(letters.word_keys())
        self.above = self.index.columns(letters.between(self.starts, self.ends - 1))
        bounds = np.searchsorted(self.lengths, np.arange(1, self.lengths.max(initial=0) + 2)).tolist()
        self.levels = [slice(*level) for level in pairwise(bounds)]

    def __len__(self) -> int:
        return len(self.lengths)

    def forks(self) -> np.ndarray:
        """Whether words go on from each node with more than one letter."""
        return np.bincount(self.above[self.above >= 0], minlength=len(self)) > 1

    def sum_down(self, values: np.ndarray) -> np.ndarray:
        """For each node, the sum of the values of its beginnings and itself."""
        sums = values.astype(np.float64)
        for level in self.levels[1:]:
            sums[level] += sums[self.above[level]]
        return sums

    def sum_up(self, values: np.ndarray) -> np.ndarray:
        """For each node, the sum of the values of itself and the nodes that it begins."""
        sums = values.astype(np.float64)
        for level in reversed(self.levels[1:]):
            np.add.at(sums, self.above[level], sums[level])
        return sums


def _last_pairs(trie: Trie) -> np.ndarray:
    return trie.letters.codes[trie.ends - 2] << np.uint64(32) | trie.letters.codes[trie.ends - 1]


def pair_grams(pairs: np.ndarray) -> list[str]:
    """Pairs of letters as strings. Each is given as one number, with the first letter in its upper 32 bits."""
    return [chr(pair >> 32) + chr(pair & 0xFFFFFFFF) for pair in pairs.tolist()]


def _share(columns: np.ndarray, part: np.ndarray, whole: np.ndarray, prior: np.ndarray | float) -> np.ndarray:
    return (np.bincount(columns, part)[columns] + HYPER.smoothing * prior) / (
        np.bincount(columns, whole)[columns] + HYPER.smoothing
    )


class RootSpelling(NamedTuple):
    """Log weights for each pair of letters, and one more for unseen pairs: for spelling it, and for ending on it."""

    pairs: FeatureIndex
    spelling: np.ndarray
    ending: np.ndarray

    @classmethod
    def fit(cls, trie: Trie) -> "RootSpelling":
        """The geometric mean of a unigram and a bigram model. A sharper one would take common suffixes for spelling."""
        keys, counts = np.unique(_last_pairs(trie), return_counts=True)
        grams = pair_grams(keys)
        letters = CharModel.from_grams(dict(zip(grams, counts.tolist())), order=2)
        means = np.sqrt([letters.probability(gram) * letters.probability(gram[1]) for gram in grams])
        spelling = np.append(np.log(HYPER.root_continuation * means), HYPER.unseen_pair)
        return cls(FeatureIndex(keys), spelling, np.zeros(len(spelling)))

    def columns(self, trie: Trie) -> np.ndarray:
        return self.pairs.columns(_last_pairs(trie))

    def with_endings(self, trie: Trie, columns: np.ndarray, roots: np.ndarray) -> "RootSpelling":
        """Learn on which letters roots end, from each node's expected count as a root."""
        ended, passed = np.bincount(columns, roots), np.bincount(columns, trie.sum_up(roots))
        rate = ended.sum() / passed.sum()
        by_letter = _share(np.unique(self.pairs.keys % np.uint64(2**32), return_inverse=True)[1], ended, passed, rate)
        by_pair = _share(np.arange(len(ended)), ended, passed, by_letter)
        return self._replace(ending=np.append(np.log(by_pair / rate) / 2, 0))
