"""The default method with examples: a semi-Markov conditional random field over morphs and the cuts between them.

P(morphs | word) is proportional to exp(w . f), where f sums the features of each morph and of each cut.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from ...ml.chain import Lattice
from ...ml.loglinear import Ranker
from ...ml.spans import Substrings, WordBatch
from ...state import State
from .chains import ChainSegmenter
from .features import CRFFeatures, SuccessorVariety
from .hyperparameters import HYPER
from .wordlist import RankedWords


def substring_lattice(letters: WordBatch, spans: Substrings) -> Lattice:
    """All the ways to cut each word. A node is a place in the batch, and an arc is a substring."""
    return Lattice(np.r_[letters.starts, len(letters.codes)], spans.starts, spans.ends)


def with_gap_scores(letters: WordBatch, spans: Substrings, of_spans: np.ndarray, of_gaps: np.ndarray) -> np.ndarray:
    """Add to each substring's score, shape (substrings,), that of the cut which ends it, shape (gaps,)."""
    by_end = np.zeros(len(letters.codes))
    by_end[letters.gaps()[1]] = of_gaps
    return of_spans + by_end[spans.ends]


class SegmentationCRF:
    """It cuts where a gap's marginal probability is high enough. The unsupervised `chains` supply some features."""

    def __init__(self, chains: ChainSegmenter, features: CRFFeatures, weights: Ranker) -> None:
        self.chains = chains
        self.features = features
        self.weights = weights

    def cuts(self, words: Sequence[str]) -> list[list[int]]:
        letters = WordBatch(words)
        spans = letters.substrings()
        inputs = self.features.extract(letters, spans, self.chains.probabilities(letters), own=0)
        of_gaps = self.weights.scores(inputs.gap_keys, inputs.gap_values)
        scores = with_gap_scores(letters, spans, self.weights.scores(inputs.span_keys), of_gaps)
        _, probabilities = substring_lattice(letters, spans).marginals(scores)
        return letters.cuts(letters.sum_at_gaps(spans.ends, probabilities) > HYPER.crf_threshold)

    def base(self, stem: str, suffix: str) -> str:
        return self.chains.base(stem, suffix)

    def use_words(self, counts: Mapping[str, int]) -> None:
        self.chains.use_words(counts)
        self.features.wordlist = forward_wordlist(self.chains, counts)

    def to_state(self) -> State:
        variety, morphs = self.features.variety.sides, self.features.morphs
        evidence = {"chains": self.chains.to_state(), "variety": variety, "morphs": morphs}
        return {"evidence": evidence, "weights": self.weights.to_state()}

    @classmethod
    def from_state(cls, state: State, counts: Mapping[str, int]) -> "SegmentationCRF":
        evidence = state["evidence"]
        chains = ChainSegmenter.from_state(evidence["chains"], counts)
        variety = SuccessorVariety(evidence["variety"])
        features = CRFFeatures(forward_wordlist(chains, counts), variety, evidence["morphs"])
        return cls(chains, features, Ranker.from_state(state["weights"]))


def forward_wordlist(chains: ChainSegmenter, counts: Mapping[str, int]) -> RankedWords:
    """The chains' own list, unless they read words backwards."""
    return RankedWords(counts) if chains.derivations.mirrored else chains.derivations.wordlist
