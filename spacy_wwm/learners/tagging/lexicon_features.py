"""What a lexicon says about any word: by its own tags, by its analyses, and by the words that are spelled like it."""

from collections.abc import Sequence
from itertools import repeat
from typing import NamedTuple

import numpy as np

from ...compiled import kernel, subroutine
from ...ml.arrays import group_bounds
from ...ml.endings import EndingIndex, EndingTable, find_neighbours
from ...ml.features import bucket
from ...ml.index import FeatureIndex, KeyTable, column_of, signed
from ...ml.keys import joined_key, template_seed
from ...ml.network import SparseRows
from ...text.letter_loops import edge_keys
from ...text.letters import Letters
from .analyses import AnalysisCounts, AnalysisTable, add_analyses
from .evidence import Evidence, VoteSource, add_feature, cast_ballot, strength_of
from .hyperparameters import HYPER
from .lexicon import COUNT, FOLDED, FORM, LONGEST_AFFIX, RULE, TAG, TaggedLexicon

_COMMON, _SHORTEST_TAIL, _SHORTEST_STEM = HYPER.common_word, HYPER.shortest_tail, HYPER.shortest_stem
_ENDING_REACH, _STEM_REACH = HYPER.ending_neighbours, HYPER.stem_neighbours
_WORD, _SWAP, _REST = map(template_seed, ["word", "swap", "rest"])
_TYPES = 5
"""Among `first_rows`, the table with a one for each tag of a folded word."""
_FORM, _FOLDED, _, _TAIL, _STEM, _ENDING = map(int, list(VoteSource)[:6])


class _Spellings(NamedTuple):
    """The folded words.

    Attributes:
        lengths: Shape (words,).
        endings: The keys of their endings, shape (words, LONGEST_AFFIX + 1).
        wholes: The keys of those that are no longer than that.
        short: The number of each of those, and then -1.
    """

    lengths: np.ndarray
    endings: np.ndarray
    wholes: KeyTable
    short: np.ndarray

    @classmethod
    def of(cls, words: list[str]) -> "_Spellings":
        letters = Letters(words)
        endings, short = signed(letters.endings(LONGEST_AFFIX)), np.flatnonzero(letters.lengths <= LONGEST_AFFIX)
        wholes = FeatureIndex(endings[short, letters.lengths[short]])
        return cls(letters.lengths, endings, wholes.table, np.append(short, -1))


class _WordCounts(NamedTuple):
    """What depends on the counts of the entries. Arrays by number end with a zero, for the number -1.

    Attributes:
        forms: The tokens of each form.
        folded: Those of each folded word.
        folded_kinds: The kind of one of its tags.
        first_rows: As `LexiconFeatures` has them.
        present: The numbers of the folded words that have tokens.
        by_beginning: Those words, sorted by their beginnings.
        by_ending: And by their endings.
    """

    forms: np.ndarray
    folded: np.ndarray
    folded_kinds: np.ndarray
    first_rows: np.ndarray
    present: np.ndarray
    by_beginning: EndingTable
    by_ending: EndingTable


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
        self._analyses: AnalysisTable = like._analyses if like else AnalysisTable.of(lexicon)
        self._spellings: _Spellings = like._spellings if like else _Spellings.of(words)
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
        rule_uses = np.bincount(rules, minlength=len(lexicon.changes) + 1)
        self._analysis_counts = AnalysisCounts(rule_uses, self.lexeme_sizes, int(self.first_rows[RULE]))
        folded_tokens = np.bincount(folded, counts, len(words) + 1).astype(np.int64)
        present = np.flatnonzero(folded_tokens)
        listed = [words[number] for number in present.tolist()]
        self._counts = _WordCounts(
            np.bincount(forms, counts, len(lexicon.forms) + 1).astype(np.int64),
            folded_tokens,
            folded_kinds,
            self.first_rows,
            np.append(present, 0),
            EndingIndex(listed, from_start=True, width=LONGEST_AFFIX).table,
            EndingIndex(listed, width=LONGEST_AFFIX).table,
        )

    def tags_of(self, word: str) -> list[int]:
        """The tags that the lexicon has for this very form."""
        if (form := self.lexicon.forms.get(word)) is None:
            return []
        return self.tags.indices[self.tags.indptr[form] : self.tags.indptr[form + 1]].tolist()

    def extract(self, words: Sequence[str], small: Sequence[str], letters: Letters, evidence: Evidence) -> np.ndarray:
        """Add the features and the ballots of a batch of words.

        Args:
            words: The words.
            small: The same in small letters.
            letters: Those as an array.
            evidence: Gets the records.

        Returns:
            Whether each is known in some letter case, shape (words,).
        """
        forms = np.fromiter(map(self.lexicon.forms.get, words, repeat(-1)), np.int64, len(words))
        folded = np.fromiter(map(self.lexicon.folded.get, small, repeat(-1)), np.int64, len(words))
        room = np.empty((4, max(LONGEST_AFFIX + 1, 2 * _ENDING_REACH, 2 * _STEM_REACH)), np.int64)
        tables = self._counts, self._spellings, self._analyses, self._analysis_counts
        _extract(letters.codes, letters.starts, letters.ends, forms, folded, *tables, room, evidence)
        return self._counts.folded.take(folded) > 0


@kernel
def _extract(
    codes: np.ndarray,
    starts: np.ndarray,
    ends: np.ndarray,
    forms: np.ndarray,
    folded: np.ndarray,
    counts: _WordCounts,
    spellings: _Spellings,
    analyses: AnalysisTable,
    analysis_counts: AnalysisCounts,
    room: np.ndarray,
    evidence: Evidence,
) -> None:
    """The loop of `LexiconFeatures.extract`. `forms` and `folded` have each word's numbers in the lexicon, or -1."""
    beginnings, endings, first_folded = (
        room[0, : LONGEST_AFFIX + 1],
        room[1, : LONGEST_AFFIX + 1],
        counts.first_rows[FOLDED],
    )
    for word in range(len(starts)):
        letters, own = codes[starts[word] : ends[word]], folded[word]
        exact, tokens = counts.forms[forms[word]], counts.folded[own]
        if exact:
            cast_ballot(evidence, word, strength_of(_FORM, bucket(exact) - 1), forms[word], 1.0)
        if tokens > exact:
            cast_ballot(evidence, word, strength_of(_FOLDED, bucket(tokens) - 1), first_folded + own, 1.0)
        if tokens:
            add_feature(evidence, word, joined_key(_WORD, own), 1.0)
        if tokens >= _COMMON:
            continue

        edge_keys(letters, 0, 1, len(letters), beginnings)
        edge_keys(letters, len(letters) - 1, -1, len(letters), endings)
        add_analyses(evidence, word, letters, beginnings, endings, analyses, analysis_counts)

        # The longest known word that it ends with, as the head of a compound.
        for size in range(min(len(letters) - 1, LONGEST_AFFIX), _SHORTEST_TAIL - 1, -1):
            tail = spellings.short[column_of(spellings.wholes, endings[size])]
            if counts.folded[tail]:
                cast_ballot(evidence, word, strength_of(_TAIL, (size - 3) // 2), first_folded + tail, 1.0)
                break

        # The words that end most like it.
        others, shared = room[2, : 2 * _ENDING_REACH], room[3, : 2 * _ENDING_REACH]
        strength = strength_of(_ENDING, _neighbours(counts.by_ending, counts.present, letters, own, others, shared) - 2)
        for k in range(len(others)):
            if shared[k]:
                cast_ballot(
                    evidence, word, strength, counts.first_rows[_TYPES] + others[k], 1.0 * (1 << min(shared[k], 8))
                )

        # The words with the longest shared start are likely forms of its lemma: note how their ends differ from its.
        others, shared = room[2, : 2 * _STEM_REACH], room[3, : 2 * _STEM_REACH]
        longest = _neighbours(counts.by_beginning, counts.present, letters, own, others, shared)
        if longest < _SHORTEST_STEM:
            continue
        count = 0
        for k in range(len(others)):
            others[count] = others[k]
            count += shared[k] == longest
        strength = strength_of(_STEM, (longest > 4) + 2 * (2 * longest > len(letters) + 1))
        rest = endings[min(len(letters) - longest, LONGEST_AFFIX)]
        for k in range(count):
            other = others[k]
            theirs = spellings.endings[other, min(spellings.lengths[other] - longest, LONGEST_AFFIX)]
            cast_ballot(evidence, word, strength, counts.first_rows[_TYPES] + other, 1.0)
            add_feature(evidence, word, joined_key(joined_key(_SWAP, theirs), rest), count**-0.5)
            add_feature(evidence, word, joined_key(joined_key(_REST, counts.folded_kinds[other]), rest), count**-0.5)


@subroutine
def _neighbours(
    table: EndingTable, present: np.ndarray, letters: np.ndarray, own: int, others: np.ndarray, shared: np.ndarray
) -> int:
    """`find_neighbours` among folded words, where the word itself shares nothing. Returns the most shared."""
    find_neighbours(table, letters, others, shared)
    longest = 0
    for k in range(len(others)):
        others[k] = present[others[k]]
        shared[k] *= others[k] != own
        longest = max(longest, shared[k])
    return longest
