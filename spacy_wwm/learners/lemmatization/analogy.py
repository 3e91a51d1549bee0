"""How often the training words that end (or begin) so change so. Its counts are the words', and then the change's."""

import math
from typing import Any

import numpy as np

from ...compiled import subroutine
from ...ml.features import FeatureTemplates, bucket, longest
from .candidates import DEPTH


def add_analogy_counts(t: FeatureTemplates, given: Any) -> None:
    endings = t.add("word ending", given, t.columns.word_ends)
    t.add("change after", t.columns.change, endings)


def add_analogy(t: FeatureTemplates, name: str, derived: np.ndarray, values: np.ndarray) -> None:
    t.add(f"{name}: probability", value=values[0])
    t.add(f"{name}: log probability", value=values[1])
    t.add(f"{name}: uses", derived[0])
    t.add(f"{name}: log uses", value=values[2])
    t.add(f"{name}: match", derived[1], derived[2])


@subroutine
def weigh_analogy(
    counts: np.ndarray, words: int, changes: int, changed: int, derived: np.ndarray, d: int, values: np.ndarray, v: int
) -> float:
    """P(change | the word's ending), smoothed from the shortest ending to the longest.

    Args:
        counts: One candidate's counts.
        words: The column from which `DEPTH` of them count the words with each ending.
        changes: The same for those that change so.
        changed: How many of the word's letters the change takes.
        derived: Gets three numbers from column `d` on.
        values: Gets three values from column `v` on.
    """
    probability = 1e-3
    for size in range(DEPTH):
        probability = (counts[changes + size] + 3 * probability) / (counts[words + size] + 3)
    matched = longest(counts, changes, DEPTH)
    derived[d] = bucket(counts[changes])
    derived[d + 1] = min(max(matched - changed, 0), 5)
    derived[d + 2] = min(longest(counts, words, DEPTH) - matched, 3)
    values[v] = 2 * probability
    values[v + 1] = math.log(probability + 1e-4) / 3
    values[v + 2] = math.log(counts[changes] + 1.0) / 2
    return probability
