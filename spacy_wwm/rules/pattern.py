"""Whole-word rules, and how one is read off a pair of words (Janicki 2015, section 5.1)."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from ..text.tags import Tag, format_tag

MAX_INNER = 3


class Change(NamedTuple):
    """What a rule does to the letters: `/ old_start X old_inner Y old_end /` becomes the same with `new_`.

    X and Y stand for one letter or more. Without an inner change there is no Y. Rules work on words in small
    letters, so `/XaY/ -> /XäYer/` (haus, häuser) reads one way only.
    """

    old_start: str = ""
    new_start: str = ""
    old_inner: str = ""
    new_inner: str = ""
    old_end: str = ""
    new_end: str = ""

    @property
    def has_inner(self) -> bool:
        return bool(self.old_inner or self.new_inner)

    @property
    def has_start(self) -> bool:
        return bool(self.old_start or self.new_start)

    @property
    def taken(self) -> int:
        """How many letters it takes from a base."""
        return len(self.old_start + self.old_inner + self.old_end)

    @property
    def only_adds_ending(self) -> bool:
        return not any(self[:-1])

    def reverse(self) -> "Change":
        return Change(self.new_start, self.old_start, self.new_inner, self.old_inner, self.new_end, self.old_end)

    def splits(self, word: str) -> list[tuple[str, str]]:
        """Each (X, Y) with which the left side spells `word`, from the rightmost inner change leftwards."""
        first, last = len(self.old_start), len(word) - len(self.old_end)
        if first >= last or not word.startswith(self.old_start) or not word.endswith(self.old_end):
            return []
        stem, size = word[first:last], len(self.old_inner)
        if not self.has_inner:
            return [(stem, "")]
        places = range(len(stem) - size - 1, 0, -1)
        return [(stem[:i], stem[i + size :]) for i in places if stem.startswith(self.old_inner, i)]

    def fill(self, x: str, y: str) -> str:
        """The right side, with these letters for X and Y."""
        return f"{self.new_start}{x}{self.new_inner}{y}{self.new_end}"

    def apply(self, word: str) -> list[str]:
        """The paper's r(w). A word comes twice if two places give it."""
        return [self.fill(x, y) for x, y in self.splits(word)]

    def sides(self) -> tuple[str, str]:
        y = "Y" if self.has_inner else ""
        return f"/{self.reverse().fill('X', y)}/", f"/{self.fill('X', y)}/"

    def __str__(self) -> str:
        return " -> ".join(self.sides())


class Rule(NamedTuple):
    """A change of letters, with a change of tag where words have tags."""

    change: Change
    base_tag: Tag = ()
    tag: Tag = ()

    def __str__(self) -> str:
        old, new = self.change.sides()
        return f"{old} {format_tag(self.base_tag)}".rstrip() + f" -> {new} {format_tag(self.tag)}".rstrip()


def extract(base: str, word: str, max_inner: int = MAX_INNER) -> Change | None:
    """The most general change from `base` to `word`, or None if they share no letter.

    X and Y are the neighbouring runs of an optimal alignment that keep the most letters.

    Args:
        base: The word on the rule's left side, in small letters.
        word: That on its right side.
        max_inner: The most letters that may change between X and Y.
    """
    if base in word or word in base:
        return _around(min(base, word, key=len), base, word) if base and word else None
    runs = [run for run in Levenshtein.editops(base, word).as_matching_blocks() if run.size]
    if not runs:
        return None
    longest = max(runs, key=lambda run: run.size)
    pairs = [(x, y) for x, y in pairwise(runs) if max(y.a - x.a, y.b - x.b) - x.size <= max_inner]
    x, y = max(pairs, key=lambda pair: pair[0].size + pair[1].size, default=(None, None))
    if x is None or y is None or x.size + y.size <= longest.size:
        a, b, size = longest.a, longest.b, longest.size
        return Change(base[:a], word[:b], "", "", base[a + size :], word[b + size :])
    kept = base[x.a : x.a + x.size] + base[y.a : y.a + y.size]
    if kept in base and kept in word:  # geigen, gegeigt: the alignment put a prefix inside the word
        return _around(kept, base, word)
    inner = base[x.a + x.size : y.a], word[x.b + x.size : y.b]
    return Change(base[: x.a], word[: x.b], *inner, base[y.a + y.size :], word[y.b + y.size :])


def _around(stem: str, base: str, word: str) -> Change:
    old_start, _, old_end = base.partition(stem)
    new_start, _, new_end = word.partition(stem)
    return Change(old_start, new_start, "", "", old_end, new_end)


def split_of(change: Change, base: str, word: str) -> tuple[str, str]:
    """The (X, Y) with which `change` turns `base` into `word`."""
    return next(split for split in change.splits(base) if change.fill(*split) == word)


def narrower(change: Change, x: str, y: str, context: int = 3) -> Iterator[Change]:
    """Changes that do the same to this X and Y, but spell out some of their letters and so fit fewer words."""
    old_start, new_start, old_inner, new_inner, old_end, new_end = change
    if y:
        yield (ending := Change(old_start, new_start, "", "", old_inner + y + old_end, new_inner + y + new_end))
        yield from narrower(ending, x, "", context - len(y))
        yield Change(old_start + x + old_inner, new_start + x + new_inner, "", "", old_end, new_end)
        if len(x) > 1:
            yield Change(old_start, new_start, x[-1] + old_inner, x[-1] + new_inner, old_end, new_end)
        if len(y) > 1:
            yield Change(old_start, new_start, old_inner + y[0], new_inner + y[0], old_end, new_end)
    for size in range(1, min(context + 1, len(y or x))):
        last = (y or x)[-size:]
        yield Change(old_start, new_start, old_inner, new_inner, last + old_end, last + new_end)
    if old_start or new_start:
        for size in range(1, min(context + 1, len(x))):
            yield Change(old_start + x[:size], new_start + x[:size], old_inner, new_inner, old_end, new_end)
