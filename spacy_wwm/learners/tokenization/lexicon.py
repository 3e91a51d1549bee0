"""What the corpus says about a string: how often it is a token or a word, in which letter case, and of which class."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ...compiled import kernel
from ...ml.index import FeatureIndex, KeyTable
from ...ml.keys import extended_key
from .characters import LETTER, describe

UNSPLIT, WORD, SMALL, CAPITAL, FIRST, BEGINS, LISTED, POS = range(8)
"""The facts about a string. It is a token of one word; a word; a word in small letters; one with a capital inside a
sentence; a sentence's first token; the beginning of a word; an exception of spaCy's tokenizer. `POS` numbers its
commonest part of speech."""
_GRADES = np.array([1, 2, 4, 12])


class FactTable(NamedTuple):
    """The strings, and their facts, shape (strings + 1, 8). The last row, of zeros, is for all other strings."""

    strings: KeyTable
    facts: np.ndarray


class FactCounter:
    """Counts facts by fold, so that a fold can be described by the others, and has unknown words as new text does."""

    def __init__(self, folds: int) -> None:
        self._folds = folds
        self._counts: Counter[tuple[str, int, int]] = Counter()
        self._classes: dict[str, Counter[str]] = defaultdict(Counter)

    def add(self, text: str, fact: int, fold: int) -> None:
        """`text` is folded. What is counted in fold -1 holds for all."""
        self._counts[text, fact, fold] += 1

    def add_word(self, text: str, pos: str, fold: int) -> None:
        if (text, WORD, fold) not in self._counts:
            for size in range(3, min(len(text), 16) + 1):
                self.add(text[:size], BEGINS, fold)
        self.add(text, WORD, fold)
        self._classes[text][pos] += 1

    def tables(self) -> tuple[FeatureIndex, np.ndarray, list[np.ndarray]]:
        """The index of the strings, their facts, and their facts without each fold. Counts are cut to five grades."""
        numbers: dict[str, int] = {}
        cells = [(numbers.setdefault(text, len(numbers)), fact, fold) for text, fact, fold in self._counts]
        rows, facts, folds = np.array(cells).T
        counts = np.array(list(self._counts.values()))
        names: dict[str, int] = {}
        classes = np.zeros(len(numbers) + 1, np.uint8)
        for text, found in self._classes.items():
            classes[numbers[text]] = min(names.setdefault(found.most_common(1)[0][0], len(names) + 1), 255)

        def graded(kept: np.ndarray) -> np.ndarray:
            totals = np.bincount(8 * rows[kept] + facts[kept], counts[kept], 8 * len(classes)).reshape(-1, 8)
            table = _GRADES.searchsorted(totals, "right").astype(np.uint8)
            table[:, POS] = classes * (table[:, WORD] > 0)
            return table

        without = [graded(folds != fold) for fold in range(self._folds)]
        return FeatureIndex(keys_of_texts(list(numbers))), graded(folds < self._folds), without


def keys_of_texts(texts: Sequence[str]) -> np.ndarray:
    """The key that `extended_key` gives the folded letters of each text, from 0."""
    keys = np.zeros(len(texts), np.int64)
    _extend_keys(keys, describe("".join(texts))[LETTER], offsets_of(map(len, texts)))
    return keys


def offsets_of(sizes: Iterable[int]) -> np.ndarray:
    """Where each of some items begins when they lie end to end, and then where the last ends."""
    return np.cumsum([0, *sizes], dtype=np.int64)


@kernel
def _extend_keys(keys: np.ndarray, letters: np.ndarray, offsets: np.ndarray) -> None:
    for n in range(len(keys)):
        keys[n] = extended_key(keys[n], letters, offsets[n], offsets[n + 1])
