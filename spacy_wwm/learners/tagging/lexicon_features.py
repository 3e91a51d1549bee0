"""What a lexicon says about any word: by its own tags, by its analyses, and by the words that are spelled like it."""

from collections.abc import Sequence
from itertools import repeat
from typing import NamedTuple

import numpy as np

from ...compiled import int64, kernel
from ...ml.arrays import group_bounds, group_starts
from ...ml.endings import EndingIndex
from ...ml.loglinear import FeatureIndex, keys_of, template_seed
from ...ml.network import SparseRows
from ...ml.templates import KeyTable, column_of, extend, key_table, mix
from ...text.letters import Letters
from .evidence import BALLOT, FEATURE, GRADES, VoteSource, add_feature, joined
from .lexicon import COUNT, FOLDED, FORM, LONGEST_AFFIX, RULE, TAG, TaggedLexicon

_COMMON = 20
"""A word seen this often speaks for itself, and is not analysed."""
_SHORTEST_TAIL, _SHORTEST_STEM = 4, 3
_ENDING_REACH, _STEM_REACH = 5, 3
"""The neighbours on each side, among the words sorted by their endings and by their beginnings."""
_WORD, _LEMMA, _BASE, _SWAP, _REST = map(template_seed, ["word", "lemma", "base", "swap", "rest"])
_TYPES = 5
"""Among `first_rows`, the table with a one for each tag of a folded word."""
_FORM, _FOLDED, _ANALYSIS, _TAIL, _STEM, _ENDING = (GRADES * int(source) for source in list(VoteSource)[:6])


class _Analyser(NamedTuple):
    """The tables that find the known lemmas from which a regular change leads to a word.

    A frame is a change's beginning and ending on one side, and a stem what lies between them.
    """

    sides: KeyTable
    """The beginnings, and the endings, of the frames that words may have."""
    stems: KeyTable
    stem_starts: np.ndarray
    """Stem s has the rows from `stem_starts[s]` to `stem_starts[s + 1]` of `bases`."""
    bases: np.ndarray
    """A lexeme and the key of its frame around the stem, shape (bases, 2)."""
    changes: KeyTable
    """Pairs of a lemma's and a word's frame, alone and then with the kind of each rule."""
    rules: np.ndarray
    """The rule of each of those keys, or -1; and -1 at the end."""
    lexemes: np.ndarray
    """Each lexeme's kind, and its lemma's key and length, shape (lexemes, 3)."""


def _analyser(lexicon: TaggedLexicon) -> _Analyser:
    changes = [change for change in lexicon.regular_changes if max(map(len, change)) <= LONGEST_AFFIX]
    old_starts, new_starts = (_affix_keys([change[part] for change in changes], False) for part in (0, 1))
    old_ends, new_ends = (_affix_keys([change[part] for change in changes], True) for part in (4, 5))
    rules = {}
    for change, *keys in zip(changes, old_starts, old_ends, new_starts, new_ends):
        key = mix(mix(keys[0], keys[1]), mix(keys[2], keys[3]))
        rules[key] = -1
        rules.update((mix(key, kind), rule) for kind, rule in lexicon.by_change[change].items())
    lemmas = Letters(lexicon.lemmas)
    tables = lemmas.beginnings(LONGEST_AFFIX).view(np.int64), lemmas.endings(LONGEST_AFFIX).view(np.int64)
    found = _all_stems(lemmas.codes, lemmas.starts, lemmas.ends, *tables, _sides(old_starts, old_ends))
    found = found[np.isin(found[:, 2], list(map(mix, old_starts, old_ends)))]
    found = found[np.argsort(found[:, 1], kind="stable")]
    starts = group_starts(found[:, 1])
    return _Analyser(
        _sides(new_starts, new_ends),
        _table(found[starts, 1]),
        np.r_[starts, len(found), len(found)],
        found[:, [0, 2]].copy(order="C"),
        _table(list(rules)),
        np.array([*rules.values(), -1], np.int64),
        np.column_stack([lexicon.lexeme_kinds, keys_of(lexicon.lemmas).astype(np.int64), lemmas.lengths]),
    )


def _affix_keys(affixes: list[str], at_end: bool) -> list[int]:
    letters = Letters(affixes)
    keys = letters.endings(LONGEST_AFFIX) if at_end else letters.beginnings(LONGEST_AFFIX)
    return keys[np.arange(len(affixes)), letters.lengths].view(np.int64).tolist()


def _sides(beginnings: list[int], endings: list[int]) -> KeyTable:
    """A beginning's key is inverted, to tell it from an ending's."""
    return _table(list(dict.fromkeys([*endings, *(~key for key in beginnings)])))


def _table(keys: Sequence[int] | np.ndarray) -> KeyTable:
    return key_table(FeatureIndex(np.array(keys, np.int64).view(np.uint64)))


class _Counts(NamedTuple):
    """What depends on the counts of the entries. Arrays by number end with a zero, for the number -1."""

    forms: np.ndarray
    folded: np.ndarray
    folded_kinds: np.ndarray
    rule_uses: np.ndarray
    lexeme_sizes: np.ndarray
    first_rows: np.ndarray


class _Spellings(NamedTuple):
    """The folded words: their lengths, the keys of their endings, and the short ones by their whole keys."""

    lengths: np.ndarray
    endings: np.ndarray
    wholes: KeyTable
    short: np.ndarray


class LexiconFeatures:
    """Describes words by a lexicon.

    Args:
        lexicon: The lexicon.
        counts: The tokens of each entry, if not the lexicon's own. Zeros leave a part of the corpus out.
        like: Features of the same lexicon, whose tables are shared.

    Attributes:
        tags: The table whose rows the ballots name: the tags of each form, folded form and rule, and each tag alone.
        first_rows: Where the rows for `FORM`, `FOLDED`, `RULE` and `TAG` begin in it.
        lexeme_sizes: The entries of each lexeme.
    """

    def __init__(
        self, lexicon: TaggedLexicon, counts: np.ndarray | None = None, like: "LexiconFeatures | None" = None
    ) -> None:
        self.lexicon = lexicon
        words = list(lexicon.folded)
        self._analyser: _Analyser = like._analyser if like else _analyser(lexicon)
        self._spellings: _Spellings = like._spellings if like else _spellings(words)
        counts = lexicon.columns[COUNT] if counts is None else counts
        forms, folded, lexemes, rules, tags, _ = lexicon.columns[:, counts > 0]
        counts, size = counts[counts > 0], len(lexicon.tagset)

        # Rows in the order of `first_rows`: forms, folded forms, nothing for lexemes, rules, tags, folded types.
        self.first_rows = np.cumsum([0, len(lexicon.forms), len(words), 0, len(lexicon.changes), size, len(words)])
        rows = [
            first + column
            for first, column in zip(
                self.first_rows[[FORM, FOLDED, RULE, TAG, _TYPES]], (forms, folded, rules, np.arange(size), folded)
            )
        ]
        cells, places = np.unique(
            np.concatenate(rows) * size + np.r_[tags, tags, tags, :size, tags], return_inverse=True
        )
        sums = np.bincount(places, np.r_[counts, counts, np.ones(2 * len(tags) + size)]).astype(np.float32)
        sums[cells >= self.first_rows[_TYPES] * size] = 1
        self.tags = SparseRows(sums, cells % size, group_bounds(cells // size, self.first_rows[-1]))

        self.lexeme_sizes = np.bincount(lexemes, minlength=len(lexicon.lemmas))
        self.lexeme_sizes[lexicon.added_lexemes] += 1
        folded_kinds = np.zeros(len(words), np.int64)
        folded_kinds[folded] = lexicon.kinds[tags]
        self._counts = _Counts(
            np.bincount(forms, counts, len(lexicon.forms) + 1).astype(np.int64),
            np.bincount(folded, counts, len(words) + 1).astype(np.int64),
            folded_kinds,
            np.bincount(rules, minlength=len(lexicon.changes) + 1),
            self.lexeme_sizes,
            self.first_rows,
        )
        present = np.flatnonzero(self._counts.folded)
        self._present, listed = np.append(present, 0), [words[number] for number in present.tolist()]
        self._by_beginning, self._by_ending = (EndingIndex(listed, side, LONGEST_AFFIX) for side in (True, False))

    def tags_of(self, word: str) -> list[int]:
        """The tags that the lexicon has for this very form."""
        if (form := self.lexicon.forms.get(word)) is None:
            return []
        return self.tags.indices[self.tags.indptr[form] : self.tags.indptr[form + 1]].tolist()

    def extract(
        self, words: Sequence[str], small: Sequence[str], letters: Letters, beginnings: np.ndarray, endings: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Describe a batch of words.

        Args:
            words: The words.
            small: The same in small letters.
            letters: Those as an array.
            beginnings: Their `Letters.beginnings`, shape (words, LONGEST_AFFIX + 1).
            endings: Their `Letters.endings`, in the same shape.

        Returns:
            Whether each is known in some letter case; records of `FEATURE`; and records of `BALLOT`.
        """
        forms = np.fromiter(map(self.lexicon.forms.get, words, repeat(-1)), np.int64, len(words))
        own = np.fromiter(map(self.lexicon.folded.get, small, repeat(-1)), np.int64, len(words))
        batch = letters.codes, letters.starts, letters.ends, beginnings, endings, forms, own
        near = *self._by_ending.neighbours(letters, _ENDING_REACH), *self._by_beginning.neighbours(letters, _STEM_REACH)
        room = 24 * len(words) + 64
        while True:
            features, ballots = np.empty(room, FEATURE), np.empty(room, BALLOT)
            sizes = _extract(
                batch, near, self._present, self._counts, self._spellings, self._analyser, features, ballots
            )
            if max(sizes) < room:
                return self._counts.folded[own] > 0, features[: sizes[0]], ballots[: sizes[1]]
            room = max(sizes) + 1


def _spellings(words: list[str]) -> _Spellings:
    letters = Letters(words)
    endings, short = letters.endings(LONGEST_AFFIX).view(np.int64), np.flatnonzero(letters.lengths <= LONGEST_AFFIX)
    return _Spellings(letters.lengths, endings, _table(endings[short, letters.lengths[short]]), np.append(short, -1))


_MOST_STEMS = (LONGEST_AFFIX + 1) ** 2


@kernel
def _stems(
    codes: np.ndarray, beginnings: np.ndarray, endings: np.ndarray, sides: KeyTable, found: np.ndarray
) -> np.ndarray:
    """The keys of a stem and of its frame, for each known beginning and ending of one word: rows of `found`."""
    count = 0
    for first in range(min(len(codes), LONGEST_AFFIX + 1)):
        if column_of(sides[0], sides[1], ~beginnings[first]) >= 0:
            for size in range(min(len(codes) - first, LONGEST_AFFIX + 1)):
                if column_of(sides[0], sides[1], endings[size]) >= 0:
                    found[count, 0] = extend(int64(0), codes, first, len(codes) - size)
                    found[count, 1] = mix(beginnings[first], endings[size])
                    count += 1
    return found[:count]


@kernel
def _all_stems(
    codes: np.ndarray,
    starts: np.ndarray,
    ends: np.ndarray,
    beginnings: np.ndarray,
    endings: np.ndarray,
    sides: KeyTable,
) -> np.ndarray:
    """A word, a stem and a frame for each of the words' `_stems`, shape (stems, 3)."""
    room, found, count = np.empty((_MOST_STEMS, 2), np.int64), np.empty((1, 3), np.int64), 1
    for _ in range(2):  # the first pass only counts
        found, count = np.empty((count + 1, 3), np.int64), 0
        for word in range(len(starts)):
            for stem in _stems(codes[starts[word] : ends[word]], beginnings[word], endings[word], sides, room):
                row = found[min(count, len(found) - 1)]
                row[0], row[1], row[2] = word, stem[0], stem[1]
                count += 1
    return found[:count]


@kernel
def _cast(ballots: np.ndarray, count: int, word: int, strength: int, row: int, weight: float) -> int:
    """As `add_feature`, for a ballot."""
    ballot = ballots[min(count, len(ballots) - 1)]
    ballot["word"], ballot["strength"], ballot["row"], ballot["weight"] = word, strength, row, weight
    return count + 1


@kernel
def _graded(grade: int) -> int:
    return min(max(grade, 0), GRADES - 1)


@kernel
def _extract(
    batch: tuple[np.ndarray, ...],
    near: tuple[np.ndarray, ...],
    present: np.ndarray,
    counts: _Counts,
    spellings: _Spellings,
    analyser: _Analyser,
    features: np.ndarray,
    ballots: np.ndarray,
) -> tuple[int, int]:
    """The loop of `LexiconFeatures.extract`. Returns how many records there are, which may be more than fit."""
    codes, starts, ends, beginnings, endings, forms, own = batch
    by_ending, shared_endings, by_beginning, shared_beginnings = near
    first_rows, room = counts.first_rows, np.empty((_MOST_STEMS, 2), np.int64)
    noted = cast = int64(0)
    for word in range(len(starts)):
        length, exact, tokens = ends[word] - starts[word], counts.forms[forms[word]], counts.folded[own[word]]
        if exact:
            cast = _cast(ballots, cast, word, _FORM + (exact > 1) + (exact > 3) + (exact > 9), forms[word], 1.0)
        if tokens > exact:
            strength = _FOLDED + (tokens > 1) + (tokens > 3) + (tokens > 9)
            cast = _cast(ballots, cast, word, strength, first_rows[FOLDED] + own[word], 1.0)
        if tokens:
            noted = add_feature(features, noted, word, joined(_WORD, own[word]), 1.0)
        if tokens >= _COMMON:
            continue

        stems = _stems(codes[starts[word] : ends[word]], beginnings[word], endings[word], analyser.sides, room)
        noted, cast = _analyse(word, stems, counts, analyser, features, noted, ballots, cast)

        # The longest known word that it ends with, as the head of a compound.
        for size in range(min(length - 1, LONGEST_AFFIX), _SHORTEST_TAIL - 1, -1):
            tail = spellings.short[column_of(spellings.wholes[0], spellings.wholes[1], endings[word, size])]
            if counts.folded[tail]:
                cast = _cast(ballots, cast, word, _TAIL + _graded((size - 3) // 2), first_rows[FOLDED] + tail, 1.0)
                break

        longest = _longest(by_ending[word], shared_endings[word], present, own[word])
        for k in range(2 * _ENDING_REACH):
            other, shared = present[by_ending[word, k]], shared_endings[word, k]
            if shared and other != own[word]:
                weight = 1.0 * (1 << min(shared, 8))
                cast = _cast(ballots, cast, word, _ENDING + _graded(longest - 2), first_rows[_TYPES] + other, weight)

        # The words with the longest shared start are likely forms of its lemma: note how their ends differ from its.
        longest = _longest(by_beginning[word], shared_beginnings[word], present, own[word])
        count = 0
        for k in range(2 * _STEM_REACH if longest >= _SHORTEST_STEM else 0):
            if shared_beginnings[word, k] == longest and present[by_beginning[word, k]] != own[word]:
                room[count, 0] = present[by_beginning[word, k]]
                count += 1
        strength, rest = (
            _STEM + (longest > 4) + 2 * (2 * longest > length + 1),
            endings[word, min(length - longest, LONGEST_AFFIX)],
        )
        for k in range(count):
            other = room[k, 0]
            theirs = spellings.endings[other, min(spellings.lengths[other] - longest, LONGEST_AFFIX)]
            cast = _cast(ballots, cast, word, strength, first_rows[_TYPES] + other, 1.0)
            noted = add_feature(features, noted, word, joined(joined(_SWAP, theirs), rest), count**-0.5)
            key = joined(joined(_REST, counts.folded_kinds[other]), rest)
            noted = add_feature(features, noted, word, key, count**-0.5)
    return noted, cast


@kernel
def _longest(positions: np.ndarray, shared: np.ndarray, present: np.ndarray, own: int) -> int:
    """The most letters that a neighbour shares, other than the word itself."""
    longest = int64(0)
    for k in range(len(shared)):
        if present[positions[k]] != own:
            longest = max(longest, shared[k])
    return longest


@kernel
def _analyse(
    word: int,
    stems: np.ndarray,
    counts: _Counts,
    analyser: _Analyser,
    features: np.ndarray,
    noted: int,
    ballots: np.ndarray,
    cast: int,
) -> tuple[int, int]:
    """Each rule that leads from a known lemma votes for its tags of that lemma's kind. Long lemmas weigh most."""
    first, longest = cast, int64(0)
    (stem_table, stem_keys), (change_table, change_keys) = analyser.stems, analyser.changes
    for n in range(len(stems)):
        stem = column_of(stem_table, stem_keys, stems[n, 0])
        for base in range(analyser.stem_starts[stem], analyser.stem_starts[stem + 1] if stem >= 0 else 0):
            lexeme, change = analyser.bases[base, 0], mix(analyser.bases[base, 1], stems[n, 1])
            if not counts.lexeme_sizes[lexeme] or column_of(change_table, change_keys, change) < 0:
                continue
            kind, lemma, size = analyser.lexemes[lexeme, 0], analyser.lexemes[lexeme, 1], analyser.lexemes[lexeme, 2]
            rule = analyser.rules[column_of(change_table, change_keys, mix(change, kind))]
            uses = counts.rule_uses[rule]
            if size > 2 and (uses or rule < 0):
                noted = add_feature(features, noted, word, joined(_LEMMA, kind), 1.0)
            if uses:
                noted = add_feature(features, noted, word, joined(_BASE, lemma), 1.0)
                weight = counts.lexeme_sizes[lexeme] ** 0.5 * size * size / (uses + 1)
                cast, longest = (
                    _cast(ballots, cast, word, longest, counts.first_rows[RULE] + rule, weight),
                    max(longest, size),
                )
    for number in range(first, min(cast, len(ballots))):
        ballots[number]["strength"] = _ANALYSIS + _graded(longest - 2)
    return noted, cast
