"""The paper's way to lemmatize a new word: insert it into the lexicon where that costs least (section 6.2)."""

import math
from collections.abc import Collection, Sequence

from ...papers.janicki2015.generative import WholeWordModel
from ...state import State
from ...text.case import Case, case_of
from ...text.tags import Tag
from .readings import LemmaQuery, Ranking, normalized
from .resource_features import ResourceFeatures


class InsertionGuesser:
    """The model knows only small letters. `spellings` has the lemmas that are written otherwise."""

    def __init__(self, model: WholeWordModel, spellings: dict[str, str], resources: ResourceFeatures) -> None:
        self.model = model
        self.spellings = spellings
        self.casing = resources.casing
        self.resources = resources

    def guess(self, asked: Sequence[tuple[LemmaQuery, Tag]], thorough: bool = True) -> list[Ranking]:
        return [self._guess(query, tag) for query, tag in asked]

    def _guess(self, query: LemmaQuery, tag: Tag) -> Ranking:
        word = self.casing.lower(query.form)
        costs: dict[str, float] = {}
        for derivation in self.model.derivations(word, tag, classes=self.resources.frequencies or None):
            costs.setdefault(derivation.base, derivation.cost)
        costs.setdefault(word, 0.0 if word in self.model.bases and not tag else self.model.roots.cost(word))
        least = min(costs.values())
        return normalized({self._spell(base, query): math.exp(least - cost) for base, cost in costs.items()})

    def _spell(self, base: str, query: LemmaQuery) -> str:
        if base in self.model.bases:
            return self.spellings.get(base, base)
        if query.initial and case_of(query.form) is Case.TITLE:
            return base
        return query.form if base == self.casing.lower(query.form) else self.casing.like(base, query.form)

    def add_lemmas(self, lemmas: Collection[str]) -> None:
        self.spellings |= {self.casing.lower(lemma): lemma for lemma in lemmas}

    def to_state(self) -> State:
        return {"spellings": self.spellings}
