"""From a word's candidates to the keys and values that a ranker weighs."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...ml.counts import LeaveOneOutCounts
from ...ml.features import Features
from ...ml.loglinear import Ranker
from .candidates import Candidates
from .counts import Counts
from .features import add_beginning_features, add_neighbour_features, add_tag_features, add_word_features
from .outside import Outside
from .proposer import Proposer
from .readings import Query
from .rows import Rows, TagRows


class Described(NamedTuple):
    """Candidates with their features."""

    rows: Rows
    keys: np.ndarray
    values: np.ndarray
    known: np.ndarray
    prior: np.ndarray

    def scores(self, ranker: Ranker) -> np.ndarray:
        return ranker.scores(self.keys, self.values) + self.prior

    def plus(self, features: Features, prior: np.ndarray | float = 0.0) -> "Described":
        keys, values = map(np.hstack, zip((self.keys, self.values), features.arrays()))
        return Described(self.rows, keys, values, self.known, self.prior + prior)

    def among_neighbours(self, queries: Sequence[Query]) -> "Described":
        if not any(query.before or query.after for query in queries):
            return self
        features = Features(len(self.rows))
        add_neighbour_features(features, self.rows, queries)
        return self.plus(features)

    def take(self, chosen: np.ndarray) -> "Described":
        return Described(self.rows[chosen], *(column[chosen] for column in self[1:]))


class Featurizer:
    """Words -> candidates -> features."""

    def __init__(self, proposer: Proposer, tally: LeaveOneOutCounts, classes: np.ndarray, outside: Outside) -> None:
        self.proposer = proposer
        self.tally = tally
        self.classes = classes
        self.outside = outside

    def plain(
        self,
        queries: Sequence[Query],
        found: Candidates,
        without: np.ndarray | None = None,
        unlisted: Sequence[str] = (),
    ) -> Described:
        """`without` and `unlisted` have an item for each query: see `Counts` and `Outside.add_features`."""
        words = self.proposer.casing.lower_all([query.form for query in queries])
        rows = Rows.of(queries, words, found)
        features = Features(len(rows))
        known, prior = add_word_features(features, counts := self._counts(rows, without), self.classes)
        if self.proposer.inventory.two_sided:
            add_beginning_features(features, counts)
        self.outside.add_features(features, rows, words, found, self.proposer.casing, unlisted)
        return Described(rows, *features.arrays(), known, prior)

    def tagged(self, described: Described, tags: TagRows, without: np.ndarray | None = None) -> Described:
        """These rows again, each with the features of its tag too."""
        features = Features(len(described.rows))
        prior = add_tag_features(features, self._counts(described.rows, without), tags, described.known)
        return described.plus(features, prior)

    def _counts(self, rows: Rows, without: np.ndarray | None) -> Counts:
        return Counts(self.tally, rows, None if without is None else without[rows.query])
