"""CoNLL-U sentences as spaCy's Docs."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from spacy import attrs
from spacy.parts_of_speech import IDS as POS_IDS
from spacy.tokens import Doc
from spacy.vocab import Vocab

from ..errors import DataError
from ..text.normal_form import NormalForm
from .conllu import DEPREL, FEATS, FORM, HEAD, LEMMA, UPOS, XPOS, ConlluSentence, Row

MULTIWORD, PARAGRAPH = "wwm_multiword", "wwm_paragraph"
"""Token extensions: the text and size of a multi-word token that starts there; whether a paragraph does."""
NORMAL_FORM = "wwm_normal_form"
"""A key of `user_data`: the name of the normal form that a Doc's file had, if it was not composed."""


def bare_doc(vocab: Vocab, sentences: Sequence[ConlluSentence]) -> Doc:
    """One token for each syntactic word, with spaces and sentence starts, and nothing else."""
    words = [row[FORM] for sentence in sentences for row in sentence.words]
    doc = Doc(vocab, words, [space for sentence in sentences for space in sentence.spaces()])
    return _with_starts(doc, sentences)


def _note_surface(doc: Doc, sentences: Sequence[ConlluSentence]) -> None:
    """Keep what only a tokenizer needs: the multi-word tokens, and the starts of paragraphs."""
    first = 0
    for sentence in sentences:
        if any(comment.startswith(("# newpar", "# newdoc")) for comment in sentence.comments):
            _note(doc, first, PARAGRAPH, True)
        for start, end, row in sentence.ranges():
            _note(doc, first + start, MULTIWORD, (row[FORM], end - start))
        first += len(sentence.words)


def _note(doc: Doc, place: int, name: str, value: object) -> None:
    """As `components.extensions` stores it, so that it stays with its token."""
    data: Any = doc.user_data
    data["._.", name, doc[place].idx, None] = len(doc[place]), value


def notes(doc: Doc, name: str) -> dict[int, Any]:
    """The values of `MULTIWORD` or `PARAGRAPH`, by the character offset of their token."""
    data: Any = doc.user_data
    return {key[2]: entry[1] for key, entry in data.items() if isinstance(key, tuple) and key[1:2] == (name,)}


def annotated(doc: Doc, attributes: list[int | str], values: Any) -> Doc:
    """The Doc with a row of `values` set on each token. They are unsigned, so -1 is 2**64 - 1."""
    array: Any = np.asarray(values, np.uint64)
    return doc.from_array(attributes, array)


class DocMaker:
    """Makes annotated Docs of one file's sentences. `_` is a missing value, save as the lemma of `_`."""

    def __init__(self, vocab: Vocab, source: object, normal_form: NormalForm = NormalForm.COMPOSED) -> None:
        self.vocab = vocab
        self.source = source
        self.normal_form = normal_form

    def __call__(self, sentences: Sequence[ConlluSentence]) -> Doc:
        doc = bare_doc(self.vocab, sentences)
        _note_surface(doc, sentences)
        if self.normal_form is not NormalForm.COMPOSED:
            doc.user_data[NORMAL_FORM] = self.normal_form.value
        values = [
            self._hashes(row, line) for sentence in sentences for row, line in zip(sentence.words, sentence.lines)
        ]
        annotated(doc, [attrs.LEMMA, attrs.POS, attrs.TAG, attrs.MORPH], values)
        arcs = [arc for sentence in sentences for arc in self._arcs(sentence)]
        if any(label for _, label in arcs):
            annotated(doc, [attrs.HEAD, attrs.DEP], arcs)
            _with_starts(doc, sentences)  # spaCy has just reset them from the trees, which may be partial
        return doc

    def _hashes(self, row: Row, line: int) -> tuple[int, int, int, int]:
        """FEATS of `_` beside a part of speech means no features; on an untagged word, it means not annotated."""
        add, pos, feats = self.vocab.strings.add, row[UPOS], row[FEATS]
        if pos != "_" and pos not in POS_IDS:
            cause = f"UPOS is {pos!r}, which is not a universal part of speech; other tags go in the XPOS column"
            raise DataError.at(self.source, line, cause)
        if feats != "_" and any(feature.count("=") != 1 for feature in feats.split("|")):
            raise DataError.at(self.source, line, f"FEATS is {feats!r}; expected Name=Value pairs parted by `|`")
        return (
            0 if row[LEMMA] == "_" != row[FORM] else add(row[LEMMA]),
            POS_IDS.get(pos, 0),
            0 if row[XPOS] == "_" else add(row[XPOS]),
            0 if pos == feats == "_" else self.vocab.morphology.add(feats),
        )

    def _arcs(self, sentence: ConlluSentence) -> list[tuple[int, int]]:
        """Each word's offset to its head, as an unsigned number, and its label; zeros where it has no head."""
        size = len(sentence.words)
        numbers = {"_": 0} | {str(number): number for number in range(size + 1)}
        heads, arcs = [0], []
        for number, (row, line) in enumerate(zip(sentence.words, sentence.lines), 1):
            if (head := numbers.get(row[HEAD])) is None:
                raise DataError.at(self.source, line, f"HEAD is {row[HEAD]!r}; expected `_` or 0 to {size}")
            label = "ROOT" if row[HEAD] == "0" else "" if not head else "dep" if row[DEPREL] == "_" else row[DEPREL]
            heads.append(head)
            arcs.append(((head - number) % 2**64 if head else 0, self.vocab.strings.add(label)))
        if word := _on_cycle(heads):
            raise DataError.at(self.source, sentence.lines[word - 1], "this word is its own ancestor through HEAD")
        return arcs


def _on_cycle(heads: list[int]) -> int:
    """A word from which the heads lead back to itself, or 0."""
    reached_from = [0] * len(heads)
    for start in range(1, len(heads)):
        word = start
        while word and not reached_from[word]:
            reached_from[word], word = start, heads[word]
        if reached_from[word] == start:
            return word
    return 0


def _with_starts(doc: Doc, sentences: Sequence[ConlluSentence]) -> Doc:
    starts = [2**64 - 1 if index else 1 for sentence in sentences for index in range(len(sentence.words))]
    return annotated(doc, [attrs.SENT_START], starts)
