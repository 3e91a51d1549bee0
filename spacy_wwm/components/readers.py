"""The readers that a config can name."""

from collections.abc import Callable, Iterable
from pathlib import Path

from spacy.language import Language
from spacy.training import Example
from spacy.util import registry

from ..data.records import Dictionary, File


@registry.readers("spacy_wwm.Corpus.v1")
def make_corpus(
    path: str | Path | None,
    encoding: str | None = None,
    limit: int = 0,
    sentences_per_doc: int = 10,
    give_sentences: bool = True,
) -> Callable[[Language], Iterable[Example]]:
    from ..data.corpus import Corpus

    return Corpus(path, encoding, limit, sentences_per_doc, give_sentences)


@registry.readers("spacy_wwm.File.v1")
def make_file(
    path: str | Path | None, encoding: str | None = None, columns: str | None = None, sheet: str | None = None
) -> File | None:
    return None if path is None else File(path, encoding, columns, sheet)


@registry.readers("spacy_wwm.Dictionary.v1")
def make_dictionary(source: str | None = None, lang: str | None = None) -> Dictionary:
    return Dictionary(source, lang)
