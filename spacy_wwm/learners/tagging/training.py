"""Stochastic gradient descent on  -log P(tags | sentence) - GUESS_WEIGHT Σ log P(tag | word)."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_matrix
from thinc.api import Adam

from ...ml.arrays import groups_and_places
from ...progress import track
from .evidence import VOTE_KINDS, rows_of
from .network import Network, dropout_mask
from .scoring import Lattice, Scorer, Weights, candidates, cells, normalize, padded
from .tagset import TagSet

BATCH = 320
EPOCHS = 5
LEAST_STEPS = 100
"""A small corpus gets more epochs, so that there are about this many steps."""
RATE, TRUST_RATE, EMBEDDING_RATE = 0.005, 0.03, 0.035
DECAY = 0.2
FEATURE_DROPOUT, VOTE_DROPOUT, VECTOR_DROPOUT = 0.4, 0.3, 0.2
GUESS_WEIGHT = 0.5


class Corpus(NamedTuple):
    """Token i has row `types[i]` of `features` and `votes`, and the tag `gold[i]`, or -1 for none.

    Sentence s has the tokens from `starts[s]` to `starts[s + 1]`.
    """

    features: csr_matrix
    votes: csr_matrix
    types: np.ndarray
    gold: np.ndarray
    starts: np.ndarray


def train(corpus: Corpus, tagset: TagSet, network: Network) -> Weights:
    """The embeddings learn by Adagrad, a row at a time, and all else by Adam. Rates fall to 0 over the second half."""
    random = np.random.default_rng(0)
    weights = Weights.start(corpus.features.shape[1], tagset, network.get_dim("nO"), random)
    adam, adagrad = Adam(RATE, beta2=0.99, L2=DECAY, grad_clip=0.0, use_averages=False), _Adagrad(weights.embeddings)
    epochs = max(EPOCHS, LEAST_STEPS // (len(corpus.gold) // BATCH + 1))
    batches = [batch for _ in range(epochs) for batch in _batches(corpus.starts, random)]
    for step, (tokens, opens) in enumerate(track(batches, "Learning tags")):
        types = corpus.types[tokens]
        features, votes = corpus.features[types], corpus.votes[types]
        features.data *= dropout_mask(random, features.data.shape, FEATURE_DROPOUT)
        features.eliminate_zeros()
        votes.data[(random.random(len(types)) < VOTE_DROPOUT)[rows_of(votes)]] = 0
        mask = dropout_mask(random, (len(tokens), weights.parts.shape[1]), VECTOR_DROPOUT)
        vectors = (features @ weights.embeddings) * mask
        slopes = gradients(Scorer(weights, tagset, network), vectors, votes, corpus.gold[tokens], opens)
        slopes.trust[:, 0] = 0

        pace = min(1, 2 * (1 - step / len(batches)))
        adagrad.step(features, slopes.embeddings * mask, EMBEDDING_RATE * pace)
        for name, rate in ("trust", TRUST_RATE), ("parts", RATE), ("links", RATE):
            adam.learn_rate = rate * pace
            setattr(weights, name, adam((-1, name), getattr(weights, name), getattr(slopes, name))[0])
        network.finish_update(adam)
    weights.embeddings[:] = weights.embeddings.astype(np.float16)  # as they are saved
    return weights


class _Adagrad:
    """Updates only the rows that a batch uses, with one step size for each."""

    def __init__(self, table: np.ndarray) -> None:
        self.table = table
        self.squares = np.full(len(table), 0.01, np.float32)
        self.places = np.zeros(len(table), np.int32)

    def step(self, features: csr_matrix, d_vectors: np.ndarray, rate: float) -> None:
        used = np.flatnonzero(np.bincount(features.indices))
        self.places[used] = np.arange(len(used))
        narrow = csr_matrix(
            (features.data, self.places[features.indices], features.indptr), (len(d_vectors), len(used))
        )
        slope = narrow.T @ d_vectors
        self.squares[used] += np.einsum("ij,ij->i", slope, slope) / slope.shape[1]
        slope *= (rate / np.sqrt(self.squares[used]))[:, None]
        self.table[used] -= slope


def gradients(scorer: Scorer, vectors: np.ndarray, votes: csr_matrix, gold: np.ndarray, opens: np.ndarray) -> Weights:
    """The gradient of the loss, with that of `vectors` in the place of the embeddings'. The network keeps its own."""
    tagset, everyone, tagged = scorer.tagset, np.arange(len(gold)), gold >= 0
    guesses = scorer.guess(vectors, votes)
    chosen = candidates(guesses)
    missed = np.where((chosen == gold[:, None]).any(axis=1), -1, gold)
    lattice = Lattice.of(np.sort(np.column_stack([chosen, missed]), axis=1))
    errors = normalize(guesses)
    errors[everyone, gold] -= 1
    errors *= (GUESS_WEIGHT * tagged).astype(np.float32)[:, None]

    spaced, rows = padded(vectors, opens)
    states, backward = scorer.network.begin_update(spaced)
    states = states[rows]
    scores = scorer.match(states, lattice) + scorer.support(votes, lattice)
    linked = ~opens & tagged & np.roll(tagged, 1)
    d_follows = np.zeros_like(scorer.follows)
    misses = scorer.decode(lattice, scores, linked, d_follows) - (lattice.tags == gold[lattice.words])
    misses[~tagged[lattice.words]] = 0
    misses[np.abs(misses) < 1e-6] = 0  # such numbers would end up subnormal, and slow
    misses = csr_matrix((misses.astype(np.float32), lattice.tags, lattice.starts), errors.shape)
    second = np.flatnonzero(linked)
    seen = tagset.links[gold[second]].tocoo()
    np.subtract.at(d_follows, (gold[second - 1][seen.row], seen.col), 1)

    d_states = np.zeros_like(spaced)
    d_states[rows] = misses @ scorer.tag_vectors
    cast, nodes = lattice.find(votes)
    d_trust = [
        np.bincount(votes.data, errors.take(cells(votes)), VOTE_KINDS),
        np.bincount(votes.data[cast], misses.data[nodes], VOTE_KINDS),
    ]
    return Weights(
        errors @ scorer.tag_vectors + backward(d_states)[rows],
        tagset.parts.T @ (errors.T @ vectors + misses.T @ states),
        np.array(d_trust, np.float32),
        tagset.links.T @ d_follows,
    )


def _batches(starts: np.ndarray, random: np.random.Generator) -> list[tuple[np.ndarray, np.ndarray]]:
    """The sentences in a new order, as (tokens, whether each opens a sentence) in batches of about `BATCH`."""
    order = random.permutation(len(starts) - 1)
    sizes = np.diff(starts)[order]
    sentence, within = groups_and_places(sizes)
    firsts = np.flatnonzero(within == 0)
    cuts = firsts[np.flatnonzero(np.diff(firsts // BATCH)) + 1]
    return list(zip(np.split(starts[order][sentence] + within, cuts), np.split(within == 0, cuts)))
