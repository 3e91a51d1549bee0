import gzip
import os
import pickle
import subprocess
import sys
import unicodedata
from hashlib import sha256
from itertools import product
from pathlib import Path

import pytest
import spacy
from paradigm_samples import DATA, DEV, SEEDS, WORDS, accuracy, by_lemma, pipeline, rows
from spacy.cli.train import train
from spacy.tokens import Doc, DocBin
from spacy.training import Example

from spacy_wwm import DataError, NotTrainedError, SettingError
from spacy_wwm.learners.paradigms.hyperparameters import HYPER

ROOT = Path(__file__).parents[2]


def readings(doc):
    return [(token._.wwm_lexeme, token._.wwm_slot) for token in doc]


@pytest.fixture(scope="module")
def trained():
    return pipeline(words=WORDS, lemmas=["sprechen", "tanken"])


@pytest.fixture(scope="module")
def seeds_only():
    return pipeline(lemmas=["sagen", "plagen", "studieren", "probieren", "notieren", "lächeln", "sammeln"])


@pytest.fixture
def nlp(trained):
    return pickle.loads(pickle.dumps(trained))


@pytest.fixture
def pipe(nlp):
    return nlp.get_pipe("wwm_paradigms")


def test_the_text_corrects_what_the_seeds_get_wrong(pipe, seeds_only):
    assert accuracy(seeds_only.get_pipe("wwm_paradigms")) < 0.9
    assert accuracy(pipe) > 0.97


def test_an_attested_form_moves_its_sisters(pipe):
    forms = by_lemma(pipe)["sprechen"].forms
    assert (forms["V;PST;3;SG"].text, forms["V;PST;3;SG"].source) == ("sprach", "attested")
    assert (forms["V;PST;2;SG"].text, forms["V;PST;2;SG"].source) == ("sprachst", "predicted")


def test_lexemes_are_seeded_listed_or_discovered_and_lookalikes_stay_out(pipe):
    lexemes = by_lemma(pipe)
    sources = [lexemes[lemma].source for lemma in ("geben", "tanken", "werfen", "glauben")]
    assert sources == ["seeded", "listed", "discovered", "discovered"]
    assert {form.source for form in lexemes["geben"].forms.values()} == {"seeded"}
    assert not lexemes.keys() & {"blumen", "straßen", "garten", "kleinen", "sprachen"}
    assert all(0 < form.probability <= 1 + 1e-9 for lexeme in lexemes.values() for form in lexeme.forms.values())
    assert [lexeme.tokens for lexeme in lexemes.values()] == sorted((x.tokens for x in lexemes.values()), reverse=True)


def test_tokens_get_lexeme_and_slot(nlp):
    doc = nlp("Sprachst du ? Sie warfen Blumen")
    none = (None, None)
    assert readings(doc) == [("sprechen", "V;PST;2;SG"), none, none, none, ("werfen", "V;PST;3;PL"), none]
    [copy] = DocBin().from_bytes(DocBin(docs=[doc], store_user_data=True).to_bytes()).get_docs(nlp.vocab)
    assert readings(copy) == readings(doc)


def test_odd_input(nlp, pipe):
    long = "a" * 100_000
    assert readings(Doc(nlp.vocab, [" ", "\n"])) + readings(nlp(Doc(nlp.vocab, [" ", long]))) == [(None, None)] * 4
    assert len(nlp("")) == 0
    assert pipe.inflect(long, "V;PST;3;SG") == long
    assert pipe.inflect("", "V;PST;3;SG") is None and pipe.paradigm(" ") == {}
    assert pipe.inflect("machen", "Case=Dat") is None and pipe.paradigm("machen", "N") == {}
    assert pipe.inflect("Sprechen", "V;PST;3;SG") == "Sprach"
    assert pipe.inflect("machen", "SG;3;V;PST") == "machte"
    assert pipe.inflect("machen", "V;PST;1;SG").startswith("mach")
    assert pipe.inflect(unicodedata.normalize("NFD", "hören"), "V;PST;3;SG") == "hörte"
    with nlp.memory_zone():
        assert nlp(unicodedata.normalize("NFD", "trägt"))[0]._.wwm_lexeme == "tragen"
    assert nlp("trägt")[0]._.wwm_lexeme == "tragen"


def test_a_lemma_outside_the_lexicon_still_uses_the_text():
    pipe = pipeline(words=WORDS, config={"max_lexemes": 0, "rounds": 1}).get_pipe("wwm_paradigms")
    assert {lexeme.source for lexeme in pipe.lexemes()} == {"seeded"}
    assert pipe.paradigm("rufen")["V;PST;3;SG"] == "rief"


def test_tagged_text_keeps_other_parts_of_speech_out():
    def examples(nlp):
        verbs = [word for word, _ in rows(WORDS) if word.startswith(("mach", "sag", "glaub"))] + ["tankte"]
        nouns = ["parken", "parke", "parkt", "parkte", "geparkt"] * 5
        words, pos = verbs + nouns, ["VERB"] * len(verbs) + ["NOUN"] * len(nouns)
        return [Example(Doc(nlp.vocab, words), Doc(nlp.vocab, words, pos=pos))]

    nlp = pipeline(examples, config={"rounds": 0})
    lexemes = by_lemma(nlp.get_pipe("wwm_paradigms"))
    assert "glauben" in lexemes and "parken" not in lexemes
    doc = nlp(Doc(nlp.vocab, ["glaube", "glaube"], pos=["VERB", "NOUN"]))
    assert [token._.wwm_lexeme for token in doc] == ["glauben", None]


def test_two_parts_of_speech_with_partial_seeds_and_plain_text():
    nouns = [row for row in rows(DATA / "noun_tables.tsv") if row[0] in ("Tag", "Hund", "Katze", "Schule")]
    text = " ".join(word for word, count in rows(WORDS) for _ in range(int(count) // 10 + 1))
    nlp = pipeline(
        lambda nlp: [Example(nlp.make_doc(text), nlp.make_doc(text))],
        [*rows(SEEDS), *nouns, ("stehlen", "stahl", "V;PST;3;SG")],
        {"rounds": 1},
        lemmas=["Lampe", "glauben"],
    )
    pipe = nlp.get_pipe("wwm_paradigms")
    assert [by_lemma(pipe)[lemma].pos for lemma in ("Lampe", "glauben")] == ["N", "V"]
    assert pipe.paradigm("Lampe")["N;DAT;PL"] == "Lampen"
    assert pipe.inflect("stehlen", "V;PST;3;PL") == "stahlen"


def test_exceptions_outrank_the_model_everywhere(nlp, pipe, tmp_path):
    assert nlp("frug")[0]._.wwm_lexeme is None
    pipe.add_exception("fragen", "frug", "V;PST;3;SG")
    pipe.add_exception("sein", "war", "V;PST;3;SG")
    assert pipe.inflect("fragen", "V;PST;3;SG") == pipe.paradigm("fragen")["V;PST;3;SG"] == "frug"
    assert by_lemma(pipe)["sein"].forms["V;PST;3;SG"].source == "exception"
    assert [token._.wwm_lexeme for token in nlp("frug war")] == ["fragen", "sein"]
    pipe.export_tables(tmp_path / "out.tsv")
    assert ("fragen", "frug", "V;PST;3;SG") in rows(tmp_path / "out.tsv")
    pipe.remove_exception("fragen", "V;PST;3;SG")
    assert pipe.inflect("fragen", "V;PST;3;SG") == "fragte"


def test_a_ban_applies_at_once(pipe):
    rule = next(row.rule for row in pipe.rules() if row.rule.startswith("V;PST;3;SG: -e- -> -a-"))
    pipe.ban_rule(rule)
    assert pipe.inflect("sprechen", "V;PST;3;SG") != "sprach"
    assert pipe.inflect("geben", "V;PST;3;SG") == "gab"
    pipe.unban_rule(rule)
    assert pipe.inflect("sprechen", "V;PST;3;SG") == "sprach"


def test_words_and_lemmas_are_added_without_retraining(nlp, pipe):
    pipe.add_lemmas(["parken"])
    assert nlp("geparkt")[0]._.wwm_lexeme == "parken"
    pipe.add_words({"schieben": 90, "schiebe": 20, "schiebt": 70, "schob": 60, "schoben": 20, "geschoben": 60})
    assert by_lemma(pipe)["schieben"].forms["V;PST;2;SG"].text == "schobst"
    assert by_lemma(pipe)["parken"].source == "listed"


def test_the_export_trains_a_lemmatizer_and_a_tag_guesser(pipe, tmp_path):
    pipe.export_tables(tmp_path / "all.tsv.gz")
    pipe.export_tables(tmp_path / "sure.tsv", min_probability=1.1)
    assert set(rows(tmp_path / "sure.tsv")) == set(rows(SEEDS))
    assert "werfen\twarf\tV;PST;3;SG\n" in gzip.decompress((tmp_path / "all.tsv.gz").read_bytes()).decode()
    other = spacy.blank("de")
    for name in "wwm_tag_guesser", "wwm_lemmatizer":
        other.add_pipe(name).initialize(lambda: [], nlp=other, tables=tmp_path / "all.tsv.gz")
    assert [token.lemma_ for token in other("warf geflogen")] == ["werfen", "fliegen"]


def test_suggestions_are_unseeded_doubtful_and_varied(pipe, seeds_only):
    assert set(pipe.suggest(2)) == {"sprechen", "tanken"}
    everything = pipe.suggest(1000)
    assert sorted(everything) == sorted(x.lemma for x in pipe.lexemes() if x.source != "seeded")
    assert {lemma[-3:] for lemma in seeds_only.get_pipe("wwm_paradigms").suggest(2)} == {"ren", "eln"}
    assert pipe.suggest(0) == []


def test_a_saved_model_gives_the_same_output(trained, tmp_path):
    trained.to_disk(tmp_path)
    one, other = trained.get_pipe("wwm_paradigms"), spacy.load(tmp_path).get_pipe("wwm_paradigms")
    assert other.lexemes() == one.lexemes()
    assert other.paradigm("zwingen") == one.paradigm("zwingen")
    assert other.to_bytes() == one.to_bytes()


def test_training_is_deterministic(trained):
    script = (
        "import spacy, sys, hashlib; pipe = spacy.blank('de').add_pipe('wwm_paradigms');"
        "pipe.initialize(lambda: [], tables=sys.argv[1], words=sys.argv[2], lemmas=['sprechen', 'tanken']);"
        "print(hashlib.sha256(pipe.to_bytes()).hexdigest())"
    )
    environment = os.environ | {"PYTHONHASHSEED": "7"}
    printed = subprocess.check_output([sys.executable, "-c", script, SEEDS, WORDS], env=environment, text=True)
    assert printed.strip() == sha256(trained.get_pipe("wwm_paradigms").to_bytes()).hexdigest()


def test_misuse_is_named():
    nlp = spacy.blank("de")
    with pytest.raises(SettingError, match="rounds"):
        nlp.add_pipe("wwm_paradigms", config={"rounds": -1})
    pipe = nlp.add_pipe("wwm_paradigms")
    for use in lambda: nlp(""), pipe.lexemes, pipe.suggest, lambda: pipe.inflect("sagen", "V"):
        with pytest.raises(NotTrainedError):
            use()
    with pytest.raises(DataError, match="seed `tables`"):
        pipe.initialize(lambda: [], words=WORDS)


def test_spacy_train(tmp_path):
    paths = {"paths.tables": str(SEEDS), "paths.words": str(WORDS), "paths.dev": str(DEV)}
    train(ROOT / "configs/paradigms.cfg", tmp_path, overrides=paths | {"components.wwm_paradigms.rounds": 1})
    assert spacy.load(tmp_path / "model-last").meta["performance"]["form_acc"] > 0.9


def test_a_table_keeps_to_its_lemmas_gender():
    nouns = {
        "Masc": ("e", ["Tag", "Berg", "Hund", "Tisch", "Weg"]),
        "Fem": ("en", ["Zeitung", "Übung", "Wohnung", "Rechnung", "Meinung"]),
    }
    tables = [
        (lemma, lemma + ending, f"POS=NOUN|Gender={gender}|Number={number}")
        for gender, (plural, lemmas) in nouns.items()
        for lemma in lemmas
        for number, ending in (("Sing", ""), ("Plur", plural))
    ]
    words = {"leitung": 30, "leitungen": 9, "heizung": 20, "heizungen": 4, "tag": 50, "tage": 40, "und": 1}
    nlp = pipeline(tables=tables, words=words, lemmas=["Leitung", "Heizung"])
    pipe = nlp.get_pipe("wwm_paradigms")
    for lemma, gender in ("Tag", "Masc"), ("Leitung", "Fem"):
        for table in pipe.paradigm(lemma), by_lemma(pipe)[lemma].forms:
            assert [f"Gender={gender}" in tag for tag in table] == [True, True]
    assert readings(nlp("Leitungen")) == [("Leitung", "POS=NOUN|Gender=Fem|Number=Plur")]
    assert pipe.inflect("Leitung", "POS=NOUN|Gender=Masc|Number=Sing") == "Leitung"


def test_an_alphabetical_list_without_counts_is_not_read_from_a():
    words = sorted(word for word, _ in rows(WORDS))
    pipe = pipeline(words=words, config={"max_lexemes": 8, "rounds": 0}).get_pipe("wwm_paradigms")
    assert max(lexeme.lemma for lexeme in pipe.lexemes() if lexeme.source == "discovered") > "r"


@pytest.mark.parametrize("method", ["mixture", "dreyer_eisner"])
def test_of_very_many_scattered_slots_only_the_commonest_are_sampled(method, monkeypatch):
    monkeypatch.setitem(vars(HYPER), "slots", 4)
    stems = ["".join(letters) for letters in product("bkt", "aiu", "lm")]
    tables = [(stem, stem + "en", "V;COMMON") for stem in stems]
    tables += [(stem, stem + "ot", f"V;F{k}") for k, stem in enumerate(stems)]
    config = {"method": method, "rounds": 0}
    pipe = pipeline(tables=tables, words={"tumen": 5, "sal": 3}, config=config).get_pipe("wwm_paradigms")
    assert {len(entry.forms) for entry in pipe.learner.entries.values()} == {4}
    assert list(by_lemma(pipe)["tum"].forms) == ["V;COMMON", "V;F0", "V;F1", "V;F2", "V;F17"]
    assert pipe.inflect("sal", "V;F16").startswith("sal")


def test_tagged_words_that_lexemes_hold_do_not_count_as_background():
    def examples(nlp):
        words = [word for word, count in rows(WORDS) if word.startswith(("sag", "glaub", "koch", "zeig", "dreh"))]
        return [Example(Doc(nlp.vocab, words), Doc(nlp.vocab, words, pos=["VERB"] * len(words)))]

    model = pipeline(examples, config={"rounds": 1}).get_pipe("wwm_paradigms").learner
    new = sum(not entry.is_known for entry in model.entries.values())
    if_all_were_background = (new + 1) / (len(model.corpus.tagged[0]) + 10)
    assert new == 4 and model.word_classes[0].concentration > 2 * if_all_were_background


def test_tags_come_back_in_the_order_of_the_seeds(pipe):
    tags = list(dict.fromkeys(tag for _, _, tag in rows(SEEDS)))
    assert list(pipe.paradigm("rufen")) == list(by_lemma(pipe)["rufen"].forms) == tags
    assert {row.rule.partition(": ")[0] for row in pipe.rules()} == set(tags)
