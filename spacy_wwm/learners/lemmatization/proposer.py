"""Finding the bases that a word may have: what whole-word rules give, and what known words suggest."""

from collections.abc import Iterable, Sequence
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ...compiled import int64, kernel, subroutine
from ...ml.features import RowLayout
from ...ml.index import FeatureIndex, KeyTable, Lookup, column_of
from ...ml.keys import conjoin, finished_key, joined_key, template_seed
from ...rules.compounds import MAX_LINK, MIN_HEAD, MIN_MODIFIER
from ...state import State
from ...text.letter_loops import append, string_key
from ...text.letters import Letters
from .hyperparameters import HYPER

# What speaks for a base besides a rule, as bits.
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
SPELLED = SAME_FORM | LISTED | LISTED_RECASED
"""These come with a letter case of their own."""


class Trigger(IntEnum):
    """What in a word an entry answers to."""

    CHANGE = 0  # its beginning and its ending
    ENDING = 1  # these three only say that a longer search may find a change
    BEGINNING = 2
    FRAME = 3
    SUFFIX = 4
    STEM_END = 5  # the letters before a suffix
    STEM = 6  # its beginning
    FORM = 7  # all of it, or its last part
    LINK = 8  # the letters between the parts of a compound
    INNER_CHANGE = 9  # its beginning, inner letters and ending


class ProposerEntry(NamedTuple):
    """Letters to look for in a word, and the letters that a base has in their places."""

    trigger: Trigger
    in_word: tuple[str, str, str]
    in_base: tuple[str, str, str] = ("", "", "")
    weight: float = 1.0


# A string is `start X inner Y end`. Its four cuts are the places at which X and Y begin and end.
MATCH = RowLayout(word=1, priority=1, source=1, entry=1, hints=1, cuts=4)
"""The base is `source`, which is the word or a suggestion, with the `entry`'s letters around its X and Y."""
BASE = RowLayout(word=1, start=1, end=1, key=1, hints=1, word_cuts=4, base_cuts=4)
"""A base lies from `start` to `end` in an array of letters. The cuts say how the word differs from it."""

_M, _B = MATCH.at, BASE.at
_SEED = template_seed("entry")
_CHANGE, _ENDING, _BEGINNING, _FRAME, _SUFFIX, _STEM_END, _STEM, _FORM, _LINK, _INNER = map(int, Trigger)
_REACH, _LONGEST_SUFFIX, _LEAST_REPAIR = HYPER.inner_reach, HYPER.longest_suffix, HYPER.least_repair
_SHORT_PART, _LONG_PART, _LONGEST_INNER = HYPER.short_part, HYPER.long_part, 4
_HYPHEN = ord("-")
_BY_REPAIR, _BY_SUGGESTION = int64(2**30), int64(2**31)
"""Priorities. That of a change is its entry's number."""


class Proposer:
    """A table of entries, as arrays. The changes come first, and of those first the one that changes nothing.

    Args:
        keys: What each entry answers to, shape (entries,).
        text: The three strings that each entry puts into a base, end to end.
        bounds: Where each of those begins, and the text's length, shape (3 * entries + 1,).
        weights: Shape (entries,).
    """

    def __init__(self, keys: np.ndarray, text: str, bounds: np.ndarray, weights: np.ndarray) -> None:
        is_in_order = bounds[0] == 0 and bounds[-1] == len(text) and (np.diff(bounds) >= 0).all()
        if not (len(bounds) == 3 * len(keys) + 1 and len(weights) == len(keys) and is_in_order):
            raise ValueError("the entries of a proposer do not fit together")
        self._keys, self._text = keys, text
        self._bounds, self._weights = bounds.astype(np.int64), weights.astype(np.float64)
        self._codes = Letters([text]).codes[1:]
        self._lookup = Lookup(keys)
        self._longest_entry = int(np.diff(self._bounds[::3]).max())

    @classmethod
    def of(cls, entries: Sequence[ProposerEntry]) -> "Proposer":
        triggers, in_word, in_base, weights = zip(*entries)
        keys = conjoin("entry", np.array(triggers), *(Letters(part).keys() for part in zip(*in_word)))
        strings = [string for strings in in_base for string in strings]
        return cls(keys, "".join(strings), np.cumsum([0, *map(len, strings)]), np.array(weights))

    def with_lemmas(self, bases: Iterable[str]) -> "Proposer":
        """One that also suggests these lemmas for the words that begin with them."""
        entries = [ProposerEntry(Trigger.STEM, (base, "", ""), ("", "", base)) for base in bases]
        if not entries:
            return self
        new = Proposer.of(entries)
        bounds = np.append(self._bounds, new._bounds[1:] + len(self._text))
        return Proposer(
            np.append(self._keys, new._keys), self._text + new._text, bounds, np.append(self._weights, new._weights)
        )

    def propose(
        self,
        words: Sequence[str],
        suggestions: Sequence[tuple[int, str, int]] = (),
        hidden: tuple[np.ndarray, FeatureIndex] | None = None,
    ) -> tuple[Letters, np.ndarray, np.ndarray]:
        """Find the distinct bases of some words. Each word is one of its own.

        Args:
            words: In small letters.
            suggestions: Further bases, each as (number of its word, base, hint).
            hidden: In training, each word's owner, and the keys of `hidden_key` for the entries it must do without.

        Returns:
            The words' letters; the bases' letters, shape (letters,); and the bases word by word, in `BASE` layout.
        """
        letters = Letters([*words, *(base for _, base, _ in suggestions)])
        lookup, room = self._lookup, 64 * len(words)
        tables = lookup.index.table, lookup.bounds, lookup.order, self._bounds, self._weights
        while True:
            matches = np.empty((room + 1, MATCH.width), np.int64)
            count = _match(letters.codes, letters.starts[: len(words)], letters.ends, *tables, matches)
            if count <= room:
                break
            room = count
        matches = matches[:count]
        if hidden is not None:
            owners, index = hidden
            is_hidden = index.columns(hidden_key(owners[matches[:, _M.word]], matches[:, _M.entry])) >= 0
            matches = matches[~is_hidden | (matches[:, _M.hints] & LAST_PART > 0)]
        if suggestions:
            rows = [
                (word, _BY_SUGGESTION, source, 0, hint, 0, len(base), len(base), len(base))
                for source, (word, base, hint) in enumerate(suggestions, len(words))
            ]
            matches = np.vstack([matches, rows])
        order = ((matches[:, _M.word] << 32) + matches[:, _M.priority]).argsort(kind="stable")
        most_letters = letters.lengths[matches[:, _M.source]].sum() + len(matches) * self._longest_entry
        codes, bases = np.empty(most_letters, "<u4"), np.empty((len(matches), BASE.width), np.int64)
        count = _spell_bases(
            letters.codes, letters.starts, letters.ends, self._codes, self._bounds, matches, order, codes, bases
        )
        return letters, codes[: bases[count - 1, _B.end]], bases[:count]

    def to_state(self) -> State:
        return {
            "keys": self._keys,
            "text": self._text,
            "bounds": self._bounds.astype(np.int32),
            "weights": self._weights,
        }

    @classmethod
    def from_state(cls, state: State) -> "Proposer":
        return cls(state["keys"], state["text"], state["bounds"], state["weights"])


def hidden_key(owners: np.ndarray, entries: np.ndarray) -> np.ndarray:
    """The key of an entry that would be missing without this owner."""
    return conjoin("hidden", owners, entries)


@subroutine
def _group(table: KeyTable, trigger: int, start: int, inner: int, end: int) -> int:
    """The group of the entries that answer to these three strings, or -1, whose slice of the entries is empty."""
    key = joined_key(joined_key(joined_key(joined_key(_SEED, trigger), start), inner), end)
    return column_of(table, finished_key(key))


@subroutine
def _note(matches: np.ndarray, count: int, match: tuple[int, ...]) -> int:
    """Write a match, and count it. Those that find no room all go to the last row."""
    for column in range(len(match)):
        matches[min(count, len(matches) - 1), column] = match[column]
    return count + 1


@kernel
def _match(
    codes: np.ndarray,
    starts: np.ndarray,
    ends: np.ndarray,
    table: KeyTable,
    groups: np.ndarray,
    entries: np.ndarray,
    bounds: np.ndarray,
    weights: np.ndarray,
    matches: np.ndarray,
) -> int:
    """Find the entries that fit each word.

    Args:
        codes: The letters of the words.
        starts: Where each word begins, shape (words,).
        ends: Where it ends.
        table: The hash table of the entries' `Lookup`.
        groups: Where each group begins among `entries`, shape (groups + 1,).
        entries: The entries, group by group.
        bounds: Where each entry's three strings begin.
        weights: Shape (entries,).
        matches: Filled in `MATCH` layout, shape (room + 1, columns).

    Returns:
        The number of matches, which may be more than there was room for.
    """
    count = none = int64(0)
    for word in range(len(starts)):
        at, size = starts[word], ends[word] - starts[word]
        may_end_in_form = True
        for cut in range(1, size + 1):
            before, after = string_key(codes, at, at + cut), string_key(codes, at + cut, at + size)

            # Changes whose ending begins here. The inner letters lie from `left` to `right`.
            for first in range(cut if _group(table, _ENDING, after, none, none) >= 0 else 0):
                start = string_key(codes, at, at + first)
                if _group(table, _BEGINNING, start, none, none) < 0:
                    break
                has_inner = _group(table, _FRAME, start, none, after) >= 0
                for right in range(cut, max(cut - _REACH - 1, first) if has_inner else cut - 1, -1):
                    for left in range(right, max(right - _LONGEST_INNER - 1, first) if right < cut else cut - 1, -1):
                        inner = string_key(codes, at + left, at + right)
                        group = _group(table, _CHANGE if right == cut else _INNER, start, inner, after)
                        for entry in entries[groups[group] : groups[group + 1]]:
                            count = _note(matches, count, (word, entry, word, entry, none, first, left, right, cut))

            # A suffix, and other letters for the two or three before it.
            suffix = _group(table, _SUFFIX, after, none, none)
            for left in range(cut - 2, max(cut - 4, -1) if suffix >= 0 and size - cut <= _LONGEST_SUFFIX else cut, -1):
                group = _group(table, _STEM_END, string_key(codes, at + left, at + cut), none, none)
                for entry in entries[groups[group] : groups[group + 1]]:
                    is_likely = weights[entries[groups[suffix]]] * weights[entry] > _LEAST_REPAIR
                    if is_likely and left + bounds[3 * entry + 3] > bounds[3 * entry]:
                        repair = word, _BY_REPAIR, word, entry, int64(REPAIRED), none, left, cut, cut
                        count = _note(matches, count, repair)

            # The lemmas of a known stem, of the word itself, and of the longest known form that it ends with.
            last = _BY_SUGGESTION
            group = _group(table, _STEM, before, none, none) if cut >= _SHORT_PART else -1
            for entry in entries[groups[group] : groups[group + 1]]:
                count = _note(matches, count, (word, last, word, entry, int64(STEM), none, none, none, none))
            group, hints, kept = -1, int64(SAME_FORM), none
            if cut == size:
                group = _group(table, _FORM, before, none, none)
            elif may_end_in_form and 2 <= cut <= size - _SHORT_PART:
                group, hints, kept = _group(table, _FORM, after, none, none), int64(LAST_PART), cut
                may_end_in_form = group < 0
                if size - cut >= _LONG_PART or codes[at + cut - 1] == _HYPHEN:
                    hints |= COMPOUND
                for link in range(max(cut - MAX_LINK, MIN_MODIFIER), cut + 1 if group >= 0 else 0):
                    is_link = _group(table, _LINK, string_key(codes, at + link, at + cut), none, none) >= 0
                    is_stem = _group(table, _STEM, string_key(codes, at, at + link), none, none) >= 0
                    if is_link and is_stem and size - cut >= MIN_HEAD:
                        hints |= COMPOUND
            for entry in entries[groups[group] : groups[group + 1]]:
                count = _note(matches, count, (word, last, word, entry, hints, none, kept, kept, kept))
    return count


@kernel
def _spell_bases(
    codes: np.ndarray,
    starts: np.ndarray,
    ends: np.ndarray,
    entry_codes: np.ndarray,
    bounds: np.ndarray,
    matches: np.ndarray,
    order: np.ndarray,
    letters: np.ndarray,
    bases: np.ndarray,
) -> int:
    """Spell out the matches. A base that a word gets twice keeps its first change, and all its hints.

    Args:
        codes: The letters of the words and the suggestions.
        starts: Where each of those begins.
        ends: Where it ends.
        entry_codes: The letters of the entries.
        bounds: Where each entry's three strings begin.
        matches: In `MATCH` layout.
        order: The matches word by word, by their priority.
        letters: Filled with the letters of the bases.
        bases: Filled in `BASE` layout, shape (matches, columns).

    Returns:
        The number of bases.
    """
    count = start = int64(0)
    for number in order:
        match, base = matches[number], bases[count]
        word, at, strings = match[_M.word], starts[match[_M.source]], 3 * match[_M.entry]
        end = start
        for part in range(2):  # the beginning and X, then the inner letters and Y
            end = append(entry_codes, bounds[strings + part], bounds[strings + part + 1], letters, end)
            base[_B.base_cuts + 2 * part] = end - start
            end = append(codes, at + match[_M.cuts + 2 * part], at + match[_M.cuts + 2 * part + 1], letters, end)
            base[_B.base_cuts + 2 * part + 1] = end - start
        end = append(entry_codes, bounds[strings + 2], bounds[strings + 3], letters, end)

        key, twin = string_key(letters, start, end), count - 1
        while twin >= 0 and bases[twin, _B.word] == word and bases[twin, _B.key] != key:
            twin -= 1
        if twin >= 0 and bases[twin, _B.word] == word:
            bases[twin, _B.hints] |= match[_M.hints] & ~REPAIRED  # a repair counts only where no rule gives the base
            continue

        kept, shorter = 0, min(end - start, ends[word] - starts[word])
        while kept < shorter and letters[start + kept] == codes[starts[word] + kept]:
            kept += 1
        for cut in range(4):
            base[_B.word_cuts + cut] = match[_M.cuts + cut]
            if match[_M.priority] == _BY_SUGGESTION:  # taken for a change of the ending
                base[_B.word_cuts + cut] = base[_B.base_cuts + cut] = kept if cut else 0
        base[_B.word], base[_B.start], base[_B.end] = word, start, end
        base[_B.key], base[_B.hints] = key, match[_M.hints]
        count, start = count + 1, end
    return count
