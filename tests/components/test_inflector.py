import gc
import math
import multiprocessing
import pickle
import unicodedata
from pathlib import Path

import pytest
import spacy
from inflection_samples import NOUNS, harmonic_rows, noun_rows, verb_rows
from spacy.cli.train import train
from spacy.tokens import Doc, DocBin
from spacy.training import Example

from spacy_wwm import DataError, NotTrainedError, SettingError
from spacy_wwm.components.inflector import METHODS
from spacy_wwm.learners.inflection.tables import Query
from spacy_wwm.storage import pack
from spacy_wwm.text.tags import parse_tag


def pipeline(rows, method="blend", lang="de", **inputs):
    nlp = spacy.blank(lang)
    nlp.add_pipe("wwm_inflector", config={"method": method}).initialize(lambda: [], nlp=nlp, tables=rows, **inputs)
    return nlp


def copy_of(nlp):
    return pickle.loads(pickle.dumps(nlp))


@pytest.fixture(scope="module")
def nlp():
    return pipeline([*noun_rows(), *verb_rows(), ("Tag", "Tags", "N;GEN;SG")])


@pytest.fixture
def pipe(nlp):
    return copy_of(nlp).get_pipe("wwm_inflector")


@pytest.mark.parametrize("method", METHODS)
def test_each_method_learns_saves_and_obeys(method, tmp_path):
    rows = [row for row in verb_rows() if row[0] != "kaufen"]
    nlp = pipeline(rows, method)
    nlp.to_disk(tmp_path)
    trained, pipe = nlp.get_pipe("wwm_inflector"), spacy.load(tmp_path).get_pipe("wwm_inflector")
    assert pipe.to_bytes() == trained.to_bytes() == pipeline(rows, method).get_pipe("wwm_inflector").to_bytes()
    assert list(pipe.paradigm("kaufen").values()) == ["kaufen", "kauft", "kaufte", "kauften", "gekauft"]
    assert pipe.alternatives("weichen", "V;PST;3;SG") == trained.alternatives("weichen", "V;PST;3;SG")
    assert pipe.inflect_all([(lemma, tag) for lemma, _, tag in rows]) == [form for _, form, _ in rows]
    assert pipe.inflect("kaufen", "V;PRS;3;PL")
    assert all(all(pipe.paradigm(lemma).values()) for lemma in ["en", "n", "?", "猫", "a b", "x" * 100, "\0"])
    pipe.add_exception("kaufen", "kief", "PST;SG")
    assert pipe.inflect("kaufen", "V;PST;3;SG") == "kief"
    pipe.ban_rule("V.PTCP;PST: ∅- -> ge-")
    assert pipe.inflect("kaufen", "V.PTCP;PST") != "gekauft"
    assert pipe.inflect("kaufen", "V;PRS;3;SG") == "kauft"


def test_new_lemmas_get_their_part_of_speech_and_their_table(pipe):
    assert pipe.paradigm("Meinung")["N;DAT;PL"] == "Meinungen"
    assert pipe.paradigm("sparen")["V.PTCP;PST"] == "gespart"
    assert set(pipe.paradigm("sparen", pos="N")) == set(pipe.paradigm("Hund"))
    assert pipe.paradigm("sparen", pos="ADJ") == {}


def test_a_compound_follows_its_last_part(pipe):
    lemmas = ["Zahnarzt", "Gasthaus", "Großstadt", "Weltbild"]
    assert [pipe.inflect(lemma, "N;NOM;PL") for lemma in lemmas] == [
        "Zahnärzte",
        "Gasthäuser",
        "Großstädte",
        "Weltbilder",
    ]


def test_an_unseen_tag_is_composed_from_related_ones():
    pipe = pipeline([row for row in harmonic_rows(150, 0) if row[2] != "N;ELA;PL"]).get_pipe("wwm_inflector")
    assert [pipe.inflect(lemma, "N;ELA;PL") for lemma in ["kamitile", "säketime"]] == ["kamitilersta", "säketimerstä"]


def test_known_forms_move_their_sisters(pipe):
    assert pipe.paradigm("Löwe", known={"N;GEN;SG": "Löwen"})["N;DAT;SG"] == "Löwen"
    assert pipe.paradigm("Löwe", known={"N;GEN;SG": "Löwe"})["N;DAT;SG"] == "Löwe"
    assert pipe.paradigm("sprechen", known={"V;PST;3;SG": "sprach"})["V;PST;3;PL"] == "sprachen"
    assert pipe.paradigm("Land", known={"N;NOM;PL": "Lande"})["N;DAT;PL"] == "Landen"
    with pytest.raises(SettingError, match="no tag 'plural'"):
        pipe.paradigm("Löwe", known={"plural": "Löwen"})


def test_the_chances_in_a_slot_are_flatter_than_those_of_its_tables(pipe):
    tag, model = parse_tag("N;NOM;PL"), pipe.learner
    tags = model.slots.part_of(tag).core
    tables = {forms[tags.index(tag)]: score for forms, score in reversed(model.guess([Query("Stall", tags)], 8)[0])}
    (best, first), (other, second), *_ = pipe.alternatives("Stall", "N;NOM;PL")
    assert math.log(first / second) == pytest.approx((tables[best] - tables[other]) / 2)


def test_alternatives_and_explanations(pipe):
    assert pipe.alternatives("Tag", "N;GEN;SG") == [("Tages", 0.5), ("Tags", 0.5)]
    forms, probabilities = zip(*pipe.alternatives("Stall", "N;NOM;PL"))
    assert forms[0] == pipe.inflect("Stall", "N;NOM;PL") == "Ställe"
    assert list(probabilities) == sorted(probabilities, reverse=True)
    assert sum(probabilities) == pytest.approx(1)
    explanation = pipe.explain("Stall", "N;NOM;PL")
    assert [rule.rule for rule in explanation.rules] == ["N;NOM;PL: -a- -> -ä-", "N;NOM;PL: -∅ -> -e"]
    assert {rule.rule for rule in explanation.rules} <= {row.rule for row in pipe.rules()}
    assert "Ball" in str(explanation)
    assert (explanation.source, pipe.explain("Ball", "N;NOM;PL").source) == ("predicted", "seen")


def test_attested_tables_win(pipe):
    assert pipe.inflect("Affe", "N;DAT;SG") == "Affe"
    pipe.add_words(["wald", "waldes", "wälder", "wäldern"])
    assert pipe.inflect("Wald", "N;NOM;PL") == "Wälder"
    words = [form for _, form, _ in noun_rows()] + ["Wald", "Wälder", "Wäldern"]
    trained = copy_of(pipeline(noun_rows(), "joint", words=words)).get_pipe("wwm_inflector")
    assert trained.inflect("Wald", "N;NOM;PL") == "Wälder"


def test_odd_input(pipe):
    assert pipe.inflect(unicodedata.normalize("NFD", "Übung"), {"PL", "N", "NOM"}) == "Übungen"
    assert pipe.inflect("x" * 100_000, "N;NOM;PL") == "x" * 100_000
    assert [pipe.inflect("", "N;NOM;PL"), pipe.inflect("Hund", "Mood=Ind"), pipe.explain("Hund", None)] == [None] * 3


def test_nothing_is_faked():
    nlp = spacy.blank("de")
    pipe = nlp.add_pipe("wwm_inflector")
    with pytest.raises(NotTrainedError):
        nlp("Hund")
    with pytest.raises(DataError, match="`tables` with tags"):
        pipe.initialize(lambda: [], tables=[("Hund", "Hunde")])
    with pytest.raises(SettingError, match="'joint'"):
        nlp.add_pipe("wwm_inflector", "other", config={"method": "best"})


def test_tokens_keep_their_capitals_and_some_do_not_inflect(nlp):
    words, lemmas = ["Machte", "HUND", "42", "und", " "], ["machen", "Hund", "42", "und", " "]
    doc = nlp(Doc(nlp.vocab, words, lemmas=lemmas, pos=["VERB", "NOUN", "NUM", "CCONJ", "SPACE"]))
    assert doc[0]._.wwm_inflect("V.PTCP;PST") == "Gemacht"
    assert doc[1]._.wwm_paradigm()["N;DAT;PL"] == "HUNDEN"
    assert [(token._.wwm_inflect("N;NOM;PL"), token._.wwm_paradigm()) for token in doc[2:]] == [(None, {})] * 3
    assert len(nlp("")) == 0


def test_a_treebank_teaches_and_a_partial_tag_keeps_the_tokens_features():
    nlp = spacy.blank("de")
    lemmas, forms, tags = map(list, zip(*noun_rows()[::3]))
    morphs = [f"Case={tag[2:5].title()}|Number={'Sing' if 'SG' in tag else 'Plur'}" for tag in tags]
    gold = Doc(nlp.vocab, forms, lemmas=lemmas, pos=["NOUN"] * len(forms), morphs=morphs)
    nlp.add_pipe("wwm_inflector")
    nlp.initialize(lambda: [Example(Doc(nlp.vocab, forms), gold)])
    morphs = ["Case=Nom|Number=Plur", "Case=Nom|Number=Sing", ""]
    doc = nlp(
        Doc(nlp.vocab, ["Ladungen", "Ladung", "lief"], None, lemmas=["Ladung", "Ladung", "laufen"], morphs=morphs)
    )
    for token, pos in zip(doc, ["NOUN", "NOUN", "VERB"]):
        token.pos_ = pos
    assert [token._.wwm_inflect("Case=Dat") for token in doc] == ["Ladungen", "Ladung", None]


FINITE = "Mood=Ind|Number={}|Person=3|Tense={}|VerbForm=Fin"
TREEBANK = [
    *((f"{verb}s", verb, "VERB", FINITE.format("Sing", "Pres"), "VBZ") for verb in ["say", "walk", "talk", "look"]),
    *((verb, verb, "VERB", FINITE.format("Plur", "Pres"), "VBP") for verb in ["say", "walk", "have"]),
    *((f"{verb}ed", verb, "VERB", "Tense=Past|VerbForm=Part", "VBN") for verb in ["walk", "talk", "look"]),
    ("taken", "take", "VERB", "Tense=Past|VerbForm=Part|Voice=Pass", "VBN"),
    ("are", "be", "AUX", FINITE.format("Plur", "Pres"), "VBP"),
    ("been", "be", "AUX", "Tense=Past|VerbForm=Part", "VBN"),
    ("has", "have", "AUX", FINITE.format("Sing", "Pres"), "VBZ"),
    ("children", "child", "NOUN", "Number=Plur", "NNS|PL"),
    ("cats", "cat", "NOUN", "Number=Plur", "NNS|PL"),
]


@pytest.fixture(scope="module")
def treebank():
    nlp = spacy.blank("en")
    words, lemmas, pos, morphs, tags = map(list, zip(*TREEBANK))
    gold = Doc(nlp.vocab, words, lemmas=lemmas, pos=pos, morphs=morphs, tags=tags)
    nlp.add_pipe("wwm_inflector").initialize(lambda: [Example(Doc(nlp.vocab, words), gold)])
    return copy_of(nlp)


@pytest.mark.parametrize(
    ("lemma", "pos", "asked", "expected"),
    [
        ("say", "VERB", "VBZ", "says"),
        ("jump", "VERB", "VBZ", "jumps"),
        ("jump", "AUX", "VBN", "jumped"),
        ("be", "AUX", "VBN", "been"),
        ("be", "VERB", "VBN", "been"),
        ("take", "VERB", "VBN", "taken"),
        ("take", "NOUN", "VBN", "taken"),
        ("child", "NOUN", "NNS|PL", "children"),
        ("have", "VERB", "Number=Sing", "has"),
        ("take", "VERB", "VerbForm=Part|Tense=Past", "taken"),
        ("cat", "NOUN", "VBN", None),
    ],
)
def test_a_treebanks_own_tags_work_and_an_attested_form_wins(treebank, lemma, pos, asked, expected):
    morph = "Number=Sing" if pos == "NOUN" else FINITE.format("Plur", "Pres")
    [token] = treebank(Doc(treebank.vocab, [lemma], lemmas=[lemma], pos=[pos], morphs=[morph]))
    assert token._.wwm_inflect(asked) == expected
    if expected and "=" not in asked:
        assert treebank.get_pipe("wwm_inflector").inflect(lemma, asked) == expected


def test_an_explanation_has_the_users_order_of_features_and_what_each_gave():
    pipe = pipeline([row for row in harmonic_rows(60, 0) if row[2] != "N;ELA;PL"]).get_pipe("wwm_inflector")
    explanation = pipe.explain("Kamitile", "PL;ELA;N")
    assert explanation.tag == "N;ELA;PL"
    assert explanation.morphs == (("Kamitile", ""), ("r", "PL"), ("sta", "ELA"))
    assert "Kamitile + r (PL) + sta (ELA)" in str(explanation)
    assert all(used.rule.startswith("N;ELA;PL: ") for used in explanation.rules)


def test_a_table_keeps_to_the_lemmas_own_gender():
    nouns = {"Fem": ("en", "Zeitung Ladung Frau Tür"), "Masc": ("e", "Hund Tag Weg"), "Neut": ("er", "Kind Bild Feld")}
    rows = [
        (noun, form, f"Gender={gender}|Number={number}|POS=NOUN")
        for gender, (ending, lemmas) in nouns.items()
        for noun in lemmas.split()
        for number, form in [("Sing", noun), ("Plur", noun + ending)]
    ]
    nlp = pipeline(rows, "factored")
    pipe = nlp.get_pipe("wwm_inflector")

    def slots(gender):
        return {f"Gender={gender}|Number={number}|POS=NOUN" for number in ["Sing", "Plur"]}

    assert set(pipe.paradigm("Kind")) == slots("Neut")
    assert set(pipe.paradigm("Meinung")) == slots("Fem")
    assert set(pipe.paradigm("Sprung", known={"Gender=Masc|Number=Plur": "Sprünge"})) == slots("Masc")
    [token] = nlp(Doc(nlp.vocab, ["Sprung"], pos=["NOUN"], morphs=["Gender=Masc|Number=Sing"]))
    assert set(token._.wwm_paradigm()) == slots("Masc")


def test_a_token_is_not_given_the_forms_of_another_part_of_speech():
    nouns = [(noun, noun + "s", "POS=NOUN|Number=Plur") for noun in ["cat", "dog"]]
    nlp = pipeline([*nouns, ("walk", "walked", "POS=VERB|Tense=Past")], "factored")
    [token] = nlp(Doc(nlp.vocab, ["talk"], pos=["NOUN"]))
    assert [token._.wwm_inflect(tag) for tag in ["Number=Plur", "POS=VERB|Tense=Past"]] == ["talks", None]


def plural(token):
    return token._.wwm_inflect("N;NOM;PL")


@pytest.fixture(scope="module")
def english():
    return pipeline([("cat", "cats", "N;NOM;PL"), ("dog", "dogs", "N;NOM;PL")], "factored", "en")


def test_docs_find_their_own_pipeline_wherever_they_go(nlp, english):
    docs = [nlp("Kind Hund"), english("Kind Hund")]
    restored = DocBin().from_bytes(DocBin(store_user_data=True, docs=docs).to_bytes())
    restored = list(restored.get_docs(spacy.blank("xx").vocab))
    for group in docs, restored:
        assert [plural(doc[0]) for doc in group] == ["Kinder", "Kinds"]
        assert [plural(doc[1:].as_doc(copy_user_data=True)[0]) for doc in group] == ["Hunde", "Hunds"]
    assert list(map(plural, Doc.from_docs(restored))) == ["Kinder", "Hunde", "Kinds", "Hunds"]
    assert [plural(doc[1:].as_doc()[0]) for doc in docs] == ["Hunde", "Hunds"]
    with docs[1].retokenize() as retokenizer:
        retokenizer.merge(docs[1][:])
    assert plural(docs[1][0]) == "Kind Hunds"


def test_a_copy_is_corrected_alone_and_a_doc_may_outlive_it(english):
    other = copy_of(english)
    early, doc = english("ox"), other("ox")
    other.get_pipe("wwm_inflector").add_exception("ox", "oxen", "PL")
    data = other("ox").to_bytes()
    del other
    gc.collect()
    assert [plural(early[0]), plural(doc[0])] == ["oxs", "oxen"]
    del doc
    gc.collect()
    with pytest.raises(NotTrainedError, match="not loaded"):
        plural(Doc(english.vocab).from_bytes(data)[0])


def test_two_instances_share_a_pipeline(english):
    nlp = copy_of(english)
    verbs = nlp.add_pipe("wwm_inflector", "verbs", config={"method": "joint"})
    verbs.initialize(lambda: [], tables=[("walk", "walked", "V;PST")])
    with nlp.memory_zone():
        token = nlp("talk")[0]
        assert (plural(token), token._.wwm_inflect("V;PST")) == ("talks", "talked")


@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_two_processes(english, start, monkeypatch):
    monkeypatch.setattr("spacy.language.mp", multiprocessing.get_context(start))
    docs = list(english.pipe(["hat", "pen"], n_process=2, batch_size=1))
    assert [plural(doc[0]) for doc in docs] == ["hats", "pens"]


def test_spacy_train_reports_form_and_table_accuracy(tmp_path):
    config, dev = Path(__file__).parents[2] / "configs" / "inflector.cfg", NOUNS.with_name("noun_tables_dev.tsv")
    overrides = {"paths.train": str(NOUNS), "paths.dev": str(dev), "components.wwm_inflector.method": "joint"}
    train(config, tmp_path, overrides=overrides)
    nlp = spacy.load(tmp_path / "model-best")
    assert 0.5 < nlp.meta["performance"]["table_acc"] < nlp.meta["performance"]["form_acc"] < 1
    direct = pipeline(NOUNS, "joint").get_pipe("wwm_inflector")
    assert pack(nlp.get_pipe("wwm_inflector").learner.to_state()) == pack(direct.learner.to_state())
