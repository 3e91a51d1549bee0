"""The model's weights, and the scores that they give to tags.

x(w)           = Σ_f value(f, w) embeddings[f]                       a word's vector
v(t)           = Σ_{p in parts of t} parts[p]                        a tag's vector
guess(w, t)    = x(w) · v(t) + Σ_{votes for t} trust[0, kind]        out of context
score(i, t)    = network(x)_i · v(t) + Σ_{votes} trust[1, kind]      in context, before `chain`
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_matrix

from ...ml.loglinear import softmax
from ...state import State
from .chain import marginals, paired_dots
from .evidence import VOTE_KINDS, rows_of
from .loops import likeliest
from .network import Network
from .tagset import TagSet

PADDING = 2
"""Rows of zeros between sentences."""
CANDIDATES = 16
FLOOR = 1e-3
"""A tag is a candidate if, out of context, it is at least this likely beside the best."""


class Lattice(NamedTuple):
    """Candidates: word i has `tags[starts[i] : starts[i + 1]]`, and `words` gives each candidate's i."""

    starts: np.ndarray
    words: np.ndarray
    tags: np.ndarray

    @classmethod
    def of(cls, chosen: np.ndarray) -> "Lattice":
        """From a row of tags for each word, in which -1 is none."""
        places = np.flatnonzero(chosen >= 0)
        words = places // chosen.shape[1]
        return cls(np.searchsorted(words, np.arange(len(chosen) + 1)), words, chosen.take(places).astype(np.int64))

    def find(self, votes: csr_matrix) -> tuple[np.ndarray, np.ndarray]:
        """The votes that are for a candidate, and for which. Each word's tags must be in ascending order."""
        own, wanted = self.words * votes.shape[1] + self.tags, cells(votes)
        nodes = np.minimum(np.searchsorted(own, wanted), len(own) - 1)
        cast = np.flatnonzero(own[nodes] == wanted)
        return cast, nodes[cast]


@dataclass
class Weights:
    """embeddings: (features, width); parts: (tag parts, width); trust: (2, vote kinds); links: (tag links,) * 2."""

    embeddings: np.ndarray
    parts: np.ndarray
    trust: np.ndarray
    links: np.ndarray

    @classmethod
    def start(cls, features: int, tagset: TagSet, width: int, random: np.random.Generator) -> "Weights":
        return cls(
            random.standard_normal((features, width), np.float32) * np.float32(0.005),
            random.standard_normal((tagset.parts.shape[1], width), np.float32) * np.float32(0.02),
            np.zeros((2, VOTE_KINDS), np.float32),
            np.zeros((tagset.links.shape[1],) * 2, np.float32),
        )

    def to_state(self) -> State:
        return vars(self) | {"embeddings": self.embeddings.astype(np.float16)}

    @classmethod
    def from_state(cls, state: State, features: int, tagset: TagSet, width: int) -> "Weights":
        weights = cls(**{name: array.astype(np.float32) for name, array in state.items()})
        shapes = [(features, width), (tagset.parts.shape[1], width), (2, VOTE_KINDS), (tagset.links.shape[1],) * 2]
        if [array.shape for array in (weights.embeddings, weights.parts, weights.trust, weights.links)] != shapes:
            raise ValueError("the weights do not fit the features and tags")
        if not all(np.isfinite(array).all() for array in vars(weights).values()):
            raise ValueError("a weight is not a number")
        return weights


class Scorer:
    """Weights with the tables that follow from them."""

    def __init__(self, weights: Weights, tagset: TagSet, network: Network) -> None:
        self.weights = weights
        self.tagset = tagset
        self.network = network
        self.tag_vectors = tagset.parts @ weights.parts
        self.follows = tagset.links @ weights.links

    def guess(self, vectors: np.ndarray, votes: csr_matrix) -> np.ndarray:
        """Scores of shape (words, tags)."""
        scores = vectors @ self.tag_vectors.T
        np.add.at(scores.reshape(-1), cells(votes), self.weights.trust[0, votes.data])
        return scores

    def match(self, states: np.ndarray, lattice: Lattice) -> np.ndarray:
        """The network's score for each candidate, from its output of shape (words, width)."""
        return paired_dots(states, lattice.words, self.tag_vectors, lattice.tags)

    def support(self, votes: csr_matrix, lattice: Lattice) -> np.ndarray:
        """What the votes add to each candidate's score in context."""
        cast, nodes = lattice.find(votes)
        return np.bincount(nodes, self.weights.trust[1, votes.data[cast]], len(lattice.tags))

    def decode(
        self,
        lattice: Lattice,
        scores: np.ndarray,
        linked: np.ndarray,
        expected: np.ndarray | None = None,
        beam: float = 0.0,
    ) -> np.ndarray:
        """Each candidate's probability. See `chain.marginals`."""
        sizes, features = np.diff(lattice.starts), self.tagset.links
        mass = softmax(scores.astype(np.float64), lattice.starts[:-1])
        uses = self.follows[:0] if expected is None else expected
        space = np.empty(sizes[1:] @ sizes[:-1])
        return marginals(
            lattice.starts,
            lattice.tags,
            mass,
            linked,
            self.follows,
            features.indptr,
            features.indices,
            uses,
            space,
            beam,
        )


def candidates(scores: np.ndarray) -> np.ndarray:
    """Each word's likeliest tags, from its scores out of context: (words, CANDIDATES), ascending, and -1 for none."""
    chosen = np.full((len(scores), CANDIDATES), -1, np.int32)
    likeliest(scores, scores.max(axis=1) + np.float32(np.log(FLOOR)), chosen)
    return np.sort(chosen, axis=1)


def cells(votes: csr_matrix) -> np.ndarray:
    """The place of each vote in a flattened (words, tags) array."""
    return rows_of(votes) * votes.shape[1] + votes.indices


def padded(vectors: np.ndarray, opens: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The network's input for words of which some open a sentence, and each word's row in it."""
    rows = np.arange(len(opens)) + PADDING * np.cumsum(opens)
    spaced = np.zeros((rows[-1] + 1 + PADDING, vectors.shape[1]), np.float32)
    spaced[rows] = vectors
    return spaced, rows


def normalize(scores: np.ndarray) -> np.ndarray:
    """Turns each row of scores into probabilities, in place."""
    scores -= scores.max(axis=1, keepdims=True)
    np.maximum(scores, -40, out=scores)  # smaller numbers turn subnormal, and slow
    np.exp(scores, out=scores)
    scores /= scores.sum(axis=1, keepdims=True)
    return scores
