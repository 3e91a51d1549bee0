"""Word families from a bare list: the paper's way, and with a preference for short and common bases."""

import math
from typing import NamedTuple

import numpy as np

from .costs import Node, RootModel
from .cuts import Reach
from .em import hard_em, optimized, rule_stats
from .generative import WholeWordModel
from .optimize import RuleCosts
from .rules import Change
from .similar import MAX_RULES, Graph, similar_pairs
from .vocabulary import Vocabulary

METHODS = ("ranked", "generative")

CLASS_WEIGHT = 0.7
"""In choosing which of two words is the base, being twice as common counts as much as so many letters fewer."""

SWAP_WEIGHT = 0.2
"""The frequency classes that one letter fewer is worth, where a rule swaps letters for others."""

MAX_SHIFT_COST = 3.0
"""A derived word may be far commoner or rarer than its rule expects, which a unit Gaussian all but forbids."""

START_PENALTY, END_PENALTY = 2.0, 0.5
"""What each letter costs that a rule takes from its base. So `beheben` hangs from `heben`, not from `erheben`."""


class Forest(NamedTuple):
    nodes: list[Node]
    pairs: Graph
    """All similar pairs."""
    edges: Graph
    """Those that the families are made of."""
    model: WholeWordModel
    costs: RuleCosts


def base_penalty(base: str) -> float:
    """A very short word lies inside many others by chance."""
    return 1.5 * max(5 - len(base), 0) ** 2


def change_penalty(change: Change) -> float:
    return START_PENALTY * len(change.old_start) + END_PENALTY * len(change.old_inner + change.old_end)


def root_discount(words: int) -> float:
    """ln λ of eq. 10. With many roots expected, a short word is not derived from another that it merely resembles."""
    return math.log(words) / 4


def grow_forest(vocabulary: Vocabulary, method: str, reach: Reach | None = None, max_rules: int = MAX_RULES) -> Forest:
    ranked, nodes, classes = method == "ranked", vocabulary.nodes(), vocabulary.classes()
    pairs = similar_pairs(nodes, (reach or Reach())._replace(strict=ranked), max_rules)
    costs, roots = RuleCosts(nodes), RootModel.fit(nodes, order=3 if ranked else 1)
    root_costs = np.array([roots.cost(*node) for node in nodes])
    node_classes = np.array([classes[word] for word, _ in nodes]) if classes else None
    if ranked:
        graph = _downhill(pairs, node_classes)
        root_costs -= root_discount(len(vocabulary.counts))
        if node_classes is not None:
            root_costs -= np.log(np.bincount(node_classes)[node_classes] / len(nodes))
        by_rule = np.array([change_penalty(rule.change) for rule in graph.rules])
        by_base = np.array([base_penalty(word) for word, _ in nodes])

        def bias(some: Graph, shift_costs: np.ndarray) -> np.ndarray:
            return np.minimum(shift_costs, MAX_SHIFT_COST) + by_rule[some.labels] + by_base[some.bases]

        edges = optimized(hard_em(graph, costs, root_costs, node_classes, bias), nodes, costs)
    else:
        edges = hard_em(optimized(pairs, nodes, costs), costs, root_costs, node_classes)
    return Forest(nodes, pairs, edges, WholeWordModel(rule_stats(edges, nodes, costs, classes), {}, roots), costs)


def _downhill(pairs: Graph, classes: np.ndarray | None) -> Graph:
    """Of the two edges between two words, the one from the shorter and commoner.

    Where a rule only adds or drops letters, the pair decides. Where it swaps them, length says little, and all the
    rule's pairs decide together, so that like words get like bases.
    """
    sides = [(change.reverse().fill("", ""), change.fill("", "")) for change, _, _ in pairs.rules]
    ties = [0.01 if (change, tag) > (change.reverse(), base_tag) else -0.01 for change, base_tag, tag in pairs.rules]
    growth = np.array([len(new) - len(old) for old, new in sides]) + np.array(ties)
    swaps = np.array([bool(old and new) for old, new in sides], dtype=bool)
    rarer = np.zeros(len(pairs.words)) if classes is None else classes[pairs.words] - classes[pairs.bases]
    by_pair = growth[pairs.labels] + CLASS_WEIGHT * rarer
    by_rule = SWAP_WEIGHT * growth + np.bincount(pairs.labels, rarer, len(growth)) / pairs.uses()
    slopes = np.where(swaps[pairs.labels], by_rule[pairs.labels], by_pair)
    return pairs.take(np.flatnonzero(slopes > 0)).commonest(len(pairs.rules))
