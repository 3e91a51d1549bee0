"""Forward-backward in a first-order CRF whose transitions are weights between the features of two tags.

P(tags) ∝ exp Σ_i [ score(i, tag_i) + Σ_{f in tag_i} follows[tag_{i-1}, f] ]

Transitions are scored on the fly and within a beam. `chain.py` decodes the lattices whose arcs can be listed.
"""

import numpy as np

from ..compiled import kernel


def marginals(
    starts: np.ndarray,
    tags: np.ndarray,
    scores: np.ndarray,
    linked: np.ndarray,
    follows: np.ndarray,
    feature_starts: np.ndarray,
    features: np.ndarray,
    expected: np.ndarray,
    beam: float,
) -> np.ndarray:
    """The probability of each candidate tag of each word.

    Args:
        starts: Each word's first candidate, then their number, shape (words + 1,). A word has one at least.
        tags: Each candidate's tag, shape (candidates,).
        scores: Its score, shape (candidates,).
        linked: Whether a word follows the one before it, shape (words,).
        follows: The weight of a feature after a tag, shape (tags, features).
        feature_starts: Tag t has `features[feature_starts[t] : feature_starts[t + 1]]`.
        features: See `feature_starts`.
        expected: Unless it is empty, the expected uses of each cell of `follows` are added to it.
        beam: No path goes on from a candidate whose probability, given the words so far, is under this.

    Returns:
        Shape (candidates,).
    """
    belief, widest = np.empty(len(scores)), (starts[1:] - starts[:-1]).max(initial=0)
    space = np.empty(len(scores) * widest)
    _forward_backward(starts, tags, scores, linked, follows, feature_starts, features, expected, beam, belief, space)
    return belief


@kernel
def _forward_backward(
    starts: np.ndarray,
    tags: np.ndarray,
    scores: np.ndarray,
    linked: np.ndarray,
    follows: np.ndarray,
    feature_starts: np.ndarray,
    features: np.ndarray,
    expected: np.ndarray,
    beam: float,
    belief: np.ndarray,
    space: np.ndarray,
) -> None:
    """Fill `belief` for `marginals`. `space` has room for each pair of candidates of neighbouring words."""
    for word in range(len(linked)):
        best = scores[starts[word]]
        for node in range(starts[word], starts[word + 1]):
            best = max(best, scores[node])
        for node in range(starts[word], starts[word + 1]):
            belief[node] = np.exp(np.float64(scores[node] - best))
    edge = 0
    for word in range(len(linked)):
        total = 0.0
        for node in range(starts[word], starts[word + 1]):
            if linked[word]:
                first, incoming = edge, 1e-300
                low, high = feature_starts[tags[node]], feature_starts[tags[node] + 1]
                for before in range(starts[word - 1], starts[word]):
                    space[edge] = 0.0
                    if belief[before] >= beam:
                        score, previous = np.float32(0), np.uint64(tags[before])  # unsigned indices need no check
                        for k in range(low, high):
                            score += follows[previous, np.uint64(features[np.uint64(k)])]
                        space[edge] = belief[before] * np.exp(score)
                        incoming += space[edge]
                    edge += 1
                scale = 1 / incoming
                for k in range(first, edge):
                    space[k] *= scale  # now P(before | node, the words so far)
                belief[node] *= incoming
            total += belief[node]
        for node in range(starts[word], starts[word + 1]):
            belief[node] /= total
    for word in range(len(linked) - 1, 0, -1):
        if linked[word]:
            for before in range(starts[word - 1], starts[word]):
                belief[before] = 0.0
            for node in range(starts[word + 1] - 1, starts[word] - 1, -1):
                for before in range(starts[word] - 1, starts[word - 1] - 1, -1):
                    edge -= 1
                    both = belief[node] * space[edge]
                    belief[before] += both
                    if len(expected) and both > 1e-4:
                        for k in range(feature_starts[tags[node]], feature_starts[tags[node] + 1]):
                            expected[tags[before], features[k]] += both
