"""Finding a word's candidates: what whole-word rules give, and what known words suggest."""

from collections.abc import Collection, Iterator, Sequence

import numpy as np
from rapidfuzz.distance import Prefix

from ...ml.arrays import group_starts, groups_and_places
from ...ml.keys import Lookup
from ...ml.loglinear import conjoin
from ...rules.batch import ChangeTable, spell_out
from ...text.case import Casing
from ...text.letters import Letters, joined, stacked
from ..lexicon.compounds import Compounds
from ..resources import Dictionary
from . import candidates as hint
from .candidates import Bases, Spellings, describe
from .inventory import LONGEST_SUFFIX, Entry, Inventory

_MIN_PART, _LONG_PART = 3, 6
_REACH = 4
_MIN_REPAIR = 0.02
_MARKS = "-'’:."

Hidden = Sequence[Collection[Entry]]
"""For each word, the entries of the inventory that it must do without. Empty but in training."""
Suggestion = tuple[int, str, int]
"""(number of a word, lemma, hint)"""


class Proposer:
    def __init__(self, inventory: Inventory, compounds: Compounds, casing: Casing) -> None:
        self.inventory = inventory
        self.compounds = compounds
        self.casing = casing
        self._table = ChangeTable([change.reverse() for change in inventory.changes], _REACH)
        self._changes = describe(*spell_out(inventory.changes))
        self._stems, self._forms, self._suffixes = (
            Lookup(Letters(list(table)).keys()) for table in (inventory.stems, inventory.forms, inventory.suffixes)
        )
        self._shares = np.array(list(inventory.suffixes.values()))
        self._repairs = [("repairs", old, new) for old, options in inventory.repairs.items() for new in options]
        self._stem_ends = Lookup(Letters([old for _, old, _ in self._repairs]).keys())
        self._repaired_ends = Letters([new for _, _, new in self._repairs])
        self._rates = np.array([inventory.repairs[old][new] for _, old, new in self._repairs])

    def propose(
        self, words: Sequence[str], dictionary: Dictionary | None, hidden: Hidden = (), own_entry: bool = True
    ) -> tuple[Bases, Spellings]:
        """Each word is among its own candidates. Training may hide a word's `own_entry` in the dictionary."""
        folded = self.casing.lower_all(words)
        letters = Letters(folded)
        suggestions = [*self._same_stem(folded, letters, hidden), *self._same_end(folded, letters, hidden)]
        for row, word in enumerate(folded):
            if not word.isalpha() and (mark := max(map(word.rfind, _MARKS))) > 0:
                suggestions.append((row, word[:mark], hint.MARK))
            if dictionary is not None:
                suggestions += [(row, *listed) for listed in self._listed(words[row], dictionary, own_entry)]
        suggested, spellings = self._suggested(words, folded, letters, suggestions)
        bases = _merged(self._ruled(letters, hidden), self._repaired(letters, hidden), suggested)
        return _with_the_same_digits(bases, folded), spellings

    def _ruled(self, words: Letters, hidden: Hidden) -> Bases:
        """The commonest change first."""
        rows, numbers, bases = self._table.apply(words)
        order = np.argsort(numbers, kind="stable")
        order = order[_visible(hidden, rows[order], numbers[order], self.inventory.changes)]
        return Bases(rows[order], bases.cut(order), self._changes[numbers[order]], np.zeros(len(order), np.int64))

    def _repaired(self, words: Letters, hidden: Hidden) -> Bases:
        """Cut off a suffix, and put other letters for the last two or three before it."""
        rows, cuts = _places(np.maximum(2, words.lengths - LONGEST_SUFFIX), words.lengths)
        found, suffixes = self._suffixes(words.cut(rows, cuts).keys())
        rows, cuts = rows[found], cuts[found]
        which, size = groups_and_places(np.minimum(cuts - 1, 2))
        rows, starts, cuts, shares = rows[which], cuts[which] - 2 - size, cuts[which], self._shares[suffixes[which]]
        found, repairs = self._stem_ends(words.cut(rows, starts, cuts).keys())
        leaves_letters = starts[found] + self._repaired_ends.lengths[repairs] > 0
        likely = np.flatnonzero((shares[found] * self._rates[repairs] > _MIN_REPAIR) & leaves_letters)
        likely = likely[_visible(hidden, rows[found[likely]], repairs[likely], self._repairs)]
        rows, starts, cuts = (column[found[likely]] for column in (rows, starts, cuts))
        new, none = self._repaired_ends.cut(repairs[likely]), words.cut(rows, 0, 0)
        changes = describe(none, none, new, words.cut(rows, starts, cuts), none, words.cut(rows, cuts))
        return Bases(rows, joined(words.cut(rows, 0, starts), new), changes, np.full(len(rows), hint.REPAIRED))

    def _same_stem(self, words: list[str], letters: Letters, hidden: Hidden) -> Iterator[Suggestion]:
        rows, sizes = _places(np.full(len(words), _MIN_PART), letters.lengths + 1)
        found, _ = self._stems(letters.cut(rows, 0, sizes).keys())
        for row, size in zip(rows[found].tolist(), sizes[found].tolist()):
            for lemma in self.inventory.stems.get(stem := words[row][:size], ()):
                if not hidden or ("stems", stem, lemma) not in hidden[row]:
                    yield row, lemma, hint.STEM

    def _same_end(self, words: list[str], letters: Letters, hidden: Hidden) -> Iterator[Suggestion]:
        """The word's own lemmas, and those of the longest known form that it ends with."""
        forms, stems = self.inventory.forms, self.inventory.stems
        for row in self._forms(letters.keys())[0].tolist():
            for lemma in forms.get(words[row], ()):
                if not hidden or ("forms", words[row], lemma) not in hidden[row]:
                    yield row, lemma, hint.SAME_FORM
        rows, starts = _places(np.full(len(words), 2), letters.lengths - _MIN_PART + 1)
        found, _ = self._forms(letters.cut(rows, starts).keys())
        longest = found[group_starts(rows[found])]
        for row, start in zip(rows[longest].tolist(), starts[longest].tolist()):
            word, part = words[row], words[row][start:]
            sure = len(part) >= _LONG_PART or word[start - 1] == "-" or self.compounds.splits(word, stems, (part,))
            for lemma in forms.get(part, ()):
                yield row, word[:start] + lemma, hint.LAST_PART | hint.COMPOUND * bool(sure)

    def _listed(self, word: str, dictionary: Dictionary, own_entry: bool) -> list[tuple[str, int]]:
        folded = self.casing.lower(word)
        found = [
            (lemma, hint.LISTED if spelling == word else hint.LISTED_RECASED)
            for spelling in dict.fromkeys([word, folded, self.casing.capitalize(folded)] if own_entry else [])
            for lemma, _ in dictionary.readings(spelling)
        ]
        for start in () if found else range(2, len(folded) - _MIN_PART):
            part = folded[start:]
            if readings := dictionary.readings(part) + dictionary.readings(self.casing.capitalize(part)):
                is_long = len(part) >= _LONG_PART or folded[start - 1] == "-"
                bit = hint.LISTED_LONG_PART if is_long else hint.LISTED_PART
                return [(folded[:start] + lemma, bit) for lemma, _ in readings]
        return found

    def _suggested(
        self, words: Sequence[str], folded: list[str], letters: Letters, suggestions: list[Suggestion]
    ) -> tuple[Bases, Spellings]:
        """Each is taken for a change of the ending."""
        texts = [self.casing.lower(lemma) for _, lemma, _ in suggestions]
        spellings: Spellings = {}
        columns = []
        for (row, lemma, hints), base in zip(suggestions, texts):
            columns += [row, hints, Prefix.similarity(base, folded[row])]
            if hints & hint.SPELLED:
                spellings.setdefault((words[row], base), []).append(lemma)
        rows, all_hints, kept = np.array(columns, np.int64).reshape(-1, 3).T
        bases, none = Letters(texts), letters.cut(rows, 0, 0)
        changes = describe(none, none, none, none, bases.cut(np.arange(len(rows)), kept), letters.cut(rows, kept))
        return Bases(rows, bases, changes, all_hints), spellings


def _places(first: np.ndarray, stop: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """(i, place) for each place in `range(first[i], stop[i])`."""
    rows, steps = groups_and_places(np.maximum(stop - first, 0))
    return rows, first[rows] + steps


def _visible(hidden: Hidden, rows: np.ndarray, numbers: np.ndarray, entries: Sequence[Entry]) -> np.ndarray:
    if not hidden:
        return np.ones(len(rows), bool)
    return np.array([entries[number] not in hidden[row] for row, number in zip(rows.tolist(), numbers.tolist())], bool)


def _merged(*sources: Bases) -> Bases:
    """One row for each word and base, in the order of the words. It has its first change, and all its hints."""
    query, hints = (np.concatenate([getattr(source, name) for source in sources]) for name in ("query", "hints"))
    letters = stacked(*(source.letters for source in sources))
    _, first, group = np.unique(conjoin("base", query, letters.keys()), return_index=True, return_inverse=True)
    all_hints = hints[first]
    np.bitwise_or.at(all_hints, group, hints & ~hint.REPAIRED)  # a repair counts only where no rule gives the base
    order = np.argsort(query[first] * len(query) + first)
    rows = first[order]
    changes = np.concatenate([source.changes for source in sources])
    return Bases(query[rows], letters.cut(rows), changes[rows], all_hints[order])


def _with_the_same_digits(bases: Bases, words: list[str]) -> Bases:
    """Numbers stay as they are, unless the corpus or the dictionary knows better of this very word."""
    odd = np.array([not word.isalpha() for word in words])
    rows = np.flatnonzero(odd[bases.query] & (bases.hints & hint.SPELLED == 0))
    pairs = zip(bases.letters.cut(rows).texts(), bases.query[rows].tolist())
    kept = np.ones(len(bases.query), bool)
    kept[rows] = [_digits(base) == _digits(words[query]) for base, query in pairs]
    return bases if kept.all() else bases.take(np.flatnonzero(kept))


def _digits(word: str) -> str:
    return "".join(filter(str.isdigit, word))
