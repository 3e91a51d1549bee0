"""The word list as arrays, looked up by the keys of `WordBatch`."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import compress

import numpy as np

from ...ml.index import FeatureIndex
from ...ml.keys import conjoin
from ...ml.spans import WordBatch
from .hyperparameters import HYPER

UNLISTED = -1.0


class RankedWords:
    """Words with their `commonness`: log(words / rank), so the scale of the counts is of no account.

    Equal counts share the last of their ranks. In a list without counts every word has commonness 0.

    Args:
        counts: The words with their counts.
        mirrored: Whether they will be looked up spelled backwards.
    """

    def __init__(self, counts: Mapping[str, int], mirrored: bool = False) -> None:
        letters = WordBatch(oriented(counts, mirrored))
        descending = -np.fromiter(counts.values(), np.float64, len(counts))
        order = np.argsort(descending, kind="stable")
        commonness = np.log(len(counts) / np.searchsorted(descending[order], descending, side="right"))
        self._words = FeatureIndex(letters.word_keys())
        self._commonness = np.append(commonness, UNLISTED).astype(np.float32)
        beginnings, first = np.unique(letters.between(letters.starts, letters.ends - 1)[order], return_index=True)
        self._beginnings = FeatureIndex(beginnings)
        self._completions = np.append(order[first], -1)
        self._last_letters = np.append(letters.codes[letters.ends - 1], np.uint64(0))

    def __len__(self) -> int:
        return len(self._words)

    @property
    def fullness(self) -> float:
        """1 for a long list, and in proportion for a shorter one."""
        return min(len(self) / HYPER.long_list, 1.0)

    def commonness(self, keys: np.ndarray) -> np.ndarray:
        """`UNLISTED` for a string that is not in the list."""
        return self._commonness[self._words.columns(keys)]

    def completion(self, keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The last letter and the commonness of the commonest word that is the string and one letter more."""
        words = self._completions[self._beginnings.columns(keys)]
        return self._last_letters[words], self._commonness[words]


def oriented(words: Iterable[str], mirrored: bool) -> list[str]:
    return [word[::-1] for word in words] if mirrored else list(words)


def commonest(counts: Mapping[str, int], limit: int) -> list[str]:
    """Ties fall by the words' keys, so that a sorted list without counts does not lose the end of its alphabet."""
    descending = -np.fromiter(counts.values(), float, len(counts))
    near = descending <= (np.partition(descending, limit)[limit] if limit < len(counts) else np.inf)
    words = list(compress(counts, near.tolist()))
    order = np.lexsort((conjoin("order", WordBatch(words).word_keys()), descending[near]))
    return [words[i] for i in order[:limit].tolist()]


def spread(words: Sequence[str], limit: int) -> list[str]:
    """At most `limit` words, taken evenly from all parts of the list."""
    return list(words) if len(words) <= limit else [words[i * len(words) // limit] for i in range(limit)]
