"""The lemmatizer with no data, after spaCy's own pipelines."""

import os
from pathlib import Path

import pytest
import spacy


def with_lemmatizer(package):
    folder = os.environ.get("SPACY_MODELS")
    found = sorted(Path(folder).glob(f"**/{package}-3*/config.cfg")) if folder else []
    if not found and not spacy.util.is_package(package):
        pytest.skip(f"{package} is neither installed nor under $SPACY_MODELS")
    nlp = spacy.load(found[0].parent if found else package, exclude=["ner"])
    nlp.add_pipe("wwm_lemmatizer", config={"overwrite": True}).initialize()
    return nlp


@pytest.fixture(scope="module")
def english():
    return with_lemmatizer("en_core_web_sm")


@pytest.fixture(scope="module")
def german():
    return with_lemmatizer("de_core_news_sm")


def lemma(nlp, text, word):
    return next(token.lemma_ for token in nlp(text) if token.text == word)


@pytest.mark.parametrize(
    ("text", "word", "expected"),
    [
        ("The meeting was long.", "meeting", "meeting"),
        ("We are meeting them today.", "meeting", "meet"),
        ("He cut it with a saw.", "saw", "saw"),
        ("I saw her there.", "saw", "see"),
        ("The leaves are green.", "leaves", "leaf"),
        ("She leaves at noon.", "leaves", "leave"),
        ("They met an Italian painter.", "Italian", "Italian"),
        ("New York is large.", "New", "New"),
    ],
)
def test_english(english, text, word, expected):
    assert lemma(english, text, word) == expected


@pytest.mark.parametrize(
    ("text", "word", "expected"),
    [
        ("Fragen kosten nichts.", "Fragen", "Frage"),
        ("Wir fragen ihn.", "fragen", "fragen"),
        ("Bäume brauchen Wasser.", "Bäume", "Baum"),
        ("Wir trinken von den Säften.", "Säften", "Saft"),
        ("Wir trinken.", ".", "."),
    ],
)
def test_german(german, text, word, expected):
    assert lemma(german, text, word) == expected


def test_german_nouns_need_no_tagger(german):
    with german.select_pipes(enable=["wwm_lemmatizer"]):
        assert [german(text)[0].lemma_ for text in ("Bäume", "Stunden vergingen.")] == ["Baum", "Stunde"]
