import pickle
import unicodedata
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import spacy
from spacy.tokens import Doc, DocBin
from spacy.training import Example
from tagging_samples import ACCUSATIVE, NOMINATIVE, PAST, PLURAL, corpus, examples, pipeline, stems
from thinc.api import Relu, chain, expand_window

from spacy_wwm import storage
from spacy_wwm.errors import DataError, ModelError, NotTrainedError, SettingError
from spacy_wwm.text.tags import format_tag, parse_tag, token_tag

NAME = "wwm_tag_guesser"
TEXT = "zufexa wuzyfis po zufexa ;"


@pytest.fixture(scope="module")
def saved():
    return pipeline(corpus()).get_pipe(NAME).to_bytes()


def load(saved, **config):
    nlp = spacy.blank("xx")
    nlp.add_pipe(NAME, config=config).from_bytes(saved)
    return nlp


@pytest.fixture
def nlp(saved):
    return load(saved)


def tags(doc):
    return [format_tag(token_tag(token.pos_, str(token.morph), token.tag_)) for token in doc]


def test_context_chooses_among_the_guesses_for_an_unknown_word(nlp):
    doc = nlp(TEXT)
    assert tags(doc) == [NOMINATIVE, PAST, "POS=ADP", ACCUSATIVE, "POS=PUNCT"]
    assert [token._.wwm_unknown for token in doc] == [True, True, False, True, False]
    assert [token._.wwm_tags[0][0] for token in doc] == tags(doc)
    guesses = nlp.get_pipe(NAME).guess("zufexa")
    assert {tag for tag, _ in guesses[:2]} == {NOMINATIVE, ACCUSATIVE}
    shares = [share for _, share in guesses]
    assert shares == sorted(shares, reverse=True) and sum(shares) == pytest.approx(1)


def test_a_word_seen_once_may_take_another_tag():
    sentences = corpus()
    sentences[0] = [word._replace(form="zufexa") if "Acc" in word.morph else word for word in sentences[0]]
    assert tags(pipeline(sentences)(TEXT))[0] == NOMINATIVE


def test_a_long_unknown_word_gets_no_closed_class(nlp):
    guesses = nlp.get_pipe(NAME).guess("popopopopopo")
    assert not [tag for tag, _ in guesses if "ADP" in tag or "PUNCT" in tag]


def test_scores_cover_each_attribute_and_unknown_words():
    nlp = pipeline(corpus(xpos=True))
    test = corpus(10, xpos=True) + corpus(10, seed=9, xpos=True)
    test[0] = [word._replace(pos="SYM") if word.form == ";" else word for word in test[0]]
    scores = nlp.evaluate(examples(nlp, test))
    assert scores["pos_acc"] == pytest.approx(0.99)
    assert scores["tag_acc"] == scores["pos_acc_unknown"] == scores["morph_acc_unknown"] == 1
    assert set(scores["morph_per_feat_unknown"]) == {"Case", "Number", "Tense"}


def test_a_corpus_with_only_fine_tags_sets_only_those():
    sentences = [[word._replace(pos="", morph="", lemma="") for word in s] for s in corpus(xpos=True)]
    doc = pipeline(sentences)(TEXT)
    assert [token.tag_ for token in doc] == ["NN", "VB", "IN", "NN", ";"]
    assert not doc.has_annotation("POS") and not doc.has_annotation("MORPH")


def test_untagged_words_in_a_corpus_teach_no_tag():
    sentences = [
        [w._replace(pos="", morph="") if (i + j) % 7 == 0 else w for j, w in enumerate(s)]
        for i, s in enumerate(corpus())
    ]
    assert tags(pipeline(sentences)(TEXT))[:4] == [NOMINATIVE, PAST, "POS=ADP", ACCUSATIVE]


def test_white_space_is_skipped(nlp):
    doc = nlp("zufexa wuzyfis po \n zufexa ;")
    assert tags(doc)[3:5] == ["", ACCUSATIVE] and doc[3]._.wwm_tags is None
    assert [tags(doc) for doc in nlp.pipe(["", " ", "po"])] == [[], [""], ["POS=ADP"]]
    assert tags(nlp("")) == [] and tags(nlp("\n")) == [""] and nlp.get_pipe(NAME).guess(" ") == []


def test_endless_sentences_and_tokens(nlp):
    assert tags(nlp(Doc(nlp.vocab, ["po", "zufexa"] * 3000))) == ["POS=ADP", ACCUSATIVE] * 3000
    assert tags(nlp(Doc(nlp.vocab, ["z" * 100_000 + "oj"]))) == [PLURAL]


def test_sentences_do_not_see_each_other(nlp):
    alone = nlp("Zufexa wuzyfis")[0]._.wwm_tags[0]
    marked = nlp(Doc(nlp.vocab, ["po", "Zufexa", "wuzyfis"], sent_starts=[True, True, False]))[1]
    for token in marked, nlp("po ; Zufexa wuzyfis")[2], list(nlp.pipe(["po", "Zufexa wuzyfis"]))[1][0]:
        assert token._.wwm_tags[0] == (alone[0], pytest.approx(alone[1], abs=1e-5))


def test_decomposed_text_is_read_as_composed(nlp):
    nlp.get_pipe(NAME).add_exception("zéa", PAST)
    assert tags(nlp(unicodedata.normalize("NFD", "zéa"))) == [PAST]


def test_scope_unknown_leaves_known_words_and_heeds_the_threshold(saved):
    def run(**config):
        nlp = load(saved, scope="unknown", **config)
        return tags(nlp(Doc(nlp.vocab, ["zufexoj", "wuzyfis", ";"], pos=["X", "", "X"])))

    assert run() == [PLURAL, PAST, "POS=X"]
    assert run(threshold=1.0) == ["POS=X", PAST, "POS=X"]


def test_scope_unknown_reads_the_neighbours_tags(saved):
    nlp = load(saved, scope="unknown")

    def accusative(pos):
        doc = nlp(Doc(nlp.vocab, ["po", "zufexa"], pos=[pos, ""]))
        return dict(doc[1]._.wwm_tags).get(ACCUSATIVE, 0)

    assert accusative("ADP") > accusative("VERB")


def test_exceptions_outrank_the_model_and_survive_retraining(nlp):
    guesser = nlp.get_pipe(NAME)
    guesser.add_exception("wuzyfis", "NOUN|Foreign=Yes")
    guesser.add_exception("zufexa", "POS=PRON", tag="Case=Acc")
    guesser.initialize(lambda: examples(nlp, corpus(60)), nlp=nlp)
    assert tags(nlp(TEXT))[1:4] == ["Foreign=Yes|POS=NOUN", "POS=ADP", "POS=PRON"]
    assert guesser.guess("wuzyfis") == [("Foreign=Yes|POS=NOUN", 1.0)]
    with pytest.raises(SettingError, match="choose one of"):
        guesser.add_exception("a", "POS=THING")


@pytest.mark.parametrize("rule", [f"/X/ -> /Xs/ {PAST}", f"/Xs/ {PAST}"])
def test_a_ban_takes_effect_at_once(nlp, rule):
    guesser = nlp.get_pipe(NAME)
    assert tags(nlp(TEXT))[1] == PAST
    guesser.ban_rule(rule)
    assert tags(nlp(TEXT))[1] != PAST and PAST not in dict(guesser.guess("wuzyfis"))
    assert rule not in [row.rule for row in guesser.rules()]
    guesser.unban_rule(rule)
    assert tags(nlp(TEXT))[1] == PAST


def test_added_words_and_lemmas_count_and_are_saved(nlp, tmp_path):
    guesser = nlp.get_pipe(NAME)
    before = dict(guesser.guess("wuzyfis"))[PAST]
    (tmp_path / "words.tsv").write_text(f"qoq\t20\t{PLURAL}\n")
    guesser.add_words(tmp_path / "words.tsv")
    guesser.add_lemmas(["wuzyfi"])
    again = load(guesser.to_bytes())
    assert dict(again.get_pipe(NAME).guess("wuzyfis"))[PAST] > before
    assert tags(doc := again("qoq")) == [PLURAL] and not doc[0]._.wwm_unknown


def test_tables_alone_train_a_guesser():
    rows = [(stem, stem + end, tag) for stem in stems(60, 0) for end, tag in [("oj", "N;PL"), ("is", "V;PST")]]
    nlp = pipeline(tables=[*rows, ("x", "oddoj", "V;PST")])
    doc = load(nlp.get_pipe(NAME).to_bytes())("zufexoj zufexis oddoj")
    assert [parse_tag(token.tag_) for token in doc] == [("N", "PL"), ("PST", "V"), ("PST", "V")]
    assert [token._.wwm_unknown for token in doc] == [True, True, False]


def test_tables_of_words_give_signs_and_numbers_no_tag():
    rows = [(stem, stem + end, tag) for stem in stems(30, 0) for end, tag in [("oj", "N;PL"), ("is", "V;PST")]]
    nlp = pipeline(tables=rows)
    doc = nlp("zufexoj , 12")
    assert [(bool(token.tag_), bool(token._.wwm_tags)) for token in doc] == [(True, True), *[(False, False)] * 2]
    nlp.get_pipe(NAME).add_exception(",", "SIGN")
    assert nlp("zufexoj ,")[1].tag_ == "SIGN"
    assert pipeline(tables=[*rows, ("7", "7", "NUM")])("12")[0].tag_


def test_tagged_words_alone_train_a_guesser(tmp_path):
    lines = [f"{stem}{end}\t1\t{tag}\n" for stem in stems(60, 0) for end, tag in [("oj", PLURAL), ("is", PAST)]]
    (tmp_path / "words.tsv").write_text("".join(lines))
    assert tags(pipeline(words=tmp_path / "words.tsv")("zufexoj zufexis")) == [PLURAL, PAST]


@pytest.mark.parametrize("resource", ["words", "tables"])
def test_a_resource_tells_apart_what_spelling_cannot(resource):
    """Bare stems are nouns or verbs at random. Only their sister forms, or their lemmas, say which."""
    kinds = {stem: ("NOUN", "oj") if i % 2 else ("VERB", "et") for i, stem in enumerate(dict.fromkeys(stems(360, 5)))}
    template = corpus(1)[0][0]
    sentences = [[template._replace(form=stem, lemma=stem, pos=pos, morph="_")] for stem, (pos, _) in kinds.items()]
    given = {
        "words": [stem + ending for stem, (_, ending) in kinds.items()],
        "tables": [(stem + ending, stem, "") for stem, (_, ending) in kinds.items()],
    }
    nlp = load(pipeline(sentences[40:] + corpus(20), **{resource: given[resource]}).get_pipe(NAME).to_bytes())
    assert sum(nlp(word.form)[0].pos_ == word.pos for (word,) in sentences[:40]) >= 36


def test_training_is_repeatable_and_leaves_global_randomness_alone(saved):
    np.random.seed(7)
    assert pipeline(corpus()).get_pipe(NAME).to_bytes() == saved
    assert np.random.random() == np.random.RandomState(7).random()


def test_a_loaded_model_gives_exactly_the_same(tmp_path):
    nlp = pipeline(corpus(40))
    nlp.to_disk(tmp_path)
    expected = [token._.wwm_tags for token in nlp(TEXT)]
    for copy in spacy.load(tmp_path), pickle.loads(pickle.dumps(nlp)):
        assert [token._.wwm_tags for token in copy(TEXT)] == expected
    (doc,) = (
        DocBin(store_user_data=True)
        .from_bytes(DocBin(store_user_data=True, docs=[nlp(TEXT)]).to_bytes())
        .get_docs(nlp.vocab)
    )
    assert [token._.wwm_tags for token in doc] == expected


def test_memory_zones_threads_and_foreign_vocabularies(nlp):
    expected = [NOMINATIVE, PAST, "POS=ADP", ACCUSATIVE, "POS=PUNCT"]
    for _ in range(2):
        with nlp.memory_zone():
            assert tags(nlp(TEXT)) == expected
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(lambda _: tags(nlp(TEXT)), range(12))) == [expected] * 12
    assert tags(nlp.get_pipe(NAME)(spacy.blank("xx")(TEXT))) == expected


def test_a_tag_that_is_also_a_word_outlives_a_memory_zone():
    nlp = load(pipeline(corpus(20, xpos=True)).get_pipe(NAME).to_bytes())
    with nlp.memory_zone():
        nlp("NN zufexa")
    assert nlp("po zufexa")[1].tag_ == "NN"


def test_any_thinc_network_of_the_right_shape_serves(saved):
    @spacy.registry.architectures("test_window.v1")
    def build():
        return chain(expand_window(1), Relu(32, 96))

    config = {"model": {"@architectures": "test_window.v1"}}
    nlp = load(pipeline(corpus(), config).get_pipe(NAME).to_bytes(), **config)
    assert tags(nlp(TEXT))[3] == ACCUSATIVE
    with pytest.raises(ModelError, match="setting `model`"):
        load(saved, **config)


@pytest.mark.parametrize("part", ["features", "weights", "lexicon"])
def test_a_model_whose_parts_do_not_fit_is_refused(saved, part):
    state = storage.unpack(saved)
    model = state["model"]
    if part == "features":
        model[part] = model[part][1:]
    elif part == "weights":
        model[part]["links"] = model[part]["links"][1:]
    else:
        model[part]["columns"][4, 0] = -5
    with pytest.raises(ModelError, match="damaged"):
        load(storage.pack(state))


def test_misuse_is_explained():
    with pytest.raises(NotTrainedError):
        spacy.blank("xx").add_pipe(NAME).guess("a")
    with pytest.raises(DataError, match="corpus with tags"):
        pipeline([[word._replace(pos="", morph="") for word in corpus(1)[0]]], words=["a", "b"])
    with pytest.raises(SettingError, match="'all', 'unknown'"):
        pipeline(config={"scope": "some"})
    with pytest.raises(SettingError, match="threshold"):
        pipeline(config={"threshold": 2.0})


def test_one_word_is_enough_to_train():
    assert tags(pipeline([corpus(1)[0][-1:]])("abcdefghijklm ;")) == ["POS=PUNCT"] * 2


def test_pretrained_vectors_tag_words_that_nothing_else_tells_apart(tmp_path):
    nlp, words = spacy.blank("xx"), list(dict.fromkeys(stems(700, 3)))
    classes = {word: ["NOUN", "VERB"][n % 2] for n, word in enumerate(words)}
    for n, word in enumerate(words):
        nlp.vocab.set_vector(word, np.float32([1 - n % 2, n % 2, 1]))
    corpus = [Example(doc, doc) for word in words[40:] for doc in [Doc(nlp.vocab, [word], pos=[classes[word]])]]
    nlp.add_pipe(NAME).initialize(lambda: corpus)
    nlp.to_disk(tmp_path)
    loaded = spacy.load(tmp_path)
    assert [loaded(word.title())[0].pos_ for word in words[:40]] == [classes[word] for word in words[:40]]
    bare = spacy.blank("xx")
    bare.add_pipe(NAME).from_bytes(nlp.get_pipe(NAME).to_bytes())
    with pytest.raises(ModelError, match="word vectors"):
        bare(words[0])


def test_tags_of_tables_are_written_in_the_users_order():
    nlp = spacy.blank("xx")
    nlp.add_pipe(NAME).initialize(tables=[("go", "went", "V;PST;3;SG"), ("go", "go", "V;NFIN")])
    assert nlp("went")[0].tag_ == nlp.get_pipe(NAME).guess("went")[0][0] == "V;PST;3;SG"
