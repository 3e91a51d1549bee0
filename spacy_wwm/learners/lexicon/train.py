"""Training a lexicon on a bare word list: its families, and the ranker of new words."""

import math

import numpy as np
from scipy.sparse import csr_matrix, vstack
from scipy.special import expit

from ...ml.index import FeatureIndex
from ...ml.keys import conjoin
from ...ml.network import Optimizer, feed_forward
from ...ml.spans import Spans
from ...papers.janicki2015.em import Bias, hard_em, optimized, rule_stats
from ...papers.janicki2015.fastss import EditLimits
from ...papers.janicki2015.generative import RuleStats, WholeWordModel
from ...papers.janicki2015.graph import MAX_RULES, WordGraph, similar_pairs
from ...papers.janicki2015.optimize import RuleCosts
from ...papers.janicki2015.unsupervised import learn_lexicon
from ...progress import track
from ...rules.compounds import Compounds
from ...rules.costs import Node, RootModel
from ...rules.pattern import Rule
from .expansion import ExpansionRanker, ProposalNetwork
from .features import ProposalBatch, ProposalFeatures
from .hyperparameters import HYPER
from .model import Lexicon, Link, change_penalty, root_discount
from .vocabulary import Vocabulary

_EXAMPLES = 3


def train(vocabulary: Vocabulary, method: str, limits: EditLimits, max_rules: int) -> Lexicon:
    """Learn word families, compound links and, for the default method, a ranker of new words.

    Args:
        vocabulary: The word list.
        method: `"ranked"`, or the paper's `"generative"`.
        limits: How far a word may differ from its base.
        max_rules: How many of the commonest rules are considered.
    """
    nodes = vocabulary.nodes()
    costs = RuleCosts(nodes)
    pairs, edges, model = grow_forest(vocabulary, method, costs, limits, max_rules)
    names = list(map(str, edges.rules))
    rows = zip(edges.words.tolist(), edges.bases.tolist(), edges.labels.tolist())
    links = {nodes[word]: Link(nodes[base], names[label]) for word, base, label in rows}
    ranker = _train_ranker(vocabulary, _productive_rules(pairs, nodes, costs)) if method == "ranked" else None
    lexicon = Lexicon(vocabulary, model, Compounds.fit(vocabulary.counts), ranker, links)
    if method == "ranked":
        lexicon.link_compounds()
    return lexicon


def grow_forest(
    vocabulary: Vocabulary, method: str, costs: RuleCosts, limits: EditLimits, max_rules: int = MAX_RULES
) -> tuple[WordGraph, WordGraph, WholeWordModel]:
    """Find word families by hard EM. The default method adds a preference for short and common bases.

    Args:
        vocabulary: The word list.
        method: `"ranked"`, or the paper's `"generative"`.
        costs: The paper's eq. 11 over the vocabulary's nodes.
        limits: How far a word may differ from its base.
        max_rules: How many of the commonest rules are considered.

    Returns:
        All similar pairs, those that the families are made of, and the rules of the latter.
    """
    nodes, classes = vocabulary.nodes(), vocabulary.classes()
    pairs = similar_pairs(nodes, limits._replace(strict=method == "ranked"), max_rules)
    if method == "generative":
        return pairs, *learn_lexicon(nodes, pairs, costs, classes)
    roots = RootModel.fit(nodes)
    root_costs = np.array([roots.cost(*node) for node in nodes]) - root_discount(len(vocabulary.counts))
    node_classes = None
    if classes:
        node_classes = vocabulary.node_classes()
        root_costs -= np.log(np.bincount(node_classes)[node_classes] / len(nodes))
    graph, bias = _preferences(_oriented(pairs, node_classes), nodes, node_classes)
    edges = optimized(hard_em(graph, costs, root_costs, node_classes, bias), nodes, costs)
    return pairs, edges, WholeWordModel(rule_stats(edges, nodes, costs, classes), {}, roots)


def _preferences(graph: WordGraph, nodes: list[Node], classes: np.ndarray | None) -> tuple[WordGraph, Bias]:
    """The graph less the rules that fit only short stems, and what its edges cost beyond the paper's eq. 10."""
    lengths = np.array([len(word) for word, _ in nodes])
    taken = np.array([rule.change.taken for rule in graph.rules], dtype=np.int64)
    by_rule = np.array([change_penalty(rule.change) for rule in graph.rules])

    def stems(edges: WordGraph) -> np.ndarray:
        return lengths[edges.bases] - taken[edges.labels]

    long = stems(graph) >= min(HYPER.long_stem, (np.median(lengths) + 1) / 2)  # less in a script of short words
    real = np.bincount(graph.labels, long, len(taken)) >= HYPER.min_long_share * graph.uses()
    graph = graph.take(np.flatnonzero(real[graph.labels]))

    rarity = np.zeros(len(nodes)) if classes is None else classes.astype(np.float64)
    adds_ending = np.array([rule.change.only_adds_ending for rule in graph.rules], dtype=bool)
    plain = graph.take(np.flatnonzero(adds_ending[graph.labels]))
    plain_rarity = np.full(len(nodes), np.inf)
    np.minimum.at(plain_rarity, plain.words, rarity[plain.bases])

    def bias(edges: WordGraph, shift_costs: np.ndarray) -> np.ndarray:
        shortness = np.maximum(HYPER.long_stem - stems(edges), 0) ** 2
        detours = (taken[edges.labels] > 0) & (plain_rarity[edges.words] <= rarity[edges.bases])
        return (
            np.minimum(shift_costs, HYPER.max_shift_cost)
            + by_rule[edges.labels]
            + shortness
            + HYPER.detour_cost * detours
        )

    return graph, bias


def _oriented(pairs: WordGraph, classes: np.ndarray | None) -> WordGraph:
    """Of the two edges between two words, the one from the shorter and commoner.

    Where a rule only adds or drops letters, the pair decides. Where it swaps them, length says little, and all the
    rule's pairs decide together, so that like words get like bases.
    """
    sides = [(change.reverse().fill("", ""), change.fill("", "")) for change, _, _ in pairs.rules]
    ties = [0.01 if (change, tag) > (change.reverse(), base_tag) else -0.01 for change, base_tag, tag in pairs.rules]
    growth = np.array([len(new) - len(old) for old, new in sides]) + np.array(ties)
    swaps = np.array([bool(old and new) for old, new in sides], dtype=bool)
    rarer = np.zeros(len(pairs.words)) if classes is None else classes[pairs.words] - classes[pairs.bases]
    by_pair = growth[pairs.labels] + HYPER.class_weight * rarer
    by_rule = HYPER.swap_weight * growth + np.bincount(pairs.labels, rarer, len(growth)) / pairs.uses()
    slopes = np.where(swaps[pairs.labels], by_rule[pairs.labels], by_pair)
    return pairs.take(np.flatnonzero(slopes > 0)).commonest(len(pairs.rules))


def _productive_rules(pairs: WordGraph, nodes: list[Node], costs: RuleCosts) -> dict[Rule, RuleStats]:
    """The rules that change only the ends of words, less those that would be tried on many words and fit few."""
    stats = {}
    for rule, edges in zip(pairs.rules, pairs.edges_by_rule()):
        floor = HYPER.min_start_productivity if rule.change.has_start else HYPER.min_productivity
        if not rule.change.has_inner and len(edges) >= floor * costs.chances(rule):
            examples = [(nodes[pairs.bases[edge]][0], nodes[pairs.words[edge]][0]) for edge in edges[:_EXAMPLES]]
            stats[rule] = RuleStats(len(edges), max(costs.chances(rule), len(edges)), None, examples)
    return stats


def _train_ranker(vocabulary: Vocabulary, stats: dict[Rule, RuleStats]) -> ExpansionRanker:
    """Hide the rarer part of the list, and learn to tell the hidden words from the other proposals."""
    words = list(vocabulary.counts)[: HYPER.max_training_words]
    if not vocabulary.has_counts:  # the order may be the alphabet's
        words = [words[i] for i in np.random.default_rng(0).permutation(len(words))]
    listed = FeatureIndex.fit(Spans(words).word_keys())
    batches: list[ProposalBatch] = []
    for horizon in track([horizon for horizon in HYPER.horizons if horizon <= len(words)], "Hiding words"):
        features = ProposalFeatures(vocabulary.nodes(words[: len(words) // horizon]), vocabulary.counts, list(stats))
        keys = features.proposals.keys
        sampled = conjoin("sample", keys, np.array(horizon)) < HYPER.misses_kept * 2.0**64
        batches += features.batches(features.proposals.take(sampled | (listed.columns(keys) >= 0)), horizon)
    if not batches:
        return ExpansionRanker(stats, None)
    labels = np.concatenate([listed.columns(batch.best.keys) >= 0 for batch in batches]).astype(np.float32)
    prior = np.concatenate([batch.prior for batch in batches]) - np.float32(math.log(HYPER.misses_kept))
    sparse = vstack([csr_matrix(tuple(batch.sparse), (len(batch.words), len(stats))) for batch in batches], "csr")
    dense = np.vstack([batch.dense for batch in batches])
    return ExpansionRanker(stats, train_network(sparse, dense, prior, labels))


def train_network(sparse: csr_matrix, dense: np.ndarray, prior: np.ndarray, labels: np.ndarray) -> ProposalNetwork:
    """Minimise the log loss. The network starts at the prior, and on few rows stays near it.

    Args:
        sparse: The rules that propose each word, shape (words, rules).
        dense: Its features, shape (words, features).
        prior: Its log odds before the correction, shape (words,).
        labels: 1 for a real word and 0 for another, shape (words,).
    """
    random = np.random.default_rng(0)
    embeddings = random.normal(0, 0.01, (sparse.shape[1], HYPER.width)).astype(np.float32)
    weights = random.normal(0, 0.2, (dense.shape[1], HYPER.width)).astype(np.float32)
    network = ProposalNetwork(embeddings, weights, feed_forward(HYPER.width, 1, random))
    optimizer = Optimizer(embeddings, HYPER.rate, HYPER.embedding_rate, damping=1.0)
    order = np.concatenate([random.permutation(len(labels)) for _ in range(HYPER.epochs)])
    batches = np.array_split(order, len(order) // HYPER.batch_size + 1)
    for step, rows in enumerate(track(batches, "Training the ranker")):
        own_rules, own_features = sparse[rows], dense[rows]
        first = network.first_layer(own_rules, own_features)
        corrections, backprop = network.layers.begin_update(first)
        errors = expit(prior[rows] + corrections[:, 0]) - labels[rows]
        d_first = backprop(errors[:, None].astype(np.float32)) * (first > 0)
        optimizer.pace = 1 - step / len(batches)
        optimizer.update_embeddings(own_rules, d_first)
        network.dense = optimizer.update_array("dense", network.dense, own_features.T @ d_first)
        optimizer.update_network(network.layers)
    return network
