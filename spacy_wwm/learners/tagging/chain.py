"""The compiled loops: forward-backward over the candidate tags of a chain of words, in a first-order CRF.

P(tags) ∝ exp Σ_i [ score(i, tag_i) + Σ_{f in tag_i} follows[tag_{i-1}, f] ]
"""

import numpy as np

from ...compiled import fast_kernel, kernel


@kernel
def marginals(
    starts: np.ndarray,
    tags: np.ndarray,
    mass: np.ndarray,
    linked: np.ndarray,
    follows: np.ndarray,
    feature_starts: np.ndarray,
    features: np.ndarray,
    expected: np.ndarray,
    space: np.ndarray,
    beam: float,
) -> np.ndarray:
    """The probability of each candidate. Word i has those from `starts[i]` to `starts[i + 1]`, one at least.

    tags, mass: (candidates,), the tag and exp(score); linked: (words,), whether a word follows the one before it;
    follows: (tags, features); tag t has `features[feature_starts[t] : feature_starts[t + 1]]`.
    Unless `expected` is empty, the expected uses of each cell of `follows` are added to it.
    `space` has room for a number per pair of linked candidates.
    No path goes on from a candidate whose probability, given the words so far, is under `beam`.
    """
    belief = mass.copy()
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
    return belief


@fast_kernel
def paired_dots(left: np.ndarray, rows: np.ndarray, right: np.ndarray, others: np.ndarray) -> np.ndarray:
    """`left[rows[i]] · right[others[i]]` for each i, without the copies that indexing would make."""
    dots = np.empty(len(rows), np.float32)
    for i in range(len(rows)):
        total, row, other = np.float32(0), rows[i], others[i]
        for k in range(left.shape[1]):
            total += left[row, k] * right[other, k]
        dots[i] = total
    return dots
