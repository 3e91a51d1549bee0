from pathlib import Path

import pytest
from inflection_samples import verb_rows

from spacy_wwm.data.records import Tables
from spacy_wwm.learners.inflection.analogy import TableAnalogy
from spacy_wwm.learners.inflection.collecting import Collection
from spacy_wwm.learners.inflection.slots import split_parts
from spacy_wwm.learners.inflection.tables import Query, Table
from spacy_wwm.storage import pack, unpack
from spacy_wwm.storage.format1.inflection import AffixVotes, restore_inflector

SAVED = Path(__file__).parents[1] / "saved" / "format1" / "wwm_inflector" / "wwm_inflector" / "model.wwm"
TAG = ("PTCP", "V")


def votes(pairs, lemma):
    return dict(AffixVotes(split_parts([Table(old, {TAG: new}) for old, new in pairs])).votes(lemma, TAG))


def test_each_end_follows_the_lemmas_that_share_it():
    found = votes([("machen", "gemacht"), ("besuchen", "besucht")], "bezahlen")
    assert found == pytest.approx({"bezahlt": 2 / 3 * 4 / 5, "gebezahlt": 2 / 3 * 1 / 5})


def test_much_data_leaves_the_choice_to_the_transducer():
    assert votes([(f"{k}en", f"{k}t") for k in range(500)], "sagen") == {}


def answers(model):
    return model.guess([Query("legen", (tag,)) for part in model.parts for tag in part.slots], 3)


def test_an_old_inflector_says_the_same_when_it_is_saved_again():
    old = restore_inflector(unpack(SAVED.read_bytes())["model"])
    again = restore_inflector(unpack(pack(old.to_state())))
    assert answers(again) == answers(old)
    assert not again.slots.open_tagset


def test_a_model_that_was_saved_without_the_priors_for_few_tables_does_without():
    state = unpack(SAVED.read_bytes())["model"]
    method = state["method"][1]
    for key in "harmony", "least_forms":
        method.pop(key, None)
    tables = Collection.gather(Tables(*map(list, zip(*verb_rows()))))
    state["collection"], core = tables.to_state(), tuple(tables.tables[0].forms)
    method["analogies"] = [TableAnalogy.fit(tables.tables, core, "aeiou").to_state()]
    del method["analogies"][0]["scarcity"]
    old = restore_inflector(state)
    saved = old.to_state()["method"][1]
    assert (saved["harmony"], saved["transducer"]["least_forms"], saved["analogies"][0]["scarcity"]) == (None, 3, 0)
    assert old.propose(["legen"], core)[0][0].forms[2] == "legte"
