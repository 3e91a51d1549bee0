"""A trained tokenizer: from a text to its tokens, their words and the starts of its sentences."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from ...compiled import kernel
from ...ml.index import FeatureIndex
from ...ml.loglinear import Ranker
from ...rules.listing import RuleRow
from ...state import State
from . import characters as chars
from .characters import MARGIN
from .clitics import NO_RULES, SPLIT_ROOM, SPLIT_TEMPLATES, CliticRule, RuleTable, Split, decide_splits, rule_table
from .decisions import KEYS, DecisionLog, DecisionModel
from .features import BACK, END, GAP_TEMPLATES, START, TOKEN_COLUMNS, Gap, decide_gaps, find_tokens
from .lexicon import FactTable
from .sentences import BREAK_TEMPLATES, Break, decide_breaks

TEMPLATES: Mapping[str, Sequence[str]] = {"gaps": GAP_TEMPLATES, "breaks": BREAK_TEMPLATES, "splits": SPLIT_TEMPLATES}
"""Those of each decision, in the order of `decisions.GAPS`, `BREAKS` and `SPLITS`."""
_ATOMS = {"gaps": Gap._fields, "breaks": Break._fields, "splits": Split._fields}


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


class TokenizerModel:
    """Three log-linear models in a row, for token boundaries, sentence boundaries and multi-word tokens.

    Args:
        open_gaps: As `features.decide_gaps` takes them.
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
        self._lexicon = FactTable(index.table, facts)
        self._models = tuple(DecisionModel.of(rankers[name], templates[name], atoms) for name, atoms in _ATOMS.items())
        self._most_templates = max(map(len, templates.values()))
        self._most_cells = max(len(model.templates.cells) for model in self._models)
        self._banned: frozenset[str] = frozenset()
        self._rules = rule_table(clitic_rules)

    def decide(
        self, text: np.ndarray, cuts: np.ndarray, lexicon: FactTable, room: int = 1
    ) -> tuple[np.ndarray, DecisionLog]:
        """Take the three decisions.

        Args:
            text: As `characters.describe` gives it, with margins, shape (3, characters).
            cuts: The boundaries that are given, as `features.decide_gaps` takes them, shape (characters,).
            lexicon: The facts about known strings.
            room: The rows of the log.

        Returns:
            The tokens as `features.find_tokens` has them, but with spans that leave out the margin; and the log.
        """
        tokens = np.zeros((len(cuts), TOKEN_COLUMNS), np.int64)
        items, scratch = np.empty((room, KEYS + self._most_templates), np.int64), np.empty(SPLIT_ROOM, np.int64)
        log = DecisionLog(items, np.zeros(1, np.int64), np.empty(self._most_cells, np.int64))
        count = _decide(text, cuts, self.open_gaps, lexicon, self._rules, self._models, log, scratch, tokens)
        return tokens[:count], log

    def tokenize(self, text: str, fixed: Sequence[tuple[int, int]] = ()) -> Tokenization:
        """Cut a text, in linear time.

        Args:
            text: Any text.
            fixed: The (start, end) of spans that must each be one token of one word, in order.
        """
        regular, described, offsets = chars.regularize(text)
        if offsets is not None:
            fixed = [(bisect_left(offsets, start), bisect_left(offsets, end)) for start, end in fixed]
        tokens, _ = self.decide(described, _given_cuts(described, fixed), self._lexicon)
        starts, ends, opens, fronts, backs = tokens[2:-2, : BACK + 1].T.tolist()
        words, whole = {}, {start for start, _ in fixed}
        has_splits = any(fronts) or max(backs, default=1) > 1
        for n in range(len(starts)) if has_splits else ():
            if (not fronts[n] and backs[n] == 1) or starts[n] in whole:
                continue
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
        kind = chars.describe(letter)[chars.KIND, 0]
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


def _given_cuts(text: np.ndarray, fixed: Sequence[tuple[int, int]]) -> np.ndarray:
    """For `features.decide_gaps`: boundaries around each fixed span and at a space before it, and none inside."""
    cuts = np.zeros(text.shape[1], np.int8)
    for start, end in fixed:
        cuts[MARGIN + start : MARGIN + end] = -1
        cuts[MARGIN + start] = cuts[MARGIN + end] = 1
        if text[chars.KIND, MARGIN + start - 1] == chars.SPACE:
            cuts[MARGIN + start - 1] = 1
    return cuts


@kernel
def _decide(
    text: np.ndarray,
    cuts: np.ndarray,
    open_gaps: np.ndarray,
    lexicon: FactTable,
    rules: RuleTable,
    models: tuple[DecisionModel, ...],
    log: DecisionLog,
    scratch: np.ndarray,
    tokens: np.ndarray,
) -> int:
    """The loop of `TokenizerModel.decide`. It returns the number of rows of `tokens` that it has filled."""
    gaps, breaks, splits = models
    decide_gaps(text, cuts, open_gaps, lexicon, gaps, log)
    count = find_tokens(text, cuts, lexicon, tokens)
    decide_breaks(text, tokens[:count], lexicon, breaks, log)
    decide_splits(text, tokens[:count], rules, lexicon, splits, log, scratch)
    for number in range(count):
        tokens[number, START] -= MARGIN
        tokens[number, END] -= MARGIN
    return count
