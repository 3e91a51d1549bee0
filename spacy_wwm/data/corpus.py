"""A corpus in CoNLL-U, `.spacy` or plain text, as spaCy's Examples."""

import re
import zlib
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from spacy.attrs import SENT_START
from spacy.language import Language
from spacy.tokens import Doc, DocBin
from spacy.training import Example
from spacy.util import minibatch

from ..errors import DataError, SettingError
from ..files import suffix_of
from ..limits import MAX_UNPACKED_BYTES
from .conllu import looks_like_conllu, parse_conllu
from .content import Content
from .decoding import read_bytes
from .docs import DocMaker, annotated
from .folders import data_files, is_named_conllu, warn_if_test
from .records import File
from .roles import has_headings, is_binary_corpus, layout_of
from .tokenizing import tokenize

_EXPECTED = "expected a corpus in CoNLL-U, .spacy or plain text"
_COUNTED = re.compile(r"\S+[ ,;]\d+|\d+[ ,;]\S+")


class Corpus:
    """Called with a pipeline, it yields Examples whose predicted side has the corpus's tokens and no annotation.

    With no path there is nothing to learn or score, but `spacy train` refuses a corpus without any Example
    even when all the data comes from `tables` or `words`. So it then yields one Example of no tokens.
    """

    def __init__(
        self,
        path: str | Path | None,
        encoding: str | None = None,
        limit: int = 0,
        sentences_per_doc: int = 10,
        give_sentences: bool = True,
        *,
        warns_of_test: bool = True,
    ) -> None:
        if limit < 0 or sentences_per_doc < 1:
            raise SettingError("a corpus needs `limit` of 0 or more, and `sentences_per_doc` of 1 or more")
        self.path = path
        self.encoding = encoding
        self.limit = limit
        self.sentences_per_doc = sentences_per_doc
        self.give_sentences = give_sentences
        self.warns_of_test = warns_of_test

    def __call__(self, nlp: Language) -> Iterator[Example]:
        if self.path is None:
            yield Example(Doc(nlp.vocab), Doc(nlp.vocab))
            return
        paths = data_files(self.path)
        if self.warns_of_test and str(self.path) != str(nlp.config.get("paths", {}).get("dev")):
            for path in paths:
                warn_if_test(path)
        docs = (doc for path in paths for doc in self._docs(nlp, File(path, self.encoding)))
        found = False
        for reference in islice(filter(len, docs), self.limit or None):
            found = True
            yield Example(self._predicted(reference), reference)
        if not found:
            raise DataError(f"{self.path} is empty; {_EXPECTED}")

    def _docs(self, nlp: Language, file: File) -> Iterator[Doc]:
        data = read_bytes(file)
        if suffix_of(file.path) == ".spacy" or is_binary_corpus(data):
            return _binary_docs(nlp, data, file)
        content = Content.read(file, nlp.lang or "xx", data)
        lines = content.text.split("\n")
        if is_named_conllu(file.path) or looks_like_conllu(lines):
            sentences = (sentence for sentence in parse_conllu(lines, file) if sentence.words)
            return map(DocMaker(nlp.vocab, file, content.normal_form), minibatch(sentences, self.sentences_per_doc))
        return (tokenize(nlp.tokenizer, paragraph) for paragraph in running_text(content))

    def _predicted(self, reference: Doc) -> Doc:
        words, spaces = [token.text for token in reference], [bool(token.whitespace_) for token in reference]
        doc = Doc(reference.vocab, words, spaces)
        return annotated(doc, [SENT_START], reference.to_array(SENT_START)) if self.give_sentences else doc


def _binary_docs(nlp: Language, data: bytes, file: File) -> Iterator[Doc]:
    try:
        stream = zlib.decompressobj()
        stream.decompress(data, MAX_UNPACKED_BYTES)
        if stream.unconsumed_tail:
            raise ValueError(f"it unpacks to more than the limit of {MAX_UNPACKED_BYTES:,} bytes")
        yield from DocBin().from_bytes(data).get_docs(nlp.vocab)
    except (ValueError, LookupError, TypeError, zlib.error) as error:
        raise DataError(f"{file}: this is not a .spacy corpus that can be read ({error})") from error


def running_text(content: Content) -> list[str]:
    """The paragraphs. Anything can be tokenized, so a file in the wrong role would give a useless model in silence."""
    lines = layout_of(content, "text").read(content)
    assert isinstance(lines, list)
    top = lines[:200]
    if 2 * sum(line.startswith('{"') for line in top) > len(top):
        raise DataError(f"{content.file}: {_EXPECTED}, but this is JSON")
    in_columns = 2 * sum("\t" in line or bool(_COUNTED.fullmatch(line[:200])) for line in top) > len(top)
    if in_columns or (top and has_headings(content)):
        raise DataError(f"{content.file}: {_EXPECTED}, but its lines are columns. Give it as `words` or `tables`.")
    return lines
