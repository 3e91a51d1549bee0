"""The readers and the callback that a config can name."""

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
    """`spacy_wwm.Corpus.v1`: a corpus from CoNLL-U, `.spacy` or text.

    Args:
        path: A file, a folder, or None for no corpus.
        encoding: The name of a code page that cannot be told from the content.
        limit: The most Docs to read; 0 is all.
        sentences_per_doc: CoNLL-U sentences in one Doc.
        give_sentences: Whether the pipeline is told the sentence starts.
    """
    from ..data.corpus import Corpus

    return Corpus(path, encoding, limit, sentences_per_doc, give_sentences)


@registry.readers("spacy_wwm.File.v1")
def make_file(
    path: str | Path | None, encoding: str | None = None, columns: str | None = None, sheet: str | None = None
) -> File | None:
    """`spacy_wwm.File.v1`: a `File`, or None without a path."""
    return None if path is None else File(path, encoding, columns, sheet)


@registry.readers("spacy_wwm.Dictionary.v1")
def make_dictionary(source: str | None = None, lang: str | None = None) -> Dictionary:
    """`spacy_wwm.Dictionary.v1`: an installed dictionary, as `tables`.

    Args:
        source: `"simplemma"` or `"spacy-lookups-data"`; by default the first that has the language.
        lang: By default the pipeline's language.
    """
    return Dictionary(source, lang)


@registry.callbacks("spacy_wwm.Language.v1")
def make_language_setter(lang: str) -> Callable[[Language], Language]:
    """For `[nlp] after_creation`: names the language of an `xx` pipeline, where spaCy has no class for it."""

    def set_language(nlp: Language) -> Language:
        from .holder import LANGUAGE_KEY

        nlp.meta[LANGUAGE_KEY] = lang
        return nlp

    return set_language
