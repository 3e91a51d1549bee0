"""What a lexicon says about any word: by its own tags, its analyses, and the words that are spelled like it."""

from collections.abc import Sequence
from itertools import repeat

import numpy as np
from scipy.sparse import csr_matrix

from ...ml.loglinear import conjoin
from ...text.letters import Strings
from .evidence import Evidence, Witness
from .lexicon import Lexicon
from .neighbours import LONGEST_TAIL

COMMON = 20
"""A word seen this often speaks for itself, and is not analysed."""
_COUNT_GRADES = np.array([1, 3, 9])


class Witnesses:
    """A lexicon under given `counts` of its entries. With some at zero, it is the lexicon of a part of the corpus."""

    def __init__(self, lexicon: Lexicon, counts: np.ndarray) -> None:
        self.lexicon = lexicon
        forms, folded, lexemes, rules, tags = (column[counts > 0] for column in lexicon.columns)
        counts, once = counts[counts > 0].astype(np.float32), np.ones(len(tags), np.float32)

        def by_tag(rows: np.ndarray, values: np.ndarray, size: int) -> csr_matrix:
            return csr_matrix((values, (rows, tags)), (size, len(lexicon.tagset)))

        self._form_tags = by_tag(forms, counts, len(lexicon.forms))
        self._folded_tags = by_tag(folded, counts, len(lexicon.folded))
        self._folded_types = self._folded_tags.sign()
        self.rule_tags = by_tag(rules, once, len(lexicon.rules))
        # Each ends with a zero, for the number -1.
        self._form_counts = np.bincount(forms, counts, len(lexicon.forms) + 1)
        self._folded_counts = np.bincount(folded, counts, len(lexicon.folded) + 1)
        self._rule_uses = np.bincount(rules, minlength=len(lexicon.rules) + 1)
        self.lexeme_sizes = np.bincount(lexemes, minlength=len(lexicon.lexemes))
        self.lexeme_sizes[lexicon.added_lexemes] += 1
        self._present = self._folded_counts[:-1] > 0
        self._by_beginning, self._by_ending = (
            lexicon.neighbours.in_order(self._present, side) for side in (False, True)
        )
        self._folded_kinds = np.zeros(len(lexicon.folded), np.int64)
        self._folded_kinds[folded] = np.array(lexicon.kinds)[tags]

    def tags_of(self, word: str) -> list[int]:
        return self._form_tags[self.lexicon.forms[word]].indices.tolist() if word in self.lexicon.forms else []

    def testify(self, words: Sequence[str], small: Sequence[str], letters: Strings, evidence: Evidence) -> np.ndarray:
        """Add to the evidence, and tell which words are known in some letter case. `letters` spell `small`."""
        forms = np.fromiter(map(self.lexicon.forms.get, words, repeat(-1)), np.int64, len(words))
        own = np.fromiter(map(self.lexicon.folded.get, small, repeat(-1)), np.int64, len(words))
        exact, counts = self._form_counts[forms], self._folded_counts[own]
        rows = np.flatnonzero(exact)
        evidence.hear(Witness.FORM, _COUNT_GRADES.searchsorted(exact), rows, forms[rows], self._form_tags)
        rows = np.flatnonzero(counts > exact)
        evidence.hear(Witness.FOLDED, _COUNT_GRADES.searchsorted(counts), rows, own[rows], self._folded_tags)
        rows = np.flatnonzero(counts)
        evidence.note(rows, conjoin("word", own[rows]))
        rare = np.flatnonzero(counts < COMMON)
        letters, own, evidence = letters.cut(rare), own[rare], evidence.about(rare)
        self._analyse(letters, evidence)
        self._compare_endings(letters, own, evidence)
        self._compare_stems(letters, own, evidence)
        return counts > 0

    def _analyse(self, letters: Strings, evidence: Evidence) -> None:
        """Each rule that leads to a known lemma votes for its tags of that lemma's kind; long lemmas weigh most."""
        lexicon = self.lexicon
        found = np.array(lexicon.analyses(letters))
        rows, lexemes, rules = found[:, self.lexeme_sizes[found[1]] > 0]
        sizes, used = lexicon.lemma_sizes[lexemes], self._rule_uses[rules] > 0
        telling = (sizes > 2) & (used | (rules < 0))
        evidence.note(rows[telling], conjoin("lemma", lexicon.lexeme_kinds[lexemes[telling]]))
        rows, lexemes, rules, sizes = rows[used], lexemes[used], rules[used], sizes[used]
        evidence.note(rows, conjoin("base", lexicon.lemma_keys[lexemes]))
        weights = self.lexeme_sizes[lexemes] ** 0.5 * sizes**2 / (self._rule_uses[rules] + 1)
        longest = np.zeros(len(letters), np.int64)
        np.maximum.at(longest, rows, sizes)
        evidence.hear(Witness.ANALYSIS, longest - 2, rows, rules, self.rule_tags, weights)

    def _compare_endings(self, letters: Strings, own: np.ndarray, evidence: Evidence) -> None:
        neighbours = self.lexicon.neighbours
        rows, tails = neighbours.tails(letters, self._present, shortest=4)
        grades = np.zeros(len(letters), np.int64)
        grades[rows] = (neighbours.lengths[tails] - 3) // 2
        evidence.hear(Witness.TAIL, grades, rows, tails, self._folded_tags)

        others, shared = self._by_ending.nearest(letters, own, 5)
        near = shared > 0
        weights = 1 << np.minimum(shared[near], 8)
        evidence.hear(
            Witness.ENDING, shared.max(axis=1) - 2, near.nonzero()[0], others[near], self._folded_types, weights
        )

    def _compare_stems(self, letters: Strings, own: np.ndarray, evidence: Evidence) -> None:
        """The words with the longest shared start are likely sister forms: note how their ends differ from this one."""
        neighbours = self.lexicon.neighbours
        others, shared = self._by_beginning.nearest(letters, own, 3)
        longest = shared.max(axis=1)
        near = (shared == longest[:, None]) & (longest >= 3)[:, None]
        rows, others = near.nonzero()[0], others[near]
        grades = (longest > 4) + 2 * (2 * longest > letters.lengths + 1)
        evidence.hear(Witness.STEM, grades, rows, others, self._folded_types)
        rest = letters.endings(LONGEST_TAIL)[rows, np.minimum(letters.lengths - longest, LONGEST_TAIL)[rows]]
        theirs = neighbours.endings[others, np.minimum(neighbours.lengths[others] - longest[rows], LONGEST_TAIL)]
        values = np.bincount(rows)[rows] ** -0.5
        evidence.note(rows, conjoin("swap", theirs, rest), values)
        evidence.note(rows, conjoin("rest", self._folded_kinds[others], rest), values)
