import logging
import random
from itertools import permutations

import networkx as nx
import numpy as np
import pytest
from lexicon_samples import COUNTS

from spacy_wwm.data.records import WordList
from spacy_wwm.learners.lexicon.train import grow_forest
from spacy_wwm.learners.lexicon.vocabulary import Vocabulary
from spacy_wwm.papers.janicki2015.branching import optimal_branching
from spacy_wwm.papers.janicki2015.em import check_rules
from spacy_wwm.papers.janicki2015.fastss import EditLimits
from spacy_wwm.papers.janicki2015.graph import WordGraph, similar_pairs
from spacy_wwm.papers.janicki2015.optimize import RuleCosts
from spacy_wwm.rules.pattern import Change, Rule


def test_branching_gains_as_much_as_networkx():
    for seed in range(150):
        rng = np.random.default_rng(seed)
        size, count = rng.integers(2, 10), rng.integers(40)
        bases, words = rng.integers(size, size=(2, count))
        gains = rng.integers(-2, 9, size=count).astype(float)
        edges = optimal_branching(size, bases, words, gains)
        chosen, graph = edges[edges >= 0], nx.MultiDiGraph()
        graph.add_weighted_edges_from(edge for edge in zip(bases, words, gains) if edge[0] != edge[1] and edge[2] > 0)
        assert gains[chosen].sum() == nx.maximum_branching(graph).size("weight")
        assert words[chosen].tolist() == np.flatnonzero(edges >= 0).tolist()
        assert nx.is_directed_acyclic_graph(nx.DiGraph(list(zip(bases[chosen], words[chosen]))))


def stems(word, limits):
    size = len(word)
    for first in range(min(limits.affix, size) + 1):
        for last in range(max(size - limits.affix, first), size + 1):
            found = [(word[first:last], "")]
            gaps = [(i, i + gap) for gap in range(limits.inner + 1) for i in range(first + 1, last - gap)]
            found += [(word[first:i], word[j:last]) for i, j in gaps if limits.inner]
            yield from (stem for stem in found if 2 * len("".join(stem)) >= size)


@pytest.mark.parametrize("limits", [EditLimits(), EditLimits(2, 1), EditLimits(1, 0)])
def test_similar_pairs_are_those_that_share_a_stem(limits, monkeypatch):
    monkeypatch.setattr("spacy_wwm.papers.janicki2015.graph._MIN_PAIRS", 1)
    rng = random.Random(1)
    words = sorted({"".join(rng.choices("abcdeä", k=rng.randint(1, 9))) for _ in range(120)})
    graph = similar_pairs([(word, ()) for word in words], limits, 10**6)
    found = {(words[a], words[b]): graph.rules[label].change for a, b, label in zip(*graph[1:])}
    own = {word: set(stems(word, limits)) for word in words}
    assert set(found) == {(a, b) for a, b in permutations(words, 2) if own[a] & own[b]}
    assert len(found) == len(graph.words)
    assert all(word in change.apply(base) for (base, word), change in found.items())


def test_the_papers_pair_gets_the_general_rule_unless_the_limits_are_strict():
    nodes = [(word, ()) for word in ["achten", "achtung", "bilden", "bildung"]]
    assert "/XeY/ -> /XuYg/" in map(str, similar_pairs(nodes, EditLimits()).rules)
    assert "/Xen/ -> /Xung/" in map(str, similar_pairs(nodes, EditLimits(strict=True)).rules)


def test_only_the_commonest_rules_are_kept():
    nodes = [(word, ()) for word in COUNTS]
    assert (
        similar_pairs(nodes, EditLimits(), 6).uses().tolist() == similar_pairs(nodes, EditLimits()).uses()[:6].tolist()
    )


@pytest.mark.parametrize("cost, kept", [(7 + 3, [True, True]), (7 + 3.1, [False, True])])
def test_a_rule_goes_when_it_costs_more_than_its_words_would_without_it(cost, kept):
    graph = WordGraph([Rule(Change())] * 2, *np.array([[0, 0, 0, 1], [1, 2, 3, 2], [0, 0, 1, 1]]))
    costs, roots = np.array([1.0, 1, 3, 3]), np.array([5.0, 7, 8, 9])
    assert check_rules(graph, costs, roots, np.arange(3), np.array([cost, 9])).tolist() == kept


def test_of_two_rules_that_replace_each_other_one_stays():
    graph = WordGraph([Rule(Change())] * 2, *np.array([[0, 0, 3, 3], [1, 2, 1, 2], [0, 0, 1, 1]]))
    assert check_rules(graph, np.ones(4), np.full(4, 9.0), np.array([0, 3]), np.array([4.0, 4])).sum() == 1


def test_em_logs_a_posterior_that_rises(caplog):
    with caplog.at_level(logging.INFO, "spacy.wwm"):
        vocabulary = Vocabulary.of(WordList(COUNTS, True))
        pairs, edges, model = grow_forest(vocabulary, "generative", RuleCosts(vocabulary.nodes()), EditLimits())
    posteriors = [record.args[1] for record in caplog.records]
    assert len(posteriors) > 1 and posteriors[-1] > posteriors[0]
    assert len(model.stats) < len(pairs.rules) / 5
    assert sum(stats.uses for stats in model.stats.values()) == len(edges.words)
