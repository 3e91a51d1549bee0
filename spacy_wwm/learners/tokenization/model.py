"""A trained tokenizer: from a text to its tokens, their words and the starts of its sentences."""

from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from ...compiled import kernel
from ...ml.loglinear import FeatureIndex, Ranker
from ...ml.templates import LinearModel, linear_model, template_table
from ...rules.listing import RuleRow
from ...state import State
from . import characters as chars
from . import features
from .clitics import NO_RULES, SPLIT_TEMPLATES, CliticRule, RuleTable, Split, rule_table, split_tokens
from .features import GAP_TEMPLATES, MARGIN, Gap, find_tokens, score_gaps, unpack
from .lexicon import FactTable, fact_table
from .sentences import BREAK_TEMPLATES, Break, score_breaks

TEMPLATES: Mapping[str, Sequence[str]] = {"gaps": GAP_TEMPLATES, "breaks": BREAK_TEMPLATES, "splits": SPLIT_TEMPLATES}
_ATOMS = {"gaps": Gap._fields, "breaks": Break._fields, "splits": Split._fields}
_NOTHING_FIXED = np.zeros((0, 2), np.int64)


class Tokenization(NamedTuple):
    """Tokens without the white space between them, in order.

    Attributes:
        starts: Each token's first character.
        ends: The character after each.
        opens: Whether each opens a sentence, for all that its neighbours show. White space is not looked at.
        words: For the number of each multi-word token, its words. If they spell it, they do so exactly.
    """

    starts: list[int]
    ends: list[int]
    opens: list[int]
    words: dict[int, list[str]]


def decision_model(ranker: Ranker, name: str, templates: Mapping[str, Sequence[str]] = TEMPLATES) -> LinearModel:
    return linear_model(ranker, template_table(templates[name], _ATOMS[name]))


class TokenizerModel:
    """Three log-linear models in a row, for token boundaries, sentence boundaries and multi-word tokens.

    Args:
        open_gaps: As `features.score_gaps` takes them.
        index: The strings of the lexicon.
        facts: What is known of each, shape (strings + 1, 8).
        clitic_rules: The rules for multi-word tokens, after `NO_RULES`.
        usage: For each rule, the tokens that it split in training, those that it fitted, and examples.
        rankers: The weights for `gaps`, `breaks` and `splits`.
        templates: The feature templates of each.
    """

    def __init__(
        self,
        open_gaps: np.ndarray,
        index: FeatureIndex,
        facts: np.ndarray,
        clitic_rules: list[CliticRule],
        usage: Sequence[tuple[int, int, list[str]]],
        rankers: dict[str, Ranker],
        templates: Mapping[str, Sequence[str]],
    ) -> None:
        if open_gaps.shape != (2, chars.KINDS, chars.KINDS) or facts.shape != (len(index) + 1, 8):
            raise ValueError("the tables do not fit the lexicon")
        if tuple(clitic_rules[:2]) != NO_RULES or any(len(rule.restored) > 100 for rule in clitic_rules):
            raise ValueError("the rules for clitics are not ones that training gives")
        self.open_gaps, self.index, self.facts = open_gaps, index, facts
        self.clitic_rules, self.usage, self.rankers, self.templates = clitic_rules, usage, rankers, templates
        self._lexicon = fact_table(index, facts)
        self._models = tuple(decision_model(rankers[name], name, templates) for name in _ATOMS)
        self._banned: frozenset[str] = frozenset()
        self._rules = rule_table(clitic_rules)

    def tokenize(self, text: str, fixed: Sequence[tuple[int, int]] = ()) -> Tokenization:
        """Cut a text, in linear time.

        Args:
            text: Any text.
            fixed: The (start, end) of spans that must each be one token of one word, in order.
        """
        regular, rows, offsets = chars.regularize(text)
        spans = np.array(fixed, np.int64) if fixed else _NOTHING_FIXED
        if offsets is not None:
            spans = np.searchsorted(offsets, spans)
        found = _tokenize(rows, spans, self.open_gaps, self._lexicon, self._rules, *self._models)
        starts, ends, opens, fronts, backs = found.tolist()
        words = {}
        for n in [n for n, back in enumerate(backs) if back > 1 or fronts[n]] if len(self.clitic_rules) > 2 else ():
            front, back = self.clitic_rules[fronts[n]], self.clitic_rules[backs[n]]
            words[n] = _words(regular[starts[n] : ends[n]], front, back)
            if offsets is not None and "".join(words[n]) == regular[starts[n] : ends[n]]:
                cuts = dict.fromkeys(offsets[cut] for cut in accumulate(map(len, words[n]), initial=starts[n]))
                words[n] = [text[start:end] for start, end in pairwise(cuts)]
        if offsets is not None:
            starts, ends = [offsets[start] for start in starts], [offsets[end] for end in ends]
        return Tokenization(starts, ends, opens, words)

    def is_spaced(self, letter: str) -> bool:
        """Whether the treebank parts words of this letter's script by spaces."""
        kind = chars.describe(letter)[0, chars.KIND]
        return not self.open_gaps[0, kind, kind]

    def rules(self) -> list[RuleRow]:
        rows = [
            RuleRow(str(rule), min(uses / max(chances, 1), 1.0), uses, tuple(examples))
            for rule, (uses, chances, examples) in list(zip(self.clitic_rules, self.usage))[len(NO_RULES) :]
        ]
        return sorted(rows, key=lambda row: -row.uses)

    def ban(self, rules: frozenset[str]) -> None:
        if (rules := rules - set(map(str, NO_RULES))) != self._banned:
            self._banned, self._rules = rules, rule_table(self.clitic_rules, rules)

    def to_state(self) -> State:
        return {
            "open_gaps": self.open_gaps,
            "strings": self.index.keys,
            "facts": self.facts,
            "rules": self.clitic_rules,
            "usage": self.usage,
            "rankers": {name: ranker.to_state() for name, ranker in self.rankers.items()},
            "templates": self.templates,
        }

    @classmethod
    def from_state(cls, state: State) -> "TokenizerModel":
        return cls(
            state["open_gaps"].astype(bool),
            FeatureIndex(state["strings"]),
            state["facts"].astype(np.uint8),
            [
                CliticRule(side, surface, restored, tuple(clitics), whole)
                for side, surface, restored, clitics, whole in state["rules"]
            ],
            state["usage"],
            {name: Ranker.from_state(ranker) for name, ranker in state["rankers"].items()},
            state["templates"],
        )


def _words(token: str, front: CliticRule, back: CliticRule) -> list[str]:
    """The words of an analysis: pieces of the token if they spell it, and else with the token's capitals."""
    stem = token[len(front.surface) : len(token) - len(back.surface)]
    words = [*front.clitics, front.restored + stem + back.restored, *back.clitics]
    if front.spells and back.spells:
        cuts = list(accumulate(map(len, words), initial=0))
        return [token[start:end] for start, end in pairwise(cuts)]
    if token.isupper() and len(token) > 1:
        return [word.upper() for word in words]
    return [words[0][:1].upper() + words[0][1:], *words[1:]] if token[0].isupper() else words


@kernel
def _tokenize(
    rows: np.ndarray,
    fixed: np.ndarray,
    open_gaps: np.ndarray,
    lexicon: FactTable,
    rules: RuleTable,
    gaps: LinearModel,
    breaks: LinearModel,
    splits: LinearModel,
) -> np.ndarray:
    """Each token's start, end, whether it opens a sentence, and its two rules, shape (5, tokens)."""
    text = unpack(rows)
    odds = score_gaps(text, open_gaps, lexicon, gaps, np.zeros((1, len(gaps[3])), np.int64))
    is_fixed = np.zeros(len(odds), np.int64)
    for span in fixed:
        for place in range(MARGIN + span[0], MARGIN + span[1]):
            odds[place], is_fixed[place] = -1.0, 1
        odds[MARGIN + span[0]] = odds[MARGIN + span[1]] = 1.0
        odds[MARGIN + span[0] - 1] += 1000.0 * (text[chars.KIND, MARGIN + span[0] - 1] == chars.SPACE)
    tokens = find_tokens(text, odds, lexicon)
    odds = score_breaks(text, tokens, lexicon, breaks, np.zeros((1, len(breaks[3])), np.int64))
    room = np.zeros((1, len(splits[3])), np.int64), np.zeros((1, 3), np.int64)
    chosen, _ = split_tokens(text, tokens, rules, lexicon, splits, room[0], room[1])
    found = np.zeros((5, len(tokens) - 4), np.int64)
    for n in range(len(tokens) - 4):
        start, end = tokens[n + 2, features.START], tokens[n + 2, features.END]
        found[0, n], found[1, n], found[2, n] = start - MARGIN, end - MARGIN, odds[n + 2] > 0
        found[3, n], found[4, n] = (0, 1) if is_fixed[start] else (chosen[n + 2, 0], chosen[n + 2, 1])
    return found
