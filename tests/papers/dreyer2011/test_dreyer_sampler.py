"""The sampler against the enumeration of all seatings of a tiny corpus."""

from collections import Counter, defaultdict
from itertools import permutations, product

import numpy as np
import pytest

from spacy_wwm.papers.dreyer2011.sampler import NONE, Messages, Priors, Seating, clear_table, seat, sweep, update_belief

# p(word | lemma, slot), by word, lemma and slot. Lemma 0 has a host.
SPELLING = np.array(
    [
        [[0.5, 0.1], [0.3, 0.0], [0.0, 0.2]],
        [[0.0, 0.3], [0.1, 0.6], [0.0, 0.5]],
        [[0.0, 0.0], [0.4, 0.0], [0.7, 0.1]],
    ]
)
CELLS = np.nonzero(SPELLING)
MESSAGES = Messages(np.searchsorted(CELLS[0], np.arange(4)), CELLS[1].copy(), CELLS[2].copy(), SPELLING[CELLS])
P_LEMMA, ALPHA, SEATS, UNINFLECTED = np.array([0, 0.3, 0.1]), 2.0, np.array([1.2, 0.4]), np.array([0.05, 0.0, 0.1])
PRIORS = Priors(np.zeros(3, int), P_LEMMA, np.array([ALPHA]), SEATS[None], np.array([SEATS.sum()]), UNINFLECTED)
TOKENS = (0, 0, 1, 2)
OUT = (NONE, NONE)


def weight(words, places):
    """The probability of words at (table, slot) places up to a constant, by the generative story of section 6."""
    total, spelled = 1.0, defaultdict(dict)
    for i, (word, (table, slot)) in enumerate(zip(words, places)):
        if table == NONE:
            total *= list(zip(words[:i], places)).count((word, OUT)) + UNINFLECTED[word]
            continue
        size = sum(other == table for other, _ in places[:i])
        total *= size + (table == 0) or ALPHA
        total *= (places[:i].count((table, slot)) + SEATS[slot]) / (size + SEATS.sum())
        total *= spelled[table].setdefault(slot, word) == word
    for table, forms in spelled.items():
        by_lemma = np.prod([SPELLING[word, :, slot] for slot, word in forms.items()], axis=0)
        total *= by_lemma[0] if table == 0 else by_lemma @ P_LEMMA
    return total


def choices(places):
    """Where one more token may go. Table 0 is the host's, and a new table takes the next number."""
    return [OUT, *product(range(max([0, *(table for table, _ in places)]) + 2), range(2))]


def seatings(n):
    return [[*places, place] for places in seatings(n - 1) for place in choices(places)] if n else [[]]


def name(words, places):
    """A seating, whatever the order of its tokens and the numbers of its tables."""
    tables = defaultdict(list)
    for word, (table, slot) in zip(words, places):
        tables[table].append((slot, word))
    return tuple(sorted((min(table, 1), tuple(sorted(own))) for table, own in tables.items()))


def read(seating):
    seated = [(word, OUT) for word, count in enumerate(seating.uninflected) for _ in range(count)]
    for table, slot in zip(*np.nonzero(seating.counts)):
        seated += [(int(seating.spellings[table, slot]), (int(table), int(slot)))] * seating.counts[table, slot]
    return [word for word, _ in seated], [place for _, place in seated]


def distance(counts, exact):
    totals = sum(counts.values()), sum(exact.values())
    return sum(abs(counts.get(key, 0) / totals[0] - exact.get(key, 0) / totals[1]) for key in {*counts, *exact}) / 2


def start(rng):
    seating = Seating.empty(1, PRIORS)
    seat(seating, MESSAGES, PRIORS, np.array(TOKENS, np.int32), rng)
    return seating


def test_the_basic_move_samples_from_the_posterior():
    exact = Counter()
    for places in seatings(len(TOKENS)):
        exact[name(TOKENS, places)] += weight(TOKENS, places)
    assert max(exact.values()) < 0.2 * exact.total(), "the corpus should leave real doubt"
    rng, counts = np.random.default_rng(0), Counter()
    seating = start(rng)
    for token in rng.integers(len(TOKENS), size=15_000):
        words, places = read(seating)
        counts[name(words, places)] += 1
        word, (table, slot) = words[token], places[token]
        if table == NONE:
            seating.uninflected[word] -= 1
        else:
            seating.sizes[table] -= 1
            seating.counts[table, slot] -= 1
            if not seating.counts[table, slot]:
                seating.spellings[table, slot] = NONE
                update_belief(seating, MESSAGES, PRIORS, table)
        seat(seating, MESSAGES, PRIORS, np.array([word], np.int32), rng)
    assert distance(counts, exact) < 0.08


def test_a_block_is_reseated_token_by_token_in_a_random_order():
    exact = Counter()
    for words, places in product(permutations(TOKENS[:3]), seatings(3)):
        chance = 1.0
        for i in range(3):
            options = {place: weight(words[: i + 1], [*places[:i], place]) for place in choices(places[:i])}
            chance *= options[places[i]] / (sum(options.values()) or 1)
        exact[name(words, places)] += chance
    rng, counts, seating = np.random.default_rng(0), Counter(), Seating.empty(1, PRIORS)
    for _ in range(6_000):
        seat(seating, MESSAGES, PRIORS, np.array(TOKENS[:3], np.int32), rng)
        counts[name(*read(seating))] += 1
        freed = [
            word for table in np.flatnonzero(seating.sizes) for word in clear_table(seating, MESSAGES, PRIORS, table)
        ]
        assert (np.bincount(freed, minlength=3) + seating.uninflected).tolist() == [2, 1, 0]
        seating.uninflected[:] = 0
    assert distance(counts, exact) < 0.05


def test_sweeps_keep_every_token_and_the_exact_belief_in_each_lemma():
    rng = np.random.default_rng(0)
    seating, seen = start(rng), set()
    for _ in range(300):
        sweep(seating, MESSAGES, PRIORS, rng)
        words, places = read(seating)
        assert sorted(words) == list(TOKENS) and weight(words, places) > 0
        seen.add(name(words, places))
        for table in {table for table, _ in places if table > 0}:
            forms = {slot: word for word, (own, slot) in zip(words, places) if own == table}
            exact = P_LEMMA * np.prod([SPELLING[word, :, slot] for slot, word in forms.items()], axis=0)
            belief = np.bincount(seating.lemmas[table] + 1, seating.beliefs[table], 4)[1:]
            assert belief == pytest.approx(exact / exact.sum())
    assert len(seen) > 20
