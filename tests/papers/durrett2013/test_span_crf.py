from random import Random

import numpy as np
import pytest
from inflection_samples import VERBS
from scipy.special import logsumexp

from spacy_wwm.papers.durrett2013.model import SpanCRF, segment_lattice

TABLES = [(forms[0], forms) for forms in VERBS]


def random_segments(random, length):
    rules = [(i, j, True) for i in range(length + 1) for j in range(i, min(i + 3, length + 1)) if random.random() < 0.4]
    return [(i, i + 1, False) for i in range(length + 1)] + rules


def segmentations(segments, length, place=0, after_rule=False):
    if place > length:
        yield ()
    for number, (start, end, is_rule) in enumerate(segments):
        if start == place and not (is_rule and after_rule):
            yield from ((number, *rest) for rest in segmentations(segments, length, end, is_rule))


@pytest.mark.parametrize("seed", range(10))
def test_inference_agrees_with_enumeration(seed):
    random = Random(seed)
    lengths = [random.randint(1, 5) for _ in range(3)]
    groups = [random_segments(random, length) for length in lengths]
    columns = map(np.array, zip(*((owner, *segment) for owner, group in enumerate(groups) for segment in group)))
    lattice = segment_lattice(np.array(lengths), *columns)
    scores = np.random.default_rng(seed).normal(size=sum(map(len, groups)))
    (log_z, marginals), best, offset = lattice.marginals(scores), lattice.best_paths(scores, 4), 0
    for owner, (group, length) in enumerate(zip(groups, lengths)):
        paths = [tuple(offset + s for s in path) for path in segmentations(group, length)]
        totals = np.array([scores[list(path)].sum() for path in paths])
        assert log_z[owner] == pytest.approx(logsumexp(totals))
        assert [path for _, path in best[owner]] == [paths[k] for k in np.argsort(-totals)[:4]]
        for segment in range(offset, offset := offset + len(group)):
            expected = np.exp(totals - log_z[owner])[[segment in path for path in paths]].sum()
            assert marginals[segment] == pytest.approx(expected)


def test_the_gradient_agrees_with_finite_differences():
    rng = np.random.default_rng(0)
    _, objective, scale = SpanCRF.prepare(TABLES, rng.uniform(0.5, 2, len(TABLES)))
    weights = rng.normal(0, 0.05, len(scale))
    for direction in rng.normal(0, 1e-3, (5, len(scale))):
        slope = (objective(weights + direction)[0] - objective(weights - direction)[0]) / 2
        assert objective(weights)[1] @ direction == pytest.approx(slope, rel=0.01, abs=1e-4)


@pytest.fixture(scope="module")
def model():
    return SpanCRF.fit(TABLES, np.ones(len(TABLES)))


def test_it_fits_its_tables_and_extends_them(model):
    # Within five letters of its ending, `reichen` looks just like `streichen`.
    tables = [forms for forms in VERBS if not forms[0].endswith("reichen")]
    assert [guesses[0][0] for guesses in model.tables([forms[0] for forms in tables], 1)] == tables
    assert model.tables(["treiben"], 1)[0][0][0] == ("treiben", "treibt", "trieb", "trieben", "getrieben")


def test_all_tables_of_a_lemma_sum_to_one(model):
    assert logsumexp([log_prob for _, log_prob in model.tables(["weichen"], 10_000)[0]]) == pytest.approx(0, abs=1e-6)


def test_a_constant_context_prunes_a_prefix_to_the_start(model):
    prefix = next(number for number, rule in enumerate(model.rules) if rule.outputs == ("", "", "", "", "ge"))
    segments = model.segments(["weichen"])
    assert segments.starts[segments.rules == prefix].tolist() == [0]
