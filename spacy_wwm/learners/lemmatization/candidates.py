"""The lemmas that a word might have: what whole-word rules give, and what known words suggest."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from rapidfuzz.distance import Prefix

from ...text.case import Case, Casing, case_of
from ..resources import Dictionary
from ..wholeword.compounds import Compounds
from ..wholeword.index import ChangeIndex
from ..wholeword.rules import Change
from .inventory import LONGEST_SUFFIX, Entry, Inventory

# What speaks for a candidate besides a rule, as bits.
SAME_FORM = 1  # the corpus has this lemma for the word in some letter case
STEM = 2  # the word begins like another form of this lemma
LAST_PART = 4  # the word ends in a form of the corpus
COMPOUND = 8  # and that part is long, or follows a hyphen or another known word
MARK = 16  # the word up to a hyphen, apostrophe or colon: 1991-ben, Ankara'dan
REPAIRED = 32  # a suffix and a repair of the stem that were not seen together
LISTED = 64  # the dictionary's lemma for the word as it is written
LISTED_RECASED = 128
LISTED_PART = 256  # the dictionary's lemma for its last part
LISTED_LONG_PART = 512
FROM_CORPUS = LISTED - 1

_MIN_PART, _LONG_PART = 3, 6
_REACH = 4
_MIN_REPAIR = 0.02
_MARKS = "-'’:."


@dataclass
class Candidates:
    """`sizes` counts each word's candidates. The next four lists have an item for each of them."""

    sizes: list[int] = field(default_factory=list)
    lemmas: list[str] = field(default_factory=list)
    folded: list[str] = field(default_factory=list)
    hints: list[int] = field(default_factory=list)
    changes: list[int] = field(default_factory=list)
    """Positions in the inventory's changes, followed by `new_changes`."""
    new_changes: list[Change] = field(default_factory=list)


class Proposer:
    def __init__(self, inventory: Inventory, compounds: Compounds, casing: Casing) -> None:
        self.inventory = inventory
        self.compounds = compounds
        self.casing = casing
        self._index = ChangeIndex((change.reverse() for change in inventory.changes), _REACH)

    def propose(
        self,
        words: Sequence[str],
        dictionary: Dictionary | None,
        hidden: Sequence[Collection[Entry]] = (),
        own_entry: bool = True,
    ) -> Candidates:
        """Each word is among its own candidates.

        Training names the entries that are `hidden` from each word, and may hide its `own_entry` in the dictionary.
        """
        result = Candidates()
        for position, word in enumerate(words):
            listed = [] if dictionary is None else self._listed(word, dictionary, own_entry)
            self._add(result, word, listed, hidden[position] if hidden else ())
        return result

    def _add(self, result: Candidates, word: str, listed: list[tuple[str, int]], hidden: Collection[Entry]) -> None:
        lower, known = self.casing.lower, self.inventory.changes
        folded = lower(word)
        ruled = sorted(self._index.apply(folded), reverse=True)  # so the commonest change has the last word
        changes = {base: number for number, base in ruled if not hidden or known[number] not in hidden}
        hints: dict[str, int] = {}
        spelled = []

        def adopt(base: str, change: Change) -> None:
            changes[base] = len(known) + len(result.new_changes)
            result.new_changes.append(change)

        for base, old, new, suffix in self._repaired(folded):
            if base not in changes and ("repairs", old, new) not in hidden:
                adopt(base, Change("", "", new, old, "", suffix))
                hints[base] = REPAIRED
        for lemma, hint in self._suggested(folded, hidden) + listed:
            base = lower(lemma)
            hints[base] = hints.get(base, 0) | hint
            if hint & (SAME_FORM | LISTED | LISTED_RECASED):
                spelled.append((lemma, base))
            if base not in changes:
                adopt(base, ending_change(base, folded))

        lemmas = bases = list(changes)
        if not word.isalpha():
            lemmas = bases = [base for base in bases if _digits(base) == _digits(word)]
        if word != folded or spelled:
            lemmas, bases = map(list, zip(*dict.fromkeys(self._spellings(word, folded, bases) + spelled)))
        result.sizes.append(len(bases))
        result.lemmas += lemmas
        result.folded += bases
        result.changes += map(changes.__getitem__, bases)
        result.hints += [hints.get(base, 0) for base in bases]

    def _repaired(self, word: str) -> list[tuple[str, str, str, str]]:
        """(lemma, end of the stem, its repair, suffix)"""
        suffixes, repairs, found = self.inventory.suffixes, self.inventory.repairs, []
        for cut in range(max(2, len(word) - LONGEST_SUFFIX), len(word)):
            if share := suffixes.get(word[cut:]):
                for start in range(cut - 2, max(cut - 4, -1), -1):
                    if options := repairs.get(old := word[start:cut]):
                        likely = [new for new, rate in options.items() if share * rate > _MIN_REPAIR]
                        found += [(word[:start] + new, old, new, word[cut:]) for new in likely]
        return found

    def _suggested(self, word: str, hidden: Collection[Entry]) -> list[tuple[str, int]]:
        stems, forms = self.inventory.stems, self.inventory.forms
        found = [(lemma, SAME_FORM) for lemma in forms.get(word, ()) if ("forms", word, lemma) not in hidden]
        for size in range(_MIN_PART, len(word) + 1):
            if (stem := word[:size]) in stems:
                found += [(lemma, STEM) for lemma in stems[stem] if ("stems", stem, lemma) not in hidden]
        for start in range(2, len(word) - _MIN_PART + 1):
            if (part := word[start:]) in forms:
                sure = len(part) >= _LONG_PART or word[start - 1] == "-" or self.compounds.splits(word, stems, (part,))
                found += [(word[:start] + lemma, LAST_PART | COMPOUND * bool(sure)) for lemma in forms[part]]
                break
        if not word.isalpha() and (mark := max(map(word.rfind, _MARKS))) > 0:
            found.append((word[:mark], MARK))
        return found

    def _listed(self, word: str, dictionary: Dictionary, own_entry: bool) -> list[tuple[str, int]]:
        folded = self.casing.lower(word)
        found = [
            (lemma, LISTED if spelling == word else LISTED_RECASED)
            for spelling in dict.fromkeys([word, folded, self.casing.capitalize(folded)] if own_entry else [])
            for lemma, _ in dictionary.readings(spelling)
        ]
        for start in () if found else range(2, len(folded) - _MIN_PART):
            part = folded[start:]
            if readings := dictionary.readings(part) + dictionary.readings(self.casing.capitalize(part)):
                hint = LISTED_LONG_PART if len(part) >= _LONG_PART or folded[start - 1] == "-" else LISTED_PART
                return [(folded[:start] + lemma, hint) for lemma, _ in readings]
        return found

    def _spellings(self, word: str, folded: str, bases: list[str]) -> list[tuple[str, str]]:
        """(spelling, base) for each base in small letters, and with the word's capitals."""
        case = case_of(word)
        rows = [(base, base) for base in bases]
        if case in (Case.TITLE, Case.UPPER):
            rows += [(self.casing.capitalize(base), base) for base in bases]
        if case in (Case.UPPER, Case.MIXED):
            rows += [(with_capitals(base, word, folded), base) for base in bases]
        return rows


def ending_change(base: str, word: str) -> Change:
    kept = Prefix.similarity(base, word)
    return Change("", "", "", "", base[kept:], word[kept:])


def with_capitals(base: str, word: str, folded: str) -> str:
    """`base`, spelled as `word` is for as long as they agree."""
    kept = Prefix.similarity(base, folded)
    return word[:kept] + base[kept:]


def _digits(word: str) -> list[str]:
    return [letter for letter in word if letter.isdigit()]
