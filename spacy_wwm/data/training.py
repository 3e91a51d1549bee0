"""All the inputs of `initialize`, read into one record."""

from collections.abc import Iterable

from spacy.training import Example

from .examples import read_with_normal_form
from .lists import read_lemmas, read_segmentations, read_tables, read_words
from .records import Source, TrainingData
from .screening import check_tag_limits, screen_sentences

_READERS = {"words": read_words, "lemmas": read_lemmas, "tables": read_tables, "segmentations": read_segmentations}


def gather(examples: Iterable[Example], lang: str, **sources: Source) -> TrainingData:
    sentences, form = read_with_normal_form(examples)
    data = TrainingData(screen_sentences(sentences), lang=lang, corpus_form=form)
    for role, source in sources.items():
        if source is not None:
            setattr(data, role, _READERS[role](source, lang))
    check_tag_limits(data)
    return data
