"""A tag that is spread over several columns, such as `case` and `number`."""

from collections.abc import Mapping, Sequence

from ..text.tags import parse_tag, word_class
from .headings import FEATURES, WORD_CLASS, is_gloss, is_remark, key_of, names_slot

_NO_VALUE = frozenset(["", "_", "-", "–", "—", "NA", "n/a", "N/A"])
_YES_OR_NO = frozenset(["yes", "no", "y", "true", "false", "+", "x", "0"])
_MOST_VALUES = 200


def filled_down(lemmas: list[str]) -> list[str]:
    """Where a lemma is written only at the top of its rows, as in merged cells, it is repeated on each."""
    if not lemmas or not lemmas[0] or 3 * lemmas.count("") < len(lemmas):
        return lemmas
    filled = lemmas[:1]
    for lemma in lemmas[1:]:
        filled.append(lemma or filled[-1])
    return filled


def is_feature_value(cell: str) -> bool:
    """Whether it is written as a feature is: `GEN`, `plural`, `3`."""
    return len(cell) <= 20 and (names_slot(cell) or cell.isupper() or cell in ("1", "2", "3"))


def parts_of_tags(
    others: Mapping[int, str], columns: Sequence[Sequence[str]], lemmas: Sequence[str], tags: Sequence[str]
) -> list[int]:
    """Which of the columns that have no other use hold a part of the tag.

    Beside tags, that is a part of speech which they lack, and any feature that differs among a lemma's rows.
    Without tags, it is every feature. An unknown heading is a feature's if the cells look like values that differ so.

    Args:
        others: The heading of each such column, by its number.
        columns: All columns, without their headings.
        lemmas: The lemma of each row.
        tags: Some tags that the rows already have, if any.
    """
    given = [parse_tag(tag) for tag in tags[:1000] if tag]
    parts = []
    for number, heading in others.items():
        column, key = columns[number] if number < len(columns) else (), key_of(heading)
        values = set(column) - _NO_VALUE
        if not values or len(values) > _MOST_VALUES or is_gloss(heading) or is_remark(heading):
            continue
        varies = len(set(zip(lemmas, column))) > len(set(lemmas))
        if key in WORD_CLASS:
            is_part = not any(map(word_class, given))
        elif key in FEATURES:
            is_part = varies or not given
        else:
            coded = all(map(is_feature_value, values))
            repeated = 3 * len(values) <= len(column) and not any(" " in value for value in values)
            is_part = not given and bool(heading) and (coded or (varies and repeated and "" not in column))
        if is_part:
            parts.append(number)
    return parts


def joined_tags(columns: Mapping[str, Sequence[str]]) -> list[str]:
    """Each row's tag, from columns by their headings: `GEN;SG`.

    A value that would not say which column it is from gets the heading: `subject=1SG|object=3PL`.
    """
    values = {heading: set(column) - _NO_VALUE for heading, column in columns.items()}
    has_names = any("=" in value for found in values.values() for value in found)
    prefixes = []
    for heading, own in values.items():
        shared = any(own & found for other, found in values.items() if other != heading)
        if any("=" in value or ";" in value for value in own):
            prefixes.append("")
        elif key_of(heading) in WORD_CLASS:
            prefixes.append("POS=" if has_names else "")
        else:
            is_flag = {value.lower() for value in own} <= _YES_OR_NO
            prefixes.append(f"{'_'.join(heading.split())}=" if shared or is_flag else "")
    separator = "|" if has_names or any(prefixes) else ";"
    rows = list(zip(*columns.values()))
    tags = {
        row: separator.join(prefix + value for prefix, value in zip(prefixes, row) if value not in _NO_VALUE)
        for row in set(rows)
    }
    return list(map(tags.__getitem__, rows))
