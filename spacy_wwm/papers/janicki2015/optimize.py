"""Rule optimisation (Janicki 2015, section 5.2): split a general rule where narrower ones cost less."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from ...rules.costs import Node, RulePrior, rule_cost
from ...rules.index import MatchCounter
from ...rules.pattern import Change, Rule, narrower, split_of
from ...text.tags import Tag

Pair = tuple[str, str]
"""(base, derived word)"""


class RuleCosts:
    """Eq. 11 for any rule, over the nodes that may be bases. `others` lend their letters and tags to the prior."""

    def __init__(self, bases: Sequence[Node], others: Iterable[Node] = ()) -> None:
        by_tag: dict[Tag, list[str]] = defaultdict(list)
        for word, tag in bases:
            by_tag[tag].append(word)
        self._chances = {tag: MatchCounter(words) for tag, words in by_tag.items()}
        self.prior = RulePrior([*bases, *others])

    def chances(self, rule: Rule) -> int:
        return self._chances[rule.base_tag](rule.change)


def optimize_rules(uses: dict[Rule, list[Pair]], costs: RuleCosts) -> dict[Rule, list[Pair]]:
    """The same pairs under a cheaper set of rules: (achten, achtung) moves from /XeY/ -> /XuYg/ to /Xen/ -> /Xung/.

    Args:
        uses: The pairs that each general rule covers.
        costs: Eq. 11 over the words that may be bases.
    """
    result: dict[Rule, list[Pair]] = defaultdict(list)
    for rule, pairs in uses.items():
        for better, covered in _split(rule, pairs, costs):
            result[better] += covered
    return dict(result)


def _split(rule: Rule, pairs: list[Pair], costs: RuleCosts) -> list[tuple[Rule, list[Pair]]]:
    """Greedily split off the narrower rule that saves the most, for as long as eq. 14 holds."""
    covers: dict[Change, set[int]] = defaultdict(set)
    for position, (base, word) in enumerate(pairs):
        for change in narrower(rule.change, *split_of(rule.change, base, word)):
            covers[change].add(position)
    narrow = [(Rule(change, *rule[1:]), cover) for change, cover in covers.items() if len(cover) >= min(len(pairs), 2)]
    options = [(option, cover, costs.prior(option), costs.chances(option)) for option, cover in narrow]
    prior, chances = costs.prior(rule), costs.chances(rule)
    left, result = set(range(len(pairs))), []
    while True:
        options = [(option, cover & left, p, n) for option, cover, p, n in options if not cover.isdisjoint(left)]
        split_costs = [
            rule_cost(own_prior, len(cover), own_chances) + rule_cost(prior, len(left) - len(cover), chances)
            for _, cover, own_prior, own_chances in options
        ]
        if not options or min(split_costs) >= rule_cost(prior, len(left), chances):
            break
        best, cover, _, _ = options[split_costs.index(min(split_costs))]
        result.append((best, [pairs[position] for position in sorted(cover)]))
        left -= cover
    return [*result, (rule, [pairs[position] for position in sorted(left)])] if left else result
