"""What any table looks like. A few tables do not settle a lemma's forms, but they do show that its past is not its
present, and which letters stand together. That rules out a table with `begründen` for both, or with `begründt`.
"""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from .patterns import shape_of
from .slots import Part

_SHAPE_WEIGHT, _UNSEEN_SHAPE = 0.6, 0.001
_ODD_COST = 1.2


class Plausibility:
    def __init__(self, part: Part) -> None:
        whole = [table for table in part.tables if all(tag in table.forms for tag in part.core)]
        self._shapes = Counter(shape_of((lemma, *(forms[tag] for tag in part.core))) for lemma, forms, _ in whole)
        words = {word for lemma, forms, _ in part.tables for word in (lemma, *forms.values())}
        self._pairs = set(pairwise(f" {' '.join(words)} "))

    def score(self, lemma: str, forms: Sequence[str]) -> float:
        """It grows as the log count of the training tables of this shape, in which the lemma counts as a form.

        It falls with the share of forms that have a pair of letters which neither training nor the lemma shows.
        """
        pairs = self._pairs.union(pairwise(f" {lemma} "))
        odd = sum(not pairs.issuperset(pairwise(f" {form} ")) for form in forms) / len(forms)
        return _SHAPE_WEIGHT * math.log(self._shapes[shape_of((lemma, *forms))] + _UNSEEN_SHAPE) - _ODD_COST * odd
