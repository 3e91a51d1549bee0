import math
import random

import pytest
from scipy.stats import norm

from spacy_wwm.papers.janicki2015.generative import WholeWordModel
from spacy_wwm.papers.janicki2015.optimize import RuleCosts, optimize_rules
from spacy_wwm.rules.costs import RootModel, frequency_classes, rule_cost, shift_cost
from spacy_wwm.rules.index import ChangeIndex, MatchCounter
from spacy_wwm.rules.pattern import Rule, extract, narrower, split_of


def random_pairs(count, seed=0):
    rng = random.Random(seed)
    words = ["".join(rng.choices("abc", k=rng.randint(1, 7))) for _ in range(2 * count)]
    return [(a, b) for a, b in zip(words[::2], words[1::2]) if extract(a, b)]


@pytest.mark.parametrize(
    ("base", "word", "rule"),
    [
        ("haus", "häuser", "/XaY/ -> /XäYer/"),
        ("machen", "gemacht", "/Xen/ -> /geXt/"),
        ("geigen", "gegeigt", "/Xen/ -> /geXt/"),
        ("achten", "achtung", "/XeY/ -> /XuYg/"),
        ("bank", "bankokban", "/X/ -> /Xokban/"),
        ("bank", "bank", "/X/ -> /X/"),
        ("go", "went", "None"),
    ],
)
def test_extraction(base, word, rule):
    assert str(extract(base, word)) == rule


def test_a_change_and_its_narrower_ones_work_both_ways():
    for base, word in random_pairs(500):
        general = extract(base, word)
        for change in [general, *narrower(general, *split_of(general, base, word))]:
            assert word in change.apply(base)
            assert base in change.reverse().apply(word)


def test_index_and_chances_agree_with_trying_everything():
    pairs = random_pairs(200)
    changes, words = list(dict.fromkeys(extract(*pair) for pair in pairs)), sorted({base for base, _ in pairs})
    index, chances = ChangeIndex(changes), MatchCounter(words)
    for word in words:
        assert sorted(index.apply(word)) == sorted((n, out) for n, c in enumerate(changes) for out in c.apply(word))
    for change in changes:
        assert chances(change) == sum(len(change.apply(word)) for word in words)


def test_the_papers_rule_is_split():
    stems = [prefix + root for prefix in ["", "be", "ver", "um"] for root in ["acht", "ehr", "lenk", "send", "meld"]]
    pairs = [(stem + "en", stem + "ung") for stem in stems]
    general = Rule(extract("achten", "achtung"))
    nodes = [(stem + ending, ()) for stem in stems for ending in ["en", "er", "est"]] + [("ber", ())]
    result = optimize_rules({general: [*pairs, ("ber", "burg")]}, RuleCosts(nodes, [(word, ()) for _, word in pairs]))
    assert {str(rule): covered for rule, covered in result.items()}["/Xen/ -> /Xung/"] == pairs


def test_the_productivity_of_eq_12_minimizes_eq_11():
    grid = min(2.0 - 3 * math.log(p / 1000) - 7 * math.log(1 - p / 1000) for p in range(1, 1000))
    assert rule_cost(2.0, 3, 10) == pytest.approx(grid)


def test_frequency_classes():
    assert frequency_classes({"a": 100, "b": 51, "c": 50, "d": 1}) == {"a": 0, "b": 0, "c": 1, "d": 6}
    for deviation in range(-4, 5):
        assert math.exp(-shift_cost(deviation)) == pytest.approx(norm.cdf(deviation + 0.5) - norm.cdf(deviation - 0.5))


def test_tags_follow_endings_and_sum_to_one():
    roots = RootModel.fit([("gehen", ("V",)), ("sehen", ("V",)), ("zeitung", ("N",))])
    verb, noun = (roots.tag_probability("stehen", tag) for tag in roots.tags)
    assert verb + noun == pytest.approx(1)
    assert verb > 0.9


@pytest.fixture
def model():
    verbs = [(verb, verb + "able", ("POS=V", "able")) for verb in ["read", "drink", "wash", "stand", "underpin"]]
    nouns = [(noun, noun + "s", ("PL", "POS=N")) for noun in ["cat", "dog", "table"]]
    return WholeWordModel.from_state(WholeWordModel.fit([*verbs, *nouns, ("eat", "ate", ("POS=V", "PST"))]).to_state())


def test_insertion_prefers_a_known_base_and_back_forms_others(model):
    known, formed = model.derivations("eatable")[0], model.derivations("understandable")[0]
    assert (known.base, known.known, known.cost) == ("eat", True, pytest.approx(-math.log(5 / 1)))
    assert (formed.base, formed.known) == ("understand", False)
    assert formed.cost == pytest.approx(known.cost + model.roots.cost("understand", ("POS=V",)))
    assert model.derivations("understandable", depth=0) == []


def test_an_unusual_frequency_makes_an_edge_dearer():
    model = WholeWordModel.fit([("tag", "tags", ()), ("hau", "hau", ())], {"tag": 3, "tags": 5})

    def cost(classes):
        return next(way.cost for way in model.derivations("haus", classes=classes) if way.base == "hau")

    assert cost({"hau": 9, "haus": 4}) == pytest.approx(cost({"hau": 2, "haus": 4}) + shift_cost(7) - shift_cost(0))


def test_generation_and_bans(model):
    assert [form for form, _ in model.generate("cow", ("PL",))] == ["cows"]
    model.ban(frozenset(["/X/ POS=N -> /Xs/ PL|POS=N"]))
    assert model.generate("cow", ("PL",)) == model.derivations("cats", depth=0) == []
