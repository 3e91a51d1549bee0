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
from .decoding import decode, read_bytes
from .docs import DocMaker, annotated
from .records import File
from .roles import is_binary_corpus, is_named_conllu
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
    ) -> None:
        if limit < 0 or sentences_per_doc < 1:
            raise SettingError("a corpus needs `limit` of 0 or more, and `sentences_per_doc` of 1 or more")
        self.path = path
        self.encoding = encoding
        self.limit = limit
        self.sentences_per_doc = sentences_per_doc
        self.give_sentences = give_sentences

    def __call__(self, nlp: Language) -> Iterator[Example]:
        if self.path is None:
            yield Example(Doc(nlp.vocab), Doc(nlp.vocab))
            return
        docs = (doc for path in corpus_files(self.path) for doc in self._docs(nlp, File(path, self.encoding)))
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
        lines = decode(data, file, nlp.lang or "xx").split("\n")
        if is_named_conllu(file.path) or looks_like_conllu(lines):
            sentences = (sentence for sentence in parse_conllu(lines, file) if sentence.words)
            return map(DocMaker(nlp.vocab, file), minibatch(sentences, self.sentences_per_doc))
        paragraphs = [line for line in map(str.strip, lines) if line]
        check_running_text(paragraphs[:200], file)
        return (tokenize(nlp.tokenizer, paragraph) for paragraph in paragraphs)

    def _predicted(self, reference: Doc) -> Doc:
        words, spaces = [token.text for token in reference], [bool(token.whitespace_) for token in reference]
        doc = Doc(reference.vocab, words, spaces)
        return annotated(doc, [SENT_START], reference.to_array(SENT_START)) if self.give_sentences else doc


def corpus_files(path: str | Path) -> list[Path]:
    """The file itself, or a folder's files in order of name: its annotated ones, else its `.txt` ones, else all.

    So the README and the licence of a treebank's folder are not taken for text to learn from.
    """
    root = Path(path).expanduser()
    if not root.is_dir():
        return [root]
    visible = (file for file in root.rglob("*") if not any(part[0] == "." for part in file.relative_to(root).parts))
    files = sorted(file for file in visible if file.is_file())
    annotated = [file for file in files if is_named_conllu(file) or suffix_of(file) == ".spacy"]
    return annotated or [file for file in files if suffix_of(file) == ".txt"] or files


def _binary_docs(nlp: Language, data: bytes, file: File) -> Iterator[Doc]:
    try:
        stream = zlib.decompressobj()
        stream.decompress(data, MAX_UNPACKED_BYTES)
        if stream.unconsumed_tail:
            raise ValueError(f"it unpacks to more than the limit of {MAX_UNPACKED_BYTES:,} bytes")
        yield from DocBin().from_bytes(data).get_docs(nlp.vocab)
    except (ValueError, LookupError, TypeError, zlib.error) as error:
        raise DataError(f"{file}: this is not a .spacy corpus that can be read ({error})") from error


def check_running_text(lines: list[str], file: File) -> None:
    """Anything can be tokenized, so a file in the wrong role would give a useless model in silence."""
    if 2 * sum(line.startswith('{"') for line in lines) > len(lines):
        raise DataError(f"{file}: {_EXPECTED}, but this is JSON")
    if 2 * sum("\t" in line or bool(_COUNTED.fullmatch(line[:200])) for line in lines) > len(lines):
        raise DataError(f"{file}: {_EXPECTED}, but its lines are columns. Give it as `words` or `tables`.")
