"""A quick first look at the candidates of tagged words. It sets aside most of them, and settles many words."""

from collections.abc import Sequence

import numpy as np

from ...ml.arrays import group_starts, groups_and_places, rows_of
from ...ml.counts import LeaveOneOutCounts
from ...ml.features import Features, bucket
from ...ml.loglinear import Ranker
from ...text.case import Casing
from ...text.letters import Letters
from .candidates import FROM_CORPUS, SAME_FORM, Bases, Changes
from .counts import glance
from .features import past
from .readings import Query
from .rows import LONGEST, TagRows, word_cases

_WORTH_A_LOOK = 0.03
"""How likely a candidate must be, beside the best. On held-out text, unseen words lose under 0.1 points to it."""


class Screening:
    """The options of some (word, tag) pairs, with a fraction of the features that the ranker has.

    `bases` has each pair's own, with the pair's number as `query`. An option is one of their `rows`, spelled in small
    letters or with a `capital`.
    """

    def __init__(
        self,
        queries: Sequence[Query],
        bases: Bases,
        asked: np.ndarray,
        tags: TagRows,
        tally: LeaveOneOutCounts,
        casing: Casing,
        without: np.ndarray | None = None,
    ) -> None:
        """Pair i is `queries[asked[i]]` with row i of `tags`. `without` has an owner for each query: see `Counts`."""
        pair, rows = rows_of(bases.query, asked)
        query, self.bases = bases.query[rows], bases.take(rows)._replace(query=pair)
        letters, changes = self.bases.letters, Changes(*self.bases.changes.T)
        whole, word_class, hints = tags.whole[pair], tags.word_class[pair], self.bases.hints & FROM_CORPUS
        words, lemma_ends = Letters(casing.lower_all([query.form for query in queries])), letters.endings(5)
        endings = past(words.endings(LONGEST), changes.new_length, [1, 2], query)
        keys = glance(letters.keys(), lemma_ends[:, [3, 5]], changes.change, endings[:, 0], word_class, whole)
        counts = tally.count(keys, None if without is None else without[query]).T
        known, in_class, in_small_letters = counts[:3] > 0
        alike, uses, (ending_so, changing_so) = bucket(counts[3:5]), bucket(counts[5:7]), counts[7:]

        f = Features(len(rows))
        f.add("change, ending", changes.change, endings)
        f.add("change, tag", changes.change, whole)
        f.add("change, class, ending", changes.change, word_class, endings[:, 0])
        f.add("cut, tag", changes.new_end, whole)
        f.add("lemma ending, class", word_class, lemma_ends[:, 1:4])
        f.add("unchanged, class", changes.unchanged, word_class)
        f.add("known", known, in_class, np.minimum(letters.lengths, 6))
        f.add("hints", hints, changes.unchanged, in_class)
        f.add("hints, cut", hints, np.minimum(changes.new_length, 7), known)
        f.add("alike", *alike)
        f.add("uses", *uses, in_class)
        f.add("rarity", np.frexp((ending_so + 1) / (changing_so + 0.25))[1], changing_so > 0, in_class)
        self._of_bases = f.keys()

        cases = word_cases(queries)[query]
        self.rows, self.capital = which, capital = groups_and_places(1 + ((cases > 1) | (hints & SAME_FORM > 0)))
        self.pair = pair[which]
        f = Features(len(which))
        f.add("case, class", cases[which], capital, word_class[which])
        f.add("case, known", cases[which], capital, (known + 2 * in_class + 4 * in_small_letters)[which])
        self._of_options = f.keys()

    def keys(self) -> np.ndarray:
        return np.hstack([self._of_bases[self.rows], self._of_options])

    def worth_a_look(self, ranker: Ranker) -> np.ndarray:
        """(bases, 2): whether each is likely enough in small letters, and with a capital."""
        scores = ranker.scores(self._of_bases)[self.rows] + ranker.scores(self._of_options)
        best = np.maximum.reduceat(scores, group_starts(self.pair))
        likely = np.flatnonzero(scores >= best[self.pair] + np.log(_WORTH_A_LOOK))
        kept = np.zeros((len(self.bases.query), 2), bool)
        kept[self.rows[likely], self.capital[likely]] = True
        return kept
