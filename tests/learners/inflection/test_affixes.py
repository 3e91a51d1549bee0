import pytest

from spacy_wwm.learners.inflection.affixes import AffixVotes
from spacy_wwm.learners.inflection.slots import split_parts
from spacy_wwm.learners.inflection.tables import Table

TAG = ("PTCP", "V")


def votes(pairs, lemma):
    return dict(AffixVotes(split_parts([Table(old, {TAG: new}) for old, new in pairs])).votes(lemma, TAG))


def test_each_end_follows_the_lemmas_that_share_it():
    found = votes([("machen", "gemacht"), ("besuchen", "besucht")], "bezahlen")
    assert found == pytest.approx({"bezahlt": 2 / 3 * 4 / 5, "gebezahlt": 2 / 3 * 1 / 5})


def test_much_data_leaves_the_choice_to_the_transducer():
    assert votes([(f"{k}en", f"{k}t") for k in range(500)], "sagen") == {}
