"""Word families from a bare list: the paper's way, and with a preference for short and common bases."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ...papers.janicki2015.cuts import Reach
from ...papers.janicki2015.em import Bias, hard_em, optimized, rule_stats
from ...papers.janicki2015.generative import Derivation, WholeWordModel
from ...papers.janicki2015.optimize import RuleCosts
from ...papers.janicki2015.similar import MAX_RULES, Graph, similar_pairs
from ...rules.costs import Node, RootModel
from ...rules.pattern import Change
from .vocabulary import Vocabulary

METHODS = ("ranked", "generative")

CLASS_WEIGHT = 0.7
"""In choosing which of two words is the base, being twice as common counts as much as so many letters fewer."""

SWAP_WEIGHT = 0.2
"""The frequency classes that one letter fewer is worth, where a rule swaps letters for others."""

MAX_SHIFT_COST = 3.0
"""A derived word may be far commoner or rarer than its rule expects, which a unit Gaussian all but forbids."""

DETOUR_COST = 5.0
"""Of swapping letters where a word just as common only needs an ending: `jumping` from `jumped`, not from `jump`."""

LONG_STEM, MIN_LONG_SHARE = 5, 0.3
"""Short stems match by chance. A real rule has a fair share of long ones."""


class Forest(NamedTuple):
    nodes: list[Node]
    pairs: Graph
    """All similar pairs."""
    edges: Graph
    """Those that the families are made of."""
    model: WholeWordModel
    costs: RuleCosts


def preferred(derivations: list[Derivation], counts: Mapping[str, int]) -> list[Derivation]:
    """The derivations of one new word, with the costs that the default method adds in training."""
    plain = max((counts.get(d.base, 0) for d in derivations if d.rule.change.only_adds_ending), default=-1)
    discount, result = root_discount(len(counts)), []
    for cost, base, rule, known in derivations:
        taken = rule.change.taken
        cost += _change_penalty(rule.change) + max(LONG_STEM - len(base) + taken, 0) ** 2
        cost += DETOUR_COST * (taken > 0 and plain >= counts.get(base, 0)) - discount * (not known)
        result.append(Derivation(cost, base, rule, known))
    return result


def _change_penalty(change: Change) -> float:
    """Taking letters from a base costs, most at its start: `beheben` hangs from `heben`, not from `erheben`."""
    both = change.has_start and bool(change.old_end or change.new_end)
    return 4 * len(change.old_start) + 1.5 * len(change.old_inner) + len(change.old_end) / 2 + 2.5 * both


def root_discount(words: int) -> float:
    """ln λ of eq. 10. With many roots expected, a short word is not derived from another that it merely resembles."""
    return 0.4 * math.log(words)


def grow_forest(vocabulary: Vocabulary, method: str, reach: Reach | None = None, max_rules: int = MAX_RULES) -> Forest:
    ranked, nodes, classes = method == "ranked", vocabulary.nodes(), vocabulary.classes()
    pairs = similar_pairs(nodes, (reach or Reach())._replace(strict=ranked), max_rules)
    costs, roots = RuleCosts(nodes), RootModel.fit(nodes, order=3 if ranked else 1)
    root_costs = np.array([roots.cost(*node) for node in nodes])
    node_classes = np.array([classes[word] for word, _ in nodes]) if classes else None
    if ranked:
        root_costs -= root_discount(len(vocabulary.counts))
        if node_classes is not None:
            root_costs -= np.log(np.bincount(node_classes)[node_classes] / len(nodes))
        graph, bias = _preferences(_downhill(pairs, node_classes), nodes, node_classes)
        edges = optimized(hard_em(graph, costs, root_costs, node_classes, bias), nodes, costs)
    else:
        edges = hard_em(optimized(pairs, nodes, costs), costs, root_costs, node_classes)
    return Forest(nodes, pairs, edges, WholeWordModel(rule_stats(edges, nodes, costs, classes), {}, roots), costs)


def _preferences(graph: Graph, nodes: list[Node], classes: np.ndarray | None) -> tuple[Graph, Bias]:
    """The graph less the rules that fit only short stems, and what its edges cost beyond the paper's eq. 10."""
    lengths = np.array([len(word) for word, _ in nodes])
    taken = np.array([rule.change.taken for rule in graph.rules], dtype=np.int64)
    by_rule = np.array([_change_penalty(rule.change) for rule in graph.rules])

    def stems(edges: Graph) -> np.ndarray:
        return lengths[edges.bases] - taken[edges.labels]

    long = stems(graph) >= min(LONG_STEM, (np.median(lengths) + 1) / 2)  # less in a script of short words
    real = np.bincount(graph.labels, long, len(taken)) >= MIN_LONG_SHARE * graph.uses()
    graph = graph.take(np.flatnonzero(real[graph.labels]))

    rarity = np.zeros(len(nodes)) if classes is None else classes.astype(np.float64)
    adds_ending = np.array([rule.change.only_adds_ending for rule in graph.rules], dtype=bool)
    plain = graph.take(np.flatnonzero(adds_ending[graph.labels]))
    plain_rarity = np.full(len(nodes), np.inf)
    np.minimum.at(plain_rarity, plain.words, rarity[plain.bases])

    def bias(edges: Graph, shift_costs: np.ndarray) -> np.ndarray:
        shortness = np.maximum(LONG_STEM - stems(edges), 0) ** 2
        detours = (taken[edges.labels] > 0) & (plain_rarity[edges.words] <= rarity[edges.bases])
        return np.minimum(shift_costs, MAX_SHIFT_COST) + by_rule[edges.labels] + shortness + DETOUR_COST * detours

    return graph, bias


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
