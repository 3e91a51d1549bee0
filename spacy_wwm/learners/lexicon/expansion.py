"""The default way to expand a lexicon: a network ranks the words that the rules propose."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...ml.network import Network, SparseRows, embed, feed_forward, load_weights, network_state
from ...papers.janicki2015.generative import RuleStats
from ...papers.janicki2015.unsupervised import NewWord
from ...rules.pattern import Change, Rule
from ...state import State
from .features import ProposalFeatures
from .hyperparameters import HYPER
from .vocabulary import Vocabulary


@dataclass
class ProposalNetwork:
    """A correction to a word's log odds of being real: `layers`(relu(x E + d D)), for its rules x and features d."""

    embeddings: np.ndarray  # E: (rules, width)
    dense: np.ndarray  # D: (features, width)
    layers: Network

    def first_layer(self, sparse: SparseRows, dense: np.ndarray) -> np.ndarray:
        """From the shapes (words, rules) and (words, features) to (words, width)."""
        return np.maximum(embed(self.embeddings, sparse) + dense @ self.dense, 0)

    def correction(self, sparse: SparseRows, dense: np.ndarray) -> np.ndarray:
        """From the same to (words,)."""
        return self.layers.predict(self.first_layer(sparse, dense))[:, 0]

    def to_state(self) -> State:
        return {"embeddings": self.embeddings, "dense": self.dense, "layers": network_state(self.layers)}

    @classmethod
    def from_state(cls, state: State) -> "ProposalNetwork":
        layers = feed_forward(state["dense"].shape[1], 1, np.random.default_rng(0))
        return cls(state["embeddings"], state["dense"], load_weights(layers, state["layers"]))


class ExpansionRanker:
    """Rules between any two similar words, in both directions, and the network that weighs their proposals."""

    def __init__(self, stats: dict[Rule, RuleStats], network: ProposalNetwork | None) -> None:
        self.stats = stats
        self._network = network

    def expand(self, vocabulary: Vocabulary, banned: frozenset[str]) -> Iterator[NewWord]:
        """The words that the vocabulary lacks, the cheapest first. `banned` has the names of rules to leave out."""
        names = list(map(str, self.stats))
        features = ProposalFeatures(vocabulary.nodes(), vocabulary.counts, list(self.stats))
        allowed = np.array([name not in banned for name in names], dtype=bool)
        words: list[str] = []
        columns = [np.zeros((3, 0))]
        for batch in features.batches(features.proposals.take(allowed[features.proposals.rules]), HYPER.horizon):
            odds = batch.prior + (self._network.correction(batch.sparse, batch.dense) if self._network else 0)
            words += batch.words
            columns.append(np.array([-odds, batch.best.bases, batch.best.rules]))
        (costs, bases, rules), nodes = np.hstack(columns), vocabulary.nodes()
        for row in np.argsort(costs, kind="stable"):
            yield NewWord(words[row], float(costs[row]), nodes[int(bases[row])][0], names[int(rules[row])])

    def to_state(self) -> State:
        rules = [[*rule, *stats] for rule, stats in self.stats.items()]
        return {"rules": rules, "network": self._network and self._network.to_state()}

    @classmethod
    def from_state(cls, state: State) -> "ExpansionRanker":
        stats = {
            Rule(Change(*change), tuple(base_tag), tuple(tag)): RuleStats(
                uses, chances, None, list(map(tuple, examples))
            )
            for change, base_tag, tag, uses, chances, _, examples in state["rules"]
        }
        return cls(stats, state["network"] and ProposalNetwork.from_state(state["network"]))
