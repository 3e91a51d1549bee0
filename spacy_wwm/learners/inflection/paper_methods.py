"""The papers' methods: Durrett and DeNero's JOINT and FACTORED models, and Janicki's whole-word generation."""

import math
from collections.abc import Callable, Mapping, Sequence
from random import Random

import numpy as np

from ...papers.durrett2013.model import SpanCRF
from ...papers.janicki2015.generative import WholeWordModel
from ...progress import track
from ...state import State
from ...text.tags import Tag, closest_tags
from .slots import Part
from .tables import Guess, Query, conditioned, ranked

_SEARCHED = 100
"""The rule sets among which one is sought that agrees with the known forms."""
_WHOLE_WORD_FORMS = 50_000

Group = tuple[Tag, ...]


class SpanModels:
    """A CRF for each group of slots. `joint` makes one group of a whole table's slots; all others stand alone."""

    def __init__(self, models: Mapping[Group, SpanCRF]) -> None:
        self.models = models
        self._groups = {tag: group for group in models for tag in group}

    @classmethod
    def fit(cls, parts: Sequence[Part], joint: bool) -> "SpanModels":
        groups = {part.group_of(tag) if joint else (tag,): part for part in parts for tag in part.slots}
        models = {}
        for group, part in track(groups.items(), "Learning span rules", len(groups)):
            tables = [table for table in part.tables if all(tag in table.forms for tag in group)]
            rows = [(lemma, [forms[tag] for tag in group]) for lemma, forms, _ in tables]
            models[group] = SpanCRF.fit(rows, np.array([table.weight for table in tables]))
        return cls(models)

    def guess(self, queries: Sequence[Query], n: int) -> list[list[Guess]]:
        slots = list(self._groups)
        nearest = {tag: tag for query in queries for tag in query.tags}
        nearest |= {tag: slots[(closest_tags(tag, slots) or [0])[0]] for tag in nearest if tag not in self._groups}
        lemmas: dict[Group, dict[str, None]] = {}
        for lemma, tags, _ in queries:
            for tag in tags:
                lemmas.setdefault(self._groups[nearest[tag]], {})[lemma] = None
        constrained = {query.lemma for query in queries if query.known}
        tables: dict[tuple[str, Group], list[Guess]] = {}
        for group, own in lemmas.items():
            for wide in True, False:
                if batch := [lemma for lemma in own if wide == (lemma in constrained and len(group) > 1)]:
                    found = self.models[group].tables(batch, max(n, _SEARCHED * wide))
                    tables |= {(lemma, group): [Guess(*table) for table in best] for lemma, best in zip(batch, found)}

        def options(query: Query, tag: Tag) -> list[Guess]:
            group = self._groups[nearest[tag]]
            guesses = conditioned(tables[query.lemma, group], query._replace(tags=group))
            return [Guess((forms[group.index(nearest[tag])],), score) for forms, score in guesses]

        return [
            conditioned(tables[query.lemma, query.tags], query)
            if query.tags in self.models
            else _slot_by_slot(query, options, n)
            for query in queries
        ]

    def to_state(self) -> State:
        return {"models": [[group, model.to_state()] for group, model in self.models.items()]}

    @classmethod
    def from_state(cls, state: State) -> "SpanModels":
        return cls({tuple(map(tuple, group)): SpanCRF.from_state(model) for group, model in state["models"]})


class WholeWord:
    """Each form comes from the most productive rule that fits the lemma (Janicki 2015, section 6.3)."""

    def __init__(self, model: WholeWordModel) -> None:
        self.model = model

    @classmethod
    def fit(cls, parts: Sequence[Part], seed: int) -> "WholeWord":
        """A rule's productivity is a share of the lemmas, so large data is sampled by whole tables."""
        tables = [table for part in parts for table in part.tables]
        if (size := sum(len(table.forms) for table in tables)) > _WHOLE_WORD_FORMS:
            tables = Random(seed).sample(tables, math.ceil(len(tables) * _WHOLE_WORD_FORMS / size))
        return cls(WholeWordModel.fit((lemma, form, tag) for lemma, forms, _ in tables for tag, form in forms.items()))

    def guess(self, queries: Sequence[Query], n: int) -> list[list[Guess]]:
        return [_slot_by_slot(query, self._options, n) for query in queries]

    def _options(self, query: Query, tag: Tag) -> list[Guess]:
        scores: dict[str, float] = {}
        for form, rule in self.model.generate(query.lemma, tag):
            scores.setdefault(form, math.log(self.model.stats[rule].productivity))
        return [Guess((form,), score) for form, score in scores.items() if form] or [Guess((query.lemma,), 0.0)]

    def to_state(self) -> State:
        return self.model.to_state()

    @classmethod
    def from_state(cls, state: State) -> "WholeWord":
        return cls(WholeWordModel.from_state(state))


def _slot_by_slot(query: Query, options: Callable[[Query, Tag], list[Guess]], n: int) -> list[Guess]:
    """The n best tables whose slots are independent."""
    tables = [Guess((), 0.0)]
    for tag in query.tags:
        forms = [Guess((query.known[tag],), 0.0)] if tag in query.known else ranked(options(query, tag))[:n]
        longer = (Guess(table.forms + form, table.log_prob + score) for table in tables for form, score in forms)
        tables = sorted(longer, key=lambda guess: -guess.log_prob)[:n]
    return tables
