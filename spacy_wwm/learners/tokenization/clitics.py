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

from ...compiled import int64, kernel
from ...limits import MAX_WORD_LENGTH
from ...ml.loglinear import FeatureIndex
from ...ml.templates import LinearModel, column_of, extend, key_table, mix, score
from . import characters as chars
from . import features as columns
from . import lexicon as facts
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

RuleTable = tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray, np.ndarray]
"""A `KeyTable` of surfaces, the first rule of each, the rules' rows, and the restored letters."""


def rule_table(rules: Sequence[CliticRule], banned: frozenset[str] = frozenset()) -> RuleTable:
    """The rules as `split_tokens` takes them. They begin with `NO_RULES`.

    A surface is keyed from the token's edge inwards, after a sign for its side.
    """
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
    index = FeatureIndex(keys_of_texts(list(firsts)).view(np.uint64))
    letters = chars.describe("".join(rule.restored for rule in rules))[:, chars.LETTER].copy()
    return *key_table(index), np.array([*firsts.values(), -1], np.int64), rows, letters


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
_MOST_MATCHES = 32
SPLIT_PRIOR = -3.0
"""The log odds of an analysis against the whole token, before any evidence."""


@kernel
def _match(rules: RuleTable, letters: np.ndarray, edge: int, step: int, size: int, found: np.ndarray) -> int:
    """Put the rules that fit one side of a token in `found`, and return their number."""
    table, keys, firsts, rows, _ = rules
    key, count = mix(int64(0), int64(_FRONT_SIGN if step > 0 else _BACK_SIGN)), 0
    for length in range(size + 1):
        rule = firsts[column_of(table, keys, key)]
        while rule >= 0 and count < len(found):
            found[count], rule = rule, rows[rule, NEXT]
            count += 1
        key = mix(key, letters[edge + step * length])
    return count


@kernel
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
    table, keys, known = lexicon
    token, before, after, zero, size = tokens[place], tokens[place - 1], tokens[place + 1], int64(0), len(host)
    shorter = extend(zero, host, zero, max(size - 2, 0))
    key = extend(shorter, host, max(size - 2, 0), size)
    own = known[column_of(table, keys, key)]
    met = known[token[columns.ROW]]
    begins = int64(own[facts.BEGINS] > 0) + int64(own[facts.BEGINS] > 2)
    return Split(
        front[NAME],
        back[NAME],
        front[INNER],
        back[INNER],
        mix(front[OUTER], back[OUTER]),
        min(front[CLITICS], 2) * 3 + min(back[CLITICS], 2),
        key if own[facts.WORD] else zero,
        int64(own[facts.WORD]),
        int64(own[facts.POS]),
        2 * begins + int64(known[column_of(table, keys, shorter), facts.BEGINS] > 0),
        min(size, 7),
        host[0],
        extend(zero, host, zero, min(size, 2)),
        extend(zero, host, zero, min(size, 3)),
        host[size - 1],
        extend(zero, host, max(size - 2, 0), size),
        extend(zero, host, max(size - 3, 0), size),
        extend(zero, host, max(size - 4, 0), size),
        extend(zero, host, max(size - 5, 0), size),
        token[columns.KEY] if met[facts.SMALL] or met[facts.CAPITAL] or met[facts.FIRST] else zero,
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


@kernel
def split_tokens(
    text: np.ndarray,
    tokens: np.ndarray,
    rules: RuleTable,
    lexicon: FactTable,
    model: LinearModel,
    features: np.ndarray,
    analyses: np.ndarray,
) -> tuple[np.ndarray, int]:
    """Choose an analysis for each token.

    Args:
        text: From `features.unpack`.
        tokens: From `features.find_tokens`.
        rules: From `rule_table`.
        lexicon: The facts about known strings.
        model: The weights.
        features: Gets the keys of each analysis, shape (analyses or 1, templates). A token with no choice has none.
        analyses: Gets the token and the two rules of each, shape (analyses or 1, 3).

    Returns:
        The numbers of each token's rules in front and behind, shape (tokens + 4, 2); and the number of analyses.
    """
    letters, rows, restored, one = text[chars.LETTER], rules[3], rules[4], int64(1)
    chosen = np.zeros((len(tokens), 2), np.int64)
    found, host = np.zeros((2, _MOST_MATCHES), np.int64), np.zeros(3 * MAX_WORD_LENGTH, np.int64)
    count = 0
    for place in range(len(tokens)):
        chosen[place, 1] = 1
        start, end = tokens[place, columns.START], tokens[place, columns.END]
        if len(rows) == 2 or not 0 < end - start <= MAX_WORD_LENGTH:
            continue
        fronts = _match(rules, letters, start, one, end - start, found[0])
        backs = _match(rules, letters, end - 1, -one, end - start, found[1])
        best = -np.inf
        for pair in range(fronts * backs if fronts * backs > 1 else 0):
            numbers = found[0, pair // backs], found[1, pair % backs]
            front, back = rows[numbers[0]], rows[numbers[1]]
            first, last = start + front[SIZE], end - back[SIZE]
            if first > last or (pair > 0 and front[CLITICS] + back[CLITICS] == 0):
                continue
            size = _append(host, one - 1, restored, front[RESTORED], front[RESTORED_END])
            size = _append(host, size, letters, first, last)
            size = _append(host, size, restored, back[RESTORED], back[RESTORED_END])
            if size == 0 or (back[WHOLE] and back[SIZE] < end - start):
                continue
            row = count % len(features)
            odds = score(model, one, _split(text, tokens, place, front, back, host[:size], lexicon), features[row])
            analyses[row, 0], analyses[row, 1], analyses[row, 2] = place, numbers[0], numbers[1]
            count += 1
            odds += SPLIT_PRIOR * (pair > 0)
            if odds > best:
                best, chosen[place, 0], chosen[place, 1] = odds, numbers[0], numbers[1]
    return chosen, count


@kernel
def _append(target: np.ndarray, size: int, source: np.ndarray, start: int, end: int) -> int:
    for place in range(start, end):
        target[size + place - start] = source[place]
    return size + end - start
