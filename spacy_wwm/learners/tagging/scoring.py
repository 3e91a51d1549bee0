"""The model's weights, and the scores that they give to tags.

x(w)           = Σ_f value(f, w) embeddings[f]                       a word's vector
v(t)           = Σ_{p in parts of t} parts[p]                        a tag's vector
guess(w, t)    = x(w) · v(t) + Σ_{votes for t} trust[0, kind]        out of context
score(i, t)    = network(x)_i · v(t) + Σ_{votes} trust[1, kind]      in context, before the CRF
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...compiled import kernel
from ...ml.crf import marginals
from ...ml.network import Network, embed
from ...state import State
from .evidence import VOTE_KINDS
from .hyperparameters import HYPER
from .tagset import TagSet, width_of

PADDING = 2
"""Rows of zeros between sentences."""


class CandidateTags(NamedTuple):
    """Word i has `tags[starts[i] : starts[i + 1]]`, and `words` gives each candidate's i."""

    starts: np.ndarray
    words: np.ndarray
    tags: np.ndarray

    @classmethod
    def of(cls, chosen: np.ndarray) -> "CandidateTags":
        """From a row of tags for each word, in which -1 is none."""
        words, places = (chosen >= 0).nonzero()
        return cls(words.searchsorted(np.arange(len(chosen) + 1)), words.copy(), chosen[words, places].astype(np.int64))


@dataclass
class TaggerWeights:
    """All that is learned but the network.

    Attributes:
        embeddings: Shape (features, width).
        parts: Shape (tag parts, width).
        trust: The weight of each kind of vote, out of context and in it, shape (2, VOTE_KINDS).
        links: The weight of the column's tag part after the row's, shape (linked parts, linked parts).
    """

    embeddings: np.ndarray
    parts: np.ndarray
    trust: np.ndarray
    links: np.ndarray

    @classmethod
    def start(cls, features: int, tagset: TagSet, width: int, random: np.random.Generator) -> "TaggerWeights":
        return cls(
            random.standard_normal((features, width), np.float32) * np.float32(0.005),
            random.standard_normal((width_of(tagset.parts), width), np.float32) * np.float32(0.02),
            np.zeros((2, VOTE_KINDS), np.float32),
            np.zeros((width_of(tagset.links),) * 2, np.float32),
        )

    def to_state(self) -> State:
        return vars(self) | {"embeddings": self.embeddings.astype(np.float16)}

    @classmethod
    def from_state(cls, state: State, features: int, tagset: TagSet, width: int) -> "TaggerWeights":
        weights = cls(**{name: array.astype(np.float32) for name, array in state.items()})
        shapes = [(features, width), (width_of(tagset.parts), width), (2, VOTE_KINDS), (width_of(tagset.links),) * 2]
        if [array.shape for array in (weights.embeddings, weights.parts, weights.trust, weights.links)] != shapes:
            raise ValueError("the weights do not fit the features and tags")
        if not all(np.isfinite(array).all() for array in vars(weights).values()):
            raise ValueError("a weight is not a number")
        return weights


class TagScorer:
    """Weights with the tables that follow from them."""

    def __init__(self, weights: TaggerWeights, tagset: TagSet, network: Network) -> None:
        self.weights = weights
        self.tagset = tagset
        self.network = network
        self.tag_vectors = embed(weights.parts, tagset.parts)
        self.follows = embed(weights.links, tagset.links)

    def guess(self, vectors: np.ndarray, votes: np.ndarray) -> np.ndarray:
        """Scores out of context, shape (words, tags), from the words' vectors and records of `VOTE`."""
        scores = vectors @ self.tag_vectors.T
        _add_votes(votes, self.weights.trust[0], scores)
        return scores

    def match(self, states: np.ndarray, candidates: CandidateTags) -> np.ndarray:
        """The network's score for each candidate, from its output of shape (words, width)."""
        scores = np.empty(len(candidates.tags), np.float32)
        _paired_dots(states, candidates.words, self.tag_vectors, candidates.tags, scores)
        return scores

    def support(self, votes: np.ndarray, candidates: CandidateTags) -> np.ndarray:
        """What the votes add to each candidate's score in context."""
        nodes = find_candidates(votes, candidates.starts, candidates.tags)
        return np.bincount(nodes, self.weights.trust[1].take(votes["kind"]), len(candidates.tags) + 1)[:-1]

    def decode(
        self,
        candidates: CandidateTags,
        scores: np.ndarray,
        linked: np.ndarray,
        expected: np.ndarray | None = None,
        beam: float = 0.0,
    ) -> np.ndarray:
        """Each candidate's probability. See `crf.marginals`."""
        links, uses = self.tagset.links, self.follows[:0] if expected is None else expected
        starts, _, tags = candidates
        return marginals(
            starts, tags, scores.astype(np.float64), linked, self.follows, links.indptr, links.indices, uses, beam
        )


def likeliest_tags(scores: np.ndarray) -> np.ndarray:
    """Each word's candidates, from its scores out of context: shape (words, candidates), ascending, -1 for none."""
    chosen = np.empty((len(scores), HYPER.candidates), np.int32)
    _likeliest(scores, scores.max(axis=1), math.log(HYPER.candidate_floor), chosen)
    chosen.sort(axis=1)
    return chosen


def padded(vectors: np.ndarray, opens: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The network's input for words of which some open a sentence, and each word's row in it."""
    rows = np.arange(len(opens)) + PADDING * opens.cumsum()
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


@kernel(allocates=True)
def find_candidates(votes: np.ndarray, starts: np.ndarray, tags: np.ndarray) -> np.ndarray:
    """The candidate that each vote is for, or the number of candidates if it is for none."""
    nodes = np.empty(len(votes), np.int64)
    for number in range(len(votes)):
        nodes[number] = len(tags)
        for node in range(starts[votes[number]["word"]], starts[votes[number]["word"] + 1]):
            if tags[node] == votes[number]["tag"]:
                nodes[number] = node
    return nodes


@kernel
def _add_votes(votes: np.ndarray, trust: np.ndarray, scores: np.ndarray) -> None:
    for number in range(len(votes)):
        scores[votes[number]["word"], votes[number]["tag"]] += trust[votes[number]["kind"]]


@kernel
def _likeliest(scores: np.ndarray, highest: np.ndarray, gap: float, chosen: np.ndarray) -> None:
    """Fill each row of `chosen` with the columns of the best scores from `highest + gap` up, and then with -1."""
    room = chosen.shape[1]
    for i in range(len(scores)):
        row, best, floor, size = scores[i], chosen[i], highest[i] + np.float32(gap), 0
        for k in range(room):
            best[k] = -1
        for column in range(len(row)):
            if row[column] >= floor:
                k = min(size, room - 1)
                while k > 0 and row[best[k - 1]] <= row[column]:
                    best[k] = best[k - 1]
                    k -= 1
                best[k] = column
                size += 1
                if size >= room:
                    floor = row[best[room - 1]]


@kernel(fastmath=True)
def _paired_dots(left: np.ndarray, rows: np.ndarray, right: np.ndarray, others: np.ndarray, dots: np.ndarray) -> None:
    """`dots[i] = left[rows[i]] · right[others[i]]`, without the copies that indexing would make."""
    for i in range(len(rows)):
        total, row, other = np.float32(0), rows[i], others[i]
        for k in range(left.shape[1]):
            total += left[row, k] * right[other, k]
        dots[i] = total
