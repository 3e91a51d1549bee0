"""Collapsed block Gibbs sampling of lexemes, over word types with counts (Dreyer and Eisner 2011, 6.9 and 7.1).

A Chinese restaurant table with N tokens weighs α Γ(N), and its Dirichlet over slots adds
Γ(A) / Γ(A + N) Π Γ(a + c) / Γ(a), over forms with count c. Here a sums α' H(slot) over the slots of a form, and A = α'.
With one more variable, the lexeme's rate μ, that product falls apart into one factor a form:

    α Γ(N) Γ(A) / Γ(A + N) Π Γ(a + c) / (Γ(a) c!)  =  α ∫ Π NegativeBinomial(c | a, μ) d log μ

Given each lexeme's table and rate, words choose their seats independently, so seats are summed out as well. One move
draws a lexeme's existence, table and rate together, and thereby reseats all the tokens of all the words it could hold.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln

STEP = 0.6
LOG_RATES = np.arange(-5, 15, STEP)
"""The grid of log μ on which the integral is taken."""
UNSEEN, HIDDEN = -1, -2
"""In place of a word's number: a form that the text lacks, and one that it could not show, as it has a space."""

_RATES = np.exp(LOG_RATES)
_LOG_ZERO = -np.log1p(_RATES)
_CLOSED = -1


class Menu(NamedTuple):
    """The states of one possible lexeme. A cell is a word of the text in one of the lexeme's tables."""

    base: np.ndarray
    """(tables, rates): the log weight of a state if all its words sit elsewhere."""
    claims: np.ndarray
    """(cells, rates): the odds that a word sits here rather than in the background."""
    words: np.ndarray
    """(cells,)"""
    members: np.ndarray
    """(tables, cells): 1 where the table has the cell."""
    is_host: bool

    @classmethod
    def build(
        cls,
        words: np.ndarray,
        counts: np.ndarray,
        background: np.ndarray,
        usage: np.ndarray,
        log_priors: np.ndarray,
        is_host: bool,
    ) -> "Menu":
        """words, counts, background: (tables, slots); usage: α' H, (slots,); log_priors: of α D(table), (tables,).

        `background` is the weight of a word and its count outside all lexemes. A word that sits elsewhere may be a
        homograph, which only bounds the lexeme's own count: P(count ≤ c) ≈ min(1, (1 + c) / (1 + μ))^a.
        """
        tables, slots = np.nonzero(words >= 0)
        _, first, cell = np.unique(words[tables, slots] * len(words) + tables, return_index=True, return_inverse=True)
        shape = np.bincount(cell, usage[slots], len(first))[:, None]
        place = tables[first], slots[first]
        count = counts[place][:, None]
        bounded = shape * np.minimum(np.log1p(count) + _LOG_ZERO, 0)
        ways = gammaln(shape + count) - gammaln(shape) - gammaln(count + 1) - np.log(background[place])[:, None]
        claims = np.exp(ways + shape * _LOG_ZERO + count * (LOG_RATES + _LOG_ZERO) - bounded)
        members = (np.arange(len(words))[:, None] == place[0]).astype(float)
        base = (log_priors + np.log(STEP))[:, None] + ((words == UNSEEN) @ usage)[:, None] * _LOG_ZERO
        return cls(base + members @ bounded, claims, words[place], members, is_host)

    def log_weights(self, rivals: np.ndarray) -> np.ndarray:
        """(tables, rates), against 0 for no lexeme. `rivals`, (cells,), is 1 plus all other claims on each word."""
        return self.base + self.members @ np.log1p(self.claims / rivals[:, None])

    def posterior(self, rivals: np.ndarray) -> np.ndarray:
        """(tables, rates). What is missing from 1 is the probability that there is no such lexeme."""
        scores = self.log_weights(rivals)
        top = scores.max() if self.is_host else max(scores.max(), 0)
        weights = np.exp(scores - top)
        return weights / (weights.sum() + (0 if self.is_host else np.exp(-top)))

    def seated(self, posterior: np.ndarray, rivals: np.ndarray) -> np.ndarray:
        """(cells,): the probability that the lexeme has the cell's table, and holds its word."""
        return ((self.members.T @ posterior) * self.claims / (self.claims + rivals[:, None])).sum(axis=1)


class Average(NamedTuple):
    """A lexeme's posterior over (tables, rates), and `Menu.seated`, averaged over samples."""

    states: np.ndarray
    seats: np.ndarray


class Sampler:
    def __init__(self, menus: Sequence[Menu], rng: np.random.Generator) -> None:
        """The lexemes enter an empty restaurant: hosts first, then those that explain the most."""
        self.menus, self._rng = menus, rng
        self.claims = np.ones(max((menu.words.max(initial=0) for menu in menus), default=0) + 1)
        """For each word, 1 for the background plus the claims of all open lexemes."""
        self.tables = [_CLOSED] * len(menus)
        self._held = [(np.zeros(0, int), np.zeros(0))] * len(menus)
        merits = [(menu.is_host, menu.log_weights(self.claims[menu.words]).max()) for menu in menus]
        self._order = sorted(range(len(menus)), key=merits.__getitem__, reverse=True)

    def run(self, burn_in: int, sweeps: int) -> list[Average]:
        """Averages the distribution of each move rather than its outcome, which needs fewer sweeps."""
        averages = [Average(np.zeros(menu.base.shape), np.zeros(len(menu.words))) for menu in self.menus]
        for sweep in range(burn_in + sweeps):
            for k, chance in zip(self._order, self._rng.random(len(self._order)).tolist()):
                posterior, rivals = self._move(k, chance)
                if sweep >= burn_in:
                    states, seats = averages[k]
                    states += posterior / sweeps
                    seats += self.menus[k].seated(posterior, rivals) / sweeps
        return averages

    def _move(self, k: int, chance: float) -> tuple[np.ndarray, np.ndarray]:
        menu, (words, claims) = self.menus[k], self._held[k]
        self.claims[words] -= claims
        posterior = menu.posterior(rivals := np.maximum(self.claims[menu.words], 1))
        table, rate = divmod(int(posterior.cumsum().searchsorted(chance)), len(LOG_RATES))
        if table < len(posterior):
            cells = menu.members[table] > 0
            words, claims = menu.words[cells], menu.claims[cells, rate]
            self.claims[words] += claims
            self.tables[k], self._held[k] = table, (words, claims)
        else:
            self.tables[k], self._held[k] = _CLOSED, (words[:0], claims[:0])
        return posterior, rivals

    def sample(self) -> list[tuple[int, int, np.ndarray]]:
        """(lexeme, table, its seated words) for the open lexemes, with one seat drawn for each word."""
        tickets = self._rng.random(len(self.claims)) * self.claims
        drawn = []
        for k, (table, (words, claims)) in enumerate(zip(self.tables, self._held)):
            if table != _CLOSED:
                drawn.append((k, table, words[(tickets[words] >= 0) & (tickets[words] < claims)]))
                tickets[words] -= claims
        return drawn
