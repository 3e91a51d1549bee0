"""`wwm_paradigms` with the paper's method."""

import os
import pickle
import subprocess
import sys
from functools import partial
from hashlib import sha256

import paradigm_samples
import pytest
import spacy
from paradigm_samples import DATA, DEV, SEEDS, WORDS, accuracy, by_lemma, rows
from spacy.tokens import Doc
from spacy.training import Example

from spacy_wwm import SettingError
from spacy_wwm.report import page

PAST = "V;PST;3;SG"
LEMMAS = sorted({"zielen", *(lemma for lemma, _, _ in rows(DEV))})
pipeline = partial(paradigm_samples.pipeline, method="dreyer_eisner")


@pytest.fixture(scope="module")
def trained():
    return pipeline(words=WORDS, lemmas=LEMMAS)


@pytest.fixture
def nlp(trained):
    return pickle.loads(pickle.dumps(trained))


@pytest.fixture
def pipe(nlp):
    return nlp.get_pipe("wwm_paradigms")


def test_the_text_corrects_forms_that_the_seeds_get_wrong(pipe):
    alone = pipeline(lemmas=LEMMAS).get_pipe("wwm_paradigms")
    assert alone.inflect("zielen", PAST) == "zielte"
    assert accuracy(pipe) > accuracy(alone) + 0.03


def test_lexemes_are_seeded_listed_or_discovered(nlp, pipe):
    lexemes = by_lemma(pipe)
    assert [lexemes[lemma].source for lemma in ("geben", "zielen", "glauben")] == ["seeded", "listed", "discovered"]
    assert {(form.source, form.probability) for form in lexemes["geben"].forms.values()} == {("seeded", 1.0)}
    assert [lexemes[lemma].forms[PAST].source for lemma in ("glauben", "zielen")] == ["attested", "predicted"]
    assert all(0 < form.probability <= 1 + 1e-9 for lexeme in lexemes.values() for form in lexeme.forms.values())
    assert [(token._.wwm_lexeme, token._.wwm_slot) for token in nlp("Glaubte ?")] == [("glauben", PAST), (None, None)]
    assert set(pipe.suggest(len(LEMMAS))) <= lexemes.keys() - {lemma for lemma, _, _ in rows(SEEDS)}
    assert len(pipe.suggest(2)) == 2 and "geben" in page(nlp)


def test_odd_input(pipe):
    assert pipe.inflect("a" * 1000, PAST) == "a" * 1000
    assert pipe.inflect("ma" * 48 + "chen", PAST).startswith("ma" * 40)
    assert pipe.inflect("", PAST) is None and pipe.paradigm("machen", "N") == {}
    assert pipe.inflect("Glauben", "SG;3;V;PST") == "Glaubte"
    assert pipe.inflect("glauben", "V;PST;1;SG").startswith("glaub")
    assert all(form.count("語") == 1 for form in pipe.paradigm("語").values())


def test_tagged_text_in_two_parts_of_speech():
    def examples(nlp):
        verbs, nouns = ["tanken", "tankt", "tankte", "getankt"] * 5, ["Lampe", "Lampen"] * 5
        words = verbs + nouns + ["parken", "parkt", "parkte"] * 5
        pos = ["VERB"] * len(verbs) + ["NOUN"] * len(nouns) + ["ADV"] * 15
        words, pos = [*words, "gab", "Tage"], [*pos, "VERB", "NOUN"]
        return [Example(Doc(nlp.vocab, words), Doc(nlp.vocab, words, pos=pos))]

    nouns = [row for row in rows(DATA / "noun_tables.tsv") if row[0] in ("Tag", "Hund", "Katze", "Schule")]
    tables = [*rows(SEEDS), *nouns, ("stehlen", "stahl", PAST)]
    pipe = pipeline(examples, tables, {"rounds": 1}).get_pipe("wwm_paradigms")
    found = {(lexeme.lemma, lexeme.pos) for lexeme in pipe.lexemes() if lexeme.source == "discovered"}
    assert found == {("tanken", "V"), ("Lampe", "N")}
    assert pipe.paradigm("Lampe")["N;DAT;PL"] == "Lampen"
    assert pipe.paradigm("stehlen")[PAST] == "stahl" and len(pipe.paradigm("stehlen")) == len(pipe.paradigm("geben"))


def test_corrections_apply_at_once(nlp, pipe, tmp_path):
    pipe.add_exception("fragen", "frug", PAST)
    assert (pipe.inflect("fragen", PAST), nlp("frug")[0]._.wwm_lexeme) == ("frug", "fragen")
    pipe.export_tables(tmp_path / "out.tsv")
    assert {("fragen", "frug", PAST), ("geben", "gab", PAST), ("zielen", "zielte", PAST)} <= set(
        rows(tmp_path / "out.tsv")
    )
    rules = [row.rule for row in pipe.rules() if row.rule.startswith(PAST) and "machen -> machte" in row.examples]
    pipe.ban_rule(rules[0])
    assert pipe.inflect("zielen", PAST) != "zielte" and pipe.inflect("machen", PAST) == "machte"
    pipe.unban_rule(rules[0])
    assert pipe.inflect("zielen", PAST) == "zielte"


def test_words_and_lemmas_are_added_under_the_same_grammar(nlp, pipe):
    grammar = pickle.dumps(pipe.learner.grammars[0].to_state())
    pipe.add_lemmas(["parken"])
    assert nlp("geparkt")[0]._.wwm_lexeme == "parken"
    pipe.add_words({"kochen": 90, "koche": 20, "kocht": 70, "kochte": 60, "kochten": 20, "gekocht": 60})
    assert by_lemma(pipe)["kochen"].forms[PAST].text == "kochte"
    assert by_lemma(pipe)["parken"].source == "listed"
    assert pickle.dumps(pipe.learner.grammars[0].to_state()) == grammar


def test_a_saved_model_gives_the_same_output(trained, tmp_path):
    trained.to_disk(tmp_path)
    one, other = trained.get_pipe("wwm_paradigms"), spacy.load(tmp_path).get_pipe("wwm_paradigms")
    assert (other.method, other.lexemes()) == ("dreyer_eisner", one.lexemes())
    assert other.paradigm("zwingen") == one.paradigm("zwingen")
    assert other.to_bytes() == one.to_bytes()


def test_training_is_deterministic(trained):
    script = (
        "import spacy, sys, hashlib;"
        "pipe = spacy.blank('de').add_pipe('wwm_paradigms', config={'method': 'dreyer_eisner'});"
        "pipe.initialize(tables=sys.argv[1], words=sys.argv[2], lemmas=sys.argv[3:]);"
        "print(hashlib.sha256(pipe.to_bytes()).hexdigest())"
    )
    environment = os.environ | {"PYTHONHASHSEED": "7"}
    printed = subprocess.check_output([sys.executable, "-c", script, SEEDS, WORDS, *LEMMAS], env=environment, text=True)
    assert printed.strip() == sha256(trained.get_pipe("wwm_paradigms").to_bytes()).hexdigest()


def test_an_unknown_method_is_refused():
    with pytest.raises(SettingError, match="dreyer_eisner"):
        spacy.blank("de").add_pipe("wwm_paradigms", config={"method": "dreyer"})
