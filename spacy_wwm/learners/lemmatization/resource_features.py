"""Features from outside the corpus: a dictionary and a word list. The corpus decides how far to trust each."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, reduce
from typing import Any

import numpy as np

from ...ml.arrays import group_starts
from ...ml.features import FeatureTemplates, RowLayout, side_by_side
from ...ml.keys import keys_of
from ...state import State
from ...text.case import Casing
from ..resources import DictionaryIndex, Frequencies
from .candidates import ROW, SpelledCandidates
from .features import FeatureRows
from .inventory import ending_change
from .proposer import FROM_CORPUS, LISTED, LISTED_RECASED

_SWAPS = 8
_WHOLE = LISTED | LISTED_RECASED
_IN_DICTIONARY = RowLayout(
    listed=1,  # the dictionary's hints for this candidate
    any_listed=1,  # and for any of the word's
    is_listed=1,
    any_is_listed=1,
    any_is_whole=1,
    as_spelled=1,  # whether it is one of the dictionary's lemmas
    recased=1,  # or is in another letter case
    as_form=1,  # 1 if it is one of its forms, and 2 if of the lemma that the dictionary gives the word
    length=1,
)
_IN_WORD_LIST = RowLayout(
    listed=1,  # a bit for the lemma, and one for the word
    commoner=1,  # by how many frequency classes the lemma is
    is_commoner=1,
    length=1,
    hits=1,  # the lemma's other forms that are listed
    hits_behind=1,
    most_hits=1,
    swaps=1,  # the ending that chose those forms
)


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
        rows, parts = ROW.view(found.rows), []
        if self.dictionary:
            blind = [bool(unlisted) and base == unlisted[q] for q, base in zip(rows.query.tolist(), found.bases)]
            parts.append(self._from_dictionary(rows, found, np.array(blind), bool(unlisted)))
        if self.frequencies:
            parts.append(self._from_word_list(rows, found, words))
        return reduce(FeatureRows.plus, parts)

    def _from_dictionary(
        self, rows: Any, found: SpelledCandidates, blind: np.ndarray, words_hidden: bool
    ) -> FeatureRows:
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
        flags = listed > 0, any_listed > 0, any_listed & _WHOLE > 0
        derived = side_by_side(listed, any_listed, *flags, as_spelled, recased, as_form, rows.lemma_length.clip(max=8))
        keys = _dictionary_templates().keys(found.rows, derived)
        return FeatureRows(keys, np.ones(keys.shape, np.float32), np.zeros(len(keys)))

    def _from_word_list(self, rows: Any, found: SpelledCandidates, words: Sequence[str]) -> FeatureRows:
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
        swapped = hits, np.minimum(most - hits, 4), most // 3, keys_of(changes)
        derived = side_by_side(listed, commoner, np.sign(commoner), rows.lemma_length.clip(max=8), *swapped)
        values = np.column_stack([np.ones(len(hits)), 2 * hits / (tried + 1), attested == 1]).astype(np.float32)
        templates = _word_list_templates()
        return FeatureRows(templates.keys(found.rows, derived), templates.values(values), np.zeros(len(hits)))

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


@cache
def _dictionary_templates() -> FeatureTemplates:
    t = FeatureTemplates(ROW, _IN_DICTIONARY)
    c = t.columns
    t.add("listed", c.listed, c.any_listed, c.unchanged)
    t.add("listed, change", c.is_listed, c.any_is_whole, c.change)
    t.add("listed, ending", c.is_listed, c.any_is_whole, c.unchanged, c.word_ends[1:4])
    t.add("listed, casing", c.listed, c.any_listed, c.as_spelled, c.recased, c.word_case, c.lemma_case)
    t.add("listed lemma", c.is_listed, c.any_is_listed, c.as_spelled, c.recased, c.as_form, c.unchanged)
    t.add("listed lemma, length", c.as_spelled, c.any_is_listed, c.length)
    t.add("listed form, ending", c.as_form, c.as_spelled, c.lemma_ends[1:3])
    return t


@cache
def _word_list_templates() -> FeatureTemplates:
    """Their values are a one, the share of the lemma's other forms that is attested, and whether each of those is."""
    t = FeatureTemplates(ROW, _IN_WORD_LIST)
    c = t.columns
    t.add("attested", c.listed, c.commoner, c.unchanged)
    t.add("attested, change", c.listed, c.is_commoner, c.change)
    t.add("attested, length", c.listed, c.length, c.unchanged)
    t.add("sisters", c.hits, c.listed, c.unchanged)
    t.add("sisters, rivals", c.hits_behind, c.most_hits)
    t.add("sisters, share", c.listed, value=1)
    t.add("sister", c.swaps, t.constants(range(_SWAPS)), value=2 + np.arange(_SWAPS))
    return t


def _over_rivals(operation: np.ufunc, values: np.ndarray, queries: np.ndarray) -> np.ndarray:
    """For each row, the operation over the values of all its query's rows."""
    starts = group_starts(queries)
    return operation.reduceat(values, starts).repeat(np.diff(starts, append=len(queries)))
