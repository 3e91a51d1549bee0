"""A treebank as the four columns that every system sees, and as spaCy's Docs."""

from pathlib import Path
from typing import NamedTuple

import spacy
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example


class Word(NamedTuple):
    """As in CoNLL-U, `_` is a missing value."""

    form: str
    lemma: str
    upos: str = "_"
    feats: str = "_"


Sentence = list[Word]


def read_treebank(path: Path) -> list[Sentence]:
    nlp = spacy.blank("xx")
    corpus = spacy.registry.readers.get("spacy_wwm.Corpus.v1")(path, sentences_per_doc=1)
    return [from_doc(example.reference) for example in corpus(nlp)]


def from_doc(doc: Doc) -> Sentence:
    return [Word(token.text, token.lemma_ or "_", token.pos_ or "_", str(token.morph) or "_") for token in doc]


def to_doc(nlp: Language, sentence: Sentence, tags: bool = False, lemmas: bool = False) -> Doc:
    doc = Doc(nlp.vocab, [word.form for word in sentence])
    for token, word in zip(doc, sentence):
        if lemmas and (word.lemma != "_" or word.form == "_"):
            token.lemma_ = word.lemma
        if tags and word.upos != "_":
            token.pos_ = word.upos
            token.set_morph(word.feats)
    return doc


def to_examples(nlp: Language, sentences: list[Sentence]) -> list[Example]:
    return [Example(to_doc(nlp, sentence), to_doc(nlp, sentence, tags=True, lemmas=True)) for sentence in sentences]
