"""The terms of the model's negative log posterior (Janicki 2015, section 4). Both Poisson means are 1."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import lru_cache

from ..ml.ngram import CharModel
from ..state import State
from ..text.tags import Tag
from .pattern import Rule

Node = tuple[str, Tag]
"""A word of the lexicon, with its tag or `()`."""

_COPY, _EDIT = -math.log(0.2), -math.log(0.4)  # the fixed weights of COPY, and of an insertion or a deletion


class RulePrior:
    """-ln P(r): a rule is a sequence of copies, deletions and insertions, of letters and tags as common as given."""

    def __init__(self, nodes: Iterable[Node]) -> None:
        letters: Counter[str] = Counter()
        tags: Counter[Tag] = Counter()
        for word, tag in nodes:
            letters.update(word)
            tags[tag] += 1
        self._letters = {letter: _EDIT + math.log(letters.total() / count) for letter, count in letters.items()}
        self._tags = {tag: _EDIT + math.log(tags.total() / count) for tag, count in tags.items()} | {(): 0.0}
        self._unseen = _EDIT + math.log(letters.total() + 1)

    def __call__(self, rule: Rule) -> float:
        edits = sum([self._letters.get(letter, self._unseen) for letter in "".join(rule.change)])
        tags = self._tags.get(rule.base_tag, self._unseen) + self._tags.get(rule.tag, self._unseen)
        return _COPY * (1 + rule.change.has_inner) + edits + tags


def rule_cost(prior: float, uses: int, chances: int) -> float:
    """Eq. 11 at the best productivity, π = ν / (ν + μ) of eq. 12. A rule that is never used is not there.

    Args:
        prior: -ln P(r).
        uses: The edges that the rule labels, ν.
        chances: The places where it could apply, ν + μ.
    """
    if not uses:
        return 0.0
    misses = max(chances - uses, 0)
    total = uses + misses
    miss_cost = misses * math.log(total / misses) if misses else 0.0
    return prior + uses * math.log(total / uses) + miss_cost


def edge_cost(uses: int, chances: int) -> float:
    """-ln π / (1 - π), as in eq. 10 and 13. A rule that never failed is taken to fail next, so that it is finite."""
    return math.log(max(chances - uses, 1) / uses)


def frequency_classes(counts: Mapping[str, int]) -> dict[str, int]:
    """Section 4.3: how many times over a word is half as common as the commonest."""
    most = max(counts.values(), default=1)
    return {word: (max(most, 1) // max(count, 1)).bit_length() - 1 for word, count in counts.items()}


@lru_cache(maxsize=256)
def shift_cost(deviation: int) -> float:
    """-ln φ: the mass of a unit Gaussian within half a class of `deviation`."""
    near, far = (abs(deviation) - 0.5) / math.sqrt(2), (abs(deviation) + 0.5) / math.sqrt(2)
    return -math.log(max((math.erfc(near) - math.erfc(far)) / 2, 1e-300))


class RootModel:
    """-ln rt(w) P(t | w) of eq. 7: letter n-grams, and the tag by the last three letters."""

    ENDING = 3

    def __init__(self, letters: CharModel, tags: list[Tag], endings: dict[str, dict[int, int]]) -> None:
        self.letters = letters
        self.tags = tags
        self._endings = endings
        self._numbers = {tag: number for number, tag in enumerate(tags)}
        self._totals = {ending: sum(counts.values()) for ending, counts in endings.items()}

    @classmethod
    def fit(cls, nodes: Iterable[Node], order: int = 3) -> "RootModel":
        nodes = list(nodes)
        numbers = {tag: number for number, tag in enumerate(dict.fromkeys(tag for _, tag in nodes))}
        endings: dict[str, dict[int, int]] = {}
        for word, tag in nodes if len(numbers) > 1 else ():
            for ending in cls._endings_of(word):
                counts = endings.setdefault(ending, {})
                counts[numbers[tag]] = counts.get(numbers[tag], 0) + 1
        return cls(CharModel.fit(dict.fromkeys(word for word, _ in nodes), order), list(numbers), endings)

    @classmethod
    def _endings_of(cls, word: str) -> list[str]:
        return [word[len(word) - size :] for size in range(min(cls.ENDING, len(word)) + 1)]

    def tag_probability(self, word: str, tag: Tag) -> float:
        """Witten-Bell interpolation from the shortest ending to the longest."""
        probability, number = 1 / max(len(self.tags), 1), self._numbers.get(tag, -1)
        for ending in self._endings_of(word) if self._endings else ():
            if counts := self._endings.get(ending):
                probability = (counts.get(number, 0) + len(counts) * probability) / (self._totals[ending] + len(counts))
        return probability

    def cost(self, word: str, tag: Tag = ()) -> float:
        return -self.letters.log_prob(word) - math.log(self.tag_probability(word, tag))

    def to_state(self) -> State:
        return {"letters": self.letters.to_state(), "tags": self.tags, "endings": self._endings}

    @classmethod
    def from_state(cls, state: State) -> "RootModel":
        return cls(CharModel.from_state(state["letters"]), list(map(tuple, state["tags"])), state["endings"])
