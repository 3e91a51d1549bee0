"""What a trained component remembers of its data. The report and the scores ask here, and never a learner."""

from collections.abc import Callable, Iterator, Mapping
from heapq import nlargest
from typing import NamedTuple

from ..limits import MAX_WORD_LENGTH
from ..text.case import compose
from ..text.tags import Tag, parse_tag
from .inflector import InflectorComponent
from .lemmatizer import Lemmatizer
from .lexicon import LexiconComponent
from .paradigms import ParadigmsComponent
from .segmenter import SegmenterComponent
from .tag_guesser import TagGuesser

Inflecting = InflectorComponent | ParadigmsComponent


class SourcedForm(NamedTuple):
    """`source` is `seen` in training, `attested` in the text or word list, `predicted`, or an `exception`."""

    tag: str
    form: str
    source: str
    probability: float


def has_word(pipe: TagGuesser | Lemmatizer | LexiconComponent | SegmenterComponent, word: str) -> bool:
    """Whether training had this composed word. The lexicon and the segmenter pay no heed to letter case."""
    return word in pipe.learner.memory if isinstance(pipe, Lemmatizer) else pipe.learner.knows(word)


def has_word_or_lower(pipe: Lemmatizer, word: str) -> bool:
    return has_word(pipe, word) or has_word(pipe, pipe.learner.casing.lower(word))


def commonest_words(pipe: SegmenterComponent, count: int) -> list[str]:
    counts = pipe.learner.counts
    return nlargest(count, counts, key=counts.__getitem__)


def has_slot(pipe: Inflecting, tag: Tag) -> bool:
    return tag in (pipe.learner if isinstance(pipe, InflectorComponent) else pipe.learner.inflector).slots


def lemma_test(pipe: Inflecting) -> Callable[[str], bool]:
    """Whether training had any form of a composed lemma."""
    if isinstance(pipe, InflectorComponent):
        return lambda lemma: bool(pipe.learner.seen(lemma))
    return {lemma for lemma, _ in pipe.learner.seeds()}.__contains__


def training_tables(pipe: Inflecting) -> Iterator[tuple[str, Mapping[Tag, str]]]:
    """Each lemma with its forms. Paradigms also learn from tables of their own making, which are left out."""
    if isinstance(pipe, InflectorComponent):
        return ((table.lemma, table.forms) for table in pipe.learner.collection.tables)
    is_seed = lemma_test(pipe)
    return ((table.lemma, table.forms) for table in pipe.learner.inflector.collection.tables if is_seed(table.lemma))


def cells(pipe: Inflecting, lemma: str) -> list[SourcedForm]:
    """The lemma's table, with where each form comes from."""
    return list(_inflected(pipe, lemma) if isinstance(pipe, InflectorComponent) else _looked_up(pipe, compose(lemma)))


def _inflected(pipe: InflectorComponent, lemma: str) -> Iterator[SourcedForm]:
    listed = pipe.learner.attestation
    for tag in pipe.paradigm(lemma):
        if (found := pipe.explain(lemma, tag)) and found.form:
            is_attested = found.source == "predicted" and listed and listed.frequency_class(compose(found.form)) >= 0
            yield SourcedForm(tag, found.form, "attested" if is_attested else found.source, found.probability)


def _looked_up(pipe: ParadigmsComponent, lemma: str) -> Iterator[SourcedForm]:
    model = pipe.learner
    known = model.look_up([(lemma, model.parts_of(lemma)[0])])[0].forms if len(lemma) <= MAX_WORD_LENGTH else {}
    for tag, form in pipe.paradigm(lemma).items():
        if pipe.corrections.lookup(lemma, parse_tag(tag)):
            yield SourcedForm(tag, form, "exception", 1.0)
        elif own := known.get(tag):
            yield SourcedForm(tag, form, "seen" if own.source == "seeded" else own.source, own.probability)
