"""Forward-backward over all the ways to cut each word of a batch into spans."""

import numpy as np

from ...ml.arrays import groups_and_places
from .batch import Batch


class Lattice:
    """Every substring of every word, as (spans,) arrays: `words`, and `starts` and `ends`, which index the letters."""

    def __init__(self, letters: Batch) -> None:
        self.letters = letters
        words, places = groups_and_places(letters.lengths)
        rows, offsets = groups_and_places(places + 1)
        self.words = words[rows]
        self.starts = letters.starts[self.words] + offsets
        self.ends = letters.starts[self.words] + places[rows] + 1
        first = np.flatnonzero(offsets == 0)
        self._first_by_end = np.zeros(len(letters.codes), dtype=np.int64)
        self._first_by_end[self.ends[first]] = first
        # Level j has the spans that end after j + 1 letters of their word: (words that long, j + 1).
        self._levels = [first[places == j, None] + np.arange(j + 1) for j in range(letters.lengths.max(initial=0))]

    def span(self, word: np.ndarray, start: np.ndarray, end: np.ndarray) -> np.ndarray:
        """The numbers of spans, from their offsets in their words."""
        return self._first_by_end[self.letters.starts[word] + end] + start

    def marginals(self, scores: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each word's log partition function: (words,), and the probability of each span: (spans,)."""
        forward, choices = np.zeros(len(self.letters.codes)), []
        for spans in self._levels:
            paths = forward[self.starts[spans]] + scores[spans]
            best = paths.max(axis=1, keepdims=True)
            mass = np.exp(paths - best)
            total = mass.sum(axis=1, keepdims=True)
            forward[self.ends[spans[:, 0]]] = (best + np.log(total))[:, 0]
            choices.append(mass / total)
        reached, probabilities = np.zeros(len(forward)), np.zeros(len(scores))
        reached[self.letters.ends] = 1
        for spans, choice in zip(reversed(self._levels), reversed(choices)):
            probabilities[spans] = taken = reached[self.ends[spans[:, :1]]] * choice
            reached[self.starts[spans]] += taken
        return forward[self.letters.ends], probabilities

    def at_gaps(self, probabilities: np.ndarray) -> np.ndarray:
        """The probability that a span ends at each gap: (gaps,)."""
        return np.bincount(self.ends, probabilities, len(self.letters.codes))[self.letters.gaps()[1]]
