"""What the tokenizer looks at to find the boundaries of tokens and of sentences, and the loops that decide.

Each decision is a logistic model on top of a prior, which holds where the treebank has no example. The places that the
prior would cut and the others have weights of their own, or a lesson about the one would spill over to the other.
The loops serve training too: given a row of `features` for each item they leave its keys there; else they reuse one.
"""

from typing import NamedTuple

import numpy as np

from ...compiled import int64, kernel
from ...ml.templates import LinearModel, column_of, extend, mix, score
from . import characters as chars
from . import lexicon as facts
from .lexicon import FactTable

MARGIN = 8
"""The spaces around a text, so that no window needs a check."""
_LONGEST_RUN = 32
_LONGEST_WORD = 6
"""In a script without spaces, known words are looked for up to this length."""
_CERTAIN = 100.0
_PERIOD = ord(".")


class Gap(NamedTuple):
    """The atoms of a place between two characters, or of a single space. `a` looks left from it, and `b` right."""

    a3: int
    a2: int
    a1: int
    b1: int
    b2: int
    b3: int
    kind_a2: int
    kind_a1: int
    kind_b1: int
    kind_b2: int
    kind_b3: int
    spaced: int
    left: int
    """The run of letters or digits before the gap, with the sign after it if the gap follows a sign."""
    right: int
    left_shape: int
    right_shape: int
    left_known: int
    right_known: int
    joined_known: int
    """How often `left` and `right` together are a token."""
    listed: int
    word_ending: int
    """The length of the longest known word that ends here."""
    word_starting: int
    word_spanning: int


GAP_TEMPLATES = (
    *("spaced", "a1", "b1", "a2 a1", "a1 b1 spaced", "b1 b2", "a3 a2 a1", "a2 a1 b1", "a1 b1 b2", "b1 b2 b3"),
    *("a2", "b2", "a2 a1 b1 b2", "kind_a1 kind_b1 spaced", "kind_a2 kind_a1 kind_b1 kind_b2"),
    *("kind_a2 a1 kind_b1", "kind_a1 b1 kind_b2", "kind_a1 b1 kind_b2 kind_b3", "a1 kind_b1 kind_b2 kind_b3"),
    *("left", "right", "left b1", "a1 right", "left right", "left_shape b1 kind_b2", "left_shape b1 kind_b2 kind_b3"),
    *("left_shape a1 right_shape spaced", "left_shape b1 right_shape spaced", "left_known b1 kind_b2 left_shape"),
    *("left_known right_known kind_a1 kind_b1", "joined_known kind_a1 kind_b1", "joined_known left_known right_known"),
    *("listed kind_b1", "listed left_known", "word_ending word_spanning", "word_starting word_spanning"),
    "word_ending word_starting word_spanning",
)


@kernel
def unpack(rows: np.ndarray) -> np.ndarray:
    """`characters.describe` by column, between margins of spaces: shape (3, characters + 2 MARGIN)."""
    text = np.zeros((3, len(rows) + 2 * MARGIN), np.int64)
    for place in range(text.shape[1]):
        text[chars.LETTER, place] = 32
    for place in range(len(rows)):
        for column in range(3):
            text[column, MARGIN + place] = rows[place, column]
    return text


@kernel
def _run_end(kinds: np.ndarray, place: int, step: int) -> int:
    """The last character of the run of letters and digits that goes on from `place`, which may be one sign."""
    first = place
    while kinds[place + step] >= chars.DIGIT and abs(place - first) < _LONGEST_RUN:
        place += step
    return place


@kernel
def shape_of(kinds: np.ndarray, start: int, end: int) -> int:
    """The kinds of a span's first two characters and of its last, and its length up to 5."""
    return ((kinds[start] * 256 + kinds[min(start + 1, end - 1)]) * 256 + kinds[end - 1]) * 8 + min(end - start, 5)


@kernel
def _is_initial(shape: int) -> bool:
    """Whether this is the `shape_of` one capital, or of one syllable in a script without case."""
    kind, length = shape >> 19, shape & 7
    return (kind == chars.UPPER and length == 1) or (kind > chars.UPPER and length <= 2)


@kernel
def _facts(lexicon: FactTable, letters: np.ndarray, start: int, end: int) -> np.ndarray:
    return lexicon[2][column_of(lexicon[0], lexicon[1], extend(int64(0), letters, start, end))]


@kernel
def _gap(letters: np.ndarray, kinds: np.ndarray, end: int, start: int, lexicon: FactTable) -> Gap:
    """The gap from `end` to `start`, which are the same place unless a space lies between."""
    zero, a, b = int64(0), end - 1, start
    first, last = _run_end(kinds, a, zero - 1), _run_end(kinds, b, zero + 1) + 1
    joined = _facts(lexicon, letters, first, last)
    ending = starting = spanning = zero
    if kinds[a] >= chars.DIGIT and kinds[b] >= chars.DIGIT:
        for size in range(1, _LONGEST_WORD + 1):
            ending = size if _facts(lexicon, letters, end - size, end)[facts.UNSPLIT] else ending
            starting = size if _facts(lexicon, letters, b, b + size)[facts.UNSPLIT] else starting
            for before in range(1, size):
                if _facts(lexicon, letters, end - before, end - before + size)[facts.UNSPLIT]:
                    spanning = size
    return Gap(
        letters[a - 2],
        letters[a - 1],
        letters[a],
        letters[b],
        letters[b + 1],
        letters[b + 2],
        kinds[a - 1],
        kinds[a],
        kinds[b],
        kinds[b + 1],
        kinds[b + 2],
        start - end,
        extend(zero, letters, first, end),
        extend(zero, letters, b, last),
        shape_of(kinds, first, end),
        shape_of(kinds, b, last),
        int64(_facts(lexicon, letters, first, end)[facts.UNSPLIT]),
        int64(_facts(lexicon, letters, b, last)[facts.UNSPLIT]),
        int64(joined[facts.UNSPLIT]),
        int64(joined[facts.LISTED]),
        ending,
        starting,
        spanning,
    )


@kernel
def _gap_prior(gap: Gap) -> float:
    """Signs stand apart, except in an initial, a number, a word with a hyphen or apostrophe, or a row of one sign."""
    if gap.spaced:
        return 3.0
    if gap.kind_a1 >= chars.DIGIT and gap.kind_b1 >= chars.DIGIT:
        return -1.0
    if gap.b1 == _PERIOD and _is_initial(gap.left_shape):
        return -1.0
    if gap.a1 == gap.b1:
        return -2.0
    inner = gap.kind_a1 < chars.DIGIT
    before, sign, after = (gap.kind_a2, gap.kind_a1, gap.kind_b1) if inner else (gap.kind_a1, gap.kind_b1, gap.kind_b2)
    in_number = before == chars.DIGIT and after == chars.DIGIT and sign <= chars.PAUSE
    in_word = min(before, after) >= chars.DIGIT and (sign == chars.HYPHEN or sign == chars.APOSTROPHE)
    return -2.0 if in_number or in_word else 3.0


@kernel
def score_gaps(
    text: np.ndarray, open_gaps: np.ndarray, lexicon: FactTable, model: LinearModel, features: np.ndarray
) -> np.ndarray:
    """The log odds of a token boundary before each character. Those before a space say whether the space is one.

    Args:
        text: From `unpack`.
        open_gaps: Whether the model decides between two kinds of characters, when they touch and when one space
            parts them, shape (2, kinds, kinds). Elsewhere only spaces are boundaries.
        lexicon: The facts about known strings.
        model: The weights.
        features: Gets the keys of each gap that the model decides, shape (gaps or 1, templates).

    Returns:
        Shape (characters + 2 MARGIN,). What the model does not decide is plus or minus `_CERTAIN`.
    """
    letters, kinds, clings = text[chars.LETTER], text[chars.KIND], text[chars.CLINGS]
    odds = np.full(len(kinds), _CERTAIN)
    count = 0
    for end in range(MARGIN + 1, len(kinds) - MARGIN):
        start = end + int64(kinds[end] == chars.SPACE)
        if kinds[end - 1] == chars.SPACE or kinds[start] == chars.SPACE:
            continue
        if clings[start] or clings[end] or not open_gaps[start - end, kinds[end - 1], kinds[start]]:
            odds[end] = _CERTAIN if start > end else -_CERTAIN
            continue
        gap = _gap(letters, kinds, end, start, lexicon)
        prior = _gap_prior(gap)
        odds[end] = prior + score(model, int64(prior > 0), gap, features[count % len(features)])
        count += 1
    return odds


def is_decided(odds: np.ndarray) -> np.ndarray:
    """Which of the log odds that a loop returned came from its model."""
    return np.abs(odds) != _CERTAIN


START, END, KEY, SHAPE, ENDING, CLASS, ROW = range(7)
"""The columns of a token: its span in the text with margins, keys for its letters, for their shape and for the last
two, its commonest part of speech, and its row among the facts."""


@kernel
def find_tokens(text: np.ndarray, odds: np.ndarray, lexicon: FactTable) -> np.ndarray:
    """The tokens between the boundaries that have positive odds, without white space.

    Returns:
        Shape (tokens + 4, 7). Two empty tokens stand on each side.
    """
    letters, kinds, zero = text[chars.LETTER], text[chars.KIND], int64(0)
    tokens = np.zeros((len(kinds) - 2 * MARGIN + 4, 7), np.int64)
    count, start = 2, -1
    for place in range(MARGIN, len(kinds) - MARGIN + 1):
        if start >= 0 and odds[place] > 0 and (kinds[place - 1] != chars.SPACE or kinds[place] == chars.SPACE):
            token = tokens[count]
            token[START], token[END], token[KEY] = start, place, extend(zero, letters, start, place)
            token[SHAPE], token[ROW] = shape_of(kinds, start, place), column_of(lexicon[0], lexicon[1], token[KEY])
            token[ENDING] = extend(zero, letters, max(start, place - 2), place)
            token[CLASS] = lexicon[2][token[ROW], facts.POS]
            count, start = count + 1, -1
        if start < 0 and kinds[place] != chars.SPACE:
            start = place
    for empty in 0, 1, count, count + 1:
        tokens[empty, START], tokens[empty, END], tokens[empty, ROW] = 1, 1, -1
    return tokens[: count + 2]


class Break(NamedTuple):
    """The atoms of a place between two tokens. Quotation marks and brackets around it are looked past."""

    mark: int
    """The token before the place, if it is punctuation."""
    mark_kind: int
    closer: int
    spaced: int
    opener: int
    word: int
    """The token before the mark, or before the place if there is no mark."""
    word_shape: int
    word_class: int
    word_ending: int
    word_known: int
    abbreviation: int
    """Whether the word before a period is listed as one, and whether it is an initial."""
    earlier: int
    next: int
    next_kind: int
    next_shape: int
    next_class: int
    next_case: int
    """Whether the next word is known in small letters, and with a capital inside a sentence."""
    next_opens: int
    later_kind: int
    distance: int
    """From the previous sign that may end a sentence, on a log scale."""
    depth: int
    quoted: int


BREAK_TEMPLATES = (
    *("mark", "mark spaced", "mark_kind next_kind spaced", "mark next_kind spaced", "mark closer next_kind"),
    *(
        "mark_kind closer opener spaced",
        "mark opener next_kind",
        "mark word",
        "mark word_shape",
        "mark_kind word_class",
    ),
    *("mark word_shape next_kind", "mark word_ending", "mark word_known word_shape", "abbreviation next_kind"),
    *("mark earlier word_shape", "mark next", "mark_kind next next_kind", "mark_kind next_class next_kind"),
    *(
        "mark_kind next_case next_kind",
        "mark_kind next_opens next_kind",
        "mark_kind next_shape",
        "mark_kind later_kind",
    ),
    *(
        "mark word_shape next_case",
        "mark_kind word_class next_class next_kind",
        "mark distance",
        "mark_kind depth closer",
    ),
    *("mark_kind quoted closer opener", "mark_kind word_class next_case next_kind"),
)


@kernel
def _is_wrapper(kind: int, bracket: int) -> bool:
    return kind == bracket or kind == chars.QUOTE or kind == chars.APOSTROPHE


@kernel
def _break(
    text: np.ndarray, tokens: np.ndarray, place: int, lexicon: FactTable, distance: int, depth: int, quoted: int
) -> Break:
    """The place before the token with this number."""
    kinds, zero = text[chars.KIND], int64(0)
    last, first = place - 1, place
    while place - last < 4 and last > 2 and _is_wrapper(kinds[tokens[last, END] - 1], zero + chars.CLOSER):
        last -= 1
    while (
        first - place < 3 and first < len(tokens) - 3 and _is_wrapper(kinds[tokens[first, START]], zero + chars.OPENER)
    ):
        first += 1
    mark_kind = kinds[tokens[last, END] - 1]
    has_mark = kinds[tokens[last, START]] < chars.DIGIT
    before = last - 1 if has_mark else last
    word, after = tokens[before], tokens[first]
    word_facts, next_facts = lexicon[2][word[ROW]], lexicon[2][after[ROW]]
    with_period = mix(word[KEY], zero + _PERIOD) if has_mark else word[KEY]
    is_listed = lexicon[2][column_of(lexicon[0], lexicon[1], with_period), facts.LISTED] > 0
    has_period = text[chars.LETTER, tokens[last, END] - 1] == _PERIOD
    return Break(
        tokens[last, KEY] if has_mark else mark_kind,
        mark_kind + 256 * has_mark,
        kinds[tokens[place - 1, END] - 1] + 256 * (kinds[tokens[place - 1, START] - 1] == 0)
        if last < place - 1
        else zero,
        int64(tokens[place, START] > tokens[place - 1, END]),
        kinds[tokens[place, START]] + 256 * (kinds[tokens[place, END]] == 0) if first > place else zero,
        word[KEY],
        word[SHAPE],
        word[CLASS],
        word[ENDING],
        int64(word_facts[facts.WORD]),
        int64(is_listed) + 2 * _is_initial(word[SHAPE]) if has_period else zero,
        tokens[before - 1, KEY],
        after[KEY],
        kinds[after[START]],
        after[SHAPE],
        after[CLASS],
        int64(min(next_facts[facts.SMALL], 2) * 3 + min(next_facts[facts.CAPITAL], 2)),
        int64(next_facts[facts.FIRST]),
        kinds[tokens[first + 1, START]],
        int64(distance > 2) + int64(distance > 5) + int64(distance > 12) + int64(distance > 30),
        depth,
        quoted,
    )


@kernel
def _break_prior(place: Break) -> float:
    """A sentence ends at a terminal sign, with the quotation marks that touch it, unless a small letter follows."""
    goes_on = place.next_kind == chars.TERMINAL or place.next_kind == chars.PAUSE or place.next_kind == chars.CLOSER
    if place.mark_kind != chars.TERMINAL + 256 or goes_on:
        return -2.0 if place.mark_kind == chars.TERMINAL and place.spaced else -5.0
    if not place.spaced and (place.opener or place.closer):
        return -4.0
    return -1.0 if place.next_kind == chars.LOWER or place.abbreviation else 3.0


@kernel
def score_breaks(
    text: np.ndarray, tokens: np.ndarray, lexicon: FactTable, model: LinearModel, features: np.ndarray
) -> np.ndarray:
    """The log odds of a sentence boundary before each token.

    Args:
        text: From `unpack`.
        tokens: From `find_tokens`.
        lexicon: The facts about known strings.
        model: The weights.
        features: Gets the keys of each place that the model decides, shape (places or 1, templates).

    Returns:
        Shape (tokens + 4,). Between a word and one in small letters, it is minus `_CERTAIN`.
    """
    kinds = text[chars.KIND]
    odds = np.full(len(tokens), -_CERTAIN)
    count = terminal = 0
    bracket = quote = -100  # the token that opened one, if it is still open
    for place in range(3, len(tokens) - 2):
        start, end = tokens[place - 1, START], tokens[place - 1, END]
        kind = kinds[end - 1]
        if kind == chars.OPENER or kind == chars.CLOSER:
            bracket = place if kind == chars.OPENER else -100
        elif kind == chars.QUOTE:
            quote = place if kinds[start - 1] == chars.SPACE and (kinds[end] or place - quote > 60) else -100
        if kind < chars.DIGIT or kinds[tokens[place, START]] != chars.LOWER:
            depth, quoted = int64(place - bracket < 30), int64(place - quote < 60)
            atoms = _break(text, tokens, place, lexicon, place - terminal, depth, quoted)
            prior = _break_prior(atoms)
            odds[place] = prior + score(model, int64(prior > 0), atoms, features[count % len(features)])
            count += 1
        if kind == chars.TERMINAL and kinds[end] == chars.SPACE:
            terminal = place
    return odds
