"""The transducer's features: what it knows before each edit, and the conjunctions of those facts that it weighs."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import count, takewhile
from typing import NamedTuple
from zlib import crc32

import numpy as np

from ...compiled import subroutine
from ...text.tags import Tag
from .edits import COPY, DELETE, INSERT, PASTE, STOP

EXEMPLARS = 4
"""Forms that are shown beside a query: two of the lemma itself, and two of lemmas that end like it."""
TAG_FEATURES = 16
_LEMMA_VOWELS = 4

# A hypothesis is one row of integers: these fields, then the letters written so far. A run is the insertions at the
# pointer, an edit all actions since the last copy, and the head the letters deleted from the start. A shape is a text
# with all its vowels made one. RECENT has the run's last four letters as a shape, and WORD its shape since a space.
POINTER, LENGTH, HEAD, LAST, BEFORE_LAST, DELETED, VOWEL, EARLIER_VOWEL = range(8)
INSERTED, RUN, RUN_SHAPE, EDIT, EARLIER_EDIT, RECENT, WORD, SPACES, SEGMENT, MORPH, ASTRAY = range(8, 19)
MISSES = ASTRAY + EXEMPLARS
TEXT = MISSES + EXEMPLARS + 3  # three zeros stand before the first letter

_FACTS = (
    *("none", "tag", "left", "right", "rest", "word_rest", "shape", "doubled", "vowels_left", "next_vowel"),
    *("last", "before_last", "deleted", "head", "run", "run_shape", "edit", "earlier_edit", "fresh"),
    *("out1", "out2", "out3", "out_shape", "vowel", "earlier_vowel"),
)
_AFFIX_FACTS = "side", "recent1", "recent2", "recent3", "recent4", "word", "spaces", "inserted", "segment", "morph"
_EXEMPLAR_FACTS = "advice", "astray", "misses", "relation", "reach", "ending", "ahead"
ATOMS = (
    *_FACTS,
    *_AFFIX_FACTS,
    *(f"at{offset}" for offset in range(-3, 4)),
    *(f"end{size}" for size in range(1, 6)),
    *(f"start{size}" for size in range(1, 5)),
    *(f"last_vowel{k}" for k in range(_LEMMA_VOWELS)),
    *(f"first_vowel{k}" for k in range(_LEMMA_VOWELS)),
    *(f"feature{k}" for k in range(TAG_FEATURES)),
    *(f"{name}{k}" for k in range(EXEMPLARS) for name in _EXEMPLAR_FACTS),
)
"""The facts that `describe` gives, of which features are conjunctions. One that does not hold is -1."""
_SIDE, _AT, _END, _START, _VOWELS, _FEATURE, ADVICE = map(
    ATOMS.index, ["side", "at0", "end1", "start1", "last_vowel0", "feature0", "advice0"]
)
EXEMPLAR_SIZE = len(_EXEMPLAR_FACTS)
_SPACE = ord(" ")
_BITS = 10
"""Of one action in RECENT."""


class TemplateGroup(NamedTuple):
    """Conjunctions of ATOMS that are trusted alike. One with `#` stands for each feature, vowel or exemplar."""

    templates: str
    gain: float
    """The features' value."""
    dropout: float = 0.0
    """The chance that training hides one of them for a step."""
    blackout: float = 0.0
    """The chance that training hides them all for a whole form."""
    is_bag: bool = True
    """Whether the templates that one `#` stands for share their features."""


WHOLE_TAG = TemplateGroup("tag tag+run_shape+right tag+left+run tag+rest+edit", 1.2, 0.03)
# Each feature meets only the last few letters of an affix, so that what it learns carries over to new combinations.
EACH_FEATURE = TemplateGroup(
    """
    feature#+side feature#+side+recent1 feature#+side+recent2 feature#+side+recent3 feature#+rest+edit
    side+recent1 side+recent2 side+recent3 side+recent4 side+word side+inserted spaces run_shape+right
    """,
    1.8,
    0.1,
)
CURRENT_FEATURE = TemplateGroup(
    "segment segment+morph segment+morph+out1 segment+morph+out_shape segment+morph+vowel segment+morph+rest morph",
    2.0,
    0.03,
)
FUSION = TemplateGroup("feature#+segment+morph", 1.0, 0.1)
LOCAL = TemplateGroup(
    """
    none left right last last+before_last deleted+last vowel earlier_vowel out1 out2 out_shape head shape doubled+right
    vowels_left last_vowel# first_vowel# next_vowel word_rest at-1 at0 at1 rest run+right edit earlier_edit out1+out2
    end1
    """,
    1.0,
    0.1,
)
# These could tell the training lemmas apart, so they learn slowly and are often hidden.
LEXICAL = TemplateGroup(
    """
    at-2+fresh at2+fresh at-3+fresh at3+fresh at-1+at0+fresh at0+at1+fresh at-1+at0+at1+fresh at0+at1+at2+fresh
    at-2+at-1+at0+fresh out1+out2+out3 at-1+rest+edit at-2+at-1+rest+edit end2 end3+fresh end4+right+edit
    end5+right+edit start1+left start2+left+run start3+left+run start4+left+run
    """,
    0.7,
    0.1,
    0.4,
)
FROM_EXEMPLARS = TemplateGroup(
    "advice#+astray# astray#+misses#+reach# relation#+astray# ahead# ending#+run+right", 0.8, 0.1, 0.2, is_bag=False
)

BY_TAG = EACH_FEATURE, LOCAL, WHOLE_TAG, LEXICAL, FROM_EXEMPLARS
"""The templates of a transducer that writes a form in one piece."""
BY_FEATURE = EACH_FEATURE._replace(gain=1.3, blackout=0.4), LOCAL, CURRENT_FEATURE, FUSION
"""Those of one that goes feature by feature. It must often do without the others, so that it heeds the current one."""


def key_of(features: Iterable[str]) -> int:
    return crc32(";".join(features).encode("utf-8", "surrogatepass"))


def expand(groups: Sequence[TemplateGroup]) -> tuple[np.ndarray, np.ndarray]:
    """Spell out the templates.

    Returns:
        Rows of a salt and four places in ATOMS, shape (templates, 5); and the templates' gains, dropouts and
        blackouts, shape (3, templates).
    """
    rows, settings = [], []
    for group in groups:
        for template in group.templates.split():
            numbers = count() if "#" in template else [0]
            spellings = (template.replace("#", str(number)).split("+") for number in numbers)
            for names in takewhile(lambda names: names[0] in ATOMS, spellings):
                salt = key_of([template] if group.is_bag else names) << 30
                rows.append([salt, *map(ATOMS.index, names), 0, 0, 0][:5])
                settings.append((group.gain, group.dropout, group.blackout))
    return np.array(rows, np.int64), np.array(settings, np.float32).T.copy()


@lru_cache(maxsize=2**15)
def simple_features(tag: Tag) -> Tag:
    """The features, with compound ones taken apart: `IN+ABL` and `V.PTCP` are two each."""
    parts = (part for feature in tag for part in feature.replace("+", ".").split("."))
    return tuple(dict.fromkeys(filter(None, parts)))


@lru_cache(maxsize=2**15)
def tag_keys(tag: Tag) -> tuple[int, ...]:
    """The key of the whole tag, then TAG_FEATURES keys of its features and their parts, padded with -1."""
    features = dict.fromkeys([*tag, *simple_features(tag)])
    return (key_of(tag), *(key_of([feature]) for feature in features), *[-1] * TAG_FEATURES)[: 1 + TAG_FEATURES]


class EncodedCells(NamedTuple):
    """Forms to write, score or learn from, as arrays."""

    letters: np.ndarray
    """The packed lemmas, of the cells and of their exemplars."""
    actions: np.ndarray
    """Their `Scripts.actions`."""
    places: np.ndarray
    """Their `Scripts.places`."""
    spans: np.ndarray
    """Where each cell's lemma starts and ends in `letters`, shape (cells, 2)."""
    tags: np.ndarray
    """Each cell's `tag_keys`, shape (cells, 1 + TAG_FEATURES)."""
    exemplars: np.ndarray
    """Where each one's lemma ends in `letters` or -1, how many final letters it shares, and a key of how its tag
    relates to the cell's, shape (cells, EXEMPLARS, 3)."""
    segments: np.ndarray
    """A key for each segment that the form is written in, and then at least one -1, shape (cells, longest + 1)."""
    cuts: np.ndarray
    """For training, the letters that are written when each segment ends, in the same shape."""
    is_vowel: np.ndarray
    """By code point. Its last entry, 0, serves all higher ones."""
    alphabet: np.ndarray
    """The code point that each action from INSERT on writes."""


@subroutine
def _mix(key: int, value: int) -> int:
    return (key * 1_000_003 + value + 1) & 0xFFFFFFFFFF


@subroutine
def _kind(is_vowel: np.ndarray, code: int) -> int:
    """0 beyond the word, 1 for a consonant, 2 for a vowel."""
    return (code > 0) + is_vowel[min(code, len(is_vowel) - 1)]


@subroutine
def describe(cells: EncodedCells, item: int, state: np.ndarray, atoms: np.ndarray) -> None:
    """Fill `atoms`, in the order of ATOMS."""
    letters, is_vowel, start, end = cells.letters, cells.is_vowel, cells.spans[item, 0], cells.spans[item, 1]
    here, out = start + state[POINTER], TEXT + state[LENGTH]
    shape = out_shape = doubled = rest = vowels = vowels_left = next_vowel = ending = beginning = 0
    word_rest = 9
    for i in range(len(atoms)):
        atoms[i] = -1
    for offset in range(-3, 4):
        atoms[_AT + offset] = letters[here + offset] if start <= here + offset < end else 0
    for k in range(5):
        shape = 3 * shape + _kind(is_vowel, atoms[_AT + k - 2])
        atoms[_END + k] = ending = _mix(ending, letters[end - 1 - k] if end - k > start else 0)
    for k in range(4):
        atoms[_START + k] = beginning = _mix(beginning, letters[min(start + k, end)])
    for k in range(3):
        out_shape = 3 * out_shape + _kind(is_vowel, state[out - 1 - k])
        doubled = 2 * doubled + (atoms[_AT + k - 2] == atoms[_AT + k - 1])
    for i in range(end - 1, start - 1, -1):
        if _kind(is_vowel, letters[i]) == 2:
            if vowels < _LEMMA_VOWELS:
                atoms[_VOWELS + vowels] = letters[i]
            for k in range(_LEMMA_VOWELS - 1, -1, -1):
                atoms[_VOWELS + _LEMMA_VOWELS + k] = atoms[_VOWELS + _LEMMA_VOWELS + k - 1] if k else letters[i]
            vowels += 1
            if i > here:
                vowels_left, next_vowel = min(vowels, 4), letters[i]
        if i >= here:
            rest = _mix(rest, letters[i])
            word_rest = min(i - here, 8) if letters[i] == _SPACE else word_rest
    left, right, head = min(here - start, 7), min(end - here, 8), min(state[HEAD], 3)
    rest, fresh = rest if right <= 6 else -1, 0 if state[INSERTED] < 2 else -1
    facts = (
        0, cells.tags[item, 0], left, right, rest, word_rest, shape, doubled, vowels_left, next_vowel,
        state[LAST], state[BEFORE_LAST], state[DELETED], head, state[RUN], state[RUN_SHAPE],
        state[EDIT], state[EARLIER_EDIT], fresh,
        state[out - 1], state[out - 2], state[out - 3], out_shape, state[VOWEL], state[EARLIER_VOWEL],
    )  # fmt: skip
    for k in range(len(facts)):
        atoms[k] = facts[k]
    for k in range(TAG_FEATURES):
        atoms[_FEATURE + k] = cells.tags[item, 1 + k]
    _describe_affix(state, atoms, cells.segments[item, state[SEGMENT]], right == 0 or word_rest == 0)
    describe_exemplars(cells, item, state, atoms)


@subroutine
def _describe_affix(state: np.ndarray, atoms: np.ndarray, segment: int, ends_word: bool) -> None:
    """The side is 1 before anything is copied, 2 at the end of a word, and 0 inside one."""
    atoms[_SIDE] = (state[POINTER] == state[HEAD]) + 2 * ends_word
    for size in range(1, 5):
        atoms[_SIDE + size] = state[RECENT] & ((1 << _BITS * size) - 1)
    facts = state[WORD], state[SPACES], min(state[INSERTED], 12), segment, state[MORPH]
    for k in range(len(facts)):
        atoms[_SIDE + 5 + k] = facts[k]


@subroutine
def describe_exemplars(cells: EncodedCells, item: int, state: np.ndarray, atoms: np.ndarray) -> None:
    """An exemplar advises what it did this far from its lemma's end, or its move once we stray from its run."""
    actions, places = cells.actions, cells.places
    remaining = cells.spans[item, 1] - cells.spans[item, 0] - state[POINTER]
    for k in range(EXEMPLARS):
        at, end, reach = ADVICE + k * EXEMPLAR_SIZE, cells.exemplars[item, k, 0], cells.exemplars[item, k, 1]
        atoms[at] = -1
        if end >= 0 and remaining <= reach:
            first, beyond = places[end - remaining], places[end - remaining + 1]
            ending = ahead = 0
            for i in range(places[end], places[end + 1]):
                ending = _mix(ending, actions[i])
            for i in range(first, min(places[min(end - remaining + 2, end + 1)], first + 4)):
                ahead = _mix(ahead, actions[i])
            atoms[at] = actions[beyond - 1 if state[ASTRAY + k] else min(first + state[INSERTED], beyond - 1)]
            atoms[at + 1], atoms[at + 2] = state[ASTRAY + k], min(state[MISSES + k], 2)
            atoms[at + 3], atoms[at + 4] = cells.exemplars[item, k, 2], min(reach, 7)
            atoms[at + 5], atoms[at + 6] = ending, ahead


@subroutine
def advance(cells: EncodedCells, item: int, state: np.ndarray, atoms: np.ndarray, action: int) -> None:
    """Take the action. `atoms` describe the state before it. Letters past the end of the row are lost."""
    if action == STOP:
        state[SEGMENT] += 1
        state[MORPH] = 0
        return
    letters, is_vowel, alphabet, start = cells.letters, cells.is_vowel, cells.alphabet, cells.spans[item, 0]
    here, moves = start + state[POINTER], action <= DELETE
    inserts_vowel = action >= INSERT and _kind(is_vowel, alphabet[action - INSERT]) == 2
    for k in range(EXEMPLARS):
        advice = atoms[ADVICE + k * EXEMPLAR_SIZE]
        harmonizes = inserts_vowel and advice >= INSERT and _kind(is_vowel, alphabet[advice - INSERT]) == 2
        missed = advice >= 0 and advice != action
        state[MISSES + k] += missed and not state[ASTRAY + k]
        state[ASTRAY + k] = not moves and ((missed and not harmonizes) or state[ASTRAY + k] > 0)
    if action == DELETE:
        state[DELETED] = letters[here]
        state[HEAD] += state[HEAD] == state[POINTER]
    for k in range(state[HEAD] if action == PASTE else int(action != DELETE)):
        if action == COPY or action == PASTE:  # noqa: SIM109
            code = letters[here if action == COPY else start + k]
        else:
            code = alphabet[action - INSERT] if action >= INSERT else state[TEXT + state[LENGTH] - 1]
        if TEXT + state[LENGTH] < len(state):
            state[TEXT + state[LENGTH]] = code
            state[LENGTH] += 1
        if _kind(is_vowel, code) == 2:
            state[EARLIER_VOWEL], state[VOWEL] = state[VOWEL], code
    blurred = -2 if inserts_vowel else action
    if action == COPY and state[EDIT]:
        state[EARLIER_EDIT] = state[EDIT]
    state[EDIT] = 0 if action == COPY else _mix(state[EDIT], blurred)
    state[POINTER] += moves
    state[INSERTED] = 0 if moves else state[INSERTED] + 1
    state[RUN] = 0 if moves else _mix(state[RUN], action)
    state[RUN_SHAPE] = 0 if moves else _mix(state[RUN_SHAPE], blurred)
    state[RECENT] = 0 if moves else (state[RECENT] << _BITS | blurred + 3) & ((1 << 4 * _BITS) - 1)
    state[MORPH] = 0 if moves else _mix(state[MORPH], blurred + 3)
    inserts_space = action >= INSERT and alphabet[action - INSERT] == _SPACE
    state[WORD] = 0 if moves else 1 if inserts_space else _mix(state[WORD], blurred)
    state[SPACES] += inserts_space
    state[BEFORE_LAST], state[LAST] = state[LAST], action + 1
