"""What the text says of a lemma beyond the counts of its own forms."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...ml.endings import EndingIndex
from .hyperparameters import HYPER
from .lexemes import Forms

PRESENCE = 2.0
"""The evidence of a word that is as rare as any in the text. Evidence grows as the log count."""
_LEAST_LOG = -200.0


class SuffixFrequencyScorer:
    """Scores the tables of a rare lemma by the words that end like their forms.

    `juolahtaa` is rare, but many words end in `-ahdan` and none in `-ahtan`.

    Args:
        words: Distinct and case-folded.
    """

    def __init__(self, words: Iterable[str]) -> None:
        self.count = lru_cache(maxsize=2**14)(EndingIndex(words).count)

    def reweigh(self, lemma: str, tables: Mapping[Forms, float]) -> dict[Forms, float]:
        """The tables' weights times their factors, of which the greatest is 1."""
        scores = [self.score(lemma, forms) for forms in tables]
        top = max(scores)
        return {forms: p * math.exp(max(score - top, _LEAST_LOG)) for (forms, p), score in zip(tables.items(), scores)}

    def score(self, lemma: str, forms: Sequence[str]) -> float:
        """A log factor for a table.

        It counts the words that end as a form does from the lemma's last letters on, up to as many as end like the
        lemma; and those that share just the form's last letters.
        """
        lemma, forms = lemma.casefold(), [form.casefold() for form in forms]
        cut = max(len(lemma) - HYPER.lemma_end, 1)
        most = self.count(lemma[cut:])
        tails = [form[max(form.find(lemma[:2]), 0) + cut :] for form in dict.fromkeys(forms)]
        counts = filter(None, map(self.count, filter(None, tails)))
        parallel = sum(HYPER.any_weight + HYPER.many_weight * math.log1p(min(count, most)) for count in counts)
        alike = [min(self.count(form[-HYPER.form_end :]), HYPER.enough_words) for form in forms]
        usual = sum(math.log(count + HYPER.no_words) for count in alike) / len(forms)
        return parallel / math.sqrt(len(forms)) + HYPER.form_weight * usual


class OutOfParadigmForms(NamedTuple):
    """The words that are a lemma with an ending, but not in its table. They point to another part of speech.

    `schnell` passes for a noun with `schnelle`, `schnellen` and `schnelles`. But no noun has a word like `schnellem`.
    """

    rarities: Mapping[str, float]
    """By ending, how much rarer the word is than the table's commonest form, in log counts."""
    reach: float
    """A word that is rarer by more than this would not be in the text."""

    @classmethod
    def find(
        cls, key: str, own: set[str], evidence: Mapping[str, float], endings: Iterable[str]
    ) -> "OutOfParadigmForms":
        """Those of the lemma `key`, whose table has the forms `own`. All are case-folded."""
        top = max([evidence.get(form, 0.0) for form in own], default=0.0)
        found = [ending for ending in endings if key + ending in evidence and key + ending not in own]
        rarities = {ending: top - evidence[key + ending] for ending in found}
        return cls(
            {ending: rarity for ending, rarity in rarities.items() if rarity < HYPER.most_rarity}, top - PRESENCE
        )

    @property
    def common(self) -> int:
        """How many are nearly as common as the table's own forms."""
        return sum(rarity < HYPER.common_rarity for rarity in self.rarities.values())


def foreign_endings(known: Sequence[OutOfParadigmForms], candidates: Sequence[OutOfParadigmForms]) -> set[str]:
    """The endings that known lexemes have far less often than they would if they were like the candidates.

    Known lexemes are mostly rarer words, so each is compared only within its own reach.
    """
    reaches = [lexeme.reach for lexeme in known]
    observed = Counter(ending for lexeme in known for ending in lexeme.rarities)
    rarities: dict[str, list[float]] = {}
    for candidate in candidates:
        for ending, rarity in candidate.rarities.items():
            rarities.setdefault(ending, []).append(rarity)
    foreign = set()
    for ending, own in rarities.items():
        expected = np.searchsorted(sorted(own), reaches, "right").sum() / len(candidates)
        is_missed = expected >= max(HYPER.least_expected, HYPER.least_ratio * observed[ending])
        if is_missed and observed[ending] <= HYPER.most_lost * len(known):
            foreign.add(ending)
    return foreign
