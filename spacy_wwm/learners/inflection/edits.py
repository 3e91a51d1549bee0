"""A form as a script of edits on its lemma, and what the transducer sees before each edit.

A pointer moves along the lemma. COPY writes its letter and DELETE skips it; REPEAT doubles the last letter written;
PASTE writes the letters deleted from the lemma's start, as `absetzen` -> `setzt ab` needs; STOP ends the form.
Every other action inserts one letter of the alphabet, and OTHER stands for the letters that it lacks.
"""

from typing import NamedTuple

import numpy as np
from numba import njit

from .letters import Packed

COPY, DELETE, STOP, REPEAT, PASTE, OTHER, INSERT = range(7)
GUIDES = 4
"""Forms that are shown beside a query: two of the lemma itself, and two of lemmas that end like it."""
TAG_FEATURES = 12

# A hypothesis is one row of integers: these fields, then the letters written so far.
POINTER, LENGTH, LAST, BEFORE_LAST, RUN, INSERTED, DELETED, HEAD, VOWEL, EARLIER_VOWEL, ASTRAY = range(11)
MISSES = ASTRAY + GUIDES
TEXT = MISSES + GUIDES + 3  # three zeros stand before the first letter

_GUIDE_ATOMS = "advice astray misses relation reach ending edit".split()
ATOMS = [
    *"none tag left right last before_last run deleted vowel earlier_vowel out1 out2 out3 out_shape".split(),
    *"head rest shape vowels_left vowel_set final_vowel next_vowel word_rest".split(),
    *(f"at{offset}" for offset in range(-3, 5)),
    *(f"end{size}" for size in range(1, 7)),
    *(f"start{size}" for size in range(1, 5)),
    *(f"feature{k}" for k in range(TAG_FEATURES)),
    *(f"{name}{k}" for k in range(GUIDES) for name in _GUIDE_ATOMS),
]
"""The facts that `describe` gives, of which features are conjunctions. One that does not hold is -1."""
_AT, _END, _START, _FEATURE, ADVICE = map(ATOMS.index, ["at-3", "end1", "start1", "feature0", "advice0"])
GUIDE_SIZE = len(_GUIDE_ATOMS)


class Scripts(NamedTuple):
    """The scripts of many (lemma, form) pairs. `places` runs beside the packed lemmas: the first action there."""

    actions: np.ndarray
    places: np.ndarray


class Batch(NamedTuple):
    """Forms to write, score or learn from.

    spans: (forms, 2), where the lemma starts and ends in `letters`; tags: (forms, 1 + TAG_FEATURES), the keys of the
    tag and its features; guides: (forms, GUIDES, 3), where the guide's lemma ends in `letters` or -1, how many
    final letters it shares, and a key of how its tag relates to this one. is_vowel: by code point.
    """

    letters: np.ndarray
    actions: np.ndarray
    places: np.ndarray
    spans: np.ndarray
    tags: np.ndarray
    guides: np.ndarray
    is_vowel: np.ndarray
    alphabet: np.ndarray


@njit(cache=True)
def write_scripts(lemmas: Packed, forms: Packed, matches: np.ndarray, action_of: np.ndarray) -> Scripts:
    """Between two matches, deletions come before insertions. `action_of` is by code point, and ends in OTHER."""
    actions = np.zeros(len(lemmas.codes) + len(forms.codes), np.int64)
    places = np.zeros(len(lemmas.codes) + 1, np.int64)
    count = 0
    for pair in range(len(lemmas.starts) - 1):
        start, end, form = lemmas.starts[pair], lemmas.starts[pair + 1] - 1, forms.starts[pair]
        head = written = 0
        while matches[start + head] < 0:
            head += 1
        for i in range(start, end + 1):
            places[i] = count
            while written < matches[i]:
                code, same = forms.codes[form + written], 0
                if i > start + head and head > 1:
                    while same < min(head, matches[i] - written):
                        if forms.codes[form + written + same] != lemmas.codes[start + same]:
                            break
                        same += 1
                if head > 1 and same == head:
                    actions[count] = PASTE
                    written += head - 1
                elif written and code == forms.codes[form + written - 1]:
                    actions[count] = REPEAT
                else:
                    actions[count] = action_of[min(code, len(action_of) - 1)]
                written += 1
                count += 1
            actions[count] = STOP if i == end else DELETE if matches[i] < 0 else COPY
            written += matches[i] >= 0
            count += 1
    places[-1] = count
    return Scripts(actions, places)


@njit(cache=True, inline="always")
def _mix(key: int, value: int) -> int:
    return (key * 1_000_003 + value + 1) % 2_147_483_647


@njit(cache=True)
def _is_vowel(is_vowel: np.ndarray, code: int) -> int:
    return is_vowel[min(code, len(is_vowel) - 1)]


@njit(cache=True)
def describe(batch: Batch, item: int, state: np.ndarray, atoms: np.ndarray) -> None:
    """Fill `atoms`, in the order of ATOMS."""
    letters, is_vowel, actions, places = batch.letters, batch.is_vowel, batch.actions, batch.places
    start, end = batch.spans[item, 0], batch.spans[item, 1]
    here, out = start + state[POINTER], TEXT + state[LENGTH]
    shape = out_shape = rest = vowels_left = vowel_set = final_vowel = next_vowel = 0
    word_rest = 9
    for offset in range(-3, 5):
        atoms[_AT + 3 + offset] = code = letters[here + offset] if start <= here + offset < end else 0
        if -2 <= offset <= 2:
            shape = 3 * shape + (code > 0) + _is_vowel(is_vowel, code)
    for i in range(start, end):
        if _is_vowel(is_vowel, letters[i]):
            final_vowel = letters[i]
            vowel_set |= 1 << letters[i] % 61
            vowels_left += i >= here
            if i > here and not next_vowel:
                next_vowel = letters[i]
        if i >= here:
            rest = _mix(rest, letters[i])
            if letters[i] == 32:
                word_rest = min(word_rest, i - here, 8)
    key = 0
    for size in range(6):
        atoms[_END + size] = key = _mix(key, letters[end - 1 - size] if end - size > start else 0)
    key = 0
    for size in range(4):
        atoms[_START + size] = key = _mix(key, letters[min(start + size, end)])
    for back in range(1, 4):
        atoms[9 + back] = state[out - back]
        out_shape = 3 * out_shape + (state[out - back] > 0) + _is_vowel(is_vowel, state[out - back])
    atoms[0], atoms[1], atoms[2], atoms[3] = 0, batch.tags[item, 0], min(here - start, 7), min(end - here, 8)
    atoms[4], atoms[5], atoms[6], atoms[7] = state[LAST], state[BEFORE_LAST], state[RUN], state[DELETED]
    atoms[8], atoms[9], atoms[13], atoms[14] = state[VOWEL], state[EARLIER_VOWEL], out_shape, min(state[HEAD], 3)
    atoms[15], atoms[16], atoms[17] = rest if end - here <= 6 else -1, shape, min(vowels_left, 4)
    atoms[18], atoms[19], atoms[20], atoms[21] = vowel_set, final_vowel, next_vowel, word_rest
    for k in range(TAG_FEATURES):
        atoms[_FEATURE + k] = batch.tags[item, 1 + k]
    for k in range(GUIDES):
        at, guide_end, reach = ADVICE + k * GUIDE_SIZE, batch.guides[item, k, 0], batch.guides[item, k, 1]
        for i in range(GUIDE_SIZE):
            atoms[at + i] = -1
        if guide_end >= 0 and end - here <= reach:
            first, beyond = places[guide_end - end + here], places[guide_end - end + here + 1]
            ending = edit = 0
            for i in range(places[guide_end], places[guide_end + 1]):
                ending = _mix(ending, actions[i])
            for i in range(first, min(places[min(guide_end - end + here + 2, guide_end + 1)], first + 4)):
                edit = _mix(edit, actions[i])
            atoms[at] = actions[beyond - 1 if state[ASTRAY + k] else min(first + state[INSERTED], beyond - 1)]
            atoms[at + 1], atoms[at + 2] = state[ASTRAY + k], min(state[MISSES + k], 2)
            atoms[at + 3], atoms[at + 4] = batch.guides[item, k, 2], min(reach, 7)
            atoms[at + 5], atoms[at + 6] = ending, edit


@njit(cache=True)
def advance(batch: Batch, item: int, state: np.ndarray, atoms: np.ndarray, action: int) -> None:
    """Take the action. `atoms` describe the state before it. Letters past the end of the row are lost."""
    letters, start = batch.letters, batch.spans[item, 0]
    here, moves = start + state[POINTER], action <= DELETE
    for k in range(GUIDES):
        advice = atoms[ADVICE + k * GUIDE_SIZE]
        missed = advice >= 0 and advice != action
        state[MISSES + k] += missed and not state[ASTRAY + k]
        state[ASTRAY + k] = not moves and (missed or state[ASTRAY + k] > 0)
    if action == DELETE:
        state[DELETED] = letters[here]
        state[HEAD] += state[HEAD] == state[POINTER]
    else:
        for k in range(state[HEAD] if action == PASTE else 1):
            if action in (COPY, PASTE):
                code = letters[here if action == COPY else start + k]
            else:
                code = batch.alphabet[action - INSERT] if action >= INSERT else state[TEXT + state[LENGTH] - 1]
            if TEXT + state[LENGTH] < len(state):
                state[TEXT + state[LENGTH]] = code
                state[LENGTH] += 1
            if _is_vowel(batch.is_vowel, code):
                state[EARLIER_VOWEL], state[VOWEL] = state[VOWEL], code
    state[POINTER] += moves
    state[INSERTED] = 0 if moves else state[INSERTED] + 1
    state[RUN] = 0 if moves else _mix(state[RUN], action)
    state[BEFORE_LAST], state[LAST] = state[LAST], action + 1
