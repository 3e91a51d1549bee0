"""The Chinese restaurants (6.9), their collapsed lexicon (3.3), and block Gibbs sampling of tokens (7.1).

Each part of speech t is a restaurant. A table is a lexeme, a seat is one of its slots, and a customer is a token.
A token spelled w takes seat s at table l with a probability proportional to

    n(l)  ×  (n(l, s) + α' H(s)) / (n(l) + α')  ×  P(slot s of l is spelled w | the spellings that l has so far)

and at a new table with α in place of the first n(l). A host (7.2) counts as one more customer in that first factor.

A token without a tag may also belong to a part of speech that does not inflect (5.1). Its lexemes have one seat, so
those that are spelled alike are held as one count. The tag's probability is taken to be proportional to n(t) + α, which
cancels the denominator of each restaurant.
"""

from typing import NamedTuple

import numpy as np

from ...compiled import kernel
from .hyperparameters import HYPER

NONE = -1


class Messages(NamedTuple):
    """The hash table of 3.3. Word w has the cells `starts[w]:starts[w + 1]`, in the order of lemma and then slot.

    A cell says that a lemma spells the word in a slot, with the probability p(word | lemma, slot).
    """

    starts: np.ndarray
    lemmas: np.ndarray
    slots: np.ndarray
    probabilities: np.ndarray


class Priors(NamedTuple):
    """The grammar variables, as the sampler needs them."""

    parts: np.ndarray
    """The part of speech of each lemma, shape (lemmas,)."""
    lemmas: np.ndarray
    """p(lemma), shape (lemmas,)."""
    concentrations: np.ndarray
    """α, shape (parts,)."""
    seats: np.ndarray
    """α' H(slot), shape (parts, most slots)."""
    seat_concentrations: np.ndarray
    """α', shape (parts,)."""
    uninflected: np.ndarray
    """α p(word) in the part of speech that does not inflect, and 0 for a tagged word, shape (words,)."""


class Seating(NamedTuple):
    """The sampler's state. Table l has a host with lemma l if l < `hosts`; another is in use while it has customers."""

    hosts: int
    sizes: np.ndarray
    """n(l), shape (tables,)."""
    counts: np.ndarray
    """n(l, s), shape (tables, most slots)."""
    spellings: np.ndarray
    """The word to which its customers lock a seat, or `NONE`, shape (tables, most slots)."""
    lemmas: np.ndarray
    """The likeliest lemmas of each table, and then `NONE`, shape (tables, 25)."""
    beliefs: np.ndarray
    """Their posterior probabilities, shape (tables, 25)."""
    first: np.ndarray
    """With `following`, a linked list for each lemma of its places in the flattened `lemmas`, shape (lemmas,)."""
    following: np.ndarray
    """Shape (tables × 25,)."""
    uninflected: np.ndarray
    """The tokens of each word that sit in the part of speech that does not inflect, shape (words,)."""

    @classmethod
    def empty(cls, hosts: int, priors: Priors) -> "Seating":
        """There is room for the hosts and for two tables a word, of which a small part is ever used."""
        words, width = len(priors.uninflected), HYPER.spellings
        tables = hosts + 2 * words + width
        seats = tables, priors.seats.shape[1]
        lemmas, beliefs = np.full((tables, width), NONE, np.int32), np.zeros((tables, width))
        lemmas[:hosts, 0], beliefs[:hosts, 0] = np.arange(hosts), 1
        first = np.full(len(priors.lemmas), NONE)
        first[:hosts] = np.arange(hosts) * width
        counts, spellings = np.zeros(seats, np.int32), np.full(seats, NONE, np.int32)
        sizes, following = np.zeros(tables, int), np.full(tables * width, NONE)
        return cls(hosts, sizes, counts, spellings, lemmas, beliefs, first, following, np.zeros(words, int))


@kernel(allocates=True)
def sweep(seating: Seating, messages: Messages, priors: Priors, rng: np.random.Generator) -> None:
    """As many block moves as there are active lexemes, on average, each of a lexeme drawn uniformly (footnote 12)."""
    tables = len(seating.sizes)
    lexemes = tables + len(seating.uninflected)
    for _ in range(lexemes):
        lexeme = int(rng.random() * lexemes)
        if lexeme < tables and seating.sizes[lexeme]:
            seat(seating, messages, priors, clear_table(seating, messages, priors, lexeme), rng)
        elif lexeme >= tables and seating.uninflected[lexeme - tables]:
            tokens = np.full(seating.uninflected[lexeme - tables], lexeme - tables, np.int32)
            seating.uninflected[lexeme - tables] = 0
            seat(seating, messages, priors, tokens, rng)


@kernel(allocates=True)
def clear_table(seating: Seating, messages: Messages, priors: Priors, table: int) -> np.ndarray:
    """Make all of a table's customers invisible, and return their words, shape (customers,)."""
    tokens = np.empty(seating.sizes[table], np.int32)
    for slot in range(seating.counts.shape[1]):
        for _ in range(seating.counts[table, slot]):
            seating.sizes[table] -= 1
            tokens[seating.sizes[table]] = seating.spellings[table, slot]
        seating.counts[table, slot], seating.spellings[table, slot] = 0, NONE
    update_belief(seating, messages, priors, table)
    return tokens


@kernel(allocates=True)
def seat(seating: Seating, messages: Messages, priors: Priors, tokens: np.ndarray, rng: np.random.Generator) -> None:
    """Seat these tokens one by one in a random order, each given all who sit already. `tokens` holds their words."""
    weighed, inflected = NONE, 0.0  # the weight of a word's seats holds until a token takes one
    for left in range(len(tokens), 0, -1):
        drawn = int(rng.random() * left)
        word, tokens[drawn] = tokens[drawn], tokens[left - 1]
        if word != weighed:
            weighed, inflected = word, _walk_seats(seating, messages, priors, word, np.inf)[0]
        ticket = rng.random() * (inflected + seating.uninflected[word] + priors.uninflected[word])
        table = slot = NONE
        if ticket < inflected:
            _, table, slot = _walk_seats(seating, messages, priors, word, ticket)
            table = _free_table(seating) if table == NONE else table
        if table == NONE:  # this is also where a tagged token waits if all its seats are taken
            seating.uninflected[word] += 1
            continue
        weighed = NONE
        seating.sizes[table] += 1
        seating.counts[table, slot] += 1
        if seating.spellings[table, slot] == NONE:
            seating.spellings[table, slot] = word
            update_belief(seating, messages, priors, table)


@kernel(allocates=True)
def _walk_seats(
    seating: Seating, messages: Messages, priors: Priors, word: int, ticket: float
) -> tuple[float, int, int]:
    """Add up the weights of the word's seats until they pass `ticket`. A seat is met once for each of its lemmas.

    Returns:
        The sum, and the table and slot of the last seat. A new table is `NONE`.
    """
    total, width = 0.0, seating.lemmas.shape[1]
    for cell in range(messages.starts[word], messages.starts[word + 1]):
        lemma, slot = messages.lemmas[cell], messages.slots[cell]
        part = priors.parts[lemma]
        place = seating.first[lemma]
        while place != NONE:
            table = place // width
            spelling, size = seating.spellings[table, slot], seating.sizes[table]
            by_table = size + (table < seating.hosts)
            by_seat = seating.counts[table, slot] + priors.seats[part, slot]
            by_seat /= size + priors.seat_concentrations[part]
            by_spelling = messages.probabilities[cell] if spelling == NONE else spelling == word
            total += by_table * by_seat * by_spelling * seating.beliefs[table, place % width]
            if total > ticket:
                return total, table, slot
            place = seating.following[place]
        by_seat = priors.seats[part, slot] / priors.seat_concentrations[part]
        total += priors.concentrations[part] * by_seat * messages.probabilities[cell] * priors.lemmas[lemma]
        if total > ticket:
            return total, NONE, slot
    return total, NONE, NONE


@kernel(allocates=True)
def _free_table(seating: Seating) -> int:
    for table in range(seating.hosts, len(seating.sizes)):
        if not seating.sizes[table]:
            return table
    return NONE


@kernel(allocates=True)
def update_belief(seating: Seating, messages: Messages, priors: Priors, table: int) -> None:
    """Pass messages to the lemma, whenever a seat of a table without a host fills or empties (footnote 6).

    In the directed star an empty seat sends none, so P(lemma) ∝ p(lemma) Π p(word | lemma, slot) over the filled ones.
    """
    if table < seating.hosts:
        return
    width = seating.lemmas.shape[1]
    for rank in range(width):
        if seating.lemmas[table, rank] != NONE:
            _unlink(seating, seating.lemmas[table, rank], table * width + rank)
        seating.lemmas[table, rank], seating.beliefs[table, rank] = NONE, 0.0
    filled = np.flatnonzero(seating.counts[table])
    if not len(filled):
        return

    word = seating.spellings[table, filled[0]]
    lemmas = messages.lemmas[messages.starts[word] : messages.starts[word + 1]]
    belief = np.zeros(len(lemmas))
    for k in range(len(lemmas)):
        belief[k] = priors.lemmas[lemmas[k]] * (messages.slots[messages.starts[word] + k] == filled[0])
    for slot in filled:
        for k in range(len(lemmas)):
            if belief[k]:
                belief[k] *= _message(messages, seating.spellings[table, slot], lemmas[k], int(slot))
        belief /= belief.sum()

    for rank in range(min(width, len(np.flatnonzero(belief)))):
        best, place = belief.argmax(), table * width + rank
        seating.lemmas[table, rank], seating.beliefs[table, rank], belief[best] = lemmas[best], belief[best], 0.0
        seating.following[place], seating.first[lemmas[best]] = seating.first[lemmas[best]], place
    kept = seating.beliefs[table].sum()
    for rank in range(width):
        seating.beliefs[table, rank] /= kept


@kernel(allocates=True)
def _message(messages: Messages, word: int, lemma: int, slot: int) -> float:
    for cell in range(messages.starts[word], messages.starts[word + 1]):
        if messages.lemmas[cell] == lemma and messages.slots[cell] == slot:
            return messages.probabilities[cell]
    return 0.0


@kernel(allocates=True)
def _unlink(seating: Seating, lemma: int, place: int) -> None:
    if seating.first[lemma] == place:
        seating.first[lemma] = seating.following[place]
        return
    before = seating.first[lemma]
    while seating.following[before] != place:
        before = seating.following[before]
    seating.following[before] = seating.following[place]
