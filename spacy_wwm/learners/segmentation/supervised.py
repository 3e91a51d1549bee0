"""Learning from segmented words: a semi-Markov conditional random field over morphs and the cuts between them.

P(morphs | word) is proportional to exp(w . f), where f sums the features of each morph and of each cut. Training
maximizes the probability of giving any of a word's analyses.
"""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from ...ml.loglinear import FeatureIndex, Ranker, minimize, softmax
from ...state import State
from .batch import Batch
from .evidence import Evidence, Features
from .semimarkov import Lattice
from .spelling import split_at

_L2 = 0.7
_ITERATIONS = 60
_THRESHOLD = 0.42


class Supervised:
    def __init__(self, evidence: Evidence, weights: Ranker) -> None:
        self.evidence = evidence
        self.weights = weights

    @classmethod
    def fit(cls, counts: Mapping[str, int], examples: Mapping[str, list[list[int]]]) -> "Supervised":
        """`examples` holds each word's alternative cuts."""
        evidence = Evidence.fit(counts, [split_at(word, analyses[0]) for word, analyses in examples.items()])
        lattice = Lattice(Batch(list(examples)))
        gold = Gold(lattice, examples)
        return cls(evidence, _train(lattice, evidence.describe(list(examples), lattice, gold.in_first_analysis), gold))

    def cuts(self, words: Sequence[str]) -> list[list[int]]:
        lattice = Lattice(Batch(words))
        features = self.evidence.describe(words, lattice)
        at_gaps = self.weights.scores(features.gap_keys, features.gap_values)
        _, probabilities = lattice.marginals(_span_scores(lattice, self.weights.scores(features.span_keys), at_gaps))
        return lattice.letters.cuts(lattice.at_gaps(probabilities) > _THRESHOLD)

    def base(self, stem: str, suffix: str) -> str:
        return self.evidence.chains.base(stem, suffix)

    def use_words(self, counts: Mapping[str, int]) -> None:
        self.evidence.use_words(counts)

    def to_state(self) -> State:
        return {"evidence": self.evidence.to_state(), "weights": self.weights.to_state()}

    @classmethod
    def from_state(cls, state: State, counts: Mapping[str, int]) -> "Supervised":
        return cls(Evidence.from_state(state["evidence"], counts), Ranker.from_state(state["weights"]))


class Gold:
    """The examples' analyses, in order of word: `spans` and `analysis` say which span belongs to which."""

    def __init__(self, lattice: Lattice, examples: Mapping[str, list[list[int]]]) -> None:
        words, analyses = list(examples), list(examples.values())
        flat = [(number, cuts) for number, alternatives in enumerate(analyses) for cuts in alternatives]
        rows = [
            (row, number, start, end)
            for row, (number, cuts) in enumerate(flat)
            for start, end in pairwise([0, *cuts, len(words[number])])
        ]
        self.analysis, word, start, end = np.array(rows).T
        self.spans = lattice.span(word, start, end)
        self.first = np.r_[0, np.cumsum([len(alternatives) for alternatives in analyses])[:-1]]
        self.in_first_analysis = np.bincount(self.spans, self.analysis == self.first[word], len(lattice.words))

    def marginals(self, scores: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """As `Lattice.marginals`, over these analyses alone."""
        totals = np.bincount(self.analysis, scores[self.spans])
        shares = softmax(totals, self.first)
        return np.logaddexp.reduceat(totals, self.first), np.bincount(self.spans, shares[self.analysis], len(scores))


def _span_scores(lattice: Lattice, of_spans: np.ndarray, of_gaps: np.ndarray) -> np.ndarray:
    """A span carries the score of the cut that ends it."""
    by_end = np.zeros(len(lattice.letters.codes))
    by_end[lattice.letters.gaps()[1]] = of_gaps
    return of_spans + by_end[lattice.ends]


def _train(lattice: Lattice, features: Features, gold: Gold) -> Ranker:
    index = FeatureIndex.fit(np.concatenate([features.gap_keys.ravel(), features.span_keys[gold.spans].ravel()]))
    gaps, spans = index.matrix(features.gap_keys, features.gap_values), index.matrix(features.span_keys)
    squares = sum(np.bincount(part.indices, part.data**2, len(index)) for part in (gaps, spans[gold.spans]))
    scale = (_L2 + squares / 30) ** -0.5  # so that common and rare features curve the loss alike

    def objective(scaled: np.ndarray) -> tuple[float, np.ndarray]:
        weights = (scaled * scale).astype(np.float32)
        scores = _span_scores(lattice, spans @ weights, gaps @ weights)
        (everything, expected), (right, wanted) = lattice.marginals(scores), gold.marginals(scores)
        errors = expected - wanted
        gradient = spans.T @ errors.astype(np.float32) + gaps.T @ lattice.at_gaps(errors).astype(np.float32)
        return float(everything.sum() - right.sum()), scale * gradient

    return Ranker(index, scale * minimize(objective, np.zeros(len(index)), _L2 * scale**2, _ITERATIONS))
