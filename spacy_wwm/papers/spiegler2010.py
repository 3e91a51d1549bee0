"""Promodes: Spiegler, Golénia and Flach (2010), Unsupervised Word Decomposition with the Promodes Algorithm."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..ml.index import FeatureIndex, Occurrences
from ..ml.spans import WordBatch
from ..progress import track
from ..state import State

_SAMPLE = 100_000
_MAX_ITERATIONS = 200
_MIN_DIVERGENCE = 1e-4
_CONTEXT = 3
_LETTER_BITS = np.uint64(21)


class PromodesParameters(NamedTuple):
    """By column of `Promodes.indexes`, with one more place at the end for what training never saw."""

    boundary: np.ndarray
    """Pr(Z_i = 1 | m), by position and word length (eq. 3)."""
    first: np.ndarray
    """Pr(X_i = y | X_i-1 = B), by letter (eq. 2)."""
    transition: np.ndarray
    """Pr(X_i = y | X_i-1 = x), by pair of letters (eq. 2)."""

    def posterior(self, events: np.ndarray) -> np.ndarray:
        """Pr(b = 1 | t), which is above a half where eq. 10 cuts.

        Args:
            events: Each gap's column in each of the three tables, shape (3, gaps).

        Returns:
            The probabilities, shape (gaps,).
        """
        boundary = self.boundary[events[0]]
        cut, uncut = boundary * self.first[events[1]], (1 - boundary) * self.transition[events[2]]
        return cut / np.maximum(cut + uncut, 1e-300)


def event_keys(letters: WordBatch) -> list[np.ndarray]:
    """For each gap: its position with the word's length, the letter after it, and the letters on both sides."""
    words, gaps = letters.gaps()
    place = (letters.lengths[words] * 2**16 + gaps - letters.starts[words]).astype(np.uint64)
    return [place, letters.codes[gaps], letters.codes[gaps - 1] << _LETTER_BITS | letters.codes[gaps]]


def heuristic_cuts(letters: WordBatch) -> np.ndarray:
    """The pre-segmentation of section 2.2, "based on probabilities of a letter following a certain substring".

    The paper gives no more detail. Here a word is cut before a letter that follows the three letters before it less
    than half of the time, in all the substrings of the batch. The first four letters stay together.

    Returns:
        Whether each gap is cut, shape (gaps,).
    """
    words, gaps = letters.gaps()
    offsets = gaps - letters.starts[words]
    inner = np.flatnonzero(offsets >= _CONTEXT)
    contexts = letters.between(gaps[inner] - _CONTEXT, gaps[inner])
    continued = letters.between(gaps[inner] - _CONTEXT, gaps[inner] + 1)
    ends = letters.ends[letters.lengths >= _CONTEXT]
    totals = Occurrences(np.r_[contexts, letters.between(ends - _CONTEXT, ends)])(contexts)
    cuts = np.zeros(len(gaps), dtype=bool)
    cuts[inner] = 2 * Occurrences(continued)(continued) < totals
    return cuts & (offsets > _CONTEXT)


class PromodesEstimator:
    """The gaps of the training words, with those that the model cannot tell apart counted together."""

    def __init__(self, letters: WordBatch) -> None:
        keys = event_keys(letters)
        self.indexes = [FeatureIndex.fit(part) for part in keys]
        columns = np.array([index.columns(part) for index, part in zip(self.indexes, keys)], dtype=np.int64)
        _, distinct, self._event_of_gap, self._counts = np.unique(
            columns[0] << 32 | columns[2], return_index=True, return_inverse=True, return_counts=True
        )
        self.events = columns[:, distinct]
        self._letter_before = np.unique(self.indexes[2].keys >> _LETTER_BITS, return_inverse=True)[1]

    def maximum_likelihood(self, cuts: np.ndarray) -> PromodesParameters:
        """The relative frequencies under one segmentation, which says whether each gap is cut, shape (gaps,)."""
        return self._maximize(np.bincount(self._event_of_gap, cuts) / self._counts)

    def expectation_maximization(self, random: np.random.Generator, learn_boundary_prior: bool) -> PromodesParameters:
        """From a random segmentation, until the parameters' Kullback-Leibler divergence from the last is small.

        Args:
            random: It cuts each gap with probability one half.
            learn_boundary_prior: Whether to apply eq. 15. The transitions within a morph can fit every pair of
                letters alone, while a letter after a boundary is drawn blind to the one before it. So eq. 15 raises
                the likelihood by making boundaries ever rarer. Without it they keep the rate of the random start.
        """
        model = self.maximum_likelihood(random.random(len(self._event_of_gap)) < 0.5)
        for _ in range(_MAX_ITERATIONS):
            last, model = model, self._maximize(model.posterior(self.events))
            if not learn_boundary_prior:
                model = model._replace(boundary=last.boundary)
            if self._divergence(model, last) < _MIN_DIVERGENCE:
                break
        return model

    def _divergence(self, new: PromodesParameters, old: PromodesParameters) -> float:
        """The divergences of the three kinds of distribution, each as a mean over its kind, added up."""

        def terms(p: np.ndarray, q: np.ndarray) -> float:
            return float(p @ np.log((p + 1e-12) / (q + 1e-12)))

        boundary = terms(new.boundary, old.boundary) + terms(1 - new.boundary, 1 - old.boundary)
        transition = terms(new.transition, old.transition) / (self._letter_before.max(initial=0) + 1)
        return boundary / len(new.boundary) + terms(new.first, old.first) + transition

    def _maximize(self, posterior: np.ndarray) -> PromodesParameters:
        """Eq. 14 and 15, from the share of each event's gaps that are cut."""
        cut, uncut = posterior * self._counts, (1 - posterior) * self._counts
        places, letters, pairs = self.events
        boundary = np.bincount(places, cut) / np.bincount(places, self._counts)
        first, joined = np.bincount(letters, cut), np.bincount(pairs, uncut)
        transition = joined / np.maximum(np.bincount(self._letter_before, joined), 1e-300)[self._letter_before]
        unseen, first = cut.sum() / max(self._counts.sum(), 1), first / max(first.sum(), 1e-300)
        return PromodesParameters(np.r_[boundary, unseen], np.r_[first, 0], np.r_[transition, 0])


def _sample(words: Sequence[str]) -> WordBatch:
    """The training subset of section 3, taken evenly from all parts of the list."""
    size = min(len(words), _SAMPLE)
    return WordBatch([words[i * len(words) // size] for i in range(size)])


class Promodes:
    """A committee that cuts where most of its members do (eq. 16). A single model is a committee of one."""

    def __init__(self, indexes: Sequence[FeatureIndex], members: Sequence[PromodesParameters]) -> None:
        self.indexes = indexes
        self.members = members

    @classmethod
    def from_segmentations(cls, given: Mapping[str, list[list[int]]]) -> "Promodes":
        """Maximum likelihood on segmented words, given as the alternative cuts of each."""
        letters = WordBatch([word for word, analyses in given.items() for _ in analyses])
        estimator, cuts = PromodesEstimator(letters), [cuts for analyses in given.values() for cuts in analyses]
        return cls(estimator.indexes, [estimator.maximum_likelihood(letters.marks(cuts))])

    @classmethod
    def from_heuristic(cls, words: Sequence[str]) -> "Promodes":
        """Promodes 1: maximum likelihood on the `heuristic_cuts` of bare words."""
        letters = _sample(words)
        estimator = PromodesEstimator(letters)
        return cls(estimator.indexes, [estimator.maximum_likelihood(heuristic_cuts(letters))])

    @classmethod
    def by_em(cls, words: Sequence[str], size: int, seed: int, learn_boundary_prior: bool) -> "Promodes":
        """Promodes 2, or a committee of such models.

        Args:
            words: Bare words.
            size: The number of models, each from its own random start.
            seed: For those starts.
            learn_boundary_prior: See `PromodesEstimator.expectation_maximization`.
        """
        estimator, random = PromodesEstimator(_sample(words)), np.random.default_rng(seed)
        members = [estimator.expectation_maximization(random, learn_boundary_prior) for _ in track(range(size), "EM")]
        return cls(estimator.indexes, members)

    def cuts(self, words: Sequence[str]) -> list[list[int]]:
        letters = WordBatch(words)
        events = np.array([index.columns(keys) for index, keys in zip(self.indexes, event_keys(letters))])
        votes = np.sum([member.posterior(events) > 0.5 for member in self.members], axis=0)
        return letters.cuts(2 * votes > len(self.members))

    def base(self, stem: str, suffix: str) -> str:
        """Promodes knows no stem changes."""
        return stem

    def use_words(self, counts: Mapping[str, int]) -> None:
        """Nor does it look words up."""

    def to_state(self) -> State:
        return {"keys": [index.keys for index in self.indexes], "members": self.members}

    @classmethod
    def from_state(cls, state: State, counts: Mapping[str, int]) -> "Promodes":
        members = [PromodesParameters(*member) for member in state["members"]]
        if not members or any([len(t) - 1 for t in member] != list(map(len, state["keys"])) for member in members):
            raise ValueError("Promodes needs one probability for each event")
        return cls([FeatureIndex(keys) for keys in state["keys"]], members)
