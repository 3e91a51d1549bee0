"""The lemmatizer of format 1: its tables become arrays, it has more features, and with no corpus its own rules."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from itertools import islice

import numpy as np

from ...learners.lemmatization.candidates import ROW, SpelledCandidates
from ...learners.lemmatization.features import OPEN_CLASSES, WORD_COUNTS, FeatureRows, word_count_templates
from ...learners.lemmatization.inventory import Inventory
from ...learners.lemmatization.memory import CorpusMemory, Shortcuts
from ...learners.lemmatization.model import LemmaModel
from ...learners.lemmatization.proposer import Proposer
from ...learners.lemmatization.ranker import Featurizer, RankedGuesser
from ...learners.lemmatization.readings import LemmaQuery, Ranking, normalized
from ...learners.resources import DictionaryIndex
from ...ml.keys import conjoin
from ...rules.pattern import Change
from ...state import State, serialize
from ...text.case import Case, Casing, case_of
from ...text.tags import Tag, closest_tags

_LARGE = 20_000
"""From this many lemmas on, it says something about a word that the dictionary lacks it."""

_SHORT_LEMMA, _SHORT_WORD = 5, 7
"""In letters. Below these, a lemma fits a name by chance, and an unlisted word is an adverb or an abbreviation."""


def restore(state: State) -> LemmaModel:
    """The model of a state of format 1, which has the key `outside`, or of one that was loaded and saved again."""
    state = _migrated(state) if "outside" in state else state
    model = LemmaModel.from_state(state, lambda _, dictionary, casing: DictionaryMemory(dictionary, casing))
    if isinstance(model.guesser, RankedGuesser):
        model.guesser.featurizer = _WiderFeaturizer(**vars(model.guesser.featurizer))
    return model


def _migrated(old: State) -> State:
    state = old | {
        "resources": old["outside"],
        "markers": old["joints"],
        "tags": list(filter(None, old["form_tags"]["tags"])),
        "whole_words": serialize(old["whole_words"]),
        "form_tags": serialize(old["form_tags"]),
    }
    if memory := old["memory"]:
        state["memory"] = CorpusMemory.of(memory["forms"], memory["tags"]).to_state()
    if shortcuts := old["shortcuts"]:
        endings = {tuple(tag): own for tag, own in shortcuts["endings"]}
        state["shortcuts"] = Shortcuts.of(endings, old["whole_words"]["bases"]).to_state()
    if old["method"] == "ranked":
        guesser, casing = old["guesser"], Casing(old["dotted"])
        tables = guesser["inventory"]
        inventory = Inventory(**tables | {"changes": [Change(*change) for change in tables["changes"]]})
        entries = inventory.entries(guesser["compounds"]["links"], casing)
        state["guesser"] = guesser | {
            "proposer": Proposer.of(list(entries.values())).to_state(),
            "spellings": inventory.spellings(casing),
            "two_sided": inventory.two_sided,
            "screen": guesser.get("screen"),
        }
    return state


class _WiderFeaturizer(Featurizer):
    """Adds the features for which format 1 has weights, and which training no longer makes."""

    def extract(
        self,
        found: SpelledCandidates,
        words: Sequence[str],
        without: np.ndarray | None = None,
        unlisted: Sequence[str] = (),
    ) -> tuple[FeatureRows, FeatureRows | None]:
        own, neighbours = super().extract(found, words, without, unlisted)
        r = ROW.view(found.rows)
        counts = WORD_COUNTS.view(self.counts.count(word_count_templates(self.classes, False).keys(found.rows)))
        known = counts.lemma > 0
        known_as = known * (1 + (counts.in_classes > 0) @ (2 << np.arange(OPEN_CLASSES)))
        keys = [
            np.broadcast_to(conjoin("cut, uses"), len(known)),
            *conjoin("change, ending", r.change, r.past_end.T),
            *conjoin("change, beginning", r.start_change, r.unchanged, r.past_start.T[[0, 2, 3]]),
            conjoin("change, known", r.change, known),
            conjoin("change, known as", r.change, known_as),
            conjoin("cut, known as", r.new_end, known_as),
            conjoin("end change", r.old_end, r.new_end),
            conjoin("cut", r.new_end),
            *conjoin("cut, ending", r.new_length, r.past_end.T[:2]),
            conjoin("added", r.old_end),
        ]
        values = np.ones((len(known), len(keys)), np.float32)
        values[:, 0] = np.log1p(counts.cut) / 2
        return own.plus(FeatureRows(np.column_stack(keys), values, np.zeros(len(known)))), neighbours

    def to_state(self) -> State:
        return super().to_state() | {"format": 1}


class DictionaryMemory:
    """The dictionary is right about the words that it has. What it lacks is often a name, or does not inflect."""

    def __init__(self, dictionary: DictionaryIndex, casing: Casing) -> None:
        self._dictionary = dictionary
        self._casing = casing

    def __contains__(self, form: str) -> bool:
        return bool(self.readings(form))

    def lemma_count(self, form: str) -> int:
        return len({lemma for lemma, _, _ in self.readings(form)})

    def readings(self, form: str) -> list[tuple[str, Tag, int]]:
        listed = self._dictionary.readings(form) or ([(form, ())] if self._dictionary.has_lemma(form) else [])
        return [(lemma, tag, 1) for lemma, tag in listed]

    def recall(self, query: LemmaQuery, tag: Tag) -> Ranking:
        form = query.form
        if (spelling := self._spelling(query)) is None:
            return ()
        rows = self.readings(spelling)
        if len(rows) > 1 and tag:
            rows = [rows[position] for position in closest_tags(tag, [row[1] for row in rows])] or rows
        weights: dict[str, float] = defaultdict(float)
        for lemma, _, _ in rows:
            # A common word that is used as a name keeps its capital: "White House", "Ankara'da".
            is_name = (lemma == spelling and not query.initial) or _ends_at_mark(lemma, spelling)
            if is_name and spelling != form and spelling.islower():
                lemma = form[: len(lemma)]
            weights[lemma] += 1 + (lemma == form)
        return normalized(weights)

    def _spelling(self, query: LemmaQuery) -> str | None:
        """The entry to go by. A capital that opens a sentence is dropped, unless it makes a name of the word."""
        form, folded = query.form, self._casing.lower(query.form)
        if query.initial and (common := self._lemma_of(folded)):
            own = self._lemma_of(form) or ""
            is_noun = own == form and common != folded
            is_name = len(form) >= _SHORT_LEMMA and own == self._casing.capitalize(common)
            return form if is_noun or is_name else folded
        return next(filter(self.__contains__, [form, self._casing.capitalize(form), folded, form.strip("-")]), None)

    def _lemma_of(self, form: str) -> str | None:
        return next((lemma for lemma, _, _ in self.readings(form)), None)

    def vet(self, query: LemmaQuery, tag: Tag, guesses: Ranking) -> Ranking:
        """The guesses for a word that the dictionary lacks, as far as it bears them out; else the word unchanged."""
        form, folded = query.form, self._casing.lower(query.form)
        unchanged = ((form, 1.0),)
        if case_of(form) is Case.TITLE and not query.initial:
            guesses = tuple(guess for guess in guesses if guess[0][0].isupper()) or unchanged
        best, probability = guesses[0]
        if _ends_at_mark(best, form):
            return guesses
        is_name, large = form != folded, self._dictionary.lemma_count >= _LARGE
        if large and len(form) < _SHORT_WORD:
            return unchanged
        listed = self._listed(guesses, _SHORT_LEMMA if is_name and large else 1)
        support = sum(listed.values())
        if large and support < 0.99 and (not is_name or query.initial) and (lemma := self._lemma_of_sister(folded)):
            return ((lemma, 1.0),)
        if support > (0.8 if is_name else 0.5):
            return normalized(listed)
        if not large:
            return guesses if not is_name or query.initial or self._has_capitals else unchanged
        if is_name and (self._casing.lower(best) == folded or not self._ends_in_lemma(best)):
            return unchanged
        return guesses if probability > 0.8 else unchanged

    def _listed(self, guesses: Ranking, shortest: int) -> dict[str, float]:
        """The probability of each listed lemma. A guess that is itself a listed form counts for that form's lemma."""
        listed: dict[str, float] = defaultdict(float)
        for guess, probability in guesses:
            lemma = guess if self._dictionary.has_lemma(guess) else self._lemma_of(guess)
            if lemma and len(lemma) >= shortest:
                listed[lemma] += probability
        return listed

    def _lemma_of_sister(self, word: str) -> str | None:
        """The lemma of a form that differs only in its last letters. Dictionaries omit clitics and rare slots."""
        for cut in range(len(word) - 1, max(len(word) - 4, _SHORT_LEMMA) - 1, -1):
            for form in islice(self._dictionary.forms_starting_with(word[:cut]), 20):
                if len(form) > cut + 2 or (lemma := self._lemma_of(form)) is None or len(lemma) > cut:
                    continue
                if lemma != form or cut < len(word) - 1:  # one more letter on a bare lemma tends to make a new word
                    return lemma
        return None

    @cached_property
    def _has_capitals(self) -> bool:
        return any(form[0].isupper() for form in self._dictionary.forms_starting_with(""))

    def _ends_in_lemma(self, word: str) -> bool:
        parts = (self._casing.lower(word[start:]) for start in range(2, len(word) - 3))
        return any(
            self._dictionary.has_lemma(p) or self._dictionary.has_lemma(self._casing.capitalize(p)) for p in parts
        )

    def to_state(self) -> None:
        """The dictionary is saved on its own."""


def _ends_at_mark(lemma: str, form: str) -> bool:
    """Whether the form is the lemma with an ending after an apostrophe or a colon, or a number with any ending."""
    rest = form.removeprefix(lemma)
    return rest not in ("", form) and (rest[0] in "'’:" or (rest[0] == "-" and lemma[-1].isdigit()))
