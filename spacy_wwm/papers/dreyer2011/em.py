"""Monte Carlo EM (3.2 and 7), and the average over all its samples (8.1)."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ...ml.arrays import group_bounds
from ...ml.ngram import CharModel
from ...progress import track
from .corpus import TaggedWord, TokenCounts
from .grammar import Grammar, seed_pairs
from .hyperparameters import HYPER
from .priors import fit_concentration, fit_seats, tag_features
from .sampler import NONE, Messages, Priors, Seating, seat, sweep
from .transducer import Spellings

_LEAST_BELIEF = 1e-3


class LemmaValue(NamedTuple):
    """A value for the lemma of a lexeme. A seed has `forms`, by the numbers of their slots."""

    text: str
    part: int
    forms: Mapping[int, str]


class AveragedParadigm(NamedTuple):
    """What the samples say of the lexeme that has some lemma."""

    lemma: LemmaValue
    probability: float
    """That there is such a lexeme."""
    spellings: list[Spellings]
    """Of each slot, given that there is."""
    shares: dict[str, float]
    """For a case-folded word, the share of its tokens that belong to the lexeme."""


class MessageTable:
    """The 25 best spellings of each lemma's slots under the present θ, and the words among them (3.3).

    Attributes:
        spellings: By lemma and slot. A seed dictates the spelling of the slots that it fills (7.2).
        words: Those of the corpus that some lemma spells. No other can be inflected, so no other is sampled.
        messages: The same by word, for the sampler.
        forms: (word, lemma, slot) -> the spelling before it was case-folded.
    """

    def __init__(self, grammars: Sequence[Grammar], lemmas: Sequence[LemmaValue], corpus: TokenCounts) -> None:
        self.spellings: list[list[Spellings]] = [[] for _ in lemmas]
        for part, grammar in enumerate(grammars):
            own = {number: lemma for number, lemma in enumerate(lemmas) if lemma.part == part}
            for slot in range(len(grammar.seats)):
                best = grammar.transducers.best_forms(slot, [lemma.text for lemma in own.values()], HYPER.spellings)
                for (number, lemma), spellings in zip(own.items(), best):
                    self.spellings[number].append([(lemma.forms[slot], 1.0)] if slot in lemma.forms else spellings)

        numbers: dict[TaggedWord, int] = {}
        cells: dict[tuple[int, int, int], tuple[str, float]] = {}
        for number, slots in enumerate(self.spellings):
            for slot, spellings in enumerate(slots):
                for form, probability in spellings:
                    if word := corpus.find(form, lemmas[number].part):
                        cells.setdefault((numbers.setdefault(word, len(numbers)), number, slot), (form, probability))
        ordered = sorted(cells)
        words, *places = np.array(ordered, int).reshape(-1, 3).T.copy()
        probabilities = np.array([cells[cell][1] for cell in ordered])
        self.words = list(numbers)
        self.messages = Messages(group_bounds(words, len(numbers)), places[0], places[1], probabilities)
        self.forms = {cell: form for cell, (form, _) in cells.items()}


class MonteCarloEM:
    """Alternates between sampling the tokens' analyses and refitting the grammars, which it changes in place.

    Args:
        grammars: One for each part of speech.
        hosts: The seeds and the lemmas that are known to exist (7.2).
        others: The values that the lemma of any other lexeme may take.
        corpus: The tokens.
    """

    def __init__(
        self,
        grammars: Sequence[Grammar],
        hosts: Sequence[LemmaValue],
        others: Sequence[LemmaValue],
        corpus: TokenCounts,
    ) -> None:
        self._grammars, self._hosts, self._lemmas, self._corpus = grammars, hosts, [*hosts, *others], corpus
        self._rng = np.random.default_rng(0)
        # Sums over all samples, by lemma: of its lexemes, of each slot's spellings, and of its shares of words.
        self._samples = 0
        self._existence = np.zeros(len(self._lemmas))
        self._spellings: dict[int, list[defaultdict[str, float]]] = {}
        self._shares: defaultdict[int, defaultdict[str, float]] = defaultdict(lambda: defaultdict(float))

    def run(self, rounds: int) -> list[AveragedParadigm]:
        """Refit θ `rounds` times, and sample before and after each. With 0, all grammar variables stay as they are.

        Returns:
            The average for each lemma that some sample had, in the order in which they were given.
        """
        for left in track(range(rounds, -1, -1), "Learning paradigms"):
            table = MessageTable(self._grammars, self._lemmas, self._corpus)
            seating = self._e_step(table, refit=rounds > 0)
            if left:
                self._refit_paradigms(table, seating)
        return [self._average(number) for number in sorted(self._spellings)]

    # The E step

    def _e_step(self, table: MessageTable, refit: bool) -> Seating:
        """Fill an empty restaurant, and take a sample after each sweep. Returns the last one."""
        tokens = np.array([self._corpus.tokens(word) for word in table.words], int)
        priors = self._priors(table.words)
        seating = Seating.empty(len(self._hosts), priors)
        seat(seating, table.messages, priors, np.repeat(np.arange(len(tokens), dtype=np.int32), tokens), self._rng)
        for _ in range(HYPER.sweeps):
            sweep(seating, table.messages, priors, self._rng)
            self._add_sample(table, seating, tokens)
            if refit:
                self._refit_restaurants(seating, priors)
        return seating

    def _priors(self, words: Sequence[TaggedWord]) -> Priors:
        """No second lexeme has the lemma of a host."""
        seats = np.zeros((len(self._grammars), max(len(grammar.seats) for grammar in self._grammars)))
        for part, grammar in enumerate(self._grammars):
            seats[part, : len(grammar.seats)] = grammar.seats
        lemmas = np.exp([self._grammars[part].lemmas.log_prob(text) for text, part, _ in self._lemmas])
        lemmas[: len(self._hosts)] = 0
        return Priors(
            np.array([lemma.part for lemma in self._lemmas]),
            lemmas,
            np.array([grammar.concentration for grammar in self._grammars]),
            seats,
            seats.sum(axis=1),
            np.array([self._corpus.uninflected_weight(word) for word in words]),
        )

    # The M step

    def _refit_restaurants(self, seating: Seating, priors: Priors) -> None:
        """α, α' and φ, which are cheap enough to refit to every sample. `priors` is brought up to date."""
        tables = np.flatnonzero(seating.lemmas[:, 0] != NONE)
        for part, grammar in enumerate(self._grammars):
            own = tables[priors.parts[seating.lemmas[tables, 0]] == part]
            counts = seating.counts[own, : len(grammar.seats)].astype(float)
            features = tag_features(grammar.transducers.tags)
            variances = np.full(features.shape[1], HYPER.variance)
            grammar.concentration = fit_concentration(len(own), counts.sum() + np.sum(own < seating.hosts))
            grammar.seats = fit_seats(features, variances, np.indices(counts.shape)[1], counts, np.ones(len(own)))
            priors.concentrations[part], priors.seat_concentrations[part] = grammar.concentration, grammar.seats.sum()
            priors.seats[part, : len(grammar.seats)] = grammar.seats

    def _refit_paradigms(self, table: MessageTable, seating: Seating) -> None:
        """θ and p(lemma), to the seeds and the last sample. Each lexeme's lemma is drawn from its belief."""
        lexemes = np.flatnonzero(seating.lemmas[:, 0] != NONE).tolist()
        drawn = {k: int(self._rng.choice(seating.lemmas[k], p=seating.beliefs[k])) for k in lexemes}
        for part, grammar in enumerate(self._grammars):
            own = {lexeme: number for lexeme, number in drawn.items() if self._lemmas[number].part == part}
            found: list[list[tuple[str, str]]] = [[] for _ in grammar.seats]
            for lexeme, number in own.items():
                for slot, word in _filled(seating, lexeme):
                    if slot not in self._lemmas[number].forms:
                        found[slot].append((self._lemmas[number].text, table.forms[word, number, slot]))
            pairs = seed_pairs(len(found), [(host.text, host.forms) for host in self._hosts if host.part == part])
            for seeded, others in zip(pairs, found):
                room = HYPER.pairs_per_slot - len(seeded)
                seeded += [others[k] for k in self._rng.permutation(len(others))[:room]]
            grammar.transducers.fit(pairs, HYPER.later_iterations)
            grammar.lemmas = CharModel.fit(self._lemmas[number].text for number in own.values())

    # The average

    def _add_sample(self, table: MessageTable, seating: Seating, tokens: np.ndarray) -> None:
        """A seat with customers has their spelling, and an empty one has the lemma's 25 best (3.3, cases 1 and 2)."""
        self._samples += 1
        for lexeme, number, belief in _beliefs(seating):
            self._existence[number] += belief
            if number not in self._spellings:
                self._spellings[number] = [defaultdict(float) for _ in table.spellings[number]]
            filled = dict(_filled(seating, lexeme))
            for slot, sums in enumerate(self._spellings[number]):
                if slot in filled:
                    word = filled[slot]
                    sums[table.forms[word, number, slot]] += belief
                    self._shares[number][table.words[word][0]] += belief * seating.counts[lexeme, slot] / tokens[word]
                else:
                    for form, probability in table.spellings[number][slot]:
                        sums[form] += belief * probability

    def _average(self, number: int) -> AveragedParadigm:
        existence = float(self._existence[number])
        spellings = [
            sorted(((form, mass / existence) for form, mass in sums.items()), key=lambda spelling: -spelling[1])
            for sums in self._spellings[number]
        ]
        shares = {word: float(share / self._samples) for word, share in self._shares[number].items()}
        return AveragedParadigm(self._lemmas[number], min(existence / self._samples, 1.0), spellings, shares)


def _beliefs(seating: Seating) -> Iterator[tuple[int, int, float]]:
    """(table, lemma, probability) for the lemmas that a table may well have."""
    tables, ranks = np.nonzero(seating.beliefs > _LEAST_BELIEF)
    return zip(tables.tolist(), seating.lemmas[tables, ranks].tolist(), seating.beliefs[tables, ranks].tolist())


def _filled(seating: Seating, table: int) -> list[tuple[int, int]]:
    """(slot, word) for the seats that have customers."""
    return [(slot, word) for slot, word in enumerate(seating.spellings[table].tolist()) if word != NONE]
