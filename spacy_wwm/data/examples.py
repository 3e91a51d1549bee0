"""spaCy's Examples as plain sentences."""

from collections.abc import Iterable

import numpy as np
from spacy.attrs import LEMMA, MORPH, ORTH, POS, SENT_START, TAG
from spacy.tokens import Doc
from spacy.training import Example

from ..text.case import compose
from .records import Sentence, Word


def read_examples(examples: Iterable[Example]) -> list[Sentence]:
    """The reference side's sentences, without white space. The dummy of a bare `nlp.initialize()` gives none."""
    words: dict[tuple[int, ...], Word] = {}
    sentences = [sentence for example in examples for sentence in _sentences(example.reference, words)]
    return [] if sentences == [[Word("x"), Word("y"), Word("z")]] else sentences


def _sentences(doc: Doc, words: dict[tuple[int, ...], Word]) -> list[Sentence]:
    strings = doc.vocab.strings
    sentences: list[Sentence] = [[]]
    columns = doc.to_array([ORTH, LEMMA, POS, MORPH, TAG, SENT_START]).astype(np.uint64)
    for *hashes, starts in columns.tolist():
        if (word := words.get(key := tuple(hashes))) is None:
            word = words[key] = _word(*(compose(strings[value]) for value in key))
        if starts == 1:
            sentences.append([])
        if not word.form.isspace():
            sentences[-1].append(word)
    return [sentence for sentence in sentences if sentence]


def _word(form: str, lemma: str, pos: str, morph: str, xpos: str) -> Word:
    """`spacy convert` keeps CoNLL-U's `_` as a lemma and as a tag, where it means that there is none."""
    return Word(form, "" if lemma == "_" != form else lemma, pos, morph, "" if xpos == "_" else xpos)
