"""P(table | lemma) over the patterns of whole training tables: similar lemmas propose, and a ranker chooses.

A pattern's head, the rule at the lemma's start, is proposed by lemmas that begin alike, and its body by those that
end alike. So `ge-` or its absence combines with any conjugation.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...ml.alignment import Span, rewrite
from ...ml.keys import conjoin, keys_of
from ...ml.loglinear import Ranker, softmax
from ...progress import track
from ...state import State
from ...text.letters import Letters
from ...text.tags import Tag
from .hyperparameters import HYPER
from .patterns import START, Pattern, PatternVotes, SpanRule, Vote, anchor, patterns_of
from .tables import Guess, Table

_DEEPEST = 6
_NOVEL = -1
"""The class of the candidate that stands for all tables which no known pattern gives."""


class PatternChoice(NamedTuple):
    """A body and a head, and where their rules fall on the lemma at hand."""

    body: Vote
    head: Vote
    spans: list[Span]


class TablePattern(NamedTuple):
    """A whole training table, with the numbers of its pattern's two pieces."""

    lemma: str
    body: int
    head: int
    weight: float


class TableAnalogy:
    """Inflects a lemma like the training lemmas that end and begin as it does."""

    _ranker: Ranker

    def __init__(
        self, pieces: Sequence[Pattern], members: Sequence[TablePattern], vowels: str, scarcity: float
    ) -> None:
        """`scarcity` weighs the priors for small data. It falls from 1 to 0 as tables are added."""
        self.pieces, self.members, self.vowels, self.scarcity = pieces, members, vowels, scarcity
        self._bodies = PatternVotes((lemma, body, weight) for lemma, body, _, weight in members)
        self._heads = PatternVotes((lemma[::-1], head, weight) for lemma, _, head, weight in members)
        self._heads_of: dict[int, set[int]] = {}
        for member in members:
            self._heads_of.setdefault(member.body, set()).add(member.head)
        numbers: dict[object, int] = {}
        halves = [*((piece[:1], piece[1:]) for piece in pieces), (_NOVEL, _NOVEL)]
        self._halves = np.array([[numbers.setdefault(half, len(numbers)) for half in both] for both in halves])

    @classmethod
    def fit(cls, tables: Sequence[Table], core: Sequence[Tag], vowels: str) -> "TableAnalogy":
        """Each lemma is left out of its own votes. A partial table teaches too: any pattern that agrees is right."""
        cells = [[(k, table.forms[tag]) for k, tag in enumerate(core) if tag in table.forms] for table in tables]
        whole = [table for table, row in zip(tables, cells) if len(row) == len(core)]
        numbers: dict[Pattern, int] = {}
        members = []
        scarcity = float(np.interp(len(whole), (HYPER.scarce_tables, HYPER.few_tables), (1, 0)))
        # Loose alignments split a class by its stem's last letter, which many tables can afford and even gain by.
        patterns = patterns_of([(t.lemma, [t.forms[tag] for tag in core]) for t in whole], tight=scarcity > 0)
        for table, pattern in zip(whole, patterns):
            cut = len(pattern) - (pattern[-1].place == START)
            body, head = (numbers.setdefault(piece, len(numbers)) for piece in (pattern[:cut], pattern[cut:]))
            members.append(TablePattern(table.lemma, body, head, table.weight))
            if cut > 1 and scarcity:
                plain = numbers.setdefault(pattern[:1], len(numbers))
                members.append(TablePattern(table.lemma, plain, head, HYPER.plain_share * scarcity * table.weight))
        model = cls(list(numbers), members, vowels, scarcity)
        lemmas = [table.lemma for table in tables]
        groups = [model._candidates(lemma, leave_out=True) for lemma in track(lemmas, "Comparing tables")]
        right = []
        for lemma, row, group in zip(lemmas, cells, groups):
            agree = [_agrees(lemma, candidate.spans, row) for candidate in group[:-1]]
            right += [*agree, not any(agree)]
        keys, values, starts = model._features(lemmas, groups)
        weights = np.array([table.weight for table in tables])
        model._ranker = Ranker.fit(
            keys, values, starts, np.array(right), weights, l2=HYPER.analogy_l2, iterations=HYPER.analogy_iterations
        )
        return model

    def _candidates(self, lemma: str, leave_out: bool = False) -> list[PatternChoice]:
        """The patterns that fit, and last the novel table."""
        pieces = self.pieces
        bodies = self._bodies.of(
            lemma,
            HYPER.bodies,
            lambda body: lemma.endswith(pieces[body][0].source) and anchor(pieces[body], lemma),
            leave_out,
        )
        heads = self._heads.of(
            lemma[::-1],
            HYPER.heads,
            lambda head: all(lemma.startswith(rule.source) for rule in pieces[head]),
            leave_out,
        )
        group = [
            PatternChoice(body, head, spans)
            for rank, body in enumerate(bodies)
            for head in heads
            if rank < HYPER.recombined_bodies or head.label in self._heads_of[body.label]
            if (spans := anchor(pieces[body.label] + pieces[head.label], lemma))
        ]
        nobody = Vote(_NOVEL, 0, 0.0, 0.0, False)
        novel = nobody._replace(depth=bodies[0].depth, weight=bodies[0].weight) if bodies else nobody
        return [
            *group,
            PatternChoice(novel._replace(is_last_part=any(body.is_last_part for body in bodies)), nobody, []),
        ]

    def _features(
        self, lemmas: Sequence[str], groups: Sequence[Sequence[PatternChoice]]
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Keys and values of shape (candidates, features), and where each lemma's candidates start."""
        sizes = np.array([len(group) for group in groups])
        owner, starts = np.repeat(np.arange(len(groups)), sizes), sizes.cumsum() - sizes
        bodies, heads, spans = zip(*(candidate for group in groups for candidate in group))
        body, depth, weight, body_share, last_part = map(np.array, zip(*bodies))
        head, _, _, head_share, _ = map(np.array, zip(*heads))
        (tail, inner), novel = self._halves[body].T, body == _NOVEL
        behind = np.minimum(depth[starts][owner] - depth, 4)
        letters = Letters(lemmas)
        endings, beginnings = letters.endings(6)[owner].T, letters.beginnings(4)[owner].T
        vowels = ["".join([letter for letter in lemma if letter in self.vowels]) for lemma in lemmas]
        shapes = Letters(["".join(["V" if letter in self.vowels else "C" for letter in lemma]) for lemma in lemmas])
        syllables = np.minimum([len(text) for text in vowels], 5)[owner]
        sites = keys_of(
            lemmas[k][row[-2].end : row[-1].start] if len(row) > 1 and row[-2].end else ""
            for k, row in zip(owner.tolist(), spans)
        )
        columns = [
            conjoin("body's share", novel),
            conjoin("head's share", novel),
            conjoin("depth", novel, np.minimum(depth, 7), np.minimum(behind, 1)),
            conjoin("behind", novel, behind, np.minimum(np.log2(weight + 1), 3)),
            conjoin("last part", novel, last_part, np.minimum(depth, 5)),
            conjoin("site", inner, sites),
            conjoin("inner and syllables", inner, syllables),
            conjoin("tail and syllables", tail, syllables),
            conjoin("head and syllables", head, syllables),
            conjoin("head and tail", head, tail),
            *(conjoin("body", body, ending) for ending in endings[:6]),
            *(conjoin("tail", tail, ending) for ending in endings[:6]),
            *(conjoin("inner", inner, ending) for ending in endings),
            *(conjoin("head", head, beginning) for beginning in beginnings),
            *(conjoin("head and ending", head, ending) for ending in endings[3:]),
            *(conjoin("beginning", tail, beginning) for beginning in beginnings[2:4]),
            *(conjoin("vowels", tail, ending) for ending in Letters(vowels).endings(3)[owner].T[1:]),
            *(conjoin("shape", tail, ending) for ending in shapes.endings(5)[owner].T[3:]),
        ]
        values = np.ones((len(owner), len(columns)), np.float32)
        values[:, 0], values[:, 1] = np.maximum(body_share, -12), np.maximum(head_share, -12)
        values[:, 2:5] = 2  # shared by all patterns, so these need less of the prior's pull
        return np.stack(columns, axis=1), values, starts

    def guess(self, lemmas: Sequence[str]) -> list[tuple[list[Guess], float]]:
        """For each lemma its tables, and the probability that the right one is none of them."""
        if not lemmas:
            return []
        groups = [self._candidates(lemma) for lemma in lemmas]
        keys, values, starts = self._features(lemmas, groups)
        scores = self._ranker.scores(keys, values) + [self._prior(c.body) for group in groups for c in group]
        shares, size = iter((softmax(scores, starts) + 1e-30).tolist()), len(self.pieces[0][0].outputs)
        results = []
        for lemma, group in zip(lemmas, groups):
            guesses = [Guess(rewrite(lemma, c.spans, size), math.log(next(shares))) for c in group[:-1]]
            results.append(([guess for guess in guesses if all(guess.forms)], next(shares)))
        return results

    def _prior(self, body: Vote) -> float:
        if body.label == _NOVEL:
            return 0.0
        likeness = HYPER.ending_bonus * min(body.depth, _DEEPEST) + HYPER.share_bonus * max(body.log_share, -12)
        return HYPER.last_part_bonus * body.is_last_part + self.scarcity * likeness

    def to_state(self) -> State:
        ranker = self._ranker.to_state()
        return {"pieces": self.pieces, "members": self.members, "ranker": ranker, "scarcity": self.scarcity}

    @classmethod
    def from_state(cls, state: State, vowels: str) -> "TableAnalogy":
        pieces = [tuple(SpanRule(p, s, tuple(outputs)) for p, s, outputs in rules) for rules in state["pieces"]]
        model = cls(pieces, [TablePattern(*member) for member in state["members"]], vowels, float(state["scarcity"]))
        model._ranker = Ranker.from_state(state["ranker"])
        return model


def _agrees(lemma: str, spans: Sequence[Span], cells: Sequence[tuple[int, str]]) -> bool:
    """Whether the spans give these (slot, form) cells."""
    for slot, wanted in reversed(cells):
        form = lemma
        for start, end, outputs in reversed(spans):
            form = form[:start] + outputs[slot] + form[end:]
        if form != wanted:
            return False
    return True
