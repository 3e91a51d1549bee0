"""Features from outside the corpus: a dictionary and a word list. The corpus decides how far to trust each."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...ml.arrays import group_starts
from ...ml.features import Features
from ...ml.loglinear import keys_of
from ...state import State
from ...text.case import Casing
from ..resources import DictionaryIndex, Frequencies
from .candidates import ROW, SpelledCandidates
from .features import FeatureRows
from .inventory import ending_change
from .proposer import FROM_CORPUS, LISTED, LISTED_RECASED

_SWAPS = 8
_WHOLE = LISTED | LISTED_RECASED


@dataclass
class ResourceFeatures:
    """A dictionary and a word list, either of which may be empty.

    Attributes:
        dictionary: Forms and their lemmas.
        frequencies: The word list.
        swaps: A lemma's last letters -> the commonest [old ending, new ending] by which such lemmas inflect.
        casing: The language's way of changing case.
    """

    dictionary: DictionaryIndex
    frequencies: Frequencies
    swaps: dict[str, list[list[str]]]
    casing: Casing

    @classmethod
    def fit(
        cls, pairs: Iterable[tuple[str, str]], dictionary: DictionaryIndex, frequencies: Frequencies, casing: Casing
    ) -> "ResourceFeatures":
        """`pairs` are (form, lemma) in small letters."""
        endings: dict[str, Counter[tuple[str, str]]] = defaultdict(Counter)
        for form, lemma in pairs if frequencies else ():
            if form != lemma and len((change := ending_change(lemma, form)).old_end) <= 2:
                endings[lemma[-2:]][change.old_end, change.new_end] += 1
                endings[lemma[-1:]][change.old_end, change.new_end] += len(change.old_end) < 2
        swaps = {
            ending: [list(change) for change, _ in (+changes).most_common(_SWAPS)]
            for ending, changes in endings.items()
            if changes.total() >= 2 * _SWAPS or len(ending) == 1
        }
        return cls(dictionary, frequencies, swaps, casing)

    def __bool__(self) -> bool:
        return bool(self.dictionary or self.frequencies)

    def extract(self, found: SpelledCandidates, words: Sequence[str], unlisted: Sequence[str] = ()) -> FeatureRows:
        """The features of some candidates.

        Args:
            found: The candidates.
            words: Each query's word, in small letters.
            unlisted: In training on the dictionary itself, a lemma for each query that the dictionary is taken to
                lack, or `""`. It is then taken to lack the words too.
        """
        f, rows = Features(len(found.rows)), ROW.view(found.rows)
        if self.dictionary:
            blind = [bool(unlisted) and base == unlisted[q] for q, base in zip(rows.query.tolist(), found.bases)]
            self._add_dictionary(f, rows, found, np.array(blind), bool(unlisted))
        if self.frequencies:
            self._add_word_list(f, rows, words, found)
        return FeatureRows(*f.arrays(), np.zeros(len(found.rows)))

    def _add_dictionary(
        self, f: Features, rows: Any, found: SpelledCandidates, blind: np.ndarray, words_hidden: bool
    ) -> None:
        listed = rows.hints & ~FROM_CORPUS
        any_listed = _over_rivals(np.bitwise_or, listed, rows.query)
        casing, has_lemma, readings = self.casing, self.dictionary.has_lemma, self.dictionary.readings
        as_spelled = np.array(list(map(has_lemma, found.lemmas))) & ~blind
        others = (casing.capitalize(base) if lemma == base else base for lemma, base in zip(found.lemmas, found.bases))
        recased = np.array(list(map(has_lemma, others))) & ~blind
        # The corpus may stop at "duftend" where the dictionary takes both it and "duftendes" on to "duften".
        given = {
            (q, lemma) for q, lemma, hint in zip(rows.query.tolist(), found.bases, rows.hints.tolist()) if hint & _WHOLE
        }
        onward = [[casing.lower(lemma) for lemma, _ in readings(candidate)] for candidate in found.lemmas]
        agrees = [
            len(ls) and 1 + any((q, lemma) in given for lemma in ls) for q, ls in zip(rows.query.tolist(), onward)
        ]
        as_form = np.array(agrees) * ~blind * ~(words_hidden & (rows.unchanged > 0))

        f.add("listed", listed, any_listed, rows.unchanged)
        f.add("listed, change", listed > 0, any_listed & _WHOLE > 0, rows.change)
        f.add("listed, ending", listed > 0, any_listed & _WHOLE > 0, rows.unchanged, rows.word_ends[:, 1:4])
        f.add("listed, casing", listed, any_listed, as_spelled, recased, rows.word_case, rows.lemma_case)
        f.add("listed lemma", listed > 0, any_listed > 0, as_spelled, recased, as_form, rows.unchanged)
        f.add("listed lemma, length", as_spelled, any_listed > 0, np.minimum(rows.lemma_length, 8))
        f.add("listed form, ending", as_form, as_spelled, rows.lemma_ends[:, 1:3])

    def _add_word_list(self, f: Features, rows: Any, words: Sequence[str], found: SpelledCandidates) -> None:
        class_of = self.frequencies.class_of
        own = np.array(list(map(class_of, words)))[rows.query]
        lemma = np.array(list(map(class_of, found.bases)))
        listed = (lemma >= 0) + 2 * (own >= 0)
        commoner = np.where(listed == 3, np.clip(own - lemma, -4, 8), 0)
        attested, changes = np.full((len(found.rows), _SWAPS), -1), []
        for row, (query, base) in enumerate(zip(rows.query.tolist(), found.bases)):
            swaps = self.swaps.get(base[-2:]) or self.swaps.get(base[-1:], [])
            forms = [base[: len(base) - len(old)] + new for old, new in swaps]
            attested[row, : len(forms)] = [2 if form == words[query] else class_of(form) >= 0 for form in forms]
            changes.append(base[-2:] if base[-2:] in self.swaps else base[-1:])
        hits, tried = (attested == 1).sum(axis=1), ((attested == 0) | (attested == 1)).sum(axis=1)
        most = _over_rivals(np.maximum, hits, rows.query)

        f.add("attested", listed, commoner, rows.unchanged)
        f.add("attested, change", listed, np.sign(commoner), rows.change)
        f.add("attested, length", listed, np.minimum(rows.lemma_length, 8), rows.unchanged)
        f.add("sisters", hits, listed, rows.unchanged)
        f.add("sisters, rivals", np.minimum(most - hits, 4), most // 3)
        f.add("sisters, share", listed, value=2 * hits / (tried + 1))
        f.add("sister", keys_of(changes), np.arange(_SWAPS)[None, :], value=attested == 1)

    def to_state(self) -> State:
        return {"dictionary": self.dictionary.to_state(), "words": self.frequencies.to_state(), "sisters": self.swaps}

    @classmethod
    def from_state(cls, state: State, casing: Casing) -> "ResourceFeatures":
        return cls(
            DictionaryIndex.from_state(state["dictionary"]),
            Frequencies.from_state(state["words"]),
            state["sisters"],
            casing,
        )


def _over_rivals(operation: np.ufunc, values: np.ndarray, queries: np.ndarray) -> np.ndarray:
    """For each row, the operation over the values of all its query's rows."""
    starts = group_starts(queries)
    return operation.reduceat(values, starts).repeat(np.diff(starts, append=len(queries)))
