from itertools import groupby, pairwise

import numpy as np
import pytest

from spacy_wwm.ml.arrays import group_bounds, group_starts, groups_and_places, ranges


@pytest.mark.parametrize("count", [0, 1, 2, 30])
def test_groups_agree_with_plain_loops(count):
    random = np.random.default_rng(count)
    sizes, starts = random.integers(0, 4, count), random.integers(0, 100, count)
    rows = [(group, place) for group, size in enumerate(sizes) for place in range(size)]
    groups, places = groups_and_places(sizes)
    assert list(zip(groups, places)) == rows
    assert ranges(starts, sizes).tolist() == [starts[group] + place for group, place in rows]
    assert [end - start for start, end in pairwise(group_bounds(groups, count))] == sizes.tolist()
    firsts = [next(run)[0] for _, run in groupby(enumerate(groups), key=lambda row: row[1])]
    assert group_starts(groups).tolist() == firsts


def test_a_run_may_be_of_any_key():
    assert group_starts(np.array([2**64 - 1, 2**64 - 1, 0], dtype=np.uint64)).tolist() == [0, 2]
