import math
from random import Random

import numpy as np
import pytest
from inflection_samples import harmonic_rows

from spacy_wwm.learners.inflection.decoding import Schedule, follow
from spacy_wwm.learners.inflection.edits import CitationEndings
from spacy_wwm.learners.inflection.ensemble import TransducerEnsemble
from spacy_wwm.learners.inflection.tables import FormQuery, Table
from spacy_wwm.learners.inflection.transducer import Transducer, TransducerContext
from spacy_wwm.text.tags import parse_tag


def tables_of(rows):
    return [[Table(lemma, {parse_tag(tag): form}) for lemma, form, tag in rows]]


def accuracy(model, rows):
    written = model.choose([FormQuery(lemma, parse_tag(tag)) for lemma, _, tag in rows], 4)
    return np.mean([forms[0][0] == form for forms, (_, form, _) in zip(written, rows)])


@pytest.fixture(scope="module")
def harmonic():
    return TransducerEnsemble.fit(tables_of(harmonic_rows(300, 0)), effort=0.2)


def test_harmony_reaches_past_five_letters(harmonic):
    assert accuracy(harmonic, harmonic_rows(100, 1)) > 0.95


def test_search_and_scoring_give_the_same_probability(harmonic):
    cells = [FormQuery(lemma, parse_tag(tag), {}) for lemma, _, tag in harmonic_rows(20, 3)]
    forward = harmonic.transducers[0]
    written = forward.write(cells, 8, 1e-4)
    scores = forward.log_probs(cells, [max(forms, key=forms.get) for forms in written])
    assert [max(forms.values()) for forms in written] == pytest.approx(list(map(math.exp, scores)), abs=0.01)
    assert all(sum(forms.values()) < 1.0001 for own in harmonic.transducers for forms in own.write(cells, 8, 1e-4))


def test_skipping_the_sure_steps_changes_none_of_the_others(harmonic):
    model, rows = harmonic.transducers[0], harmonic_rows(20, 3)
    cells = model._encode([model._prompt(FormQuery(lemma, parse_tag(tag)), form) for lemma, form, tag in rows])
    schedule = Schedule.of(cells, skip_chances=(0.0, 1.0))
    whole, rest = (follow(model._net, cells, model._quiet, np.arange(20), np.zeros(20), schedule, 0) for _ in range(2))
    assert schedule.streaks.sum() > 100
    assert 0 < (rest - whole).sum() < -math.log(0.99) * schedule.streaks.sum()


def test_a_step_follows_the_gradient():
    """With a tiny rate, the change of the weights is the rate times the slope of the log probability."""
    model = Transducer.fit(TransducerContext(tables_of(harmonic_rows(30, 0)), "aäie", CitationEndings()), False, 40, 0)
    network, rate = model._net, 1e-4
    cell = FormQuery("pakitele", parse_tag("N;ESS;PL"), {parse_tag("N;ESS;SG"): "pakitelena"})
    cells = model._encode([model._prompt(cell, "pakitelerna")])

    def run(vectors, output, rate=0.0):
        net = network._replace(vectors=vectors, output=output)
        return follow(net, cells, model._quiet, np.arange(1), np.array([rate]), Schedule.of(cells), 0)[0]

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
    assert accuracy(TransducerEnsemble.fit(tables_of(made_up(shape, 80, 0)), effort=0.2), made_up(shape, 40, 1)) > 0.9
