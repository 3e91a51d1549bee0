"""Every component says the same of a word, however it is typed."""

import pytest
import spacy
from six_samples import PAST, ROOT, trained
from spacy.tokens import Doc
from treebank_samples import examples

from spacy_wwm import NotTrainedError
from spacy_wwm.data.examples import read_examples

WORDS = ["Die", "Kinder", "kauften", "workers", "firing"]
TYPED = ["Ｄie", "Kin\u00adder", "kauf\u200bten", "work\u00aders", "ﬁring"]


def said(nlp, words):
    return [
        (t.lemma_, t.pos_, str(t.morph), t._.wwm_unknown, t._.wwm_lexeme, t._.wwm_base, t._.wwm_inflect(PAST))
        for t in nlp(Doc(nlp.vocab, words))
    ]


def test_all_components_read_a_variant_as_the_word():
    assert said(trained(), TYPED) == said(trained(), WORDS)
    segment = trained().get_pipe("wwm_segmenter").segment
    assert len(segment("workers")) > 1
    assert [morph.replace("\u00ad", "") for morph in segment("wo\u00adrkers")] == segment("workers")
    for name in "wwm_inflector", "wwm_paradigms":
        assert trained().get_pipe(name).paradigm("kau\u00adfen") == trained().get_pipe(name).paradigm("kaufen")


def test_a_pipeline_of_format_1_does_too():
    nlp = spacy.load(ROOT / "tests" / "saved" / "format1" / "wwm_lemmatizer")
    assert nlp("Kin\u00addern")[0].lemma_ == nlp("Kindern")[0].lemma_ == "Kind"


def test_a_typo_teaches_no_lemma():
    nlp = spacy.blank("xx")
    [example] = examples(nlp, ["mellow/melodramatic/ADJ dramatic/x/X teh/the/DET cats/cat/NOUN"])
    doc = example.reference
    doc[1].head, doc[1].dep_ = doc[0], "goeswith"
    doc[2].set_morph("Typo=Yes")
    assert [word.lemma for word in read_examples([example])[0]] == ["", "", "", "cat"]


def test_a_forgotten_initialize_names_the_call_that_spares_the_other_components():
    nlp = spacy.blank("de")
    nlp.add_pipe("sentencizer")
    nlp.add_pipe("wwm_lemmatizer", name="lemmas")
    with pytest.raises(NotTrainedError, match=r'`nlp.get_pipe\("lemmas"\).initialize\(\)`.* Do not call `nlp.init'):
        nlp("Häuser")


def test_initialize_takes_no_arguments(tmp_path):
    trained().to_disk(tmp_path)
    for name, pipe in spacy.load(tmp_path).pipeline:
        pipe.initialize()
        assert pipe.to_bytes() == trained().get_pipe(name).to_bytes()
