"""Training the rankers. Every training word is lemmatized as if it were new, with all that it taught left out."""

import random
from collections import Counter
from collections.abc import Sequence

import numpy as np

from ...text.case import Case, Casing, case_of
from ...text.tags import Tag, word_class
from ..loglinear import Ranker, group_starts
from ..tally import Tally
from ..wholeword.compounds import Compounds
from ..wholeword.rules import extract
from .candidates import Candidates, Proposer, ending_change
from .counts import count_readings
from .inventory import Inventory, variants
from .outside import Outside
from .ranked import Described, Featurizer, RankedGuesser, rows_of, shortlist
from .readings import Query, Reading
from .rows import Rows, TagRows, describe

Lesson = tuple[Query, Reading, float]
"""(query, the reading that answers it, weight)"""

_MOST_WORDS = 40_000
_COMMON = 30  # tokens: a commoner word says little about new ones
_OPEN_CLASSES = 5
_NEW_LEMMAS = 0.4
_RECASED = 80


def fit_ranked(readings: Sequence[Reading], casing: Casing, outside: Outside, sampled: bool) -> RankedGuesser:
    """`sampled` readings come from the dictionary itself, which must then be hidden from them."""
    owners = _owners(readings)
    inventory, alone = Inventory.fit({(r.form, r.lemma): owners[r.form] for r in readings}, casing)
    proposer = Proposer(inventory, Compounds.fit(inventory.forms), casing)
    classes = Counter(word_class(r.tag) or r.tag for r in readings if r.tag).most_common(_OPEN_CLASSES)
    class_keys = TagRows.of([tag for tag, _ in classes]).word_class
    featurizer = Featurizer(proposer, _count(readings, owners, inventory, casing), class_keys, outside)

    lessons = _lessons(readings, casing)
    numbers = {key: number for number, key in enumerate(dict.fromkeys((q, r.form) for q, r, _ in lessons))}
    queries, without = [query for query, _ in numbers], np.array([owners[form] for _, form in numbers])
    hidden = [alone.get(owners[form], ()) for _, form in numbers]
    unlisted = {r.form: casing.lower(r.lemma) for _, r, _ in lessons[::2]} if sampled else {}
    dictionary = outside.dictionary or None
    found = proposer.propose([query.form for query in queries], dictionary, hidden, own_entry=not sampled)
    described = featurizer.plain(queries, found, without, [unlisted.get(form, "") for _, form in numbers])
    ids: dict[str, int] = {}
    lemma_ids = np.array([ids.setdefault(lemma, len(ids)) for lemma in found.lemmas])

    def choices(rows: np.ndarray, items: Sequence[tuple[int, str]]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """(item, row, is it right) for each (query, lemma) that has both right and wrong ones among `rows`."""
        item, chosen = rows_of(described.rows.query[rows], np.array([query for query, _ in items]))
        right = lemma_ids[rows[chosen]] == np.array([ids.get(lemma, -1) for _, lemma in items])[item]
        useful = ((np.bincount(item, right) > 0) & (np.bincount(item) > 1))[item]
        return item[useful], rows[chosen][useful], right[useful]

    untagged: dict[tuple[int, str], float] = {}
    for query, reading, weight in lessons:
        key = numbers[query, reading.form], reading.lemma
        untagged[key] = untagged.get(key, 0) + weight
    item, rows, right = choices(np.arange(len(lemma_ids)), list(untagged))
    plain = _fit(described.take(rows).among_neighbours(queries), item, right, list(untagged.values()), l2=2.0)

    tagged = None
    if with_tags := _without_neighbours(lessons):
        best = shortlist(described.rows.query, described.scores(plain), gap=11)
        item, rows, right = choices(best, [(numbers[query, r.form], r.lemma) for query, r, _ in with_tags])
        tags = TagRows.of([reading.tag for _, reading, _ in with_tags]).take(item)
        rivals = featurizer.tagged(described.take(rows), tags, without)
        tagged = _fit(rivals, item, right, [weight for _, _, weight in with_tags], l2=1.5)
    featurizer.tally = Tally.from_state(featurizer.tally.to_state())  # lets go of the owners
    return RankedGuesser(featurizer, plain, tagged)


def _owners(readings: Sequence[Reading]) -> dict[str, int]:
    """For each form, the number of what is left out with it: usually nothing else, sometimes its whole lemma.

    In inflection tables, or a corpus with few lemmas, every word has a sister. New words often have none.
    """
    lemmas = {reading.form: reading.lemma for reading in reversed(readings)}
    sizes = Counter(lemmas.values())
    lone = sum(size == 1 for size in sizes.values()) / len(lemmas)
    share, rng = (_NEW_LEMMAS - lone) / (1 - lone + 1e-9), random.Random(0)
    whole = {lemma: len(lemmas) + number for number, lemma in enumerate(sizes) if rng.random() < share}
    return {form: whole.get(lemma, number) for number, (form, lemma) in enumerate(lemmas.items())}


def _fit(described: Described, item: np.ndarray, right: np.ndarray, weights: list[float], l2: float) -> Ranker:
    starts = group_starts(item)
    importance = np.array(weights)[item[starts]]
    return Ranker.fit(
        described.keys, described.values, starts, right, importance, prior=described.prior, l2=l2, iterations=30
    )


def _lessons(readings: Sequence[Reading], casing: Casing) -> list[Lesson]:
    """Each form weighs 1, however many tokens it has.

    Some come again in capitals and as the first of a sentence, which a corpus seldom shows and a dictionary never.
    """
    tokens: Counter[str] = Counter()
    for reading in readings:
        tokens[reading.form] += reading.tokens
    rare = [r for r in readings if tokens[r.form] <= _COMMON] or readings
    rng = random.Random(0)
    rare = rng.sample(rare, min(len(rare), _MOST_WORDS))
    lessons = [(r.query, r, r.tokens / tokens[r.form]) for r in rare]
    plain = [r for r in rare if len(r.form) > 4 and case_of(r.form) in (Case.LOWER, Case.TITLE)]
    for reading in plain[:_RECASED]:
        lessons.append((Query(casing.upper(reading.form), False, rng.choice([4, 5, 7])), reading, 1.0))
        lessons.append((Query(casing.capitalize(reading.form), True, 6), reading, 1.0))
    return lessons


def _without_neighbours(lessons: list[Lesson]) -> list[Lesson]:
    """The lessons that have a tag, merged where they differ only in neighbours, which a tag makes needless."""
    merged: dict[tuple[Query, str, Tag], Lesson] = {}
    for query, reading, weight in lessons:
        if reading.tag:
            key = query._replace(before="", after=""), reading.lemma, reading.tag
            first_query, first_reading, total = merged.get(key, (query, reading, 0.0))
            merged[key] = first_query, first_reading, total + weight
    return list(merged.values())


def _count(readings: Sequence[Reading], owners: dict[str, int], inventory: Inventory, casing: Casing) -> Tally:
    """Count each reading under the change by which the proposer would find its lemma."""
    ranks = {change: rank for rank, change in enumerate(inventory.changes)}
    words, bases = [casing.lower(r.form) for r in readings], [casing.lower(r.lemma) for r in readings]
    changes = {}
    for base, word in dict.fromkeys(zip(bases, words)):
        options = variants(change, base, word) if (change := extract(base, word)) else []
        changes[base, word] = min(filter(ranks.__contains__, options), key=ranks.__getitem__, default=None)
    size, own = len(readings), [changes[pair] or ending_change(*pair) for pair in zip(bases, words)]
    right = Candidates([1] * size, [r.lemma for r in readings], bases, [0] * size, list(range(size)), own)
    rows = Rows.of([Query(r.form) for r in readings], words, right, describe([]))
    return count_readings(rows, TagRows.of([r.tag for r in readings]), np.array([owners[r.form] for r in readings]))
