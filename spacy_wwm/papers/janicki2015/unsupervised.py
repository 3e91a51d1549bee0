"""Learning from bare words: a lexicon (Janicki 2015, section 5.2), new words (6.1) and lemmas (6.2)."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ...rules.costs import Node, RootModel
from ...rules.index import ChangeIndex
from .em import hard_em, optimized, rule_stats
from .fastss import EditLimits
from .generative import WholeWordModel
from .graph import WordGraph, similar_pairs
from .optimize import RuleCosts


class NewWord(NamedTuple):
    """A word that the lexicon lacks, and that `rule` makes of `base`. The lower its cost, the likelier it is."""

    word: str
    cost: float
    base: str
    rule: str


def learn_lexicon(
    nodes: Sequence[Node], pairs: WordGraph, costs: RuleCosts, classes: Mapping[str, int]
) -> tuple[WordGraph, WholeWordModel]:
    """Optimise the rules, then run hard EM. Roots are spelled by letter unigrams, as in section 6.1.

    Args:
        nodes: The words, each with its tag or `()`.
        pairs: The graph of all similar pairs among them.
        costs: Eq. 11 over these nodes.
        classes: Each word's frequency class. Empty for a list without counts.

    Returns:
        The edges of the likeliest lexicon, and its rules with their productivities.
    """
    roots = RootModel.fit(nodes, order=1)
    root_costs = np.array([roots.cost(*node) for node in nodes])
    node_classes = np.array([classes[word] for word, _ in nodes]) if classes else None
    edges = hard_em(optimized(pairs, nodes, costs), costs, root_costs, node_classes)
    return edges, WholeWordModel(rule_stats(edges, nodes, costs, classes), {}, roots)


def expand_lexicon(model: WholeWordModel, nodes: Sequence[Node]) -> Iterator[NewWord]:
    """Lexicon expansion (section 5.3): apply each rule to each node, the most productive rule first.

    Args:
        model: The rules.
        nodes: The words to apply them to.

    Yields:
        What the rules make, listed words and repeats included.
    """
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


def learn_lemmas(
    words: list[Node], lemmas: list[Node], classes: np.ndarray | None
) -> tuple[dict[Node, str], WholeWordModel]:
    """Hard EM on the edges from a lemma to a word, then word insertion for the words that it leaves as roots.

    Args:
        words: The inflected forms.
        lemmas: The separate list of lemmas.
        classes: The frequency classes of the lemmas and then of the words, shape (lemmas + words,), or None.

    Returns:
        Each word's lemma, which may be back-formed, and the model by which further words are inserted.
    """
    nodes, costs = lemmas + words, RuleCosts(lemmas, words)
    graph = optimized(similar_pairs(nodes, EditLimits(), lemmas=len(lemmas)), nodes, costs)
    as_words = RootModel.fit(words)
    edges = hard_em(graph, costs, np.array([as_words.cost(*node) for node in nodes]), classes)
    model = WholeWordModel(rule_stats(edges, nodes, costs, {}), {}, RootModel.fit(lemmas))
    model.add_bases(lemmas)
    found = {nodes[word]: nodes[base][0] for base, word in zip(edges.bases.tolist(), edges.words.tolist())}
    for node in words:
        if node not in found:
            found[node] = next((derivation.base for derivation in model.derivations(*node)), node[0])
    return found, model
