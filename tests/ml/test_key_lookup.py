import numpy as np

from spacy_wwm.ml.index import Lookup


def test_a_lookup_finds_every_row_that_has_a_key():
    keys, wanted = np.random.default_rng(0).integers(0, 20, (2, 30)).astype(np.uint64)
    assert list(zip(*Lookup(keys)(wanted))) == list(zip(*np.nonzero(wanted[:, None] == keys)))
