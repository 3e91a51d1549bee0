"""Words as sparse features: their spelling and shape, and what the lexicon and the references say."""

import re
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ...ml.loglinear import conjoin, keys_of
from ...text.kinds import is_address
from ...text.letters import Letters
from .evidence import Evidence
from .references import References
from .witnesses import Witnesses

ENDING, BEGINNING, INNER = 6, 4, 7
_RUN = re.compile(r"(.)\1+")


def describe(words: Sequence[str], witnesses: Witnesses, references: References) -> Evidence:
    small = witnesses.lexicon.casing.lower_all(words)
    letters, shapes = Letters(small), np.array(list(map(_key, map(shape, words))), np.uint64)
    evidence = Evidence(len(words), witnesses.lexicon.tagset)
    known = witnesses.testify(words, small, letters, evidence)
    references.testify(words, letters, shapes, witnesses, evidence)

    endings, lengths = letters.endings(ENDING), letters.lengths[:, None]
    inner = letters.padded(INNER + 3, backwards=True)[:, 1:]
    # (keys, the length that a word needs for each column, value)
    for keys, needed, value in [
        (conjoin("ending", endings[:, 1:]), 1 + np.arange(ENDING), 1.5),
        (conjoin("beginning", letters.beginnings(BEGINNING)[:, 1:]), 1 + np.arange(BEGINNING), 0.5),
        (conjoin("three", inner[:, :-2], inner[:, 1:-1], inner[:, 2:]), 4 + np.arange(INNER), 0.5),
        (conjoin("two", inner[:, :4], inner[:, 1:5]), 3 + np.arange(4), 0.5),
        (conjoin("shape", shapes[:, None], endings[:, :3]), np.zeros(3), 1),
        (conjoin("known", shapes, known)[:, None], np.zeros(1), 1),
        (conjoin("length", np.minimum(lengths, 12)), np.zeros(1), 1),
    ]:
        fits = lengths >= needed
        evidence.note(fits.nonzero()[0], keys[fits], value)
    return evidence


@lru_cache(maxsize=2**12)
def _key(text: str) -> int:
    return int(keys_of([text])[0])


def shape(word: str) -> str:
    """`Xx` for Paris, `d.d` for 3.14, `X-x` for EU-s."""
    if word.isalpha():
        return "x" if word.islower() else "Xx" if word.istitle() else "X" if word.isupper() else "xX"
    if is_address(word):
        return "address"
    signs = ("X" if c.isupper() else "x" if c.isalpha() else "d" if c.isdigit() else c for c in word)
    return _RUN.sub(r"\1", "".join(signs))[:6]
