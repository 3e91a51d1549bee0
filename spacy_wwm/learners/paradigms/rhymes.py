"""What the text says of a lemma that it does not attest: the words that end like it.

`juolahtaa` is rare, but many words end in `-ahdan` and none in `-ahtan`.
"""

import math
from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

from .variants import Forms

_LEMMA_END, _FORM_END = 5, 6
_ANY_WEIGHT, _MANY_WEIGHT, _FORM_WEIGHT = 1.2, 0.7, 1.6
_ENOUGH, _NONE = 30, 0.3
_LEAST_LOG = -200.0


class Rhymes:
    def __init__(self, words: Iterable[str]) -> None:
        """The words are case-folded."""
        self._backwards = sorted(word[::-1] for word in words)
        self.count = lru_cache(maxsize=2**14)(self._count)

    def _count(self, ending: str) -> int:
        start = ending[::-1]
        return bisect_left(self._backwards, start + "\U0010ffff") - bisect_left(self._backwards, start)

    def reweigh(self, lemma: str, tables: Mapping[Forms, float]) -> dict[Forms, float]:
        scores = [self.score(lemma, forms) for forms in tables]
        top = max(scores)
        return {forms: p * math.exp(max(score - top, _LEAST_LOG)) for (forms, p), score in zip(tables.items(), scores)}

    def score(self, lemma: str, forms: Sequence[str]) -> float:
        """A log factor for a table. It counts the words that end as a form does from the lemma's last letters on,
        up to as many as end like the lemma; and those that share just the form's last letters.
        """
        lemma, forms = lemma.casefold(), [form.casefold() for form in forms]
        cut = max(len(lemma) - _LEMMA_END, 1)
        most = self.count(lemma[cut:])
        tails = (form[max(form.find(lemma[:2]), 0) + cut :] for form in dict.fromkeys(forms))
        counts = [count for tail in tails if tail and (count := self.count(tail))]
        parallel = sum(_ANY_WEIGHT + _MANY_WEIGHT * math.log1p(min(count, most)) for count in counts)
        usual = sum(math.log(min(self.count(form[-_FORM_END:]), _ENOUGH) + _NONE) for form in forms) / len(forms)
        return parallel / math.sqrt(len(forms)) + _FORM_WEIGHT * usual
