"""The grammar variables of one part of speech (5.2), and what they say of lemmas and words (2.2 and 3.3)."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np

from ...limits import MAX_WORD_LENGTH
from ...ml.alignment import tight_spans
from ...ml.ngram import CharModel
from ...state import State
from ...text.tags import Tag
from .alignments import EditAlphabet
from .hyperparameters import HYPER
from .priors import MODE
from .transducer import Pairs, SlotTransducers

SeedTable = tuple[str, Mapping[int, str]]
"""A lemma, and its forms by the numbers of their slots."""

_WORDS_AT_ONCE = 500


@dataclass
class Grammar:
    """The base distribution D(paradigm) = p(lemma) Π p(form | lemma, slot), and the parameters of the restaurant."""

    transducers: SlotTransducers
    """θ."""
    lemmas: CharModel
    """p(lemma), a character trigram model."""
    concentration: float
    """α."""
    seats: np.ndarray
    """α' H(slot), shape (slots,)."""

    @classmethod
    def from_seeds(cls, tags: Sequence[Tag], seeds: Sequence[SeedTable], vowels: str) -> "Grammar":
        """θ and p(lemma) are fitted to the seeds. The others start at the modes of their priors."""
        transducers = _fit_transducers(tags, seeds, vowels, inverse=False)
        return cls(transducers, CharModel.fit(lemma for lemma, _ in seeds), MODE, np.full(len(tags), MODE / len(tags)))

    def propose_lemmas(self, seeds: Sequence[SeedTable], words: Iterable[str]) -> Iterator[str]:
        """Word by word, the lemmas that have a fair share of P(lemma | word), the likeliest first.

        Transducers from each slot to the lemma only find the strings, which are then scored by the grammar itself.
        """
        inverse = _fit_transducers(self.transducers.tags, seeds, self.transducers.vowels, inverse=True)
        words = iter(words)
        while batch := list(islice(words, _WORDS_AT_ONCE)):
            joint: list[dict[str, float]] = [{} for _ in batch]
            for slot, share in enumerate(self.seats / self.seats.sum()):
                found = inverse.best_forms(slot, batch, HYPER.lemmas_per_slot)
                pairs = [(k, lemma) for k, own in enumerate(found) for lemma, _ in own if len(lemma) <= MAX_WORD_LENGTH]
                log_probs = self.transducers.log_probs(slot, [(lemma, batch[k]) for k, lemma in pairs])
                for (k, lemma), probability in zip(pairs, (share * np.exp(log_probs)).tolist()):
                    joint[k][lemma] = joint[k].get(lemma, 0.0) + probability
            for own in joint:
                scores = {lemma: np.exp(self.lemmas.log_prob(lemma)) * own[lemma] for lemma in own}
                least = HYPER.lemma_share * sum(scores.values())
                likely = [lemma for lemma, score in scores.items() if score > least]
                yield from sorted(likely, key=scores.__getitem__, reverse=True)

    def to_state(self) -> State:
        return {
            "transducers": self.transducers.to_state(),
            "lemmas": self.lemmas.to_state(),
            "concentration": self.concentration,
            "seats": self.seats,
        }

    @classmethod
    def from_state(cls, state: State) -> "Grammar":
        transducers = SlotTransducers.from_state(state["transducers"])
        seats = state["seats"].reshape(len(transducers.tags))
        return cls(transducers, CharModel.from_state(state["lemmas"]), float(state["concentration"]), seats)


def seed_pairs(slots: int, seeds: Sequence[SeedTable]) -> list[Pairs]:
    """The (lemma, form) pairs of each slot; of too many, an evenly spaced part."""
    pairs = [[(lemma, forms[slot]) for lemma, forms in seeds if slot in forms] for slot in range(slots)]
    return [own[:: -(-len(own) // HYPER.pairs_per_slot)] for own in pairs]


def _fit_transducers(tags: Sequence[Tag], seeds: Sequence[SeedTable], vowels: str, inverse: bool) -> SlotTransducers:
    """One alignment of each whole table gives the slots their alphabets of edits."""
    changes: list[list[tuple[str, str]]] = [[] for _ in tags]
    for (lemma, forms), spans in zip(seeds, tight_spans([(lemma, list(forms.values())) for lemma, forms in seeds])):
        for start, end, outputs in spans:
            for slot, output in zip(forms, outputs):
                changes[slot].append((lemma[start:end], output))
    pairs = seed_pairs(len(tags), seeds)
    if inverse:
        changes, pairs = ([[(new, old) for old, new in own] for own in slots] for slots in (changes, pairs))
    transducers = SlotTransducers(tags, list(map(EditAlphabet.of_changes, changes)), vowels)
    transducers.fit(pairs, HYPER.first_iterations)
    return transducers
