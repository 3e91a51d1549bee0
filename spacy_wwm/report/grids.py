"""Inflection tables as a grammar prints them, with the source of each form."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain, zip_longest
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from ..components import seen
from ..components.inflector import InflectorComponent
from ..components.paradigms import ParadigmsComponent
from ..components.seen import Inflecting, SourcedForm
from ..text.tags import Tag, word_class, written_features

_Pattern = frozenset[tuple[Tag, str]]

_NUMBERS = [re.compile(f"(number=)?({name})", re.I) for name in ("sg|sing|singular", "du|dual", "pl|plur|plural")]
_TYPICAL_TABLES = 6
_SAMPLE = 5_000


class Grid(NamedTuple):
    """`rows` maps a row's features to its cells by column. A slot that has no number stands under `""`."""

    lemma: str
    shared: str
    columns: list[str]
    rows: dict[str, dict[str, SourcedForm]]


def inflection_grids(pipe: Inflecting, lemmas: Sequence[str]) -> list[Grid]:
    """Without lemmas, some typical ones."""
    lemmas = lemmas or (_typical_lemmas(pipe) if isinstance(pipe, InflectorComponent) else _typical_lexemes(pipe))
    return [lay_out(lemma, seen.cells(pipe, lemma)) for lemma in lemmas]


def lay_out(lemma: str, cells: Sequence[SourcedForm]) -> Grid:
    """Numbers make the columns, features that all slots share the caption, and the other features the rows."""
    tags = [written_features(cell.tag) for cell in cells]
    implied = [{*tag, *(feature.partition(".")[0] for feature in tag)} for tag in tags]  # V.PTCP is a form of V
    shared = [feature for feature in tags[0] if all(feature in own for own in implied)] if tags else []
    varying = dict.fromkeys(feature for tag in tags for feature in tag if feature not in shared)
    columns = [feature for number in _NUMBERS for feature in varying if number.fullmatch(feature)]
    rows: dict[str, dict[str, SourcedForm]] = {}
    labels: dict[frozenset[str], str] = {}
    for tag, cell in zip(tags, cells):
        column = next((number for number in columns if number in tag), "")
        rest = [feature for feature in tag if feature != column and feature not in shared]
        rows.setdefault(labels.setdefault(frozenset(rest), " ".join(rest)), {})[column] = cell
    if any("|" in cell.tag for cell in cells):  # a treebank's slots come by frequency, and a table's in their own order
        rows = dict(sorted(rows.items()))
    return Grid(lemma, " ".join(shared), columns, rows)


def _typical_lemmas(pipe: InflectorComponent) -> list[str]:
    """One lemma for each of the fullest and commonest patterns, taking the parts of speech in turn."""
    sizes: Counter[_Pattern] = Counter()
    first: dict[_Pattern, tuple[str, Tag]] = {}
    for lemma, forms in sorted(seen.training_tables(pipe), key=lambda table: -len(table[1]))[:_SAMPLE]:
        sizes[pattern := _pattern(lemma, forms)] += 1
        first.setdefault(pattern, (lemma, word_class(next(iter(forms)))))
    parts: dict[Tag, list[str]] = {}
    for pattern in sorted(sizes, key=lambda pattern: (-len(pattern), -sizes[pattern])):
        lemma, part = first[pattern]
        parts.setdefault(part, []).append(lemma)
    return _in_turn(parts.values())


def _pattern(lemma: str, forms: Mapping[Tag, str]) -> _Pattern:
    """The letters that each form has and the lemma lacks."""
    return frozenset(
        (tag, "".join(form[edit.dest_pos] for edit in Levenshtein.editops(lemma, form) if edit.tag != "delete"))
        for tag, form in forms.items()
    )


def _typical_lexemes(pipe: ParadigmsComponent) -> list[str]:
    """The commonest, taking seeded, listed and discovered ones in turn."""
    sources: dict[str, list[str]] = {}
    for lexeme in pipe.lexemes():
        sources.setdefault(lexeme.source, []).append(lexeme.lemma)
    return _in_turn(sources.values())


def _in_turn(groups: Iterable[list[str]]) -> list[str]:
    return list(dict.fromkeys(filter(None, chain(*zip_longest(*groups)))))[:_TYPICAL_TABLES]
