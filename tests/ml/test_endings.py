import random

import numpy as np
import pytest

from spacy_wwm.ml.endings import EndingIndex, find_neighbours

SIDES = pytest.mark.parametrize("from_start", [False, True])


def some_words(seed, n=150):
    rng = random.Random(seed)
    return ["".join(rng.choices("abä", k=rng.randint(1, 7))) for _ in range(n)]


def shared(one, other, from_start):
    step = 1 if from_start else -1
    return max(k for k in range(min(len(one), len(other)) + 1) if one[::step][:k] == other[::step][:k])


@SIDES
@pytest.mark.parametrize("proper", [False, True])
def test_an_ending_finds_the_words_that_a_scan_finds(from_start, proper):
    words = some_words(0)
    index, has = EndingIndex(words, from_start), str.startswith if from_start else str.endswith
    for ending in ["", "x", *some_words(1)]:
        expected = [k for k, word in enumerate(words) if has(word, ending) and not (proper and word == ending)]
        assert sorted(index.find(ending, proper)) == expected
        assert index.count(ending, proper) == len(expected)


@SIDES
def test_the_nearest_word_is_another_and_shares_the_most(from_start):
    words = some_words(0)
    index = EndingIndex(words, from_start)
    for word in some_words(1):
        position, length = index.nearest(word)
        assert words[position] != word
        assert length == shared(word, words[position], from_start)
        assert length == max(shared(word, other, from_start) for other in words if other != word)


def neighbours(index, word, reach):
    found = np.empty((2, 2 * reach), np.int64)
    find_neighbours(index.table, np.array(list(map(ord, word))), *found)
    return found.tolist()


@SIDES
def test_a_word_gets_the_words_around_its_place(from_start):
    words, batch, step = some_words(0), some_words(1), 1 if from_start else -1
    index = EndingIndex(words, from_start, width=5)
    order = sorted(range(len(words)), key=lambda k: words[k][::step][:5])
    for word in batch:
        own, sizes = neighbours(index, word, 2)
        place = sum(other[::step][:5] < word[::step][:5] for other in words)
        around = [order[k] if 0 <= k < len(words) else None for k in range(place - 2, place + 2)]
        assert own == [k or 0 for k in around]
        assert sizes == [0 if k is None else min(shared(word, words[k], from_start), 4) for k in around]


def test_an_empty_list_finds_nothing():
    index = EndingIndex([], width=4)
    assert (index.count("a"), index.find(""), index.nearest("a")) == (0, [], (-1, -1))
    assert not any(neighbours(index, "a", 1)[1])
    assert EndingIndex(["a"]).nearest("a") == (-1, -1)
