"""Span rules, and the semi-Markov CRF that chooses among them (Durrett and DeNero 2013, sections 3 and 4).

    p(A | lemma) ∝ exp w . (sum over anchored rules in A of φ + sum over preserved letters of ψ)

A feature joins an n-gram beside a segment with a label: the segment's rule, that rule's restriction to one slot, or
the fact that a letter is preserved.
"""

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...ml.alignment import Span, changed_spans, pack, rewrite
from ...ml.chain import Lattice
from ...ml.index import FeatureIndex
from ...ml.keys import conjoin
from ...ml.loglinear import Objective, minimize
from ...state import State

if TYPE_CHECKING:
    from scipy.sparse import csr_matrix

_WINDOW, _LONGEST_GRAM = 5, 4
_L2, _ITERATIONS = 0.05, 50
_EDGE = "\0"
_PRESERVED = -1


class TransformationRule(NamedTuple):
    """`source` becomes `outputs[k]` in slot k. `before` and `after` are the letters that always stood beside it."""

    source: str
    outputs: tuple[str, ...]
    before: str | None
    after: str | None


class Segments(NamedTuple):
    """Anchored rules and preserved letters, by column."""

    owners: np.ndarray
    starts: np.ndarray
    ends: np.ndarray
    rules: np.ndarray


def extract_rules(lemmas: Sequence[str], spans: Sequence[Sequence[Span]]) -> list[TransformationRule]:
    sides: dict[tuple[str, tuple[str, ...]], tuple[set[str], set[str]]] = {}
    for lemma, own in zip(lemmas, spans):
        padded = _EDGE + lemma + _EDGE
        for start, end, outputs in own:
            before, after = sides.setdefault((lemma[start:end], outputs), (set(), set()))
            before.add(padded[start])
            after.add(padded[end + 1])
    return [
        TransformationRule(*key, *(side.pop() if len(side) == 1 else None for side in both))
        for key, both in sides.items()
    ]


class SpanCRF:
    def __init__(
        self, rules: Sequence[TransformationRule], size: int, index: FeatureIndex, weights: np.ndarray
    ) -> None:
        self.rules, self.size, self.index, self.weights = rules, size, index, weights
        self._by_source: dict[str, dict[tuple[str | None, str | None], list[int]]] = {}
        sharing: dict[tuple[int, str, str], list[int]] = {}
        for number, (source, outputs, before, after) in enumerate(rules):
            self._by_source.setdefault(source, {}).setdefault((before, after), []).append(number)
            for slot, output in enumerate(outputs if size > 1 else ()):
                sharing.setdefault((slot, source, output), []).append(number)
        self._sizes = sorted(set(map(len, self._by_source)))
        # Under an L2 penalty, m labels of just the same rules act as one label whose features have the value √m.
        labels = Counter([*((number,) for number in range(len(rules) + 1)), *map(tuple, sharing.values())])
        self._labels: list[list[tuple[int, float]]] = [[] for _ in range(len(rules) + 1)]
        for label, (members, count) in enumerate(labels.items()):
            for number in members:
                self._labels[number].append((label, count**0.5))

    @classmethod
    def fit(cls, tables: Sequence[tuple[str, Sequence[str]]], importance: np.ndarray) -> "SpanCRF":
        model, objective, scale = cls.prepare(tables, importance)

        def scaled(weights: np.ndarray) -> tuple[float, np.ndarray]:
            loss, gradient = objective(weights * scale)
            return loss, gradient * scale

        model.weights = (scale * minimize(scaled, np.zeros(len(scale)), _L2 * scale**2, _ITERATIONS)).astype(np.float32)
        return model

    @classmethod
    def prepare(
        cls, tables: Sequence[tuple[str, Sequence[str]]], importance: np.ndarray
    ) -> tuple["SpanCRF", Objective, np.ndarray]:
        """A model without weights, minus its log likelihood, and a scale for each weight that speeds L-BFGS up."""
        lemmas, spans = [lemma for lemma, _ in tables], changed_spans(tables)
        model = cls(extract_rules(lemmas, spans), len(tables[0][1]), FeatureIndex(np.zeros(0, np.uint64)), np.zeros(0))
        segments = model.segments(lemmas)
        gold = model._is_gold(lemmas, spans, segments)
        contexts = _contexts(lemmas, segments)
        # A lone slot has few rules, and must also learn where each does not apply.
        weighted = gold | (model.size == 1)
        own = [contexts[weighted & (segments.rules == number)] for number in [*range(len(model.rules)), _PRESERVED]]
        seen = [model._keys(number, np.unique(rows))[0].ravel() for number, rows in enumerate(own)]
        model.index = FeatureIndex.fit(np.concatenate(seen))
        pairs, labels = model._factors(segments, contexts)
        lattice, weight = _lattice(lemmas, segments), importance[segments.owners]

        def objective(weights: np.ndarray) -> tuple[float, np.ndarray]:
            scores = (pairs @ (labels @ weights.astype(np.float32))).astype(np.float64)
            log_z, expected = lattice.marginals(scores)
            errors = (weight * (expected - gold)).astype(np.float32)
            return float(importance @ log_z - (weight * gold) @ scores), labels.T @ (pairs.T @ errors)

        return model, objective, (1 + labels.power(2).T @ (pairs.T @ (weight * gold)) / 20) ** -0.5

    def segments(self, lemmas: Sequence[str]) -> Segments:
        """Every letter and the end of each lemma as preserved, and every anchoring that pruning allows."""
        rows: list[int] = []
        for owner, lemma in enumerate(lemmas):
            padded = _EDGE + lemma + _EDGE
            for start in range(len(lemma) + 1):
                rows += owner, start, start + 1, _PRESERVED
                for size in self._sizes:
                    if (end := start + size) <= len(lemma) and (fitting := self._by_source.get(lemma[start:end])):
                        before, after = padded[start], padded[end + 1]
                        for sides in (before, after), (before, None), (None, after), (None, None):
                            for number in fitting.get(sides, ()):
                                rows += owner, start, end, number
        return Segments(*np.array(rows).reshape(-1, 4).T)

    def _is_gold(self, lemmas: Sequence[str], spans: Sequence[Sequence[Span]], segments: Segments) -> np.ndarray:
        numbers = {rule[:2]: number for number, rule in enumerate(self.rules)}
        gold = set()
        for owner, (lemma, own) in enumerate(zip(lemmas, spans)):
            gold |= {(owner, start, numbers[lemma[start:end], outputs]) for start, end, outputs in own}
            changed = {place for start, end, _ in own for place in range(start, end)}
            gold |= {(owner, place, _PRESERVED) for place in range(len(lemma) + 1) if place not in changed}
        owners, starts, _, rules = (column.tolist() for column in segments)
        return np.array([row in gold for row in zip(owners, starts, rules)])

    def _keys(self, number: int, contexts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The features of one rule in these contexts: keys and values of shape (contexts, labels)."""
        labels, values = map(np.array, zip(*self._labels[number]))
        keys = conjoin("label", contexts[:, None], labels)
        return keys, np.broadcast_to(values, keys.shape)

    def _factors(self, segments: Segments, contexts: np.ndarray) -> tuple["csr_matrix", "csr_matrix"]:
        """The feature matrix as a product: segments x (rule, context) pairs, and those pairs x weights."""
        from scipy.sparse import csr_matrix, vstack

        columns, blocks, count = np.zeros(contexts.shape, np.int32), [], 0
        order = np.argsort(segments.rules, kind="stable")
        for rows in np.split(order, np.flatnonzero(np.diff(segments.rules[order])) + 1):
            distinct, inverse = np.unique(contexts[rows], return_inverse=True)
            block = self.index.matrix(*self._keys(segments.rules[rows[0]], distinct))
            weighted = np.diff(block.indptr) > 0
            columns[rows] = np.where(weighted, count + weighted.cumsum() - 1, -1)[inverse].reshape(len(rows), -1)
            blocks.append(block[weighted])
            count += blocks[-1].shape[0]
        kept = columns >= 0
        content = np.ones(kept.sum(), np.float32), columns[kept], np.r_[0, kept.sum(axis=1).cumsum()]
        return csr_matrix(content, shape=(len(columns), count)), vstack(blocks, format="csr")

    def scores(self, lemmas: Sequence[str], segments: Segments) -> np.ndarray:
        pairs, labels = self._factors(segments, _contexts(lemmas, segments))
        return (pairs @ (labels @ self.weights)).astype(np.float64)

    def tables(self, lemmas: Sequence[str], n: int) -> list[list[tuple[tuple[str, ...], float]]]:
        """The tables of each lemma's n best rule sets, with their log probabilities. None has an empty form."""
        segments = self.segments(lemmas)
        lattice, scores = _lattice(lemmas, segments), self.scores(lemmas, segments)
        _, starts, ends, rules = (column.tolist() for column in segments)
        results = []
        for lemma, paths, log_z in zip(lemmas, lattice.best_paths(scores, n), lattice.marginals(scores)[0].tolist()):
            guesses = []
            for score, path in paths:
                spans = [Span(starts[s], ends[s], self.rules[rules[s]].outputs) for s in path if rules[s] >= 0]
                if all(forms := rewrite(lemma, spans, self.size)):
                    guesses.append((forms, score - log_z))
            results.append(guesses or [((lemma,) * self.size, 0.0)])
        return results

    def to_state(self) -> State:
        return {"rules": self.rules, "size": self.size, "keys": self.index.keys, "weights": self.weights}

    @classmethod
    def from_state(cls, state: State) -> "SpanCRF":
        if state["keys"].shape != state["weights"].shape:
            raise ValueError("a CRF needs one weight for each feature")
        rules = [
            TransformationRule(source, tuple(outputs), before, after)
            for source, outputs, before, after in state["rules"]
        ]
        return cls(rules, state["size"], FeatureIndex(state["keys"]), state["weights"])


def segment_lattice(
    lengths: np.ndarray, owners: np.ndarray, starts: np.ndarray, ends: np.ndarray, is_rule: np.ndarray
) -> Lattice:
    """All the segmentations of many lemmas, for the zeroth-order semi-Markov model.

    A lemma of n letters has nodes 0 to 2n + 2. At node 2i a rule may begin at letter i. Node 2i + 1 follows a rule
    that ended there, and only a preserved letter leaves it, so rules are never adjacent. The word's end is preserved.

    Args:
        lengths: Each lemma's number of letters, shape (lemmas,).
        owners: Each segment's lemma, shape (segments,).
        starts: Each segment's first letter, shape (segments,).
        ends: The letter after each segment, shape (segments,).
        is_rule: Whether the segment is an anchored rule or else a preserved letter, shape (segments,).

    Returns:
        A lattice whose labels are the segments.
    """
    bounds = np.r_[0, np.cumsum(2 * lengths + 3)]
    preserved = np.flatnonzero(~is_rule)
    labels = np.r_[np.arange(len(owners)), preserved]
    first = bounds[owners[labels]]
    sources, targets = np.r_[2 * starts, 2 * starts[preserved] + 1], (2 * ends + is_rule)[labels]
    return Lattice(bounds, first + sources, first + targets, labels)


def _lattice(lemmas: Sequence[str], segments: Segments) -> Lattice:
    return segment_lattice(np.array(list(map(len, lemmas))), *segments[:3], segments.rules != _PRESERVED)


def _contexts(lemmas: Sequence[str], segments: Segments) -> np.ndarray:
    """Keys of shape (segments, 41): a bias, and the n-grams that start in the window before or end in that after."""
    margin = _EDGE * (_WINDOW + _LONGEST_GRAM)
    codes, firsts = pack([margin + lemma + margin for lemma in lemmas])
    origins = firsts[segments.owners] + len(margin)
    columns, grams = [np.zeros(len(origins), np.uint64)], np.zeros(len(codes), np.uint64)
    for size in range(1, _LONGEST_GRAM + 1):
        grams = conjoin("gram", grams, np.roll(codes, 1 - size))
        for offset in range(1, _WINDOW + 1):
            columns.append(conjoin(f"before {offset}", grams)[origins + segments.starts - offset])
            columns.append(conjoin(f"after {offset}", grams)[origins + segments.ends + offset - size])
    return np.stack(columns, axis=1)
