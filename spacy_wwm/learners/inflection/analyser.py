"""P(tag | the affixes of a form), which checks a generated form by reading it back.

A transducer that is asked for an unseen tag tends to write the form of a similar tag that it knows. That form reads
back as the other tag, and loses here. Where training shows that two tags look alike, the analyser cannot tell them
apart either, and the shared form loses little.

    score(tag) = sum over the tag's features f, and the affixes' letter n-grams g, of w[g, f]
"""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ...ml.cache import Cache
from ...ml.loglinear import minimize
from ...state import State
from ...text.tags import Tag
from .edits import Affixes
from .features import simple_features
from .hyperparameters import HYPER
from .tables import log_sum

_CACHED_AFFIXES = 2**13

_Affix = tuple[str, str]
"""A mark for its kind, and its letters."""


def _marked(affixes: Affixes) -> tuple[_Affix, ...]:
    return ("<", affixes.prefix), (">", affixes.suffix), *[("|", infix) for infix in affixes.infixes]


def _ngrams(affixes: Sequence[_Affix]) -> list[str]:
    """Each is marked with the kind of its affix, and may take in that affix's edges."""
    grams: list[str] = []
    for kind, text in affixes:
        padded = f"\t{text}\n"
        grams += [kind + letter for letter in text]
        grams += [kind + padded[start : start + size] for size in (2, 3) for start in range(len(padded) - size + 1)]
    return list(dict.fromkeys(grams))


@lru_cache(maxsize=2**12)
def _features(tag: Tag) -> Tag:
    return tuple(dict.fromkeys([*tag, *simple_features(tag)]))


class TagAnalyser:
    """A log-linear choice among the training tags and the one that is asked about.

    Args:
        ngrams: The letter n-grams that have weights.
        features: The features that have weights.
        tags: The training tags.
        weights: Shape (ngrams, features).
    """

    def __init__(
        self, ngrams: Sequence[str], features: Sequence[str], tags: Sequence[Tag], weights: np.ndarray
    ) -> None:
        if weights.shape != (len(ngrams), len(features)):
            raise ValueError("the analyser needs a weight for each n-gram and feature")
        self._rows = {ngram: row for row, ngram in enumerate(ngrams)}
        self._columns = {feature: column for column, feature in enumerate(features)}
        self._tags, self._weights = tags, weights
        self._readings: Cache[tuple[_Affix, ...], tuple[list[float], float]] = Cache(_CACHED_AFFIXES)
        self._members = np.zeros((len(tags), len(features)), np.float32)
        for row, tag in enumerate(tags):
            self._members[row, self._columns_of(tag)] = 1

    @classmethod
    def fit(cls, tags: Sequence[Tag], affixes: Sequence[Affixes]) -> "TagAnalyser":
        """A tag weighs as the root of its number of forms."""
        from scipy.sparse import csr_matrix

        sizes, grams = Counter(tags), [_ngrams(_marked(own)) for own in affixes]
        ngrams = [g for g, _ in Counter(g for own in grams for g in own).most_common(HYPER.analyser_ngrams)]
        features = [
            f for f, _ in Counter(f for tag in sizes for f in _features(tag)).most_common(HYPER.analyser_features)
        ]
        model = cls(ngrams, features, list(sizes), np.zeros((len(ngrams), len(features)), np.float32))

        rows = [[model._rows[gram] for gram in own if gram in model._rows] for own in grams]
        columns, starts = [row for own in rows for row in own], np.cumsum([0, *map(len, rows)])
        inputs = csr_matrix((np.ones(len(columns), np.float32), columns, starts), (len(tags), len(ngrams)))
        numbers = {tag: number for number, tag in enumerate(sizes)}
        gold = np.arange(len(tags)), np.array([numbers[tag] for tag in tags])
        importance = np.array([sizes[tag] ** -0.5 for tag in tags], np.float32)

        def objective(weights: np.ndarray) -> tuple[float, np.ndarray]:
            scores = inputs @ weights.reshape(model._weights.shape).astype(np.float32) @ model._members.T
            scores -= scores.max(axis=1, keepdims=True)
            errors = np.exp(np.maximum(scores, -30))
            totals = errors.sum(axis=1)
            errors /= totals[:, None]
            errors[gold] -= 1
            gradient = inputs.T @ (importance[:, None] * errors @ model._members)
            return float(importance @ (np.log(totals) - scores[gold])), gradient.ravel()

        found = minimize(objective, np.zeros(model._weights.size), HYPER.analyser_l2, HYPER.analyser_iterations)
        model._weights = found.reshape(model._weights.shape).astype(np.float16).astype(np.float32)
        return model

    def _columns_of(self, tag: Tag) -> list[int]:
        return [self._columns[feature] for feature in _features(tag) if feature in self._columns]

    def log_probs(self, tag: Tag, candidates: Sequence[Affixes]) -> list[float]:
        """log P(tag | affixes) for each of the candidates."""
        readings = self._readings.lookup(list(map(_marked, candidates)), self._read)
        columns = self._columns_of(tag)
        margins = [rivals - sum([scores[column] for column in columns]) for scores, rivals in readings]
        return [-log_sum([0.0, margin]) for margin in margins]

    def _read(self, candidates: Sequence[tuple[_Affix, ...]]) -> list[tuple[list[float], float]]:
        """For each, the score of every feature, and the log sum of the exponentials of the training tags' scores."""
        rows = [[self._rows[gram] for gram in _ngrams(affixes) if gram in self._rows] for affixes in candidates]
        by_feature = np.array([self._weights.take(own, axis=0).sum(axis=0) for own in rows])
        by_tag = by_feature @ self._members.T
        best = by_tag.max(axis=1)
        totals = best + np.log(np.exp(by_tag - best[:, None]).sum(axis=1))
        return list(zip(by_feature.tolist(), totals.tolist()))

    def to_state(self) -> State:
        weights = self._weights.astype(np.float16)
        return {"ngrams": list(self._rows), "features": list(self._columns), "tags": self._tags, "weights": weights}

    @classmethod
    def from_state(cls, state: State) -> "TagAnalyser":
        return cls(
            state["ngrams"], state["features"], list(map(tuple, state["tags"])), state["weights"].astype(np.float32)
        )
