"""Inflection tables and dictionaries: `lemma<TAB>form<TAB>tag`, where the tag may be missing."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from .counts import is_numeric
from .dictionaries import installed_dictionary
from .records import Dictionary, Source, Tables
from .screening import screen_tables
from .sheets import Layout, Sheet
from .sources import ordered, read_sheet, texts

TABLES = Layout(
    "tables",
    "lines of `lemma<TAB>form<TAB>tag` or `lemma<TAB>form`",
    {
        "lemma": "lemmas lexeme headword base baseform",
        "form": "forms word wordform inflected inflectedform inflection token",
        "tag": "tags features feats msd morph slot",
    },
    (("lemma", "form"),),
)
looks_like_tag = re.compile(r"\w[;=|]\w").search


def read_tables(source: Source, lang: str = "xx") -> Tables:
    """A mapping is from lemma to its form, its forms, or its `{tag: form}`."""
    if isinstance(source, Dictionary):
        return installed_dictionary(source.lang or lang, source.source)[1]
    if isinstance(source, Tables):
        return screen_tables(source, "`tables`")
    sheet = read_sheet(source, TABLES, lang, _entries)
    if not sheet:
        return Tables()
    if len(sheet.columns) < 2:
        raise sheet.error(0, f"{sheet.columns[0][0]!r:.40} has one column; {sheet.expected}")
    if sheet.names is None:
        _name_columns(sheet)
    tables = screen_tables(Tables(*(texts(sheet, name) for name in TABLES.columns)), sheet.source)
    if 2 * len(tables) < len(sheet):
        raise sheet.refusal("in most rows the lemma or the form is empty or too long")
    return tables


def _entries(data: Mapping[Any, Any]) -> Iterator[tuple[Any, ...]]:
    for lemma, forms in data.items():
        if isinstance(forms, Mapping):
            yield from ((lemma, form, tag) for tag, form in forms.items())
        elif isinstance(forms, Iterable) and not isinstance(forms, str):
            yield from ((lemma, *form) if isinstance(form, list | tuple) else (lemma, form) for form in ordered(forms))
        else:
            yield lemma, forms


def _name_columns(sheet: Sheet) -> None:
    """The usual order, unless the content speaks against it."""
    advice = "If it is a table in another order, set `columns`"
    counted = sheet.mostly(2, is_numeric) and len(set(sheet.sample(2))) > 100  # a few numbers may name slots
    if sheet.mostly(0, is_numeric) != sheet.mostly(1, is_numeric) or counted:
        raise sheet.refusal(f"a column holds numbers, as in a word list. {advice}")
    tagged = [sheet.mostly(index, looks_like_tag) for index in range(3)]
    if tagged == [False, True, False] and len(sheet.columns) > 2:
        sheet.name("lemma", "tag", "form")
        return
    if tagged[0] or tagged[1]:
        raise sheet.refusal(f"it has tags in place of lemmas or forms. {advice}")
    sheet.name("lemma", "form", "tag")
    pairs = list(zip(sheet.sample(0), sheet.sample(1)))
    if 3 * sum(" " in form and form.split(",")[0].replace(" ", "") == lemma for lemma, form in pairs) > len(pairs):
        raise sheet.refusal("it holds segmentations")
    middle = slice(max(len(sheet) // 2 - 5000, 0), len(sheet) // 2 + 5000)
    lemmas, forms = (len(set(map(str, column[middle]))) for column in sheet.columns[:2])
    if lemmas > 30 and 3 * forms < 2 * lemmas:
        raise sheet.refusal(f"it has far more lemmas than forms. {advice}")
