"""Compounds of two known words, by the meta-rules that Janicki (2015) proposes in section 7.

The meta-rule `/X/ -> (/Y/ -> /XsY/)` makes a rule of any known word, such as `/Y/ -> /arbeitsY/` of "arbeit".
All that is learned is which linking elements, here "s", the language has. Words are in small letters.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Container
from typing import NamedTuple

from ..state import State
from .listing import RuleRow
from .pattern import Change

MIN_MODIFIER, MIN_HEAD, MAX_LINK = 4, 4, 2
"""In letters. Shorter words turn up inside others by chance."""

_MIN_USES, _MIN_SHARE, _MIN_LIFT, _MIN_VARIETY, _EXAMPLES = 3, 0.01, 1.5, 0.35, 5


class Compound(NamedTuple):
    """A word as two known words and the letters between them, if any: `arbeit`, `s`, `markt`."""

    modifier: str
    link: str
    head: str

    @property
    def change(self) -> Change:
        """The rule that the modifier makes, and that turns the head into the compound."""
        return Change(new_start=self.modifier + self.link)


class LinkStats(NamedTuple):
    """What training found out about a linking element."""

    uses: int
    chances: int
    """The times that it stood before a known head, whether or not a known word stood before it."""
    examples: list[str]


def meta_rule(link: str) -> str:
    return f"/X/ -> (/Y/ -> /X{link}Y/)"


class Compounds:
    """The linking elements, the most used first. Plain joining is the link `""`."""

    def __init__(self, links: dict[str, LinkStats]) -> None:
        self.links = links
        self._active = list(links)

    @classmethod
    def fit(cls, words: Collection[str]) -> "Compounds":
        """Keep the links that are common, and that follow a known word more often than other letters do."""
        known = set(words)
        joints = [(w[:i], w[i:]) for w in words for i in range(MIN_MODIFIER, len(w) - MIN_HEAD + 1) if w[i:] in known]
        chances: Counter[str] = Counter()
        found: dict[str, list[Compound]] = defaultdict(list)
        for left, head in joints:
            ends = range(len(left), max(len(left) - MAX_LINK, MIN_MODIFIER) - 1, -1)
            # The longest known modifier takes the joint, so that the end of a word is not mistaken for a link.
            for end in ends:
                if end < len(left) and left[end:] + head in known:  # the letters belong to the head
                    break
                chances[left[end:]] += 1
                if left[:end] in known:
                    found[left[end:]].append(Compound(left[:end], left[end:], head))
                    break
        total, links = sum(map(len, found.values())), {}
        for link, compounds in sorted(found.items(), key=lambda item: -len(item[1])):
            others = [other for other in chances if len(other) == len(link) and other != link]
            usual = sum(len(found.get(other, ())) for other in others) / (sum(map(chances.__getitem__, others)) + 1)
            modifiers, _, heads = map(set, zip(*compounds))
            if link and len(heads) < _MIN_VARIETY * len(compounds):  # a few suffixes that happen to be words
                continue
            common = len(modifiers) >= _MIN_USES and len(compounds) >= _MIN_SHARE * total
            if common and len(compounds) >= _MIN_LIFT * usual * chances[link]:
                examples = [f"{c.modifier} + {c.head} -> {''.join(c)}" for c in compounds[:_EXAMPLES]]
                links[link] = LinkStats(len(compounds), chances[link], examples)
        return cls(links)

    def splits(self, word: str, known: Container[str], heads: Container[str] | None = None) -> list[Compound]:
        """Each way to read the word as modifier + link + head, the longest head and the commonest link first.

        Args:
            word: In small letters.
            known: The words that may be its parts.
            heads: Those that may be its head, if they are others.
        """
        heads = known if heads is None else heads
        return [
            Compound(word[: i - len(link)], link, word[i:])
            for i in range(MIN_MODIFIER, len(word) - MIN_HEAD + 1)
            if word[i:] in heads
            for link in self._active
            if word.endswith(link, MIN_MODIFIER, i) and word[: i - len(link)] in known
        ]

    def rules(self) -> list[RuleRow]:
        return [RuleRow(meta_rule(link), n / of, n, tuple(examples)) for link, (n, of, examples) in self.links.items()]

    def ban(self, rules: frozenset[str]) -> None:
        self._active = [link for link in self.links if meta_rule(link) not in rules]

    def to_state(self) -> State:
        return {"links": self.links}

    @classmethod
    def from_state(cls, state: State) -> "Compounds":
        return cls({link: LinkStats(*values) for link, values in state["links"].items()})
