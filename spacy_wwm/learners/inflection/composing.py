"""Forms for a tag that training never saw, by a proportion among three that it did.

ESS;SG : ESS;PL :: ELA;SG : ELA;PL        talona : taloina :: talosta : taloista
"""

from collections import Counter
from collections.abc import Mapping
from itertools import pairwise

from ...ml.alignment import PAIR_COSTS, changed_spans, rewrite
from ...text.tags import Tag

_PROPORTIONS, _NEIGHBOURS = 6, 40


def proportions(tag: Tag, counts: Mapping[Tag, int], least: int = 3) -> list[tuple[Tag, Tag, Tag]]:
    """Slots (base, first, second), such that `tag` differs from `second` just as `first` does from `base`.

    Each has at `least` so many training forms.
    """
    wanted = set(tag)
    usable = [slot for slot, count in counts.items() if count >= least]
    near = sorted(usable, key=lambda slot: (len(wanted.symmetric_difference(slot)), -counts[slot]))[:_NEIGHBOURS]
    found: Counter[tuple[Tag, Tag, Tag]] = Counter()
    for place, first in enumerate(near):
        for second in near[:place]:
            one, other = wanted.symmetric_difference(first), wanted.symmetric_difference(second)
            if not one & other and counts.get(base := tuple(sorted(wanted ^ one ^ other)), 0) >= least:
                found[base, first, second] = min(counts[base], counts[first], counts[second])
    return [slots for slots, _ in found.most_common(_PROPORTIONS)]


def solve(base: str, first: str, second: str) -> str | None:
    """`base` with the changes of both the others, or None where they clash."""
    one, other = changed_spans([(base, [first]), (base, [second])], PAIR_COSTS)
    spans = sorted(one + other)
    if any(left.end > right.start or left[:2] == right[:2] for left, right in pairwise(spans)):
        return None
    return rewrite(base, spans, 1)[0] or None
