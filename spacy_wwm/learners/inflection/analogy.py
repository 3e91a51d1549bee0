"""P(table | lemma) over the patterns of whole training tables: lemmas that end alike propose, a ranker chooses."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...progress import track
from ...storage import State
from ...text.letters import Letters
from ...text.tags import Tag
from ..loglinear import Ranker, conjoin, keys_of, softmax
from .alignment import Span, changed_spans, rewrite
from .patterns import START, Pattern, SpanRule, anchor, pattern_of
from .tables import Guess, Table
from .transducer import P

_LONGEST_ENDING = 12
_CANDIDATES = 16
_NOVEL = -1
"""The candidate that stands for all tables which no known pattern gives."""


class Candidate(NamedTuple):
    """A pattern, first met among the lemmas that share `depth` final letters, where `votes` of them have it."""

    pattern: int
    spans: list[Span]
    depth: int
    votes: float
    log_share: float
    is_last_part: bool


class Analogy:
    def __init__(
        self, patterns: Sequence[Pattern], members: Sequence[tuple[str, int, float]], vowels: str, ranker: Ranker | None
    ) -> None:
        """`members` holds (lemma, pattern, weight) for the whole training tables."""
        self.patterns, self.members, self.vowels, self._ranker = patterns, members, vowels, ranker
        self._of_lemma: dict[str, dict[int, float]] = {}
        votes: dict[str, Counter[int]] = {}
        for lemma, pattern, weight in members:
            own = self._of_lemma.setdefault(lemma, {})
            own[pattern] = own.get(pattern, 0) + weight
            for depth in range(min(len(lemma), _LONGEST_ENDING) + 1):
                counts = votes.setdefault(lemma[len(lemma) - depth :], Counter())
                counts[pattern] += weight
        self._votes = {ending: dict(counts.most_common()) for ending, counts in votes.items()}
        numbers: dict[object, int] = {}
        pieces = [_pieces(pattern) for pattern in patterns] + [(_NOVEL,) * 4]
        self._pieces = np.array([[numbers.setdefault(piece, len(numbers)) for piece in row] for row in pieces])

    @classmethod
    def fit(cls, tables: Sequence[Table], core: Sequence[Tag], vowels: str) -> "Analogy":
        """Each lemma is left out of its own votes. A partial table teaches too: any pattern that agrees is right."""
        cells = [[(k, table.forms[tag]) for k, tag in enumerate(core) if tag in table.forms] for table in tables]
        whole = [(table, [form for _, form in row]) for table, row in zip(tables, cells) if len(row) == len(core)]
        numbers: dict[Pattern, int] = {}
        members = [
            (lemma, numbers.setdefault(pattern_of(lemma, spans, len(core)), len(numbers)), weight)
            for ((lemma, _, weight), _), spans in zip(whole, changed_spans([(t.lemma, forms) for t, forms in whole]))
        ]
        model = cls(list(numbers), members, vowels, None)
        lemmas = [table.lemma for table in tables]
        groups = [model._candidates(lemma, leave_out=True) for lemma in track(lemmas, "Comparing tables")]
        right = []
        for lemma, row, group in zip(lemmas, cells, groups):
            agree = [all(_form(lemma, c.spans, k) == form for k, form in reversed(row)) for c in group[:-1]]
            right += [*agree, not any(agree)]
        keys, values, starts = model._features(lemmas, groups)
        weights = np.array([table.weight for table in tables])
        model._ranker = Ranker.fit(keys, values, starts, np.array(right), weights, l2=P.get("l2", 0.5), iterations=40)
        return model

    def _candidates(self, lemma: str, leave_out: bool = False) -> list[Candidate]:
        """The patterns that fit, from the longest shared ending down, and last the novel table."""
        own = self._of_lemma.get(lemma, {}) if leave_out else {}
        found: dict[int, tuple[list[Span], int, float]] = {}
        misfits, levels, last_parts = set(), [], set()
        for depth in range(min(len(lemma), _LONGEST_ENDING), -1, -1):
            if not (votes := self._votes.get(ending := lemma[len(lemma) - depth :])):
                continue
            levels.append(votes)
            if 3 <= depth <= len(lemma) - 2 and not last_parts:
                last_parts.update(self._of_lemma.get(ending, ()))
            for pattern, count in votes.items():
                if len(found) == _CANDIDATES:
                    break
                if pattern not in found and pattern not in misfits and (count := count - own.get(pattern, 0)) > 1e-6:
                    if spans := anchor(self.patterns[pattern], lemma):
                        found[pattern] = spans, depth, count
                    else:
                        misfits.add(pattern)
        shares = [1 / _CANDIDATES] * len(found)
        for votes in reversed(levels):  # Witten-Bell interpolation
            counts = [max(votes.get(pattern, 0) - own.get(pattern, 0), 0) for pattern in found]
            total, kinds = sum(counts), 1 + len(counts) - counts.count(0)
            shares = [(count + kinds * share) / (total + kinds) for count, share in zip(counts, shares)]
        group = [
            Candidate(pattern, *entry, math.log(share), pattern in last_parts)
            for (pattern, entry), share in zip(found.items(), shares)
        ]
        depth, votes_there = group[0][2:4] if group else (0, 0.0)
        return [*group, Candidate(_NOVEL, [], depth, votes_there, 0.0, bool(last_parts))]

    def _features(
        self, lemmas: Sequence[str], groups: Sequence[Sequence[Candidate]]
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Keys and values of shape (candidates, features), and where each lemma's candidates start."""
        sizes = np.array([len(group) for group in groups])
        owner, starts = np.repeat(np.arange(len(groups)), sizes), sizes.cumsum() - sizes
        pattern, spans, depth, votes, log_share, last_part = zip(*(c for group in groups for c in group))
        whole, tail, head, inner = self._pieces[np.array(pattern)].T
        novel, depths, counts = np.array(pattern) == _NOVEL, np.array(depth), np.log2(np.add(votes, 1)).astype(int)
        behind = np.minimum(depths[starts][owner] - depths, 4)
        letters = Letters(lemmas)
        endings, beginnings = letters.endings(6)[owner].T, letters.beginnings(4)[owner].T
        vowels = ["".join([letter for letter in lemma if letter in self.vowels]) for lemma in lemmas]
        shapes = Letters(["".join(["V" if letter in self.vowels else "C" for letter in lemma]) for lemma in lemmas])
        vowel_endings, shape_endings = Letters(vowels).endings(3)[owner].T, shapes.endings(5)[owner].T
        syllables = np.minimum([len(text) for text in vowels], 5)[owner]
        sites = keys_of(
            lemmas[k][row[-2].end : row[-1].start] if len(row) > 1 and row[-2].end else ""
            for k, row in zip(owner.tolist(), spans)
        )
        columns = [
            conjoin("share", novel),
            conjoin("depth", novel, np.minimum(depths, 7), np.minimum(behind, 1)),
            conjoin("behind", novel, behind, np.minimum(counts, 3)),
            conjoin("last part", novel, np.array(last_part), np.minimum(depths, 5)),
            conjoin("site", inner, sites),
            conjoin("site length", inner, syllables),
            conjoin("syllables", tail, syllables),
            conjoin("head and syllables", head, syllables),
            conjoin("head and tail", head, tail),
            *(conjoin("pattern", whole, ending) for ending in endings[:6]),
            *(conjoin("tail", tail, ending) for ending in endings[:6]),
            *(conjoin("inner", inner, ending) for ending in endings),
            *(conjoin("head", head, beginning) for beginning in beginnings),
            *(conjoin("head and ending", head, ending) for ending in endings[3:]),
            *(conjoin("beginning", tail, beginning) for beginning in beginnings[2:4]),
            *(conjoin("vowels", tail, ending) for ending in vowel_endings[1:]),
            *(conjoin("shape", tail, ending) for ending in shape_endings[3:]),
        ]
        values = np.ones((len(owner), len(columns)), np.float32)
        values[:, 0] = np.maximum(log_share, -12)
        values[:, 1:4] = 2  # shared by all patterns, so these need less of the prior's pull
        return np.stack(columns, axis=1), values, starts

    def guess(self, lemmas: Sequence[str]) -> list[tuple[list[Guess], float]]:
        """For each lemma its tables, and the probability that the right one is none of them."""
        assert self._ranker
        groups = [self._candidates(lemma) for lemma in lemmas]
        keys, values, starts = self._features(lemmas, groups)
        bonus = P.get("bonus", 1.0) * np.array(
            [c.is_last_part and c.pattern != _NOVEL for group in groups for c in group]
        )
        shares = iter((softmax(self._ranker.scores(keys, values) + bonus, starts) + 1e-30).tolist())
        size = len(self.patterns[0][0].outputs)
        results = []
        for lemma, group in zip(lemmas, groups):
            guesses = [Guess(rewrite(lemma, c.spans, size), math.log(next(shares))) for c in group[:-1]]
            results.append(([guess for guess in guesses if all(guess.forms)], next(shares)))
        return results

    def to_state(self) -> State:
        assert self._ranker
        return {"patterns": self.patterns, "members": self.members, "ranker": self._ranker.to_state()}

    @classmethod
    def from_state(cls, state: State, vowels: str) -> "Analogy":
        patterns = [tuple(SpanRule(p, s, tuple(outputs)) for p, s, outputs in rules) for rules in state["patterns"]]
        return cls(patterns, state["members"], vowels, Ranker.from_state(state["ranker"]))


def _pieces(pattern: Pattern) -> tuple[object, ...]:
    """The pattern, and the pieces through which patterns share weights: its end, its start and what lies between."""
    has_head = pattern[-1].place == START
    return pattern, pattern[0], pattern[-1] if has_head else None, pattern[1 : len(pattern) - has_head]


def _form(lemma: str, spans: Sequence[Span], slot: int) -> str:
    for start, end, outputs in reversed(spans):
        lemma = lemma[:start] + outputs[slot] + lemma[end:]
    return lemma
