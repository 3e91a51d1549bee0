"""Which letters are vowels, in any alphabet."""

import unicodedata
from collections.abc import Iterable, Sequence

import numpy as np

from .kinds import scripts_of
from .letters import Letters

_VOWELS = "aeiouyæøœıəɛɔαεηιουωаеиоуыэюяіє"
_HANGUL_LETTERS = "".join(map(chr, range(0x1100, 0x1200)))
_HANGUL_VOWELS = "".join(map(chr, range(0x1161, 0x11A8)))


def find_vowels(words: Sequence[str]) -> str:
    """Find the vowels among the letters of these words.

    Those of Latin, Greek, Cyrillic and decomposed Hangul are known, since a small sample misleads the guess that serves
    other scripts.
    """
    letters, scripts = sorted(set("".join(words))), scripts_of(_VOWELS)
    known = {letter for letter in letters if scripts_of(letter) & scripts or letter in _HANGUL_LETTERS}
    if known and scripts_of(set(letters) - known):  # in mixed data, the guess would part only the commoner script
        blanks = dict.fromkeys(map(ord, known), " ")
        words = [word.translate(blanks) for word in words]
    listed = [letter for letter in letters if unicodedata.normalize("NFD", letter)[0] in _VOWELS + _HANGUL_VOWELS]
    return "".join([*listed, *(letter for letter in _alternating_letters(words) if letter not in known)])


def _alternating_letters(words: Iterable[str]) -> str:
    """The vowels of any alphabet, from the way that they alternate with consonants.

    The graph of adjacent letters is nearly bipartite, so the signs of the lowest eigenvector of its normalized
    adjacency matrix part it. The vowels are the side whose letters are on average the commoner.
    """
    codes = Letters([word.replace(" ", "\0") for word in words]).codes.astype(np.int64)
    letters, counts = np.unique(codes[codes > 0], return_counts=True)
    letters = np.sort(letters[np.argsort(-counts, kind="stable")[:200]])
    pairs = np.c_[codes[:-1], codes[1:]]
    pairs = np.searchsorted(letters, pairs[np.isin(pairs, letters).all(axis=1) & (pairs[:, 0] != pairs[:, 1])])
    if not len(pairs):
        return ""
    adjacent = np.zeros((len(letters), len(letters)))
    np.add.at(adjacent, tuple(pairs.T), 1)
    adjacent += adjacent.T
    degrees = adjacent.sum(axis=1)
    lowest = np.linalg.eigh(adjacent / np.sqrt(np.outer(degrees + 1, degrees + 1)))[1][:, 0]
    sides = lowest > 1e-9, lowest < -1e-9
    vowels = max(sides, key=lambda side: degrees[side].sum() / max(side.sum(), 1))
    return "".join(map(chr, letters[vowels]))
