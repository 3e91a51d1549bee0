"""A pipeline run over batches of text or CoNLL-U, and the bytes of its results in each format."""

from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from dataclasses import replace
from itertools import count
from typing import Any

from spacy.language import Language
from spacy.parts_of_speech import IDS as POS_IDS
from spacy.pipeline import Sentencizer
from spacy.tokens import Doc, DocBin, MorphAnalysis, Token

from ..components.tag_guesser import TagGuesser
from ..data.conllu import DEPREL, FEATS, HEAD, LEMMA, UPOS, XPOS, ConlluSentence
from ..data.docs import DocMaker
from .formats import conllu_text, fill, json_line, rows_of

_COLUMNS = {
    "token.lemma": [LEMMA],
    "token.pos": [UPOS],
    "token.tag": [XPOS],
    "token.morph": [FEATS],
    "token.dep": [HEAD, DEPREL],
}
_MOST_STRINGS = 500_000
"""Past this many, new strings are freed after each batch. Until then the tokenizer may cache, which is faster."""


class Annotator:
    def __init__(self, nlp: Language) -> None:
        self.nlp = nlp
        self.assigns = {name for pipe in nlp.pipe_names for name in nlp.get_pipe_meta(pipe).assigns}
        self.columns = {column for name, columns in _COLUMNS.items() if name in self.assigns for column in columns}
        self._hidden = set(self.columns)
        if any(isinstance(pipe, TagGuesser) and pipe.scope == "unknown" for _, pipe in nlp.pipeline):
            self._hidden -= {UPOS, XPOS, FEATS}
        self._splitter = None if "token.is_sent_start" in self.assigns else Sentencizer()

    def __call__(self, inputs: Iterable[tuple[object, list[Any]]], form: str) -> Iterator[bytes]:
        """`inputs` has (file, batch) pairs. The sentences of text are numbered through all of them."""
        numbers, binary = count(1), DocBin(store_user_data=True)
        for source, batch in inputs:
            with self.nlp.memory_zone() if len(self.nlp.vocab.strings) > _MOST_STRINGS else nullcontext():
                given = not isinstance(batch[0], str)
                docs = self._from_conllu(batch, source, form) if given else self._from_text(batch)
                if form == "spacy":
                    for doc in filter(len, docs):
                        binary.add(doc)
                    continue
                sentences = zip(batch, map(list, docs)) if given else _sentences(docs, numbers)
                chunk = "".join(self._format(sentence, tokens, form) for sentence, tokens in sentences)
            yield chunk.encode()
        if form == "spacy":
            yield binary.to_bytes()

    def _format(self, sentence: ConlluSentence, tokens: list[Token], form: str) -> str:
        fill(sentence, tokens, self.columns)
        return (conllu_text if form == "conllu" else json_line)(sentence, tokens, self.assigns)

    def _from_text(self, lines: list[str]) -> list[Doc]:
        docs = (self.nlp.tokenizer(" ".join(line.split())) for line in lines)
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


def _sentences(docs: list[Doc], numbers: Iterator[int]) -> Iterator[tuple[ConlluSentence, list[Token]]]:
    for doc in docs:
        for span in doc.sents:
            tokens = list(span)
            yield rows_of(tokens, next(numbers)), tokens
