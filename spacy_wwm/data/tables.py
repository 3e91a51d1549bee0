"""Inflection tables and dictionaries: `lemma<TAB>form<TAB>tag`, where the tag may be missing."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from ..progress import logger
from ..text.normal_form import NormalForm
from .cells import are_plain, forms_in, resemblance
from .counts import is_numeric
from .headings import looks_like_tag, names_slot
from .morphs import cut_exactly
from .records import Tables
from .schemas import SKIP
from .screening import screen_tables, unbroken
from .sheets import Sheet
from .sources import cell_texts, ordered, texts
from .tag_columns import filled_down, is_feature_value, joined_tags, parts_of_tags

_LEAST_RESEMBLANCE = 0.25
"""In the inflection tables of any language that we have tried, most forms resemble their lemma."""


def tables_of(sheet: Sheet) -> Tables:
    """A row for each form: none for a gap, and several for a cell of alternatives."""
    if not sheet:
        return Tables()
    if len(sheet.columns) < 2:
        raise sheet.error(0, f"{sheet.columns[0][0]!r:.40} has one column; {sheet.expected}")
    if sheet.names is None:
        _name_columns(sheet)
    lemmas, cells = texts(sheet, "lemma"), cell_texts(sheet, "form")
    lemmas = filled_down(lemmas) if sheet.headings else lemmas
    rows = Tables(lemmas, cells, _tags(sheet, lemmas))
    if not are_plain(cells):
        found = [(lemma, form, tag) for lemma, cell, tag in rows for form in forms_in(cell, lemma)]
        rows = Tables(*map(list, zip(*found)))
    rows.forms = unbroken(rows.forms)
    tables = screen_tables(rows, sheet.source)
    if 2 * len(tables) < len(rows) or not tables:
        raise sheet.refusal("in most rows the lemma or the form is empty or too long")
    _warn_if_unrelated(tables, sheet)
    as_given = NormalForm.detect("\n".join(map(str, sheet["form"])))
    tables.normal_form = NormalForm.commonest([sheet.normal_form, as_given])
    return tables


def _tags(sheet: Sheet, lemmas: list[str]) -> list[str]:
    """The `tag` column, joined with any others that hold a part of the tag."""
    names, tags = sheet.names or [], texts(sheet, "tag")
    headings = sheet.given or sheet.headings
    others = {n: heading for n, (heading, name, _) in enumerate(zip(headings, names, sheet.columns)) if name == SKIP}
    if sheet.given:
        parts = [n for n, heading in others.items() if heading != SKIP]
    else:
        parts = parts_of_tags(others, sheet.columns, lemmas, tags)
    if not parts:
        return tags
    for n in parts:
        names[n] = "tag"
    used = [n for n, name in enumerate(names[: len(sheet.columns)]) if name == "tag"]
    keys = [headings[n] if headings.count(headings[n]) == 1 else f"{headings[n]}{n + 1}" for n in used]
    return joined_tags({key: unbroken(sheet.columns[n]) for key, n in zip(keys, used)})


def _warn_if_unrelated(tables: Tables, sheet: Sheet) -> None:
    step = len(tables) // 200 + 1
    pairs = [pair for pair in zip(tables.lemmas[::step], tables.forms[::step]) if pair[0] != pair[1]]
    if len({lemma for lemma, _ in pairs}) > 2 and (resemblance(pairs) or 0) < _LEAST_RESEMBLANCE:
        logger.warning(
            "%s: its forms have next to nothing in common with their lemmas, as %r with %r. If it is a glossary, or "
            "has its columns in another order, set `columns`.",
            sheet.source,
            *pairs[0][::-1],
        )


def entries(data: Mapping[Any, Any]) -> Iterator[tuple[Any, ...]]:
    """The rows of a mapping from lemma to its form, its forms, or its `{tag: form}`."""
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
    later = range(2, len(sheet.columns))
    if len(later) > 1 and sheet.unit == "line" and all(sheet.mostly(n, is_feature_value) for n in later):
        sheet.given = ["lemma", "form", *["tag"] * len(later)]
    sheet.name("lemma", "form", "tag", *[SKIP] * len(sheet.given[3:]))
    pairs = list(zip(sheet.sample(0), sheet.sample(1)))
    if 3 * sum(_is_segmented(*pair) for pair in pairs) > len(pairs):
        raise sheet.refusal("it holds segmentations")
    if sheet.unit == "line" and _are_glosses(sheet.sample(2), sheet.sample(0)):
        raise sheet.refusal(
            'its third column seems to hold glosses. Set `columns` to "lemma form _" or "lemma form tag"'
        )
    middle = slice(max(len(sheet) // 2 - 5000, 0), len(sheet) // 2 + 5000)
    lemmas, forms = (len(set(map(str, column[middle]))) for column in sheet.columns[:2])
    if lemmas > 30 and 3 * forms < 2 * lemmas:
        raise sheet.refusal(f"it has far more lemmas than forms. {advice}")


def _is_segmented(word: str, cell: str) -> bool:
    morphs = cut_exactly(word, cell.split(",")[0].split()) if word != cell else None
    return " @@" in cell or len(morphs or ()) > 2 * word.count(" ") + 1


def _are_glosses(cells: list[str], lemmas: list[str]) -> bool:
    """Tags come back from lemma to lemma, or name slots. Here each lemma has a plain word of its own."""
    words = [cell for cell in cells if cell.replace(" ", "").isalpha() and not cell.isupper() and not names_slot(cell)]
    return len(set(lemmas)) > 2 and 10 * len(set(words)) >= 9 * len(set(lemmas)) >= 8 * len(set(cells))
