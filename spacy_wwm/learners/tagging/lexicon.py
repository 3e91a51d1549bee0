"""What the tagged words of a corpus say about any word: by its own tags, its analyses, its end and its stem."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from enum import IntEnum
from typing import NamedTuple

from rapidfuzz.distance import Prefix

from ...storage import State
from ...text.case import Casing
from ...text.tags import Tag
from ..wholeword.index import ChangeIndex
from ..wholeword.rules import Change, extract
from .tagset import TagSet

Votes = dict[int, float]
"""Tag number -> weight."""


class Witness(IntEnum):
    """A source of votes for tags."""

    FORM = 0  # the word itself
    FOLDED = 1  # the word in any letter case
    ANALYSIS = 2  # rules that lead to a known lemma
    TAIL = 3  # the longest known word that it ends with
    STEM = 4  # the known words that begin most like it
    DICTIONARY = 5  # the tags that a dictionary lists
    LEMMA = 6  # the rule that leads to a dictionary's lemma


class Testimony(NamedTuple):
    """`strength`, from 0 to 3, grades the witness: the model learns how far to trust each grade."""

    witness: Witness
    strength: int
    votes: Votes


class Entry(NamedTuple):
    """A word type. `lemma` is in small letters, or empty; `change` leads from it to the form in small letters."""

    form: str
    lemma: str
    tag: int
    change: Change | None

    @classmethod
    def of(cls, form: str, lemma: str, tag: int, casing: Casing) -> "Entry":
        lemma = casing.lower(lemma)
        return cls(form, lemma, tag, extract(lemma, casing.lower(form)))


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
        numbers = list(tags)
        for one, other in zip(numbers, numbers[1:]):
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
    """Indexes of counted entries. `kinds` are the tags' `lexeme_classes`.

    `added` has further lemmas, each with its kinds; `""` stands for any.
    """

    def __init__(
        self,
        entries: Mapping[Entry, int],
        kinds: list[str],
        casing: Casing,
        added: Mapping[str, list[str]] | None = None,
    ) -> None:
        self.entries = entries
        self.kinds = kinds
        self.added = dict(added or {})
        self.forms: dict[str, Votes] = {}
        self.folded: dict[str, Votes] = {}
        self.lemmas: dict[str, dict[str, int]] = {lemma: dict.fromkeys(of, 1) for lemma, of in self.added.items()}
        self.rules: dict[Change, dict[str, Votes]] = {}
        uses: Counter[Change] = Counter()
        for (form, lemma, tag, change), count in entries.items():
            votes = self.forms.setdefault(form, {})
            votes[tag] = votes.get(tag, 0) + count
            votes = self.folded.setdefault(casing.lower(form), {})
            votes[tag] = votes.get(tag, 0) + count
            if lemma:
                classes = self.lemmas.setdefault(lemma, {})
                classes[kinds[tag]] = classes.get(kinds[tag], 0) + 1
            if change is not None:
                votes = self.rules.setdefault(change, {}).setdefault(kinds[tag], {})
                votes[tag] = votes.get(tag, 0) + 1
                uses[change] += 1
        # Changes inside a word are slow to try, and most that occur once are accidents of alignment.
        self._changes = [change for change, count in uses.items() if count > 2 or not change.has_inner]
        self._index = ChangeIndex((change.reverse() for change in self._changes), reach=3)
        self._sorted = sorted(self.folded)

    def consult(self, word: str, small: str) -> tuple[list[Testimony], list[str]]:
        """The testimonies about a word, given in small letters too, and further features of it as strings."""
        found: list[Testimony] = []
        notes: list[str] = []
        own, folded = self.forms.get(word), self.folded.get(small)
        if own:
            found.append(Testimony(Witness.FORM, _grade(sum(own.values())), own))
        if folded:
            notes.append(f"word {small}")
            count = sum(folded.values())
            if folded != own:
                found.append(Testimony(Witness.FOLDED, _grade(count), folded))
            if count >= 20:
                return found, notes
        self._analyse(small, found, notes)
        for start in range(1, len(small) - 3):
            if tail := self.folded.get(small[start:]):
                found.append(Testimony(Witness.TAIL, min((len(small) - start - 3) // 2, 3), tail))
                break
        self._compare_stems(small, found, notes)
        return found, notes

    def _analyse(self, small: str, found: list[Testimony], notes: list[str]) -> None:
        """Each rule that leads to a known lemma votes for its tags of that lemma's class; long lemmas weigh most."""
        votes: Votes = {}
        longest = 0
        lemmas = self.lemmas
        for number, lemma in self._index.apply(small):
            if lemma not in lemmas:
                continue
            by_kind = self.rules[self._changes[number]]
            for kind, forms in (dict.fromkeys(by_kind, 1) if "" in lemmas[lemma] else lemmas[lemma]).items():
                if len(lemma) > 2:
                    notes.append(f"lemma {kind}")
                if tags := by_kind.get(kind):
                    notes.append(f"base {lemma}")
                    longest = max(longest, len(lemma))
                    weight = forms**0.5 * len(lemma) ** 2 / (sum(tags.values()) + 1)
                    for tag, count in tags.items():
                        votes[tag] = votes.get(tag, 0) + weight * count
        if votes:
            found.append(Testimony(Witness.ANALYSIS, min(max(longest - 2, 0), 3), votes))

    def _compare_stems(self, small: str, found: list[Testimony], notes: list[str]) -> None:
        place = bisect_left(self._sorted, small)
        near = [other for other in self._sorted[max(place - 2, 0) : place + 3] if other != small]
        shared = [Prefix.similarity(small, other) for other in near]
        if (size := max(shared, default=0)) < 3:
            return
        votes: Votes = {}
        for other, length in zip(near, shared):
            if length == size:
                for tag in self.folded[other]:
                    votes[tag] = votes.get(tag, 0) + 1
                notes.append(f"swap {other[size:]} {small[size:]}")
                notes.append(f"rest {self.kinds[tag]} {small[size:]}")
        found.append(Testimony(Witness.STEM, (size > 4) + 2 * (2 * size > len(small) + 1), votes))

    def to_state(self) -> State:
        rows = [[form, lemma, tag, count] for (form, lemma, tag, _), count in self.entries.items()]
        return {"entries": rows, "kinds": self.kinds, "added": self.added}

    @classmethod
    def from_state(cls, state: State, casing: Casing) -> "Lexicon":
        entries = {Entry.of(form, lemma, tag, casing): count for form, lemma, tag, count in state["entries"]}
        return cls(entries, state["kinds"], casing, state["added"])


def _grade(count: float) -> int:
    return (count > 1) + (count > 3) + (count > 9)
