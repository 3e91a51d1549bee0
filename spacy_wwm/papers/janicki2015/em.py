"""Hard EM over the graph of similar words (Janicki 2015, section 5.2)."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from ...ml.arrays import group_bounds
from ...progress import logger, track
from ...rules.costs import Node, edge_cost, rule_cost, shift_cost
from ...rules.pattern import Rule
from .branching import optimal_branching
from .generative import RuleStats
from .graph import WordGraph
from .optimize import RuleCosts, optimize_rules

Bias = Callable[[WordGraph, np.ndarray], np.ndarray]
"""What each edge costs beyond its rule's productivity, given the cost of its change in frequency."""

MAX_ITERATIONS = 10
_TOLERANCE = 2e-3


def hard_em(
    graph: WordGraph,
    costs: RuleCosts,
    root_costs: np.ndarray,
    classes: np.ndarray | None,
    bias: Bias = lambda graph, shift_costs: shift_costs,
) -> WordGraph:
    """The edges of the likeliest lexicon: a forest.

    The E-step is an optimal branching under the present productivities. The M-step re-estimates them (eq. 12), and
    drops the rules that do not pay for themselves (eq. 15).

    Args:
        graph: All the edges that may be used.
        costs: Each rule's prior, and the number of places where it could apply.
        root_costs: -ln λ rt(w) of each node, shape (nodes,).
        classes: Each node's frequency class, shape (nodes,), or None for a list without counts.
        bias: By default that of the paper, which adds nothing.
    """
    used = list(zip(graph.rules, graph.uses().tolist()))
    chances, priors = [n and costs.chances(rule) for rule, n in used], [n and costs.prior(rule) for rule, n in used]
    forest, previous = graph, np.inf
    for iteration in track(range(1, MAX_ITERATIONS + 1), "Growing families"):
        weights = np.array([edge_cost(n, of) if n else np.inf for n, of in zip(forest.uses().tolist(), chances)])
        edge_costs = weights[graph.labels] + bias(graph, _shift_costs(graph, forest, classes))
        edges = optimal_branching(len(root_costs), graph.bases, graph.words, root_costs[graph.words] - edge_costs)
        forest = graph.take(edges[edges >= 0])

        uses = forest.uses()
        rule_costs = np.fromiter(map(rule_cost, priors, uses.tolist(), chances), float)
        rule_costs += np.bincount(forest.labels, bias(forest, _shift_costs(forest, forest, classes)), len(uses))
        total = rule_costs.sum() + root_costs[edges < 0].sum()
        sizes = np.count_nonzero(uses), np.count_nonzero(edges < 0)
        logger.info("Iteration %d: log posterior %.0f, with %d rules and %d roots", iteration, -total, *sizes)
        if abs(previous - total) <= _TOLERANCE * abs(total):
            break
        previous = total

        kept = check_rules(graph, edge_costs, root_costs, edges[edges >= 0], rule_costs)
        graph, forest = graph.take(np.flatnonzero(kept[graph.labels])), forest.take(np.flatnonzero(kept[forest.labels]))
    return forest


def check_rules(
    graph: WordGraph, edge_costs: np.ndarray, root_costs: np.ndarray, edges: np.ndarray, rule_costs: np.ndarray
) -> np.ndarray:
    """Whether each rule stays: its cost may not exceed its gain, what its words would cost without it (eq. 15).

    Rules go one at a time, the least used first, and hand their words on to the next best. Judged all at once, two
    rules that can each replace the other would both go.

    Args:
        graph: All the edges that may be used.
        edge_costs: The cost of each, shape (edges,).
        root_costs: The cost of each node as a root, shape (nodes,).
        edges: The numbers of the edges in the present forest.
        rule_costs: Eq. 11 for each rule, shape (rules,).

    Returns:
        True for a rule that stays, shape (rules,).
    """
    forest, rule_costs = graph.take(edges), rule_costs.copy()
    uses, words_of = forest.uses(), [forest.words[own].tolist() for own in forest.edges_by_rule()]
    kept = uses > 0
    order = np.flatnonzero(kept[graph.labels] & (edge_costs < root_costs[graph.words]))
    order = order[np.lexsort((edge_costs[order], graph.words[order]))]
    bounds = group_bounds(graph.words[order], len(root_costs)).tolist()
    label, cost, root_cost = graph.labels[order].item, edge_costs[order].item, root_costs.tolist()

    def next_best(word: int) -> tuple[float, int]:
        edge = next((edge for edge in range(bounds[word], bounds[word + 1]) if kept[label(edge)]), None)
        return (root_cost[word], -1) if edge is None else (cost(edge), label(edge))

    for rule in np.argsort(uses, kind="stable")[np.count_nonzero(uses == 0) :].tolist():
        kept[rule] = False
        others = list(map(next_best, words_of[rule]))
        kept[rule] = rule_costs[rule] <= sum(price for price, _ in others)
        for word, (price, heir) in zip(words_of[rule], () if kept[rule] else others):
            if heir >= 0:
                words_of[heir].append(word)
                rule_costs[heir] += price
    return kept


def _shift_costs(graph: WordGraph, forest: WordGraph, classes: np.ndarray | None) -> np.ndarray:
    """-ln φ for each edge of `graph`, with the rules' means taken from `forest`."""
    if classes is None:
        return np.zeros(len(graph.words))
    sums = np.bincount(forest.labels, classes[forest.words] - classes[forest.bases], len(forest.rules))
    means = np.rint(sums / np.maximum(forest.uses(), 1)).astype(np.int64)
    deviations = np.abs(classes[graph.words] - classes[graph.bases] - means[graph.labels])
    return np.array([shift_cost(size) for size in range(deviations.max(initial=0) + 1)])[deviations]


def optimized(graph: WordGraph, nodes: Sequence[Node], costs: RuleCosts) -> WordGraph:
    """The same edges under the rules of `optimize_rules`."""
    bases, words = ({nodes[node]: node for node in np.flatnonzero(np.bincount(ends)).tolist()} for ends in graph[1:3])
    uses = optimize_rules(_pairs(graph, nodes), costs)
    edges = [
        (bases[base, rule.base_tag], words[word, rule.tag], label)
        for label, (rule, pairs) in enumerate(uses.items())
        for base, word in pairs
    ]
    return WordGraph(list(uses), *np.array(edges, dtype=np.int32).reshape(-1, 3).T)


def rule_stats(
    graph: WordGraph, nodes: Sequence[Node], costs: RuleCosts, classes: Mapping[str, int]
) -> dict[Rule, RuleStats]:
    """The productivity (eq. 12) and the mean change in frequency of each rule that the graph uses."""
    return {rule: RuleStats.of(pairs, costs.chances(rule), classes) for rule, pairs in _pairs(graph, nodes).items()}


def _pairs(graph: WordGraph, nodes: Sequence[Node]) -> dict[Rule, list[tuple[str, str]]]:
    pairs = [(nodes[base][0], nodes[word][0]) for base, word in zip(graph.bases.tolist(), graph.words.tolist())]
    groups = zip(graph.rules, graph.edges_by_rule())
    return {rule: [pairs[edge] for edge in edges.tolist()] for rule, edges in groups if len(edges)}
