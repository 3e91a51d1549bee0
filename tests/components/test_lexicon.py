import pickle
import unicodedata

import networkx as nx
import pytest
import spacy
from lexicon_samples import COMPOUNDS, HIDDEN, NOUNS, VERBS, WORDS, rows
from spacy.tokens import Doc
from spacy.training import Example

from spacy_wwm.errors import DataError, NotTrainedError, SettingError

VERB, NOUN = VERBS[1], NOUNS[0]
PAST = VERB[:-2] + "te"


def train(words=WORDS, **config):
    nlp = spacy.blank("xx")
    nlp.add_pipe("wwm_lexicon", config={"max_rules": 300} | config).initialize(lambda: [], nlp=nlp, words=words)
    return nlp


def analyses(nlp, words):
    return [(token._.wwm_base, token._.wwm_root) for token in nlp(Doc(nlp.vocab, words))]


@pytest.fixture(scope="module")
def trained():
    return train()


@pytest.fixture
def nlp(trained):
    copy = spacy.blank("xx")
    copy.add_pipe("wwm_lexicon").from_bytes(trained.get_pipe("wwm_lexicon").to_bytes())
    return copy


@pytest.fixture
def pipe(nlp):
    return nlp.get_pipe("wwm_lexicon")


def test_prefixed_verbs_hang_from_the_plain_verb(nlp, pipe):
    assert analyses(nlp, [VERB, "er" + VERB, "be" + VERB, "an" + VERB]) == [(None, VERB)] + [(VERB, VERB)] * 3
    assert pipe.family(PAST)[0] == VERB and len(pipe.family(PAST)) == 7
    assert set(pipe.to_networkx(PAST)) == set(pipe.family(VERB))


def test_new_words_are_inserted_back_formed_or_split(nlp, pipe):
    compound = f"{NOUNS[50]}s{NOUNS[60]}"
    assert analyses(nlp, [compound])[0][0] == NOUNS[60]
    assert pipe.family(HIDDEN[0])[0] == VERBS[5] and HIDDEN[0] in pipe.family(HIDDEN[0])
    assert pipe.family("Zwirbungen") == ["Zwirbung", "Zwirbungen"]
    assert pipe.compound(compound.title()) == (NOUNS[50], "s", NOUNS[60])
    assert pipe.explain(COMPOUNDS[0])[0] == (COMPOUNDS[0], NOUNS[12], "/X/ -> (/Y/ -> /XsY/)")


@pytest.mark.parametrize("method", ["ranked", "generative"])
@pytest.mark.parametrize("words", [WORDS, sorted(WORDS)], ids=["counts", "bare"])
def test_expansion_finds_hidden_words(method, words):
    pipe = train(words, method=method).get_pipe("wwm_lexicon")
    new = pipe.expand(60)
    found, costs = [word for word, *_ in new], [cost for _, cost, *_ in new]
    assert len(set(found) - set(WORDS)) == len(found) and costs == sorted(costs)
    assert len(set(found) & set(HIDDEN)) >= len(HIDDEN) / 2
    assert {row.rule for row in new} <= {row.rule for row in pipe.rules()} and all(row.base in WORDS for row in new)
    assert pipe.expand(max_cost=costs[5])[:6] == new[:6]
    assert nx.is_branching(pipe.to_networkx())


def test_tags_are_part_of_the_rules():
    pipe = train([(form, count, tag) for _, form, tag, count in rows() if form in WORDS]).get_pipe("wwm_lexicon")
    assert pipe.explain(NOUN + "en", "N;PL")[0].rule == "/X/ N;SG -> /Xen/ N;PL"
    assert pipe.explain("zwirbungen", "N;PL")[0].base == "zwirbung"
    assert pipe.to_networkx().has_edge((NOUN, "N;SG"), (NOUN + "en", "N;PL"))
    assert set(HIDDEN) & {word for word, *_ in pipe.expand(20)}
    assert pickle.loads(pickle.dumps(pipe)).family(VERB) == pipe.family(VERB)


def test_text_is_counted_and_the_commonest_spelling_kept():
    nlp = spacy.blank("xx")
    text = " , ".join(f"{noun.title()} {noun.title()} {noun} {noun}en" for noun in NOUNS)
    nlp.add_pipe("wwm_lexicon")
    nlp.initialize(lambda: [Example(nlp.make_doc(text), nlp.make_doc(text))])
    assert analyses(nlp, [NOUN.upper() + "EN"]) == [(NOUN.title(), NOUN.title())]
    assert nlp.get_pipe("wwm_lexicon").to_networkx().nodes[NOUN.title()] == {"count": 3}


def test_a_ban_applies_at_once_and_can_be_lifted(pipe):
    before = pipe.explain(NOUN + "en")
    banned = {before[0].rule, pipe.expand(1)[0].rule}
    for rule in banned:
        pipe.ban_rule(rule)
    graph = pipe.to_networkx()
    assert not banned & {*nx.get_edge_attributes(graph, "rule").values(), *(new.rule for new in pipe.expand(100))}
    assert nx.is_branching(graph)
    pipe.unban_rule(before[0].rule)
    assert pipe.explain(NOUN + "en") == before


def test_exceptions_outrank_the_model_and_make_no_cycle(nlp, pipe):
    pipe.add_exception(VERB, PAST)
    pipe.add_exception("ging", VERBS[3])
    pipe.add_exception(NOUN + "en", NOUN + "en")
    pipe.add_exception("x", "y")
    pipe.add_exception("y", "x")
    expected = [(VERB, PAST), (None, PAST), (VERBS[3], VERBS[3]), (None, NOUN + "en")]
    assert analyses(nlp, ["er" + VERB, PAST, "ging", NOUN + "en"]) == expected
    assert "ging" in pipe.family(VERBS[3]) and nx.is_branching(pipe.to_networkx())
    pipe.initialize(lambda: [], words=WORDS)
    assert analyses(nlp, ["er" + VERB, PAST, "ging", NOUN + "en"]) == expected


def test_an_exception_with_a_tag_needs_that_tag(nlp, pipe):
    pipe.add_exception("saw", "see", "POS=VERB")
    doc = nlp(Doc(nlp.vocab, ["saw", "saw"], pos=["VERB", "NOUN"]))
    assert [token._.wwm_base for token in doc] == ["see", None]


def test_added_words_join_families_and_are_no_longer_new(pipe):
    pipe.add_words([HIDDEN[0], "zwörbung", "zwörbungen"])
    pipe.add_words([(VERB, 3, "V;NFIN")])
    pipe.from_bytes(pipe.to_bytes())
    assert HIDDEN[0] in pipe.family(VERBS[5]) and HIDDEN[0] not in {word for word, *_ in pipe.expand(100)}
    assert pipe.family(unicodedata.normalize("NFD", "zwörbung")) == ["zwörbung", "zwörbungen"]
    assert PAST in pipe.family(VERB)


def test_what_is_no_word_passes_through(nlp):
    words = ["1984", " ", "a" * 100_000, "www.example.com", "漢字"]
    assert analyses(nlp, words) == [(None, word) for word in words]
    assert len(nlp("")) == 0


def test_a_saved_pipeline_gives_the_same_and_training_is_deterministic(trained, tmp_path):
    trained.to_disk(tmp_path)
    loaded, words = spacy.load(tmp_path), [*WORDS, *HIDDEN, "zwirbungen"]
    assert analyses(loaded, words) == analyses(trained, words)
    assert loaded.get_pipe("wwm_lexicon").expand(50) == trained.get_pipe("wwm_lexicon").expand(50)
    assert train().get_pipe("wwm_lexicon").to_bytes() == trained.get_pipe("wwm_lexicon").to_bytes()


@pytest.mark.parametrize("method", ["ranked", "generative"])
@pytest.mark.parametrize("words", [["1", "2"], ["a"], ["cat", "house"]])
def test_words_with_no_relatives_are_refused(method, words):
    with pytest.raises(DataError, match="nothing to learn"):
        train(words, method=method)


def test_misuse_is_explained(pipe):
    for config in {"method": "best"}, {"max_affix": 0}, {"max_inner": 11}, {"max_rules": 0}:
        with pytest.raises(SettingError, match="choose"):
            train(**config)
    with pytest.raises(SettingError, match="max_cost"):
        pipe.expand()
    with pytest.raises(NotTrainedError):
        spacy.blank("xx").add_pipe("wwm_lexicon").family("word")
