"""One part of speech: its grammar variables, and the tables that a lemma may have in it."""

import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np

from ...ml.ngram import CharModel
from ...state import State
from ...text.case import Case, case_of
from ...text.tags import Tag
from ..inflection.inflector import Inflector
from ..inflection.tables import Query
from .alternations import find_alternations
from .frames import Alternation
from .sampler import HIDDEN, UNSEEN, Menu
from .text import ENDING, Text
from .usage import even_usage
from .variants import Forms, Variant, Variants

_VARIANT_SHARE = 0.15
"""The weight of `Variants` in the base distribution. The inflector has the rest."""
_OPENING_BONUS = 0.5
"""Added to a new lexeme's log odds. With less, common nouns with two short forms stay out; with more, junk comes in."""
_GUESSES = 8
_FRAMED_SEEDS, _SAMPLE = 1000, 3000


class Candidate(NamedTuple):
    """A lexeme that may exist. A host does for sure; any other has the prior odds exp(`log_odds`) α / α₀."""

    lemma: str
    part: int
    is_host: bool
    variants: Sequence[Variant] = ()
    log_odds: float = 0.0


class Seating(NamedTuple):
    """A candidate's tables as the sampler sees them. `words` and `counts` have the shape (tables, slots)."""

    tables: list[Forms]
    words: np.ndarray
    counts: np.ndarray
    menu: Menu


class Restaurant:
    def __init__(
        self, number: int, tags: tuple[Tag, ...], seeds: list[tuple[str, Forms]], inflector: Inflector
    ) -> None:
        self.number, self.tags, self.seeds, self._capitals = number, tags, seeds, inflector.capitals
        self.usage = even_usage(tags)
        """α' H(slot)."""
        self.concentration = 0.1
        """α / α₀: new lexemes for each word of the background."""
        self.changes: dict[str, int] = {}
        """The lexemes that have each change of stem."""
        self.alternations: list[Alternation] = []
        """Those that the text shows, and no seed."""
        self.sample: list[str] = []
        """Words of the text, which show its letters."""
        self.capitalized = 2 * sum(case_of(lemma) is Case.TITLE for lemma, _ in seeds) > len(seeds)

    @classmethod
    def from_seeds(cls, number: int, inflector: Inflector, text: Text) -> "Restaurant":
        """The inflector fills the gaps of seed tables. A core that holds one gender's slots only is not used."""
        part = inflector.parts[number]
        is_shared = all(set(part.core) <= set(inflector.slots_of(table.lemma, part)) for table in part.tables)
        tags, known = part.core if part.core and is_shared else part.slots, set(part.slots)
        lemmas = [table.lemma for table in inflector.collection.tables if not known.isdisjoint(table.forms)]
        guesses = inflector.guess([Query(lemma, tags) for lemma in lemmas])
        restaurant = cls(number, tags, [(lemma, own[0].forms) for lemma, own in zip(lemmas, guesses)], inflector)
        restaurant.sample = list(islice(text.words(number), _SAMPLE))
        return restaurant

    def is_seed(self, lemma: str, inflector: Inflector) -> bool:
        return not inflector.seen(lemma).keys().isdisjoint(inflector.parts[self.number].slots)

    def coverage(self, lemma: str, text: Text) -> float:
        """The share of slot use that the text attests, in the lemma's best table."""
        evidence, variants = text.evidence(self.number), self.candidate(lemma, text).variants
        hits = [[text.key(form) in evidence for form in variant.forms] for variant in variants[:1]]
        return float((self.usage * hits).sum() / self.usage.sum()) if hits else 0.0

    @cached_property
    def variants(self) -> Variants:
        fold, seeds = self._capitals.fold, self.seeds[:: len(self.seeds) // _FRAMED_SEEDS + 1]
        tables = [(fold(lemma, lemma), [fold(form, lemma) for form in forms]) for lemma, forms in seeds]
        variants = Variants(tables, self.sample)
        variants.alternations += self.alternations
        variants.count(self.changes)
        variants.weigh(self.usage)
        return variants

    def set_usage(self, usage: np.ndarray) -> None:
        self.usage = usage
        self.variants.weigh(usage)

    def set_changes(self, changes: dict[str, int]) -> None:
        self.changes = changes
        self.variants.count(changes)

    def learn_alternations(self, lemmas: Iterable[str], text: Text) -> set[str]:
        """Returns the lemmas that show a new one."""
        spelled = {self._capitals.fold(lemma, lemma): lemma for lemma in lemmas}
        found = find_alternations(self.variants, spelled, text.evidence(self.number), self.tags, self.usage.tolist())
        self.alternations += found
        self.variants.alternations += found
        self.variants.weigh(self.usage)
        return {spelled[lemma] for group in found.values() for lemma in group}

    @cached_property
    def _endings(self) -> list[CharModel]:
        """A character model for each slot, and last one for the lemma."""
        columns = zip(*((*forms, lemma) for lemma, forms in self.seeds))
        return [CharModel.fit(form.lower()[-ENDING:] for form in column) for column in columns]

    def opening_odds(self, lemma: str, word: str, slot: int, text: Text) -> float:
        """log α₀ P(word | slot) for a new lexeme: spelled as in the background, but ending as the slot's forms do.

        The lemma's own ending has half the say.
        """
        ends = (word[-ENDING:], slot), (lemma[-ENDING:], -1)
        ratio = sum(self._endings[own].log_prob(end) - text.endings.log_prob(end) for end, own in ends) / 2
        return math.log(text.background(text.key(word), self.number)) + ratio + _OPENING_BONUS

    def candidate(self, lemma: str, text: Text, log_odds: float | None = None) -> Candidate:
        """A host, unless it is given odds."""
        found = self.variants.tables(self._capitals.fold(lemma, lemma), text.evidence(self.number)) if text else []
        found = [variant._replace(forms=self._capitals.restore_all(variant.forms, lemma)) for variant in found]
        return Candidate(lemma, self.number, log_odds is None, found, log_odds or 0.0)

    def priors(
        self, candidates: Sequence[Candidate], inflector: Inflector, text: Text, careful: bool
    ) -> list[dict[Forms, float]]:
        """D(table | lemma). Seeds, and all hosts if `careful`, get the inflector's full search, and their rhymes."""
        seeded = {c.lemma for c in candidates if self.is_seed(c.lemma, inflector)}
        thorough = dict.fromkeys(c.lemma for c in candidates if c.lemma in seeded or (careful and c.is_host))
        pools = dict(zip(thorough, inflector.guess([Query(lemma, self.tags) for lemma in thorough], _GUESSES)))
        if rest := [c.lemma for c in candidates if c.lemma not in pools]:
            pools.update(zip(rest, inflector.propose(rest, self.tags)))
        priors = []
        for lemma, _, _, variants, _ in candidates:
            prior = {forms: (1 - _VARIANT_SHARE) * math.exp(score) + 1e-12 for forms, score in pools[lemma][:_GUESSES]}
            for variant in () if lemma in seeded else variants:
                share = _VARIANT_SHARE * math.exp(self.variants.log_prior(variant))
                prior[variant.forms] = prior.get(variant.forms, 0.0) + share
            if text and len(prior) > 1 and lemma in thorough:
                prior = text.rhymes.reweigh(lemma, prior)
            priors.append(prior or {inflector.guess([Query(lemma, self.tags)])[0][0].forms: 1.0})
        return priors

    def seating(self, candidate: Candidate, prior: dict[Forms, float], text: Text, numbers: dict[str, int]) -> Seating:
        """`numbers` numbers the words of the text, and grows by those that are new."""
        places: dict[str, int] = {}
        cells = np.array([[places.setdefault(form, len(places)) for form in forms] for forms in prior])
        keys = list(map(text.key, places))
        counts = text.counts(keys, self.number)
        words, background = np.array([HIDDEN if " " in key else UNSEEN for key in keys]), np.ones(len(keys))
        for k in np.flatnonzero(counts).tolist():
            name = f"{keys[k]}\t{self.number}" if text.is_tagged(keys[k], self.number) else keys[k]
            words[k] = numbers.setdefault(name, len(numbers))
            background[k] = text.background(keys[k], self.number) / counts[k]
        log_priors = np.log(list(prior.values()))
        if not candidate.is_host:
            log_priors += candidate.log_odds + math.log(self.concentration)
        words, counts = words[cells], counts[cells]
        menu = Menu.build(words, counts, background[cells], self.usage, log_priors, candidate.is_host)
        return Seating(list(prior), words, counts, menu)

    def to_state(self) -> State:
        return {
            "tags": self.tags,
            "seeds": self.seeds,
            "usage": self.usage,
            "concentration": self.concentration,
            "changes": self.changes,
            "sample": self.sample,
            "alternations": self.alternations,
        }

    @classmethod
    def from_state(cls, number: int, state: State, inflector: Inflector) -> "Restaurant":
        seeds = [(lemma, tuple(forms)) for lemma, forms in state["seeds"]]
        restaurant = cls(number, tuple(map(tuple, state["tags"])), seeds, inflector)
        restaurant.usage = state["usage"].reshape(len(restaurant.tags))
        restaurant.concentration, restaurant.changes = float(state["concentration"]), dict(state["changes"])
        restaurant.sample = state["sample"]
        restaurant.alternations = [Alternation(kind, tuple(slots)) for kind, slots in state.get("alternations", ())]
        if not all(set(own.slots) <= set(range(len(restaurant.tags))) for own in restaurant.alternations):
            raise ValueError("an alternation names a slot that its part of speech lacks")
        return restaurant
