"""All six components in the things that spaCy does with Docs and pipelines."""

import json
import pickle
import unicodedata
from concurrent.futures import ThreadPoolExecutor

import pytest
import spacy
from six_samples import EXTENSIONS, NAMES, PAST, TEXTS, about, copy_of, initialize, said, said_of, trained
from spacy.tokens import Doc, DocBin

from spacy_wwm import NotTrainedError

each = pytest.mark.parametrize("name", NAMES)


@pytest.fixture(scope="module")
def nlp():
    return trained()


@pytest.fixture(scope="module")
def expected(nlp):
    return about(said_of(nlp))


def test_every_extension_is_set(nlp):
    tokens = [token for doc in said_of(nlp) for token in doc]
    assert [name for name in [*EXTENSIONS, "wwm_inflect"] if not any(token[name] for token in tokens)] == []


def test_batching_changes_nothing(expected):
    assert [said(copy_of(*NAMES)(text)) for text in TEXTS[:1]] == expected[:1]
    assert said_of(copy_of(*NAMES), TEXTS[::-1], batch_size=2) == expected[::-1]


def test_a_pipeline_survives_pickle_and_bytes(nlp, expected):
    copy = pickle.loads(pickle.dumps(nlp))
    assert said_of(copy) == expected and [component.name for _, component in copy.pipeline] == NAMES
    assert said_of(spacy.util.load_model_from_config(nlp.config).from_bytes(nlp.to_bytes())) == expected


def test_docs_survive_serializing(nlp, expected):
    docs, vocab = list(nlp.pipe(TEXTS)), spacy.blank("de").vocab
    data = DocBin(docs=docs, store_user_data=True).to_bytes()
    assert list(map(said, DocBin(store_user_data=True).from_bytes(data).get_docs(vocab))) == expected
    assert said(Doc(vocab).from_bytes(docs[0].to_bytes())) == expected[0]
    assert said(pickle.loads(pickle.dumps(docs[0]))) == said(docs[0].copy()) == expected[0]
    as_json = json.dumps(docs[0].to_json(underscore=EXTENSIONS))
    assert said(Doc(nlp.vocab).from_json(json.loads(as_json))) == expected[0]


@pytest.mark.filterwarnings("error")
def test_joining_and_cutting_docs(nlp, expected):
    docs = list(nlp.pipe(TEXTS))
    assert said(Doc.from_docs(docs)) == [token for doc in expected for token in doc]
    assert said(docs[0][2:6].as_doc(copy_user_data=True)) == expected[0][2:6]
    bare = docs[0][2:6].as_doc()[0]
    assert (bare._.wwm_morphs, bare._.wwm_inflect(PAST)) == (None, "spielte")


def test_retokenizing_leaves_no_stale_value(nlp, expected):
    doc = nlp(TEXTS[0])
    with doc.retokenize() as retokenizer:
        retokenizer.merge(doc[0:2], attrs={"_": {"wwm_root": "Kind"}})
        retokenizer.split(doc[5], ["Hund", "en"], heads=[(doc[5], 0), (doc[5], 0)])
    assert [doc[0]._.get(name) for name in EXTENSIONS if doc[0]._.get(name) is not None] == ["Kind"]
    assert all(token._.get(name) is None for token in doc[4:6] for name in EXTENSIONS)
    assert said(doc[1:4]) == expected[0][2:5]
    assert all("".join(token._.wwm_morphs) == token.text for token in nlp(doc))


def test_threads_share_a_pipeline_whose_caches_overflow(expected):
    nlp = copy_of(*NAMES)
    for _, component in nlp.pipeline:
        component.cache.size = 10
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda text: said(nlp(text)), TEXTS * 8)) == expected * 8


def test_memory_zones(expected):
    nlp = copy_of(*NAMES)
    size = len(nlp.vocab.strings)
    for _ in range(2):
        with nlp.memory_zone():
            assert said_of(nlp) == expected
        assert len(nlp.vocab.strings) == size
    assert said_of(nlp) == expected


def test_a_tag_that_is_first_met_inside_a_memory_zone_outlives_it():
    nlp = copy_of("wwm_tag_guesser")
    with nlp.memory_zone():
        nlp.get_pipe("wwm_tag_guesser").add_exception("Tür", "POS=NOUN|Animacy=Inan|ZZZ")
        nlp("Tür")
    [token] = nlp("Tür")
    assert (str(token.morph), list(token.morph), token.tag_) == ("Animacy=Inan", ["Animacy=Inan"], "ZZZ")


def test_empty_and_blank_docs(nlp):
    texts = ["", " ", "\n\n \t", "\u00a0", "", " Kinder\n"]
    docs = list(nlp.pipe(texts))
    assert [doc.text for doc in docs] == texts and list(nlp.pipe([])) == []
    assert list(map(said, docs)) == about([said(nlp(text)) for text in texts])
    blanks = [token for doc in docs for token in doc if token.is_space]
    assert all(t.lemma_ == t.text and t._.wwm_morphs == [t.text] and not t._.wwm_paradigm() for t in blanks)


def test_decomposed_text_gets_the_same_answers(nlp):
    texts = [unicodedata.normalize(form, TEXTS[1]) for form in ("NFC", "NFD")]
    composed, decomposed = (json.dumps(said(nlp(text)), ensure_ascii=False) for text in texts)
    assert json.loads(unicodedata.normalize("NFC", decomposed)) == about(json.loads(composed))


def test_two_languages_do_not_disturb_each_other(nlp, expected):
    before, english = nlp(TEXTS[0]), spacy.blank("en")
    tables = [(verb, verb + "ed", PAST) for verb in ("walk", "jump", "play")]
    english.add_pipe("wwm_inflector").initialize(list, nlp=english, tables=tables)
    english.add_pipe("wwm_lemmatizer").initialize(list, nlp=english, tables=tables)
    assert english("talked")[0]._.wwm_inflect(PAST) == "talked"
    assert said(before) == expected[0] and said_of(nlp) == expected


@each
def test_two_instances_in_one_pipeline(name, tmp_path):
    nlp = copy_of(name)
    second = nlp.add_pipe(name, name="second").from_bytes(nlp.get_pipe(name).to_bytes())
    alone = said_of(nlp, disable=["second"])
    second.ban_rule(second.rules()[1].rule)
    nlp.to_disk(tmp_path)
    loaded = spacy.load(tmp_path)
    assert len(loaded.get_pipe(name).rules()) == len(loaded.get_pipe("second").rules()) + 1
    assert said_of(nlp, disable=["second"]) == said_of(loaded, disable=["second"]) == about(alone)
    assert said_of(loaded) == about(said_of(nlp))


def test_sourcing_into_a_pipeline_with_another_vocab(expected):
    source, nlp = copy_of(*NAMES), spacy.blank("de")
    for name in NAMES:
        nlp.add_pipe(name, source=source, name=f"my_{name}")
    assert said_of(nlp) == said_of(source) == expected


def test_analyze_pipes(nlp):
    analysis = nlp.analyze_pipes()
    assert not any(analysis["problems"].values())
    assert {f"token._.{name}" for name in EXTENSIONS} | {"token.lemma", "token.pos"} <= set(analysis["attrs"])


@each
def test_an_untrained_component_says_so_also_after_saving(name):
    nlp = spacy.blank("de")
    component = nlp.add_pipe(name)
    component.from_bytes(component.to_bytes())
    for run in nlp, lambda text: list(nlp.pipe([text])):
        with pytest.raises(NotTrainedError, match=f"{name} is not trained"):
            run("Kinder")


def test_a_bare_initialize_keeps_the_models(expected):
    nlp = copy_of(*NAMES)
    nlp.initialize()
    assert said_of(nlp) == expected


@each
def test_real_data_starts_clean(name, nlp):
    again = copy_of(name)
    again.get_pipe(name).add_words(["glimmen", "glimmte", "glimmst"])
    said_of(again)
    initialize(again, name)
    assert again.get_pipe(name).to_bytes() == nlp.get_pipe(name).to_bytes()
    assert said_of(again) == about(said_of(copy_of(name)))


@pytest.mark.parametrize("name", ["wwm_inflector", "wwm_paradigms"])
def test_a_partial_tag_is_completed(name):
    assert trained().get_pipe(name).inflect("kaufen", "PST") == "kaufte"
