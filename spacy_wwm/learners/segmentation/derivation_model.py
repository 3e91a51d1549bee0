"""The parameters of derivation chains. `graph` says what they mean."""

from dataclasses import dataclass

import numpy as np

from ...ml.loglinear import FeatureIndex
from ...state import State
from .roots import RootModel
from .steps import Affixes

_NEGLIGIBLE = 0.05


@dataclass
class Expected:
    """Expected counts by key, and a last 0 for all other keys."""

    index: FeatureIndex
    counts: np.ndarray

    def without_negligible(self) -> "Expected":
        kept = self.counts[:-1] > _NEGLIGIBLE
        return Expected(FeatureIndex(self.index.keys[kept]), self.counts[np.append(kept, True)])


@dataclass
class DerivationModel:
    affixes: Affixes
    roots: RootModel
    tallies: dict[str, Expected]
    derivable: float
    """The weight of a base that is merely derivable."""
    strings: float
    """The expected number of distinct words and bases."""
    compounds: float = 0.0
    likelihood: float = 0.0
    """The mean of log g over the training words."""

    def to_state(self) -> State:
        return {
            "affixes": [index.keys for index in self.affixes],
            "roots": [self.roots.pairs.keys, self.roots.spelling, self.roots.ending],
            "tallies": {name: [tally.index.keys, tally.counts] for name, tally in self.tallies.items()},
            "totals": [self.derivable, self.strings, self.compounds],
        }

    @classmethod
    def from_state(cls, state: State) -> "DerivationModel":
        pairs, *weights = state["roots"]
        tables = [state["roots"], *state["tallies"].values()]
        if any(len(values) != len(keys) + 1 for keys, *rest in tables for values in rest):
            raise ValueError("derivations need one weight for each key")
        tallies = {name: Expected(FeatureIndex(keys), counts) for name, (keys, counts) in state["tallies"].items()}
        affixes = Affixes(*map(FeatureIndex, state["affixes"]))
        return cls(affixes, RootModel(FeatureIndex(pairs), *weights), tallies, *state["totals"])
