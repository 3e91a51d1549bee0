"""Stochastic gradient descent on  -log P(tags | sentence) - guess_weight Σ log P(tag | word).

The first term is a softmax-margin loss (Gimpel and Smith 2010): each wrong tag's score is raised by its cost.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_matrix

from ...ml.arrays import groups_and_places, ranges
from ...ml.network import Network, Optimizer, SparseRows, dropout_mask, embed
from ...progress import track
from .evidence import VOTE_KINDS
from .hyperparameters import HYPER
from .scoring import CandidateTags, TaggerWeights, TagScorer, find_candidates, likeliest_tags, normalize, padded
from .tagset import TagSet, width_of


class TaggedCorpus(NamedTuple):
    """A corpus whose word types are described.

    Attributes:
        features: Shape (types, features).
        votes: Records of `VOTE`, sorted by their word, which is a type.
        vote_starts: Each type's first vote, then their number, shape (types + 1,).
        types: Each token's type, shape (tokens,).
        gold: Its tag, or -1 for none, shape (tokens,).
        starts: Each sentence's first token, then their number, shape (sentences + 1,).
    """

    features: csr_matrix
    votes: np.ndarray
    vote_starts: np.ndarray
    types: np.ndarray
    gold: np.ndarray
    starts: np.ndarray


def descend(corpus: TaggedCorpus, tagset: TagSet, network: Network) -> TaggerWeights:
    """Train the network in place, and return the other weights. Rates fall to 0 over the second half."""
    random = np.random.default_rng(0)
    weights = TaggerWeights.start(corpus.features.shape[1], tagset, network.get_dim("nO"), random)
    plenty = min(1.0, (len(corpus.gold) / HYPER.ample_words) ** 0.5)
    rate, vector_dropout = plenty * HYPER.rate, HYPER.vector_dropout + (1 - plenty) * HYPER.scarce_dropout
    optimizer = Optimizer(weights.embeddings, rate, HYPER.embedding_rate, HYPER.weight_decay, HYPER.damping)
    epochs = max(HYPER.epochs, HYPER.least_steps // (len(corpus.gold) // HYPER.batch + 1))
    batches = [batch for _ in range(epochs) for batch in _batches(corpus.starts, HYPER.batch, random)]
    loss = TagLoss(tagset)
    for step, (tokens, opens) in enumerate(track(batches, "Learning tags")):
        types = corpus.types[tokens]
        features = corpus.features[types]
        features.data *= dropout_mask(random, features.data.shape, HYPER.feature_dropout)
        features.eliminate_zeros()
        sizes = np.diff(corpus.vote_starts[types[:, None] + [0, 1]])[:, 0]
        sizes[random.random(len(types)) < HYPER.vote_dropout] = 0
        votes = corpus.votes.take(ranges(corpus.vote_starts[types], sizes))
        votes["word"] = np.arange(len(types)).repeat(sizes)
        mask = dropout_mask(random, (len(tokens), weights.parts.shape[1]), vector_dropout)
        vectors = embed(weights.embeddings, features) * mask
        slopes = loss.gradients(TagScorer(weights, tagset, network), vectors, votes, corpus.gold[tokens], opens)

        optimizer.pace = min(1, 2 * (1 - step / len(batches)))
        optimizer.update_embeddings(features, slopes.embeddings * mask)
        weights.trust = optimizer.update_array("trust", weights.trust, slopes.trust, HYPER.vote_rate)
        weights.parts = optimizer.update_array("parts", weights.parts, slopes.parts)
        weights.links = optimizer.update_array("links", weights.links, slopes.links)
        optimizer.update_network(network)
    weights.embeddings[:] = weights.embeddings.astype(np.float16)  # as they are saved
    return weights


class TagLoss:
    """The loss of a batch of sentences, by its gradient."""

    def __init__(self, tagset: TagSet) -> None:
        self._links = tagset.links
        self._classes = tagset.class_numbers
        self._tags_of_parts, self._tags_of_links = _transposed(tagset.parts), _transposed(tagset.links)

    def gradients(
        self, scorer: TagScorer, vectors: np.ndarray, votes: np.ndarray, gold: np.ndarray, opens: np.ndarray
    ) -> TaggerWeights:
        """The gradient of each weight. The network keeps its own.

        Args:
            scorer: The model as it is now.
            vectors: The words' vectors, shape (words, width).
            votes: Records of `VOTE`.
            gold: Each word's tag, or -1 for none, shape (words,).
            opens: Whether it opens a sentence, shape (words,).

        Returns:
            The gradients, with that of `vectors` in the place of the embeddings'.
        """
        tagged = gold >= 0
        guesses = scorer.guess(vectors, votes)
        chosen = likeliest_tags(guesses)
        missed = np.where((chosen == gold[:, None]).any(axis=1), -1, gold)
        candidates = CandidateTags.of(np.column_stack([chosen, missed]))
        errors = normalize(guesses)
        errors[np.arange(len(gold)), gold] -= 1
        errors *= (HYPER.guess_weight * tagged).astype(np.float32)[:, None]

        spaced, rows = padded(vectors, opens)
        states, backward = scorer.network.begin_update(spaced)
        states = states[rows]
        scores = scorer.match(states, candidates) + scorer.support(votes, candidates)
        right = gold[candidates.words]
        scores += HYPER.tag_margin * (candidates.tags != right)
        scores += HYPER.class_margin * (self._classes[candidates.tags] != self._classes[right])
        linked = ~opens & tagged & np.roll(tagged, 1)
        d_follows = np.zeros_like(scorer.follows)
        misses = scorer.decode(candidates, scores, linked, d_follows) - (candidates.tags == right)
        misses[~tagged[candidates.words] | (np.abs(misses) < 1e-6)] = 0  # tiny numbers would turn subnormal, and slow
        by_tag = csr_matrix((misses.astype(np.float32), candidates.tags, candidates.starts), errors.shape)
        second = np.flatnonzero(linked)
        firsts, sizes = self._links.indptr[gold[second]], np.diff(self._links.indptr)[gold[second]]
        np.subtract.at(d_follows, (gold[second - 1].repeat(sizes), self._links.indices[ranges(firsts, sizes)]), 1)

        d_states = np.zeros_like(spaced)
        d_states[rows] = by_tag @ scorer.tag_vectors
        nodes = find_candidates(votes, candidates.starts, candidates.tags)
        d_trust = [
            np.bincount(votes["kind"], errors[votes["word"], votes["tag"]], VOTE_KINDS),
            np.bincount(votes["kind"], np.append(misses, 0)[nodes], VOTE_KINDS),
        ]
        return TaggerWeights(
            errors @ scorer.tag_vectors + backward(d_states)[rows],
            embed(errors.T @ vectors + by_tag.T @ states, self._tags_of_parts),
            np.array(d_trust, np.float32),
            embed(d_follows, self._tags_of_links),
        )


def _transposed(table: SparseRows) -> SparseRows:
    return csr_matrix(tuple(table), (len(table.indptr) - 1, width_of(table))).T.tocsr()


def _batches(starts: np.ndarray, size: int, random: np.random.Generator) -> list[tuple[np.ndarray, np.ndarray]]:
    """The sentences in a new order, as (tokens, whether each opens a sentence) in batches of about `size`."""
    order = random.permutation(len(starts) - 1)
    sentence, within = groups_and_places(np.diff(starts)[order])
    firsts = np.flatnonzero(within == 0)
    cuts = firsts[np.flatnonzero(np.diff(firsts // size)) + 1]
    return list(zip(np.split(starts[order][sentence] + within, cuts), np.split(within == 0, cuts)))
