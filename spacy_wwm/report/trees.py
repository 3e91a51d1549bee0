"""Word families as trees that fit on a card."""

from collections import Counter
from collections.abc import Collection, Hashable, Sequence
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

from ..components.lexicon import LexiconComponent
from ..text.case import compose

if TYPE_CHECKING:
    from networkx import DiGraph

_MOST_WORDS = 25
_TYPICAL_FAMILIES = 6
_TYPICAL_SIZES = range(4, 11)
_TYPICAL_ROOT = 4
"""In letters. The families of shorter roots are often accidents."""


class Branch(NamedTuple):
    """`rule` derives the word from its parent. `cut` counts the words below it that are not drawn."""

    word: str
    tag: str
    rule: str
    is_listed: bool
    is_asked: bool
    children: list["Branch"]
    cut: int


def family_trees(lexicon: LexiconComponent, words: Sequence[str]) -> list[Branch]:
    """Words of one family share a tree. Without words, some typical families."""
    from networkx import compose_all

    graph = compose_all([lexicon.to_networkx(word) for word in words]) if words else lexicon.to_networkx()
    roots = [node for node, bases in graph.in_degree if not bases]
    asked = {compose(word).casefold() for word in words}
    return [_tree(graph, root, asked) for root in (roots if words else _typical(graph, roots))]


def _typical(graph: "DiGraph", roots: list[Hashable]) -> list[Hashable]:
    """Common families of middling size, in which few are made by the same rules."""
    from networkx import bfs_edges

    repeats: Counter[frozenset[str]] = Counter()
    faults = {}
    for root in filter(graph.out_degree, roots):
        rules = [graph.edges[edge]["rule"] for edge in bfs_edges(graph, root)]
        size, kind = len(rules) + 1, frozenset(rules)
        misfit = max(_TYPICAL_SIZES[0] - size, size - _TYPICAL_SIZES[-1], 0)
        faults[root] = len(_word_and_tag(root)[0]) < _TYPICAL_ROOT, misfit, repeats[kind]
        repeats[kind] += 1
    return sorted(faults, key=faults.__getitem__)[:_TYPICAL_FAMILIES]


def _word_and_tag(node: Hashable) -> tuple[str, str]:
    return node if isinstance(node, tuple) else (str(node), "")


def _tree(graph: "DiGraph", root: Hashable, asked: Collection[str]) -> Branch:
    """A large family keeps the words nearest to its root, and the paths to those that were asked for."""
    from networkx import ancestors, bfs_tree, descendants

    family = bfs_tree(graph, root)
    wanted = [node for node in family if _word_and_tag(node)[0].casefold() in asked]
    drawn = {*islice(family, _MOST_WORDS), *wanted, *(base for node in wanted for base in ancestors(family, node))}

    def branch(node: Hashable, rule: str) -> Branch:
        children = [branch(child, graph.edges[node, child]["rule"]) for child in family[node] if child in drawn]
        cut = sum(1 + len(descendants(family, child)) for child in family[node] if child not in drawn)
        return Branch(*_word_and_tag(node), rule, bool(graph.nodes[node]["count"]), node in wanted, children, cut)

    return branch(root, "")
