"""The worked examples of Xu et al. (2018)."""

import math

import pytest

from spacy_wwm.papers.xu2018.candidates import Triple, TripleGenerator, best_suffixes, frequent_roots
from spacy_wwm.papers.xu2018.model import Parama, ParamaSettings, TripleModel
from spacy_wwm.papers.xu2018.paradigms import Paradigm, ParadigmPruner, group_paradigms, suffixes_by_root

VERBS = ["report", "appear", "walk", "paint", "count", "climb"]
WORDS = [verb + suffix for verb in VERBS for suffix in ("", "s", "ed", "ing")]
WORDS += ["stop", "stopped", "house", "boat", "houseboat"]
WORDS += ["climber"]
WORDS += [adjective + suffix for adjective in ("high", "dark", "kind") for suffix in ("", "er", "est")]


def test_confidence_is_equation_1():
    roots = ["walk", "report", "paint", "for"]
    found = best_suffixes([root + "ing" for root in roots] + ["walks", "paints"], roots, 10)
    assert found == {"ing": pytest.approx(math.log(1 + 3) * (4 + 6 + 5) / 3)}


def test_short_roots_must_be_frequent():
    counts = {
        "the": 149_000_000,
        "abc": 1900,
        "walk": 200,
        "qwer": 190,
        "paint": 20,
        "typoo": 19,
        "report": 3,
        "raport": 2,
    }
    assert frequent_roots(counts) == ["the", "walk", "paint", "report"]
    assert frequent_roots({word: 1000 * count for word, count in counts.items()}) == frequent_roots(counts)
    assert frequent_roots(dict.fromkeys(counts, 1)) == list(counts)


@pytest.mark.parametrize(
    "word, triple",
    [
        ("walked", ("walk", "ed", "")),
        ("baking", ("bake", "ing", "DEL-e")),
        ("carries", ("carry", "es", "SUB-y+i")),
        ("stopped", ("stop", "ed", "DUP+p")),
    ],
)
def test_transformation_rules(word, triple):
    roots = ["walk", "walks", "bake", "carry", "stop", "stops"]
    assert TripleGenerator(roots, True).of(word, {"ed", "ing", "es"}) == [triple]
    assert TripleGenerator(roots, False).of(word, {"ed", "ing", "es"}) == ([] if triple[2] else [triple])


def test_the_score_is_equation_3():
    deleted, kept = Triple("bake", "ing", "DEL-e"), Triple("see", "ing", "")
    model = TripleModel.estimate([(deleted, 3.0), (kept, 1.0), (Triple("bake", "s", ""), 2.0)])
    assert model.score(deleted) == pytest.approx(5 * 4 * 3 / 4)


def test_paradigms_and_pruning():
    pairs = [(root, suffix) for root in ("report", "bake", "appear") for suffix in ("ed", "ing", "s")]
    paradigms = group_paradigms(suffixes_by_root([*pairs, ("appear", "se")]), {"bake": 2})
    assert paradigms == [(("ed", "ing", "s"), 2, ("bake", "report")), (("ed", "ing", "s", "se"), 1, ("appear",))]
    pruner = ParadigmPruner([Paradigm(("ed", "ing"), 9, ()), *paradigms], dict.fromkeys(["ed", "ing", "s", "se"], 1.0))
    assert pruner.prune(("ed", "ing", "s", "se")) == ("ed", "ing", "s")
    assert pruner.prune(("se",)) == ()


@pytest.mark.parametrize(
    "setting, word, on, off",
    [("stem_changes", "stopped", [5], []), ("compounds", "houseboat", [5], []), ("pruning", "climber", [], [5])],
)
def test_each_switch_of_the_ablation(setting, word, on, off):
    for value, cuts in (True, on), (False, off):
        assert Parama.fit(dict.fromkeys(WORDS, 1), ParamaSettings(**{setting: value})).cuts([word]) == [cuts]


def test_confidence_and_max_suffixes():
    counts = dict.fromkeys(WORDS, 1)
    assert (
        Parama.fit(counts, ParamaSettings(confidence=False)).model.suffixes["ing"] == 5
    )  # `climb` is in no reliable paradigm
    assert Parama.fit(counts, ParamaSettings(confidence=True)).model.suffixes["ing"] == pytest.approx(
        5 * math.log(7) * 31 / 6
    )
    assert len(Parama.fit(counts, ParamaSettings(max_suffixes=2)).confidence) == 2
