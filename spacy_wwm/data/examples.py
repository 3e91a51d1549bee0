"""spaCy's Examples as plain sentences."""

from collections.abc import Iterable
from itertools import islice
from typing import Any

import numpy as np
from spacy.attrs import DEP, IDX, LEMMA, MORPH, ORTH, POS, SENT_START, SPACY, TAG
from spacy.strings import get_string_id
from spacy.tokens import Doc
from spacy.training import Example

from ..text.case import compose
from ..text.normal_form import NormalForm
from .docs import MULTIWORD, NORMAL_FORM, PARAGRAPH, notes
from .records import Sentence, SurfaceToken, Word


def read_examples(examples: Iterable[Example]) -> list[Sentence]:
    """The reference side's sentences, without white space. The dummy of a bare `nlp.initialize()` gives none."""
    return read_with_normal_form(examples)[0]


def read_with_normal_form(examples: Iterable[Example]) -> tuple[list[Sentence], NormalForm]:
    """What `read_examples` gives, and the normal form that the words had in the Docs, or in their files."""
    words: dict[tuple[int, ...], Word] = {}
    sentences: list[Sentence] = []
    forms, spellings = [], []
    for example in examples:
        doc, known = example.reference, len(words)
        sentences += _sentences(doc, words)
        spellings += [doc.vocab.strings[key[0]] for key in islice(reversed(words), len(words) - known)]
        forms.append(NormalForm(doc.user_data.get(NORMAL_FORM, NormalForm.COMPOSED)))
    form = NormalForm.commonest([NormalForm.detect("\n".join(spellings)), *forms])
    return [] if sentences == [[Word("x"), Word("y"), Word("z")]] else sentences, form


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


def read_surface(examples: Iterable[Example]) -> list[list[SurfaceToken]]:
    """The reference side's sentences as they are written. Docs of bare text, or with unknown spaces, give none."""
    sentences: list[list[SurfaceToken]] = []
    for example in filter(shows_tokenization, examples):
        _add_surface(example.reference, sentences)
    return sentences


def shows_tokenization(example: Example) -> bool:
    """Whether its reference is annotated, and so has tokens that no program guessed, with the spaces between them."""
    doc = example.reference
    if not len(doc) or doc.has_unknown_spaces:
        return False
    return any(map(doc.has_annotation, ("POS", "TAG", "LEMMA"))) or bool(doc.to_array(SENT_START)[1:].any())


def _add_surface(doc: Doc, sentences: list[list[SurfaceToken]]) -> None:
    strings: Any = doc.vocab.strings
    multiwords, paragraphs = notes(doc, MULTIWORD), notes(doc, PARAGRAPH)
    rows = doc.to_array([SPACY, SENT_START, IDX]).tolist()
    words = [Word(*map(strings.__getitem__, row)) for row in doc.to_array([ORTH, LEMMA, POS, MORPH, TAG]).tolist()]
    place, opens = 0, True
    while place < len(rows):
        _, starts, offset = rows[place]
        text, size = multiwords.get(offset, (words[place].form, 1))
        opens |= starts == 1
        if sentences and (text.isspace() or offset in paragraphs):
            last = sentences[-1][-1]
            sentences[-1][-1] = last._replace(space="\n" if "\n" in text or offset in paragraphs else " ")
        if not text.isspace():
            if opens:
                sentences.append([])
            has_space = rows[min(place + size, len(rows)) - 1][0]
            sentences[-1].append(SurfaceToken(text.strip(), " " * has_space, tuple(words[place : place + size])))
            opens = False
        place += size


def _parts_of_broken_words(doc: Doc) -> list[int]:
    """The tokens that `goeswith` joins, such as `mellow dramatic`. The lemma of the whole is that of no part."""
    later = np.flatnonzero(doc.to_array(DEP) == get_string_id("goeswith")).tolist()
    return later + [doc[place].head.i for place in later]


def _word(form: str, lemma: str, pos: str, morph: str, xpos: str) -> Word:
    """A typo does not teach its lemma. `spacy convert` keeps CoNLL-U's `_` as a lemma and a tag, where it is none."""
    has_lemma = (lemma != "_" or form == "_") and "Typo=Yes" not in morph
    return Word(form, lemma if has_lemma else "", pos, morph, "" if xpos == "_" else xpos)
