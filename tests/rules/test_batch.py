import random

import numpy as np
import pytest

from spacy_wwm.ml.keys import Lookup
from spacy_wwm.rules.batch import ChangeTable
from spacy_wwm.rules.pattern import Change
from spacy_wwm.text.letters import Letters


def strings(rng, count, shortest, longest):
    return ["".join(rng.choices("abä", k=rng.randint(shortest, longest))) for _ in range(count)]


@pytest.mark.parametrize("seed", range(5))
def test_a_table_applies_each_change_wherever_it_fits(seed):
    rng = random.Random(seed)
    changes = [Change(*(part * (rng.random() < 0.5) for part in strings(rng, 6, 1, 2))) for _ in range(60)]
    words, reach = strings(rng, 40, 0, 8), 3
    rows, numbers, results = ChangeTable(changes, reach).apply(Letters(words))
    expected = [
        (row, number, change.fill(x, y))
        for row, word in enumerate(words)
        for number, change in enumerate(changes)
        for x, y in change.splits(word)
        if len(y) <= reach
    ]
    assert expected and sorted(zip(rows.tolist(), numbers.tolist(), results.texts())) == sorted(expected)


def test_no_changes_and_no_words_give_nothing():
    assert ChangeTable([], 3).apply(Letters(["word"]))[2].texts() == []
    assert ChangeTable([Change()], 3).apply(Letters([]))[2].texts() == []


def test_a_lookup_finds_every_row_that_has_a_key():
    keys, wanted = np.random.default_rng(0).integers(0, 20, (2, 30)).astype(np.uint64)
    assert list(zip(*Lookup(keys)(wanted))) == list(zip(*np.nonzero(wanted[:, None] == keys)))
