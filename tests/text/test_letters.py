import random

import numpy as np
import pytest

from spacy_wwm.text.letters import Letters, joined, stacked

BASE = 0x100000001B3


def some_words(seed):
    rng = random.Random(seed)
    return ["", *("".join(rng.choices("abЖ😀\ud800", k=rng.randint(1, 9))) for _ in range(30))]


@pytest.mark.parametrize("seed", range(3))
def test_cutting_and_joining_equal_slices_and_sums(seed):
    words = some_words(seed)
    letters, rng = Letters(words), np.random.default_rng(seed)
    rows = rng.integers(0, len(words), 50)
    first, last = np.sort(rng.integers(0, letters.lengths[rows] + 1, (2, 50)), axis=0)
    parts = [words[row][i:j] for row, i, j in zip(rows, first, last)]
    cut = letters.cut(rows, first, last)
    assert cut.texts() == parts
    assert joined(cut, letters.cut(rows)).texts() == [part + words[row] for part, row in zip(parts, rows)]
    assert stacked(cut, Letters([]), letters).texts() == parts + words
    assert (cut.keys() == Letters(parts).keys()).all()
    assert (cut.endings(4) == Letters(parts).endings(4)).all()


def test_keys_are_the_polynomials_that_saved_models_hold():
    def running(word, size):
        codes = [1, *map(ord, word.ljust(size, "\0")[:size])]
        return sum(code * BASE**power for power, code in enumerate(reversed(codes))) % 2**64

    words = some_words(0)
    letters = Letters(words)
    assert letters.keys().tolist() == [sum(ord(c) * BASE**k for k, c in enumerate(w, 2)) % 2**64 for w in words]
    assert letters.beginnings(5).tolist() == [[running(word, size) for size in range(6)] for word in words]
    assert letters.endings(5).tolist() == [[running(word[::-1], size) for size in range(6)] for word in words]
