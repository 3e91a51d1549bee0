"""Monte Carlo EM (Dreyer and Eisner 2011, 3.2 and 7): sample the lexicon, refit the grammar to it, and repeat."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from ...progress import track
from ..inflection.collecting import Collection
from ..inflection.inflector import Inflector
from ..inflection.tables import Table
from .discovery import Discovery
from .restaurant import Candidate, Restaurant, Seating
from .sampler import HIDDEN, UNSEEN, Average, Sampler
from .text import Text
from .usage import fit_usage

_BURN_IN, _SWEEPS = 2, 3
_EXPLORED = 4000
"""The new lexemes, for each part of speech, that the grammar is learned from."""
_TAUGHT = 1500
_TAUGHT_WEIGHT = 0.5
_NEGLIGIBLE = 0.01
_SURE = 0.7
EFFORT, _INTERIM_EFFORT = 0.3, 0.01
"""Between rounds the inflector only proposes tables, for which its transducer needs no training."""


class Posterior(NamedTuple):
    """The result of an E step. `claims` is `Sampler.claims` by word."""

    candidates: Sequence[Candidate]
    seatings: list[Seating]
    averages: list[Average]
    sample: list[tuple[int, int, np.ndarray]]
    claims: dict[str, float]

    def likelier_than(self, probability: float) -> list[Candidate]:
        return [candidate for candidate, own in zip(self.candidates, self.averages) if own.states.sum() > probability]


class Trainer:
    def __init__(self, inflector: Inflector, restaurants: Sequence[Restaurant], text: Text, seed: int) -> None:
        self.inflector, self.restaurants, self.text, self._seed = inflector, restaurants, text, seed
        self._rng = np.random.default_rng(seed)

    def run(self, hosts: list[Candidate], rounds: int, max_lexemes: int) -> Posterior:
        """Hosts alone give the first slot weights, since their tables are the surest."""
        if not self.text:
            return self.expect(hosts, careful=True)
        for _ in range(2 if rounds else 0):
            self._refit_usage(self.expect(hosts))
        searches = [Discovery(r, self.text, [c for c in hosts if c.part == r.number]) for r in self.restaurants]
        explored = min(max_lexemes, _EXPLORED)
        candidates = list(hosts)
        for part, search in enumerate(searches):
            candidates += islice(search.last_parts(c.lemma for c in hosts if c.part == part), explored)
        candidates += self._discover(searches, explored)
        if rounds:
            candidates = self._with_new_alternations(candidates)
        seeds, posterior = self.inflector.collection, self._without_impostors(self.expect(candidates), searches)
        candidates = list(posterior.candidates)
        for left in track(range(rounds - 1, -1, -1), "Learning paradigms"):
            self._refit_usage(posterior)
            self._refit_concentrations(posterior, searches)
            self._refit_changes(posterior)
            self._refit_spelling(posterior, seeds, is_last=not left)
            alive = posterior.likelier_than(_NEGLIGIBLE)
            candidates = [self.restaurants[c.part].candidate(c.lemma, self.text) if c.is_host else c for c in alive]
            if left:
                posterior = self.expect(candidates)
        return self.expect(candidates + self._discover(searches, max_lexemes - explored), careful=True)

    def _discover(self, searches: Sequence[Discovery], n: int) -> list[Candidate]:
        return [
            c for search in searches for c in track(search.more(n), "Finding lexemes", n) if not search.is_foreign(c)
        ]

    def _with_new_alternations(self, candidates: Sequence[Candidate]) -> list[Candidate]:
        shown = [
            restaurant.learn_alternations((c.lemma for c in candidates if c.part == restaurant.number), self.text)
            for restaurant in self.restaurants
        ]
        return [
            c._replace(variants=self.restaurants[c.part].candidate(c.lemma, self.text).variants)
            if c.lemma in shown[c.part]
            else c
            for c in candidates
        ]

    def _without_impostors(self, posterior: Posterior, searches: Sequence[Discovery]) -> Posterior:
        """The first sample shows which endings mark another part of speech. Its lexemes must not teach the grammar."""
        for search in searches:
            search.learn_foreign_endings(posterior.likelier_than(_SURE))
        if not any(searches[c.part].is_foreign(c) for c in posterior.candidates):
            return posterior
        return self.expect([c for c in posterior.likelier_than(_NEGLIGIBLE) if not searches[c.part].is_foreign(c)])

    def expect(self, candidates: Sequence[Candidate], careful: bool = False) -> Posterior:
        numbers: dict[str, int] = {}
        seated: dict[int, Seating] = {}
        for restaurant in self.restaurants:
            own = {k: c for k, c in enumerate(candidates) if c.part == restaurant.number}
            priors = restaurant.priors(list(own.values()), self.inflector, self.text, careful)
            seated |= {k: restaurant.seating(own[k], prior, self.text, numbers) for k, prior in zip(own, priors)}
        seatings = [seated[k] for k in range(len(candidates))]
        sampler = Sampler([seating.menu for seating in seatings], self._rng)
        averages = sampler.run(_BURN_IN, _SWEEPS)
        return Posterior(candidates, seatings, averages, sampler.sample(), dict(zip(numbers, sampler.claims.tolist())))

    def _refit_usage(self, posterior: Posterior) -> None:
        """New lexemes together weigh no more than the hosts: many only look like their part of speech."""
        for restaurant in self.restaurants:
            forms, counts, hosted = [], [], []
            for k, table, seated in posterior.sample:
                if (candidate := posterior.candidates[k]).part == restaurant.number and len(seated):
                    words, own = posterior.seatings[k].words[table], posterior.seatings[k].counts[table]
                    held = (words[:, None] == seated).any(axis=1)
                    unseen = len(posterior.claims) + np.arange(len(words))
                    forms.append(np.where(held, words, np.where(words == UNSEEN, unseen, HIDDEN)))
                    counts.append(own)
                    hosted.append(candidate.is_host)
            if forms:
                share = min(1, max(sum(hosted), 50) / max(hosted.count(False), 1))
                weights = np.where(hosted, 1, share)
                restaurant.set_usage(fit_usage(restaurant.tags, np.array(forms), np.array(counts), weights))

    def _refit_concentrations(self, posterior: Posterior, searches: Sequence[Discovery]) -> None:
        """Restaurants open tables in proportion to their α, so α / α₀ is that of new lexemes to background words."""
        for restaurant, search in zip(self.restaurants, searches):
            opened = [posterior.candidates[k] for k, _, seated in posterior.sample if len(seated)]
            new = sum(c.part == restaurant.number and not c.is_host for c in opened)
            words = zip(range(search.read), self.text.words(restaurant.number))
            background = sum(1 / posterior.claims.get(word.casefold(), 1) for _, word in words)
            restaurant.concentration = (new + 1) / (background + 10)

    def _refit_changes(self, posterior: Posterior) -> None:
        counts: list[Counter[str]] = [Counter() for _ in self.restaurants]
        for k, table, seated in posterior.sample:
            candidate, forms = posterior.candidates[k], posterior.seatings[k].tables[table]
            if len(seated) > 1:
                counts[candidate.part].update(c for v in candidate.variants if v.forms == forms for c in v.changes)
        for restaurant, own in zip(self.restaurants, counts):
            restaurant.set_changes(dict(own))

    def _refit_spelling(self, posterior: Posterior, seeds: Collection, is_last: bool) -> None:
        """The inflector learns from the seeds, and from the sure tables that the text attests most fully."""
        taught = []
        for restaurant in self.restaurants:
            seeded, ranked = dict(restaurant.seeds), []
            for candidate, seating, (states, seats) in zip(*posterior[:3]):
                best = int((chances := states.sum(axis=1)).argmax())
                if candidate.part == restaurant.number and candidate.lemma not in seeded and chances[best] > _SURE:
                    held = seating.menu.words[(seating.menu.members[best] > 0) & (seats > chances[best] / 2)]
                    if len(held) > 1 and restaurant.variants.has_usual_shape(candidate.lemma, seating.tables[best]):
                        coverage = restaurant.usage @ (seating.words[best][:, None] == held).any(axis=1)
                        own = set(self.inflector.slots_of(candidate.lemma, self.inflector.parts[candidate.part]))
                        forms = {tag: form for tag, form in zip(restaurant.tags, seating.tables[best]) if tag in own}
                        ranked.append((coverage * chances[best], Table(candidate.lemma, forms, _TAUGHT_WEIGHT)))
            ranked.sort(key=lambda entry: -entry[0])
            taught += [table for _, table in ranked[:_TAUGHT]]
        by_patterns = all(own.tags == part.core for own, part in zip(self.restaurants, self.inflector.parts))
        effort = _INTERIM_EFFORT if by_patterns else EFFORT
        if is_last:  # its steps grow as the root of the data, and must be no fewer than the seeds alone would get
            effort = max(EFFORT, (1 + _TAUGHT_WEIGHT * len(taught) / len(seeds.tables)) ** -0.5)
        self.inflector = Inflector.fit(replace(seeds, tables=[*seeds.tables, *taught]), effort=effort, seed=self._seed)
