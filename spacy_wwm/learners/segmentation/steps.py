"""The candidate last steps by which each node of a trie may have been derived from something shorter."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ...ml.arrays import groups_and_places
from ...ml.index import FeatureIndex
from ...ml.keys import conjoin
from .hyperparameters import HYPER
from .trie import Trie
from .wordlist import RankedWords


class StepKind(IntEnum):
    """The first four add a suffix, with or without a stem change."""

    DELETION = 0  # bake + ing
    SUBSTITUTION = 1  # carry + es
    DOUBLING = 2  # stop + ed
    SUFFIX = 3  # walk + ed
    COMPOUND = 4  # sea + horse
    PREFIX = 5  # un + kind


class AffixCandidates(NamedTuple):
    """The keys of the strings that may be affixes."""

    prefixes: FeatureIndex
    suffixes: FeatureIndex

    @classmethod
    def find(cls, trie: Trie, wordlist: RankedWords) -> "AffixCandidates":
        """What most often stands before or after a listed word; and, as a list may lack bare stems, common endings."""
        letters = trie.letters
        words, gaps = letters.gaps()
        starts, ends = letters.starts[words], letters.ends[words]
        left, right = letters.between(starts, gaps), letters.between(gaps, ends)
        before = (gaps - starts <= HYPER.max_affix_length) & (ends - gaps > HYPER.min_stem_length)
        after = (ends - gaps <= HYPER.max_affix_length) & (gaps - starts >= HYPER.min_stem_length)
        prefixes = _commonest(left[before][wordlist.commonness(right[before]) >= 0], HYPER.max_prefixes)
        suffixes = _commonest(right[after][wordlist.commonness(left[after]) >= 0], HYPER.max_suffixes)
        return cls(
            FeatureIndex(prefixes), FeatureIndex(np.union1d(suffixes, _commonest(right[after], HYPER.max_endings)))
        )


def _commonest(keys: np.ndarray, limit: int) -> np.ndarray:
    distinct, counts = np.unique(keys, return_counts=True)
    best = np.argsort(-counts, kind="stable")[:limit]
    return distinct[best[counts[best] >= HYPER.min_affix_uses]]


class DerivationSteps:
    """Arrays of shape (steps,), by `StepKind` and then by `child`. A step cuts its child in a left and a right.

    Its base is the word that it builds on: the right after a prefix, else the left, less any stem change.
    `letter` is the last letter of the left before the change, and `commonness` is the base's. `node_commonness`
    is by node, and `family_commonness` also takes in the words that are one letter longer.

    Args:
        trie: The words, and all their beginnings.
        wordlist: The words that may be bases.
        affixes: The strings that may be affixes.
        heads: The strings which, like listed words, may follow a prefix or end a compound.
    """

    def __init__(self, trie: Trie, wordlist: RankedWords, affixes: AffixCandidates, heads: FeatureIndex) -> None:
        self.trie = trie
        self.node_commonness = wordlist.commonness(trie.index.keys)
        self._completion = wordlist.completion(trie.index.keys)
        self.family_commonness = np.maximum(np.maximum(self.node_commonness, self._completion[1]), 0)
        groups = self._find(wordlist, affixes, heads)
        self.child, self.cut, self.letter, self.commonness = map(np.concatenate, zip(*groups))
        sizes = [len(group[0]) for group in groups]
        self.kind = np.repeat(np.arange(len(StepKind), dtype=np.int8), sizes)
        bounds = np.r_[0, np.cumsum(sizes)].tolist()
        self.suffixing = slice(0, bounds[StepKind.COMPOUND])
        self.extending = slice(bounds[StepKind.SUFFIX], bounds[StepKind.PREFIX])
        self.compounding = slice(bounds[StepKind.COMPOUND], bounds[StepKind.PREFIX])
        self.prefixing = slice(bounds[StepKind.PREFIX], None)
        self.headed = slice(bounds[StepKind.COMPOUND], None)
        self.gap = trie.starts[self.child] + self.cut
        self.left = trie.index.columns(trie.letters.between(trie.starts[self.child], self.gap))
        self.right_length = trie.lengths[self.child] - self.cut

    def _find(
        self, wordlist: RankedWords, affixes: AffixCandidates, heads: FeatureIndex
    ) -> list[tuple[np.ndarray, ...]]:
        """For each kind, its steps' children, cuts, letters and commonness. Of changed bases, only the commonest."""
        trie, letters = self.trie, self.trie.letters
        child, cut = groups_and_places(trie.lengths - 1)
        cut += 1
        gaps = trie.starts[child] + cut
        right = letters.between(gaps, trie.ends[child])
        is_suffix = (affixes.suffixes.columns(right) >= 0) & (cut > 1)
        right_commonness = wordlist.commonness(right)
        is_head = (right_commonness >= 0) | (heads.columns(right) >= 0)
        is_head &= trie.ends[child] - gaps >= HYPER.min_stem_length
        kept = is_suffix | is_head
        child, cut, gaps, is_suffix, is_head = (array[kept] for array in (child, cut, gaps, is_suffix, is_head))

        left_keys = letters.between(trie.starts[child], gaps)
        left, last = trie.index.columns(left_keys), letters.codes[gaps - 1]
        completion, completed = self._completion
        shorter, listed = trie.above[left], self.node_commonness
        changeable = is_suffix & (cut >= HYPER.min_stem_length)
        is_child = (gaps + 1 == trie.ends[child]) & (completion[left] == letters.codes[gaps])
        has_variant = (completed[shorter] >= 0) & (completion[shorter] != last)
        options = [
            (changeable & (completed[left] >= 0) & ~is_child, completion[left], completed[left]),
            (changeable & has_variant, completion[shorter], completed[shorter]),
            (changeable & (listed[shorter] >= 0) & (letters.codes[gaps - 2] == last), last, listed[shorter]),
            (is_suffix, last, listed[left]),
            (is_head & (cut >= HYPER.min_stem_length), last, listed[left]),
            (is_head & (affixes.prefixes.columns(left_keys) >= 0), last, right_commonness[kept]),
        ]
        return [(child[valid], cut[valid], letter[valid], commonness[valid]) for valid, letter, commonness in options]

    def events(self) -> dict[str, tuple[slice, np.ndarray]]:
        """What the model counts: for each name, the steps that it concerns and a key for each."""
        trie, codes, where = self.trie, self.trie.letters.codes, self.suffixing
        left, right = trie.index.keys[self.left], trie.letters.between(self.gap, trie.ends[self.child])
        gap, kind, letter = self.gap[where], self.kind[where], self.letter[where]
        ending = conjoin("ending", codes[gap - 2 + (kind == StepKind.DELETION) - (kind == StepKind.DOUBLING)], letter)
        junction = conjoin("junction", letter, codes[gap])
        branch = conjoin("branch", left[self.extending], codes[self.gap[self.extending]])
        return {
            "suffix": (where, right[where]),
            "ending": (where, ending),
            "ending+suffix": (where, conjoin("suffix", ending, right[where])),
            "junction": (where, junction),
            "change": (where, conjoin("change", junction, kind, codes[gap - 1] * (kind == StepKind.SUBSTITUTION))),
            "stem": (self.extending, left[self.extending]),
            "branch": (self.extending, branch),
            "head": (self.headed, right[self.headed]),
            "prefix": (self.prefixing, left[self.prefixing]),
        }

    def spell_bases(self, steps: np.ndarray) -> list[str]:
        """The left of each suffix step as it was before any stem change, and the right of each other step."""
        text, child, kind, gap = self.trie.letters.text(), self.child[steps], self.kind[steps], self.gap[steps]
        headed = kind >= StepKind.COMPOUND
        starts = np.where(headed, gap, self.trie.starts[child])
        ends = np.where(
            headed, self.trie.ends[child] - 1, gap - 1 + (kind == StepKind.DELETION) - (kind == StepKind.DOUBLING)
        )
        last = np.where(headed, self.trie.letters.codes[ends], self.letter[steps])
        return [text[start:end] + chr(code) for start, end, code in zip(starts.tolist(), ends.tolist(), last.tolist())]
