"""Forward-backward over the candidate tags of a chain of words: a pruned first-order CRF (Lafferty et al. 2001).

P(tags) ∝ exp Σ_i [ score(i, tag_i) + Σ_{f in tag_i} follows[tag_{i-1}, f] ]
"""

import numpy as np
from numba import njit


@njit(cache=True, nogil=True)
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
) -> np.ndarray:
    """The probability of each candidate. Word i has those from `starts[i]` to `starts[i + 1]`, one at least.

    tags, mass: (candidates,), the tag and exp(score); linked: (words,), whether a word follows the one before it;
    follows: (tags, features); tag t has `features[feature_starts[t] : feature_starts[t + 1]]`.
    Unless `expected` is empty, the expected uses of each cell of `follows` are added to it.
    `space` has room for a number per pair of linked candidates.
    """
    belief = mass.copy()
    edge = 0
    for word in range(len(linked)):
        total = 0.0
        for node in range(starts[word], starts[word + 1]):
            if linked[word]:
                first, incoming = edge, 1e-300
                for before in range(starts[word - 1], starts[word]):
                    score = np.float32(0)
                    for k in range(feature_starts[tags[node]], feature_starts[tags[node] + 1]):
                        score += follows[tags[before], features[k]]
                    space[edge] = belief[before] * np.exp(score)
                    incoming += space[edge]
                    edge += 1
                for k in range(first, edge):
                    space[k] /= incoming  # now P(before | node, the words so far)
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
