"""What the training pairs offer a new word: changes, their halves recombined, and known stems and forms."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from rapidfuzz.distance import Prefix

from ...rules.index import Chances
from ...rules.pattern import Change
from ...state import State
from ...text.case import Casing
from .changes import PairChanges, recombined

LONGEST_SUFFIX = 10

Entry = Change | tuple[str, str, str]
"""A change, or (name of a table, key, value)."""


@dataclass
class Inventory:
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
    ) -> tuple["Inventory", dict[int, set[Entry]]]:
        """From (form, lemma) -> owner. Also gives, for each owner, the entries that would be missing without it."""
        support: dict[Entry, list[int]] = defaultdict(list)
        folded = [(owner, casing.lower(form), casing.lower(lemma), lemma) for (form, lemma), owner in pairs.items()]
        for owner, word, base, lemma in folded:
            entries: list[Entry] = [("forms", word, lemma), ("stems", base, base)]
            if options := found.options.get((base, word)):
                entries += [change for change in options if change not in found.needless]
                entries.append(("stems", word[: len(word) - len(options[0].new_end)], base))
            for entry in dict.fromkeys(entries):
                support[entry].append(owner)
        changes = _reliable_changes(support, Chances({word for _, word, _, _ in folded}))
        joined = dict.fromkeys(recombined({c: len(support.get(c, ())) for c in changes}) if found.two_sided else ())
        pure = {c.new_end for c in changes if c.new_end and c == Change(new_end=c.new_end) and len(support[c]) > 1}
        suffixes, repairs = _halves([row[:3] for row in folded], pure, support)
        tables: dict[str, dict[str, list[str]]] = {"stems": {}, "forms": {}}
        alone: dict[int, set[Entry]] = defaultdict(set)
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

    def to_state(self) -> State:
        return dict(vars(self))

    @classmethod
    def from_state(cls, state: State) -> "Inventory":
        changes, two_sided = [Change(*change) for change in state["changes"]], state.get("two_sided", False)
        return cls(changes, state["suffixes"], state["repairs"], state["stems"], state["forms"], two_sided)


def _needed(entry: Entry) -> int:
    """An inner change fits so many words that one example is too little to keep it."""
    return 2 if isinstance(entry, Change) and entry.has_inner else 1


def _reliable_changes(support: Mapping[Entry, list[int]], chances: Chances) -> list[Change]:
    """Leave out those that are almost always wrong where they fit, such as a treebank's corrections of typos."""
    kept = [
        change
        for change, owners in support.items()
        if isinstance(change, Change) and any(change) and len(owners) >= _needed(change)
        if len(owners) >= (0.01 if any(change[:4]) else 0.002) * chances(change.reverse())
    ]
    return [Change(), *sorted(kept, key=lambda change: -len(support[change]))]


def _halves(
    pairs: list[tuple[int, str, str]], pure: set[str], support: dict[Entry, list[int]]
) -> tuple[dict[str, float], dict[str, dict[str, float]]]:
    """Cut each change of an ending into a repair of the stem and one of the `pure` suffixes, in every possible way."""
    fits: Counter[str] = Counter()
    uses: Counter[str] = Counter()
    stem_ends: Counter[str] = Counter()
    repaired: dict[tuple[str, str], list[int]] = defaultdict(list)
    for owner, word, base in pairs:
        kept = Prefix.similarity(word, base)
        for cut in range(max(2, len(word) - LONGEST_SUFFIX), len(word)):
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
