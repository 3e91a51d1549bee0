"""The transducer's features: conjunctions of `context.ATOMS`, in groups that are trusted to different degrees.

A template with `#` stands for each feature of the tag, each of four vowels, or each guide.
"""

from itertools import count, takewhile
from typing import NamedTuple

import numpy as np

from .context import ATOMS
from .guides import key_of


class Group(NamedTuple):
    """`gain` is the features' value. `dropout` hides one for a step, and `blackout` all for a whole form."""

    gain: float
    dropout: float
    blackout: float
    templates: str


_TAG = """
    tag feature# feature#+run_shape+right tag+run_shape+right run_shape+right tag+left+run feature#+edit+out1
"""
_LOCAL = """
    none left right last last+before_last deleted+last vowel earlier_vowel out1 out2 out_shape head shape doubled+right
    vowels_left last_vowel# first_vowel# next_vowel word_rest at-1 at0 at1 rest run+right edit earlier_edit out1+out2
    end1 tag+rest+edit
"""
# These could tell the training lemmas apart, so they learn slowly and are often hidden.
_LEXICAL = """
    at-2+fresh at2+fresh at-3+fresh at3+fresh at-1+at0+fresh at0+at1+fresh at-1+at0+at1+fresh at0+at1+at2+fresh
    at-2+at-1+at0+fresh out1+out2+out3 at-1+rest+edit at-2+at-1+rest+edit end2 end3+fresh end4+right+edit
    end5+right+edit start1+left start2+left+run start3+left+run start4+left+run
"""
_GUIDES = "advice#+astray# astray#+misses#+reach# relation#+astray# ahead# ending#+run+right"
_GROUPS = [
    Group(1.2, 0.03, 0, _TAG),
    Group(1.0, 0.07, 0, _LOCAL),
    Group(0.7, 0.1, 0.4, _LEXICAL),
    Group(0.8, 0.1, 0.2, _GUIDES),
]


def _expand(template: str, share: bool) -> list[list[int]]:
    """Rows of a salt and four atoms. Templates with one salt share their features, which makes them a bag."""
    spellings = (template.replace("#", str(k)).split("+") for k in (count() if "#" in template else [0]))
    return [
        [key_of([template] if share else names) << 30, *map(ATOMS.index, names), 0, 0, 0][:5]
        for names in takewhile(lambda names: names[0] in ATOMS, spellings)
    ]


_ROWS = [(row, g) for g in _GROUPS for name in g.templates.split() for row in _expand(name, g.templates != _GUIDES)]
TEMPLATES = np.array([row for row, _ in _ROWS], np.int64)
GAINS, DROPOUT, BLACKOUT = np.array([group[:3] for _, group in _ROWS], np.float32).T.copy()
