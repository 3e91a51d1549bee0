"""The default way to lemmatize a new word: a log-linear choice among its candidates.

One ranker needs no tag. Where there is a tag, a second one chooses again among the first one's best.
"""

from collections.abc import Collection, Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...storage import State
from ...text.case import Casing
from ...text.tags import Tag
from ..features import Features
from ..loglinear import Ranker, group_starts, softmax
from ..tally import Tally
from ..wholeword.compounds import Compounds
from .candidates import Candidates, Proposer
from .counts import Counts
from .features import add_neighbour_features, add_tag_features, add_word_features
from .inventory import Inventory
from .outside import Outside
from .readings import Query, Ranking
from .rows import Rows, TagRows, describe

_SHORTLIST = 6
_BATCH = 500  # words: their arrays stay in the processor's cache
_ADDED_LEMMA = 6.0  # log odds for a lemma that the user added after training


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

    def __init__(self, proposer: Proposer, tally: Tally, classes: np.ndarray, outside: Outside) -> None:
        self.proposer = proposer
        self.tally = tally
        self.classes = classes
        self.outside = outside
        self._changes = describe(proposer.inventory.changes)

    def plain(
        self,
        queries: Sequence[Query],
        found: Candidates,
        without: np.ndarray | None = None,
        unlisted: Sequence[str] = (),
    ) -> Described:
        """`without` and `unlisted` have an item for each query: see `Counts` and `Outside.add_features`."""
        words = [self.proposer.casing.lower(query.form) for query in queries]
        rows = Rows.of(queries, words, found, self._changes)
        features = Features(len(rows))
        known, prior = add_word_features(features, self._counts(rows, without), self.classes)
        self.outside.add_features(features, rows, words, found, self.proposer.casing, unlisted)
        return Described(rows, *features.arrays(), known, prior)

    def tagged(self, described: Described, tags: TagRows, without: np.ndarray | None = None) -> Described:
        """These rows again, each with the features of its tag too."""
        features = Features(len(described.rows))
        prior = add_tag_features(features, self._counts(described.rows, without), tags, described.known)
        return described.plus(features, prior)

    def _counts(self, rows: Rows, without: np.ndarray | None) -> Counts:
        return Counts(self.tally, rows, None if without is None else without[rows.query])


class RankedGuesser:
    def __init__(self, featurizer: Featurizer, plain: Ranker, tagged: Ranker | None, added: Iterable[str] = ()) -> None:
        self.featurizer = featurizer
        self.plain = plain
        self.tagged = tagged
        self.added = dict.fromkeys(added)

    def guess(self, asked: Sequence[tuple[Query, Tag]]) -> list[Ranking]:
        tags: dict[Query, list[Tag]] = {}
        for query, tag in asked:
            tags.setdefault(query, []).append(tag)
        items, answers = list(tags.items()), {}
        for start in range(0, len(items), _BATCH):
            answers.update(self._guess(items[start : start + _BATCH]))
        return [answers[pair] for pair in asked]

    def _guess(self, items: list[tuple[Query, list[Tag]]]) -> dict[tuple[Query, Tag], Ranking]:
        featurizer, queries = self.featurizer, [query for query, _ in items]
        found = featurizer.proposer.propose([query.form for query in queries], featurizer.outside.dictionary or None)
        described = featurizer.plain(queries, found)
        if self.added:
            described.prior[:] += _ADDED_LEMMA * np.array([lemma in self.added for lemma in found.lemmas])
        scores = described.among_neighbours(queries).scores(self.plain)
        best = shortlist(described.rows.query, scores)
        lemmas = [found.lemmas[row] for row in best.tolist()]
        plain = _rankings(lemmas, scores[best], described.rows.query[best])
        answers = {(query, tag): ranking for (query, tags), ranking in zip(items, plain) for tag in tags}

        open_pairs = [(q, tag) for q, (_, tags) in enumerate(items) if len(plain[q]) > 1 for tag in tags if tag]
        if self.tagged is not None and open_pairs:
            pair, chosen = rows_of(described.rows.query[best], np.array([q for q, _ in open_pairs]))
            tags = TagRows.of([tag for _, tag in open_pairs]).take(pair)
            scores = featurizer.tagged(described.take(best[chosen]), tags).scores(self.tagged)
            rankings = _rankings([lemmas[row] for row in chosen.tolist()], scores, pair)
            answers.update(zip([(queries[q], tag) for q, tag in open_pairs], rankings))
        return answers

    def add_lemmas(self, lemmas: Collection[str]) -> None:
        proposer = self.featurizer.proposer
        self.added |= dict.fromkeys(lemmas)
        for base in map(proposer.casing.lower, lemmas):
            if base not in (bases := proposer.inventory.stems.setdefault(base, [])):
                bases.append(base)

    def to_state(self) -> State:
        return {
            "inventory": self.featurizer.proposer.inventory.to_state(),
            "compounds": self.featurizer.proposer.compounds.to_state(),
            "tally": self.featurizer.tally.to_state(),
            "classes": self.featurizer.classes,
            "plain": self.plain.to_state(),
            "tagged": self.tagged and self.tagged.to_state(),
            "added": list(self.added),
        }

    @classmethod
    def from_state(cls, state: State, casing: Casing, outside: Outside) -> "RankedGuesser":
        proposer = Proposer(Inventory.from_state(state["inventory"]), Compounds.from_state(state["compounds"]), casing)
        featurizer = Featurizer(proposer, Tally.from_state(state["tally"]), state["classes"], outside)
        tagged = state["tagged"] and Ranker.from_state(state["tagged"])
        return cls(featurizer, Ranker.from_state(state["plain"]), tagged, state["added"])


def shortlist(groups: np.ndarray, scores: np.ndarray, gap: float = 8) -> np.ndarray:
    """The rows of each group's best few, less those whose score is more than `gap` below the best."""
    order = np.lexsort((-scores, groups))
    first = np.searchsorted(groups, groups)
    return order[(np.arange(len(order)) - first < _SHORTLIST) & (scores[order] >= scores[order[first]] - gap)]


def rows_of(groups: np.ndarray, wanted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rows of each wanted group in turn, as (position in `wanted`, row). `groups` ascends."""
    starts = np.searchsorted(groups, wanted)
    sizes = np.searchsorted(groups, wanted, side="right") - starts
    position = np.repeat(np.arange(len(wanted)), sizes)
    return position, np.arange(len(position)) + (starts - (np.cumsum(sizes) - sizes))[position]


def _rankings(lemmas: list[str], scores: np.ndarray, groups: np.ndarray) -> list[Ranking]:
    starts = group_starts(groups)
    probabilities, order = softmax(scores, starts).tolist(), np.lexsort((-scores, groups)).tolist()
    pairs = [(lemmas[row], probabilities[row]) for row in order]
    bounds = [*starts.tolist(), len(pairs)]
    return [tuple(pairs[start:end]) for start, end in pairwise(bounds)]
