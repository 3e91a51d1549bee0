"""Table files as a corpus for `spacy train`, and the accuracy of forms and whole tables."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example
from spacy.util import registry

from ..data.records import File
from ..errors import DataError
from ..text.case import compose
from ..text.tags import Tag
from .holder import language_of

InflectAll = Callable[[Sequence[tuple[str, Tag]]], list[str | None]]


@registry.readers("spacy_wwm.Tables.v1")
def make_table_corpus(
    path: str | Path | None, encoding: str | None = None, columns: str | None = None, sheet: str | None = None
) -> Callable[[Language], Iterable[Example]]:
    """Read a file of inflection tables as a corpus.

    Args:
        path: The file, or None for no data.
        encoding: Its encoding, if that cannot be told.
        columns: The roles of its columns, if they cannot be told.
        sheet: The sheet of a workbook, if not the first.
    """
    return partial(_table_examples, path, encoding, columns, sheet)


def _table_examples(
    path: str | Path | None, encoding: str | None, columns: str | None, sheet: str | None, nlp: Language
) -> Iterator[Example]:
    """One Example a lemma. Its tokens are the forms, each with its tag, as written, in `Token.tag_`."""
    from ..data.lists import read_tables

    if path is None:
        yield Example(Doc(nlp.vocab), Doc(nlp.vocab))  # `spacy train` refuses a corpus without any Example
        return
    tables: dict[str, list[tuple[str, str]]] = {}
    table_rows = read_tables(File(path, encoding, columns, sheet), language_of(nlp))
    written = table_rows.normal_form.apply
    for lemma, form, tag in table_rows:
        if tag:
            tables.setdefault(written(lemma), []).append((written(form), tag))
    if not tables:
        raise DataError(f"{path}: expected lemma<TAB>form<TAB>tag, but no line has a tag")
    for lemma, rows in tables.items():
        forms, tags = map(list, zip(*rows))
        yield Example(Doc(nlp.vocab, forms), Doc(nlp.vocab, forms, lemmas=[lemma] * len(rows), tags=tags))


def score_inflection(examples: Iterable[Example], *, inflect_all: InflectAll, **_: Any) -> dict[str, Any]:
    """Each (lemma, tag) of the references counts once, and any of its forms is right."""
    from ..data.examples import read_examples
    from ..data.records import Tables
    from ..learners.inflection.collecting import Collection

    gold = Collection.gather(Tables(), read_examples(examples))
    cells = [(lemma, tag) for lemma, forms, _ in gold.tables for tag in forms]
    guesses = (compose(form or "") for form in inflect_all(cells))
    hits = [
        [next(guesses) in (form, *gold.variants.get((lemma, tag), ())) for tag, form in forms.items()]
        for lemma, forms, _ in gold.tables
    ]
    return {
        "form_acc": sum(map(sum, hits)) / sum(map(len, hits)) if hits else None,
        "table_acc": sum(map(all, hits)) / len(hits) if hits else None,
    }


@registry.scorers("spacy_wwm.inflector_scorer.v1")
def make_inflector_scorer() -> Callable[..., dict[str, Any]]:
    return score_inflection
