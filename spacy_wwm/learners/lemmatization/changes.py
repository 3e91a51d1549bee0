"""The changes that lead from the training lemmas to their forms, and those that their parts suggest."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ...rules.pattern import Change, extract, split_of

_NEAR_START = 2  # letters
_TWO_SIDED = 0.15  # of the pairs
_FREE = 4  # endings that a beginning must have been seen with, to be joined to others
_EXPECTED = 0.03  # uses, if beginnings and endings were independent


class PairChanges(NamedTuple):
    """`options` maps (lemma, form), in small letters, to the changes that fit the pair, the most general first.

    A language is `two_sided` if its words often change at the beginning, as Irish, Swahili and Arabic ones do.
    """

    options: dict[tuple[str, str], list[Change]]
    needless: set[Change]
    """Inner changes that were always followed by the same letters, as in kaufen, kaufte: only the ending changes."""
    two_sided: bool

    @classmethod
    def of(cls, pairs: Iterable[tuple[str, str]]) -> "PairChanges":
        options: dict[tuple[str, str], list[Change]] = {}
        at_start: dict[tuple[str, str], Change] = {}
        tails: dict[Change, set[str]] = defaultdict(set)
        for pair in dict.fromkeys(pairs):
            if (change := extract(*pair)) is None:
                continue
            options[pair] = [change]
            if change.has_inner:
                x, y = split_of(change, *pair)
                options[pair] = _variants(change, x, y)
                tails[options[pair][0]].add(y)
                if len(x) <= _NEAR_START and len(x) < len(y):  # Irish copar, chopair
                    old_start, new_start, old, new, *end = change
                    at_start[pair] = Change(old_start + x + old, new_start + x + new, "", "", *end)
        starting = sum(changes[0].has_start or pair in at_start for pair, changes in options.items())
        if two_sided := starting > _TWO_SIDED * len(options):
            for pair, change in at_start.items():
                options[pair].append(change)
        return cls(options, {change for change, seen in tails.items() if len(seen) == 1}, two_sided)


def _variants(change: Change, x: str, y: str) -> list[Change]:
    """An inner change is also kept as a plain change of the ending. A bare deletion keeps a letter to be found by."""
    old_start, new_start, old_inner, new_inner, old_end, new_end = change
    plain = Change(old_start, new_start, "", "", old_inner + y + old_end, new_inner + y + new_end)
    return [change if new_inner else change._replace(old_inner=x[-1] + old_inner, new_inner=x[-1]), plain]


def recombined(uses: Mapping[Change, int]) -> list[Change]:
    """Changes of the beginning joined with changes of the ending, whether or not they have met. The likeliest first."""
    starts: Counter[tuple[str, ...]] = Counter()
    ends: Counter[tuple[str, ...]] = Counter()
    partners: Counter[tuple[str, ...]] = Counter()
    for change, count in uses.items():
        if not change.has_inner:
            starts[change[:2]] += count
            ends[change[4:]] += count
            partners[change[:2]] += 1
    least = _EXPECTED * starts.total()
    likely = [
        (product, start, end)
        for start in starts
        if partners[start] >= _FREE
        for end in ends
        if (product := (starts[start] - 1) * (ends[end] - 1)) >= least
    ]
    return [Change._make((*start, "", "", *end)) for _, start, end in sorted(likely, reverse=True)]
