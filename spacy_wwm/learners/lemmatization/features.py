"""The features of a candidate lemma, without a tag and with one."""

from collections.abc import Sequence

import numpy as np

from ...ml.features import Features, bucket, longest, positions
from ...ml.loglinear import conjoin, keys_of
from ...text.case import Case
from .candidates import COMPOUND, FROM_CORPUS, LISTED, LISTED_LONG_PART, LISTED_RECASED, MARK, SAME_FORM
from .counts import DEPTH, Counts
from .readings import Query
from .rows import LONGEST, Rows, TagRows


def add_word_features(f: Features, counts: Counts, classes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """`classes` are the keys of the open word classes. Returns whether each lemma is known, and its prior score."""
    rows = counts.rows
    *found, cut = counts.lemma().T
    lemma, spelling, form = map(bucket, found)
    known = lemma > 0
    known_as = counts.lemma_classes(classes, known) * 2 + known
    casing = conjoin("casing", rows.word_case, rows.lemma_case)
    endings = counts.lemma_endings()
    length = np.minimum(rows.lemma_length, 8)

    f.add("change", rows.change)
    f.add("change, ending", rows.change, past(rows.word_ends, rows.new_length, [1, 2, 3]))
    f.add("change, beginning", rows.start_change, rows.unchanged, past(rows.word_starts, rows.start_length, [0, 2, 3]))
    f.add("change, known", rows.change, known)
    f.add("change, known as", rows.change, known_as)
    f.add("cut, known as", rows.new_end, known_as)
    f.add("change, case", rows.change, rows.lemma_case)
    f.add("end change", rows.old_end, rows.new_end)
    f.add("cut", rows.new_end)
    f.add("cut, ending", rows.new_length, past(rows.word_ends, rows.new_length, [1, 2]))
    f.add("cut, uses", value=np.log1p(cut) / 2)
    f.add("added", rows.old_end)
    f.add("inner, ending", rows.inner_change, rows.lemma_ends[:, :3])
    f.add("inner, cut", rows.inner_change, rows.new_end)
    f.add("lemma ending", rows.lemma_ends[:, 1:6])
    f.add("lengths", length, np.minimum(rows.new_length, 4))
    f.add("known, length", lemma, length, rows.unchanged)
    f.add("hints", rows.hints & FROM_CORPUS, rows.unchanged)
    f.add("hints, cut", rows.hints & FROM_CORPUS, np.minimum(rows.new_length, 7), known)
    f.add("marks", rows.word_marks, rows.hints & MARK, rows.unchanged)

    f.add("casing", casing, rows.unchanged)
    f.add("casing, known", casing, known, spelling > 0, form > 0)
    f.add("casing, known as", casing, known_as, spelling > 0)
    f.add("casing, length", casing, np.minimum(rows.word_length, 10) // 2)
    f.add("casing, company", casing, rows.company)
    f.add("casing, company, known", casing, rows.company, known, spelling > 0)
    f.add("casing, marks", casing, rows.word_marks)
    f.add("casing, known ending", casing, known, longest(endings > 0))
    f.add("spelling known", spelling, form, known)
    f.add("case, ending", rows.lemma_case, rows.word_ends[:, 2:4])
    f.add("case, lemma ending", rows.lemma_case, rows.lemma_ends[:, 1:4])

    probability = _add_analogy(f, "any", rows.new_length, *counts.changes())
    f.add("lemmas that end so", positions(endings), value=np.log1p(endings) / 2)
    f.add("longest lemma ending", longest(endings > 0), np.minimum(rows.old_length, 3))
    f.add("last part", longest(counts.last_parts()), known)

    # What holds in every language decides where a small corpus is silent. A large one learns to correct it.
    prior = 0.5 * np.log(probability + 1e-2) + 0.5 * rows.unchanged + 1.0 * known + 1.0 * (spelling > 0)
    vouched = rows.hints & (COMPOUND | SAME_FORM | LISTED | LISTED_RECASED | LISTED_LONG_PART) > 0
    prior += np.where(vouched, 3.0, -0.5 * rows.new_length * (cut == 0) * (rows.hints & MARK == 0))
    prior += 1.5 * ((rows.word_case == 2 * rows.lemma_case) & np.isin(rows.lemma_case, [Case.TITLE, Case.MIXED]))
    return known, prior


def add_beginning_features(f: Features, counts: Counts) -> None:
    """For a language whose words also change at the beginning: each end of the word is weighed on its own."""
    rows, starts = counts.rows, counts.lemma_starts()
    f.add("start, beginning", rows.start_change, past(rows.word_starts, rows.start_length, [0, 1, 2]))
    f.add("start, end", rows.start_change, rows.new_end)
    f.add("end change, ending", rows.old_end, rows.new_end, past(rows.word_ends, rows.new_length, [1, 2]))
    f.add("lemma beginning", rows.lemma_starts[:, 1:4])
    f.add("lemmas that begin so", positions(starts), value=np.log1p(starts) / 2)
    _add_analogy(f, "start", rows.start_length, *counts.start_changes())
    _add_analogy(f, "end", rows.new_length, *counts.end_changes())


def add_neighbour_features(f: Features, rows: Rows, queries: Sequence[Query]) -> None:
    neighbours = keys_of(word for query in queries for word in (query.before, query.after)).reshape(-1, 2)[rows.query]
    side, present = conjoin("side", positions(neighbours), neighbours), neighbours != keys_of([""])
    f.add("neighbour, cut", rows.new_end, side, value=present)
    f.add("neighbour, capital", rows.word_case > 1, rows.lemma_case, side, value=present)
    f.add("neighbour, casing", rows.word_case, rows.lemma_case, rows.hints & SAME_FORM, side, value=present)
    for size in range(3):
        f.add(f"neighbour, ending {size}", rows.unchanged, rows.word_ends[:, size], side, value=present)


def add_tag_features(f: Features, counts: Counts, tags: TagRows, known: np.ndarray) -> np.ndarray:
    """Returns the prior score. A new tag has no weights as a whole, but its word class and its features have."""
    rows, present = counts.rows, tags.features != 0
    seen = counts.lemma_as(tags)

    f.add("change, tag", rows.change, tags.whole)
    f.add("change, class", rows.change, tags.word_class)
    f.add("change, class, ending", rows.change, tags.word_class, past(rows.word_ends, rows.new_length, [1, 2]))
    f.add("change, feature", rows.change, tags.features, value=present)
    f.add("cut, tag", rows.new_end, tags.whole)
    f.add("cut, feature", rows.new_end, tags.features, value=present)
    f.add("cut length, feature", np.minimum(rows.new_length, 8), tags.features, value=present)
    f.add("added, class", rows.old_end, tags.word_class)
    f.add("inner, tag", rows.inner_change, tags.whole)
    f.add("start, feature", rows.start_change, tags.features, value=present & (rows.start_length[:, None] > 0))
    f.add("lemma ending, class", tags.word_class, rows.lemma_ends[:, 1:5])
    f.add("lemma ending, feature", rows.lemma_ends[:, 1], tags.word_class, tags.features, value=present)
    f.add("casing, class", rows.word_case, rows.lemma_case, tags.word_class)
    f.add("case, class", rows.lemma_case, tags.word_class)
    f.add("hints, class", rows.hints, tags.word_class)

    f.add("known as", known, positions(seen[:, :4]), bucket(seen[:, :4]))
    f.add("known, class", known, seen[:, 0] > 0, tags.word_class)
    f.add("known with", tags.features, seen[:, 4:] > 0, value=present & known[:, None])
    _add_analogy(f, "class", rows.new_length, *counts.changes(tags.word_class))
    _add_analogy(f, "tag", rows.new_length, *counts.changes(tags.whole))
    endings = counts.lemma_endings(tags.word_class)
    f.add("lemmas of the class that end so", positions(endings), value=np.log1p(endings) / 2)
    # That "saw" was a form of the verb "see" says nothing about the noun.
    return (known & (seen[:, 0] == 0)) * (-1.5 - 4.0 * (rows.hints & SAME_FORM > 0))


def _add_analogy(f: Features, name: str, changed: np.ndarray, words: np.ndarray, changes: np.ndarray) -> np.ndarray:
    """P(change | the word's ending), smoothed from the shortest ending to the longest. It takes `changed` letters."""
    probability = np.full(len(words), 1e-3, dtype=np.float32)
    for size in range(DEPTH):
        probability = (changes[:, size] + 3 * probability) / (words[:, size] + 3)
    matched = longest(changes > 0)
    past_change = np.clip(matched - changed, 0, 5)
    f.add(f"{name}: probability", value=2 * probability)
    f.add(f"{name}: log probability", value=np.log(probability + 1e-4) / 3)
    f.add(f"{name}: uses", bucket(changes[:, 0]))
    f.add(f"{name}: log uses", value=np.log1p(changes[:, 0]) / 2)
    f.add(f"{name}: match", past_change, np.minimum(longest(words > 0) - matched, 3))
    return probability


def past(keys: np.ndarray, length: np.ndarray, more: Sequence[int], rows: np.ndarray | None = None) -> np.ndarray:
    """The endings or beginnings that reach `more` letters past `length`, in these `rows` of `keys` or in all."""
    rows = np.arange(len(keys)) if rows is None else rows
    return keys.take(rows[:, None] * keys.shape[1] + np.minimum(length[:, None] + more, LONGEST))
