"""Training the rankers. Every training word is lemmatized as if it were new, with all that it taught left out."""

import random
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...ml.arrays import group_starts, rows_of
from ...ml.counts import NOBODY, LeaveOneOutCounts
from ...ml.index import FeatureIndex
from ...ml.keys import conjoin
from ...ml.loglinear import Ranker, best_of_groups
from ...rules.compounds import Compounds
from ...rules.pattern import Change
from ...text.case import Case, Casing, case_of
from ...text.letters import Letters
from ...text.tags import Tag, word_class
from .candidates import LONGEST, ROW, TAG_COLUMNS, CandidateFinder, describe, set_spellings, tag_keys
from .features import OPEN_CLASSES, WORD_COUNTS, FeatureRows, word_count_templates
from .hyperparameters import HYPER
from .inventory import Inventory, PairChanges, ending_change
from .proposer import Proposer, hidden_key
from .ranker import Featurizer, RankedGuesser
from .readings import LemmaQuery, LemmaReading
from .resource_features import ResourceFeatures
from .screen import screen_keys
from .tag_features import TAG_COUNTS, tag_count_templates, tag_features, tag_width

_R = ROW.at


class TrainingExample(NamedTuple):
    query: LemmaQuery
    answer: LemmaReading
    weight: float


def fit_ranked(
    readings: Sequence[LemmaReading], casing: Casing, resources: ResourceFeatures, sampled: bool
) -> RankedGuesser:
    """`sampled` readings come from the dictionary itself, which must then be hidden from them."""
    owners = _owners_of(readings)
    pairs = {(r.form, r.lemma): owners[r.form] for r in readings}
    changes = PairChanges.of((casing.lower(lemma), casing.lower(form)) for form, lemma in pairs)
    inventory, alone = Inventory.fit(pairs, changes, casing)
    entries = inventory.entries(Compounds.fit(inventory.forms).links, casing)
    proposer = Proposer.of(list(entries.values()))
    finder = CandidateFinder(proposer, inventory.spellings(casing), resources.dictionary, casing)
    numbers = {item: number for number, item in enumerate(entries)}
    owned = [(owner, numbers[item]) for owner, items in alone.items() for item in items if item in numbers]
    hidden = FeatureIndex.fit(hidden_key(*np.array(owned, np.int64).reshape(-1, 2).T))

    open_classes = Counter(word_class(r.tag) or r.tag for r in readings if r.tag).most_common(OPEN_CLASSES)
    classes = tuple(_tag_columns([tag for tag, _ in open_classes])[:, 1].tolist())
    right_rows = _right_rows(readings, changes, inventory, casing)
    counts = _count(right_rows, np.array([owners[r.form] for r in readings]), classes, inventory.two_sided)
    featurizer = Featurizer(counts, classes, inventory.two_sided, resources)

    examples = _examples_of(readings, casing)
    trainer = _RankerTrainer(finder, featurizer, examples, owners, hidden, sampled)
    guesser = RankedGuesser(finder, featurizer, trainer.fit_plain(examples))
    if examples := _with_tags(examples):
        guesser.tagged = trainer.fit_tagged(examples, guesser.plain)
        if not resources:  # the screen would not weigh their evidence
            guesser.screen = trainer.fit_screen(examples)
    featurizer.counts = LeaveOneOutCounts.from_state(counts.to_state())  # lets go of the owners
    return guesser


# The examples


def _owners_of(readings: Sequence[LemmaReading]) -> dict[str, int]:
    """For each form, the number of what is left out with it: usually nothing else, sometimes its whole lemma.

    In inflection tables, or a corpus with few lemmas, every word's lemma has other forms. That of a new word may not.
    """
    lemmas = {reading.form: reading.lemma for reading in reversed(readings)}
    sizes = Counter(lemmas.values())
    lone = sum(size == 1 for size in sizes.values()) / len(lemmas)
    share, rng = (HYPER.new_lemmas - lone) / (1 - lone + 1e-9), random.Random(0)
    whole = {lemma: len(lemmas) + number for number, lemma in enumerate(sizes) if rng.random() < share}
    return {form: whole.get(lemma, number) for number, (form, lemma) in enumerate(lemmas.items())}


def _examples_of(readings: Sequence[LemmaReading], casing: Casing) -> list[TrainingExample]:
    """The rarer words. Each form weighs 1, however many tokens it has.

    Some come again in capitals and as the first of a sentence, which a corpus seldom shows and a dictionary never.
    """
    tokens: Counter[str] = Counter()
    for reading in readings:
        tokens[reading.form] += reading.tokens
    rare = [r for r in readings if tokens[r.form] <= HYPER.common_word] or readings
    rng = random.Random(0)
    rare = rng.sample(rare, min(len(rare), HYPER.most_examples))
    examples = [TrainingExample(r.query, r, r.tokens / tokens[r.form]) for r in rare]
    plain = [r for r in rare if len(r.form) > 4 and case_of(r.form) in (Case.LOWER, Case.TITLE)]
    for reading in plain[: HYPER.recased_examples]:
        examples.append(
            TrainingExample(LemmaQuery(casing.upper(reading.form), False, rng.choice([4, 5, 7])), reading, 1.0)
        )
        examples.append(TrainingExample(LemmaQuery(casing.capitalize(reading.form), True, 6), reading, 1.0))
    return examples


def _merged(examples: list[TrainingExample], keys: Sequence[object]) -> list[TrainingExample]:
    """The first example of each key, with the weight of them all."""
    merged: dict[object, TrainingExample] = {}
    for example, key in zip(examples, keys):
        first = merged.get(key)
        merged[key] = first._replace(weight=first.weight + example.weight) if first else example
    return list(merged.values())


def _with_tags(examples: list[TrainingExample]) -> list[TrainingExample]:
    """The examples that have a tag, merged where they differ only in neighbours, which a tag makes needless."""
    examples = [example for example in examples if example.answer.tag]
    return _merged(examples, [(query[:3], answer.lemma, answer.tag) for query, answer, _ in examples])


def _tag_columns(tags: Sequence[Tag]) -> np.ndarray:
    return np.frombuffer(b"".join(map(tag_keys, tags)), np.int64).reshape(-1, _R.query - _R.tag)


# The counts


def _right_rows(
    readings: Sequence[LemmaReading], found: PairChanges, inventory: Inventory, casing: Casing
) -> np.ndarray:
    """Each reading's lemma in `ROW` layout, under the change by which the proposer would find it."""
    ranks = {change: rank for rank, change in enumerate(inventory.changes)}
    lemmas = [reading.lemma for reading in readings]
    words, bases = casing.lower_all([reading.form for reading in readings]), casing.lower_all(lemmas)
    cuts = {}
    for pair in dict.fromkeys(zip(bases, words)):
        usable = filter(ranks.__contains__, found.options.get(pair, ()))
        cuts[pair] = _cuts(min(usable, key=ranks.__getitem__, default=None), *pair)
    letters = Letters(bases)
    head = np.c_[np.arange(len(bases)), letters.starts, letters.ends, letters.keys().view(np.int64), 0 * letters.ends]
    matrix = np.hstack([head, [cuts[pair] for pair in zip(bases, words)]])
    rows = describe(list(map(LemmaQuery, words)), [r.tag for r in readings], Letters(words), letters.codes, matrix)
    rows = rows[rows[:, _R.capital] == 0]
    set_spellings(rows, bases, lemmas)
    return rows


def _cuts(change: Change | None, base: str, word: str) -> list[int]:
    """The cuts of `BASE`: where X and Y begin and end in the word, and then in the base."""
    if change is None:
        change = ending_change(base, word)
        x, y = word[: len(word) - len(change.new_end)], ""
    else:
        stem, size = base[len(change.old_start) : len(base) - len(change.old_end)], len(change.old_inner)
        splits = ((stem[:place], stem[place + size :]) for place in range(len(stem) - size, -1, -1))  # X may be empty
        x, y = next((x, y) for x, y in splits if x + change.old_inner + y == stem and change.fill(x, y) == word)
    cuts = []
    for start, inner in (change.new_start, change.new_inner), (change.old_start, change.old_inner):
        cuts += [len(start), len(start + x), len(start + x + inner), len(start + x + inner + y)]
    return cuts


def _count(rows: np.ndarray, owners: np.ndarray, classes: tuple[int, ...], two_sided: bool) -> LeaveOneOutCounts:
    """Count the training readings, each given as the row of its right lemma, with its owner."""
    observations = []

    def observe(distinct: np.ndarray, *blocks: np.ndarray) -> None:
        """Count once for each `distinct` key. What several owners share stays when one of them is left out."""
        _, first, group = np.unique(distinct, return_index=True, return_inverse=True)
        shared = np.bincount(group, owners != owners[first][group]) > 0
        observations.append((np.column_stack(blocks)[first], np.where(shared, NOBODY, owners[first])))

    r = ROW.view(rows)
    word = WORD_COUNTS.view(word_count_templates(classes, two_sided).keys(rows))
    tag = TAG_COUNTS.view(tag_count_templates(tag_width(rows)).keys(rows))
    pair = conjoin("pair", owners, r.word, r.spelling)
    whole = conjoin("whole lemma", r.lemma_ends[np.arange(len(rows)), np.minimum(r.lemma_length, LONGEST)])
    observe(pair, word.analogy, word.lemma, word.spelling, word.form, word.cut)
    observe(conjoin("class", pair, r.word_class), tag.class_analogy)
    observe(conjoin("tag", pair, r.tag), tag.tag_analogy, tag.seen, tag.with_features)
    observe(r.lemma, word.lemma_ends, whole)
    observe(conjoin("class", r.lemma, r.word_class), tag.lemma_ends)
    if two_sided:
        observe(pair, word.start_analogy, word.end_changes)
        observe(r.lemma, word.lemma_starts)
    return LeaveOneOutCounts.fit(observations)


# The rankers


class _RankerTrainer:
    """The candidates of the examples' words, found and described once for all three rankers."""

    def __init__(
        self,
        finder: CandidateFinder,
        featurizer: Featurizer,
        examples: list[TrainingExample],
        owners: dict[str, int],
        hidden: FeatureIndex,
        sampled: bool,
    ) -> None:
        self._counts, self._casing = featurizer.counts, finder.casing
        words = list(dict.fromkeys((query, answer.form) for query, answer, _ in examples))
        self._numbers = {word: number for number, word in enumerate(words)}
        self._without = np.array([owners[form] for _, form in words])
        queries = [query for query, _ in words]
        candidates = finder.find(queries, [()] * len(queries), (self._without, hidden), own_entry=not sampled)
        found = candidates.spell(candidates.rows.copy())
        self._unspelled, self._rows = candidates.rows, found.rows
        blind = {answer.form: self._casing.lower(answer.lemma) for _, answer, _ in examples[::2]}
        unlisted = [blind.get(form, "") for _, form in words] if sampled else []
        self._own, self._neighbours = featurizer.extract(found, candidates.words, self._owners(found.rows), unlisted)

    def fit_plain(self, examples: list[TrainingExample]) -> Ranker:
        examples = _merged(examples, [(query, answer.form, answer.lemma) for query, answer, _ in examples])
        example, rows, right = self._choices(examples, np.arange(len(self._rows)))
        described = self._own.take(rows)
        if self._neighbours is not None:
            described = described.plus(self._neighbours.take(rows))
        return _fit(described, examples, example, right, HYPER.word_l2)

    def fit_tagged(self, examples: list[TrainingExample], plain: Ranker) -> Ranker:
        best, _ = best_of_groups(
            self._rows[:, _R.query], self._own.scores(plain), HYPER.shortlist, HYPER.shortlist_gap + 3
        )
        example, chosen, right = self._choices(examples, best)
        rows = self._tagged(self._rows[chosen], examples, example)
        described = self._own.take(chosen).plus(tag_features(rows, self._counts, self._owners(rows)))
        return _fit(described, examples, example, right, HYPER.tag_l2)

    def fit_screen(self, examples: list[TrainingExample]) -> Ranker:
        lemmas = [answer.lemma for _, answer, _ in examples]
        bases = _keys(self._casing.lower_all(lemmas))
        example, chosen = rows_of(self._unspelled[:, _R.query], self._asked(examples))
        right = self._unspelled[chosen, _R.lemma] == bases[example]
        right &= self._unspelled[chosen, _R.capital] == (bases != _keys(lemmas))[example]
        useful = _has_a_choice(example, right)
        example, right = example[useful], right[useful]
        rows = self._tagged(self._unspelled[chosen[useful]], examples, example)
        keys = screen_keys(rows, self._counts, self._owners(rows))
        starts, weights = _groups(examples, example)
        return Ranker.fit(keys, None, starts, right, weights, l2=HYPER.screen_l2, iterations=HYPER.screen_iterations)

    def _owners(self, rows: np.ndarray) -> np.ndarray:
        return self._without[rows[:, _R.query]]

    def _asked(self, examples: list[TrainingExample]) -> np.ndarray:
        return np.array([self._numbers[query, answer.form] for query, answer, _ in examples])

    @staticmethod
    def _tagged(rows: np.ndarray, examples: list[TrainingExample], example: np.ndarray) -> np.ndarray:
        """The rows, each now with the tag of its example."""
        rows[:, TAG_COLUMNS] = _tag_columns([answer.tag for _, answer, _ in examples])[example]
        return rows

    def _choices(self, examples: list[TrainingExample], rows: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """(example, row, is it right) for each example's candidates among `rows`."""
        example, chosen = rows_of(self._rows[rows, _R.query], self._asked(examples))
        right = self._rows[rows[chosen], _R.spelling] == _keys([answer.lemma for _, answer, _ in examples])[example]
        useful = _has_a_choice(example, right)
        return example[useful], rows[chosen][useful], right[useful]


def _keys(words: Sequence[str]) -> np.ndarray:
    return Letters(words).keys().view(np.int64)


def _has_a_choice(example: np.ndarray, right: np.ndarray) -> np.ndarray:
    """The rows of the examples that have both a right one and others."""
    return ((np.bincount(example, right) > 0) & (np.bincount(example) > 1))[example]


def _groups(examples: list[TrainingExample], example: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Where each example's rows begin, and its weight."""
    starts = group_starts(example)
    return starts, np.array([weight for _, _, weight in examples])[example[starts]]


def _fit(
    rows: FeatureRows, examples: list[TrainingExample], example: np.ndarray, right: np.ndarray, l2: float
) -> Ranker:
    starts, weights = _groups(examples, example)
    return Ranker.fit(
        rows.keys, rows.values, starts, right, weights, prior=rows.prior, l2=l2, iterations=HYPER.iterations
    )
