"""spaCy's Examples as plain sentences."""

from collections.abc import Iterable

import numpy as np
from spacy.attrs import DEP, LEMMA, MORPH, ORTH, POS, SENT_START, TAG
from spacy.strings import get_string_id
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
    columns[_parts_of_broken_words(doc), 1] = 0
    for *hashes, starts in columns.tolist():
        if (word := words.get(key := tuple(hashes))) is None:
            word = words[key] = _word(*(compose(strings[value]) for value in key))
        if starts == 1:
            sentences.append([])
        if not word.form.isspace():
            sentences[-1].append(word)
    return [sentence for sentence in sentences if sentence]


def _parts_of_broken_words(doc: Doc) -> list[int]:
    """The tokens that `goeswith` joins, such as `mellow dramatic`. The lemma of the whole is that of no part."""
    later = np.flatnonzero(doc.to_array(DEP) == get_string_id("goeswith")).tolist()
    return later + [doc[place].head.i for place in later]


def _word(form: str, lemma: str, pos: str, morph: str, xpos: str) -> Word:
    """A typo does not teach its lemma. `spacy convert` keeps CoNLL-U's `_` as a lemma and a tag, where it is none."""
    has_lemma = (lemma != "_" or form == "_") and "Typo=Yes" not in morph
    return Word(form, lemma if has_lemma else "", pos, morph, "" if xpos == "_" else xpos)
