"""What the tokenizer looks at to find the boundaries of sentences, and the loop that decides, as in `features`."""

from typing import NamedTuple

import numpy as np

from ...compiled import int64, subroutine
from ...ml.index import column_of
from ...ml.keys import joined_key
from . import characters as chars
from . import lexicon as facts
from .decisions import BREAKS, DecisionLog, DecisionModel, log_odds
from .features import CLASS, END, ENDING, KEY, OPENS, PERIOD, ROW, SHAPE, START, is_initial
from .lexicon import FactTable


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


@subroutine
def _is_wrapper(kind: int, bracket: int) -> bool:
    return kind == bracket or kind == chars.QUOTE or kind == chars.APOSTROPHE


@subroutine
def _break(
    text: np.ndarray, tokens: np.ndarray, place: int, lexicon: FactTable, distance: int, depth: int, quoted: int
) -> Break:
    """The place before the token with this number."""
    kinds = text[chars.KIND]
    last, first = place - 1, place
    while place - last < 4 and last > 2 and _is_wrapper(kinds[tokens[last, END] - 1], chars.CLOSER):
        last -= 1
    while first - place < 3 and first < len(tokens) - 3 and _is_wrapper(kinds[tokens[first, START]], chars.OPENER):
        first += 1
    mark_kind = kinds[tokens[last, END] - 1]
    has_mark = kinds[tokens[last, START]] < chars.DIGIT
    before = last - 1 if has_mark else last
    word, after = tokens[before], tokens[first]
    word_facts, next_facts = lexicon.facts[word[ROW]], lexicon.facts[after[ROW]]
    with_period = joined_key(word[KEY], PERIOD) if has_mark else word[KEY]
    is_listed = lexicon.facts[column_of(lexicon.strings, with_period), facts.LISTED] > 0
    has_period = text[chars.LETTER, tokens[last, END] - 1] == PERIOD
    closer = opener = 0
    if last < place - 1:
        closer = kinds[tokens[place - 1, END] - 1] + 256 * (kinds[tokens[place - 1, START] - 1] == chars.SPACE)
    if first > place:
        opener = kinds[tokens[place, START]] + 256 * (kinds[tokens[place, END]] == chars.SPACE)
    return Break(
        tokens[last, KEY] if has_mark else mark_kind,
        mark_kind + 256 * has_mark,
        closer,
        int64(tokens[place, START] > tokens[place - 1, END]),
        opener,
        word[KEY],
        word[SHAPE],
        word[CLASS],
        word[ENDING],
        int64(word_facts[facts.WORD]),
        int64(is_listed) + 2 * is_initial(word[SHAPE]) if has_period else 0,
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


@subroutine
def _break_prior(place: Break) -> int:
    """A sentence ends at a terminal sign, with the quotation marks that touch it, unless a small letter follows."""
    goes_on = place.next_kind == chars.TERMINAL or place.next_kind == chars.PAUSE or place.next_kind == chars.CLOSER
    if place.mark_kind != chars.TERMINAL + 256 or goes_on:
        return -2 if place.mark_kind == chars.TERMINAL and place.spaced else -5
    if not place.spaced and (place.opener or place.closer):
        return -4
    return -1 if place.next_kind == chars.LOWER or place.abbreviation else 3


@subroutine
def decide_breaks(
    text: np.ndarray, tokens: np.ndarray, lexicon: FactTable, model: DecisionModel, log: DecisionLog
) -> None:
    """Mark the tokens that open a sentence. None does that is in small letters and follows a word.

    The arguments are as for `features.decide_gaps`, with the `tokens` of `features.find_tokens`.
    """
    kinds, terminal = text[chars.KIND], 0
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
            tokens[place, OPENS] = log_odds(model, log, (BREAKS, place, prior, 0, 0), prior > 0, atoms) > 0
        if kind == chars.TERMINAL and kinds[end] == chars.SPACE:
            terminal = place
