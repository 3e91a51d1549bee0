"""What the tokenizer looks at to find the boundaries of tokens, and the loops that decide.

Each decision is a logistic model on top of a prior, which holds where the treebank has no example. The places that the
prior would cut and the others have weights of their own, or a lesson about the one would spill over to the other.
The loops serve training too: given a row of `features` for each item they leave its keys there; else they reuse one.
"""

from typing import NamedTuple

import numpy as np

from ...compiled import int64, kernel
from ...ml.templates import LinearModel, column_of, extend, score
from . import characters as chars
from . import lexicon as facts
from .lexicon import FactTable

MARGIN = 8
"""The spaces around a text, so that no window needs a check."""
_LONGEST_RUN = 32
_LONGEST_WORD = 6
"""In a script without spaces, known words are looked for up to this length."""
CERTAIN = 100.0
PERIOD = ord(".")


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
def is_initial(shape: int) -> bool:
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
    if gap.b1 == PERIOD and is_initial(gap.left_shape):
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
        Shape (characters + 2 MARGIN,). What the model does not decide is plus or minus `CERTAIN`.
    """
    letters, kinds, clings = text[chars.LETTER], text[chars.KIND], text[chars.CLINGS]
    odds = np.full(len(kinds), CERTAIN)
    count = 0
    for end in range(MARGIN + 1, len(kinds) - MARGIN):
        start = end + int64(kinds[end] == chars.SPACE)
        if kinds[end - 1] == chars.SPACE or kinds[start] == chars.SPACE:
            continue
        if clings[start] or clings[end] or not open_gaps[start - end, kinds[end - 1], kinds[start]]:
            odds[end] = CERTAIN if start > end else -CERTAIN
            continue
        gap = _gap(letters, kinds, end, start, lexicon)
        prior = _gap_prior(gap)
        odds[end] = prior + score(model, int64(prior > 0), gap, features[count % len(features)])
        count += 1
    return odds


def is_decided(odds: np.ndarray) -> np.ndarray:
    """Which of the log odds that a loop returned came from its model."""
    return np.abs(odds) != CERTAIN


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
