"""A dictionary's entries, and what they say as a whole about the language."""

import statistics
from collections import Counter
from dataclasses import dataclass

from rapidfuzz.distance import Prefix

from ...data.records import Tables
from ...text.case import Casing
from ...text.tags import Tag
from ..resources import DictionaryIndex
from .hyperparameters import HYPER


@dataclass
class DictionaryProfile:
    """Statistics of a dictionary, which stand in for rules about its language.

    Attributes:
        changes: A form's ending -> the endings that its lemma regularly has instead.
        paradigm_size: The median number of forms of a lemma that inflects.
        capital_share: The share of the lemmas that begin with a capital.
        spelling_marks: The apostrophe and the colon, if they are common inside lemmas.
    """

    changes: dict[str, list[str]]
    paradigm_size: float
    capital_share: float
    spelling_marks: str

    @classmethod
    def of(cls, tables: Tables) -> "DictionaryProfile":
        step = len(tables) // HYPER.profile_sample + 1
        uses: Counter[tuple[str, str]] = Counter()
        for form, lemma in zip(tables.forms[::step], tables.lemmas[::step]):
            kept = Prefix.similarity(form, lemma)
            uses[form[kept:], lemma[kept:]] += kept > 1 and form != lemma
        changes: dict[str, list[str]] = {}
        for (cut, added), count in uses.most_common():
            if count >= HYPER.regular_change:
                changes.setdefault(cut, []).append(added)
        sizes = Counter(tables.lemmas)
        inflecting = [size for size in sizes.values() if size > 1]
        marks = [mark for mark in "':" if sum(mark in lemma[2:-1] for lemma in sizes) > len(sizes) / 200]
        capitals = sum(lemma[0].isupper() for lemma in sizes)
        return cls(changes, statistics.median(inflecting or [1]), capitals / len(sizes), "".join(marks))

    @property
    def capitalizes_nouns(self) -> bool:
        """As German does."""
        return self.capital_share > 0.5

    @property
    def has_large_paradigms(self) -> bool:
        return self.paradigm_size >= HYPER.rich_paradigm

    @property
    def has_names(self) -> bool:
        return self.capital_share > 0.02

    @property
    def is_full_of_names(self) -> bool:
        """Then many a common word is also listed as somebody's name."""
        return 0.2 < self.capital_share <= 0.5

    def regular_bases(self, word: str) -> list[str]:
        """What the regular changes make of a word."""
        cuts = range(max(len(word) - HYPER.longest_ending - 3, 2), len(word) + 1)
        return [word[:cut] + added for cut in cuts for added in self.changes.get(word[cut:], ())]


@dataclass
class Headwords:
    """The questions that are put to a dictionary.

    Attributes:
        dictionary: The entries.
        by_class: Further entries, and lemmas as their own forms, each tagged with a part of speech. It may be empty.
        profile: The statistics of `dictionary`.
        casing: The language's way of changing case.
        is_large: Whether it says something about a word that the dictionary lacks it.
    """

    dictionary: DictionaryIndex
    by_class: DictionaryIndex
    profile: DictionaryProfile
    casing: Casing
    is_large: bool

    def __contains__(self, form: str) -> bool:
        return bool(self.readings(form))

    def readings(self, form: str) -> list[tuple[str, Tag]]:
        """A lemma is a form of itself, whether or not a row says so."""
        return self.dictionary.readings(form) or ([(form, ())] if self.dictionary.has_lemma(form) else [])

    def lemma_of(self, form: str) -> str | None:
        readings = self.readings(form)
        return readings[0][0] if readings else None

    def lemmas_as(self, form: str, pos: str) -> list[str]:
        """The form's lemmas in the table of this part of speech."""
        return [lemma for lemma, tag in self.by_class.readings(form) if tag == (f"POS={pos}",)] if pos else []

    def is_lemma(self, word: str) -> bool:
        return self.dictionary.has_lemma(word) or self.by_class.has_lemma(word)

    def has_large_paradigm(self, lemma: str, least: int | None = None) -> bool:
        """Whether it has `least` forms, or by default as many as is usual for a verb."""
        return self.dictionary.paradigm_size(lemma) >= (least or HYPER.large_paradigm * self.profile.paradigm_size)
