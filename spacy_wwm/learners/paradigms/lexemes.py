"""The records in which the lexicon is kept and read, the index of its forms, and the choice of lemmas to annotate."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Prefix

from .hyperparameters import HYPER

Forms = tuple[str, ...]
"""A whole table: a form for each slot."""
Spelling = tuple[str, float]
"""A form and its probability."""

_GROUP_ENDINGS = (2, 3, 4)


class Form(NamedTuple):
    """The spelling of one slot of a lexeme.

    Attributes:
        text: The form.
        probability: That the slot is spelled so.
        source: `seeded`, `attested` in the text, `predicted`, or `exception`.
        share: The reverse of `probability`: that a token which is spelled so belongs to this lexeme and slot.
    """

    text: str
    probability: float
    source: str
    share: float


class Lexeme(NamedTuple):
    """A word of the lexicon with its table.

    Attributes:
        lemma: Its citation form.
        pos: Its part of speech as the seeds' tags name it, or `""` if they name none.
        probability: That there is such a lexeme.
        source: `seeded`, `listed` or `discovered`.
        tokens: How common it is, in units of the text's rarest word.
        forms: Its table, by tag.
    """

    lemma: str
    pos: str
    probability: float
    source: str
    tokens: float
    forms: dict[str, Form]

    def respelled(self, spell: Callable[[str], str]) -> "Lexeme":
        """With `spell` applied to its lemma and its forms."""
        forms = {tag: form._replace(text=spell(form.text)) for tag, form in self.forms.items()}
        return self._replace(lemma=spell(self.lemma), forms=forms)


class TablePosterior(NamedTuple):
    """A lexeme as the default model saves it, field by field: with a distribution over whole tables, best first.

    `is_known` holds for a seed or a listed lemma. `shares` gives the probability that a word of the text is its form.
    """

    lemma: str
    part: int
    is_known: bool
    probability: float
    tables: list[tuple[Forms, float]]
    shares: dict[str, float]

    @property
    def forms(self) -> Forms:
        return self.tables[0][0]

    def respelled(self, lemma: str, restore: Callable[[str, str], str]) -> "TablePosterior":
        """For the same lemma with capitals, which `restore(form, lemma)` gives to a form."""
        tables = [(tuple(restore(form, lemma) for form in forms), chance) for forms, chance in self.tables]
        return self._replace(lemma=lemma, tables=tables)

    def best_spellings(self) -> list[Spelling]:
        """For each slot, the form whose tables are together the most probable."""
        if len(self.tables) == 1:
            return [(form, self.tables[0][1]) for form in self.forms]
        best = []
        for column in zip(*(forms for forms, _ in self.tables)):
            mass: dict[str, float] = {}
            for form, (_, chance) in zip(column, self.tables):
                mass[form] = mass.get(form, 0.0) + chance
            best.append(max(mass.items(), key=lambda spelling: spelling[1]))
        return best


class SlotPosterior(NamedTuple):
    """A lexeme as the paper's model saves it: like `TablePosterior`, but with a distribution for each slot."""

    lemma: str
    part: int
    is_known: bool
    probability: float
    spellings: list[list[Spelling]]
    shares: dict[str, float]

    @property
    def forms(self) -> Forms:
        return tuple(form for form, _ in self.best_spellings())

    def respelled(self, lemma: str, restore: Callable[[str, str], str]) -> "SlotPosterior":
        spellings = [[(restore(form, lemma), chance) for form, chance in own] for own in self.spellings]
        return self._replace(lemma=lemma, spellings=spellings)

    def best_spellings(self) -> list[Spelling]:
        return [own[0] for own in self.spellings]


Posterior = TablePosterior | SlotPosterior


class FormReading(NamedTuple):
    """A lexeme and slot that a word may be, with the probability that it is."""

    share: float
    lemma: str
    slot: str
    part: int


def index_forms(lexemes: Iterable[tuple[int, Lexeme]], key: Callable[[str], str]) -> Mapping[str, list[FormReading]]:
    """A word's `key` -> its readings, likeliest first. A word of the text that is mostly another's is not read so."""
    index: dict[str, list[FormReading]] = {}
    for part, lexeme in lexemes:
        spelled: dict[str, list[tuple[str, Form]]] = {}
        for slot, form in lexeme.forms.items():
            spelled.setdefault(form.text, []).append((slot, form))
        for word, cells in spelled.items():
            slot, best = max(cells, key=lambda cell: cell[1].share)
            share = sum([form.share for _, form in cells])
            if share > HYPER.least_reading or best.source != "attested":
                index.setdefault(key(word), []).append(FormReading(share, lexeme.lemma, slot, part))
    for readings in index.values():
        readings.sort(key=lambda reading: -reading.share)
    return index


def suggest(unseeded: Sequence[Posterior], seeded: Iterable[Posterior], n: int) -> list[str]:
    """Active learning: the n lemmas whose tables would teach the most, chosen greedily.

    A table teaches about the lemmas with its ending, and those thought to inflect as it does. Each such group is
    worth the doubt of its members, and less with each seed or earlier suggestion that it holds. Listed lemmas go
    before discovered ones, as they are sure to be lemmas.
    """
    if not unseeded:
        return []
    numbers: dict[Hashable, int] = {}
    groups = np.array([[numbers.setdefault(group, len(numbers)) for group in _groups(entry)] for entry in unseeded])
    doubts = np.array([_doubt(entry) for entry in unseeded])
    worth = np.bincount(groups.ravel(), np.repeat(doubts, groups.shape[1]))
    seeds = Counter(group for entry in seeded for group in _groups(entry))
    covered = np.array([seeds[group] for group in numbers], float)
    merits = np.sqrt(doubts) * np.array([1 if entry.is_known else 1e-6 * entry.probability for entry in unseeded])
    chosen: dict[str, None] = {}
    while len(chosen) < n and merits.any():
        best = int((merits * (worth / (1 + covered) ** 3)[groups].sum(axis=1)).argmax())
        chosen[unseeded[best].lemma] = None
        covered[groups[best]] += 1
        merits[best] = 0
    return list(chosen)


def _doubt(entry: Posterior) -> float:
    chances = [chance for _, chance in entry.best_spellings()]
    return 1 + HYPER.least_doubt - sum(chances) / len(chances)


def _groups(entry: Posterior) -> list[Hashable]:
    lemma, forms = entry.lemma, entry.forms
    kept = [Prefix.similarity(lemma, form) for form in forms]
    pattern = tuple((len(lemma) - size, form[size:] if size > 1 else "") for form, size in zip(forms, kept))
    return [(entry.part, own) for own in (pattern, *(lemma[-size:].lower().rjust(size) for size in _GROUP_ENDINGS))]
