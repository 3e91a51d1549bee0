"""The default model: a Dirichlet process mixture of whole tables, whose base distribution is the inflector."""

from collections.abc import Sequence

import numpy as np

from ...data.records import TrainingData
from ...state import State
from ...text.tags import Tag
from ..inflection.collecting import Collection
from ..inflection.model import Inflector
from ..inflection.train import train_inflector
from .corpus import CorpusCounts
from .hyperparameters import HYPER
from .lexemes import Spelling, TablePosterior
from .lexicon import Key, ParadigmLexicon
from .sampler import StateAverage
from .train import LexiconTrainer
from .word_class import CandidateLexeme, WordClassModel


class ParadigmModel(ParadigmLexicon[TablePosterior]):
    """The lexicon of the default method.

    Args:
        inflector: The base distribution over tables.
        word_classes: The other grammar variables, for each part of speech.
        corpus: The text.
    """

    def __init__(self, inflector: Inflector, word_classes: Sequence[WordClassModel], corpus: CorpusCounts) -> None:
        super().__init__(inflector, corpus)
        self.word_classes = word_classes
        self._odds: dict[str, float] = {}
        """`LexemeSampler.odds` in the last sample, against which a further lemma competes for words."""

    @classmethod
    def fit(cls, seeds: Collection, data: TrainingData, rounds: int, max_lexemes: int) -> "ParadigmModel":
        """Learn from the seeds, and from the text and listed lemmas of `data`. The settings are the component's."""
        is_replaced = rounds and (data.words or data.sentences)
        inflector = train_inflector(seeds, effort=HYPER.effort if is_replaced else 1)
        corpus = CorpusCounts.gather(data, inflector.parts, inflector.capitals.casing)
        word_classes = [WordClassModel.from_seeds(part, inflector, corpus) for part in range(len(inflector.parts))]
        model = cls(inflector, word_classes, corpus)
        model._sample([*model.seeds(), *model.listed(data.lemmas.counts, data.lemmas.tags)], rounds, max_lexemes)
        return model

    def _sample(self, known: Sequence[Key], rounds: int, max_lexemes: int) -> None:
        trainer = LexiconTrainer(self.inflector, self.word_classes, self.corpus)
        sample = trainer.run(self._candidates(list(dict.fromkeys(known))), rounds, max_lexemes)
        self.inflector = trainer.inflector
        least = HYPER.kept_probability
        self.entries = {
            (candidate.lemma, candidate.part): tables.summarize(candidate, average, self.corpus)
            for candidate, tables, average in zip(sample.candidates, sample.tables, sample.averages)
            if average.states.sum() > least and (candidate.is_known or average.shares.sum() > least)
        }
        self._odds = {word: odds for word, odds in sample.odds.items() if odds > HYPER.least_odds}

    def _resample(self, max_lexemes: int) -> None:
        self._sample([key for key, entry in self.entries.items() if entry.is_known], 0, max_lexemes)

    def _candidates(self, keys: Sequence[Key]) -> list[CandidateLexeme]:
        return [self.word_classes[part].candidate(lemma, self.corpus) for lemma, part in keys]

    def seeds(self) -> list[Key]:
        return [(lemma, word_class.part) for word_class in self.word_classes for lemma, _ in word_class.seeds]

    def slot_weights(self, part: int) -> dict[Tag, float]:
        return dict(zip(self.word_classes[part].tags, self.word_classes[part].usage.tolist()))

    def _coverage(self, lemma: str, part: int) -> float:
        return self.word_classes[part].coverage(lemma, self.corpus)

    def _infer(self, keys: Sequence[Key]) -> dict[Key, TablePosterior]:
        """Each is scored as one more known lexeme, beside the lexicon's own."""
        entries = {}
        for word_class in self.word_classes:
            candidates = self._candidates([key for key in keys if key[1] == word_class.part])
            priors = word_class.priors(candidates, self.inflector, self.corpus, careful=True)
            for candidate, prior in zip(candidates, priors):
                numbers: dict[str, int] = {}
                tables = word_class.tables(candidate, prior, self.corpus, numbers)
                rivals = np.array([self._odds.get(word, 1.0) for word in numbers])[tables.states.words]
                posterior = tables.states.posterior(rivals)
                average = StateAverage(posterior, tables.states.shares(posterior, rivals))
                entries[candidate.lemma, candidate.part] = tables.summarize(candidate, average, self.corpus)
        return entries

    def _allowed_spellings(self, entry: TablePosterior) -> list[Spelling]:
        """From the tables that need no banned rule. If all do, the inflector rewrites the forms at fault."""
        if not self._banned:
            return entry.best_spellings()
        tags = self.word_classes[entry.part].tags
        barred = self._barred(entry.lemma, tags, (cell for forms, _ in entry.tables for cell in enumerate(forms)))
        allowed = [(forms, chance) for forms, chance in entry.tables if barred.isdisjoint(enumerate(forms))]
        if allowed:
            total = sum(chance for _, chance in allowed) if barred else 1
            return entry._replace(tables=[(forms, chance / total) for forms, chance in allowed]).best_spellings()
        forms, chance = list(entry.forms), entry.tables[0][1]
        faults = [k for k, form in enumerate(forms) if (k, form) in barred]
        for k, (form, _) in zip(faults, self.further_forms(entry.lemma, [tags[k] for k in faults], {})):
            forms[k] = form
        return [(form, chance) for form in forms]

    def to_state(self) -> State:
        return {
            "inflector": self.inflector.to_state(),
            "restaurants": [word_class.to_state() for word_class in self.word_classes],
            "text": self.corpus.to_state(),
            "entries": [list(entry) for entry in self.entries.values()],
            "claims": self._odds,
            "most_unsampled": self.most_unsampled,
        }

    @classmethod
    def from_state(cls, state: State, inflector: Inflector) -> "ParadigmModel":
        """`inflector` is that of `state["inflector"]`, which may be of an older format."""
        word_classes = [WordClassModel.from_state(k, own, inflector) for k, own in enumerate(state["restaurants"])]
        model = cls(inflector, word_classes, CorpusCounts.from_state(state["text"], inflector.capitals.casing))
        for lemma, part, is_known, probability, saved, shares in state["entries"]:
            tables = [(tuple(forms), chance) for forms, chance in saved]
            if {len(forms) for forms, _ in tables} != {len(word_classes[part].tags)}:
                raise ValueError("the lexemes do not fit their parts of speech")
            model.entries[lemma, part] = TablePosterior(lemma, part, is_known, probability, tables, dict(shares))
        model._odds, model.most_unsampled = dict(state["claims"]), float(state.get("most_unsampled", "inf"))
        if not len(word_classes) == len(inflector.parts) == len(model.corpus.tagged):
            raise ValueError("the parts of speech differ in number")
        return model
