"""What a lexicon says about any word: by its own tags, its analyses, and the words that are spelled like it."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_matrix

from ...text.letters import Letters
from ..loglinear import conjoin
from .evidence import Evidence, Witness, table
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
        self._folded_kinds = np.zeros(len(lexicon.folded), np.int64)
        self._folded_kinds[folded] = np.array(lexicon.kinds)[tags]

    def tags_of(self, word: str) -> list[int]:
        return self._form_tags[self.lexicon.forms[word]].indices.tolist() if word in self.lexicon.forms else []

    def testify(self, words: Sequence[str], small: Sequence[str], letters: Letters, evidence: Evidence) -> np.ndarray:
        """Add to the evidence, and tell which words are known in some letter case. `letters` spell `small`."""
        forms = np.array([self.lexicon.forms.get(word, -1) for word in words])
        own = np.array([self.lexicon.folded.get(word, -1) for word in small])
        exact, counts = self._form_counts[forms], self._folded_counts[own]
        rows = np.flatnonzero(exact)
        evidence.hear(
            Witness.FORM, _COUNT_GRADES.searchsorted(exact), mix(evidence, rows, forms[rows], self._form_tags)
        )
        rows = np.flatnonzero(counts > exact)
        votes = mix(evidence, rows, own[rows], self._folded_tags)
        evidence.hear(Witness.FOLDED, _COUNT_GRADES.searchsorted(counts), votes)
        rows = np.flatnonzero(counts)
        evidence.note(rows, conjoin("word", own[rows]))
        rare = counts < COMMON
        self._analyse(small, rare, evidence)
        self._compare_endings(letters, own, rare, evidence)
        self._compare_stems(letters, own, rare, evidence)
        return counts > 0

    def _analyse(self, small: Sequence[str], rare: np.ndarray, evidence: Evidence) -> None:
        """Each rule that leads to a known lemma votes for its tags of that lemma's kind; long lemmas weigh most."""
        lexicon = self.lexicon
        found = lexicon.analyses(small, np.flatnonzero(rare).tolist())
        rows, lexemes, rules = found[:, self.lexeme_sizes[found[1]] > 0]
        sizes, used = lexicon.lemma_sizes[lexemes], self._rule_uses[rules] > 0
        telling = (sizes > 2) & (used | (rules < 0))
        evidence.note(rows[telling], conjoin("lemma", lexicon.lexeme_kinds[lexemes[telling]]))
        rows, lexemes, rules, sizes = rows[used], lexemes[used], rules[used], sizes[used]
        evidence.note(rows, conjoin("base", lexicon.lemma_keys[lexemes]))
        weights = self.lexeme_sizes[lexemes] ** 0.5 * sizes**2 / (self._rule_uses[rules] + 1)
        longest = np.zeros(evidence.size, np.int64)
        np.maximum.at(longest, rows, sizes)
        evidence.hear(Witness.ANALYSIS, longest - 2, mix(evidence, rows, rules, self.rule_tags, weights))

    def _compare_endings(self, letters: Letters, own: np.ndarray, rare: np.ndarray, evidence: Evidence) -> None:
        neighbours = self.lexicon.neighbours
        rows, tails = neighbours.tails(letters, self._present, shortest=4)
        rows, tails = rows[rare[rows]], tails[rare[rows]]
        grades = np.zeros(evidence.size, np.int64)
        grades[rows] = (neighbours.lengths[tails] - 3) // 2
        evidence.hear(Witness.TAIL, grades, mix(evidence, rows, tails, self._folded_tags))

        others, shared = neighbours.nearest(letters, own, self._present, 5, backwards=True)
        near = (shared > 0) & rare[:, None]
        votes = mix(evidence, near.nonzero()[0], others[near], self._folded_types, 2.0 ** np.minimum(shared[near], 8))
        evidence.hear(Witness.ENDING, shared.max(axis=1) - 2, votes)

    def _compare_stems(self, letters: Letters, own: np.ndarray, rare: np.ndarray, evidence: Evidence) -> None:
        """The words with the longest shared start are likely sister forms: note how their ends differ from this one."""
        neighbours = self.lexicon.neighbours
        others, shared = neighbours.nearest(letters, own, self._present, 3, backwards=False)
        longest = shared.max(axis=1)
        near = (shared == longest[:, None]) & (rare & (longest >= 3))[:, None]
        rows, others = near.nonzero()[0], others[near]
        grades = (longest > 4) + 2 * (2 * longest > letters.lengths + 1)
        evidence.hear(Witness.STEM, grades, mix(evidence, rows, others, self._folded_types))
        rest = letters.endings(LONGEST_TAIL)[rows, np.minimum(letters.lengths - longest, LONGEST_TAIL)[rows]]
        theirs = neighbours.endings[others, np.minimum(neighbours.lengths[others] - longest[rows], LONGEST_TAIL)]
        values = np.bincount(rows)[rows] ** -0.5
        evidence.note(rows, conjoin("swap", theirs, rest), values)
        evidence.note(rows, conjoin("rest", self._folded_kinds[others], rest), values)


def mix(
    evidence: Evidence, rows: np.ndarray, sources: np.ndarray, tags: csr_matrix, weights: np.ndarray | float = 1
) -> csr_matrix:
    """Votes of shape (words, tags): word `rows[i]` gets `weights[i]` times row `sources[i]` of `tags`."""
    return table(rows, sources, np.full(len(rows), weights, np.float32), (evidence.size, tags.shape[0])) @ tags
