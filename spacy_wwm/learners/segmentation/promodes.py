"""Promodes: Spiegler, Golénia and Flach (2010), Unsupervised Word Decomposition with the Promodes Algorithm."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ...ml.loglinear import FeatureIndex
from ...progress import track
from ...state import State
from .batch import Batch
from .lexicon import spread
from .settings import Settings

_SAMPLE = 100_000
_MAX_ITERATIONS = 200
_MIN_DIVERGENCE = 1e-5
_LETTER_BITS = np.uint64(21)


class Parameters(NamedTuple):
    """By column of `Promodes.indexes`, with one more place at the end for what training never saw."""

    boundary: np.ndarray
    """Pr(Z_i = 1 | m), by position and word length (eq. 3)."""
    first: np.ndarray
    """Pr(X_i = y | X_i-1 = B), by letter (eq. 2)."""
    transition: np.ndarray
    """Pr(X_i = y | X_i-1 = x), by pair of letters (eq. 2)."""

    def posterior(self, events: np.ndarray) -> np.ndarray:
        """Pr(b = 1 | t), which is above a half where eq. 10 cuts. events: (3, gaps), columns of the three tables."""
        boundary = self.boundary[events[0]]
        cut, uncut = boundary * self.first[events[1]], (1 - boundary) * self.transition[events[2]]
        return cut / np.maximum(cut + uncut, 1e-300)


def event_keys(letters: Batch) -> list[np.ndarray]:
    """For each gap: its position with the word's length, the letter after it, and the letters on both sides."""
    words, gaps = letters.gaps()
    place = (letters.lengths[words] * 2**16 + gaps - letters.starts[words]).astype(np.uint64)
    return [place, letters.codes[gaps], letters.codes[gaps - 1] << _LETTER_BITS | letters.codes[gaps]]


def successor_variety_cuts(letters: Batch) -> np.ndarray:
    """The gaps at which more distinct letters can follow than at the gap before (Harris 1955): (gaps,) bool."""
    words, gaps = letters.gaps()
    if not len(gaps):
        return np.zeros(0, dtype=bool)
    starts = letters.starts[words]
    beginnings, nodes = np.unique(letters.between(starts, gaps), return_inverse=True)
    _, distinct = np.unique(letters.between(starts, gaps + 1), return_index=True)
    variety = (np.bincount(nodes[distinct]) + np.isin(beginnings, letters.word_keys()))[nodes]
    return (gaps > starts + 1) & (variety > np.roll(variety, 1))


class Estimator:
    """The gaps of the training words, with those that the model cannot tell apart counted together."""

    def __init__(self, letters: Batch) -> None:
        keys = event_keys(letters)
        self.indexes = [FeatureIndex.fit(part) for part in keys]
        columns = np.array([index.columns(part) for index, part in zip(self.indexes, keys)], dtype=np.int64)
        _, distinct, self._event_of_gap, self._counts = np.unique(
            columns[0] << 32 | columns[2], return_index=True, return_inverse=True, return_counts=True
        )
        self.events = columns[:, distinct]
        self._letter_before = np.unique(self.indexes[2].keys >> _LETTER_BITS, return_inverse=True)[1]

    def maximum_likelihood(self, cuts: np.ndarray) -> Parameters:
        """cuts: (gaps,) bool."""
        return self._maximize(np.bincount(self._event_of_gap, cuts) / self._counts)

    def expectation_maximization(self, random: np.random.Generator) -> Parameters:
        """From a random segmentation, until the parameters' Kullback-Leibler divergence from the last is small."""
        model = self.maximum_likelihood(random.random(len(self._event_of_gap)) < 0.5)
        for _ in range(_MAX_ITERATIONS):
            last, model = model, self._maximize(model.posterior(self.events))
            if _divergence(model.boundary, last.boundary) < _MIN_DIVERGENCE:
                break
        return model

    def _maximize(self, posterior: np.ndarray) -> Parameters:
        """Eq. 14 and 15, from the share of each event's gaps that are cut."""
        cut, uncut = posterior * self._counts, (1 - posterior) * self._counts
        places, letters, pairs = self.events
        boundary = np.bincount(places, cut) / np.bincount(places, self._counts)
        first, joined = np.bincount(letters, cut), np.bincount(pairs, uncut)
        transition = joined / np.maximum(np.bincount(self._letter_before, joined), 1e-300)[self._letter_before]
        unseen = cut.sum() / max(self._counts.sum(), 1)
        return Parameters(np.r_[boundary, unseen], np.r_[first / max(first.sum(), 1e-300), 0], np.r_[transition, 0])


def _divergence(new: np.ndarray, old: np.ndarray) -> float:
    """The mean over Bernoulli distributions."""
    p, q = np.clip(new, 1e-9, 1 - 1e-9), np.clip(old, 1e-9, 1 - 1e-9)
    return float(np.mean(p * np.log(p / q) + (1 - p) * np.log((1 - p) / (1 - q))))


class Promodes:
    """A committee that cuts where most of its members do (eq. 16). A single model is a committee of one."""

    def __init__(self, indexes: Sequence[FeatureIndex], members: Sequence[Parameters]) -> None:
        self.indexes = indexes
        self.members = members

    @classmethod
    def fit(cls, words: Sequence[str], given: Mapping[str, list[list[int]]], settings: Settings) -> "Promodes":
        """`given` holds the alternative cuts of segmented words. Maximum likelihood prefers them to a heuristic."""
        if settings.estimation == "mle" and given:
            letters = Batch([word for word, analyses in given.items() for _ in analyses])
            estimator, cuts = Estimator(letters), [cuts for analyses in given.values() for cuts in analyses]
            return cls(estimator.indexes, [estimator.maximum_likelihood(letters.marks(cuts))])
        letters = Batch(spread(words, _SAMPLE))
        estimator, random = Estimator(letters), np.random.default_rng(settings.seed)
        if settings.estimation == "mle":
            return cls(estimator.indexes, [estimator.maximum_likelihood(successor_variety_cuts(letters))])
        starts = track(range(settings.committee_size if settings.estimation == "committee" else 1), "Promodes")
        return cls(estimator.indexes, [estimator.expectation_maximization(random) for _ in starts])

    def cuts(self, words: Sequence[str]) -> list[list[int]]:
        letters = Batch(words)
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
        members = [Parameters(*member) for member in state["members"]]
        if not members or any([len(t) - 1 for t in member] != list(map(len, state["keys"])) for member in members):
            raise ValueError("Promodes needs one probability for each event")
        return cls([FeatureIndex(keys) for keys in state["keys"]], members)
