import numpy as np
import pytest

from spacy_wwm.text.rankings import RankingPacker, second_probability, unpack


@pytest.mark.parametrize("seed", range(3))
def test_packed_rankings_read_as_they_were(seed):
    random, names = np.random.default_rng(seed), ["", "1;SG", "POS=NOUN|Case=Dat", "名詞"]
    starts = np.cumsum([0, *random.integers(1, 4, 20)])
    numbers, probabilities = random.integers(0, 4, starts[-1]), np.append(1.0, random.random(starts[-1] - 1))
    packed = RankingPacker(names).pack(numbers, probabilities, starts)
    for ranking, start, end in zip(packed, starts[:-1], starts[1:], strict=True):
        pairs = [(names[numbers[n]], pytest.approx(probabilities[n], abs=1e-8)) for n in range(start, end)]
        assert unpack(ranking) == unpack(list(map(list, unpack(ranking)))) == pairs
        assert second_probability(ranking) == second_probability(unpack(ranking)) == [*pairs, ("", 0)][1][1]
