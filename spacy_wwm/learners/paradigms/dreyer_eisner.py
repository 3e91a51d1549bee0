"""The lexicon of `method = "dreyer_eisner"`: the paper's model, given seeds and text as the default is."""

import math
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from itertools import islice

import numpy as np

from ...data.records import TrainingData
from ...papers.dreyer2011.corpus import TokenCounts
from ...papers.dreyer2011.em import LemmaValue, MonteCarloEM
from ...papers.dreyer2011.grammar import Grammar, SeedTable
from ...papers.dreyer2011.hyperparameters import HYPER
from ...state import State
from ...text.tags import Tag, closest_tags
from ...text.vowels import find_vowels
from ..inflection.collecting import Collection
from ..inflection.model import Inflector
from ..inflection.slots import Part
from ..inflection.spelling import Capitals
from ..inflection.tables import Guess, Query
from .corpus import CorpusCounts
from .lexemes import SlotPosterior, Spelling
from .lexicon import Key, ParadigmLexicon, commonest_slots, is_seed, mostly_capitalized

_KEPT_PROBABILITY, _LEAST_SPELLING = 0.5, 0.005


class DreyerEisnerModel(ParadigmLexicon[SlotPosterior]):
    """The paper's model behind the lexicon's interface. It also serves its own inflector as the method.

    Args:
        inflector: One that has no method yet.
        grammars: One for each of its parts of speech.
        corpus: The text.
    """

    def __init__(self, inflector: Inflector, grammars: Sequence[Grammar], corpus: CorpusCounts) -> None:
        super().__init__(inflector, corpus)
        self.grammars = grammars
        inflector.method = self

    @classmethod
    def fit(cls, seeds: Collection, data: TrainingData, rounds: int, max_lexemes: int) -> "DreyerEisnerModel":
        """Learn from the seeds, and from the text and listed lemmas of `data`. The settings are the component's."""
        inflector = _bare_inflector(seeds)
        grammars = []
        for part in inflector.parts:
            slots = commonest_slots(part)
            vowels = find_vowels([word for lemma, forms, _ in part.tables for word in (lemma, *forms.values())])
            grammars.append(Grammar.from_seeds(slots, _seed_tables(part, slots), vowels))
        model = cls(inflector, grammars, CorpusCounts.gather(data, inflector.parts, inflector.capitals.casing))
        model._sample([*model.seeds(), *model.listed(data.lemmas.counts, data.lemmas.tags)], rounds, max_lexemes)
        return model

    # Sampling

    def _sample(self, known: Sequence[Key], rounds: int, max_lexemes: int) -> None:
        """The paper sees lemmas without their capitals, so `Essen` and `essen` in one part of speech are one host."""
        known = list(dict.fromkeys(known))
        if not self.corpus:
            self.entries = self._infer(known)
            return
        hosts = self._hosts(known)
        tokens = TokenCounts(self.corpus.untagged, self.corpus.tagged)
        others: list[LemmaValue] = []
        for part in range(len(self.grammars)):
            lemmas = self._proposals(part, hosts, max_lexemes)
            if not self.corpus.tagged[part]:
                lemmas = self._guess_tags(part, lemmas, tokens)
            others += [LemmaValue(lemma, part, {}) for lemma in lemmas]
        averages = self._run_em(hosts, others, tokens, rounds)
        self.entries = {
            (lemma, part): self._spelled(lemma, averages[self._folded(lemma), part]) for lemma, part in known
        }
        capitalized = [mostly_capitalized([x for x, own in known if own == part]) for part in range(len(self.grammars))]
        for (lemma, part), entry in averages.items():
            if not entry.is_known and entry.probability > _KEPT_PROBABILITY:
                spelled = self.corpus.casing.capitalize(lemma) if capitalized[part] else lemma
                self.entries.setdefault((spelled, part), self._spelled(spelled, entry))

    def _resample(self, max_lexemes: int) -> None:
        self._sample([key for key, entry in self.entries.items() if entry.is_known], 0, max_lexemes)

    def add_lemmas(self, lemmas: Iterable[str], tags: Mapping[str, Sequence[str]]) -> None:
        """New lemmas are sampled as hosts, among the lexicon's lexemes, whose own entries stay."""
        keys = self.listed(lemmas, tags)
        new = [key for key in keys if key not in self.entries]
        if new and self.corpus:
            tokens = TokenCounts(self.corpus.untagged, self.corpus.tagged)
            averages = self._run_em(self._hosts([*self.entries, *new]), [], tokens, 0)
            self.entries |= {(x, part): self._spelled(x, averages[self._folded(x), part]) for x, part in new}
        super().add_lemmas(lemmas, tags)

    def _hosts(self, keys: Sequence[Key]) -> dict[Key, LemmaValue]:
        hosts = {(self._folded(lemma), part): LemmaValue(self._folded(lemma), part, {}) for lemma, part in keys}
        for part in range(len(self.grammars)):
            hosts |= {(lemma, part): LemmaValue(lemma, part, forms) for lemma, forms in self._seed_tables(part)}
        return hosts

    def _proposals(self, part: int, hosts: Container[Key], n: int) -> list[str]:
        """Up to n lemmas that are no host's, from the commonest words down."""
        words = islice(self.corpus.words(part), HYPER.words_per_lemma * n)
        found: dict[str, None] = {}
        for lemma in self.grammars[part].propose_lemmas(self._seed_tables(part), words) if n else ():
            if (lemma, part) not in hosts:
                found[lemma] = None
            if len(found) == n:
                break
        return list(found)

    def _guess_tags(self, part: int, lemmas: Sequence[str], tokens: TokenCounts) -> list[str]:
        """Stands in for the tagger that the paper runs beforehand (8.1), without which the sampler finds few lexemes.

        A lemma's likeliest forms are tagged if the text has over half. A form counts less as it is likelier to be
        there by chance, as short ones are.

        Returns:
            The lemmas whose forms were tagged.
        """
        attested = {}
        for (lemma, _), entry in self._infer([(lemma, part) for lemma in lemmas]).items():
            forms = [form for form in dict.fromkeys(entry.forms) if " " not in form]
            words = [word for word in (tokens.find(self.corpus.key(form), part) for form in forms) if word]
            evidence = sum(math.exp(-tokens.uninflected_weight(word)) for word in words)
            if evidence > max(HYPER.attested_share * len(forms), 1):
                attested[lemma] = words
        tokens.tag((text for words in attested.values() for text, _ in words), part)
        return list(attested)

    def _run_em(
        self,
        hosts: dict[Key, LemmaValue],
        others: Sequence[LemmaValue],
        tokens: TokenCounts,
        rounds: int,
    ) -> dict[Key, SlotPosterior]:
        em = MonteCarloEM(self.grammars, list(hosts.values()), others, tokens)
        entries = {}
        for (lemma, part, _), probability, spellings, shares in em.run(rounds):
            kept = [[own[0], *(other for other in own[1:] if other[1] > _LEAST_SPELLING)] for own in spellings]
            entries[lemma, part] = SlotPosterior(lemma, part, (lemma, part) in hosts, probability, kept, shares)
        return entries

    def _tags(self, part: int) -> Sequence[Tag]:
        return self.grammars[part].transducers.tags

    def _seed_tables(self, part: int) -> list[SeedTable]:
        return _seed_tables(self.inflector.parts[part], self._tags(part))

    def _folded(self, lemma: str) -> str:
        return self.inflector.capitals.fold(lemma, lemma)

    def _spelled(self, lemma: str, entry: SlotPosterior) -> SlotPosterior:
        """The entry with the lemma's capitals, and with its seeded forms as they were written."""
        entry, seen = entry.respelled(lemma, self.inflector.capitals.restore), self.inflector.seen(lemma)
        slots = zip(self._tags(entry.part), entry.spellings)
        return entry._replace(spellings=[[(seen[tag], 1.0)] if tag in seen else own for tag, own in slots])

    # Reading

    def seeds(self) -> list[Key]:
        lemmas, parts = [table.lemma for table in self.inflector.collection.tables], range(len(self.grammars))
        return [(lemma, part) for part in parts for lemma in lemmas if is_seed(lemma, part, self.inflector)]

    def slot_weights(self, part: int) -> dict[Tag, float]:
        return dict(zip(self._tags(part), self.grammars[part].seats.tolist()))

    def _coverage(self, lemma: str, part: int) -> float:
        if not self.corpus or not lemma:
            return 0.0
        entry = self.entries.get((lemma, part)) or self._infer([(lemma, part)])[lemma, part]
        is_attested = self.corpus.counts(list(map(self.corpus.key, entry.forms)), part) > 0
        return float(np.average(is_attested, weights=self.grammars[part].seats))

    def _infer(self, keys: Sequence[Key]) -> dict[Key, SlotPosterior]:
        """A lemma outside the lexicon has no tokens, so its forms are those of the transducers."""
        entries = {}
        for part, grammar in enumerate(self.grammars):
            lemmas = [lemma for lemma, own in keys if own == part]
            folded = list(map(self._folded, lemmas))
            best_forms = grammar.transducers.best_forms
            slots = [best_forms(slot, folded, HYPER.spellings) for slot in range(len(grammar.seats))]
            for lemma, *spellings in zip(lemmas, *slots):
                entries[lemma, part] = self._spelled(lemma, SlotPosterior(lemma, part, True, 1.0, spellings, {}))
        return entries

    def _allowed_spellings(self, entry: SlotPosterior) -> list[Spelling]:
        if not self._banned:
            return entry.best_spellings()
        tags = self._tags(entry.part)
        cells = [(k, form) for k, own in enumerate(entry.spellings) for form, _ in own]
        barred = self._barred(entry.lemma, tags, cells)
        best = []
        for k, own in enumerate(entry.spellings):
            allowed = [spelling for spelling in own if (k, spelling[0]) not in barred]
            best.append((allowed or self.further_forms(entry.lemma, [tags[k]], {}))[0])
        return best

    def guess(self, queries: Sequence[Query], n: int) -> list[list[Guess]]:
        """The inflector's method, for one tag at a time. A tag that no seed has is spelled as the closest slot is."""
        return [list(self._guesses(lemma, tag, n)) for lemma, (tag,), _ in queries]

    def _guesses(self, lemma: str, tag: Tag, n: int) -> Iterator[Guess]:
        transducers = self.grammars[self.part_of(tag)].transducers
        slot = (closest_tags(tag, transducers.tags) or [0])[0]
        [spellings] = transducers.best_forms(slot, [lemma], n, floor=0.0)
        return (Guess((form,), math.log(probability)) for form, probability in spellings)

    # Saving

    def to_state(self) -> State:
        return {
            "grammars": [grammar.to_state() for grammar in self.grammars],
            "seeds": self.inflector.collection.to_state(),
            "corpus": self.corpus.to_state(),
            "entries": [list(entry) for entry in self.entries.values()],
        }

    @classmethod
    def from_state(cls, state: State) -> "DreyerEisnerModel":
        inflector = _bare_inflector(Collection.from_state(state["seeds"]))
        corpus = CorpusCounts.from_state(state["corpus"], inflector.capitals.casing)
        model = cls(inflector, list(map(Grammar.from_state, state["grammars"])), corpus)
        slots = [list(commonest_slots(part)) for part in inflector.parts]
        if slots != [list(grammar.transducers.tags) for grammar in model.grammars] or len(slots) != len(corpus.tagged):
            raise ValueError("the grammars do not fit the seeds")
        for lemma, part, is_known, probability, saved, shares in state["entries"]:
            spellings = [[(form, chance) for form, chance in own] for own in saved]
            if len(spellings) != len(slots[part]) or not all(spellings):
                raise ValueError("the lexemes do not fit their parts of speech")
            model.entries[lemma, part] = SlotPosterior(lemma, part, is_known, probability, spellings, dict(shares))
        return model


def _bare_inflector(seeds: Collection) -> Inflector:
    return Inflector(seeds, "dreyer_eisner", Capitals.detect(seeds.tables))


def _seed_tables(part: Part, slots: Sequence[Tag]) -> list[SeedTable]:
    """The seeds that fill any of these slots."""
    numbers = {tag: number for number, tag in enumerate(slots)}
    tables = [(lemma, {numbers[tag]: forms[tag] for tag in forms if tag in numbers}) for lemma, forms, _ in part.tables]
    return [table for table in tables if table[1]]
