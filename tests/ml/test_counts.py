from collections import Counter

import numpy as np

from spacy_wwm.ml.counts import NOBODY, LeaveOneOutCounts


def test_leaving_an_owner_out_equals_counting_without_it():
    rng = np.random.default_rng(0)
    keys, owners = rng.integers(0, 12, (60, 2)).astype(np.uint64), rng.integers(NOBODY, 5, 60)
    tally, asked = LeaveOneOutCounts.fit([(keys, owners)]), np.arange(14, dtype=np.uint64)[None, :]
    for owner in range(6):
        others = Counter(keys[owners != owner].ravel().tolist())
        assert tally.count(asked, np.array([owner]))[0].tolist() == [others[key] for key in range(14)]
    assert LeaveOneOutCounts.from_state(tally.to_state()).count(asked).sum() == keys.size
