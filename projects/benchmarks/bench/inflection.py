"""Inflected forms of lemmas, from many tables, from scattered forms, or from a few seed tables."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from spacy_wwm.data.lists import read_tables
from spacy_wwm.text.case import compose

from .results import Figures
from .training import fit, percent


def inflection(train: Path, test: Path, **settings: Any) -> Figures:
    nlp, costs = fit("xx", ["wwm_inflector"], tables=train, **settings)
    return accuracy(nlp.get_pipe("wwm_inflector").inflect, test) | costs


def paradigms(lang: str, train: Path, test: Path, seeds: int, **inputs: Path) -> Figures:
    """The seeds are evenly spaced among the sorted training lemmas. The test lemmas are given, without any form."""
    tables = read_tables(train)
    lemmas = sorted(set(tables.lemmas))
    chosen = set(lemmas[:: max(1, len(lemmas) // seeds)][:seeds])
    rows = [(lemma, form, tag) for lemma, form, tag in tables if lemma in chosen]
    nlp, costs = fit(lang, ["wwm_paradigms"], tables=rows, lemmas=sorted(set(read_tables(test).lemmas)), **inputs)
    return accuracy(nlp.get_pipe("wwm_paradigms").inflect, test) | costs


def accuracy(inflect: Callable[[str, str], str | None], test: Path) -> Figures:
    """A lemma's table is right if all its forms in the test file are."""
    hits = [(lemma, compose(inflect(lemma, tag) or "") == form) for lemma, form, tag in read_tables(test)]
    wrong = {lemma for lemma, hit in hits if not hit}
    return {"form": percent(hit for _, hit in hits), "table": percent(lemma not in wrong for lemma in dict(hits))}
