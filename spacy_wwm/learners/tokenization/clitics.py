"""Splitting multi-word tokens. An analysis is a stem of the token, with a rule for each side of it.

A rule turns the letters on its side into clitics and the rest of the host word: Galician `roubalo` is the stem `rouba`
under the rule `lo` -> `r lo`. A log-linear model chooses among a token's analyses and leaving it whole.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from difflib import SequenceMatcher
from heapq import nlargest
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Postfix, Prefix

from ...compiled import int64, subroutine
from ...limits import MAX_WORD_LENGTH
from ...ml.index import FeatureIndex, KeyTable, column_of
from ...ml.keys import extended_key, joined_key
from ...text.letter_loops import append
from . import characters as chars
from . import features as columns
from . import lexicon as facts
from .decisions import SPLITS, DecisionLog, DecisionModel, log_odds
from .lexicon import FactTable, keys_of_texts, offsets_of


class CliticRule(NamedTuple):
    """In a token that ends with `surface`, that stands for `restored`, which ends the host word, and the `clitics`.

    A rule `in_front` is the mirror image. Both list their clitics from left to right. `surface` is folded.
    One that is `whole` holds only for the token that is its surface, as for `zur`.
    """

    in_front: bool
    surface: str
    restored: str
    clitics: tuple[str, ...]
    whole: bool = False

    def __str__(self) -> str:
        if self.whole:
            return f"/{self.surface}/ -> {' '.join([self.restored, *self.clitics])}"
        if self.in_front:
            return f"/{self.surface}X/ -> {' '.join([*self.clitics, f'/{self.restored}X/'])}"
        return f"/X{self.surface}/ -> {' '.join([f'/X{self.restored}/', *self.clitics])}"

    @property
    def inner(self) -> str:
        """The clitic next to the host."""
        return self.clitics[-1 if self.in_front else 0] if self.clitics else ""

    @property
    def spells(self) -> bool:
        """Whether the words join to the token."""
        parts = [*self.clitics, self.restored] if self.in_front else [self.restored, *self.clitics]
        return chars.fold("".join(parts)) == self.surface


NO_RULES = CliticRule(True, "", "", ()), CliticRule(False, "", "", ())


def extract_rules(token: str, words: Sequence[str], counts: Mapping[str, int]) -> tuple[CliticRule, CliticRule]:
    """The rules in front and behind that split a folded token so. The host is the rarest word that leaves a stem."""
    folded = list(map(chars.fold, words))
    stems = [_stem(token, folded, place) for place in range(len(words))]
    host = max(range(len(words)), key=lambda n: (stems[n][2] > 0, -counts.get(folded[n], 0), stems[n][2]))
    start, own, size = stems[host]
    small = list(map(_small, words))
    return (
        CliticRule(True, token[:start], small[host][:own], tuple(small[:host])),
        CliticRule(False, token[start + size :], small[host][own + size :], tuple(small[host + 1 :])),
    )


def whole_rules(token: str, words: Sequence[str]) -> tuple[CliticRule, CliticRule]:
    """The rules that split this folded token so, and no other."""
    first, *others = map(_small, words)
    return NO_RULES[0], CliticRule(False, token, first, tuple(others), whole=True)


def _small(word: str) -> str:
    return word.replace("İ", "i").lower()


def _stem(token: str, words: list[str], place: int) -> tuple[int, int, int]:
    """What a word shares with its token: where that starts in the token and in the word, and its length."""
    word = words[place]
    if "".join(words) == token:
        return len("".join(words[:place])), 0, len(word)
    if place == 0:
        return 0, 0, Prefix.similarity(token, word)
    if place == len(words) - 1:
        size = Postfix.similarity(token, word)
        return len(token) - size, len(word) - size, size
    start, own, size = SequenceMatcher(None, token, word, autojunk=False).find_longest_match()
    return start, own, size


def compose_rules(counts: Mapping[CliticRule, int], most: int) -> list[CliticRule]:
    """Rules for unseen chains of clitics: the inner part of a known chain, and that with one more on the outside."""
    outer: dict[tuple[bool, str], Counter[str]] = defaultdict(Counter)
    chains: Counter[CliticRule] = Counter()
    for rule, count in counts.items():
        if rule.whole:
            continue
        while len(rule.clitics) > 1:
            chains[rule] += count
            clitic, neighbour = rule.clitics[:2] if rule.in_front else rule.clitics[:-3:-1]
            text = chars.fold(clitic)
            if not (rule.surface.startswith if rule.in_front else rule.surface.endswith)(text) or rule.surface == text:
                break
            outer[rule.in_front, neighbour][clitic] += count
            if rule.in_front:
                rule = rule._replace(surface=rule.surface[len(text) :], clitics=rule.clitics[1:])
            else:
                rule = rule._replace(surface=rule.surface[: -len(text)], clitics=rule.clitics[:-1])
        else:
            chains[rule] += count * len(rule.clitics)
    longer = Counter(chains)
    for rule, count in (+chains).items():
        for clitic, pairs in outer[rule.in_front, rule.clitics[0 if rule.in_front else -1]].items():
            if rule.in_front:
                new = rule._replace(surface=chars.fold(clitic) + rule.surface, clitics=(clitic, *rule.clitics))
            else:
                new = rule._replace(surface=rule.surface + chars.fold(clitic), clitics=(*rule.clitics, clitic))
            longer[new] += min(count, pairs)
    return nlargest(most, (rule for rule in +longer if rule not in counts), key=longer.__getitem__)


SIZE, RESTORED, RESTORED_END, NAME, INNER, OUTER, CLITICS, WHOLE, NEXT = range(9)
"""The columns of a rule: the length of its surface, the span of its restored letters, keys for itself and for its inner
and outer clitic, their number, whether it is `whole`, and the next rule with the same surface, or -1."""


class RuleTable(NamedTuple):
    """The rules as `decide_splits` takes them.

    Attributes:
        surfaces: Each is keyed from the token's edge inwards, after a sign for its side.
        firsts: The first rule of each surface, and then -1.
        rows: The columns of each rule, shape (rules, 9).
        restored: The restored letters of all rules.
    """

    surfaces: KeyTable
    firsts: np.ndarray
    rows: np.ndarray
    restored: np.ndarray


def rule_table(rules: Sequence[CliticRule], banned: frozenset[str] = frozenset()) -> RuleTable:
    """The table of rules that begin with `NO_RULES`."""
    rows = np.full((len(rules), 9), -1, np.int64)
    rows[:, SIZE] = [len(rule.surface) for rule in rules]
    offsets = offsets_of(len(rule.restored) for rule in rules)
    rows[:, RESTORED], rows[:, RESTORED_END] = offsets[:-1], offsets[1:]
    rows[:, NAME] = keys_of_texts(list(map(str, rules)))
    rows[:, INNER] = keys_of_texts([rule.inner for rule in rules])
    rows[:, OUTER] = keys_of_texts(
        ["".join(rule.clitics[:1] if rule.in_front else rule.clitics[-1:]) for rule in rules]
    )
    rows[:, CLITICS] = [len(rule.clitics) for rule in rules]
    rows[:, WHOLE] = [rule.whole for rule in rules]
    firsts: dict[str, int] = {}
    for number, rule in reversed(list(enumerate(rules))):
        if not banned or str(rule) not in banned:
            surface = f"<{rule.surface}" if rule.in_front else f">{rule.surface[::-1]}"
            rows[number, NEXT] = firsts.get(surface, -1)
            firsts[surface] = number
    index = FeatureIndex(keys_of_texts(list(firsts)))
    letters = chars.describe("".join(rule.restored for rule in rules))[chars.LETTER]
    return RuleTable(index.table, np.array([*firsts.values(), -1], np.int64), rows, letters)


class Split(NamedTuple):
    """The atoms of one analysis of a token. Leaving it whole is the analysis by `NO_RULES`."""

    front: int
    back: int
    inner_front: int
    inner_back: int
    outer: int
    clitics: int
    host: int
    host_known: int
    host_class: int
    host_begins: int
    """Whether known words begin with the host, and with all but its last two letters."""
    host_size: int
    first1: int
    first2: int
    first3: int
    last1: int
    last2: int
    last3: int
    last4: int
    last5: int
    token: int
    token_unsplit: int
    token_kind: int
    before: int
    before_class: int
    before_ending: int
    after: int
    after_class: int
    after_ending: int
    after_kind: int


SPLIT_TEMPLATES = (
    *("front", "back", "inner_front", "inner_back", "outer", "clitics", "token front back", "host clitics"),
    *("host_known token_unsplit clitics", "inner_front inner_back host_known", "inner_front inner_back host_class"),
    *("inner_front inner_back host_begins", "host_begins host_known clitics", "inner_front inner_back host_size"),
    *("inner_front inner_back token_unsplit", "inner_front inner_back token_kind", "host_class clitics"),
    *("inner_back last1", "inner_back last2", "inner_back last3", "inner_back last4", "inner_back last5"),
    *("inner_front first1", "inner_front first2", "inner_front first3", "inner_front last2", "clitics last3"),
    *("front back before", "front back before_class", "front back before_ending", "outer after", "outer after_class"),
    *("front back after_ending", "outer after_kind", "token clitics before_class"),
    *("token clitics before", "token clitics after", "token clitics after_class"),
)
_FRONT_SIGN, _BACK_SIGN = ord("<"), ord(">")
_MOST_MATCHES, _NO_RULE_COUNT = 32, len(NO_RULES)
SPLIT_ROOM = 2 * _MOST_MATCHES + 3 * MAX_WORD_LENGTH
_SPLIT_PRIOR = -3
"""The log odds of an analysis against the whole token, before any evidence."""


@subroutine
def _match(rules: RuleTable, letters: np.ndarray, edge: int, step: int, size: int, found: np.ndarray) -> int:
    """Put the rules that fit one side of a token in `found`, and return their number."""
    key, count = joined_key(0, _FRONT_SIGN if step > 0 else _BACK_SIGN), 0
    for length in range(size + 1):
        rule = rules.firsts[column_of(rules.surfaces, key)]
        while rule >= 0 and count < len(found):
            found[count], rule = rule, rules.rows[rule, NEXT]
            count += 1
        key = joined_key(key, letters[edge + step * length])
    return count


@subroutine
def _split(
    text: np.ndarray,
    tokens: np.ndarray,
    place: int,
    front: np.ndarray,
    back: np.ndarray,
    host: np.ndarray,
    lexicon: FactTable,
) -> Split:
    """The analysis of token number `place` by two rows of rules, which leave the letters `host`."""
    strings, known = lexicon
    token, before, after, size = tokens[place], tokens[place - 1], tokens[place + 1], len(host)
    shorter = extended_key(0, host, 0, max(size - 2, 0))
    key = extended_key(shorter, host, max(size - 2, 0), size)
    own = known[column_of(strings, key)]
    met = known[token[columns.ROW]]
    begins = int64(own[facts.BEGINS] > 0) + int64(own[facts.BEGINS] > 2)
    return Split(
        front[NAME],
        back[NAME],
        front[INNER],
        back[INNER],
        joined_key(joined_key(0, front[OUTER]), back[OUTER]),
        min(front[CLITICS], 2) * 3 + min(back[CLITICS], 2),
        key if own[facts.WORD] else 0,
        int64(own[facts.WORD]),
        int64(own[facts.POS]),
        2 * begins + int64(known[column_of(strings, shorter), facts.BEGINS] > 0),
        min(size, 7),
        host[0],
        extended_key(0, host, 0, min(size, 2)),
        extended_key(0, host, 0, min(size, 3)),
        host[size - 1],
        extended_key(0, host, max(size - 2, 0), size),
        extended_key(0, host, max(size - 3, 0), size),
        extended_key(0, host, max(size - 4, 0), size),
        extended_key(0, host, max(size - 5, 0), size),
        token[columns.KEY] if met[facts.SMALL] or met[facts.CAPITAL] or met[facts.FIRST] else 0,
        int64(known[token[columns.ROW], facts.UNSPLIT]),
        token[columns.SHAPE] >> 11,
        before[columns.KEY],
        before[columns.CLASS],
        before[columns.ENDING],
        after[columns.KEY],
        after[columns.CLASS],
        after[columns.ENDING],
        text[chars.KIND, after[columns.START]],
    )


@subroutine
def decide_splits(
    text: np.ndarray,
    tokens: np.ndarray,
    rules: RuleTable,
    lexicon: FactTable,
    model: DecisionModel,
    log: DecisionLog,
    room: np.ndarray,
) -> None:
    """Give each token the rules of its best analysis. One that has no choice is not scored.

    The arguments are as for `features.decide_gaps`, with the `tokens` of `features.find_tokens`, and `SPLIT_ROOM`
    integers of `room`.
    """
    letters, rows = text[chars.LETTER], rules.rows
    in_front, behind, host = room[:_MOST_MATCHES], room[_MOST_MATCHES : 2 * _MOST_MATCHES], room[2 * _MOST_MATCHES :]
    for place in range(len(tokens)):
        token = tokens[place]
        start, end, token[columns.BACK] = token[columns.START], token[columns.END], 1
        if len(rows) == _NO_RULE_COUNT or not 0 < end - start <= MAX_WORD_LENGTH:
            continue
        fronts = _match(rules, letters, start, 1, end - start, in_front)
        backs = _match(rules, letters, end - 1, -1, end - start, behind)
        best = -np.inf
        for pair in range(fronts * backs if fronts * backs > 1 else 0):
            front_rule, back_rule = in_front[pair // backs], behind[pair % backs]
            front, back = rows[front_rule], rows[back_rule]
            first, last = start + front[SIZE], end - back[SIZE]
            if first > last or (pair > 0 and front[CLITICS] + back[CLITICS] == 0):
                continue
            size = append(rules.restored, front[RESTORED], front[RESTORED_END], host, 0)
            size = append(letters, first, last, host, size)
            size = append(rules.restored, back[RESTORED], back[RESTORED_END], host, size)
            if size == 0 or (back[WHOLE] and back[SIZE] < end - start):
                continue
            label = SPLITS, place, _SPLIT_PRIOR * (pair > 0), front_rule, back_rule
            odds = log_odds(model, log, label, True, _split(text, tokens, place, front, back, host[:size], lexicon))
            if odds > best:
                best, token[columns.FRONT], token[columns.BACK] = odds, front_rule, back_rule
