"""The generative model of a lexicon: rules with productivities, and the search for a word's place (section 5.3)."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from ...rules.costs import Node, RootModel, edge_cost, shift_cost
from ...rules.index import ChangeIndex
from ...rules.listing import RuleRow
from ...rules.pattern import Change, Rule, extract
from ...state import State
from ...text.tags import Tag, closest_tags, word_class
from .optimize import Pair, RuleCosts, optimize_rules

_EXAMPLES = 5


class RuleStats(NamedTuple):
    """What training found out about a rule."""

    uses: int
    """The paper's ν."""
    chances: int
    """The places where it could apply, ν + μ."""
    shift: int | None
    """The mean of the derived word's frequency class less its base's, where both were known."""
    examples: Sequence[Pair]

    @classmethod
    def of(cls, pairs: Sequence[Pair], chances: int, classes: Mapping[str, int]) -> "RuleStats":
        shifts = [classes[word] - classes[base] for base, word in pairs if base in classes and word in classes]
        shift = round(sum(shifts) / len(shifts)) if shifts else None
        return cls(len(pairs), max(chances, len(pairs)), shift, pairs[:_EXAMPLES])

    @property
    def productivity(self) -> float:
        """Eq. 12."""
        return self.uses / self.chances

    @property
    def cost(self) -> float:
        return edge_cost(self.uses, self.chances)

    def row(self, rule: Rule) -> RuleRow:
        return RuleRow(str(rule), self.productivity, self.uses, tuple(f"{a} -> {b}" for a, b in self.examples))


class Derivation(NamedTuple):
    """A place for a word: under `base` by `rule`. A base that is not `known` is back-formed, and paid for."""

    cost: float
    base: str
    rule: Rule
    known: bool


class WholeWordModel:
    """Rules, the words that may be their bases (each with its tags), and the cost of a new root."""

    def __init__(self, stats: dict[Rule, RuleStats], bases: dict[str, list[Tag]], roots: RootModel) -> None:
        self.stats = stats
        self.bases = bases
        self.roots = roots
        self._banned: frozenset[str] = frozenset()

    @classmethod
    def fit(cls, triples: Iterable[tuple[str, str, Tag]], classes: Mapping[str, int] | None = None) -> "WholeWordModel":
        """Supervised training (section 5.2): read a rule off each pair, optimise the rules, and count their uses.

        Args:
            triples: (lemma, form, tag), in small letters. A lemma's own tag is its part of speech.
            classes: The frequency classes of lemmas and forms, where they are known.
        """
        triples = list(dict.fromkeys(triples))
        lemmas = list(dict.fromkeys((lemma, word_class(tag)) for lemma, _, tag in triples))
        general: dict[Rule, list[Pair]] = defaultdict(list)
        for lemma, form, tag in triples:
            if change := extract(lemma, form):
                general[Rule(change, word_class(tag), tag)].append((lemma, form))
        costs = RuleCosts(lemmas, [(form, tag) for _, form, tag in triples])
        uses = optimize_rules(general, costs)
        stats = {rule: RuleStats.of(pairs, costs.chances(rule), classes or {}) for rule, pairs in uses.items()}
        model = cls(stats, {}, RootModel.fit(lemmas))
        model.add_bases(lemmas)
        return model

    def add_bases(self, nodes: Iterable[Node]) -> None:
        for word, tag in nodes:
            if tag not in (tags := self.bases.setdefault(word, [])):
                tags.append(tag)

    # Reading and banning

    def rules(self) -> list[RuleRow]:
        return sorted((stats.row(rule) for rule, stats in self.stats.items()), key=lambda row: -row.uses)

    def ban(self, rules: frozenset[str]) -> None:
        if rules != self._banned:
            self._banned = rules
            for derived in ("active", "_by_change", "_backwards", "_by_tag"):
                vars(self).pop(derived, None)

    @cached_property
    def active(self) -> list[tuple[Rule, RuleStats]]:
        """The rules that are not banned, the cheapest first."""
        allowed = [item for item in self.stats.items() if not self._banned or str(item[0]) not in self._banned]
        return sorted(allowed, key=lambda item: item[1].cost)

    @cached_property
    def _by_change(self) -> list[list[tuple[Rule, float, int | None]]]:
        groups: dict[Change, list[tuple[Rule, float, int | None]]] = defaultdict(list)
        for rule, stats in self.active:
            groups[rule.change].append((rule, stats.cost, stats.shift))
        return list(groups.values())

    @cached_property
    def _backwards(self) -> ChangeIndex:
        return ChangeIndex(group[0][0].change.reverse() for group in self._by_change)

    @cached_property
    def _by_tag(self) -> dict[Tag, list[Rule]]:
        groups: dict[Tag, list[Rule]] = defaultdict(list)
        for rule, _ in self.active:
            groups[rule.tag].append(rule)
        return dict(groups)

    def tags_like(self, tag: Tag) -> list[Tag]:
        """The tag itself if a rule makes it, else those that share the most features with it."""
        tags = list(self._by_tag)
        return [tag] if tag in self._by_tag else [tags[position] for position in closest_tags(tag, tags)]

    # Searching

    def derivations(
        self, word: str, tag: Tag = (), depth: int = 1, classes: Mapping[str, int] | None = None
    ) -> list[Derivation]:
        """Every way to derive a new word, the cheapest first: word insertion, eq. 13.

        Args:
            word: In small letters.
            tag: Its tag. Without one, each rule's own is tried.
            depth: With 0 the base must be known. With 1 it may be a new root, and with more it may be derived in turn.
            classes: Frequency classes, which count where they are known for both the word and its base.
        """
        tags = set(self.tags_like(tag)) if tag else None
        new_bases: dict[Node, float] = {}
        found = []
        for number, base in self._backwards.apply(word):
            base_tags = self.bases.get(base, ())
            if not base_tags and not depth:
                continue
            for rule, cost, shift in self._by_change[number]:
                if tags and rule.tag not in tags:
                    continue
                # A base that was listed with no tag may have any.
                if not (known := rule.base_tag in base_tags or () in base_tags):
                    if not depth:
                        continue
                    if (node := (base, rule.base_tag)) not in new_bases:
                        new_bases[node] = self.insertion_cost(*node, depth - 2)
                    cost += new_bases[node]
                if classes and word in classes:
                    seen = shift is not None and base in classes
                    cost += shift_cost(classes[word] - classes[base] - (shift or 0) if seen else 0)
                found.append(Derivation(cost, base, rule, known))
        return sorted(found, key=lambda derivation: derivation.cost)

    def insertion_cost(self, word: str, tag: Tag = (), depth: int = 1) -> float:
        """Eq. 13: the cheaper of a new root and the best derivation. A negative `depth` allows only the root."""
        best = self.derivations(word, tag, depth)[:1] if depth >= 0 else []
        return min([self.roots.cost(word, tag), *(derivation.cost for derivation in best)])

    def generate(self, base: str, tag: Tag) -> list[tuple[str, Rule]]:
        """The forms of `base` with this tag, by the most productive rule first (section 6.3)."""
        rules = [rule for known in self.tags_like(tag) for rule in self._by_tag[known]]
        rules.sort(key=lambda rule: self.stats[rule].cost)
        return [(form, rule) for rule in rules for form in rule.change.apply(base)]

    # Saving

    def to_state(self) -> State:
        numbers: dict[Tag, int] = {}

        def number(tag: Tag) -> int:
            return numbers.setdefault(tag, len(numbers))

        rules = [[rule.change, number(rule.base_tag), number(rule.tag), *stats] for rule, stats in self.stats.items()]
        bases = {word: list(map(number, tags)) for word, tags in self.bases.items()}
        return {"rules": rules, "bases": bases, "tags": list(numbers), "roots": self.roots.to_state()}

    @classmethod
    def from_state(cls, state: State) -> "WholeWordModel":
        tags = list(map(tuple, state["tags"]))
        stats = {
            Rule(Change(*change), tags[base_tag], tags[tag]): RuleStats(uses, chances, shift, list(map(tuple, pairs)))
            for change, base_tag, tag, uses, chances, shift, pairs in state["rules"]
        }
        bases = {word: [tags[number] for number in numbers] for word, numbers in state["bases"].items()}
        return cls(stats, bases, RootModel.from_state(state["roots"]))
