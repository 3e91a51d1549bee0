"""Which letters are vowels, in any alphabet."""

import unicodedata
from collections.abc import Iterable, Sequence

import numpy as np

from .kinds import scripts_of
from .letters import Letters

_VOWELS = "aeiouyæøœıəɛɔαεηιουωаеиоуыэюяіє"


def find_vowels(words: Sequence[str]) -> str:
    """Find the vowels among the letters of these words.

    Those of Latin, Greek and Cyrillic are known, since a small sample misleads the guess that serves other scripts.
    """
    letters, known = sorted(set("".join(words))), scripts_of(_VOWELS)
    guessed = [letter for letter in alternating_letters(words) if not scripts_of(letter) & known]
    return "".join([*(letter for letter in letters if unicodedata.normalize("NFD", letter)[0] in _VOWELS), *guessed])


def alternating_letters(words: Iterable[str]) -> str:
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
