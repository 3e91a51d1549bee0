"""What the tokenizer looks at to find the boundaries of tokens, and the loops that decide.

Each decision is a logistic model on top of a prior, which holds where the treebank has no example. The places that the
prior would cut and the others have weights of their own, or a lesson about the one would spill over to the other.
"""

from typing import NamedTuple

import numpy as np

from ...compiled import int64, subroutine
from ...ml.index import column_of
from ...ml.keys import extended_key
from . import characters as chars
from . import lexicon as facts
from .characters import MARGIN
from .decisions import GAPS, DecisionLog, DecisionModel, log_odds
from .lexicon import FactTable

_LONGEST_RUN = 32
_LONGEST_WORD = 6
"""In a script without spaces, known words are looked for up to this length."""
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


@subroutine
def _run_end(kinds: np.ndarray, place: int, step: int) -> int:
    """The last character of the run of letters and digits that goes on from `place`, which may be one sign."""
    first = place
    while kinds[place + step] >= chars.DIGIT and abs(place - first) < _LONGEST_RUN:
        place += step
    return place


@subroutine
def shape_of(kinds: np.ndarray, start: int, end: int) -> int:
    """The kinds of a span's first two characters and of its last, and its length up to 5."""
    return ((kinds[start] * 256 + kinds[min(start + 1, end - 1)]) * 256 + kinds[end - 1]) * 8 + min(end - start, 5)


@subroutine
def is_initial(shape: int) -> bool:
    """Whether this is the `shape_of` one capital, or of one syllable in a script without case."""
    kind, length = shape >> 19, shape & 7
    return (kind == chars.UPPER and length == 1) or (kind > chars.UPPER and length <= 2)


@subroutine
def _row(lexicon: FactTable, letters: np.ndarray, start: int, end: int) -> int:
    return column_of(lexicon.strings, extended_key(0, letters, start, end))


@subroutine
def _gap(letters: np.ndarray, kinds: np.ndarray, end: int, start: int, lexicon: FactTable) -> Gap:
    """The gap from `end` to `start`, which are the same place unless a space lies between."""
    a, b, unsplit = end - 1, start, lexicon.facts[:, facts.UNSPLIT]
    first, last = _run_end(kinds, a, -1), _run_end(kinds, b, 1) + 1
    joined = _row(lexicon, letters, first, last)
    ending = starting = spanning = 0
    if kinds[a] >= chars.DIGIT and kinds[b] >= chars.DIGIT:
        for size in range(1, _LONGEST_WORD + 1):
            for before in range(size + 1):
                origin = end - before if before else b
                if unsplit[_row(lexicon, letters, origin, origin + size)]:
                    starting = size if before == 0 else starting
                    ending = size if before == size else ending
                    spanning = size if 0 < before < size else spanning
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
        extended_key(0, letters, first, end),
        extended_key(0, letters, b, last),
        shape_of(kinds, first, end),
        shape_of(kinds, b, last),
        int64(unsplit[_row(lexicon, letters, first, end)]),
        int64(unsplit[_row(lexicon, letters, b, last)]),
        int64(unsplit[joined]),
        int64(lexicon.facts[joined, facts.LISTED]),
        ending,
        starting,
        spanning,
    )


@subroutine
def _gap_prior(gap: Gap) -> int:
    """Signs stand apart, except in an initial, a number, a word with a hyphen or apostrophe, or a row of one sign."""
    if gap.spaced:
        return 3
    if gap.kind_a1 >= chars.DIGIT and gap.kind_b1 >= chars.DIGIT:
        return -1
    if gap.b1 == PERIOD and is_initial(gap.left_shape):
        return -1
    if gap.a1 == gap.b1:
        return -2
    inner = gap.kind_a1 < chars.DIGIT
    before, sign, after = (gap.kind_a2, gap.kind_a1, gap.kind_b1) if inner else (gap.kind_a1, gap.kind_b1, gap.kind_b2)
    in_number = before == chars.DIGIT and after == chars.DIGIT and sign <= chars.PAUSE
    in_word = min(before, after) >= chars.DIGIT and (sign == chars.HYPHEN or sign == chars.APOSTROPHE)
    return -2 if in_number or in_word else 3


@subroutine
def decide_gaps(
    text: np.ndarray,
    cuts: np.ndarray,
    open_gaps: np.ndarray,
    lexicon: FactTable,
    model: DecisionModel,
    log: DecisionLog,
) -> None:
    """Find the boundaries of tokens.

    Args:
        text: As `characters.describe` gives it, with margins, shape (3, characters).
        cuts: 1 before a character where a boundary is given, -1 where there is to be none, and elsewhere 0. Of those,
            the ones that are no boundary become -1. That before a space says whether the space is one.
        open_gaps: Whether the model decides between two kinds of characters, when they touch and when one space
            parts them, shape (2, kinds, kinds). Elsewhere only spaces are boundaries.
        lexicon: The facts about known strings.
        model: The weights.
        log: Gets each gap that the model decides.
    """
    letters, kinds, clings = text[chars.LETTER], text[chars.KIND], text[chars.CLINGS]
    for end in range(MARGIN + 1, len(kinds) - MARGIN):
        start = end + int64(kinds[end] == chars.SPACE)
        if kinds[end - 1] == chars.SPACE or kinds[start] == chars.SPACE:
            continue
        is_boundary = start > end
        if open_gaps[start - end, kinds[end - 1], kinds[start]] and not (clings[start] or clings[end]):
            gap = _gap(letters, kinds, end, start, lexicon)
            prior = _gap_prior(gap)
            is_boundary = log_odds(model, log, (GAPS, end, prior, 0, 0), prior > 0, gap) > 0
        if cuts[end] == 0 and not is_boundary:
            cuts[end] = -1


TOKEN_COLUMNS = 10
START, END, OPENS, FRONT, BACK, KEY, SHAPE, ENDING, CLASS, ROW = range(TOKEN_COLUMNS)
"""The columns of a token: its span in the text with margins; whether it opens a sentence; its rules for clitics; keys
for its letters, for their shape and for the last two; its commonest part of speech; and its row among the facts."""


@subroutine
def find_tokens(text: np.ndarray, cuts: np.ndarray, lexicon: FactTable, tokens: np.ndarray) -> int:
    """Fill `tokens`, which are zeros, with those between the `cuts`, and return the number of rows that are used.

    White space is left out, and two empty tokens stand on each side.
    """
    letters, kinds = text[chars.LETTER], text[chars.KIND]
    count, start = 2, -1
    for place in range(MARGIN, len(kinds) - MARGIN + 1):
        if start >= 0 and cuts[place] >= 0 and (kinds[place - 1] != chars.SPACE or kinds[place] == chars.SPACE):
            token = tokens[count]
            token[START], token[END], token[KEY] = start, place, extended_key(0, letters, start, place)
            token[SHAPE], token[ROW] = shape_of(kinds, start, place), column_of(lexicon.strings, token[KEY])
            token[ENDING] = extended_key(0, letters, max(start, place - 2), place)
            token[CLASS] = lexicon.facts[token[ROW], facts.POS]
            count, start = count + 1, -1
        if start < 0 and kinds[place] != chars.SPACE:
            start = place
    for empty in 0, 1, count, count + 1:
        tokens[empty, START], tokens[empty, END], tokens[empty, ROW] = 1, 1, -1
    return count + 2
