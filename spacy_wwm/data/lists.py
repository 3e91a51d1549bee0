"""Word lists, inflection tables and segmentations, from a file, a folder or the data itself, in any layout."""

from collections.abc import Callable, Iterable, Mapping
from functools import reduce
from typing import Any, NamedTuple

from ..errors import DataError
from ..text.normal_form import NormalForm
from .content import Content
from .decoding import as_file
from .dictionaries import installed_dictionary
from .folders import data_files, warn_if_test
from .records import Dictionary, File, Segmentations, Source, Tables, WordList
from .roles import Layout, layout_of
from .schemas import LEMMAS, SEGMENTATIONS, TABLES, WORDS, Schema
from .screening import screen_tables
from .segmentations import segmentations_of
from .sheets import Sheet
from .sources import is_path, open_source
from .tables import entries, tables_of
from .words import word_list_of


def read_words(source: Source, lang: str = "xx") -> WordList:
    """The counts of a word that is listed twice are added."""
    return source if isinstance(source, WordList) else _read(source, "words", lang)


def read_lemmas(source: Source, lang: str = "xx") -> WordList:
    return source if isinstance(source, WordList) else _read(source, "lemmas", lang)


def read_tables(source: Source, lang: str = "xx") -> Tables:
    """A mapping is from lemma to its form, its forms, or its `{tag: form}`."""
    if isinstance(source, Dictionary):
        return installed_dictionary(source.lang or lang, source.source)[1]
    return screen_tables(source, "`tables`") if isinstance(source, Tables) else _read(source, "tables", lang)


def read_segmentations(source: Source, lang: str = "xx") -> Segmentations:
    """In Python, a word's morphs are a string as in a file, a list of morphs, or a list of such lists."""
    return _read(source, "segmentations", lang)


def read_content(content: Content, layout: Layout, role: str) -> tuple[Any, Sheet]:
    """The role's record, and the sheet that it was made of."""
    try:
        sheet = layout.read(content)
        assert isinstance(sheet, Sheet)
        sheet.skipped += content.skipped
        sheet.normal_form = content.normal_form
        return _ROLES[role].record_of(sheet), sheet
    except DataError as error:
        if content.skipped and not content.file.sheet:
            raise DataError(
                f"{error} (That is the first sheet; `sheet` names another: {', '.join(content.skipped)}.)"
            ) from error
        raise


def joined(role: str, first: Any, second: Any) -> Any:
    """Two records of a role as one. If the first is empty, that is the second itself."""
    return _ROLES[role].join(first, second) if first else second


def _read(source: Source, role: str, lang: str) -> Any:
    if not is_path(source):
        return _read_one(source, role, lang)
    file = as_file(source)
    if not (paths := data_files(file.path)):
        raise DataError(f"{file}: the folder has no files")
    for path in paths:
        warn_if_test(path)
    records = (_read_one(File(path, file.encoding, file.columns, file.sheet), role, lang) for path in paths)
    return reduce(_ROLES[role].join, records)


def _read_one(source: Source, role: str, lang: str) -> Any:
    opened = open_source(source, _ROLES[role].schema, lang, _ROLES[role].entries)
    if isinstance(opened, Sheet):
        return _ROLES[role].record_of(opened)
    return read_content(opened, layout_of(opened, role), role)[0]


def _join_words(first: WordList, second: WordList) -> WordList:
    counts, tags = dict(first.counts), dict(first.tags)
    for word, count in second.counts.items():
        counts[word] = counts.get(word, 0) + count
    for word, more in second.tags.items():
        tags[word] = list(dict.fromkeys([*tags.get(word, ()), *more]))
    return WordList(counts, first.has_counts or second.has_counts, tags)


def _join_tables(first: Tables, second: Tables) -> Tables:
    form = NormalForm.commonest([first.normal_form, second.normal_form])
    return Tables(first.lemmas + second.lemmas, first.forms + second.forms, first.tags + second.tags, normal_form=form)


def _join_segmentations(first: Segmentations, second: Segmentations) -> Segmentations:
    return first | second


class _Role(NamedTuple):
    schema: Schema
    record_of: Callable[[Sheet], Any]
    join: Callable[[Any, Any], Any]
    entries: Callable[[Mapping[Any, Any]], Iterable[Any]] = lambda data: data.items()


_ROLES = {
    "words": _Role(WORDS, word_list_of, _join_words),
    "lemmas": _Role(LEMMAS, word_list_of, _join_words),
    "tables": _Role(TABLES, tables_of, _join_tables, entries),
    "segmentations": _Role(SEGMENTATIONS, segmentations_of, _join_segmentations),
}
