"""Lemmas from a dictionary alone, with no corpus to say how far it can be trusted or what running text is like."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

from rapidfuzz.distance import Prefix

from ...data.records import Tables
from ...state import State
from ...text.case import Case, Casing, case_of
from ...text.tags import Tag, closest_tags, part_of_speech
from ..resources import DictionaryIndex
from .clitics import CliticSplitter, without_stress
from .cues import CueScores
from .headwords import DictionaryProfile, Headwords
from .hyperparameters import HYPER
from .readings import LemmaQuery, Ranking, normalized


@dataclass
class DictionaryNotes:
    """What an installed dictionary comes with, besides its rows.

    Attributes:
        by_class: Rows that are tagged with a part of speech, in which each lemma is also its own form.
        proclitics: What may stand before a listed word.
        enclitics: What may follow one.
        folding: The characters that its forms never have, and what stands for them.
    """

    by_class: DictionaryIndex = field(default_factory=lambda: DictionaryIndex.build(Tables()))
    proclitics: Sequence[str] = ()
    enclitics: Sequence[str] = ()
    folding: dict[int, str] = field(default_factory=dict)


class DictionaryLemmatizer:
    """Stands where the memory of a corpus would: it answers for listed words, and vets the guesses for others.

    Args:
        words: The dictionary.
        clitics: Finds the listed word inside one that has clitics.
    """

    def __init__(self, words: Headwords, clitics: CliticSplitter) -> None:
        self._words = words
        self._clitics = clitics
        self._casing, self._profile = words.casing, words.profile

    @classmethod
    def fit(
        cls, tables: Tables, dictionary: DictionaryIndex, casing: Casing, notes: DictionaryNotes | None
    ) -> "DictionaryLemmatizer":
        """From the rows of a dictionary, and those rows indexed. One with `notes` is an installed one."""
        profile = DictionaryProfile.of(tables)
        is_large = dictionary.lemma_count >= (HYPER.large_tables if notes is None else HYPER.large_dictionary)
        notes = notes or DictionaryNotes()
        words = Headwords(dictionary, notes.by_class, profile, casing, is_large)
        return cls(words, CliticSplitter(notes.proclitics, notes.enclitics, profile.spelling_marks))

    def __contains__(self, form: str) -> bool:
        return form in self._words

    def lemma_count(self, form: str) -> int:
        return len({lemma for lemma, _ in self._words.readings(form)})

    def readings(self, form: str) -> list[tuple[str, Tag, int]]:
        return [(lemma, tag, 1) for lemma, tag in self._words.readings(form)]

    def recall(self, query: LemmaQuery, tag: Tag) -> Ranking:
        """The lemmas of a word that is listed in some letter case, or whose host is. Nothing for any other."""
        pos = part_of_speech(tag)
        if not (spellings := self._listed_spellings(query, pos)):
            lemma = self._lemma_of_host(query, pos)
            return ((lemma, 1.0),) if lemma else ()
        rows = self._words.readings(spellings[0])
        if fitting := closest_tags(tag, [listed_tag for _, listed_tag in rows]):
            rows = [rows[position] for position in fitting]
        elif (pos or query.proposed) and any(map(str.isalpha, query.form)):
            return self._ranking(CueScores(self._words, query, tag).for_listed_word(spellings), query, pos)
        weights: dict[str, float] = {}
        for lemma, _ in rows:
            spelled = self._spell(lemma, query, pos)
            weights[spelled] = weights.get(spelled, 0) + 1 + (lemma == query.form)
        return normalized(weights)

    def vet(self, query: LemmaQuery, tag: Tag, guesses: Ranking) -> Ranking:
        """The lemmas of an unlisted word: the guesses of the rules as far as they are borne out, or the word itself."""
        return self._ranking(CueScores(self._words, query, tag).for_new_word(guesses), query, part_of_speech(tag))

    def _ranking(self, cues: CueScores, query: LemmaQuery, pos: str) -> Ranking:
        best = max(cues.scores.values())
        odds = {base: math.exp(score - best) for base, score in cues.scores.items()}
        return normalized({self._spell(cues.spellings[base], query, pos): p for base, p in odds.items() if p > 0.02})

    # Clitics

    def _lemma_of_host(self, query: LemmaQuery, pos: str) -> str | None:
        form = query.form
        for host in self._clitics.after_proclitic(form, self.__contains__):
            if host in self or (form[-len(host) - 1] in "'’" and not (form[0].isupper() and host[0].isupper())):
                return (self.recall(LemmaQuery(host), ()) or ((host, 1.0),))[0][0]
        # Where words have few endings, what follows a hyphen is a word: `US-led`, but Hungarian `HVG-nek`.
        longest = HYPER.longest_ending if self._profile.has_large_paradigms or not self._words.is_large else 0
        if name := self._clitics.before_marked_ending(form, longest):
            return name
        if pos != "PROPN" and (query.initial or case_of(form) is Case.LOWER or pos):
            return next(self._lemmas_before_enclitics(self._casing.lower(form)), None)
        return None

    def _lemmas_before_enclitics(self, word: str) -> Iterator[str]:
        """The surest first. A verb may have gained an accent (`dá|melo`) or lost its last letter (`dar|lo`)."""
        words, hosts = self._words, self._clitics.before_enclitics(word)
        yield from self._verbs(hosts)
        others = (host for host in reversed(hosts) if len(host) >= HYPER.long_host or word[len(host)] in "-'’")
        yield from filter(None, map(words.lemma_of, others))
        for host in (without_stress(host) for host in hosts if len(host) > 2):
            forms = islice(words.dictionary.forms_starting_with(host), 200)
            yield from self._verbs(form for form in forms if len(form) == len(host) + 1)
        yield from self._verbs(self._clitics.before_enclitics(word, loosely=True)) if hosts else ()

    def _verbs(self, hosts: Iterable[str]) -> Iterator[str]:
        """The lemmas of those hosts that seem to be verbs."""
        spellings = (spelling for host in hosts if len(host) > 1 for spelling in (without_stress(host), host))
        return filter(self._words.has_large_paradigm, filter(None, map(self._words.lemma_of, spellings)))

    # Letter case

    def _listed_spellings(self, query: LemmaQuery, pos: str) -> list[str]:
        """The word's spellings that are listed, the likeliest first."""
        form, folded = query.form, self._casing.lower(query.form)
        capital = self._casing.capitalize(folded)
        if pos == "PROPN" or (pos == "NOUN" and self._profile.capitalizes_nouns and form != folded):
            order = [form, capital, folded]
        elif self._is_common_word(query, pos):
            order = [folded, form, capital]
        else:
            order = [form, folded, capital]
        return [spelling for spelling in dict.fromkeys([*order, form.lstrip("-")]) if spelling in self]

    def _is_common_word(self, query: LemmaQuery, pos: str) -> bool:
        """Whether its entry in small letters, if it has one, goes before its entry with a capital."""
        if self._profile.is_full_of_names:
            return bool(pos) or query.initial
        if self._profile.capitalizes_nouns and pos:
            return pos != "NOUN"
        if not query.initial:
            return False
        entry = self._words.lemma_of(query.form) or ""
        is_rare = self._profile.has_names and self._words.dictionary.paradigm_size(entry) == 1
        return is_rare or (bool(pos) and entry == query.form)

    def _spell(self, lemma: str, query: LemmaQuery, pos: str) -> str:
        """The lemma in the letter case that the word's place, its part of speech and the dictionary call for."""
        form, casing, words = query.form, self._casing, self._words
        base, folded = casing.lower(lemma), casing.lower(form)
        kept = Prefix.similarity(base, folded)
        as_typed = casing.capitalize(base) if form.isupper() and base != folded else form[:kept] + lemma[kept:]
        if kept == len(base) and form[kept : kept + 1] in ("'", "’", ":"):  # Ankara'da
            return as_typed
        entry = next((listed for listed, _ in words.readings(form) if casing.lower(listed) == base), None)
        is_common = words.dictionary.has_lemma(base)

        if pos == "PROPN":
            if query.before or (query.after and not query.initial) or self._is_name(query.after):
                return as_typed
            # A tagger takes many a sentence's first word for a name. A dictionary with names knows better.
            is_no_name = query.initial and self._profile.has_names and is_common and lemma == base
            return entry or (base if is_no_name else as_typed)
        if query.proposed == as_typed and not query.initial and (entry or as_typed) == as_typed:
            return as_typed
        if pos == "NOUN" and self._profile.capitalizes_nouns:
            if form.isupper() and len(form) <= HYPER.long_host:
                return entry or as_typed
            return entry or (casing.capitalize(lemma) if form != folded and words.is_lemma(lemma) else as_typed)
        if entry:
            return base if is_common and self._is_common_word(query, pos) else entry
        if form == folded:
            return lemma if base == folded and not pos else base
        if (
            query.initial
            and case_of(form) is Case.TITLE
            and not words.is_lemma(as_typed)
            and self._has_long_part(folded)
        ):
            return base
        if is_common or words.dictionary.has_lemma(lemma):
            if base == folded and not pos and (folded not in self or self._ends_name(query)):
                return form
            return base if is_common and (pos or lemma == form) else lemma
        return base if pos and (query.initial or query.proposed == base) else as_typed

    def _ends_name(self, query: LemmaQuery) -> bool:
        """As `House` does in `the White House`. A dictionary that has no capitals at all does not want them."""
        if len(query.form) < HYPER.long_host or not query.before:
            return False
        return self._is_name(query.before) or (not query.after and self._profile.capital_share > 0.001)

    def _is_name(self, word: str) -> bool:
        """Whether a word with a capital is listed with it, or is not listed at all."""
        entry = self._words.lemma_of(word) or ""
        return bool(word) and (entry[:1].isupper() or self._casing.lower(word) not in self)

    def _has_long_part(self, word: str) -> bool:
        """Whether it begins or ends with a long word in small letters, as a name seldom does."""
        parts = (part for size in range(HYPER.long_part, len(word)) for part in (word[:size], word[-size:]))
        return not self._profile.capitalizes_nouns and any(map(self.__contains__, parts))

    def to_state(self) -> State:
        """The dictionary is saved on its own."""
        return {
            "by_class": self._words.by_class.to_state(),
            "profile": dict(vars(self._profile)),
            "is_large": self._words.is_large,
            "clitics": self._clitics.to_state(),
        }

    @classmethod
    def from_state(cls, state: State, dictionary: DictionaryIndex, casing: Casing) -> "DictionaryLemmatizer":
        by_class, profile = DictionaryIndex.from_state(state["by_class"]), DictionaryProfile(**state["profile"])
        words = Headwords(dictionary, by_class, profile, casing, state["is_large"])
        return cls(words, CliticSplitter(**state["clitics"]))
