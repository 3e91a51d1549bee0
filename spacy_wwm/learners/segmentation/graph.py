"""The probabilities of derivations, and the two steps of EM.

A string u, listed or not, is a root or comes from something shorter by one last step:

    g(u) = root(u) + sum over steps of  weight(base) P(affix | ending) P(change | junction)     suffixes
                                      + weight(left) P(compound) weight(right)                  compounds
                                      + P(prefix) weight(right)                                 prefixes

A base has weight if it is listed, if other words are built on it, or, by g itself, if it could be derived.
The last two carry a chain across steps that the list lacks. Each string counts once however many words are
built on it, so a run of suffixes is cheaper step by step than as one long suffix.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .derivation_model import DerivationModel, Expected
from .lexicon import Lexicon
from .steps import Kind, Steps

_LISTED, _SHARED, _HEAD = 0.125, 0.5, 2.7
"""The weight of a base for being listed, for having other words built on it, and for ending other words."""

_ONE_LETTER = -1.2
_CHANGE_PRIOR = np.array([0.02, 0.002, 0.02, 1.0], dtype=np.float32)
_FIRST_GUESS = np.array([0.1, 0.03, 0.3, 1.0, 0.3, 0.3])
"""Both by `Kind`."""


class Posteriors(NamedTuple):
    steps: np.ndarray
    """P(step | its child): (steps,)"""
    roots: np.ndarray
    """P(root | node): (nodes,)"""
    totals: np.ndarray
    """g(node): (nodes,)"""


class Graph:
    """The steps of a trie under a model, with all that stays the same from one iteration to the next."""

    def __init__(self, steps: Steps, lexicon: Lexicon, model: DerivationModel) -> None:
        self.steps, self.model, trie = steps, model, steps.trie
        events = steps.events()
        self._columns = {name: (at, model.tallies[name].index.columns(keys)) for name, (at, keys) in events.items()}
        self._heads_as_stems = model.tallies["stem"].index.columns(events["head"][1])
        self.pairs = model.roots.columns(trie)
        # Common words are more often roots. In a short list, a base is less often there by chance.
        root_bias = 0.3 * steps.family_commonness + 0.7 * np.log(lexicon.fullness)
        self._spelling = trie.sum_down(model.roots.spelling[self.pairs]) + root_bias

        # A base is seldom rarer than what is built on it.
        lead = steps.commonness - steps.family_commonness[steps.child]
        listed = np.float32(_LISTED / len(lexicon))
        self._listed = (steps.commonness >= 0) * listed * (1 + np.tanh(1.3 * lead))
        self._listed_head = (lexicon.commonness(events["head"][1]) >= 0) * listed
        self._shape = self._shape_weights()

        extending = np.arange(len(steps.child))[steps.extending]
        extending = extending[np.argsort(steps.child[extending], kind="stable")]
        bounds = np.searchsorted(steps.child[extending], [level.start for level in trie.levels] + [len(trie)])
        self._levels = [extending[start:end] for start, end in pairwise(bounds.tolist())]

    def _shape_weights(self) -> np.ndarray:
        """Long suffixes are mostly chains, and affixes of one letter mostly chance. No stem ends in an apostrophe."""
        steps, where = self.steps, self.steps.suffixing
        lengths, unlisted = steps.right_length[where], steps.node_commonness[steps.child[where]] < 0
        weights = np.ones(len(steps.child), dtype=np.float32)
        weights[where] = np.exp(-0.3 * (lengths - 2) + (lengths == 1) * (_ONE_LETTER - unlisted))
        weights[steps.prefixing] = np.exp(_ONE_LETTER * (steps.cut[steps.prefixing] == 1))
        weights[(steps.trie.letters.codes[steps.gap - 1] == ord("'")) & (steps.kind != Kind.PREFIX)] = 0
        return weights

    def first_guess(self) -> np.ndarray:
        """A listed word shares itself among its steps from listed words."""
        steps = self.steps
        length = np.where(steps.kind == Kind.PREFIX, steps.right_length, steps.cut + (steps.kind == Kind.DELETION))
        listed = (steps.node_commonness[steps.child] >= 0) & (steps.commonness >= 0)
        flow = _FIRST_GUESS[steps.kind] * (listed & (length > 3))
        flow[steps.headed] *= self._listed_head > 0
        return flow / (np.bincount(steps.child, flow, len(steps.trie))[steps.child] + 0.3)

    def bound_guess(self) -> np.ndarray:
        """A listed word shares itself among its possible suffixes, most where other words fork off."""
        steps = self.steps
        possible = (steps.kind == Kind.SUFFIX) & (steps.cut > 3) & (steps.node_commonness[steps.child] >= 0)
        guess = possible * (steps.trie.forks()[steps.left] + 0.5)
        return guess / np.maximum(np.bincount(steps.child, guess, len(steps.trie)), 1)[steps.child]

    def count(self, flow: np.ndarray) -> None:
        """The M-step. flow: (steps,), expected counts."""
        tallies = self.model.tallies
        for name, (where, columns) in self._columns.items():
            index = tallies[name].index
            tallies[name] = Expected(index, np.bincount(columns, flow[where], len(index) + 1).astype(np.float32))
        self.model.compounds = float(flow[self.steps.compounding].sum())

    def _counts(self, name: str) -> np.ndarray:
        return self.model.tallies[name].counts[self._columns[name][1]]

    def _suffix_weights(self) -> np.ndarray:
        """Halfway between P(suffix) and P(suffix | ending), times P(change | junction)."""
        counts = self.model.tallies["suffix"].counts
        sharpened = (_others(counts) + 1e-3) ** 1.5
        overall = (sharpened / sharpened.sum())[self._columns["suffix"][1]]
        here = (_others(self._counts("ending+suffix")) + 20 * overall) / (self._counts("ending") + 20)
        return np.sqrt(overall * here) * self.changes() * (counts.sum() / self.model.strings)

    def changes(self) -> np.ndarray:
        """P(change | junction) of each suffixing step, where no change is one outcome."""
        prior = _CHANGE_PRIOR[self.steps.kind[self.steps.suffixing]]
        return (_others(self._counts("change")) + 5 * prior) / (self._counts("junction") + 5)

    def posteriors(self, listed_only: bool = False) -> Posteriors:
        """The E-step."""
        steps, model = self.steps, self.model
        per_string = 0.0 if listed_only else 1 / model.strings
        # Only words that go on with another letter vouch for a stem, so none vouches for itself.
        stems, heads = self._counts("stem"), model.tallies["stem"].counts[self._heads_as_stems]
        base = self._listed.copy()
        vouching = np.maximum(stems - self._counts("branch"), 0)
        base[steps.extending] += _SHARED * per_string * vouching / np.sqrt(1 + stems)
        shared_head = _SHARED * per_string * _others(heads) / np.sqrt(1 + heads)
        head = self._listed_head + shared_head + _HEAD * per_string * _others(self._counts("head"))
        compounds = steps.compounding.stop - steps.compounding.start
        base[steps.prefixing] += shared_head[compounds:]

        rule = self._shape.copy()
        rule[steps.suffixing] *= self._suffix_weights()
        rule[steps.compounding] *= model.compounds / model.strings * head[:compounds]
        rule[steps.prefixing] *= (_others(self._counts("prefix")) + 1e-3) / model.strings

        root = np.exp(np.maximum(self._spelling + model.roots.ending[self.pairs], -600))
        scores = base.astype(np.float64) * rule
        totals = root + np.bincount(steps.child, scores, len(root))
        for level in [] if listed_only else self._levels:
            derived = model.derivable * totals[steps.left[level]] * rule[level]
            scores[level] += derived
            np.add.at(totals, steps.child[level], derived)
        return Posteriors(scores / totals[steps.child], root / totals, totals)

    def flow(self, posterior: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The expected count of each step and each node. A node counts once if it is listed or anything needs it."""
        steps = self.steps
        needed = (steps.node_commonness >= 0).astype(np.float64)
        for level in reversed(self._levels):
            np.add.at(needed, steps.left[level], np.minimum(needed[steps.child[level]], 1) * posterior[level])
        existence = np.minimum(needed, 1)
        return existence[steps.child] * posterior, existence


def _others(counts: np.ndarray) -> np.ndarray:
    """Counts less the one use that may be the word in hand."""
    return np.maximum(counts - 1, 0)
