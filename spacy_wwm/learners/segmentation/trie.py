"""All the beginnings of a batch of words, as arrays."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ...ml.arrays import groups_and_places
from ...ml.loglinear import FeatureIndex
from .batch import Batch


class Trie:
    """Nodes in order of length. Node n is the string `letters.codes[starts[n]:ends[n]]`; the empty one is left out."""

    def __init__(self, words: Sequence[str]) -> None:
        self.letters = letters = Batch(words)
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
