import pytest
import spacy
from spacy.tokenizer import Tokenizer
from spacy.tokens import Doc

from spacy_wwm.data.tokenizing import tokenize

NLP = spacy.blank("en")


def test_ordinary_text_long_words_and_long_addresses_are_cut_as_ever():
    text = f"I don't know. {'a' * 5000}, (https://example.org/{'a%20b/' * 200}) " * 3
    assert [t.text for t in tokenize(NLP.tokenizer, text)] == [t.text for t in NLP.tokenizer(text)]


@pytest.mark.parametrize("run", ["!" * 40_000, "(a)'s" * 4000, "_" * 9000, "😀" * 9000], ids=lambda run: ascii(run[:2]))
def test_the_rules_never_see_a_long_run_of_punctuation(run):
    lengths = []

    def suffix_search(text):
        lengths.append(len(text))
        return NLP.tokenizer.suffix_search(text)

    text = f"We don't {run}  stop"
    doc = tokenize(Tokenizer(NLP.vocab, NLP.tokenizer.rules, suffix_search=suffix_search), text)
    assert doc.text == text and max(lengths) <= 400
    assert doc[2].norm_ == "not" and [token.i for token in doc if token.is_sent_start] == [0]


@pytest.mark.parametrize("text", ["猫が魚を食べた。" * 9000, "猫" * 60_000], ids=["sentences", "unbroken"])
def test_a_wrapped_splitter_gets_pieces_that_end_with_sentences(text):
    pieces = []

    class Splitter:
        __module__ = "spacy.lang.ja"

        def __call__(self, piece):
            pieces.append(piece)
            return Doc(NLP.vocab, [piece], [False], lemmas=["猫"])

    doc = tokenize(Splitter(), text)
    assert doc.text == text and doc[-1].lemma_ == "猫"
    assert max(map(len, pieces)) <= 1500 and {piece[-1] for piece in pieces} == {text[-1]}
