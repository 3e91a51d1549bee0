import logging
import math
import random
from collections import Counter
from itertools import permutations

import networkx as nx
import numpy as np
import pytest
from lexicon_samples import COMPOUNDS, COUNTS, HIDDEN, LEMMAS, NOUNS, VERBS, WORDS, rows
from scipy.sparse import csr_matrix

from spacy_wwm.data.records import WordList
from spacy_wwm.learners.lexicon.candidates import propose
from spacy_wwm.learners.lexicon.forest import grow_forest
from spacy_wwm.learners.lexicon.network import Network
from spacy_wwm.learners.lexicon.pairing import pair_up
from spacy_wwm.learners.lexicon.vocabulary import Vocabulary
from spacy_wwm.ml.spans import Spans
from spacy_wwm.papers.janicki2015.branching import optimal_branching
from spacy_wwm.papers.janicki2015.cuts import Reach
from spacy_wwm.papers.janicki2015.em import check_rules
from spacy_wwm.papers.janicki2015.similar import Graph, similar_pairs
from spacy_wwm.rules.compounds import Compounds
from spacy_wwm.rules.pattern import Change, Rule

METHODS = ["ranked", "generative"]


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


def stems(word, reach):
    size = len(word)
    for first in range(min(reach.affix, size) + 1):
        for last in range(max(size - reach.affix, first), size + 1):
            found = [(word[first:last], "")]
            gaps = [(i, i + gap) for gap in range(reach.inner + 1) for i in range(first + 1, last - gap)]
            found += [(word[first:i], word[j:last]) for i, j in gaps if reach.inner]
            yield from (stem for stem in found if 2 * len("".join(stem)) >= size)


@pytest.mark.parametrize("reach", [Reach(), Reach(2, 1), Reach(1, 0)])
def test_similar_pairs_are_those_that_share_a_stem(reach, monkeypatch):
    monkeypatch.setattr("spacy_wwm.papers.janicki2015.similar._MIN_PAIRS", 1)
    rng = random.Random(1)
    words = sorted({"".join(rng.choices("abcdeä", k=rng.randint(1, 9))) for _ in range(120)})
    graph = similar_pairs([(word, ()) for word in words], reach, 10**6)
    found = {(words[a], words[b]): graph.rules[label].change for a, b, label in zip(*graph[1:])}
    own = {word: set(stems(word, reach)) for word in words}
    assert set(found) == {(a, b) for a, b in permutations(words, 2) if own[a] & own[b]}
    assert len(found) == len(graph.words)
    assert all(word in change.apply(base) for (base, word), change in found.items())


def test_the_papers_pair_gets_the_general_rule_unless_the_reach_is_strict():
    nodes = [(word, ()) for word in ["achten", "achtung", "bilden", "bildung"]]
    assert "/XeY/ -> /XuYg/" in map(str, similar_pairs(nodes, Reach()).rules)
    assert "/Xen/ -> /Xung/" in map(str, similar_pairs(nodes, Reach(strict=True)).rules)


def test_only_the_commonest_rules_are_kept():
    nodes = [(word, ()) for word in COUNTS]
    assert similar_pairs(nodes, Reach(), 6).uses().tolist() == similar_pairs(nodes, Reach()).uses()[:6].tolist()


@pytest.mark.parametrize("cost, kept", [(7 + 3, [True, True]), (7 + 3.1, [False, True])])
def test_a_rule_goes_when_it_costs_more_than_its_words_would_without_it(cost, kept):
    graph = Graph([Rule(Change())] * 2, *np.array([[0, 0, 0, 1], [1, 2, 3, 2], [0, 0, 1, 1]]))
    costs, roots = np.array([1.0, 1, 3, 3]), np.array([5.0, 7, 8, 9])
    assert check_rules(graph, costs, roots, np.arange(3), np.array([cost, 9])).tolist() == kept


def test_of_two_rules_that_replace_each_other_one_stays():
    graph = Graph([Rule(Change())] * 2, *np.array([[0, 0, 3, 3], [1, 2, 1, 2], [0, 0, 1, 1]]))
    assert check_rules(graph, np.ones(4), np.full(4, 9.0), np.array([0, 3]), np.array([4.0, 4])).sum() == 1


def test_em_logs_a_posterior_that_rises(caplog):
    with caplog.at_level(logging.INFO, "spacy.wwm"):
        forest = grow_forest(Vocabulary.of(WordList(COUNTS, True)), "generative")
    posteriors = [record.args[1] for record in caplog.records]
    assert len(posteriors) > 1 and posteriors[-1] > posteriors[0]
    assert len(forest.model.stats) < len(forest.pairs.rules) / 5
    assert sum(stats.uses for stats in forest.model.stats.values()) == len(forest.edges.words)


def test_proposals_are_the_unlisted_words_that_the_rules_make():
    words = list(WORDS)
    rules = [Rule(Change(old_end="en", new_end="te")), Rule(Change("ge", "er", "", "", "t", "en"))]
    proposals, _ = propose(Spans(words), [()] * len(words), rules)
    made = [rules[rule].change.apply(words[base])[0] for base, rule in zip(proposals.bases, proposals.rules)]
    assert Spans(made).word_keys().tolist() == proposals.keys.tolist()
    assert {word for word in HIDDEN if word.endswith("te")} <= set(made) and not set(made) & set(words)


def test_network_gradients_match_finite_differences():
    rng = np.random.default_rng(0)
    network = Network(*(rng.normal(size=(size, 4)) for size in (5, 3, 4, 2)))
    inputs, labels = (csr_matrix(rng.random((9, 5))), rng.normal(size=(9, 3)), rng.normal(size=9)), np.arange(9) % 2

    def loss():
        return np.logaddexp(0, (1 - 2 * labels) * network.log_odds(*inputs)).sum()

    for weights, gradient in zip(network, network.gradients(*inputs, labels)):
        for place in np.ndindex(weights.shape):
            before = loss()
            weights[place] += 1e-7
            assert math.isclose((loss() - before) / 1e-7, gradient[place], abs_tol=1e-3)
            weights[place] -= 1e-7


def test_compounds_join_words_that_were_never_parts():
    compounds = Compounds.from_state(Compounds.fit(COUNTS).to_state())
    word = f"{NOUNS[50]}s{NOUNS[60]}"
    assert compounds.splits(word, COUNTS) == [(NOUNS[50], "s", NOUNS[60])]
    assert compounds.splits(word, COUNTS)[0].change.apply(NOUNS[60]) == [word]
    assert compounds.splits(f"{NOUNS[50]}x{NOUNS[60]}", COUNTS) == []
    assert compounds.rules()[0][::2] == ("/X/ -> (/Y/ -> /XsY/)", len(COMPOUNDS))
    compounds.ban(frozenset(["/X/ -> (/Y/ -> /XsY/)"]))
    assert compounds.splits(word, COUNTS) == []


def listed(words):
    return WordList(dict.fromkeys(words, 1))


@pytest.mark.parametrize("method", METHODS)
def test_lemmas_that_the_list_lacks_are_back_formed(method):
    missing = VERBS[::8] + NOUNS[30::8]
    lemmas = listed(lemma for lemma in LEMMAS.values() if lemma not in missing)
    pairs = [(lemma, LEMMAS[form]) for lemma, form, _ in pair_up(listed(COUNTS), lemmas, method)]
    assert all(ours == right for ours, right in pairs if right not in missing)
    assert Counter(ours == right for ours, right in pairs if right in missing)[True] >= 40


@pytest.mark.parametrize("method", METHODS)
def test_pairs_keep_tags_and_spellings(method):
    forms = {form.title() if tag[0] == "N" else form: [tag] for _, form, tag, _ in rows()}
    words = WordList(dict.fromkeys([*forms, "1984"], 1), tags=forms)
    lemmas = listed(lemma.title() if tag[0] == "N" else lemma for lemma, _, tag, _ in rows())
    found = list(pair_up(words, lemmas, method))
    assert (NOUNS[0].title(), NOUNS[0].title() + "en", "N;PL") in found
    assert found[-1] == ("1984", "1984", "")


def test_without_lemmas_a_word_gets_its_familys_base_form():
    found = {form: lemma for lemma, form, _ in pair_up(WordList(COUNTS, True), WordList(), "ranked")}
    assert {found[word] for word in (VERBS[1], VERBS[1][:-2] + "te", "be" + VERBS[1])} == {VERBS[1]}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("words, lemmas", [(["a"], []), (["a"], ["b"]), (["1"], ["x"]), (["cat", "dog"], ["cat"])])
def test_tiny_lists_are_paired(method, words, lemmas):
    assert pair_up(listed(words), listed(lemmas), method).forms == words
