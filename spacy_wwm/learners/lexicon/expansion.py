"""Words that the lexicon lacks: by productivity (Janicki 2015, section 5.3), or by a ranker that trains itself."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import vstack

from ...ml.loglinear import FeatureIndex, conjoin
from ...ml.spans import Spans
from ...papers.janicki2015.generative import RuleStats, WholeWordModel
from ...papers.janicki2015.optimize import RuleCosts
from ...papers.janicki2015.similar import Graph
from ...progress import track
from ...rules.costs import Node
from ...rules.index import ChangeIndex
from ...rules.pattern import Change, Rule
from ...state import State
from .evidence import Batch, Evidence
from .network import Network
from .vocabulary import Vocabulary

HORIZONS = (2, 3, 4, 6, 10)
"""Training sees the commonest half, third, ... of the list, and learns to find the rest again."""

HORIZON = 6
"""A cost is minus the log odds that the word is in a list so many times longer."""

_FLOORS = (0.0003, 0.003)  # the least productivity of a rule without, and with, a change at the start
_EXAMPLES = 3
_MISSES_KEPT = 0.4
_MAX_TRAINING_WORDS = 100_000


class NewWord(NamedTuple):
    word: str
    cost: float
    base: str
    rule: str


def by_productivity(model: WholeWordModel, nodes: Sequence[Node]) -> Iterator[NewWord]:
    """What each rule makes of each node, the cheapest rule first. Listed words and repeats are among them."""
    first, size = 0, 64
    while batch := model.active[first : first + size]:
        index = ChangeIndex(rule.change for rule, _ in batch)
        made: list[list[tuple[str, str]]] = [[] for _ in batch]
        for base, tag in nodes:
            for number, word in index.apply(base):
                if batch[number][0].base_tag == tag:
                    made[number].append((word, base))
        for (rule, stats), pairs in zip(batch, made):
            name, cost = str(rule), stats.cost
            yield from (NewWord(word, cost, base, name) for word, base in pairs)
        first, size = first + size, min(2 * size, 256)


class Expander:
    """Rules between any two similar words, in both directions, and the network that weighs their proposals."""

    def __init__(self, stats: dict[Rule, RuleStats], network: Network | None) -> None:
        self.stats = stats
        self._network = network

    @classmethod
    def fit(cls, vocabulary: Vocabulary, pairs: Graph, costs: RuleCosts) -> "Expander":
        stats = _promising_rules(pairs, vocabulary.nodes(), costs)
        words = list(vocabulary.counts)[:_MAX_TRAINING_WORDS]
        if not vocabulary.has_counts:  # the order may be the alphabet's
            words = [words[i] for i in np.random.default_rng(0).permutation(len(words))]
        listed = FeatureIndex.fit(Spans(words).word_keys())
        batches: list[Batch] = []
        for horizon in track([h for h in HORIZONS if h <= len(words)], "Hiding words"):
            evidence = _evidence(vocabulary, words[: len(words) // horizon], list(stats))
            keys = evidence.proposals.keys
            sampled = conjoin("sample", keys, np.array(horizon)) < _MISSES_KEPT * 2.0**64
            batches += evidence.batches(evidence.proposals.take(sampled | (listed.columns(keys) >= 0)), horizon)
        if not batches:
            return cls(stats, None)
        labels = np.concatenate([listed.columns(batch.best.keys) >= 0 for batch in batches]).astype(np.float32)
        prior = np.concatenate([batch.prior for batch in batches]) - np.float32(math.log(_MISSES_KEPT))
        sparse, dense = vstack([batch.sparse for batch in batches], "csr"), np.vstack([b.dense for b in batches])
        return cls(stats, Network.fit(sparse, dense, prior, labels))

    def expand(self, vocabulary: Vocabulary, banned: frozenset[str]) -> Iterator[NewWord]:
        """The cheapest first."""
        names = list(map(str, self.stats))
        evidence = _evidence(vocabulary, list(vocabulary.counts), list(self.stats))
        allowed = np.array([name not in banned for name in names], dtype=bool)
        words: list[str] = []
        columns = [np.zeros((3, 0))]
        for batch in evidence.batches(evidence.proposals.take(allowed[evidence.proposals.rules]), HORIZON):
            odds = self._network.log_odds(batch.sparse, batch.dense, batch.prior) if self._network else batch.prior
            words += batch.words
            columns.append(np.array([-odds, batch.best.bases, batch.best.rules]))
        (costs, bases, rules), nodes = np.hstack(columns), vocabulary.nodes()
        for row in np.argsort(costs, kind="stable"):
            yield NewWord(words[row], float(costs[row]), nodes[int(bases[row])][0], names[int(rules[row])])

    def to_state(self) -> State:
        return {"rules": [[*rule, *stats] for rule, stats in self.stats.items()], "network": self._network}

    @classmethod
    def from_state(cls, state: State) -> "Expander":
        stats = {
            Rule(Change(*change), tuple(base_tag), tuple(tag)): RuleStats(
                uses, chances, None, list(map(tuple, examples))
            )
            for change, base_tag, tag, uses, chances, _, examples in state["rules"]
        }
        return cls(stats, state["network"] and Network(*state["network"]))


def _promising_rules(pairs: Graph, nodes: list[Node], costs: RuleCosts) -> dict[Rule, RuleStats]:
    """The rules that change only the ends of words, less those that would be tried on many words and fit few."""
    stats = {}
    for rule, edges in zip(pairs.rules, pairs.edges_by_rule()):
        if not rule.change.has_inner and len(edges) >= _FLOORS[rule.change.has_start] * costs.chances(rule):
            examples = [(nodes[pairs.bases[edge]][0], nodes[pairs.words[edge]][0]) for edge in edges[:_EXAMPLES]]
            stats[rule] = RuleStats(len(edges), max(costs.chances(rule), len(edges)), None, examples)
    return stats


def _evidence(vocabulary: Vocabulary, words: list[str], rules: list[Rule]) -> Evidence:
    nodes = vocabulary.nodes(words)
    return Evidence(nodes, np.array([max(vocabulary.counts[word], 1) for word, _ in nodes], dtype=np.float64), rules)
