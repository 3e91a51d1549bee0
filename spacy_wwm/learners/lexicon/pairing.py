"""Lemmas without pairs: from a list of words and a separate list of lemmas (Janicki 2015, section 6.2)."""

import numpy as np

from ...data.records import Tables, WordList
from ...errors import check_choice
from ...papers.janicki2015.cuts import Reach
from ...papers.janicki2015.em import hard_em, optimized, rule_stats
from ...papers.janicki2015.generative import WholeWordModel
from ...papers.janicki2015.optimize import RuleCosts
from ...papers.janicki2015.similar import similar_pairs
from ...rules.costs import Node, RootModel
from ...text.tags import parse_tag
from .forest import METHODS, grow_forest
from .matching import match_lemmas
from .vocabulary import Vocabulary


def pair_up(words: WordList, lemmas: WordList, method: str) -> Tables:
    """A row for each word, or for each of its tags. A lemma that `lemmas` lacks is back-formed.

    With no lemmas at all, a word gets the root of its family. What is no word, such as a number, is its own lemma.
    """
    check_choice("method", method, METHODS)
    forms = Vocabulary.of(words)
    listed = Vocabulary.of(lemmas, forms.casing)
    found: dict[Node, str] = {}
    if forms.counts and not listed.counts:
        found, listed = _roots(forms, method), forms
    elif forms.counts:
        found = match_lemmas(forms.nodes(), list(listed.counts)) if method == "ranked" else _derive(forms, listed)
    tables = Tables()
    for spelling in words.counts:
        word = forms.casing.lower(spelling)
        for tag in words.tags.get(spelling) or [""]:
            lemma = found.get((word, parse_tag(tag))) or next(map(found.get, forms.nodes([word])), None)
            if lemma is None or (lemma == word and spelling in lemmas.counts):
                lemma = spelling
            elif lemma in listed.counts:
                lemma = listed.spelling(lemma)
            else:
                lemma = forms.casing.like(lemma, forms.spelling(word))
            tables.lemmas.append(lemma)
            tables.forms.append(spelling)
            tables.tags.append(tag)
    return tables


def _roots(forms: Vocabulary, method: str) -> dict[Node, str]:
    nodes, _, edges, *_ = grow_forest(forms, method)
    roots = np.arange(len(nodes))
    roots[edges.words] = edges.bases
    while not np.array_equal(roots, higher := roots[roots]):
        roots = higher
    return {node: nodes[root][0] for node, root in zip(nodes, roots.tolist())}


def _derive(forms: Vocabulary, listed: Vocabulary) -> dict[Node, str]:
    """The paper's way: hard EM on the edges from a lemma to a word, then word insertion."""
    bases, words = listed.nodes(), forms.nodes()
    nodes = bases + words
    costs, roots = RuleCosts(bases, words), RootModel.fit(bases)
    graph = optimized(similar_pairs(nodes, Reach(), lemmas=len(bases)), nodes, costs)
    classes = None
    if forms.has_counts and listed.has_counts:
        of_lemma, of_word = listed.classes(), forms.classes()
        classes = np.array([of_lemma[lemma] for lemma, _ in bases] + [of_word[word] for word, _ in words])
    as_words = RootModel.fit(words)
    edges = hard_em(graph, costs, np.array([as_words.cost(*node) for node in nodes]), classes)
    model = WholeWordModel(rule_stats(edges, nodes, costs, {}), {}, roots)
    model.add_bases(bases)
    found = {nodes[word]: nodes[base][0] for base, word in zip(edges.bases.tolist(), edges.words.tolist())}
    for node in words:
        if node not in found:
            found[node] = next((derivation.base for derivation in model.derivations(*node)), node[0])
    return found
