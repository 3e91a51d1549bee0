"""A pipeline run over batches of text or CoNLL-U, and the bytes of its results in each format."""

from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from dataclasses import replace
from functools import cached_property
from itertools import count
from typing import Any

from spacy.language import Language
from spacy.parts_of_speech import IDS as POS_IDS
from spacy.pipeline import Sentencizer
from spacy.tokens import Doc, DocBin, MorphAnalysis

from ..components.tag_guesser import TagGuesser
from ..components.tokenizer import Tokenizer
from ..data.conllu import DEPREL, FEATS, HEAD, LEMMA, UPOS, XPOS, ConlluSentence
from ..data.docs import DocMaker
from ..data.tokenizing import tokenize
from ..text.case import compose
from .formats import Annotated, add_flat_tree, conllu_text, from_conllu, from_tokens, json_line

_COLUMNS = {
    ("token.lemma", "LEMMA"): [LEMMA],
    ("token.pos", "POS"): [UPOS],
    ("token.tag", "TAG"): [XPOS],
    ("token.morph", "MORPH"): [FEATS],
    ("token.dep", "DEP"): [HEAD, DEPREL],
}
_PROBE = ["The", "dogs", "barked", "3", "times", "."]
_MOST_STRINGS = 500_000
"""Past this many, new strings are freed after each batch. Until then the tokenizer may cache, which is faster."""


class Annotator:
    """With `flat_trees`, a sentence that has no tree gets a placeholder."""

    def __init__(self, nlp: Language, flat_trees: bool = False) -> None:
        self.nlp = nlp
        self.flat_trees = flat_trees
        self.assigns = {name for pipe in nlp.pipe_names for name in nlp.get_pipe_meta(pipe).assigns}
        has_sentences = "token.is_sent_start" in self.assigns
        if isinstance(tokenizer := nlp.tokenizer, Tokenizer):
            has_sentences |= tokenizer.is_trained and tokenizer.sentences
        self._splitter = None if has_sentences else Sentencizer()

    @cached_property
    def columns(self) -> set[int]:
        """Those that the pipeline sets. Not every component declares what it does, so a few words are tried too."""
        probe = self.nlp(Doc(self.nlp.vocab, _PROBE))
        is_set = {key: key[0] in self.assigns or probe.has_annotation(key[1]) for key in _COLUMNS}
        return {column for key, columns in _COLUMNS.items() if is_set[key] for column in columns}

    @cached_property
    def _hidden(self) -> set[int]:
        corrects_tags = any(isinstance(pipe, TagGuesser) and pipe.scope == "unknown" for _, pipe in self.nlp.pipeline)
        return self.columns - {UPOS, XPOS, FEATS} if corrects_tags else self.columns

    def __call__(self, inputs: Iterable[tuple[object, list[Any]]], form: str, prefix: str = "") -> Iterator[bytes]:
        """`inputs` has (file, batch) pairs. The sentences of text are numbered through all of them, after `prefix`."""
        identifiers, binary = (f"{prefix}{number}" for number in count(1)), DocBin(store_user_data=True)
        for source, batch in inputs:
            with self.nlp.memory_zone() if len(self.nlp.vocab.strings) > _MOST_STRINGS else nullcontext():
                given = not isinstance(batch[0], str)
                docs = self._from_conllu(batch, source, form) if given else self._from_text(batch, form == "conllu")
                if form == "spacy":
                    for doc in filter(len, docs):
                        binary.add(doc)
                    continue
                if given:
                    sentences = [from_conllu(sentence, list(doc), self.columns) for sentence, doc in zip(batch, docs)]
                else:
                    sentences = list(_sentences(docs, identifiers))
                chunk = "".join(self._format(sentence, form) for sentence in sentences)
            yield chunk.encode()
        if form == "spacy":
            yield binary.to_bytes()

    def sentences_of(self, lines: list[str]) -> list[ConlluSentence]:
        """The sentences that are written for these lines of text."""
        return [sentence for sentence, _ in _sentences(self._from_text(lines, True), map(str, count(1)))]

    def _format(self, annotated: Annotated, form: str) -> str:
        if self.flat_trees:
            add_flat_tree(annotated.sentence)
        return (conllu_text if form == "conllu" else json_line)(annotated, self.assigns)

    def _from_text(self, lines: list[str], composed: bool) -> list[Doc]:
        texts = (" ".join(line.split()) for line in (map(compose, lines) if composed else lines))
        docs = (tokenize(self.nlp.tokenizer, text) for text in texts)
        return list(self.nlp.pipe(map(self._splitter, docs) if self._splitter else docs))

    def _from_conllu(self, sentences: list[ConlluSentence], source: object, form: str) -> list[Doc]:
        """The pipeline sees the columns that it does not set, so a lemmatizer alone goes by the file's tags."""
        make = DocMaker(self.nlp.vocab, source)
        hidden = self._hidden if form == "spacy" else self._hidden | {HEAD, DEPREL}
        docs = list(self.nlp.pipe(make([_without(sentence, hidden)]) for sentence in sentences))
        if form == "spacy":
            for sentence, doc in zip(sentences, docs):
                _restore(doc, sentence)
        return docs


def _without(sentence: ConlluSentence, columns: set[int]) -> ConlluSentence:
    words = [["_" if column in columns else cell for column, cell in enumerate(row)] for row in sentence.words]
    return replace(sentence, words=words)


def _restore(doc: Doc, sentence: ConlluSentence) -> None:
    """Give back the tags that were hidden from the pipeline, where it has set none."""
    for token, row in zip(doc, sentence.words):
        if not token.tag and row[XPOS] != "_":
            token.tag_ = row[XPOS]
        if not token.pos and row[UPOS] in POS_IDS:
            token.pos_ = row[UPOS]
        if not token.has_morph() and "=" in row[FEATS]:
            token.morph = MorphAnalysis(doc.vocab, row[FEATS])


def _sentences(docs: list[Doc], identifiers: Iterator[str]) -> Iterator[Annotated]:
    for doc in docs:
        for span in doc.sents:
            yield from_tokens(list(span), next(identifiers))
