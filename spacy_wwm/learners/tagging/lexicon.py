"""The tagged words of a corpus, numbered and indexed: by form, by lemma and by rule."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, TypeVar

import numpy as np

from ...ml.keys import keys_of
from ...rules.pattern import Change, extract, narrower, split_of
from ...state import State
from ...text.case import Casing
from ...text.tags import Tag
from .tagset import TagSet

K = TypeVar("K", bound=Hashable)
LONGEST_AFFIX = 16
"""No more letters than this are compared at either end of a word."""
_LONGEST_ENDING = 12

FORM, FOLDED, LEXEME, RULE, TAG, COUNT = range(6)
"""The columns of an entry."""


class LexiconEntry(NamedTuple):
    """A word type. `lemma` is in small letters, or empty; `change` leads from it to the form in small letters."""

    form: str
    lemma: str
    tag: int
    change: Change | None

    @classmethod
    def of(cls, form: str, lemma: str, tag: int, casing: Casing) -> "LexiconEntry":
        lemma = casing.lower(lemma)
        return cls(form, lemma, tag, change_of(lemma, casing.lower(form)))


def change_of(lemma: str, form: str) -> Change | None:
    """The rule that leads from one to the other. A change inside the word is spelled out as part of the ending."""
    change = extract(lemma, form)
    if change is None or not change.has_inner:
        return change
    return next(narrower(change, *split_of(change, lemma, form)))


def lexeme_classes(entries: Iterable[LexiconEntry], tagset: TagSet) -> list[str]:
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


@dataclass
class TaggedLexicon:
    """Counted entries in arrays. A kind is the key of a `lexeme_classes` value.

    Attributes:
        forms: The number of each form.
        folded: That of each form in small letters.
        lemmas: Each lexeme's lemma. A lexeme is a lemma with a kind.
        lexeme_kinds: Each lexeme's kind, shape (lexemes,).
        changes: Each rule's change, or None. A rule is a change with a kind.
        rule_kinds: Each rule's kind, shape (rules,).
        kinds: Each tag's kind, shape (tags,).
        columns: Each entry's `FORM`, `FOLDED`, `LEXEME`, `RULE`, `TAG` and `COUNT`, shape (6, entries).
        added: Lemmas that were given later, each with tags that tell its class. With none, it may be of any.
        added_lexemes: Their numbers.
    """

    tagset: TagSet
    casing: Casing
    forms: dict[str, int]
    folded: dict[str, int]
    lemmas: list[str]
    lexeme_kinds: np.ndarray
    changes: list[Change | None]
    rule_kinds: np.ndarray
    kinds: np.ndarray
    columns: np.ndarray
    added: dict[str, list[int]]
    added_lexemes: list[int]

    @classmethod
    def build(
        cls, entries: Mapping[LexiconEntry, int], tagset: TagSet, casing: Casing, added: Mapping[str, list[int]]
    ) -> "TaggedLexicon":
        kinds = keys_of(lexeme_classes(entries, tagset)).tolist()
        forms, form_column = _number(entry.form for entry in entries)
        folded, folded_column = _number(casing.lower(entry.form) for entry in entries)
        lexemes, lexeme_column = _number((entry.lemma, kinds[entry.tag]) for entry in entries)
        rules, rule_column = _number((entry.change, kinds[entry.tag]) for entry in entries)
        added_lexemes = [
            lexemes.setdefault((lemma, kind), len(lexemes))
            for lemma, tags in added.items()
            for kind in [kinds[tag] for tag in tags] or dict.fromkeys(kinds)
        ]
        tags, counts = [entry.tag for entry in entries], list(entries.values())
        return cls(
            tagset,
            casing,
            forms,
            folded,
            [lemma for lemma, _ in lexemes],
            np.array([kind for _, kind in lexemes], np.int64),
            [change for change, _ in rules],
            np.array([kind for _, kind in rules], np.int64),
            np.array(kinds, np.int64),
            np.array([form_column, folded_column, lexeme_column, rule_column, tags, counts], np.int64),
            dict(added),
            added_lexemes,
        )

    @cached_property
    def entries(self) -> dict[LexiconEntry, int]:
        forms = list(self.forms)
        return {
            LexiconEntry(forms[form], self.lemmas[lexeme], tag, self.changes[rule]): count
            for form, _, lexeme, rule, tag, count in self.columns.T.tolist()
        }

    @cached_property
    def by_lemma(self) -> dict[str, dict[int, int]]:
        return _group(self.lemmas, self.lexeme_kinds)

    @cached_property
    def by_change(self) -> dict[Change | None, dict[int, int]]:
        return _group(self.changes, self.rule_kinds)

    @cached_property
    def regular_changes(self) -> list[Change]:
        """Those that may lead to a new word."""
        sizes = np.bincount(self.columns[RULE], minlength=len(self.changes)).tolist()
        uses = {change: sum(sizes[rule] for rule in rules.values()) for change, rules in self.by_change.items()}
        return [change for change, count in uses.items() if change and _is_regular(change, count)]

    def to_state(self) -> State:
        arrays = {name: getattr(self, name) for name in ("lexeme_kinds", "rule_kinds", "kinds", "columns")}
        lists = {name: list(getattr(self, name)) for name in ("forms", "folded", "lemmas", "changes", "added_lexemes")}
        return arrays | lists | {"added": self.added}

    @classmethod
    def from_state(cls, state: State, tagset: TagSet, casing: Casing) -> "TaggedLexicon":
        fields: State = dict(state, changes=[change and Change(*change) for change in state["changes"]])
        fields |= {name: dict(zip(state[name], range(len(state[name])))) for name in ("forms", "folded")}
        lexicon = cls(tagset, casing, **fields)
        sizes = [len(lexicon.forms), len(lexicon.folded), len(lexicon.lemmas), len(lexicon.changes), len(tagset)]
        shapes = [array.shape for array in (lexicon.lexeme_kinds, lexicon.rule_kinds, lexicon.kinds)]
        if shapes != [(size,) for size in sizes[2:]] or lexicon.columns.min() < 0:
            raise ValueError("the lexicon's arrays do not fit its lists")
        if (lexicon.columns[:COUNT].max(axis=1) >= sizes).any():
            raise ValueError("the lexicon names an item that it lacks")
        return lexicon


def _is_regular(change: Change, uses: int) -> bool:
    """Other changes come of typing errors and of suppletion, and would only mislead."""
    if change.has_start:
        return bool(change.new_start) and uses > 1
    return max(len(change.old_end), len(change.new_end)) <= _LONGEST_ENDING


def _number(items: Iterable[K]) -> tuple[dict[K, int], np.ndarray]:
    numbers: dict[K, int] = {}
    return numbers, np.array([numbers.setdefault(item, len(numbers)) for item in items])


def _group(items: list[K], kinds: np.ndarray) -> dict[K, dict[int, int]]:
    """Lemma or change -> kind -> number. A missing lemma or change is left out."""
    groups: dict[K, dict[int, int]] = {}
    for number, (item, kind) in enumerate(zip(items, kinds.tolist())):
        if item:
            groups.setdefault(item, {})[kind] = number
    return groups
