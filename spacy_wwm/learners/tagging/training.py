"""Stochastic gradient descent on -log P(tag | word) - log P(tags | sentence)."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_matrix
from thinc.api import Adam

from ...progress import track
from .evidence import VOTE_KINDS
from .network import Network
from .scoring import Lattice, Scorer, Weights, candidates, cells, normalize, padded
from .tagset import TagSet

BATCH = 320
EPOCHS = 5
RATE = 0.005
EMBEDDING_RATE = 0.035
TRUST_RATE = 0.03
LINK_RATE = 0.005
FEATURE_DROPOUT = 0.4
VOTE_DROPOUT = 0.3
DROPOUT = 0.2
GW = 0.5
SEED = 0
ACC = 1e-2
L2 = 0.2
MINSTEPS = 120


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
    random = np.random.default_rng(SEED)
    weights = Weights.start(corpus.features.shape[1], tagset, network.get_dim("nO"), random)
    optimizer = Adam(RATE, grad_clip=0.0, use_averages=False, beta2=0.99, L2=L2)
    squares = np.full(len(weights.embeddings), ACC, np.float32)
    places = np.zeros(len(squares), np.int32)
    batches = [
        batch
        for _ in range(max(EPOCHS, min(MINSTEPS * BATCH // len(corpus.gold), MINSTEPS // 2)))
        for batch in _batches(corpus.starts, random)
    ]
    for step, (tokens, opens) in enumerate(track(batches, "Learning tags")):
        pace = min(1, 2 * (1 - step / len(batches)))
        types = corpus.types[tokens]
        features, votes = corpus.features[types], corpus.votes[types]
        features.data *= _mask(random, features.data.shape, FEATURE_DROPOUT)
        features.eliminate_zeros()
        votes.data[np.repeat(random.random(len(types)) < VOTE_DROPOUT, np.diff(votes.indptr))] = 0
        mask = _mask(random, (len(tokens), weights.parts.shape[1]), DROPOUT)
        vectors = (features @ weights.embeddings) * mask
        slopes = gradients(Scorer(weights, tagset, network), vectors, votes, corpus.gold[tokens], opens)
        slopes.trust[:, 0] = 0
        optimizer.learn_rate = RATE * pace
        network.finish_update(optimizer)
        for name, rate in (("parts", RATE), ("trust", TRUST_RATE), ("links", LINK_RATE)):
            optimizer.learn_rate = rate * pace
            setattr(weights, name, optimizer((0, name), getattr(weights, name), getattr(slopes, name))[0])
        used = np.flatnonzero(np.bincount(features.indices))
        places[used] = np.arange(len(used))
        columns = places[features.indices]
        slope = csr_matrix((features.data, columns, features.indptr), (len(tokens), len(used))).T @ (
            slopes.embeddings * mask
        )
        squares[used] += np.einsum("ij,ij->i", slope, slope) / slope.shape[1]
        slope *= (EMBEDDING_RATE * pace / np.sqrt(squares[used]))[:, None]
        weights.embeddings[used] -= slope
    weights.embeddings[:] = weights.embeddings.astype(np.float16)  # as they are saved
    return weights


def gradients(scorer: Scorer, vectors: np.ndarray, votes: csr_matrix, gold: np.ndarray, opens: np.ndarray) -> Weights:
    """The gradient of the loss, with that of `vectors` in the place of the embeddings'. The network keeps its own."""
    tagset, everyone, tagged = scorer.tagset, np.arange(len(gold)), gold >= 0
    guesses = scorer.guess(vectors, votes)
    allowed = candidates(guesses)
    allowed[everyone[tagged], gold[tagged]] = True
    lattice = Lattice.of(allowed)
    errors = normalize(guesses)
    errors[everyone, gold] -= 1
    errors *= (GW * tagged).astype(np.float32)[:, None]

    spaced, rows = padded(vectors, opens)
    states, backward = scorer.network.begin_update(spaced)
    states = states[rows]
    scores = scorer.match(states, lattice)
    scores += scorer.support(votes, lattice)
    linked = ~opens & tagged & np.roll(tagged, 1)
    d_follows = np.zeros_like(scorer.follows)
    misses = scorer.decode(lattice, scores, linked, d_follows) - (lattice.tags == gold[lattice.words])
    misses[~tagged[lattice.words]] = 0
    misses[np.abs(misses) < 1e-6] = 0
    misses = csr_matrix((misses.astype(np.float32), lattice.tags, lattice.starts), errors.shape)
    second = np.flatnonzero(linked)
    links = tagset.links
    seen = links[gold[second]].tocoo()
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
        links.T @ d_follows,
    )


def _batches(starts: np.ndarray, random: np.random.Generator) -> list[tuple[np.ndarray, np.ndarray]]:
    """The sentences in a new order, as (tokens, whether each opens a sentence) in batches of about `BATCH`."""
    order = random.permutation(len(starts) - 1)
    sizes = np.diff(starts)[order]
    firsts = np.cumsum(sizes) - sizes
    within = np.arange(sizes.sum()) - np.repeat(firsts, sizes)
    cuts = firsts[np.flatnonzero(np.diff(firsts // BATCH)) + 1]
    return list(zip(np.split(np.repeat(starts[order], sizes) + within, cuts), np.split(within == 0, cuts)))


def _mask(random: np.random.Generator, shape: tuple[int, ...], rate: float) -> np.ndarray:
    return (random.random(shape, np.float32) >= rate) / np.float32(1 - rate)
