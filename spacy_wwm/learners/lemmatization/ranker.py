"""The default way to lemmatize a new word: a log-linear choice among its candidates.

One ranker needs no tag. Where there is a tag, a second one chooses again among the first one's best, and a screen
before both spares them the candidates that have no chance.
"""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

import numpy as np

from ...ml.counts import LeaveOneOutCounts
from ...ml.loglinear import Ranker, best_of_groups
from ...state import State
from ...text.case import Casing
from ...text.tags import Tag
from .candidates import ROW, CandidateFinder, SpelledCandidates
from .features import FeatureRows, word_features
from .hyperparameters import HYPER
from .proposer import Proposer
from .readings import LemmaQuery, Ranking
from .resource_features import ResourceFeatures
from .screen import screen_keys
from .tag_features import tag_features

_BATCH = 200  # words, whose rows then stay in the processor's cache
_QUERY, _TAG = ROW.at.query, ROW.at.tag


@dataclass
class Featurizer:
    """Candidates -> the features that need no tag.

    Attributes:
        counts: Of the training words.
        classes: The keys of the open word classes.
        two_sided: Whether the language's words also change at the beginning.
        resources: A dictionary and a word list, either of which may be empty.
    """

    counts: LeaveOneOutCounts
    classes: tuple[int, ...]
    two_sided: bool
    resources: ResourceFeatures

    def extract(
        self,
        found: SpelledCandidates,
        words: Sequence[str],
        without: np.ndarray | None = None,
        unlisted: Sequence[str] = (),
    ) -> tuple[FeatureRows, FeatureRows | None]:
        """As `word_features`, with those of `ResourceFeatures.extract`, which says what the arguments are."""
        own, neighbours = word_features(found.rows, self.counts, self.classes, self.two_sided, without)
        return (own.plus(self.resources.extract(found, words, unlisted)) if self.resources else own), neighbours

    def to_state(self) -> State:
        return {"tally": self.counts.to_state(), "classes": self.classes, "two_sided": self.two_sided}


@dataclass
class RankedGuesser:
    """Finds, describes and ranks a word's candidates.

    Attributes:
        finder: Finds them.
        featurizer: Describes them.
        plain: The ranker that needs no tag.
        tagged: The one that does, unless training had no tags.
        screen: The screen, unless training had no tags or had evidence that it would not weigh.
        added: The lemmas that the user added after training.
    """

    finder: CandidateFinder
    featurizer: Featurizer
    plain: Ranker
    tagged: Ranker | None = None
    screen: Ranker | None = None
    added: dict[str, None] = field(default_factory=dict)

    def guess(self, asked: Sequence[tuple[LemmaQuery, Tag]], thorough: bool = False) -> list[Ranking]:
        """A `thorough` guess is not screened, and so also ranks the unlikely candidates."""
        rankings: list[Ranking] = []
        for start in range(0, len(asked), _BATCH):
            rankings += self._guess(asked[start : start + _BATCH], None if thorough else self.screen)
        return rankings

    def _guess(self, asked: Sequence[tuple[LemmaQuery, Tag]], screen: Ranker | None) -> list[Ranking]:
        queries, tags = zip(*asked)
        candidates = self.finder.find(queries, tags)
        rows = candidates.rows
        if screen is not None and any(tags):
            rows = rows[self._screened(rows, screen)]
        found = candidates.spell(rows)
        groups, scores = found.rows[:, _QUERY], np.zeros(len(found.rows))
        chosen = np.arange(len(groups))
        if len(groups) > len(asked):  # one candidate is the answer, and needs no features
            is_open = _has_rivals(groups)
            rivals = is_open.nonzero()[0]
            best, best_scores = self._shortlist(found.take(rivals), candidates.words)
            is_open[rivals[best]], scores[rivals[best]] = False, best_scores
            chosen = chosen[~is_open]
        best, probabilities = best_of_groups(groups[chosen], scores[chosen], HYPER.shortlist, math.inf)
        rankings: list[Ranking] = [()] * len(asked)
        best = chosen[best]
        for query, row, probability in zip(groups[best].tolist(), best.tolist(), probabilities.tolist()):
            rankings[query] += ((found.lemmas[row], probability),)
        return rankings

    def _screened(self, rows: np.ndarray, screen: Ranker) -> np.ndarray:
        """The rows that are worth a closer look, in their order. All are, where a word has no tag."""
        scores = screen.scores(screen_keys(rows, self.featurizer.counts)) * (rows[:, _TAG] != 0)
        kept, _ = best_of_groups(rows[:, _QUERY], scores, len(rows), -math.log(HYPER.least_screened))
        kept.sort()
        return kept

    def _shortlist(self, found: SpelledCandidates, words: Sequence[str]) -> tuple[np.ndarray, np.ndarray]:
        """The rows of each word's best few candidates, and their scores, by the tag if there is one."""
        features, neighbours = self.featurizer.extract(found, words)
        if self.added:
            features.prior[:] += HYPER.added_lemma * np.array([lemma in self.added for lemma in found.lemmas])
        scores = features.scores(self.plain)
        if neighbours is not None:
            scores += neighbours.scores(self.plain)
        best, _ = best_of_groups(found.rows[:, _QUERY], scores, HYPER.shortlist, HYPER.shortlist_gap)
        again = best[_has_rivals(found.rows[best, _QUERY]) & (found.rows[best, _TAG] != 0)]
        if self.tagged is not None and len(again):
            by_tag = tag_features(found.rows[again], self.featurizer.counts)
            scores[again] = features.take(again).scores(self.tagged) + by_tag.scores(self.tagged)
        return best, scores[best]

    def add_lemmas(self, lemmas: Collection[str]) -> None:
        self.added |= dict.fromkeys(lemmas)
        self.finder.proposer = self.finder.proposer.with_lemmas(map(self.finder.casing.lower, lemmas))
        self.screen = None  # it would not know the new lemmas

    def to_state(self) -> State:
        return {
            "proposer": self.finder.proposer.to_state(),
            "spellings": self.finder.spellings,
            **self.featurizer.to_state(),
            "plain": self.plain.to_state(),
            "tagged": self.tagged and self.tagged.to_state(),
            "screen": self.screen and self.screen.to_state(),
            "added": list(self.added),
        }

    @classmethod
    def from_state(cls, state: State, casing: Casing, resources: ResourceFeatures) -> "RankedGuesser":
        proposer, counts = Proposer.from_state(state["proposer"]), LeaveOneOutCounts.from_state(state["tally"])
        return cls(
            CandidateFinder(proposer, state["spellings"], resources.dictionary, casing),
            Featurizer(counts, tuple(map(int, state["classes"])), bool(state["two_sided"]), resources),
            Ranker.from_state(state["plain"]),
            state["tagged"] and Ranker.from_state(state["tagged"]),
            state["screen"] and Ranker.from_state(state["screen"]),
            dict.fromkeys(state["added"]),
        )


def _has_rivals(groups: np.ndarray) -> np.ndarray:
    """Whether each row's group has other rows."""
    return np.bincount(groups)[groups] > 1
