"""One face for all methods: it prepares the words, leaves the cutting to a method, and keeps the spelling rules."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from ...data.records import Segmentations, WordList
from ...limits import MAX_WORD_LENGTH
from ...progress import logger
from ...rules.listing import RuleRow
from ...state import State
from ...text.case import Casing, compose
from ...text.kinds import is_wordlike
from .analysis import Analysis, Inventory
from .chains import Chains
from .lexicon import commonest, spread
from .parama import Parama
from .parama_paradigms import Paradigm, group_paradigms, suffixes_by_root
from .promodes import Promodes
from .settings import Settings
from .spelling import cuts_of, fixed_cuts, fold, past_marks, pieces, split_at
from .supervised import Supervised

MIN_EXAMPLES = 100
_FEW_WORDS = 1_000
_INVENTORY_WORDS = 20_000
_PARADIGM_WORDS = 50_000
_BATCH = 5_000


class Cutter(Protocol):
    """A method. It sees only folded words that have no hyphen or digit."""

    def cuts(self, words: Sequence[str]) -> list[list[int]]:
        """Each word's offsets between morphs, in rising order."""

    def base(self, stem: str, suffix: str) -> str:
        """The stem as it is spelled without the suffix."""

    def use_words(self, counts: Mapping[str, int]) -> None:
        """Look words up in this list from now on."""

    def to_state(self) -> State: ...


_CUTTERS: dict[str, type[Chains | Supervised | Parama | Promodes]] = {
    "chains": Chains,
    "supervised": Supervised,
    "parama": Parama,
    "promodes": Promodes,
}


class Material(NamedTuple):
    """Training data, folded and parted at hyphens and numbers."""

    casing: Casing
    counts: dict[str, int]
    examples: dict[str, list[list[int]]]
    """The alternative cuts of each piece of a segmented word."""
    given: dict[str, list[int]]
    """The first analysis of each segmented word."""

    @classmethod
    def prepare(cls, words: WordList, segmentations: Segmentations) -> "Material":
        casing = Casing.detect(words.counts or segmentations)
        material = cls(casing, count_pieces(words, casing), {}, {})
        for word, analyses in segmentations.items():
            folded, alternatives = fold(word, casing), list(map(cuts_of, analyses))
            material.given.setdefault(folded, alternatives[0])
            for start, piece in pieces(folded) if is_wordlike(word) else ():
                material.counts.setdefault(piece, 1)
                known = material.examples.setdefault(piece, [])
                for cuts in alternatives:
                    if (inner := [cut - start for cut in cuts if 0 < cut - start < len(piece)]) not in known:
                        known.append(inner)
        return material


def count_pieces(words: WordList, casing: Casing) -> dict[str, int]:
    counts: dict[str, int] = {}
    for word, count in words.counts.items():
        if word.islower() and word.isalpha() and len(word) <= MAX_WORD_LENGTH:  # most are their own one piece
            counts[word] = counts.get(word, 0) + count
        elif is_wordlike(word):
            for _, piece in pieces(fold(word, casing)):
                counts[piece] = counts.get(piece, 0) + count
    return counts if words.has_counts else dict.fromkeys(counts, 1)


def _fit_cutter(material: Material, settings: Settings) -> Cutter:
    counts, examples = material.counts, material.examples
    promodes_learns = settings.method == "promodes" and settings.estimation == "mle"
    learns = len(material.given) >= MIN_EXAMPLES and bool(examples) and (settings.method == "chains" or promodes_learns)
    if material.given and not learns:
        logger.warning(
            "The segmenter keeps the %d segmented words as they are given, but does not learn from them. That takes "
            "%d words, and the default method or Promodes by maximum likelihood.",
            len(material.given),
            MIN_EXAMPLES,
        )
    if len(counts) < _FEW_WORDS and not learns:
        logger.warning("The segmenter has only %d distinct words. It needs about 5,000 to do well.", len(counts))
    if settings.method == "parama":
        return Parama.fit(counts, settings)
    if settings.method == "promodes":
        return Promodes.fit(list(counts), examples if learns else {}, settings)
    return Supervised.fit(counts, examples) if learns else Chains.fit(counts)


class Segmenter:
    def __init__(
        self, cutter: Cutter, casing: Casing, counts: dict[str, int], given: dict[str, list[int]], inventory: Inventory
    ) -> None:
        self.cutter = cutter
        self.casing = casing
        self.counts = counts
        self.given = given
        self.inventory = inventory
        self._banned: frozenset[str] = frozenset()

    @classmethod
    def fit(cls, material: Material, settings: Settings) -> "Segmenter":
        cutter = _fit_cutter(material, settings)
        model = cls(cutter, material.casing, material.counts, material.given, Inventory({}, {}, []))
        sample = spread(commonest(model.counts, 5 * _INVENTORY_WORDS), _INVENTORY_WORDS)
        model.inventory = Inventory.fit(list(map(split_at, sample, model.cuts(sample))), model.counts)
        return model

    def cuts(self, words: Sequence[str]) -> list[list[int]]:
        """The offsets between the morphs of composed words."""
        folded = [fold(word, self.casing) if is_wordlike(word) else "" for word in words]
        distinct = list(dict.fromkeys(piece for word in folded for _, piece in pieces(word)))
        inner: dict[str, list[int]] = {}
        for start in range(0, len(distinct), _BATCH):
            batch = distinct[start : start + _BATCH]
            inner.update(zip(batch, self.cutter.cuts(batch)))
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
        return self.inventory.analyze(morphs, folded, self.counts, self.cutter.base)

    def add_words(self, words: WordList) -> None:
        """A new word that comes without a count is taken to be of middling frequency."""
        counts, added = dict(self.counts), count_pieces(words, self.casing)
        middling = int(np.median(np.fromiter(counts.values(), float)))
        for word, count in added.items():
            counts[word] = counts.get(word, 0) + count if words.has_counts else counts.get(word, middling)
        self.cutter.use_words(counts)
        self.counts = counts

    def paradigms(self) -> list[Paradigm]:
        """ParaMA's are those that it prunes by. For other methods they are of the commonest words, by last suffix."""
        if isinstance(self.cutter, Parama):
            return self.cutter.paradigms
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
            "method": next(name for name, cls in _CUTTERS.items() if isinstance(self.cutter, cls)),
            "cutter": self.cutter.to_state(),
            "dotted": self.casing.dotted,
            "words": "\n".join(self.counts),
            "counts": np.fromiter(self.counts.values(), np.float64),
            "given": self.given,
            "inventory": self.inventory.to_state(),
        }

    @classmethod
    def from_state(cls, state: State) -> "Segmenter":
        counts = dict(zip(state["words"].split("\n"), map(int, state["counts"].tolist()), strict=True))
        cutter = _CUTTERS[state["method"]].from_state(state["cutter"], counts)
        return cls(
            cutter, Casing(state["dotted"]), counts, dict(state["given"]), Inventory.from_state(state["inventory"])
        )
