"""The probabilities of derivations, and the two steps of EM.

A string u, listed or not, is a root or comes from something shorter by one last step:

    g(u) = root(u) + sum over steps of  weight(base) P(affix | ending) P(change | junction)     suffixes
                                      + weight(left) P(compound) weight(right)                  compounds
                                      + P(prefix) weight(right)                                 prefixes

A base has weight if it is listed, if other words are built on it, or, by g itself, if it could be derived.
The last two carry a chain across steps that the list lacks. Each string counts once however many words are
built on it, so a run of suffixes is cheaper step by step than as one long suffix.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...ml.index import FeatureIndex
from ...state import State
from .hyperparameters import HYPER
from .steps import AffixCandidates, DerivationSteps, StepKind
from .trie import RootSpelling
from .wordlist import RankedWords


@dataclass
class ExpectedCounts:
    """ExpectedCounts counts by key, and a last 0 for all other keys."""

    index: FeatureIndex
    counts: np.ndarray

    def without_negligible(self) -> "ExpectedCounts":
        kept = self.counts[:-1] > HYPER.min_count
        return ExpectedCounts(FeatureIndex(self.index.keys[kept]), self.counts[np.append(kept, True)])


@dataclass
class DerivationModel:
    """The parameters. `counts` has those of each kind of event in `DerivationSteps.events`."""

    affixes: AffixCandidates
    roots: RootSpelling
    counts: dict[str, ExpectedCounts]
    derivable: float
    """The weight of a base that is merely derivable."""
    strings: float
    """The expected number of distinct words and bases."""
    compounds: float = 0.0
    """The expected number of compounds."""
    coverage: float = 0.0
    """The share of the training words that seem at first sight to be built on listed ones. It is not saved."""

    def to_state(self) -> State:
        return {
            "affixes": [index.keys for index in self.affixes],
            "roots": [self.roots.pairs.keys, self.roots.spelling, self.roots.ending],
            "tallies": {name: [counted.index.keys, counted.counts] for name, counted in self.counts.items()},
            "totals": [self.derivable, self.strings, self.compounds],
        }

    @classmethod
    def from_state(cls, state: State) -> "DerivationModel":
        pairs, *weights = state["roots"]
        tables = [state["roots"], *state["tallies"].values()]
        if any(len(values) != len(keys) + 1 for keys, *rest in tables for values in rest):
            raise ValueError("derivations need one weight for each key")
        counts = {name: ExpectedCounts(FeatureIndex(keys), counts) for name, (keys, counts) in state["tallies"].items()}
        affixes = AffixCandidates(*map(FeatureIndex, state["affixes"]))
        return cls(affixes, RootSpelling(FeatureIndex(pairs), *weights), counts, *state["totals"])


class Posteriors(NamedTuple):
    steps: np.ndarray
    """P(step | its child): (steps,)"""
    roots: np.ndarray
    """P(root | node): (nodes,)"""


class DerivationGraph:
    """The steps of a trie under a model, with all that stays the same from one iteration to the next."""

    def __init__(self, steps: DerivationSteps, wordlist: RankedWords, model: DerivationModel) -> None:
        self.steps, self.model, trie = steps, model, steps.trie
        events = steps.events()
        self._columns = {name: (at, model.counts[name].index.columns(keys)) for name, (at, keys) in events.items()}
        self._heads_as_stems = model.counts["stem"].index.columns(events["head"][1])
        self.pairs = model.roots.columns(trie)
        # Common words are more often roots. In a short list, a base is less often there by chance.
        root_bias = HYPER.common_root * steps.family_commonness + HYPER.short_list_root * np.log(wordlist.fullness)
        self._spelling = trie.sum_down(model.roots.spelling[self.pairs]) + root_bias

        # A base is seldom rarer than what is built on it.
        lead = steps.commonness - steps.family_commonness[steps.child]
        listed = np.float32(HYPER.listed_weight / len(wordlist))
        self._listed = (steps.commonness >= 0) * listed * (1 + np.tanh(HYPER.lead_slope * lead))
        self._listed_head = (wordlist.commonness(events["head"][1]) >= 0) * listed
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
        weights[where] = np.exp(HYPER.suffix_letter * (lengths - 2) + (lengths == 1) * (HYPER.one_letter - unlisted))
        weights[steps.prefixing] = np.exp(HYPER.one_letter * (steps.cut[steps.prefixing] == 1))
        weights[(steps.trie.letters.codes[steps.gap - 1] == ord("'")) & (steps.kind != StepKind.PREFIX)] = 0
        return weights

    def first_guess(self) -> np.ndarray:
        """A listed word shares itself among its steps from listed words."""
        steps = self.steps
        length = np.where(
            steps.kind == StepKind.PREFIX, steps.right_length, steps.cut + (steps.kind == StepKind.DELETION)
        )
        listed = (steps.node_commonness[steps.child] >= 0) & (steps.commonness >= 0)
        flow = np.array(HYPER.first_guess)[steps.kind] * (listed & (length > 3))
        flow[steps.headed] *= self._listed_head > 0
        return flow / (np.bincount(steps.child, flow, len(steps.trie))[steps.child] + 0.3)

    def bound_guess(self) -> np.ndarray:
        """A listed word shares itself among its possible suffixes, most where other words fork off."""
        steps = self.steps
        possible = (steps.kind == StepKind.SUFFIX) & (steps.cut > 3) & (steps.node_commonness[steps.child] >= 0)
        guess = possible * (steps.trie.forks()[steps.left] + 0.5)
        return guess / np.maximum(np.bincount(steps.child, guess, len(steps.trie)), 1)[steps.child]

    def count(self, flow: np.ndarray) -> None:
        """The M-step: count the model's events.

        Args:
            flow: The expected count of each step, shape (steps,).
        """
        counts = self.model.counts
        for name, (where, columns) in self._columns.items():
            index = counts[name].index
            counts[name] = ExpectedCounts(index, np.bincount(columns, flow[where], len(index) + 1).astype(np.float32))
        self.model.compounds = float(flow[self.steps.compounding].sum())

    def _counts(self, name: str) -> np.ndarray:
        return self.model.counts[name].counts[self._columns[name][1]]

    def _suffix_weights(self) -> np.ndarray:
        """Halfway between P(suffix) and P(suffix | ending), times P(change | junction)."""
        counts = self.model.counts["suffix"].counts
        sharpened = (_others(counts) + 1e-3) ** HYPER.suffix_exponent
        overall = (sharpened / sharpened.sum())[self._columns["suffix"][1]]
        here = _others(self._counts("ending+suffix")) + HYPER.smoothing * overall
        here /= self._counts("ending") + HYPER.smoothing
        return np.sqrt(overall * here) * self.changes() * (counts.sum() / self.model.strings)

    def changes(self) -> np.ndarray:
        """P(change | junction) of each suffixing step, where no change is one outcome."""
        prior = np.array(HYPER.change_prior, dtype=np.float32)[self.steps.kind[self.steps.suffixing]]
        smoothed = _others(self._counts("change")) + HYPER.change_smoothing * prior
        return smoothed / (self._counts("junction") + HYPER.change_smoothing)

    def posteriors(self, listed_only: bool = False) -> Posteriors:
        """The E-step: g of every node, from the shortest up.

        Args:
            listed_only: Whether only listed words may be bases.
        """
        steps, model = self.steps, self.model
        per_string = 0.0 if listed_only else 1 / model.strings
        # Only words that go on with another letter support a stem, so none supports itself.
        stems, heads = self._counts("stem"), model.counts["stem"].counts[self._heads_as_stems]
        base = self._listed.copy()
        support = np.maximum(stems - self._counts("branch"), 0)
        base[steps.extending] += HYPER.shared_weight * per_string * support / np.sqrt(1 + stems)
        shared_head = HYPER.shared_weight * per_string * _others(heads) / np.sqrt(1 + heads)
        head = self._listed_head + shared_head + HYPER.head_weight * per_string * _others(self._counts("head"))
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
        return Posteriors(scores / totals[steps.child], root / totals)

    def flow(self, posterior: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Pass counts down from the listed words. A node counts once if it is listed or anything needs it.

        Args:
            posterior: P(step | its child), shape (steps,).

        Returns:
            The expected count of each step, shape (steps,), and of each node, shape (nodes,).
        """
        steps = self.steps
        needed = (steps.node_commonness >= 0).astype(np.float64)
        for level in reversed(self._levels):
            np.add.at(needed, steps.left[level], np.minimum(needed[steps.child[level]], 1) * posterior[level])
        existence = np.minimum(needed, 1)
        return existence[steps.child] * posterior, existence


def _others(counts: np.ndarray) -> np.ndarray:
    """Counts less the one use that may be the word in hand."""
    return np.maximum(counts - 1, 0)
