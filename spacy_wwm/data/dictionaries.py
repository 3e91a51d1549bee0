"""The form-to-lemma dictionaries of other packages, as tables without tags."""

from collections.abc import Callable

from ..errors import DataError, check_choice
from ..progress import logger
from .records import Tables
from .screening import composed, screen_tables

_Pairs = tuple[list[str], list[str]]
_SIMPLEMMA_CODES = {"bs": "hbs", "hr": "hbs", "sr": "hbs"}


def installed_dictionary(lang: str, source: str | None = None) -> tuple[str, Tables]:
    """The name and the pairs of the first dictionary that has the language, or of the one named by `source`."""
    if source is not None:
        check_choice("source", source, _SOURCES)
    causes = []
    for name in [source] if source else _SOURCES:
        try:
            pairs = _SOURCES[name](lang)
        except ImportError:
            causes.append(f"{name} is not installed (pip install {name})")
            continue
        if pairs is None:
            causes.append(f"{name} has none for it")
            continue
        lemmas, forms = map(composed, pairs)
        tables = screen_tables(Tables(lemmas, forms, [""] * len(forms)), name)
        logger.info("Using the %s dictionary for %r: %s pairs", name, lang, f"{len(tables):,}")
        return name, tables
    advice = "Set the pipeline's language (--nlp.lang), or give" if lang == "xx" else "Give"
    raise DataError(
        f"There is no dictionary for the language {lang!r}: {', and '.join(causes)}. "
        f"{advice} a corpus with lemmas, or `tables` with lemma<TAB>form lines."
    )


def has_dictionary(lang: str) -> bool:
    """Whether simplemma is installed and has the language. All those of spacy-lookups-data are spaCy's own."""
    try:
        from simplemma.strategies.dictionaries.dictionary_factory import SUPPORTED_LANGUAGES
    except ImportError:
        return False
    return _SIMPLEMMA_CODES.get(lang, lang) in SUPPORTED_LANGUAGES


def _simplemma(lang: str) -> _Pairs | None:
    from simplemma.strategies import DefaultDictionaryFactory

    try:  # Without its cache, the factory lets go of the dictionary when we do.
        dictionary = DefaultDictionaryFactory(cache_max_size=0).get_dictionary(_SIMPLEMMA_CODES.get(lang, lang))
    except ValueError:
        return None
    forms = list(dictionary)
    shared: dict[str, str] = {}  # one string for a lemma, not one for each of its forms
    return [shared.setdefault(lemma, lemma) for lemma in map(dictionary.__getitem__, forms)], forms


def _spacy_lookups(lang: str) -> _Pairs | None:
    import spacy_lookups_data  # noqa: F401
    from spacy.util import load_language_data, registry

    if lang not in registry.lookups or "lemma_lookup" not in (paths := registry.lookups.get(lang)):
        return None
    table = dict(load_language_data(paths["lemma_lookup"]))
    pairs = [(lemma, form) for form, found in table.items() for lemma in ([found] if isinstance(found, str) else found)]
    return [lemma for lemma, _ in pairs], [form for _, form in pairs]


_SOURCES: dict[str, Callable[[str], _Pairs | None]] = {"simplemma": _simplemma, "spacy-lookups-data": _spacy_lookups}
