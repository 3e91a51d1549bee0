"""The limits on training data, applied once for all components."""

import re
from collections import Counter
from itertools import compress

from ..errors import DataError
from ..limits import MAX_SLOTS, MAX_TAGS, MAX_WORD_LENGTH
from ..progress import logger
from ..text.case import compose
from ..text.tags import parse_tag
from .records import Sentence, Tables, TrainingData, Word

_BREAKS = "\t\n\r\v\f\x1c\x1d\x1e\x85\u2028\u2029"
_BREAK = re.compile(f" *[{_BREAKS}][ {_BREAKS}]*")


def unbroken(cells: list[str]) -> list[str]:
    """With a space for a tab or a line break inside a cell. The learners part words by these."""
    text = "".join(cells)
    return [_BREAK.sub(" ", cell) for cell in cells] if any(sign in text for sign in _BREAKS) else cells


def composed(cells: list[str]) -> list[str]:
    """`compose` on each cell, at the cost of one call where none needs it."""
    text = "\n".join(cells)
    return cells if compose(text) == text else list(map(compose, cells))


def usable(source: object, *columns: list[str]) -> list[bool] | None:
    """For each row, whether its words are neither empty nor too long; None if that holds for all."""
    if not any("" in column or max(map(len, column), default=0) > MAX_WORD_LENGTH for column in columns):
        return None
    by_column = ([0 < len(word) <= MAX_WORD_LENGTH for word in column] for column in columns)
    keep = list(map(all, zip(*by_column)))
    _log_skipped(source, keep.count(False), "entries with a word that is empty or")
    return keep


def screen_tables(tables: Tables, source: object) -> Tables:
    if (keep := usable(source, tables.lemmas, tables.forms)) is None:
        return tables
    columns = (list(compress(column, keep)) for column in (tables.lemmas, tables.forms, tables.tags))
    return Tables(*columns, normal_form=tables.normal_form)


def screen_sentences(sentences: list[Sentence]) -> list[Sentence]:
    kept = [[w for w in words if len(w.form) <= MAX_WORD_LENGTH >= len(w.lemma)] for words in sentences]
    if _BREAK.search("".join({text for words in kept for word in words for text in word[:2]})):
        kept = [[Word(*unbroken(list(word))) for word in words] for words in kept]
    if skipped := sum(map(len, sentences)) - sum(map(len, kept)):
        _log_skipped("The corpus", skipped, "tokens")
    return [words for words in kept if words]


def check_tag_limits(data: TrainingData) -> None:
    """Past these limits a column is nearly always not what it was taken for."""
    table_tags = {text: parse_tag(text) for text in set(data.tables.tags)}
    tags = {word.tag for word in {word for sentence in data.sentences for word in sentence}}
    tags.update(table_tags.values(), (parse_tag(text) for texts in data.words.tags.values() for text in texts))
    if len(tags - {()}) > MAX_TAGS:
        raise DataError(
            f"The training data has {len(tags - {()}):,} distinct tags, past the limit of {MAX_TAGS:,}. "
            "Check that the tag column holds tags, or drop features that belong to single words."
        )
    if len(table_tags) > MAX_SLOTS:
        slots = dict.fromkeys(zip(data.tables.lemmas, map(table_tags.__getitem__, data.tables.tags)))
        [(lemma, size)] = Counter(lemma for lemma, _ in slots).most_common(1)
        if size > MAX_SLOTS:
            raise DataError(
                f"The table of {lemma!r} has {size:,} slots, past the limit of {MAX_SLOTS:,}. "
                "Check that the columns of `tables` are lemma, form and tag, or keep fewer slots."
            )


def _log_skipped(source: object, count: int, what: str) -> None:
    logger.warning("%s: skipped %s %s longer than %d characters", source, f"{count:,}", what, MAX_WORD_LENGTH)
