"""The trained model: a lexicon of paradigms, and the grammar and text from which any further lemma gets its own."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from ...data.records import TrainingData
from ...rules.listing import RuleRow
from ...state import State
from ...text.tags import Tag, format_tag
from ..inflection.collecting import Collection
from ..inflection.inflector import Inflector
from ..inflection.rules import edits_of
from ..inflection.tables import Query
from .entries import Entry, Form, Lexeme, best_forms
from .restaurant import Candidate, Restaurant
from .sampler import Average
from .text import Text, pos_of
from .training import EFFORT, Posterior, Trainer
from .variants import Forms

_LEAST_PROBABILITY = 0.5
_LEAST_CLAIM = 1.05

Key = tuple[str, int]
"""A lemma and the number of its part of speech."""


class Lexicon:
    def __init__(self, inflector: Inflector, restaurants: Sequence[Restaurant], text: Text) -> None:
        self.inflector, self.restaurants, self.text = inflector, restaurants, text
        self.entries: dict[Key, Entry] = {}
        self._claims: dict[str, float] = {}
        self._banned: frozenset[str] = frozenset()

    @classmethod
    def fit(cls, seeds: Collection, data: TrainingData, rounds: int, max_lexemes: int, seed: int = 0) -> "Lexicon":
        """With a text, the first inflector is soon replaced, and so gets less training."""
        inflector = Inflector.fit(seeds, effort=EFFORT if rounds and (data.words or data.sentences) else 1, seed=seed)
        text = Text.gather(data, inflector.parts, inflector.capitals.casing)
        restaurants = [Restaurant.from_seeds(number, inflector, text) for number in range(len(inflector.parts))]
        model = cls(inflector, restaurants, text)
        seeded = [(lemma, restaurant.number) for restaurant in restaurants for lemma, _ in restaurant.seeds]
        model._sample([*seeded, *model._listed(data.lemmas.counts, data.lemmas.tags)], rounds, max_lexemes, seed)
        return model

    def _sample(self, hosts: Iterable[Key], rounds: int, max_lexemes: int, seed: int = 0) -> None:
        trainer = Trainer(self.inflector, self.restaurants, self.text, seed)
        self._keep(trainer.run(self._hosts(dict.fromkeys(hosts)), rounds, max_lexemes))
        self.inflector = trainer.inflector

    def _keep(self, posterior: Posterior) -> None:
        self.entries = {
            (candidate.lemma, candidate.part): Entry.summarize(candidate, seating, average, self.text)
            for candidate, seating, average in zip(posterior.candidates, posterior.seatings, posterior.averages)
            if average.states.sum() > _LEAST_PROBABILITY and (candidate.is_host or average.seats.sum() > 0.5)
        }
        self._claims = {word: claim for word, claim in posterior.claims.items() if claim > _LEAST_CLAIM}

    def _hosts(self, keys: Iterable[Key]) -> list[Candidate]:
        return [self.restaurants[part].candidate(lemma, self.text) for lemma, part in keys]

    def _listed(self, lemmas: Iterable[str], tags: Mapping[str, Sequence[str]]) -> list[Key]:
        """Each lemma in the parts of speech that its tags name, or else in its likeliest."""
        keys = []
        for lemma in lemmas:
            named = [part for tag in tags.get(lemma, ()) for part in self.parts_named(tag)]
            keys += [(lemma, part) for part in named or [self.parts_of(lemma)[0]]]
        return keys

    # Parts of speech

    def part_of(self, tag: Tag) -> int:
        part = self.inflector.slots.part_of(tag)
        return next(number for number, own in enumerate(self.inflector.parts) if own is part)

    def parts_named(self, pos: str) -> list[int]:
        """By a name or a tag of the seeds, or of the tagged text."""
        name = pos_of(pos)
        named = [self.part_of(part.slots[0]) for part in self.inflector.slots.named(name)]
        return named or [part for part, names in enumerate(self.text.names) if name in names]

    def parts_of(self, lemma: str) -> list[int]:
        """The likeliest first: where it is a seed, a host or a lexeme, then by its forms in the text and spelling."""

        def merit(part: int) -> tuple[bool, bool, int]:
            entry, restaurant = self.entries.get((lemma, part)), self.restaurants[part]
            is_seed = restaurant.is_seed(lemma, self.inflector)
            return (
                is_seed or bool(entry and entry.is_host),
                bool(entry),
                round(3 * restaurant.coverage(lemma, self.text)),
            )

        parts = [self.part_of(part.slots[0]) for part in self.inflector.likeliest_parts(lemma)]
        return sorted(parts, key=merit, reverse=True) if len(parts) > 1 else parts

    # Tables

    def look_up(self, keys: Sequence[Key]) -> list[Lexeme]:
        """A lemma outside the lexicon becomes a host beside its lexemes, whose own tables stay as they are."""
        inferred = self._infer([key for key in keys if key not in self.entries])
        return [self._lexeme(self.entries.get(key) or inferred[key]) for key in keys]

    def slots_of(self, lemma: str, part: int) -> list[Tag]:
        """The slots of the lemma's own table, which keeps to one gender."""
        return self.inflector.slots_of(lemma, self.inflector.parts[part])

    def _infer(self, keys: Sequence[Key]) -> dict[Key, Entry]:
        """`Walk` has the tables of `walk`, with which it would else compete for the same words."""
        entries, capitals = {}, self.inflector.capitals
        for lemma, part in keys:
            if twin := self.entries.get((capitals.fold(lemma, lemma), part)):
                tables = [(capitals.restore_all(forms, lemma), p) for forms, p in twin.tables]
                entries[lemma, part] = twin._replace(lemma=lemma, tables=tables)
        for restaurant in self.restaurants:
            hosts = self._hosts(key for key in keys if key[1] == restaurant.number and key not in entries)
            for host, prior in zip(hosts, restaurant.priors(hosts, self.inflector, self.text, careful=True)):
                numbers: dict[str, int] = {}
                seating = restaurant.seating(host, prior, self.text, numbers)
                rivals = np.array([self._claims.get(word, 1.0) for word in numbers])[seating.menu.words]
                states = seating.menu.posterior(rivals)
                average = Average(states, seating.menu.seated(states, rivals))
                entries[host.lemma, host.part] = Entry.summarize(host, seating, average, self.text)
        return entries

    def _lexeme(self, entry: Entry) -> Lexeme:
        restaurant, part = self.restaurants[entry.part], self.inflector.parts[entry.part]
        seen, evidence = self.inflector.seen(entry.lemma), self.text.evidence(entry.part)
        own = dict.fromkeys(self.slots_of(entry.lemma, entry.part))
        cells = dict(zip(restaurant.tags, best_forms(self._allowed(entry))))
        usage = dict(zip(restaurant.tags, restaurant.usage.tolist()))
        if rare := [tag for tag in own if tag not in cells]:
            cells |= dict(zip(rare, self.further_forms(entry.lemma, rare, {t: f for t, (f, _) in cells.items() if f})))
            usage |= dict.fromkeys(rare, float(restaurant.usage.min()))
        cells = {tag: best for tag, best in cells.items() if tag in own}
        totals: dict[str, float] = {}
        for tag, (form, _) in cells.items():
            totals[form] = totals.get(form, 0.0) + usage[tag]
        keys, forms = {form: self.text.key(form) for form in totals}, {}
        for tag, (form, chance) in cells.items():
            if form:
                is_attested = keys[form] in evidence
                source = "seeded" if tag in seen else "attested" if is_attested else "predicted"
                share = entry.seats.get(keys[form], 0.0) if is_attested else entry.probability * chance
                forms[self.inflector.slots.name(tag)] = Form(form, chance, source, share * usage[tag] / totals[form])
        origin = (
            "seeded" if restaurant.is_seed(entry.lemma, self.inflector) else "listed" if entry.is_host else "discovered"
        )
        tokens = float(self.text.counts(list(entry.seats), entry.part) @ np.array(list(entry.seats.values())))
        return Lexeme(entry.lemma, format_tag(part.name), entry.probability, origin, tokens, forms)

    def further_forms(self, lemma: str, tags: Sequence[Tag], known: Mapping[Tag, str]) -> list[tuple[str, float]]:
        """The inflector's best form for each tag, given its sisters."""
        guesses = self.inflector.guess([Query(lemma, (tag,), known) for tag in tags])
        return [(own[0].forms[0], float(np.exp(own[0].log_prob))) for own in guesses]

    def _allowed(self, entry: Entry) -> list[tuple[Forms, float]]:
        """The tables that need no banned rule. If all do, the inflector rewrites the forms at fault."""
        if not self._banned:
            return entry.tables
        tags, inflector, lemma = self.restaurants[entry.part].tags, self.inflector, entry.lemma
        names, seen = {rule.rpartition(": ")[0] for rule in self._banned}, inflector.seen(lemma)
        places = [k for k, tag in enumerate(tags) if inflector.slots.name(tag) in names and tag not in seen]
        cells = list(dict.fromkeys((k, forms[k]) for forms, _ in entry.tables for k in places))
        fold = inflector.capitals.fold
        edits = edits_of([(fold(lemma, lemma), fold(form, lemma)) for _, form in cells]) if cells else []
        barred = {
            cell
            for cell, own in zip(cells, edits)
            if any(inflector.rulebook.name(tags[cell[0]], edit) in self._banned for edit in own)
        }
        if allowed := [(forms, chance) for forms, chance in entry.tables if barred.isdisjoint(enumerate(forms))]:
            total = sum(chance for _, chance in allowed)
            return [(forms, chance / total) for forms, chance in allowed] if barred else allowed
        forms = entry.tables[0][0]
        faults = [k for k in places if (k, forms[k]) in barred]
        news = dict(zip(faults, (form for form, _ in self.further_forms(lemma, [tags[k] for k in faults], {}))))
        return [(tuple(map(news.get, range(len(forms)), forms)), entry.tables[0][1])]

    # Extending, correcting and saving

    def add_lemmas(self, lemmas: Iterable[str], tags: Mapping[str, Sequence[str]]) -> None:
        keys = self._listed(lemmas, tags)
        self.entries |= self._infer([key for key in keys if key not in self.entries])
        self.entries |= {key: self.entries[key]._replace(is_host=True, probability=1.0) for key in keys}

    def add_words(self, counts: Mapping[str, int], max_lexemes: int) -> None:
        """The grammar stays, and the lexicon is sampled anew."""
        self.text = self.text.extended(counts)
        self.inflector.ban(frozenset())
        self._sample([key for key, entry in self.entries.items() if entry.is_host], 0, max_lexemes)
        self.inflector.ban(self._banned)

    def rules(self) -> list[RuleRow]:
        return self.inflector.rules()

    def ban(self, rules: frozenset[str]) -> None:
        self._banned = rules
        self.inflector.ban(rules)

    def to_state(self) -> State:
        return {
            "inflector": self.inflector.to_state(),
            "restaurants": [restaurant.to_state() for restaurant in self.restaurants],
            "text": self.text.to_state(),
            "entries": [entry.to_state() for entry in self.entries.values()],
            "claims": self._claims,
        }

    @classmethod
    def from_state(cls, state: State) -> "Lexicon":
        inflector = Inflector.from_state(state["inflector"])
        restaurants = [Restaurant.from_state(k, own, inflector) for k, own in enumerate(state["restaurants"])]
        model = cls(inflector, restaurants, Text.from_state(state["text"], inflector.capitals.casing))
        model.entries = {(entry.lemma, entry.part): entry for entry in map(Entry.from_state, state["entries"])}
        model._claims = dict(state["claims"])
        sizes = [len(restaurant.tags) for restaurant in restaurants]
        if not len(sizes) == len(inflector.parts) == len(model.text.tagged) or any(
            {len(forms) for forms, _ in entry.tables} != {sizes[entry.part]} for entry in model.entries.values()
        ):
            raise ValueError("the lexemes do not fit their parts of speech")
        return model
