"""The graph of all pairs of similar words under the commonest rules (Janicki 2015, section 5.1).

With F the matrix of stems by frames, FᵀF counts the pairs of every rule at once. Only the pairs of the commonest
rules are then listed.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...ml.arrays import group_starts, ranges
from ...ml.index import number
from ...ml.spans import Spans
from ...progress import track
from ...rules.costs import Node
from ...rules.pattern import Change, Rule
from .fastss import Cuts, EditLimits, shared_cuts

MAX_RULES = 10_000
_MIN_PAIRS = 2
_SURPLUS = 2  # a pair counts for several rules at first, so more are tried than are kept
_FRAMES_AT_ONCE = 20_000


class WordGraph(NamedTuple):
    """Edge e says that `rules[labels[e]]` turns node `bases[e]` into node `words[e]`."""

    rules: list[Rule]
    bases: np.ndarray
    words: np.ndarray
    labels: np.ndarray

    def take(self, edges: np.ndarray) -> "WordGraph":
        return WordGraph(self.rules, self.bases[edges], self.words[edges], self.labels[edges])

    def uses(self) -> np.ndarray:
        return np.bincount(self.labels, minlength=len(self.rules))

    def commonest(self, count: int, min_uses: int = 1) -> "WordGraph":
        """With only so many rules, the commonest first."""
        uses = self.uses()
        kept = np.argsort(-uses, kind="stable")[: min(count, np.count_nonzero(uses >= min_uses))]
        numbers = np.full(len(self.rules), -1, dtype=np.int32)
        numbers[kept] = np.arange(len(kept))
        graph = WordGraph([self.rules[rule] for rule in kept], self.bases, self.words, numbers[self.labels])
        return graph.take(np.flatnonzero(graph.labels >= 0))

    def edges_by_rule(self) -> list[np.ndarray]:
        order = np.argsort(self.labels.astype(np.min_scalar_type(len(self.rules))), kind="stable")  # a radix sort
        return np.split(order, np.cumsum(self.uses()))[:-1]


def similar_pairs(nodes: Sequence[Node], limits: EditLimits, max_rules: int = MAX_RULES, lemmas: int = 0) -> WordGraph:
    """An edge for each ordered pair of similar nodes, labelled with the rule that keeps the most letters.

    Args:
        nodes: The words, each with its tag or `()`.
        limits: How far two similar words may differ. Under strict limits a rule that changes only the ends of a word
            is preferred: /Xen/ -> /Xung/ to /XeY/ -> /XuYg/.
        max_rules: Only the edges of so many rules are kept, the commonest.
        lemmas: Unless it is 0, edges lead only from the first so many nodes to the others (section 6.2).
    """
    spans = Spans([word for word, _ in nodes])
    numbers = {tag: number for number, tag in enumerate(dict.fromkeys(tag for _, tag in nodes))}
    kinds = 2 * np.array([numbers[tag] for _, tag in nodes], dtype=np.int64) + (np.arange(len(nodes)) < lemmas)
    graph = WordGraph([], *np.zeros((3, 0), dtype=np.int32))
    for inside in track([False, True][: 1 + bool(limits.inner)], "Finding similar words"):
        frames = _FrameMatrix(nodes, spans, shared_cuts(spans, limits, inside), kinds, inside)
        more = frames.graph(*frames.commonest_pairs(_SURPLUS * max_rules, lemmas))
        more = more._replace(labels=more.labels + len(graph.rules))
        graph = WordGraph(graph.rules + more.rules, *(np.r_[old, new] for old, new in zip(graph[1:], more[1:])))
    graph = graph.commonest(_SURPLUS * max_rules)
    sizes = [(limits.strict and change.has_inner, len("".join(change))) for change, _, _ in graph.rules]
    ranks = np.argsort(sorted(range(len(sizes)), key=sizes.__getitem__))
    pairs = graph.words.astype(np.int64) * len(nodes) + graph.bases
    order = np.argsort(pairs * len(ranks) + ranks[graph.labels])
    graph = graph.take(order[group_starts(pairs[order])])
    return graph.take(np.flatnonzero(graph.bases != graph.words)).commonest(max_rules, _MIN_PAIRS)


class _FrameMatrix:
    """The cuts, grouped by frame. `samples` has one cut of each frame."""

    def __init__(self, nodes: Sequence[Node], spans: Spans, cuts: Cuts, kinds: np.ndarray, inside: bool) -> None:
        from scipy.sparse import csc_matrix

        frames, places = number(cuts.frame_keys(spans, kinds))
        shape = cuts.stems.max(initial=0) + 1, len(places)
        matrix = csc_matrix((cuts.words + 1, (cuts.stems, frames)), shape=shape)
        common = np.flatnonzero(np.diff(matrix.indptr) >= _MIN_PAIRS)
        self.matrix = matrix[:, common]  # holds each cut's node, counted from 1
        self.samples = cuts.take(places[common])
        self.borders = self.samples.borders(spans, inside)
        self.nodes, self.inside = nodes, inside

    def commonest_pairs(self, count: int, lemmas: int) -> tuple[np.ndarray, np.ndarray]:
        """The (old frame, new frame) of the commonest rules whose two sides share no letter next to the stem."""
        ones = self.matrix.sign()
        by_stem, by_frame = ones.tocsr(), ones.T
        best, floor = np.zeros((3, 0), dtype=np.int64), _MIN_PAIRS
        for first in range(0, ones.shape[1], _FRAMES_AT_ONCE):
            counts = by_frame[first : first + _FRAMES_AT_ONCE] @ by_stem
            cells = np.flatnonzero(counts.data >= floor)
            old, new = first + np.searchsorted(counts.indptr, cells, "right") - 1, counts.indices[cells]
            wanted = (self.samples.words[old] < lemmas) & (self.samples.words[new] >= lemmas) if lemmas else old != new
            for letters in self.borders:
                wanted &= (letters[old] != letters[new]) | (letters[old] == 0)
            if self.inside:
                wanted &= (self.borders[2][old] | self.borders[2][new]) != 0
            best = np.hstack([best, np.array([old, new, counts.data[cells]])[:, wanted]])
            best = best[:, np.argsort(-best[2], kind="stable")[:count]]
            floor = best[2, -1] if best.shape[1] == count else floor
        return best[0], best[1]

    def graph(self, old: np.ndarray, new: np.ndarray) -> WordGraph:
        """The pairs of each rule: the stems of its rarer frame are looked up among those of its commoner one."""
        pointers, stems, nodes = self.matrix.indptr, self.matrix.indices, self.matrix.data
        sizes = np.diff(pointers)
        flipped = sizes[old] < sizes[new]
        larger, smaller = np.where(flipped, new, old), np.where(flipped, old, new)
        order, node_of = np.argsort(larger, kind="stable"), np.zeros(self.matrix.shape[0], dtype=np.int32)
        found = [np.zeros((3, 0), dtype=np.int32)]
        for rules in np.split(order, group_starts(larger[order]))[1:]:
            own = slice(pointers[larger[rules[0]]], pointers[larger[rules[0]] + 1])
            node_of[stems[own]] = nodes[own]
            cells = ranges(pointers[smaller[rules]], sizes[smaller[rules]])
            partners = node_of[stems[cells]]
            hits, labels = np.flatnonzero(partners), np.repeat(rules, sizes[smaller[rules]])
            found.append(np.array([partners[hits] - 1, nodes[cells[hits]] - 1, labels[hits]], dtype=np.int32))
            node_of[stems[own]] = 0
        one, other, labels = np.hstack(found)
        turned = flipped[labels]
        return WordGraph(self._rules(old, new), np.where(turned, other, one), np.where(turned, one, other), labels)

    def _rules(self, old: np.ndarray, new: np.ndarray) -> list[Rule]:
        used, sides = np.union1d(old, new), {}
        samples = self.samples.take(used)
        for frame, node, (x, inner, y, end) in zip(used.tolist(), samples.words.tolist(), samples.bounds.T.tolist()):
            word, tag = self.nodes[node]
            sides[frame] = word[:x], word[inner:y], word[end:], tag
        pairs = zip(map(sides.__getitem__, old.tolist()), map(sides.__getitem__, new.tolist()))
        return [Rule(Change(a[0], b[0], a[1], b[1], a[2], b[2]), a[3], b[3]) for a, b in pairs]
