"""The probabilistic model, its estimation, and the segmentation of a word (Xu et al. 2018, sections 3 and 5)."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from ...progress import track
from ...state import State
from .candidates import Triple, TripleGenerator, best_suffixes, frequent_roots
from .paradigms import Paradigm, ParadigmPruner, group_paradigms, suffixes_by_root

_ROUNDS = 2
_MIN_COMPOUND_PART = 3
_UNSEEN = 0.01
"""The count of a root or a change that the last round did not use."""


class ParamaSettings(NamedTuple):
    """The parts of the paper's ablation, and its N, the number of candidate suffixes."""

    stem_changes: bool = True
    compounds: bool = True
    pruning: bool = True
    confidence: bool = True
    max_suffixes: int = 100

    @classmethod
    def among(cls, settings: Mapping[str, Any]) -> "ParamaSettings":
        """Pick these out of a mapping that may have others too."""
        return cls(*(settings[name] for name in cls._fields))


class TripleModel(NamedTuple):
    """P(r, s, t) = P(r) P(s) P(t | f(r, s)) (eq. 3), as counts. A change is keyed by its junction and its name."""

    roots: dict[str, float]
    suffixes: dict[str, float]
    junctions: dict[str, float]
    changes: dict[str, float]

    @classmethod
    def estimate(cls, weighted: Iterable[tuple[Triple, float]]) -> "TripleModel":
        model = cls(*(defaultdict(float) for _ in cls._fields))
        for triple, weight in weighted:
            junction = triple.junction
            model.roots[triple.root] += weight
            model.suffixes[triple.suffix] += weight
            model.junctions[junction] += weight
            model.changes[junction + triple.change] += weight
        return cls(*map(dict, model))

    def score(self, triple: Triple) -> float:
        """P(r, s, t), up to a constant factor."""
        junction = triple.junction
        change = self.changes.get(junction + triple.change, _UNSEEN) / self.junctions.get(junction, 1.0)
        return self.roots.get(triple.root, _UNSEEN) * self.suffixes[triple.suffix] * change


class Parama:
    """A trained segmenter. It takes one suffix off a word at a time, and goes on with the root.

    Args:
        settings: Which of the paper's parts are used.
        counts: The word list, in which roots are looked up.
        confidence: conf(s) of each candidate suffix (eq. 1).
        model: The distributions of eq. 3.
        taken: The suffixes that each root took in training, from which the paradigms are made.
    """

    def __init__(
        self,
        settings: ParamaSettings,
        counts: Mapping[str, int],
        confidence: dict[str, float],
        model: TripleModel,
        taken: dict[str, tuple[str, ...]],
    ) -> None:
        self.settings = settings
        self.confidence = confidence
        self.model = model
        self.taken = taken
        self.paradigms: list[Paradigm] = group_paradigms(taken, counts)
        self._pruner = ParadigmPruner(self.paradigms, confidence)
        self.use_words(counts)

    def use_words(self, counts: Mapping[str, int]) -> None:
        self._candidates = TripleGenerator(frequent_roots(counts), self.settings.stem_changes)

    @classmethod
    def fit(cls, counts: Mapping[str, int], settings: ParamaSettings) -> "Parama":
        """Algorithm 1. Pruning is left to `_step`, which so treats words of the list and new words alike."""
        generator = TripleGenerator(frequent_roots(counts), settings.stem_changes)
        words = generator.roots
        confidence = best_suffixes(words, generator.roots, settings.max_suffixes)
        options = [generator.of(word, confidence) for word in track(words, "Candidates")]
        options = [found for found in options if found]
        model = TripleModel.estimate((triple, 1 / len(found)) for found in options for triple in found)
        for remaining in reversed(range(_ROUNDS)):
            if settings.confidence:
                model = model._replace(suffixes={s: count * confidence[s] for s, count in model.suffixes.items()})
            allowed = ([triple for triple in found if triple.suffix in model.suffixes] for found in options)
            chosen = [max(found, key=model.score) for found in allowed if found]
            taken = suffixes_by_root((triple.root, triple.suffix) for triple in chosen)
            if remaining:
                reliable = {paradigm.suffixes for paradigm in group_paradigms(taken, counts) if paradigm.reliable}
                trusted = [triple for triple in chosen if taken[triple.root] in reliable] or chosen
                model = TripleModel.estimate((triple, 1.0) for triple in trusted)._replace(roots=model.roots)
        return cls(settings, counts, confidence, model, taken)

    def cuts(self, words: Sequence[str]) -> list[list[int]]:
        return [self._cuts(word) for word in words]

    def _cuts(self, word: str) -> list[int]:
        if (apostrophe := word.rfind("'")) > 0:
            return [*self._cuts(word[:apostrophe]), apostrophe]
        if triple := self._step(word):
            cut = len(word) - len(triple.suffix)
            return [*(inner for inner in self._cuts(triple.root) if inner < cut), cut]
        if joint := self._compound_cut(word):
            return [*self._cuts(word[:joint]), joint, *(joint + cut for cut in self._cuts(word[joint:]))]
        return []

    def _step(self, word: str) -> Triple | None:
        """The likeliest triple (eq. 4), unless pruning takes its suffix from its root."""
        best = max(self._candidates.of(word, self.model.suffixes), key=self.model.score, default=None)
        if best is None or not self.settings.pruning:
            return best
        suffixes = tuple(sorted({best.suffix, *self.taken.get(best.root, ())}))
        return best if best.suffix in self._pruner.prune(suffixes) else None

    def _compound_cut(self, word: str) -> int:
        """Where the word is two roots, the first as long as can be (section 7.1.2); else 0."""
        roots = self._candidates.roots if self.settings.compounds else {}
        cuts = range(len(word) - _MIN_COMPOUND_PART, _MIN_COMPOUND_PART - 1, -1)
        return next((cut for cut in cuts if word[:cut] in roots and word[cut:] in roots), 0)

    def base(self, stem: str, suffix: str) -> str:
        triple = self._step(stem + suffix)
        return triple.root if triple and triple.suffix == suffix else stem

    def to_state(self) -> State:
        return {
            "settings": self.settings._asdict(),
            "confidence": self.confidence,
            "model": self.model,
            "taken": self.taken,
        }

    @classmethod
    def from_state(cls, state: State, counts: Mapping[str, int]) -> "Parama":
        taken = {root: tuple(suffixes) for root, suffixes in state["taken"].items()}
        settings = ParamaSettings.among(state["settings"])
        return cls(settings, counts, state["confidence"], TripleModel(*state["model"]), taken)
