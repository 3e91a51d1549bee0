import numpy as np

from spacy_wwm.ml.features import FeatureTemplates, RowLayout
from spacy_wwm.ml.keys import conjoin
from spacy_wwm.ml.loglinear import best_of_groups


def test_the_table_gives_the_keys_and_values_of_the_arrays():
    rng = np.random.default_rng(0)
    left, right = RowLayout(a=1, ends=3), RowLayout(b=1)
    rows, derived = (rng.integers(-(2**63), 2**63, (7, layout.width)) for layout in (left, right))
    values = np.c_[np.ones(7), rng.random((7, 3))].astype(np.float32)
    t = FeatureTemplates(left, right)
    c, r = t.columns, left.view(rows)
    t.add("plain", c.a, c.b)
    t.add("nested", c.ends, t.conjoin("inner", c.b, t.constants(range(3))), value=[1, 2, 3])
    t.add("bare", value=2)
    nested = conjoin("nested", r.ends, conjoin("inner", derived, np.arange(3)))
    expected = np.c_[conjoin("plain", r.a, derived[:, 0]), nested, conjoin("bare").repeat(7)]
    assert np.array_equal(t.keys(rows, derived), expected)
    assert np.array_equal(t.values(values), values[:, [0, 1, 2, 3, 2]])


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
