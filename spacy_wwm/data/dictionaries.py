"""The form-to-lemma dictionaries of other packages, and what else those packages know of a language."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from importlib import import_module, metadata
from itertools import compress
from typing import Any, NamedTuple

from ..errors import DataError, check_choice
from ..limits import MAX_WORD_LENGTH
from ..progress import logger
from .records import Tables
from .screening import composed

_Pairs = tuple[list[str], list[str]]
"""Lemmas, and the form of each."""

_SIMPLEMMA, _LOOKUPS = "simplemma", "spacy-lookups-data"
_SIMPLEMMA_CODES = {"bs": "hbs", "hr": "hbs", "sr": "hbs", "no": "nb"}
_WHOLE_PARADIGMS = 100_000  # forms
_LETTERS_WITH_MARKS = range(0x300, 0x2000)


@dataclass
class InstalledTables(Tables):
    """The rows of an installed dictionary, with the package and the language that they are from."""

    source: str = ""
    lang: str = ""


def dictionary_source(lang: str, source: str | None = None) -> str:
    """The name of the first package that has a dictionary of the language. Only `source` is tried, if it is given."""
    if source is not None:
        check_choice("source", source, _SOURCES)
    causes = []
    for name in [source] if source else _SOURCES:
        try:
            import_module(_SOURCES[name].module)
        except ImportError:
            causes.append(f"{name} is not installed (pip install {name})")
            continue
        if _SOURCES[name].has(lang):
            return name
        causes.append(f"{name} has none for it")
    advice = "Set the pipeline's language (--nlp.lang), or give" if lang == "xx" else "Give"
    raise DataError(
        f"There is no dictionary for the language {lang!r}: {', and '.join(causes)}. "
        f"{advice} a corpus with lemmas, or `tables` with lemma<TAB>form lines."
    )


def has_dictionary(lang: str) -> bool:
    """Whether an installed package has a dictionary of the language."""
    try:
        return bool(dictionary_source(lang))
    except DataError:
        return False


def installed_dictionary(lang: str, source: str | None = None) -> tuple[str, InstalledTables]:
    """The name and the pairs of the first dictionary that has the language, or of the one named by `source`."""
    name = dictionary_source(lang, source)
    lemmas, forms = _usable(*_SOURCES[name].read(lang))
    logger.info("Using the %s dictionary for %r: %s pairs", name, lang, f"{len(forms):,}")
    return name, InstalledTables(lemmas, forms, [""] * len(forms), name, lang)


def installed_versions() -> dict[str, str]:
    """The version of each of the packages that can be imported."""
    versions = {}
    for name, source in _SOURCES.items():
        try:
            import_module(source.module)
            versions[name] = metadata.version(name)
        except ImportError:
            continue
    return versions


def _usable(*columns: list[str]) -> list[list[str]]:
    """Composed, and without the rows that have an empty or an endless word, which no user could mend."""
    if any("" in column or max(map(len, column), default=0) > MAX_WORD_LENGTH for column in columns):
        keep = [all(0 < len(word) <= MAX_WORD_LENGTH for word in row) for row in zip(*columns)]
        columns = tuple(list(compress(column, keep)) for column in columns)
    return list(map(composed, columns))


# simplemma


def _simplemma_has(lang: str) -> bool:
    from simplemma.strategies.dictionaries.dictionary_factory import SUPPORTED_LANGUAGES

    return _SIMPLEMMA_CODES.get(lang, lang) in SUPPORTED_LANGUAGES


def _simplemma_pairs(lang: str) -> _Pairs:
    from simplemma.strategies import DefaultDictionaryFactory

    # Without its cache, the factory lets go of the dictionary when we do.
    dictionary = DefaultDictionaryFactory(cache_max_size=0).get_dictionary(_SIMPLEMMA_CODES.get(lang, lang))
    forms = list(dictionary)
    shared: dict[str, str] = {}  # one string for a lemma, not one for each of its forms
    return [shared.setdefault(lemma, lemma) for lemma in map(dictionary.__getitem__, forms)], forms


def _simplemma_value(module: str, name: str, default: Any) -> Any:
    """What a later release moves or renames is done without."""
    try:
        return getattr(import_module(f"simplemma.{module}"), name, default)
    except ImportError:
        return default


def clitics(tables: InstalledTables) -> tuple[list[str], list[str]]:
    """What may stand before a listed word, and what after it. simplemma leaves such forms out, and lists these."""
    lang = tables.lang
    before = list(_simplemma_value("strategies.clitic_decomposition", "PROCLITIC_LANGS", {}).get(lang, ()))
    after = list(_simplemma_value("strategies.clitic_decomposition", "CLITIC_LANGS", {}).get(lang, ()))
    if lang in _simplemma_value("strategies.defaultprefixes", "DROP_PREFIX_LANGS", ()):
        pattern = _simplemma_value("strategies.defaultprefixes", "DEFAULT_KNOWN_PREFIXES", {}).get(lang)
        before += re.findall(r"\w+", pattern.pattern) if pattern else []
    if affixes := _simplemma_value("strategies.morpheme_decomposition", "MORPHEME_LANGS", {}).get(lang):
        before += affixes.prefixes
        after += affixes.suffixes
    return before, after


def key_folding(tables: InstalledTables) -> dict[int, str]:
    """The characters that the dictionary's forms never have, such as Greek graves, and what stands for them."""
    fold = _simplemma_value("utils", "canonicalize_token", None) if tables.source == _SIMPLEMMA else None
    folded = {code: fold(chr(code), tables.lang) for code in _LETTERS_WITH_MARKS} if fold else {}
    return {code: text for code, text in folded.items() if text != chr(code)}


# spacy-lookups-data


def _lookup_paths(lang: str) -> dict[str, Any]:
    from spacy.util import registry

    try:
        import_module(_SOURCES[_LOOKUPS].module)
    except ImportError:
        return {}
    return registry.lookups.get(lang) if lang in registry.lookups else {}


def _lookups_has(lang: str) -> bool:
    return any(name.startswith(("lemma_lookup", "lemma_exc")) for name in _lookup_paths(lang))


def _lookups_pairs(lang: str) -> _Pairs:
    if "lemma_lookup" not in (paths := _lookup_paths(lang)):
        tables = word_class_tables(lang, longest=MAX_WORD_LENGTH)
        return tables.lemmas, tables.forms
    pairs = list(_pairs(_load(paths["lemma_lookup"])))
    return [lemma for lemma, _ in pairs], [form for _, form in pairs]


def word_class_tables(lang: str, longest: int = 7) -> Tables:
    """The forms and lemmas that spacy-lookups-data lists by part of speech. Each lemma is also its own form.

    Of a table of whole paradigms, only the forms of up to `longest` letters are kept. The millions of longer ones are
    regular, and seldom belong to two parts of speech.
    """
    tables = Tables()
    for pos, table in _tables_by_class(lang):
        limit = longest if len(table) > _WHOLE_PARADIGMS else MAX_WORD_LENGTH
        pairs = [(lemma, form) for lemma, form in _pairs(table) if len(form) <= limit and lemma != form]
        lemmas = list(dict.fromkeys(lemma for lemma, _ in _pairs(table)))
        tables.lemmas += [*(lemma for lemma, _ in pairs), *lemmas]
        tables.forms += [*(form for _, form in pairs), *lemmas]
        tables.tags += [f"POS={pos.upper()}"] * (len(pairs) + len(lemmas))
    return Tables(*_usable(tables.lemmas, tables.forms, tables.tags))


def _tables_by_class(lang: str) -> Iterator[tuple[str, dict[str, Any]]]:
    for name, path in sorted(_lookup_paths(lang).items()):
        if name == "lemma_index":
            yield from ((pos, dict(zip(lemmas, lemmas))) for pos, lemmas in _load(path).items())
        elif name == "lemma_exc":
            yield from _load(path).items()
        elif name.startswith("lemma_lookup_"):
            yield name.removeprefix("lemma_lookup_"), _load(path)


def _load(path: Any) -> dict[str, Any]:
    from spacy.util import load_language_data

    return dict(load_language_data(path))


def _pairs(table: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """(lemma, form), from a form's lemma or its list of them."""
    return ((lemma, form) for form, found in table.items() for lemma in ([found] if isinstance(found, str) else found))


class _Source(NamedTuple):
    module: str
    has: Callable[[str], bool]
    read: Callable[[str], _Pairs]


_SOURCES = {
    _SIMPLEMMA: _Source("simplemma.strategies", _simplemma_has, _simplemma_pairs),
    _LOOKUPS: _Source("spacy_lookups_data", _lookups_has, _lookups_pairs),
}
