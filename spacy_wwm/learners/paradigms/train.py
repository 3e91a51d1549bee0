"""Monte Carlo EM (after Dreyer and Eisner 2011, 3.2 and 7): sample the lexicon, refit the grammar to it, and repeat."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import filterfalse, islice
from typing import NamedTuple

import numpy as np

from ...progress import track
from ..inflection.collecting import Collection
from ..inflection.model import Inflector
from ..inflection.tables import Table
from ..inflection.train import train_inflector
from .candidates import LemmaProposer
from .corpus import CorpusCounts
from .hyperparameters import HYPER
from .sampler import HIDDEN, UNSEEN, LexemeSampler, StateAverage
from .word_class import CandidateLexeme, CandidateTables, WordClassModel


class LexiconSample(NamedTuple):
    """The result of an E step. `drawn` is `LexemeSampler.sample()`, and `odds` is its `odds` by `word_id`."""

    candidates: Sequence[CandidateLexeme]
    tables: list[CandidateTables]
    averages: list[StateAverage]
    drawn: list[tuple[int, int, np.ndarray]]
    odds: dict[str, float]

    def likelier_than(self, probability: float) -> list[CandidateLexeme]:
        return [candidate for candidate, own in zip(self.candidates, self.averages) if own.states.sum() > probability]


class LexiconTrainer:
    """Refits the word classes in place, and replaces `inflector` with one that has learned from the lexicon."""

    def __init__(self, inflector: Inflector, word_classes: Sequence[WordClassModel], corpus: CorpusCounts) -> None:
        self.inflector, self.word_classes, self.corpus = inflector, word_classes, corpus
        self._rng = np.random.default_rng(0)

    def run(self, known: list[CandidateLexeme], rounds: int, max_lexemes: int) -> LexiconSample:
        """Known lexemes alone give the first slot weights, since their tables are the surest."""
        if not self.corpus:
            return self.expect(known, careful=True)
        for _ in range(2 if rounds else 0):
            self._refit_usage(self.expect(known))
        proposers = [LemmaProposer(word_class, self.corpus, known) for word_class in self.word_classes]
        explored = min(max_lexemes, HYPER.explored)
        candidates = list(known)
        for part, proposer in enumerate(proposers):
            candidates += islice(proposer.last_parts(c.lemma for c in known if c.part == part), explored)
        candidates += self._discover(proposers, explored)
        seeds, result = self.inflector.collection, self._without_foreign(self.expect(candidates), proposers)
        candidates = list(result.candidates)
        for left in track(range(rounds - 1, -1, -1), "Learning paradigms"):
            self._refit_usage(result)
            self._refit_concentrations(result, proposers)
            self._refit_changes(result)
            self._refit_spelling(result, seeds, is_last=not left)
            alive = result.likelier_than(HYPER.negligible)
            candidates = [self.word_classes[c.part].candidate(c.lemma, self.corpus) if c.is_known else c for c in alive]
            if left:
                result = self.expect(candidates)
        return self.expect(candidates + self._discover(proposers, max_lexemes - explored), careful=True)

    def _discover(self, proposers: Sequence[LemmaProposer], n: int) -> list[CandidateLexeme]:
        found: list[CandidateLexeme] = []
        for proposer in proposers:
            found += filterfalse(proposer.is_foreign, track(proposer.more(n), "Finding lexemes", n))
        return found

    def _without_foreign(self, result: LexiconSample, proposers: Sequence[LemmaProposer]) -> LexiconSample:
        """The first sample shows which endings mark another part of speech. Its lexemes must not teach the grammar."""
        for proposer in proposers:
            proposer.learn_foreign_endings(result.likelier_than(HYPER.sure))
        if not any(proposers[c.part].is_foreign(c) for c in result.candidates):
            return result
        return self.expect([c for c in result.likelier_than(HYPER.negligible) if not proposers[c.part].is_foreign(c)])

    def expect(self, candidates: Sequence[CandidateLexeme], careful: bool = False) -> LexiconSample:
        """The E step. `careful` is that of `WordClassModel.priors`."""
        numbers: dict[str, int] = {}
        by_number: dict[int, CandidateTables] = {}
        for word_class in self.word_classes:
            own = {k: c for k, c in enumerate(candidates) if c.part == word_class.part}
            priors = word_class.priors(list(own.values()), self.inflector, self.corpus, careful)
            by_number |= {k: word_class.tables(own[k], prior, self.corpus, numbers) for k, prior in zip(own, priors)}
        tables = [by_number[k] for k in range(len(candidates))]
        sampler = LexemeSampler([own.states for own in tables], self._rng)
        averages = sampler.run(HYPER.burn_in, HYPER.sweeps)
        return LexiconSample(candidates, tables, averages, sampler.sample(), dict(zip(numbers, sampler.odds.tolist())))

    def _refit_usage(self, result: LexiconSample) -> None:
        """New lexemes together weigh no more than the known ones: many only look like their part of speech."""
        for word_class in self.word_classes:
            forms, counts, is_known = [], [], []
            for k, table, held_words in result.drawn:
                if result.candidates[k].part == word_class.part and len(held_words):
                    words, own = result.tables[k].words[table], result.tables[k].counts[table]
                    held = (words[:, None] == held_words).any(axis=1)
                    unseen = len(result.odds) + np.arange(len(words))
                    forms.append(np.where(held, words, np.where(words == UNSEEN, unseen, HIDDEN)))
                    counts.append(own)
                    is_known.append(result.candidates[k].is_known)
            if forms:
                share = min(1, max(sum(is_known), 50) / max(is_known.count(False), 1))
                weights = np.where(is_known, 1, share)
                word_class.fit_usage(np.array(forms), np.array(counts), weights)

    def _refit_concentrations(self, result: LexiconSample, proposers: Sequence[LemmaProposer]) -> None:
        """Clusters arise in proportion to their α, so α / α₀ is the ratio of new lexemes to background words."""
        existing = [result.candidates[k] for k, _, held_words in result.drawn if len(held_words)]
        for word_class, proposer in zip(self.word_classes, proposers):
            part = word_class.part
            new = sum(candidate.part == part and not candidate.is_known for candidate in existing)
            words = islice(self.corpus.words(part), proposer.read)
            background = sum(1 / result.odds.get(self.corpus.word_id(word.casefold(), part), 1) for word in words)
            word_class.concentration = (new + 1) / (background + 10)

    def _refit_changes(self, result: LexiconSample) -> None:
        counts: list[Counter[str]] = [Counter() for _ in self.word_classes]
        for k, table, held_words in result.drawn:
            candidate, forms = result.candidates[k], result.tables[k].forms[table]
            if len(held_words) > 1:
                counts[candidate.part].update(c for v in candidate.variants if v.forms == forms for c in v.changes)
        for word_class, own in zip(self.word_classes, counts):
            word_class.set_changes(dict(own))

    def _refit_spelling(self, result: LexiconSample, seeds: Collection, is_last: bool) -> None:
        """The inflector learns from the seeds, and from the sure tables that the text attests most fully."""
        taught = [table for word_class in self.word_classes for table in self._surest_tables(result, word_class)]
        by_patterns = all(own.tags == part.core for own, part in zip(self.word_classes, self.inflector.parts))
        effort = HYPER.interim_effort if by_patterns else HYPER.effort
        if is_last:  # its steps grow as the root of the data, and must be no fewer than the seeds alone would get
            effort = max(HYPER.effort, (1 + HYPER.taught_weight * len(taught) / len(seeds.tables)) ** -0.5)
        self.inflector = train_inflector(replace(seeds, tables=[*seeds.tables, *taught]), effort=effort)

    def _surest_tables(self, result: LexiconSample, word_class: WordClassModel) -> list[Table]:
        """Of lemmas that are no seeds, by their probability times the share of slot use that their words cover."""
        seeded, ranked = dict(word_class.seeds), []
        for (lemma, part, *_), tables, average in zip(result.candidates, result.tables, result.averages):
            chances = average.states.sum(axis=1)
            best = int(chances.argmax())
            if part != word_class.part or lemma in seeded or chances[best] <= HYPER.sure:
                continue
            held = tables.states.words[(tables.states.members[best] > 0) & (average.shares > chances[best] / 2)]
            if len(held) > 1 and word_class.variants.has_usual_shape(lemma, tables.forms[best]):
                coverage = word_class.usage @ (tables.words[best][:, None] == held).any(axis=1)
                own = set(self.inflector.slots_of(lemma, self.inflector.parts[part]))
                forms = {tag: form for tag, form in zip(word_class.tags, tables.forms[best]) if tag in own}
                ranked.append((coverage * chances[best], Table(lemma, forms, HYPER.taught_weight)))
        ranked.sort(key=lambda entry: -entry[0])
        return [table for _, table in ranked[: HYPER.taught_tables]]
