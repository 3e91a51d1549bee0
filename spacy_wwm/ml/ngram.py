"""A character n-gram model of words."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping

from ..limits import MAX_WORD_LENGTH
from ..state import State

_START, _END = "\x02", "\x03"


class CharModel:
    """P(word) under Witten-Bell interpolation, which needs no tuning and sums to one over all strings.

    P(c | h) = (n(hc) + d(h) P(c | h')) / (n(h) + d(h)), where h' is the history h less its first letter and
    d(h) counts the distinct letters seen after h. Letters that training never saw share one outcome.

    Args:
        order: The n of the n-grams.
        counts: How often each gram of 1 to n letters was seen.
    """

    def __init__(self, order: int, counts: dict[str, int]) -> None:
        self.order = order
        self._counts = counts
        self._totals: Counter[str] = Counter()
        self._kinds: Counter[str] = Counter()
        for gram, count in counts.items():
            self._totals[gram[:-1]] += count
            self._kinds[gram[:-1]] += 1
        self._memo: dict[str, float] = {}

    @classmethod
    def fit(cls, words: Iterable[str], order: int = 3) -> "CharModel":
        """Count the n-grams of some words, each with marks for its start and its end.

        Args:
            words: The training words. One that is given twice counts twice.
            order: The n of the n-grams.
        """
        return cls.from_grams(Counter(gram for word in words for gram in _grams(word, order)), order)

    @classmethod
    def from_grams(cls, longest: Mapping[str, int], order: int) -> "CharModel":
        """A model of n-grams that the caller has counted.

        Args:
            longest: How often each gram of exactly `order` letters was seen.
            order: The n of the n-grams.
        """
        counts: Counter[str] = Counter()
        for gram, count in longest.items():
            for start in range(order):
                counts[gram[start:]] += count
        return cls(order, dict(counts))

    def log_prob(self, word: str) -> float:
        """The natural logarithm of P(word), its end included."""
        memo = self._memo
        return sum([memo.get(gram) or self._log_anew(gram) for gram in _grams(word, self.order)])

    def _log_anew(self, gram: str) -> float:
        value = math.log(self.probability(gram))
        if len(self._memo) < len(self._counts) + 100_000:
            self._memo[gram] = value
        return value

    def probability(self, gram: str) -> float:
        """P(the gram's last letter | its other letters). A gram shorter than the order gets a lower-order estimate."""
        probability = 1 / (self._kinds[""] + 1)
        for start in range(len(gram) - 1, -1, -1):
            history = gram[start:-1]
            if not (kinds := self._kinds.get(history)):
                break
            probability = (self._counts.get(gram[start:], 0) + kinds * probability) / (self._totals[history] + kinds)
        return probability

    def to_state(self) -> State:
        return {"order": self.order, "counts": self._counts}

    @classmethod
    def from_state(cls, state: State) -> "CharModel":
        if state["order"] not in range(1, MAX_WORD_LENGTH):
            raise ValueError("a letter model's order is out of range")
        return cls(state["order"], state["counts"])


def _grams(word: str, order: int) -> list[str]:
    padded = _START * (order - 1) + word + _END
    return [padded[i : i + order] for i in range(len(word) + 1)]
