"""A form as a script of edits on its lemma.

A pointer moves along the lemma. COPY writes its letter and DELETE skips it; REPEAT doubles the last letter written;
PASTE writes the letters deleted from the lemma's start, as `absetzen` -> `setzt ab` needs; STOP ends the form.
Every other action inserts one letter of the alphabet, and OTHER stands for the letters that it lacks.
"""

from typing import NamedTuple

import numpy as np

from ...compiled import kernel
from ...ml.alignment import Packed

COPY, DELETE, STOP, REPEAT, PASTE, OTHER, INSERT = range(7)


class Scripts(NamedTuple):
    """The scripts of many (lemma, form) pairs. `places` runs beside the packed lemmas: the first action there."""

    actions: np.ndarray
    places: np.ndarray


@kernel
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
