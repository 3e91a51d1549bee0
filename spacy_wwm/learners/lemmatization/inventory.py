"""What the training pairs offer a new word: changes, their halves recombined, and known stems and forms."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from rapidfuzz.distance import Prefix

from ...rules.index import MatchCounter
from ...rules.pattern import Change, extract, split_of
from ...text.case import Casing
from .hyperparameters import HYPER
from .proposer import ProposerEntry, Trigger

Item = Change | tuple[str, str, str]
"""A change, or (name of a table, key, value)."""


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
                if len(x) <= HYPER.near_start and len(x) < len(y):  # Irish copar, chopair
                    old_start, new_start, old, new, *end = change
                    at_start[pair] = Change(old_start + x + old, new_start + x + new, "", "", *end)
        starting = sum(changes[0].has_start or pair in at_start for pair, changes in options.items())
        two_sided = starting > HYPER.two_sided * len(options)
        if two_sided:
            for pair, change in at_start.items():
                options[pair].append(change)
        return cls(options, {change for change, seen in tails.items() if len(seen) == 1}, two_sided)


def _variants(change: Change, x: str, y: str) -> list[Change]:
    """An inner change is also kept as a plain change of the ending. A bare deletion keeps a letter to be found by."""
    old_start, new_start, old_inner, new_inner, old_end, new_end = change
    plain = Change(old_start, new_start, "", "", old_inner + y + old_end, new_inner + y + new_end)
    return [change if new_inner else change._replace(old_inner=x[-1] + old_inner, new_inner=x[-1]), plain]


def _recombined(uses: Mapping[Change, int]) -> list[Change]:
    """Changes of the beginning joined with changes of the ending, whether or not they have met. The likeliest first."""
    starts: Counter[tuple[str, ...]] = Counter()
    ends: Counter[tuple[str, ...]] = Counter()
    partners: Counter[tuple[str, ...]] = Counter()
    for change, count in uses.items():
        if not change.has_inner:
            starts[change[:2]] += count
            ends[change[4:]] += count
            partners[change[:2]] += 1
    least = HYPER.least_recombined * starts.total()
    likely = [
        (product, start, end)
        for start in starts
        if partners[start] >= HYPER.free_start
        for end in ends
        if (product := (starts[start] - 1) * (ends[end] - 1)) >= least
    ]
    return [Change._make((*start, "", "", *end)) for _, start, end in sorted(likely, reverse=True)]


@dataclass
class Inventory:
    """The tables from which the proposer is made."""

    changes: list[Change]
    """From lemma to form: the one that changes nothing, and then the commonest first."""
    suffixes: dict[str, float]
    """Letters that follow a whole lemma somewhere -> how often they are a suffix where a word ends in them."""
    repairs: dict[str, dict[str, float]]
    """The last letters of a stem -> those of its lemma -> how often. Finnish kaude|lla: de -> si, for kausi."""
    stems: dict[str, list[str]]
    """A form less its ending -> lemmas, all in small letters."""
    forms: dict[str, list[str]]
    """A form in small letters -> lemmas as the corpus spells them."""
    two_sided: bool = False

    @classmethod
    def fit(
        cls, pairs: Mapping[tuple[str, str], int], found: PairChanges, casing: Casing
    ) -> tuple["Inventory", dict[int, set[Item]]]:
        """From (form, lemma) -> owner. Also gives, for each owner, the entries that would be missing without it."""
        support: dict[Item, list[int]] = defaultdict(list)
        folded = [(owner, casing.lower(form), casing.lower(lemma), lemma) for (form, lemma), owner in pairs.items()]
        for owner, word, base, lemma in folded:
            entries: list[Item] = [("forms", word, lemma), ("stems", base, base)]
            if options := found.options.get((base, word)):
                entries += [change for change in options if change not in found.needless]
                entries.append(("stems", word[: len(word) - len(options[0].new_end)], base))
            for entry in dict.fromkeys(entries):
                support[entry].append(owner)
        changes = _reliable_changes(support, MatchCounter({word for _, word, _, _ in folded}))
        joined = dict.fromkeys(_recombined({c: len(support.get(c, ())) for c in changes}) if found.two_sided else ())
        pure = {c.new_end for c in changes if c.new_end and c == Change(new_end=c.new_end) and len(support[c]) > 1}
        suffixes, repairs = _halves([row[:3] for row in folded], pure, support)
        tables: dict[str, dict[str, list[str]]] = {"stems": {}, "forms": {}}
        alone: dict[int, set[Item]] = defaultdict(set)
        for entry, owners in support.items():
            if not isinstance(entry, Change) and entry[0] in tables:
                tables[entry[0]].setdefault(entry[1], []).append(entry[2])
            needed = _needed(entry)
            if len(distinct := set(owners)) <= needed and entry != Change() and entry not in joined:
                for owner in distinct:
                    if len(owners) - owners.count(owner) < needed:
                        alone[owner].add(entry)
        changes = list(dict.fromkeys([*changes, *joined]))
        return cls(changes, suffixes, repairs, tables["stems"], tables["forms"], found.two_sided), alone

    def entries(self, links: Iterable[str], casing: Casing) -> dict[Item | int, ProposerEntry]:
        """The proposer's entries in their order, each under the item that it stands for or under a mere number."""
        entries: dict[Item | int, ProposerEntry] = {}
        for change in self.changes:
            trigger = Trigger.INNER_CHANGE if change.has_inner else Trigger.CHANGE
            entries[change] = ProposerEntry(trigger, change[1::2], change[::2])
        for old, options in self.repairs.items():
            for new, rate in options.items():
                entries["repairs", old, new] = ProposerEntry(Trigger.STEM_END, (old, "", ""), ("", new, ""), rate)
        for name, trigger, table in ("stems", Trigger.STEM, self.stems), ("forms", Trigger.FORM, self.forms):
            for text, lemmas in table.items():
                for lemma in lemmas:
                    entries[name, text, lemma] = ProposerEntry(trigger, (text, "", ""), ("", "", casing.lower(lemma)))
        others = [ProposerEntry(Trigger.SUFFIX, (end, "", ""), weight=share) for end, share in self.suffixes.items()]
        others += [ProposerEntry(Trigger.LINK, (link, "", "")) for link in links]
        for change in self.changes:
            start, end = change.new_start, change.new_end
            others.append(ProposerEntry(Trigger.ENDING, (end, "", "")))
            others += [ProposerEntry(Trigger.BEGINNING, (start[:size], "", "")) for size in range(len(start) + 1)]
            others += [ProposerEntry(Trigger.FRAME, (start, "", end))] * change.has_inner
        entries.update(enumerate(dict.fromkeys(others)))
        return entries

    def spellings(self, casing: Casing) -> dict[str, str]:
        """A form -> those of its lemmas that have capitals, on a line each."""
        cased = ((form, [a for a in lemmas if a != casing.lower(a)]) for form, lemmas in self.forms.items())
        return {form: "\n".join(lemmas) for form, lemmas in cased if lemmas}


def ending_change(base: str, word: str) -> Change:
    """The change that keeps the letters with which both begin."""
    kept = Prefix.similarity(base, word)
    return Change("", "", "", "", base[kept:], word[kept:])


def _needed(entry: Item) -> int:
    """An inner change fits so many words that one example is too little to keep it."""
    return 2 if isinstance(entry, Change) and entry.has_inner else 1


def _reliable_changes(support: Mapping[Item, list[int]], chances: MatchCounter) -> list[Change]:
    """Leave out those that are almost always wrong where they fit, such as a treebank's corrections of typos."""
    kept = [
        change
        for change, owners in support.items()
        if isinstance(change, Change) and any(change) and len(owners) >= _needed(change)
        if len(owners) >= (0.01 if any(change[:4]) else 0.002) * chances(change.reverse())
    ]
    return [Change(), *sorted(kept, key=lambda change: -len(support[change]))]


def _halves(
    pairs: list[tuple[int, str, str]], pure: set[str], support: dict[Item, list[int]]
) -> tuple[dict[str, float], dict[str, dict[str, float]]]:
    """Cut each change of an ending into a repair of the stem and one of the `pure` suffixes, in every possible way."""
    fits: Counter[str] = Counter()
    uses: Counter[str] = Counter()
    stem_ends: Counter[str] = Counter()
    repaired: dict[tuple[str, str], list[int]] = defaultdict(list)
    for owner, word, base in pairs:
        kept = Prefix.similarity(word, base)
        for cut in range(max(2, len(word) - HYPER.longest_suffix), len(word)):
            if (suffix := word[cut:]) not in pure:
                continue
            fits[suffix] += 1
            stem_ends[word[cut - 2 : cut]] += 1
            stem_ends[word[cut - 3 : cut]] += 1
            if 2 <= kept <= cut <= kept + 3 and len(base) - kept <= 4:
                uses[suffix] += 1
                if word[:cut] != base:
                    start = min(kept, cut - 2)
                    repaired[word[start:cut], base[start:]].append(owner)
    repairs: dict[str, dict[str, float]] = {}
    for (old, new), owners in repaired.items():
        repairs.setdefault(old, {})[new] = len(owners) / (stem_ends[old] + 2)
        support["repairs", old, new] = owners
    return {suffix: count / fits[suffix] for suffix, count in uses.items()}, repairs
