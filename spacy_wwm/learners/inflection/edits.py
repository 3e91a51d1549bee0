"""A form as a script of edits on its lemma, and as a stem with affixes.

A pointer moves along the lemma. COPY writes its letter and DELETE skips it; REPEAT doubles the last letter written;
PASTE writes the letters deleted from the lemma's start, as `absetzen` -> `setzt ab` needs; STOP ends the form, or one
of its segments. Every other action inserts one letter of the alphabet, and OTHER stands for the letters that it lacks.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ...compiled import kernel
from ...ml.alignment import PAIR_COSTS, Packed, align, pack
from ...text.tags import Tag
from .hyperparameters import HYPER
from .slots import class_of
from .tables import InflectedForm

COPY, DELETE, STOP, REPEAT, PASTE, OTHER, INSERT = range(7)

EDIT_COSTS = PAIR_COSTS._replace(head=2)
"""Where two alignments tie, the form has a prefix and the lemma keeps its first letters."""
_STRICT_COSTS = EDIT_COSTS._replace(letter=28)
"""A lone letter is not matched across a gap of three."""
_UNMATCHABLE = "\uffff"


class Affixes(NamedTuple):
    """What a form has beside its lemma's letters. The suffix, at `suffix_start`, ends the last word that changes."""

    prefix: str
    infixes: tuple[str, ...]
    suffix: str
    suffix_start: int


class CitationEndings:
    """The endings that mark a lemma as such, like `-mek` of Turkish verbs, for each part of speech.

    They are never aligned with a form. Else `-meli` would be one suffix after `-mek` and another after a stem.
    """

    def __init__(self, endings: Iterable[tuple[Tag, str]] = ()) -> None:
        self.endings = dict.fromkeys(endings)

    @classmethod
    def fit(cls, examples: Sequence[InflectedForm]) -> "CitationEndings":
        lemmas, forms = pack([example.lemma for example in examples]), pack([example.form for example in examples])
        matches = align(lemmas, forms, np.arange(len(examples) + 1), _STRICT_COSTS).tolist()
        uses: Counter[tuple[Tag, str]] = Counter()
        kept: Counter[tuple[Tag, str]] = Counter()
        owners: dict[tuple[Tag, str], set[str]] = {}
        for (lemma, tag, _), end in zip(examples, (lemmas.starts[1:] - 1).tolist()):
            for size in range(1, min(len(lemma) - 1, HYPER.longest_citation) + 1):
                key = class_of(tag), lemma[-size:]
                uses[key] += 1
                kept[key] += matches[end - size] >= 0
                owners.setdefault(key, set()).add(lemma)
        dropped = (key for key in uses if kept[key] < HYPER.citation_share * uses[key])
        return cls(key for key in dropped if len(owners[key]) >= HYPER.citation_lemmas)

    def hide(self, lemma: str, tag: Tag) -> str:
        """The lemma, with letters that match nothing in the place of its citation ending."""
        part, stem = class_of(tag), len(lemma)
        while stem > 1 and (part, lemma[stem - 1 :]) in self.endings:
            stem -= 1
        return lemma[:stem] + _UNMATCHABLE * (len(lemma) - stem)

    def affixes(self, examples: Sequence[InflectedForm]) -> list[Affixes]:
        lemmas = pack([self.hide(lemma, tag) for lemma, tag, _ in examples])
        forms = pack([example.form for example in examples])
        matches = align(lemmas, forms, np.arange(len(examples) + 1), EDIT_COSTS).tolist()
        return [
            _affixes(lemma, form, matches[start : start + len(lemma) + 1])
            for (lemma, _, form), start in zip(examples, lemmas.starts.tolist())
        ]


def _affixes(lemma: str, form: str, matches: Sequence[int]) -> Affixes:
    prefix, infixes, suffix, suffix_start = "", [], "", len(form)
    read = written = 0
    for place, match in enumerate(matches):
        if match < 0:
            continue
        if place > read or match > written:
            inserted = form[written:match]
            if not read and place < len(lemma):
                prefix = inserted
            elif place == len(lemma) or lemma[place] == " ":
                suffix, suffix_start = inserted, written
            else:
                infixes.append(inserted)
        read, written = place + 1, match + 1
    return Affixes(prefix, tuple(infixes), suffix, suffix_start)


class Scripts(NamedTuple):
    """The scripts of many (lemma, form) pairs. `places` runs beside the packed lemmas: the first action there."""

    actions: np.ndarray
    places: np.ndarray


@kernel(allocates=True)
def write_scripts(lemmas: Packed, forms: Packed, matches: np.ndarray, action_of: np.ndarray) -> Scripts:
    """Turn alignments into edits. Between two matches, deletions come before insertions.

    Args:
        lemmas: The lemma of each pair.
        forms: The form of each pair.
        matches: What `align` gave for them.
        action_of: The action that inserts each code point. Its last entry, OTHER, serves all higher ones.

    Returns:
        The script of each pair.
    """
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
