"""The default way to lemmatize a new word: a log-linear choice among its candidates.

One ranker needs no tag. Where there is a tag, a second one chooses again among the first one's best, and a screen
before both spares them the candidates that have no chance.
"""

from collections.abc import Collection, Iterable, Sequence
from itertools import pairwise

import numpy as np

from ...ml.arrays import group_starts, rows_of
from ...ml.counts import LeaveOneOutCounts
from ...ml.loglinear import Ranker, softmax
from ...state import State
from ...text.case import Casing
from ...text.tags import Tag
from ..lexicon.compounds import Compounds
from .candidates import Candidates
from .featurizer import Featurizer
from .inventory import Inventory
from .outside import Outside
from .proposer import Proposer
from .readings import Query, Ranking
from .rows import TagRows
from .screen import Screening

_SHORTLIST = 6
_BATCH = 1000  # questions
_ADDED_LEMMA = 6.0  # log odds for a lemma that the user added after training


class RankedGuesser:
    def __init__(
        self,
        featurizer: Featurizer,
        plain: Ranker,
        tagged: Ranker | None,
        screen: Ranker | None,
        added: Iterable[str] = (),
    ) -> None:
        self.featurizer = featurizer
        self.plain = plain
        self.tagged = tagged
        self.screen = screen
        self.added = dict.fromkeys(added)

    def guess(self, asked: Sequence[tuple[Query, Tag]], thorough: bool = False) -> list[Ranking]:
        """A `thorough` guess is not screened, and so also ranks the unlikely candidates."""
        return [
            ranking
            for start in range(0, len(asked), _BATCH)
            for ranking in self._guess(asked[start : start + _BATCH], None if thorough else self.screen)
        ]

    def _guess(self, asked: Sequence[tuple[Query, Tag]], screen: Ranker | None) -> list[Ranking]:
        featurizer, casing = self.featurizer, self.featurizer.proposer.casing
        numbers: dict[Query, int] = {}
        words = np.array([numbers.setdefault(query, len(numbers)) for query, _ in asked])
        queries, tags, wanted = list(numbers), TagRows.of([tag for _, tag in asked]), None
        tagged = np.array([bool(tag) for _, tag in asked])
        bases, spellings = featurizer.proposer.propose([q.form for q in queries], featurizer.outside.dictionary or None)
        if screen is not None and tagged.any():  # from here on, a word has its own candidates for each of its tags
            screening = Screening(queries, bases, words, tags, featurizer.tally, casing)
            bases, wanted = screening.bases, screening.worth_a_look(screen) | ~tagged[screening.bases.query, None]
            queries, words = [query for query, _ in asked], np.arange(len(asked))
        found = Candidates.spell(bases, [query.form for query in queries], spellings, casing, wanted)

        # One candidate is the answer, and needs no features.
        sizes = np.bincount(found.bases.query)
        rankings: list[Ranking] = [((found.lemmas[row], 1.0),) for row in (np.cumsum(sizes) - sizes)[words].tolist()]
        if len(open_pairs := np.flatnonzero(sizes[words] > 1)):
            open_words = np.flatnonzero(sizes > 1)
            queries, words = [queries[word] for word in open_words.tolist()], open_words.searchsorted(words[open_pairs])
            ranked = self._rank(queries, found.of_words(open_words), words, tags.take(open_pairs), tagged[open_pairs])
            for pair, ranking in zip(open_pairs.tolist(), ranked):
                rankings[pair] = ranking
        return rankings

    def _rank(
        self, queries: list[Query], found: Candidates, words: np.ndarray, tags: TagRows, tagged: np.ndarray
    ) -> list[Ranking]:
        """A ranking for each `queries[words[i]]`, with row i of `tags` if it is `tagged`."""
        described = self.featurizer.plain(queries, found)
        if self.added:
            described.prior[:] += _ADDED_LEMMA * np.array([lemma in self.added for lemma in found.lemmas])
        scores = described.among_neighbours(queries).scores(self.plain)
        best = shortlist(described.rows.query, scores)
        pair, chosen = rows_of(described.rows.query[best], words)
        rows = best[chosen]
        scores = scores[rows]
        again = np.flatnonzero((tagged & (np.bincount(pair) > 1))[pair])
        if self.tagged is not None and len(again):
            rivals = self.featurizer.tagged(described.take(rows[again]), tags.take(pair[again]))
            scores[again] = rivals.scores(self.tagged)
        return _rankings([found.lemmas[row] for row in rows.tolist()], scores, pair)

    def add_lemmas(self, lemmas: Collection[str]) -> None:
        proposer = self.featurizer.proposer
        self.added |= dict.fromkeys(lemmas)
        for base in map(proposer.casing.lower, lemmas):
            if base not in (bases := proposer.inventory.stems.setdefault(base, [])):
                bases.append(base)
        self.featurizer.proposer = Proposer(proposer.inventory, proposer.compounds, proposer.casing)
        self.screen = None  # it would not know the new lemmas

    def to_state(self) -> State:
        return {
            "inventory": self.featurizer.proposer.inventory.to_state(),
            "compounds": self.featurizer.proposer.compounds.to_state(),
            "tally": self.featurizer.tally.to_state(),
            "classes": self.featurizer.classes,
            "plain": self.plain.to_state(),
            "tagged": self.tagged and self.tagged.to_state(),
            "screen": self.screen and self.screen.to_state(),
            "added": list(self.added),
        }

    @classmethod
    def from_state(cls, state: State, casing: Casing, outside: Outside) -> "RankedGuesser":
        proposer = Proposer(Inventory.from_state(state["inventory"]), Compounds.from_state(state["compounds"]), casing)
        featurizer = Featurizer(proposer, LeaveOneOutCounts.from_state(state["tally"]), state["classes"], outside)
        tagged, screen = (state.get(name) and Ranker.from_state(state[name]) for name in ("tagged", "screen"))
        return cls(featurizer, Ranker.from_state(state["plain"]), tagged, screen, state["added"])


def shortlist(groups: np.ndarray, scores: np.ndarray, gap: float = 8) -> np.ndarray:
    """The rows of each group's best few, less those whose score is more than `gap` below the best."""
    order = np.lexsort((-scores, groups))
    first = np.searchsorted(groups, groups)
    return order[(np.arange(len(order)) - first < _SHORTLIST) & (scores[order] >= scores[order[first]] - gap)]


def _rankings(lemmas: list[str], scores: np.ndarray, groups: np.ndarray) -> list[Ranking]:
    starts = group_starts(groups)
    probabilities, order = softmax(scores, starts).tolist(), np.lexsort((-scores, groups)).tolist()
    pairs = [(lemmas[row], probabilities[row]) for row in order]
    bounds = [*starts.tolist(), len(pairs)]
    return [tuple(pairs[start:end]) for start, end in pairwise(bounds)]
