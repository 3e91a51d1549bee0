"""A word's analyses: the known lemmas from which a regular change leads to it.

A frame is a change's beginning and ending on one side, and a stem what lies between them. A word and a lemma that share
a stem are an analysis if their two frames are a change.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...compiled import subroutine
from ...ml.arrays import group_starts
from ...ml.index import FeatureIndex, KeyTable, column_of, signed
from ...ml.keys import conjoin, joined_key, keys_of, pair_key, template_seed
from ...text.letter_loops import string_key
from ...text.letters import Letters
from .evidence import Evidence, VoteSource, add_feature, ballot_count, cast_ballot, strength_of
from .lexicon import LONGEST_AFFIX, TaggedLexicon

_LEMMA, _BASE, _FRAME, _CHANGE, _RULE = map(template_seed, ["lemma", "base", "frame", "change", "rule"])
_ANALYSIS = int(VoteSource.ANALYSIS)


class AnalysisTable(NamedTuple):
    """The stems and the changes of a lexicon, as `add_analyses` takes them.

    Attributes:
        sides: The endings of the frames that words may have, and their beginnings with the bits inverted.
        stems: The stems of the lemmas.
        stem_starts: Stem s has the rows from `stem_starts[s]` to `stem_starts[s + 1]` of `bases`.
        bases: A lexeme and the key of its frame around the stem, shape (bases, 2).
        changes: Pairs of a lemma's and a word's frame, alone and then with the kind of each rule.
        rules: The rule of each of those keys, or -1; and -1 at the end.
        lexemes: Each lexeme's kind, and its lemma's key and length, shape (lexemes, 3).
    """

    sides: KeyTable
    stems: KeyTable
    stem_starts: np.ndarray
    bases: np.ndarray
    changes: KeyTable
    rules: np.ndarray
    lexemes: np.ndarray

    @classmethod
    def of(cls, lexicon: TaggedLexicon) -> "AnalysisTable":
        changes = [change for change in lexicon.regular_changes if max(map(len, change)) <= LONGEST_AFFIX]
        old_starts, new_starts = (_affix_keys([change[part] for change in changes], False) for part in (0, 1))
        old_ends, new_ends = (_affix_keys([change[part] for change in changes], True) for part in (4, 5))
        old_frames = conjoin("frame", old_starts, old_ends)
        change_keys = conjoin("change", old_frames, conjoin("frame", new_starts, new_ends))
        rows = [(n, *rule) for n, change in enumerate(changes) for rule in lexicon.by_change[change].items()]
        numbers, kinds, rules = np.array(rows, np.int64).reshape(-1, 3).T

        lexemes, stems, frames = _stems(lexicon.lemmas, [(change.old_start, change.old_end) for change in changes])
        stem_keys = Letters(stems).keys()
        order = np.argsort(stem_keys, kind="stable")
        starts = group_starts(stem_keys[order])
        lengths = np.array(list(map(len, lexicon.lemmas)), np.int64)
        return cls(
            FeatureIndex.fit(np.r_[new_ends, ~new_starts]).table,
            FeatureIndex(stem_keys[order[starts]]).table,
            np.r_[starts, len(stems), len(stems)],
            np.column_stack([lexemes[order], signed(old_frames)[frames[order]]]),
            FeatureIndex(np.r_[change_keys, conjoin("rule", change_keys[numbers], kinds)]).table,
            np.r_[np.full(len(changes), -1), rules, -1],
            np.column_stack([lexicon.lexeme_kinds, signed(keys_of(lexicon.lemmas)), lengths]),
        )


def _affix_keys(affixes: list[str], at_end: bool) -> np.ndarray:
    letters = Letters(affixes)
    keys = letters.endings(LONGEST_AFFIX) if at_end else letters.beginnings(LONGEST_AFFIX)
    return keys[np.arange(len(affixes)), letters.lengths]


def _stems(lemmas: Sequence[str], frames: list[tuple[str, str]]) -> tuple[np.ndarray, list[str], np.ndarray]:
    """For each way in which one of the frames fits a lemma: the lemma's number, the stem, and the frame's number."""
    by_start: dict[str, dict[str, int]] = defaultdict(dict)
    for number, (start, end) in enumerate(frames):
        by_start[start][end] = number
    start_sizes, end_sizes = (sorted({len(frame[side]) for frame in frames}) for side in (0, 1))
    found, stems = [], []
    for number, lemma in enumerate(lemmas):
        for first in start_sizes:
            if not (ends := by_start.get(lemma[:first])):
                continue
            for size in end_sizes:
                last = len(lemma) - size
                if last <= first:
                    break
                if lemma[last:] in ends:
                    found += [number, ends[lemma[last:]]]
                    stems.append(lemma[first:last])
    numbers = np.array(found, np.int64)
    return numbers[::2], stems, numbers[1::2]


class AnalysisCounts(NamedTuple):
    """What depends on the counts of the lexicon's entries.

    Attributes:
        rule_uses: The entries of each rule, and then a zero, shape (rules + 1,).
        lexeme_sizes: The entries of each lexeme, shape (lexemes,).
        first_row: The row that a ballot for rule 0 names.
    """

    rule_uses: np.ndarray
    lexeme_sizes: np.ndarray
    first_row: int


@subroutine
def add_analyses(
    evidence: Evidence,
    word: int,
    codes: np.ndarray,
    beginnings: np.ndarray,
    endings: np.ndarray,
    table: AnalysisTable,
    counts: AnalysisCounts,
) -> None:
    """Each rule that leads from a known lemma votes for its tags of that lemma's kind. Long lemmas weigh most.

    Args:
        evidence: Gets the ballots, and features for the lemmas and their kinds.
        word: The word's number.
        codes: Its letters.
        beginnings: The keys of its first 0 to `LONGEST_AFFIX` letters.
        endings: Those of its last.
        table: The lexicon's stems and changes.
        counts: Its counts.
    """
    first_ballot, longest = ballot_count(evidence), 0
    for first in range(min(len(codes), LONGEST_AFFIX + 1)):
        if column_of(table.sides, ~beginnings[first]) < 0:
            continue
        for size in range(min(len(codes) - first, LONGEST_AFFIX + 1)):
            if column_of(table.sides, endings[size]) < 0:
                continue
            stem = column_of(table.stems, string_key(codes, first, len(codes) - size))
            frame = pair_key(_FRAME, beginnings[first], endings[size])
            for base in range(table.stem_starts[stem], table.stem_starts[stem + 1] if stem >= 0 else 0):
                lexeme, change = table.bases[base, 0], pair_key(_CHANGE, table.bases[base, 1], frame)
                if counts.lexeme_sizes[lexeme] and column_of(table.changes, change) >= 0:
                    longest = max(longest, _add_analysis(evidence, word, lexeme, change, table, counts))
    for number in range(first_ballot, ballot_count(evidence)):
        evidence.ballots[number]["strength"] = strength_of(_ANALYSIS, longest - 2)


@subroutine
def _add_analysis(
    evidence: Evidence, word: int, lexeme: int, change: int, table: AnalysisTable, counts: AnalysisCounts
) -> int:
    """Returns the length of the lemma if it casts a ballot, and else 0."""
    kind, lemma, size = table.lexemes[lexeme, 0], table.lexemes[lexeme, 1], table.lexemes[lexeme, 2]
    rule = table.rules[column_of(table.changes, pair_key(_RULE, change, kind))]
    uses = counts.rule_uses[rule]
    if size > 2 and (uses or rule < 0):
        add_feature(evidence, word, joined_key(_LEMMA, kind), 1.0)
    if not uses:
        return 0
    add_feature(evidence, word, joined_key(_BASE, lemma), 1.0)
    weight = counts.lexeme_sizes[lexeme] ** 0.5 * size * size / (uses + 1)
    cast_ballot(evidence, word, 0, counts.first_row + rule, weight)
    return size
