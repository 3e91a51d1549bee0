"""One part of speech: its grammar variables, and the tables that a lemma may have in it."""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np

from ...ml.ngram import CharModel
from ...papers.dreyer2011.hyperparameters import HYPER as PAPER
from ...papers.dreyer2011.priors import MODE, fit_seats, tag_features
from ...state import State
from ...text.tags import Tag
from ..inflection.model import Inflector
from ..inflection.tables import Query
from .corpus import CorpusCounts
from .frames import Alternation
from .hyperparameters import HYPER
from .lexemes import Forms, TablePosterior
from .lexicon import commonest_slots, is_seed, mostly_capitalized
from .sampler import HIDDEN, UNSEEN, LexemeStates, StateAverage
from .variants import TableVariants, Variant


class CandidateLexeme(NamedTuple):
    """A lexeme that may exist. Unless it `is_known` to, its prior odds are exp(`log_odds`) α / α₀."""

    lemma: str
    part: int
    is_known: bool
    variants: Sequence[Variant] = ()
    log_odds: float = 0.0


class CandidateTables(NamedTuple):
    """A candidate's tables as the sampler sees them. `words` and `counts` have the shape (tables, slots)."""

    forms: list[Forms]
    words: np.ndarray
    counts: np.ndarray
    states: LexemeStates

    def summarize(self, candidate: CandidateLexeme, average: StateAverage, corpus: CorpusCounts) -> TablePosterior:
        """What is kept of the samples: the tables and words that are not negligible."""
        chances = average.states.sum(axis=1)
        order = np.argsort(-chances, kind="stable").tolist()
        tables = [(self.forms[k], float(chances[k] / chances.sum())) for k in order]
        spelled = dict(zip(self.words.ravel().tolist(), (form for forms in self.forms for form in forms)))
        shares: dict[str, float] = {}
        for word, share in zip(self.states.words.tolist(), average.shares.tolist()):
            if share > HYPER.least_kept:
                key = corpus.key(spelled[word])
                shares[key] = min(shares.get(key, 0.0) + share, 1.0)
        kept = [table for table in tables if table[1] > HYPER.least_kept]
        probability = min(float(chances.sum()), 1.0)
        return TablePosterior(candidate.lemma, candidate.part, candidate.is_known, probability, kept, shares)


class WordClassModel:
    """The Dirichlet process of one part of speech.

    Args:
        part: Its number among the inflector's.
        tags: The slots that are sampled.
        seeds: Each seed's lemma, and its forms in those slots.
        inflector: For its rule of capitals.
    """

    def __init__(self, part: int, tags: tuple[Tag, ...], seeds: list[tuple[str, Forms]], inflector: Inflector) -> None:
        self.part, self.tags, self.seeds, self._capitals = part, tags, seeds, inflector.capitals
        self.usage = np.full(len(tags), round(MODE) / len(tags))
        """α' H(slot)."""
        self.concentration = 0.1
        """α / α₀: new lexemes for each word of the background."""
        self.changes: dict[str, int] = {}
        """The lexemes that have each change of stem."""
        self.alternations: list[Alternation] = []
        """Those that no seed shows. Only a model of format 1 has any, from its text."""
        self.sample: list[str] = []
        """Words of the text, which show its letters."""
        self.capitalized = mostly_capitalized([lemma for lemma, _ in seeds])

    @classmethod
    def from_seeds(cls, part: int, inflector: Inflector, corpus: CorpusCounts) -> "WordClassModel":
        """The inflector fills the gaps of seed tables. A core that holds one gender's slots only is not used."""
        own = inflector.parts[part]
        is_shared = all(set(own.core) <= set(inflector.slots_of(table.lemma, own)) for table in own.tables)
        tags, known = own.core if own.core and is_shared else commonest_slots(own), set(own.slots)
        lemmas = [table.lemma for table in inflector.collection.tables if not known.isdisjoint(table.forms)]
        guesses = inflector.guess([Query(lemma, tags) for lemma in lemmas])
        word_class = cls(part, tags, [(lemma, best[0].forms) for lemma, best in zip(lemmas, guesses)], inflector)
        word_class.sample = list(islice(corpus.words(part), HYPER.class_sample))
        return word_class

    def coverage(self, lemma: str, corpus: CorpusCounts) -> float:
        """The share of slot use that the text attests, in the lemma's best table."""
        evidence, variants = corpus.evidence(self.part), self.candidate(lemma, corpus).variants
        hits = [[corpus.key(form) in evidence for form in variant.forms] for variant in variants[:1]]
        return float((self.usage * hits).sum() / self.usage.sum()) if hits else 0.0

    @cached_property
    def variants(self) -> TableVariants:
        fold, seeds = self._capitals.fold, self.seeds[:: len(self.seeds) // HYPER.framed_seeds + 1]
        tables = [(fold(lemma, lemma), [fold(form, lemma) for form in forms]) for lemma, forms in seeds]
        variants = TableVariants(tables, self.sample)
        variants.alternations += self.alternations
        variants.count(self.changes)
        variants.weigh(self.usage)
        return variants

    def fit_usage(self, forms: np.ndarray, counts: np.ndarray, weights: np.ndarray) -> None:
        """The paper's M step for α' H, but each slot has a weight of its own too. The arrays are `seat_objective`'s."""
        shared = tag_features(self.tags)
        variances = np.r_[np.full(shared.shape[1], PAPER.variance), np.full(len(self.tags), HYPER.slot_variance)]
        self.usage = fit_seats(np.hstack([shared, np.eye(len(self.tags))]), variances, forms, counts, weights)
        self.variants.weigh(self.usage)

    def set_changes(self, changes: dict[str, int]) -> None:
        self.changes = changes
        self.variants.count(changes)

    @cached_property
    def _endings(self) -> list[CharModel]:
        """A character model for each slot, and last one for the lemma."""
        columns = zip(*((*forms, lemma) for lemma, forms in self.seeds))
        return [CharModel.fit(form.lower()[-HYPER.ending_length :] for form in column) for column in columns]

    def opening_odds(self, lemma: str, word: str, slot: int, corpus: CorpusCounts) -> float:
        """log α₀ P(word | slot) for a new lexeme: spelled as in the background, but ending as the slot's forms do.

        The lemma's own ending has half the say.
        """
        ends = (word[-HYPER.ending_length :], slot), (lemma[-HYPER.ending_length :], -1)
        ratio = sum(self._endings[own].log_prob(end) - corpus.endings.log_prob(end) for end, own in ends) / 2
        return math.log(corpus.background(corpus.key(word), self.part)) + ratio + HYPER.opening_bonus

    def candidate(self, lemma: str, corpus: CorpusCounts, log_odds: float | None = None) -> CandidateLexeme:
        """A known lexeme, unless it is given odds."""
        found = self.variants.tables(self._capitals.fold(lemma, lemma), corpus.evidence(self.part)) if corpus else []
        found = [variant._replace(forms=self._capitals.restore_all(variant.forms, lemma)) for variant in found]
        return CandidateLexeme(lemma, self.part, log_odds is None, found, log_odds or 0.0)

    def priors(
        self, candidates: Sequence[CandidateLexeme], inflector: Inflector, corpus: CorpusCounts, careful: bool
    ) -> list[dict[Forms, float]]:
        """D(table | lemma). Seeds, and all known lexemes if `careful`, get the full search and the suffix scores."""
        seeded = {c.lemma for c in candidates if is_seed(c.lemma, self.part, inflector)}
        thorough = dict.fromkeys(c.lemma for c in candidates if c.lemma in seeded or (careful and c.is_known))
        pools = dict(zip(thorough, inflector.guess([Query(lemma, self.tags) for lemma in thorough], HYPER.guesses)))
        if rest := [c.lemma for c in candidates if c.lemma not in pools]:
            pools.update(zip(rest, inflector.propose(rest, self.tags)))
        priors = []
        for lemma, _, _, variants, _ in candidates:
            prior = {
                forms: (1 - HYPER.variant_share) * math.exp(score) + 1e-12
                for forms, score in pools[lemma][: HYPER.guesses]
            }
            for variant in () if lemma in seeded else variants:
                share = HYPER.variant_share * math.exp(self.variants.log_prior(variant))
                prior[variant.forms] = prior.get(variant.forms, 0.0) + share
            if corpus and len(prior) > 1 and lemma in thorough:
                prior = corpus.suffix_scorer.reweigh(lemma, prior)
            priors.append(prior or {inflector.guess([Query(lemma, self.tags)])[0][0].forms: 1.0})
        return priors

    def tables(
        self, candidate: CandidateLexeme, prior: dict[Forms, float], corpus: CorpusCounts, numbers: dict[str, int]
    ) -> CandidateTables:
        """`numbers` numbers the words of the text, and grows by those that are new."""
        places: dict[str, int] = {}
        cells = np.array([[places.setdefault(form, len(places)) for form in forms] for forms in prior])
        keys = list(map(corpus.key, places))
        counts = corpus.counts(keys, self.part)
        words, background = np.array([HIDDEN if " " in key else UNSEEN for key in keys]), np.ones(len(keys))
        for k in np.flatnonzero(counts).tolist():
            words[k] = numbers.setdefault(corpus.word_id(keys[k], self.part), len(numbers))
            background[k] = corpus.background(keys[k], self.part) / counts[k]
        log_priors = np.log(list(prior.values()))
        if not candidate.is_known:
            log_priors += candidate.log_odds + math.log(self.concentration)
        words, counts = words[cells], counts[cells]
        states = LexemeStates.build(words, counts, background[cells], self.usage, log_priors, candidate.is_known)
        return CandidateTables(list(prior), words, counts, states)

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
    def from_state(cls, part: int, state: State, inflector: Inflector) -> "WordClassModel":
        seeds = [(lemma, tuple(forms)) for lemma, forms in state["seeds"]]
        word_class = cls(part, tuple(map(tuple, state["tags"])), seeds, inflector)
        word_class.usage = state["usage"].reshape(len(word_class.tags))
        word_class.concentration, word_class.changes = float(state["concentration"]), dict(state["changes"])
        word_class.sample = state["sample"]
        word_class.alternations = [Alternation(kind, tuple(slots)) for kind, slots in state.get("alternations", ())]
        if not all(set(own.slots) <= set(range(len(word_class.tags))) for own in word_class.alternations):
            raise ValueError("an alternation names a slot that its part of speech lacks")
        return word_class
