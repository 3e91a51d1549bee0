"""The segmenter: it prepares the words, leaves the cutting to one of four methods, and applies the corrections."""

from collections.abc import Mapping, Sequence
from typing import Protocol

import numpy as np

from ...data.records import WordList
from ...limits import MAX_WORD_LENGTH
from ...papers.spiegler2010 import Promodes
from ...papers.xu2018.model import Parama
from ...papers.xu2018.paradigms import Paradigm, group_paradigms, suffixes_by_root
from ...rules.listing import RuleRow
from ...state import State
from ...text.case import Casing, compose
from ...text.kinds import is_wordlike
from .analysis import Analysis, MorphInventory
from .chains import ChainSegmenter
from .crf import SegmentationCRF
from .spelling import cuts_of, fixed_cuts, fold, past_marks, pieces, split_at
from .wordlist import commonest

_PARADIGM_WORDS = 50_000
_BATCH = 5_000


class SegmentationMethod(Protocol):
    """A way to cut words. It sees only folded words that have no hyphen or digit."""

    def cuts(self, words: Sequence[str]) -> list[list[int]]:
        """Each word's offsets between morphs, in rising order."""

    def base(self, stem: str, suffix: str) -> str:
        """The stem as it is spelled without the suffix."""

    def use_words(self, counts: Mapping[str, int]) -> None:
        """Look words up in this list from now on."""

    def to_state(self) -> State: ...


_METHODS: dict[str, type[ChainSegmenter | SegmentationCRF | Parama | Promodes]] = {
    "chains": ChainSegmenter,
    "supervised": SegmentationCRF,
    "parama": Parama,
    "promodes": Promodes,
}


def count_pieces(words: WordList, casing: Casing) -> dict[str, int]:
    """The counts of the folded pieces of a list's words. They are all 1 for a list without counts."""
    counts: dict[str, int] = {}
    for word, count in words.counts.items():
        if word.islower() and word.isalpha() and len(word) <= MAX_WORD_LENGTH:  # most are their own one piece
            counts[word] = counts.get(word, 0) + count
        elif is_wordlike(word):
            for _, piece in pieces(fold(word, casing)):
                counts[piece] = counts.get(piece, 0) + count
    return counts if words.has_counts else dict.fromkeys(counts, 1)


class Segmenter:
    """A method, with what holds for all methods: letter case, hyphens and numbers, given words, and bans.

    Args:
        method: It cuts the pieces of words.
        casing: The language's rules for letter case.
        counts: The word list, as `count_pieces` gives it.
        given: The cuts of the words that came segmented.
        inventory: The morphs that the method finds in a sample of the list.
    """

    def __init__(
        self,
        method: SegmentationMethod,
        casing: Casing,
        counts: dict[str, int],
        given: dict[str, list[int]],
        inventory: MorphInventory,
    ) -> None:
        self.method = method
        self.casing = casing
        self.counts = counts
        self.given = given
        self.inventory = inventory
        self._banned: frozenset[str] = frozenset()

    def cuts(self, words: Sequence[str]) -> list[list[int]]:
        """The offsets between the morphs of composed words."""
        folded = [fold(word, self.casing) if is_wordlike(word) else "" for word in words]
        distinct = list(dict.fromkeys(piece for word in folded for _, piece in pieces(word)))
        inner: dict[str, list[int]] = {}
        for start in range(0, len(distinct), _BATCH):
            batch = distinct[start : start + _BATCH]
            inner.update(zip(batch, self.method.cuts(batch)))
        return [self._join(word, inner) for word in folded]

    def _join(self, word: str, inner: Mapping[str, list[int]]) -> list[int]:
        if (cuts := self.given.get(word)) is None:
            cuts = sorted(fixed_cuts(word) + [start + cut for start, piece in pieces(word) for cut in inner[piece]])
        if not word.isalpha():
            cuts = past_marks(word, cuts)
        if cuts and self._banned:
            return cuts_of(self.inventory.without(self._banned, split_at(word, cuts), self.counts))
        return cuts

    def knows(self, word: str) -> bool:
        """Whether each piece of a composed word is listed, in any letter case."""
        found = pieces(fold(word, self.casing))
        return bool(found) and all(piece in self.counts for _, piece in found)

    def analyze(self, morphs: Sequence[str]) -> Analysis:
        """Say what the morphs of a word are. They need not be this model's own."""
        composed = list(map(compose, morphs))
        folded = split_at(fold("".join(composed), self.casing), cuts_of(composed))
        return self.inventory.analyze(morphs, folded, self.counts, self.method.base)

    def add_words(self, words: WordList) -> None:
        """A new word that comes without a count is taken to be of middling frequency."""
        counts, added = dict(self.counts), count_pieces(words, self.casing)
        middling = int(np.median(np.fromiter(counts.values(), float)))
        for word, count in added.items():
            counts[word] = counts.get(word, 0) + count if words.has_counts else counts.get(word, middling)
        self.method.use_words(counts)
        self.counts = counts

    def paradigms(self) -> list[Paradigm]:
        """ParaMA's are those that it prunes by. For other methods they are of the commonest words, by last suffix."""
        if isinstance(self.method, Parama):
            return self.method.paradigms
        words = commonest(self.counts, _PARADIGM_WORDS)
        segmented = map(split_at, words, self.cuts(words))
        suffixed = (morphs for morphs in segmented if self.inventory.kinds(morphs, self.counts)[-1] == "suffix")
        return group_paradigms(suffixes_by_root(("".join(morphs[:-1]), morphs[-1]) for morphs in suffixed), self.counts)

    def rules(self) -> list[RuleRow]:
        return self.inventory.rules

    def ban(self, rules: frozenset[str]) -> None:
        self._banned = rules

    def to_state(self) -> State:
        return {
            "method": next(name for name, cls in _METHODS.items() if isinstance(self.method, cls)),
            "cutter": self.method.to_state(),
            "dotted": self.casing.dotted,
            "words": "\n".join(self.counts),
            "counts": np.fromiter(self.counts.values(), np.float64),
            "given": self.given,
            "inventory": self.inventory.to_state(),
        }

    @classmethod
    def from_state(cls, state: State) -> "Segmenter":
        counts = dict(zip(state["words"].split("\n"), map(int, state["counts"].tolist()), strict=True))
        method = _METHODS[state["method"]].from_state(state["cutter"], counts)
        return cls(
            method, Casing(state["dotted"]), counts, dict(state["given"]), MorphInventory.from_state(state["inventory"])
        )
