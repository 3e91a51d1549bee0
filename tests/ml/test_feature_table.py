import numpy as np

from spacy_wwm.ml.feature_table import FeatureTemplates, RowLayout
from spacy_wwm.ml.features import Features, block, positions
from spacy_wwm.ml.loglinear import best_of_groups


def test_the_table_gives_the_keys_and_values_of_the_arrays():
    rng = np.random.default_rng(0)
    left, right = RowLayout(a=1, ends=3), RowLayout(b=1)
    rows, derived = (rng.integers(-(2**63), 2**63, (7, layout.width)) for layout in (left, right))
    values = np.c_[np.ones(7), rng.random((7, 3))].astype(np.float32)
    t, f = FeatureTemplates(left, right), Features(7)
    c, r, b = t.columns, left.view(rows), derived[:, 0]
    t.add("plain", c.a, c.b)
    f.add("plain", r.a, b)
    t.add("nested", c.ends, t.conjoin("inner", c.b, t.constants(range(3))), value=[1, 2, 3])
    f.add("nested", r.ends, block("inner", b, positions(r.ends)), value=values[:, 1:])
    t.add("bare", value=2)
    f.add("bare", value=values[:, 2])
    assert np.array_equal(t.keys(rows, derived), f.arrays()[0])
    assert np.array_equal(t.values(values), f.arrays()[1])


def test_the_best_of_groups_are_those_of_sorting():
    rng = np.random.default_rng(0)
    groups, scores = np.sort(rng.integers(0, 30, 200)), rng.integers(0, 9, 200).astype(float)
    expected, shares = [], []
    for group in np.unique(groups):
        rows = sorted(np.flatnonzero(groups == group), key=lambda row: -scores[row])
        rows = [row for row in rows[:3] if scores[row] >= scores[rows[0]] - 2]
        expected += rows
        shares += list(np.exp(scores[rows]) / np.exp(scores[rows]).sum())
    rows, probabilities = best_of_groups(groups, scores, 3, 2)
    assert rows.tolist() == expected
    assert np.allclose(probabilities, shares)
