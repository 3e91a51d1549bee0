"""Features that belong to a lemma and not to its forms, such as the gender of a noun."""

from collections import Counter
from collections.abc import Iterable

from rapidfuzz.distance import Postfix

from ...text.tags import Tag
from .slots import Part

_LEAST_EXPECTED = 3
"""The lemmas that chance would give two values, below which the data shows nothing."""
_MOST_VARYING = 0.2
"""The share of those that may really have two, through homonyms and errors."""


class LexicalFeatures:
    """The attributes of one part of speech that vary between lemmas, but far less than by chance within one."""

    def __init__(self, part: Part) -> None:
        self._slots = part.slots
        uses: dict[str, dict[str, Counter[str]]] = {}
        for lemma, forms, _ in (table for table in part.tables if table.weight >= 1):
            for feature in (feature for tag in forms for feature in tag if "=" in feature):
                uses.setdefault(feature.partition("=")[0], {}).setdefault(lemma, Counter())[feature] += 1
        self._values = {
            attribute: {lemma: own.most_common(1)[0][0] for lemma, own in lemmas.items()}
            for attribute, lemmas in uses.items()
            if _is_lexical(list(lemmas.values()))
        }

    def slots(self, lemma: str, tags: Iterable[Tag]) -> list[Tag]:
        """The part's slots with the lemma's own values: the first in `tags`, or those of lemmas that end alike."""
        if not self._values:
            return list(self._slots)
        given = [feature for tag in tags for feature in tag]
        own = {
            attribute: next((f for f in given if f.startswith(attribute + "=")), "") or _by_ending(lemma, values)
            for attribute, values in self._values.items()
        }
        return list(dict.fromkeys(tuple(own.get(f.partition("=")[0], f) for f in slot) for slot in self._slots))


def _is_lexical(lemmas: list[Counter[str]]) -> bool:
    """By chance, n forms agree with probability sum over values of share ** n."""
    totals = Counter(feature for own in lemmas for feature in own.elements())
    shares = [count / totals.total() for count in totals.values()]
    expected = sum(1 - sum(share ** own.total() for share in shares) for own in lemmas)
    return expected >= _LEAST_EXPECTED and sum(len(own) > 1 for own in lemmas) <= _MOST_VARYING * expected


def _by_ending(lemma: str, values: dict[str, str]) -> str:
    small = lemma.lower()
    votes = Counter((Postfix.similarity(small, other), value) for other, value in values.items())
    return max(votes, key=lambda vote: (vote[0], votes[vote]))[1]
