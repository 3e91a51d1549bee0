"""The tagged words of a corpus, numbered and indexed: by form, by lemma and by rule."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, TypeVar

import numpy as np

from ...ml.loglinear import FeatureIndex, conjoin, keys_of
from ...rules.batch import Derivations
from ...rules.pattern import Change, extract, narrower, split_of
from ...state import State
from ...text.case import Casing
from ...text.letters import Letters, Strings
from ...text.tags import Tag
from .neighbours import Neighbours
from .tagset import TagSet

K = TypeVar("K", bound=Hashable)
_LONGEST_ENDING = 12


class Entry(NamedTuple):
    """A word type. `lemma` is in small letters, or empty; `change` leads from it to the form in small letters."""

    form: str
    lemma: str
    tag: int
    change: Change | None

    @classmethod
    def of(cls, form: str, lemma: str, tag: int, casing: Casing) -> "Entry":
        lemma = casing.lower(lemma)
        return cls(form, lemma, tag, change_of(lemma, casing.lower(form)))


def change_of(lemma: str, form: str) -> Change | None:
    """The rule that leads from one to the other. A change inside the word is spelled out as part of the ending."""
    change = extract(lemma, form)
    if change is None or not change.has_inner:
        return change
    return next(narrower(change, *split_of(change, lemma, form)))


def lexeme_classes(entries: Iterable[Entry], tagset: TagSet) -> list[str]:
    """For each tag, the part that all forms of a lemma share: the word class and, say, a noun's gender.

    A feature is shared if, of the pairs of a lemma's forms that have it, under a fifth as many differ as chance has it.
    """
    lexemes: dict[tuple[str, Tag], dict[int, None]] = defaultdict(dict)
    for entry in entries:
        if entry.lemma:
            lexemes[entry.lemma, tagset.classes[entry.tag]][entry.tag] = None
    values = [{feature.partition("=")[0]: feature for feature in tag} for tag in tagset.tags]
    pairs: dict[tuple[Tag, str], list[tuple[str, str]]] = defaultdict(list)
    for (_, kind), tags in lexemes.items():
        for one, other in pairwise(tags):
            for name, feature in values[one].items():
                pairs[kind, name].append((feature, values[other].get(name, "")))
    shared = set()
    for key, seen in pairs.items():
        chance = 1 - sum((count / len(seen)) ** 2 for count in Counter(second for _, second in seen).values())
        if 5 * (1 + sum(first != second for first, second in seen)) < chance * len(seen):
            shared.add(key)
    return [
        "|".join([*kind, *(feature for name, feature in named.items() if (kind, name) in shared)])
        for kind, named in zip(tagset.classes, values)
    ]


class Lexicon:
    """Counted entries, and `added` lemmas, each with tags that tell its class; with none, it may be of any.

    `forms`, `folded` (forms in small letters), `lexemes` (lemma, kind) and `rules` (change, kind) number what
    they hold, and `columns` has those four numbers and the tag of each entry. A kind numbers a `lexeme_classes` value.
    """

    def __init__(
        self, entries: Mapping[Entry, int], tagset: TagSet, casing: Casing, added: Mapping[str, list[int]]
    ) -> None:
        self.entries, self.added, self.tagset, self.casing = dict(entries), dict(added), tagset, casing
        self.kinds = kinds = list(map(int, keys_of(lexeme_classes(entries, tagset))))
        self.forms, forms = _number(entry.form for entry in entries)
        self.folded, folded = _number(casing.lower(entry.form) for entry in entries)
        self.rules, rules = _number((entry.change, kinds[entry.tag]) for entry in entries)
        self.lexemes, lexemes = _number((entry.lemma, kinds[entry.tag]) for entry in entries)
        self.columns = forms, folded, lexemes, rules, np.array([entry.tag for entry in entries])
        self.counts = np.array(list(entries.values()))
        self.added_lexemes = [
            self.lexemes.setdefault((lemma, kind), len(self.lexemes))
            for lemma, tags in added.items()
            for kind in [kinds[tag] for tag in tags] or dict.fromkeys(kinds)
        ]
        self.lemma_keys = keys_of(lemma for lemma, _ in self.lexemes)
        self.lemma_sizes = np.array([len(lemma) for lemma, _ in self.lexemes])
        self.lexeme_kinds = np.array([kind for _, kind in self.lexemes])
        self.neighbours = Neighbours(list(self.folded))
        uses = Counter(entry.change for entry in entries if entry.change is not None)
        regular = [change for change, count in uses.items() if _is_regular(change, count)]
        numbers: dict[Change | None, int] = {change: number for number, change in enumerate(regular)}
        self._derivations = Derivations(regular, Letters([lemma for lemma, _ in self.lexemes]))
        rules = np.array([(numbers.get(change, -1 - n), kind) for n, (change, kind) in enumerate(self.rules)])
        self._rule_numbers = FeatureIndex(conjoin("rule", *rules.T))

    @cached_property
    def by_lemma(self) -> dict[str, dict[int, int]]:
        return _group(self.lexemes)

    @cached_property
    def by_change(self) -> dict[Change | None, dict[int, int]]:
        return _group(self.rules)

    def analyses(self, words: Strings) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """(word, lexeme, rule) for each change that leads from a known lemma to one of the words, in small letters.

        The rule is -1 where the change is known, but not for that lexeme's kind.
        """
        rows, lexemes, changes = self._derivations(words)
        return rows, lexemes, self._rule_numbers.columns(conjoin("rule", changes, self.lexeme_kinds[lexemes]))

    def to_state(self) -> State:
        rows = [[form, lemma, tag, count] for (form, lemma, tag, _), count in self.entries.items()]
        return {"entries": rows, "added": self.added}

    @classmethod
    def from_state(cls, state: State, tagset: TagSet, casing: Casing) -> "Lexicon":
        entries = {Entry.of(form, lemma, tag, casing): count for form, lemma, tag, count in state["entries"]}
        return cls(entries, tagset, casing, state["added"])


def _is_regular(change: Change, uses: int) -> bool:
    """Other changes come of typing errors and of suppletion, and would only mislead."""
    if change.has_start:
        return bool(change.new_start) and uses > 1
    return max(len(change.old_end), len(change.new_end)) <= _LONGEST_ENDING


def _number(items: Iterable[K]) -> tuple[dict[K, int], np.ndarray]:
    numbers: dict[K, int] = {}
    return numbers, np.array([numbers.setdefault(item, len(numbers)) for item in items])


def _group(numbers: dict[tuple[K, int], int]) -> dict[K, dict[int, int]]:
    """Lemma or change -> kind -> number. A missing lemma or change is left out."""
    groups: dict[K, dict[int, int]] = {}
    for (item, kind), number in numbers.items():
        if item:
            groups.setdefault(item, {})[kind] = number
    return groups
