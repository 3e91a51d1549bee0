"""What the transducer knows before each edit: its own state, and facts about the lemma, the tag and the guides."""

from typing import NamedTuple

import numpy as np
from numba.extending import register_jitable

from .edits import COPY, DELETE, INSERT, PASTE

inner_loop = register_jitable(_nrt=False, fastmath=True, error_model="numpy")
"""For functions that only compiled code calls. They allocate nothing, so their arrays need no reference counts."""

GUIDES = 4
"""Forms that are shown beside a query: two of the lemma itself, and two of lemmas that end like it."""
TAG_FEATURES = 12
_LEMMA_VOWELS = 4

# A hypothesis is one row of integers: these fields, then the letters written so far. A run is the insertions at the
# pointer, an edit all actions since the last copy, and the head the letters deleted from the start.
POINTER, LENGTH, HEAD, LAST, BEFORE_LAST, DELETED, VOWEL, EARLIER_VOWEL = range(8)
INSERTED, RUN, RUN_SHAPE, EDIT, EARLIER_EDIT, ASTRAY = range(8, 14)
MISSES = ASTRAY + GUIDES
TEXT = MISSES + GUIDES + 3  # three zeros stand before the first letter

_FACTS = (
    *("none", "tag", "left", "right", "rest", "word_rest", "shape", "doubled", "vowels_left", "next_vowel"),
    *("last", "before_last", "deleted", "head", "run", "run_shape", "edit", "earlier_edit", "fresh"),
    *("out1", "out2", "out3", "out_shape", "vowel", "earlier_vowel"),
)
_GUIDE_FACTS = "advice", "astray", "misses", "relation", "reach", "ending", "ahead"
ATOMS = (
    *_FACTS,
    *(f"at{offset}" for offset in range(-3, 4)),
    *(f"end{size}" for size in range(1, 6)),
    *(f"start{size}" for size in range(1, 5)),
    *(f"last_vowel{k}" for k in range(_LEMMA_VOWELS)),
    *(f"first_vowel{k}" for k in range(_LEMMA_VOWELS)),
    *(f"feature{k}" for k in range(TAG_FEATURES)),
    *(f"{name}{k}" for k in range(GUIDES) for name in _GUIDE_FACTS),
)
"""The facts that `describe` gives, of which features are conjunctions. One that does not hold is -1."""
_AT, _END, _START, _VOWELS, _FEATURE, ADVICE = map(
    ATOMS.index, ["at0", "end1", "start1", "last_vowel0", "feature0", "advice0"]
)
GUIDE_SIZE = len(_GUIDE_FACTS)
_SPACE = ord(" ")


class Batch(NamedTuple):
    """Forms to write, score or learn from, with the packed lemmas and the scripts of them and of their guides.

    spans: (forms, 2), where the lemma starts and ends in `letters`; tags: (forms, 1 + TAG_FEATURES), the keys of the
    tag and its features; guides: (forms, GUIDES, 3), where the guide's lemma ends in `letters` or -1, how many
    final letters it shares, and a key of how its tag relates to this one. is_vowel: by code point, ending in 0.
    """

    letters: np.ndarray
    actions: np.ndarray
    places: np.ndarray
    spans: np.ndarray
    tags: np.ndarray
    guides: np.ndarray
    is_vowel: np.ndarray
    alphabet: np.ndarray


@inner_loop
def _mix(key: int, value: int) -> int:
    return (key * 1_000_003 + value + 1) & 0xFFFFFFFFFF


@inner_loop
def _kind(is_vowel: np.ndarray, code: int) -> int:
    """0 beyond the word, 1 for a consonant, 2 for a vowel."""
    return (code > 0) + is_vowel[min(code, len(is_vowel) - 1)]


@inner_loop
def describe(batch: Batch, item: int, state: np.ndarray, atoms: np.ndarray) -> None:
    """Fill `atoms`, in the order of ATOMS."""
    letters, is_vowel, start, end = batch.letters, batch.is_vowel, batch.spans[item, 0], batch.spans[item, 1]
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
        0, batch.tags[item, 0], left, right, rest, word_rest, shape, doubled, vowels_left, next_vowel,
        state[LAST], state[BEFORE_LAST], state[DELETED], head, state[RUN], state[RUN_SHAPE],
        state[EDIT], state[EARLIER_EDIT], fresh,
        state[out - 1], state[out - 2], state[out - 3], out_shape, state[VOWEL], state[EARLIER_VOWEL],
    )  # fmt: skip
    for k in range(len(facts)):
        atoms[k] = facts[k]
    for k in range(TAG_FEATURES):
        atoms[_FEATURE + k] = batch.tags[item, 1 + k]
    _describe_guides(batch, item, state, atoms, end - here)


@inner_loop
def _describe_guides(batch: Batch, item: int, state: np.ndarray, atoms: np.ndarray, remaining: int) -> None:
    """A guide advises what it did this far from its lemma's end. Once we stray from its run, it advises its move."""
    actions, places = batch.actions, batch.places
    for k in range(GUIDES):
        at, end, reach = ADVICE + k * GUIDE_SIZE, batch.guides[item, k, 0], batch.guides[item, k, 1]
        if end >= 0 and remaining <= reach:
            first, beyond = places[end - remaining], places[end - remaining + 1]
            ending = ahead = 0
            for i in range(places[end], places[end + 1]):
                ending = _mix(ending, actions[i])
            for i in range(first, min(places[min(end - remaining + 2, end + 1)], first + 4)):
                ahead = _mix(ahead, actions[i])
            atoms[at] = actions[beyond - 1 if state[ASTRAY + k] else min(first + state[INSERTED], beyond - 1)]
            atoms[at + 1], atoms[at + 2] = state[ASTRAY + k], min(state[MISSES + k], 2)
            atoms[at + 3], atoms[at + 4] = batch.guides[item, k, 2], min(reach, 7)
            atoms[at + 5], atoms[at + 6] = ending, ahead


@inner_loop
def advance(batch: Batch, item: int, state: np.ndarray, atoms: np.ndarray, action: int) -> None:
    """Take the action. `atoms` describe the state before it. Letters past the end of the row are lost."""
    letters, is_vowel, alphabet, start = batch.letters, batch.is_vowel, batch.alphabet, batch.spans[item, 0]
    here, moves = start + state[POINTER], action <= DELETE
    inserts_vowel = action >= INSERT and _kind(is_vowel, alphabet[action - INSERT]) == 2
    for k in range(GUIDES):
        advice = atoms[ADVICE + k * GUIDE_SIZE]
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
    state[BEFORE_LAST], state[LAST] = state[LAST], action + 1
