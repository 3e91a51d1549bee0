import numpy as np
import pytest

from spacy_wwm.learners.tagging.decoding import RankingPacker
from spacy_wwm.text.rankings import contested, unpack


@pytest.mark.parametrize("seed", range(3))
def test_packed_rankings_read_as_they_were(seed):
    random, names = np.random.default_rng(seed), ["", "1;SG", "POS=NOUN|Case=Dat", "名詞"]
    starts = np.cumsum([0, *random.integers(1, 4, 20)])
    numbers, probabilities = random.integers(0, 4, starts[-1]), np.append(1.0, random.random(starts[-1] - 1))
    best, packed = RankingPacker(names).pack(numbers, probabilities.copy(), starts, 0.2)
    for first, ranking, start, end in zip(best, packed, starts[:-1], starts[1:], strict=True):
        order = sorted(range(start, end), key=lambda n: -probabilities[n])
        kept = [n for n in order if n == order[0] or probabilities[n] >= 0.2]
        pairs = [(names[numbers[n]], pytest.approx(probabilities[n], abs=1e-8)) for n in kept]
        listed, likely = list(map(list, unpack(ranking))), sum(probabilities[kept] > 0.5)
        assert first == numbers[order[0]]
        assert unpack(ranking) == unpack(listed) == pairs
        assert unpack(ranking, 0.5) == unpack(listed, 0.5) == pairs[:likely]
        assert contested([ranking, listed, None, ()], 0.5) == [likely > 1, likely > 1, False, False]
