import math
from random import Random

import numpy as np
import pytest
from inflection_samples import harmonic_rows

from spacy_wwm.learners.inflection.network import Noise, Work, follow
from spacy_wwm.learners.inflection.tables import Table
from spacy_wwm.learners.inflection.transducer import Cell, Transducer
from spacy_wwm.learners.inflection.twoway import TwoWay
from spacy_wwm.text.tags import parse_tag


def tables_of(rows):
    return [[Table(lemma, {parse_tag(tag): form}) for lemma, form, tag in rows]]


def accuracy(model, rows):
    written = model.write([Cell(lemma, parse_tag(tag), {}) for lemma, _, tag in rows], 4, 0.01)
    return np.mean([forms[0][0] == form for forms, (_, form, _) in zip(written, rows)])


@pytest.fixture(scope="module")
def harmonic():
    return TwoWay.fit(tables_of(harmonic_rows(300, 0)), effort=0.4)


def test_harmony_reaches_past_five_letters(harmonic):
    assert accuracy(harmonic, harmonic_rows(100, 1)) > 0.95


def test_search_and_scoring_give_the_same_probability(harmonic):
    cells = [Cell(lemma, parse_tag(tag), {}) for lemma, _, tag in harmonic_rows(20, 3)]
    written = harmonic.forward.write(cells, 8, 1e-4)
    scores = harmonic.forward.log_probs(cells, [forms[0][0] for forms in written])
    assert [forms[0][1] for forms in written] == pytest.approx(list(map(math.exp, scores)), abs=0.01)
    assert all(sum(mass for _, mass in forms) < 1.0001 for forms in written)


def test_a_step_follows_the_gradient():
    """With a tiny rate, the change of the weights is the rate times the slope of the log probability."""
    model = Transducer.fit(tables_of(harmonic_rows(30, 0)), effort=0.003)
    network, rate = model._network, 1e-4
    cell = Cell("pakitele", parse_tag("N;ESS;PL"), {parse_tag("N;ESS;SG"): "pakitelena"})
    batch = model._batch([cell.lemma], [cell.tag], ["pakitelerna"], model._guides([cell]))
    quiet = Noise(0 * network.gains, 0 * network.gains, 0.0)

    def run(vectors, output, rate=0.0):
        net = network._replace(vectors=vectors, output=output)
        return follow(net, batch, Work.of(net), quiet, np.array([rate]), 0.0, 0)[0]

    vectors, output = network.vectors.copy(), network.output.copy()
    before = run(vectors, output)
    run(vectors, output, rate)
    squared = ((vectors - network.vectors) ** 2).sum() + ((output - network.output) ** 2).sum()
    assert run(vectors, output) - before == pytest.approx(squared / rate, rel=0.03)


def made_up(shape, count, seed):
    random = Random(seed)
    return [shape(*random.sample("bdfklnrst", k=4)) for _ in range(count)]


@pytest.mark.parametrize(
    "shape",
    [
        lambda a, b, c, d: (f"yi{a}a{b}", f"deesh{a}a{b}", "V;FUT"),
        lambda a, b, c, d: (f"{a}a{b}a{c}a", f"ma{a}{b}u{c}", "V.PTCP"),
        lambda a, b, c, d: (f"{a}a{b}en", f"habe ge{a}a{b}t", "V;PRF"),
        lambda a, b, c, d: (f"u{a}{b}o{c}{d}en", f"{b}o{c}{d}t u{a}", "V;PRS"),
    ],
    ids=["prefixing", "templatic", "with a space", "separable"],
)
def test_kinds_of_morphology(shape):
    assert accuracy(TwoWay.fit(tables_of(made_up(shape, 80, 0)), effort=0.4), made_up(shape, 40, 1)) > 0.9
