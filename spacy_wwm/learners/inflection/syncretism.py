"""Which slots are spelled alike. A few tables do not settle a lemma's forms, but they do show that its past is not
its present, and so rule out a table that has `begründen` for both.
"""

import math
from collections import Counter
from collections.abc import Sequence

from .slots import Part

_WEIGHT, _UNSEEN = 0.6, 0.001


def shape_of(forms: Sequence[str]) -> tuple[int, ...]:
    """For each form, the place of the first that is spelled alike."""
    return tuple(map(forms.index, forms))


class Syncretism:
    def __init__(self, part: Part) -> None:
        whole = [table for table in part.tables if all(tag in table.forms for tag in part.core)]
        self._counts = Counter(shape_of((lemma, *(forms[tag] for tag in part.core))) for lemma, forms, _ in whole)

    def score(self, lemma: str, forms: Sequence[str]) -> float:
        """It grows as the log count of the training tables of this shape, in which the lemma counts as a form."""
        return _WEIGHT * math.log(self._counts[shape_of((lemma, *forms))] + _UNSEEN)
