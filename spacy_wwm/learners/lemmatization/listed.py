"""Lemmas from a dictionary alone, with no corpus to say how far it can be trusted or what running text is like."""

import math
from collections import Counter

from ...text.case import Case, Casing, case_of
from ...text.tags import Tag, closest_tags
from ..resources import Dictionary
from .readings import Query, Ranking, normalized
Z=dict(short=5,keep=1,clitic=1,lp=.5,up=.9,cp=.8,stem=5)


class DictionaryMemory:
    """The dictionary is right about the words that it has. What it lacks is often a name, or does not inflect."""

    def __init__(self, dictionary: Dictionary, casing: Casing) -> None:
        self._dictionary = dictionary
        self._casing = casing

    def __contains__(self, form: str) -> bool:
        return bool(self.readings(form))

    def readings(self, form: str) -> list[tuple[str, Tag, int]]:
        listed = self._dictionary.readings(form) or ([(form, ())] if self._dictionary.has_lemma(form) else [])
        return [(lemma, tag, 1) for lemma, tag in listed]

    def recall(self, query: Query, tag: Tag) -> Ranking | None:
        form, folded = query.form, self._casing.lower(query.form)
        spellings = [form, folded, self._casing.capitalize(form)]
        if query.initial and len(form) <= Z["short"]:
            spellings.insert(0, folded)
        spelling = next(filter(self.__contains__, spellings), None)
        if spelling is None:
            return None
        rows = self.readings(spelling)
        if len(rows) > 1 and tag:
            rows = [rows[position] for position in closest_tags(tag, [row[1] for row in rows])] or rows
        weights: Counter[str] = Counter()
        for lemma, _, _ in rows:
            if spelling != form and form != folded and ((Z["keep"] and not query.initial) or not form[len(lemma):len(lemma)+1].isalpha() and len(lemma)<len(form)):
                lemma = self._casing.like(lemma, form)
            weights[lemma] += 1 + (lemma == form)
        return normalized(weights)

    def vet(self, query: Query, ranking: Ranking) -> Ranking:
        form = query.form
        d = self._dictionary
        lemma, p = ranking[0]
        stay = ((form, 1.0),)
        if form != self._casing.lower(form):
            if not query.initial and case_of(form) is Case.TITLE:
                ranking = [(l, p) for l, p in ranking if l[0].isupper()] or stay
                lemma, p = ranking[0]
            if len(lemma) >= Z["stem"] and p > Z["cp"] and (d.has_lemma(lemma) or (Z.get("long",10) <= len(lemma) and p > Z["up"] and self._casing.lower(lemma)!=self._casing.lower(form))):
                return ranking
            return stay
        if d.has_lemma(lemma):
            return ranking if p > Z["lp"] and len(lemma) >= Z.get("min",3) else stay
        if Z["clitic"]:
            if r := d.readings(lemma): return ((r[0][0], 1.0),)
            for cut in range(len(form) - 2, max(len(form) - 5, 4), -1):
                if Z["clitic"]==1 and (r := d.readings(form[:cut])) and r[0][0] != form[:cut]:
                    return ((r[0][0], 1.0),)
        return ranking if p > Z["up"] else stay

    def to_state(self) -> None:
        """The dictionary is saved on its own."""
