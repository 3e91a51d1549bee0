"""The lexicon as a forest of word families, which takes in new words and corrections."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...data.records import WordList
from ...papers.janicki2015.generative import Derivation, WholeWordModel
from ...papers.janicki2015.unsupervised import NewWord, expand_lexicon
from ...rules.compounds import Compound, Compounds, meta_rule
from ...rules.costs import Node
from ...rules.listing import RuleRow
from ...rules.pattern import Change
from ...state import State
from ...text.kinds import is_wordlike
from ...text.tags import Tag, closest_tags
from .expansion import ExpansionRanker
from .hyperparameters import HYPER
from .vocabulary import Vocabulary

EXCEPTION = "exception"


class Link(NamedTuple):
    """An edge of the forest, seen from the derived word: its base, and the name of the rule."""

    base: Node
    rule: str


class Lexicon:
    """A forest of word families, with the rules that place new words in it. All words are in small letters.

    Args:
        vocabulary: The listed words.
        model: The rules of the families.
        compounds: The linking elements of compounds.
        expander: The ranker of new words. The generative method has none.
        learned: The link of each word that is not a root.
    """

    def __init__(
        self,
        vocabulary: Vocabulary,
        model: WholeWordModel,
        compounds: Compounds,
        expander: ExpansionRanker | None,
        learned: dict[Node, Link],
    ) -> None:
        self.vocabulary = vocabulary
        self.model = model
        self.compounds = compounds
        self._expander = expander
        self._learned = learned
        self._banned: frozenset[str] = frozenset()
        self._exceptions: Mapping[Node, str] = {}
        model.add_bases(vocabulary.nodes())

    # Families

    @cached_property
    def links(self) -> dict[Node, Link]:
        """The learned links, with the words of banned rules placed anew, and then the exceptions."""
        links = {node: link for node, link in self._learned.items() if link.rule not in self._banned}
        for node in self._learned:
            if node not in links and (link := self._insert(node, links, back_form=False)):
                links[node] = link
        for node, word in self._exceptions.items():
            links.pop(node, None)
            if word != node[0]:
                path = _ancestry(self.node(word), links)
                if node in path:  # the base came from the word, and is now a root
                    del links[path[path.index(node) - 1]]
                links[node] = Link(path[0], EXCEPTION)
        return links

    @cached_property
    def _children(self) -> dict[Node, list[Node]]:
        children: dict[Node, list[Node]] = defaultdict(list)
        for node in dict.fromkeys([*self.vocabulary.nodes(), *self.links]):
            if link := self.links.get(node):
                children[link.base].append(node)
        return dict(children)

    def knows(self, word: str) -> bool:
        """Whether it is listed, in any letter case."""
        return self.vocabulary.casing.lower(word) in self.vocabulary.counts

    def node(self, word: str, tag: Tag = ()) -> Node:
        """The word under its listed tag that is closest to `tag`. A lexicon without tags ignores them."""
        if tags := self.vocabulary.tags_of(word):
            return word, tags[next(iter(closest_tags(tag, tags)), 0) if len(tags) > 1 else 0]
        return word, tag if self.vocabulary.tags and (word, ()) not in self._exceptions else ()

    def chain(self, node: Node) -> list[Link]:
        """The links from a node up to its root. A new word is inserted, and may get a base that is back-formed."""
        chain: list[Link] = []
        while link := self.links.get(node) or self._new_link(node, back_form=not chain):
            if any(link.base == earlier.base for earlier in chain):
                break
            chain.append(link)
            node = link.base
        return chain

    def descendants(self, node: Node) -> list[Node]:
        """The node and all that derive from it, each before its own children, the commonest child first."""
        found, waiting = [], [node]
        while waiting:
            found.append(waiting.pop())
            waiting += (child for child in reversed(self._children.get(found[-1], ())) if child != node)
        return found

    def compound(self, word: str) -> Compound | None:
        """The reading whose parts are commonest together, of those where both are at least as common as the word."""
        counts = self.vocabulary.counts
        splits = self.compounds.splits(word, counts)
        likely = [split for split in splits if min(counts[split.modifier], counts[split.head]) >= counts.get(word, 0)]
        return max(likely, key=lambda split: counts[split.modifier] * counts[split.head], default=None)

    # Insertion

    def link_compounds(self) -> None:
        """Hang each root that is a compound from its head."""
        for node in self.vocabulary.nodes():
            if node not in self._learned and (link := self._compound_link(node, self._learned)):
                self._learned[node] = link

    def add_words(self, words: WordList) -> None:
        """New words count as the rarest, and hang from known ones where a rule allows."""
        new = self.vocabulary.add(words, min(self.vocabulary.counts.values()))
        for node in sorted(new, key=lambda node: len(node[0])):
            if link := self._insert(node, self._learned, back_form=False):
                self._learned[node] = link
            self.model.add_bases([node])
        self._forget()

    def _new_link(self, node: Node, back_form: bool) -> Link | None:
        if node[0] in self.vocabulary.counts or node in self._exceptions:
            return None
        return self._insert(node, self.links, back_form)

    def _insert(self, node: Node, links: dict[Node, Link], back_form: bool) -> Link | None:
        """A known base if one costs less than a new root (eq. 13); else a compound's head; else a back-formed base."""
        link = self._rule_link(node, links, depth=0) or self._compound_link(node, links)
        return link or (self._rule_link(node, links, depth=1) if back_form else None)

    def _rule_link(self, node: Node, links: dict[Node, Link], depth: int) -> Link | None:
        derivations, lowest, best = self.model.derivations(*node, depth), self.model.roots.cost(*node), None
        if self._expander is not None:
            derivations = _with_penalties(derivations, self.vocabulary.counts)
            lowest -= root_discount(len(self.vocabulary.counts))
        for cost, word, rule, _ in derivations:
            if cost < lowest and node not in _ancestry(base := self.node(word, rule.base_tag), links):
                best, lowest = Link(base, str(rule)), cost
        return best

    def _compound_link(self, node: Node, links: dict[Node, Link]) -> Link | None:
        split = self.compound(node[0])
        if split is None:
            return None
        head = self.node(split.head, node[1])
        return None if node in _ancestry(head, links) else Link(head, meta_rule(split.link))

    def expand(self, max_cost: float = math.inf) -> Iterator[NewWord]:
        """Words that are not in the lexicon, each once, the cheapest first."""
        vocabulary, seen = self.vocabulary, set(self.vocabulary.counts)
        expander, nodes = self._expander, vocabulary.nodes()
        for new in expander.expand(vocabulary, self._banned) if expander else expand_lexicon(self.model, nodes):
            if new.cost > max_cost:
                return
            if new.word not in seen and is_wordlike(new.word):
                seen.add(new.word)
                yield new

    # Reading, correcting and saving

    def rules(self) -> list[RuleRow]:
        """A rule that only proposes new words, and derives none in the families, has no uses."""
        rows = {row.rule: row for row in [*self.model.rules(), *self.compounds.rules()]}
        for rule, stats in self._expander.stats.items() if self._expander else ():
            rows.setdefault(str(rule), stats.row(rule)._replace(uses=0))
        return sorted(rows.values(), key=lambda row: -row.uses)

    def ban(self, rules: frozenset[str]) -> None:
        self._banned = rules
        self.model.ban(rules)
        self.compounds.ban(rules)
        self._forget()

    def set_exceptions(self, bases: Mapping[Node, str]) -> None:
        """Hang these nodes from these words. A word that is given as its own base becomes a root."""
        self._exceptions = bases
        self._forget()

    def _forget(self) -> None:
        for derived in ("links", "_children"):
            vars(self).pop(derived, None)

    def to_state(self) -> State:
        numbers = {node: number for number, node in enumerate(self.vocabulary.nodes())}
        names = {name: number for number, name in enumerate(dict.fromkeys(rule for _, rule in self._learned.values()))}
        links = [(numbers[node], numbers[base], names[rule]) for node, (base, rule) in self._learned.items()]
        return {
            "vocabulary": self.vocabulary.to_state(),
            "model": WholeWordModel(self.model.stats, {}, self.model.roots).to_state(),
            "compounds": self.compounds.to_state(),
            "expander": self._expander and self._expander.to_state(),
            "rules": list(names),
            "links": np.array(links, dtype=np.int32),
        }

    @classmethod
    def from_state(cls, state: State) -> "Lexicon":
        vocabulary = Vocabulary.from_state(state["vocabulary"])
        nodes, names = vocabulary.nodes(), state["rules"]
        links = {nodes[word]: Link(nodes[base], names[rule]) for word, base, rule in state["links"].tolist()}
        model, compounds = WholeWordModel.from_state(state["model"]), Compounds.from_state(state["compounds"])
        return cls(
            vocabulary, model, compounds, state["expander"] and ExpansionRanker.from_state(state["expander"]), links
        )


def change_penalty(change: Change) -> float:
    """What the default method adds to a rule's cost for taking letters from its base, and for changing both ends."""
    taken = HYPER.start_cost * len(change.old_start) + HYPER.inner_cost * len(change.old_inner)
    circumfix = change.has_start and bool(change.old_end or change.new_end)
    return taken + HYPER.end_cost * len(change.old_end) + HYPER.circumfix_cost * circumfix


def root_discount(words: int) -> float:
    """ln λ of eq. 10. With many roots expected, a short word is not derived from another that it merely resembles."""
    return HYPER.root_exponent * math.log(words)


def _with_penalties(derivations: list[Derivation], counts: Mapping[str, int]) -> list[Derivation]:
    """The derivations of one new word, with the costs that the default method adds in training."""
    plain = max((counts.get(d.base, 0) for d in derivations if d.rule.change.only_adds_ending), default=-1)
    discount, result = root_discount(len(counts)), []
    for cost, base, rule, known in derivations:
        taken = rule.change.taken
        cost += change_penalty(rule.change) + max(HYPER.long_stem - len(base) + taken, 0) ** 2
        cost += HYPER.detour_cost * (taken > 0 and plain >= counts.get(base, 0)) - discount * (not known)
        result.append(Derivation(cost, base, rule, known))
    return result


def _ancestry(node: Node, links: Mapping[Node, Link]) -> list[Node]:
    """The node, its base, and so on up to the root."""
    path = [node]
    while (link := links.get(path[-1])) and len(path) <= len(links):
        path.append(link.base)
    return path
