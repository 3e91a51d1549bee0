"""What the rankers practise on: the rarer training words, each with what must be left out while it is lemmatized."""

import random
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ...text.case import Case, Casing, case_of
from ...text.tags import Tag
from .readings import Query, Reading

_MOST_WORDS = 40_000
_COMMON = 30  # tokens: a commoner word says little about new ones
_NEW_LEMMAS = 0.4
_RECASED = 80


class Lesson(NamedTuple):
    query: Query
    answer: Reading
    weight: float


def owners_of(readings: Sequence[Reading]) -> dict[str, int]:
    """For each form, the number of what is left out with it: usually nothing else, sometimes its whole lemma.

    In inflection tables, or a corpus with few lemmas, every word has a sister. New words often have none.
    """
    lemmas = {reading.form: reading.lemma for reading in reversed(readings)}
    sizes = Counter(lemmas.values())
    lone = sum(size == 1 for size in sizes.values()) / len(lemmas)
    share, rng = (_NEW_LEMMAS - lone) / (1 - lone + 1e-9), random.Random(0)
    whole = {lemma: len(lemmas) + number for number, lemma in enumerate(sizes) if rng.random() < share}
    return {form: whole.get(lemma, number) for number, (form, lemma) in enumerate(lemmas.items())}


def lessons_of(readings: Sequence[Reading], casing: Casing) -> list[Lesson]:
    """Each form weighs 1, however many tokens it has.

    Some come again in capitals and as the first of a sentence, which a corpus seldom shows and a dictionary never.
    """
    tokens: Counter[str] = Counter()
    for reading in readings:
        tokens[reading.form] += reading.tokens
    rare = [r for r in readings if tokens[r.form] <= _COMMON] or readings
    rng = random.Random(0)
    rare = rng.sample(rare, min(len(rare), _MOST_WORDS))
    lessons = [Lesson(r.query, r, r.tokens / tokens[r.form]) for r in rare]
    plain = [r for r in rare if len(r.form) > 4 and case_of(r.form) in (Case.LOWER, Case.TITLE)]
    for reading in plain[:_RECASED]:
        lessons.append(Lesson(Query(casing.upper(reading.form), False, rng.choice([4, 5, 7])), reading, 1.0))
        lessons.append(Lesson(Query(casing.capitalize(reading.form), True, 6), reading, 1.0))
    return lessons


def with_tags(lessons: list[Lesson]) -> list[Lesson]:
    """The lessons that have a tag, merged where they differ only in neighbours, which a tag makes needless."""
    merged: dict[tuple[Query, str, Tag], Lesson] = {}
    for query, reading, weight in lessons:
        if reading.tag:
            key = query._replace(before="", after=""), reading.lemma, reading.tag
            first_query, first_reading, total = merged.get(key, (query, reading, 0.0))
            merged[key] = Lesson(first_query, first_reading, total + weight)
    return list(merged.values())
