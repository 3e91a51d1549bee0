"""Training the rankers. Every training word is lemmatized as if it were new, with all that it taught left out."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from ...ml.arrays import group_starts, rows_of
from ...ml.counts import LeaveOneOutCounts
from ...ml.loglinear import Ranker
from ...rules.batch import spell_out
from ...text.case import Casing
from ...text.letters import Letters
from ...text.tags import word_class
from ..lexicon.compounds import Compounds
from .candidates import Bases, Candidates, describe, ending_change
from .changes import PairChanges
from .counts import count_readings
from .featurizer import Described, Featurizer
from .inventory import Entry, Inventory
from .lessons import Lesson, lessons_of, owners_of, with_tags
from .outside import Outside
from .proposer import Proposer
from .ranked import RankedGuesser, shortlist
from .readings import Query, Reading
from .rows import Rows, TagRows
from .screen import Screening

_OPEN_CLASSES = 5


def fit_ranked(readings: Sequence[Reading], casing: Casing, outside: Outside, sampled: bool) -> RankedGuesser:
    """`sampled` readings come from the dictionary itself, which must then be hidden from them."""
    owners = owners_of(readings)
    pairs = {(r.form, r.lemma): owners[r.form] for r in readings}
    changes = PairChanges.of((casing.lower(lemma), casing.lower(form)) for form, lemma in pairs)
    inventory, alone = Inventory.fit(pairs, changes, casing)
    proposer = Proposer(inventory, Compounds.fit(inventory.forms), casing)
    classes = Counter(word_class(r.tag) or r.tag for r in readings if r.tag).most_common(_OPEN_CLASSES)
    class_keys = TagRows.of([tag for tag, _ in classes]).word_class
    featurizer = Featurizer(proposer, _count(readings, owners, changes, inventory, casing), class_keys, outside)

    lessons = lessons_of(readings, casing)
    practice = _Practice(featurizer, lessons, owners, alone, sampled)
    plain, tagged, screen = practice.fit_plain(lessons), None, None
    if lessons := with_tags(lessons):
        tagged = practice.fit_tagged(lessons, plain)
        if not (outside.dictionary or outside.frequencies):  # it would not weigh their evidence
            screen = practice.fit_screen(lessons)
    featurizer.tally = LeaveOneOutCounts.from_state(featurizer.tally.to_state())  # lets go of the owners
    return RankedGuesser(featurizer, plain, tagged, screen)


class _Practice:
    """The candidates of the lessons' words, found and described once for all three rankers."""

    def __init__(
        self,
        featurizer: Featurizer,
        lessons: list[Lesson],
        owners: dict[str, int],
        alone: dict[int, set[Entry]],
        sampled: bool,
    ) -> None:
        self._featurizer, self._casing = featurizer, featurizer.proposer.casing
        words = list(dict.fromkeys((query, answer.form) for query, answer, _ in lessons))
        self._numbers = {word: number for number, word in enumerate(words)}
        self._queries, self._without = [query for query, _ in words], np.array([owners[form] for _, form in words])
        forms, hidden = [query.form for query in self._queries], [alone.get(owners[form], ()) for _, form in words]
        dictionary = featurizer.outside.dictionary or None
        self._bases, spellings = featurizer.proposer.propose(forms, dictionary, hidden, own_entry=not sampled)
        found = Candidates.spell(self._bases, forms, spellings, self._casing)
        self._lemmas = Letters(found.lemmas).keys()
        blind = {answer.form: self._casing.lower(answer.lemma) for _, answer, _ in lessons[::2]}
        unlisted = [blind.get(form, "") for _, form in words] if sampled else []
        self._described = featurizer.plain(self._queries, found, self._without, unlisted)

    def fit_plain(self, lessons: list[Lesson]) -> Ranker:
        merged: dict[tuple[Query, str, str], Lesson] = {}
        for query, answer, weight in lessons:
            first = merged.get(key := (query, answer.form, answer.lemma))
            merged[key] = Lesson(query, answer, weight + (first.weight if first else 0))
        lessons = list(merged.values())
        lesson, rows, right = self._choices(lessons, np.arange(len(self._lemmas)))
        return _fit(self._described.take(rows).among_neighbours(self._queries), lessons, lesson, right, l2=2.0)

    def fit_tagged(self, lessons: list[Lesson], plain: Ranker) -> Ranker:
        best = shortlist(self._described.rows.query, self._described.scores(plain), gap=11)
        lesson, rows, right = self._choices(lessons, best)
        rivals = self._featurizer.tagged(self._described.take(rows), _tags(lessons).take(lesson), self._without)
        return _fit(rivals, lessons, lesson, right, l2=1.5)

    def fit_screen(self, lessons: list[Lesson]) -> Ranker:
        tally, lemmas = self._featurizer.tally, [answer.lemma for _, answer, _ in lessons]
        options = Screening(
            self._queries, self._bases, self._asked(lessons), _tags(lessons), tally, self._casing, self._without
        )
        bases = Letters(self._casing.lower_all(lemmas)).keys()
        right = options.bases.letters.keys()[options.rows] == bases[options.pair]
        right &= options.capital == (bases != Letters(lemmas).keys())[options.pair]
        useful = _has_a_choice(options.pair, right)
        starts, weights = _groups(lessons, options.pair[useful])
        return Ranker.fit(options.keys()[useful], None, starts, right[useful], weights, l2=0.3, iterations=25)

    def _asked(self, lessons: list[Lesson]) -> np.ndarray:
        return np.array([self._numbers[query, answer.form] for query, answer, _ in lessons])

    def _choices(self, lessons: list[Lesson], rows: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """(lesson, row, is it right) for each lesson's candidates among `rows`."""
        lesson, chosen = rows_of(self._described.rows.query[rows], self._asked(lessons))
        right = self._lemmas[rows[chosen]] == Letters([answer.lemma for _, answer, _ in lessons]).keys()[lesson]
        useful = _has_a_choice(lesson, right)
        return lesson[useful], rows[chosen][useful], right[useful]


def _has_a_choice(lesson: np.ndarray, right: np.ndarray) -> np.ndarray:
    """The rows of the lessons that have both a right one and others."""
    return ((np.bincount(lesson, right) > 0) & (np.bincount(lesson) > 1))[lesson]


def _tags(lessons: list[Lesson]) -> TagRows:
    return TagRows.of([answer.tag for _, answer, _ in lessons])


def _groups(lessons: list[Lesson], lesson: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Where each lesson's rows begin, and its weight."""
    starts = group_starts(lesson)
    return starts, np.array([weight for _, _, weight in lessons])[lesson[starts]]


def _fit(described: Described, lessons: list[Lesson], lesson: np.ndarray, right: np.ndarray, l2: float) -> Ranker:
    starts, weights = _groups(lessons, lesson)
    return Ranker.fit(
        described.keys, described.values, starts, right, weights, prior=described.prior, l2=l2, iterations=30
    )


def _count(
    readings: Sequence[Reading], owners: dict[str, int], found: PairChanges, inventory: Inventory, casing: Casing
) -> LeaveOneOutCounts:
    """Count each reading under the change by which the proposer would find its lemma."""
    ranks = {change: rank for rank, change in enumerate(inventory.changes)}
    changes = {
        pair: min(filter(ranks.__contains__, options), key=ranks.__getitem__, default=None)
        for pair, options in found.options.items()
    }
    forms, lemmas = [r.form for r in readings], [r.lemma for r in readings]
    words, bases = casing.lower_all(forms), casing.lower_all(lemmas)
    own = describe(*spell_out([changes.get(pair) or ending_change(*pair) for pair in zip(bases, words)]))
    right = Bases(np.arange(len(forms)), Letters(bases), own, np.zeros(len(forms), np.int64))
    rows = Rows.of(list(map(Query, forms)), words, Candidates(right, bases, lemmas))
    tags, numbers = TagRows.of([r.tag for r in readings]), np.array([owners[form] for form in forms])
    return count_readings(rows, tags, numbers, inventory.two_sided)
