"""How likely a string is as a root that is built on nothing."""

from typing import NamedTuple

import numpy as np

from ...ml.loglinear import FeatureIndex
from .trie import Trie

_GOING_ON = 0.8
_UNSEEN_LETTER = -7.0


def _last_pairs(trie: Trie) -> np.ndarray:
    return trie.letters.codes[trie.ends - 2] << np.uint64(32) | trie.letters.codes[trie.ends - 1]


def _share(columns: np.ndarray, part: np.ndarray, whole: np.ndarray, prior: np.ndarray | float) -> np.ndarray:
    return (np.bincount(columns, part)[columns] + 20 * prior) / (np.bincount(columns, whole)[columns] + 20)


class RootModel(NamedTuple):
    """Log weights for each pair of letters, and one more for unseen pairs: for spelling it, and for ending on it."""

    pairs: FeatureIndex
    spelling: np.ndarray
    ending: np.ndarray

    @classmethod
    def fit(cls, trie: Trie) -> "RootModel":
        """The geometric mean of a unigram and a bigram model. A sharper one would take common suffixes for spelling."""
        keys, counts = np.unique(_last_pairs(trie), return_counts=True)
        before, after = (np.unique(part, return_inverse=True)[1] for part in np.divmod(keys, np.uint64(2**32)))
        unigram = np.bincount(after, counts)[after] / len(trie)
        bigram = (counts + 10 * unigram) / (np.bincount(before, counts)[before] + 10)
        spelling = np.append(np.log(_GOING_ON * np.sqrt(unigram * bigram)), _UNSEEN_LETTER)
        return cls(FeatureIndex(keys), spelling, np.zeros(len(spelling)))

    def columns(self, trie: Trie) -> np.ndarray:
        return self.pairs.columns(_last_pairs(trie))

    def with_endings(self, trie: Trie, columns: np.ndarray, roots: np.ndarray) -> "RootModel":
        """Learn on which letters roots end, from each node's expected count as a root."""
        ended, passed = np.bincount(columns, roots), np.bincount(columns, trie.sum_up(roots))
        rate = ended.sum() / passed.sum()
        by_letter = _share(np.unique(self.pairs.keys % np.uint64(2**32), return_inverse=True)[1], ended, passed, rate)
        by_pair = _share(np.arange(len(ended)), ended, passed, by_letter)
        return self._replace(ending=np.append(np.log(by_pair / rate) / 2, 0))
