"""Collapsed block Gibbs sampling of lexemes, over word types with counts (after Dreyer and Eisner 2011, 6.9 and 7.1).

In a Dirichlet process a lexeme with N tokens weighs α Γ(N), and its Dirichlet over slots adds
Γ(A) / Γ(A + N) Π Γ(a + c) / Γ(a), over forms with count c. Here a sums α' H(slot) over the slots of a form, and A = α'.
With one more variable, the lexeme's rate μ, that product falls apart into one factor a form:

    α Γ(N) Γ(A) / Γ(A + N) Π Γ(a + c) / (Γ(a) c!)  =  α ∫ Π NegativeBinomial(c | a, μ) d log μ

Given each lexeme's table and rate, words choose their lexemes independently, so that choice is summed out as well. One
move draws a lexeme's existence, table and rate together, and thereby reassigns all the words that it could hold.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

STEP = 0.6
LOG_RATES = np.arange(-5, 15, STEP)
"""The grid of log μ on which the integral is taken."""
UNSEEN, HIDDEN = -1, -2
"""In place of a word's number: a form that the text lacks, and one that it could not show, as it has a space."""

_RATES = np.exp(LOG_RATES)
_LOG_ZERO = -np.log1p(_RATES)
_ABSENT = -1


class LexemeStates(NamedTuple):
    """The states of one possible lexeme. A cell is a word of the text in one of the lexeme's tables."""

    base: np.ndarray
    """(tables, rates): the log weight of a state if all its words belong elsewhere."""
    odds: np.ndarray
    """(cells, rates): the odds that a word belongs here rather than to the background."""
    words: np.ndarray
    """(cells,)"""
    members: np.ndarray
    """(tables, cells): 1 where the table has the cell."""
    is_known: bool

    @classmethod
    def build(
        cls,
        words: np.ndarray,
        counts: np.ndarray,
        background: np.ndarray,
        usage: np.ndarray,
        log_priors: np.ndarray,
        is_known: bool,
    ) -> "LexemeStates":
        """The states of a lexeme with these tables.

        A word that belongs elsewhere may be a homograph, which only bounds the lexeme's own count:
        P(count ≤ c) ≈ min(1, (1 + c) / (1 + μ))^a.

        Args:
            words: The number of each form's word, `UNSEEN` or `HIDDEN`, shape (tables, slots).
            counts: Its count, in the same shape.
            background: The weight of that word and count outside all lexemes, in the same shape.
            usage: α' H, shape (slots,).
            log_priors: log α D(table), shape (tables,).
            is_known: Whether the lexeme exists for sure.
        """
        from scipy.special import gammaln

        tables, slots = np.nonzero(words >= 0)
        _, first, cell = np.unique(words[tables, slots] * len(words) + tables, return_index=True, return_inverse=True)
        shape = np.bincount(cell, usage[slots], len(first))[:, None]
        place = tables[first], slots[first]
        count = counts[place][:, None]
        bounded = shape * np.minimum(np.log1p(count) + _LOG_ZERO, 0)
        ways = gammaln(shape + count) - gammaln(shape) - gammaln(count + 1) - np.log(background[place])[:, None]
        odds = np.exp(ways + shape * _LOG_ZERO + count * (LOG_RATES + _LOG_ZERO) - bounded)
        members = (np.arange(len(words))[:, None] == place[0]).astype(float)
        base = (log_priors + np.log(STEP))[:, None] + ((words == UNSEEN) @ usage)[:, None] * _LOG_ZERO
        return cls(base + members @ bounded, odds, words[place], members, is_known)

    def log_weights(self, rivals: np.ndarray) -> np.ndarray:
        """(tables, rates), against 0 for no lexeme. `rivals`, (cells,), is `LexemeSampler.odds` without its own."""
        return self.base + self.members @ np.log1p(self.odds / rivals[:, None])

    def posterior(self, rivals: np.ndarray) -> np.ndarray:
        """(tables, rates). What is missing from 1 is the probability that there is no such lexeme."""
        scores = self.log_weights(rivals)
        top = scores.max() if self.is_known else max(scores.max(), 0)
        weights = np.exp(scores - top)
        return weights / (weights.sum() + (0 if self.is_known else np.exp(-top)))

    def shares(self, posterior: np.ndarray, rivals: np.ndarray) -> np.ndarray:
        """(cells,): the probability that the lexeme has the cell's table, and holds its word."""
        return ((self.members.T @ posterior) * self.odds / (self.odds + rivals[:, None])).sum(axis=1)


class StateAverage(NamedTuple):
    """A lexeme's posterior over (tables, rates), and `LexemeStates.shares`, averaged over samples."""

    states: np.ndarray
    shares: np.ndarray


class LexemeSampler:
    """Starts from an empty lexicon, and visits the known lexemes first, then those that explain the most."""

    def __init__(self, lexemes: Sequence[LexemeStates], rng: np.random.Generator) -> None:
        self.lexemes, self._rng = lexemes, rng
        self.odds = np.ones(max((lexeme.words.max(initial=0) for lexeme in lexemes), default=0) + 1)
        """For each word, 1 for the background plus the odds of all lexemes that exist."""
        self.tables = [_ABSENT] * len(lexemes)
        self._held = [(np.zeros(0, int), np.zeros(0))] * len(lexemes)
        merits = [(lexeme.is_known, lexeme.log_weights(self.odds[lexeme.words]).max()) for lexeme in lexemes]
        self._order = sorted(range(len(lexemes)), key=merits.__getitem__, reverse=True)

    def run(self, burn_in: int, sweeps: int) -> list[StateAverage]:
        """Averages the distribution of each move rather than its outcome, which needs fewer sweeps."""
        averages = [StateAverage(np.zeros(lexeme.base.shape), np.zeros(len(lexeme.words))) for lexeme in self.lexemes]
        for sweep in range(burn_in + sweeps):
            for k, chance in zip(self._order, self._rng.random(len(self._order)).tolist()):
                posterior, rivals = self._move(k, chance)
                if sweep >= burn_in:
                    states, shares = averages[k]
                    states += posterior / sweeps
                    shares += self.lexemes[k].shares(posterior, rivals) / sweeps
        return averages

    def _move(self, k: int, chance: float) -> tuple[np.ndarray, np.ndarray]:
        lexeme, (words, odds) = self.lexemes[k], self._held[k]
        self.odds[words] -= odds
        rivals = np.maximum(self.odds[lexeme.words], 1)
        posterior = lexeme.posterior(rivals)
        table, rate = divmod(int(posterior.cumsum().searchsorted(chance)), len(LOG_RATES))
        if table < len(posterior):
            cells = lexeme.members[table] > 0
            words, odds = lexeme.words[cells], lexeme.odds[cells, rate]
            self.odds[words] += odds
            self.tables[k], self._held[k] = table, (words, odds)
        else:
            self.tables[k], self._held[k] = _ABSENT, (words[:0], odds[:0])
        return posterior, rivals

    def sample(self) -> list[tuple[int, int, np.ndarray]]:
        """(lexeme, table, its words) for the lexemes that exist, with one owner drawn for each word."""
        tickets = self._rng.random(len(self.odds)) * self.odds
        drawn = []
        for k, (table, (words, odds)) in enumerate(zip(self.tables, self._held)):
            if table != _ABSENT:
                drawn.append((k, table, words[(tickets[words] >= 0) & (tickets[words] < odds)]))
                tickets[words] -= odds
        return drawn
