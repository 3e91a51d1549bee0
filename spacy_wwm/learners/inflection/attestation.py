"""Reranking tables by which of their forms a word list holds, with weights learned on held-out training tables."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from ...ml.index import FeatureIndex
from ...ml.keys import keys_of
from ...ml.loglinear import choice_objective, minimize
from ...state import State
from ...text.case import Casing
from ..resources import Frequencies
from .tables import Guess, Query, ranked

if TYPE_CHECKING:
    from scipy.sparse import csr_matrix

_PRIOR = {"model": 1.0, "word found": 1.5, "part found": 0.5}
"""The weights before any training; those of all other features are zero."""
_SHORTEST_PART = 4


class WordListReranker:
    """A log-linear choice among a method's best tables, by their own scores and by the word list."""

    def __init__(self, words: Frequencies, casing: Casing, index: FeatureIndex, weights: np.ndarray) -> None:
        self._words, self._casing, self._index, self._weights = words, casing, index, weights

    @classmethod
    def untrained(cls, counts: Mapping[str, int], casing: Casing) -> "WordListReranker":
        index, weights = FeatureIndex(keys_of(_PRIOR)), np.array(list(_PRIOR.values()))
        return cls(Frequencies.build(_caseless(counts, casing), casing), casing, index, weights)

    def add_words(self, counts: Mapping[str, int]) -> None:
        self._words = self._words.extended(_caseless(counts, self._casing), self._casing)

    def frequency_class(self, word: str) -> int:
        """-1 for a word that is not listed. Of a form with spaces, the longest word counts."""
        return self._words.class_of(self._casing.lower(max(word.split(" "), key=len)).casefold())

    def fit(self, queries: Sequence[Query], pools: Sequence[Sequence[Guess]], truths: Sequence[Sequence[str]]) -> None:
        """In each pool, the tables with the most true forms are right. A true form that is not known is `""`."""
        cases = []
        for query, pool, truth in zip(queries, pools, truths):
            hits = [sum(map(str.__eq__, guess.forms, truth)) for guess in pool]
            if min(hits) < max(hits):
                cases.append((self._features(query, pool), [count == max(hits) for count in hits]))
        if not cases:
            return
        rows = [row for group, _ in cases for row in group]
        names = list(dict.fromkeys([*_PRIOR, *(name for row in rows for name in row)]))
        self._index = FeatureIndex.fit(keys_of(names))
        prior = np.zeros(len(self._index))
        prior[self._index.columns(keys_of(_PRIOR))] = list(_PRIOR.values())
        starts = np.cumsum([0, *(len(group) for group, _ in cases[:-1])])
        objective = choice_objective(self._matrix(rows), starts, np.concatenate([right for _, right in cases]))
        self._weights = prior + minimize(lambda shift: objective(prior + shift), np.zeros(len(prior)), 2.0)

    def rerank(self, query: Query, pool: Sequence[Guess]) -> list[Guess]:
        scores = self._matrix(self._features(query, pool)) @ self._weights
        return ranked(Guess(guess.forms, score) for guess, score in zip(pool, scores.tolist()))

    def _matrix(self, rows: Sequence[Mapping[str, float]]) -> "csr_matrix":
        keys = np.zeros((len(rows), max(map(len, rows))), np.uint64)
        values = np.zeros(keys.shape)
        for k, row in enumerate(rows):
            keys[k, : len(row)], values[k, : len(row)] = keys_of(row), list(row.values())
        return self._index.matrix(keys, values)

    def _features(self, query: Query, pool: Sequence[Guess]) -> list[dict[str, float]]:
        """A compound is seldom listed in all its forms, so those of its longest listed last part count too."""
        lemma, rows = query.lemma, [{"model": max(guess.log_prob, -20)} for guess in pool]
        cuts = (cut for cut in range(3, len(lemma) - _SHORTEST_PART + 1) if self.frequency_class(lemma[cut:]) >= 0)
        names = [";".join(tag) for tag in query.tags]
        for cut in 0, *[*cuts][:1]:
            kind, head = "part" if cut else "word", lemma[:cut]
            own = self.frequency_class(lemma[cut:])
            forms = dict.fromkeys(form for guess in pool for form in guess.forms if form != lemma)
            classes = {form: self.frequency_class(form.replace(head, "", 1)) for form in forms if head in form}
            for guess, row in zip(pool, rows):
                features: dict[str, float] = defaultdict(float)
                repeats = Counter(guess.forms)
                for name, form in zip(names, guess.forms):
                    if (found := classes.get(form)) is None:
                        continue
                    share = 1 / repeats[form]
                    if found < 0:
                        features[f"{kind} missing beside {own // 2}"] += share / len(names) ** 0.5
                        continue
                    features[f"{kind} found"] += share
                    features[f"{kind} found in {name}"] += share
                    features[f"{kind} rarer by {min(max(found - own, -3), 8) // 2 if own >= 0 else None}"] += share
                    features[f"{kind} of length {min(len(form) - cut, 8)}"] += share / 2
                row |= features
        return rows

    def to_state(self) -> State:
        return {"words": self._words.to_state(), "keys": self._index.keys, "weights": self._weights}

    @classmethod
    def from_state(cls, state: State, casing: Casing) -> "WordListReranker":
        if state["keys"].shape != state["weights"].shape:
            raise ValueError("a reranker needs one weight for each feature")
        return cls(Frequencies.from_state(state["words"]), casing, FeatureIndex(state["keys"]), state["weights"])


def _caseless(counts: Mapping[str, int], casing: Casing) -> dict[str, int]:
    """Word lists are often case-folded, which also spells ß as ss."""
    folded: dict[str, int] = {}
    for word, count in counts.items():
        key = casing.lower(word).casefold()
        folded[key] = folded.get(key, 0) + count
    return folded
