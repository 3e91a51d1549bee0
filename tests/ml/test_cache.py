from random import Random

from spacy_wwm.ml.cache import Cache


def test_it_gives_what_computing_would_and_asks_once_for_each_new_key():
    random, cache, asked = Random(0), Cache(), []

    def compute(keys):
        asked.extend(keys)
        return [left * right or None for left, right in keys]

    for _ in range(50):
        columns = [random.choices(range(6), k=8) for _ in range(2)]
        wanted = [left * right or None for left, right in zip(*columns)]
        assert cache.lookup_rows(columns, compute) == wanted == cache.lookup(list(zip(*columns)), compute)
    assert len(asked) == len(set(asked)) == len(cache)


def test_a_batch_that_overfills_it_is_answered_whole():
    cache = Cache(3)
    assert cache.lookup(["a", "b"], lambda new: [key.upper() for key in new]) == ["A", "B"]
    assert cache.lookup(list("acdeb"), lambda new: [key * 2 for key in new]) == ["A", "cc", "dd", "ee", "B"]
    assert len(cache) == 0
