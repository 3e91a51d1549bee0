"""The default method without examples: derivation chains, mixed with logistic models of a cut."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import NamedTuple

import numpy as np

from ...ml.arrays import group_bounds, groups_and_places
from ...ml.loglinear import Ranker
from ...ml.spans import WordBatch
from ...state import State
from .features import window_keys
from .graph import DerivationGraph, DerivationModel
from .hyperparameters import HYPER
from .steps import DerivationSteps, StepKind
from .trie import Trie
from .wordlist import RankedWords, oriented


def sigmoid(scores: np.ndarray) -> np.ndarray:
    return (1 + np.tanh(scores / 2)) / 2


class _Paths(NamedTuple):
    """Derivations under way. Each has come to `node`, a string that stands at `offset` in the batch's letters.

    It has probability `mass`. From `limit` on, the string is no longer spelled as the word is.
    """

    node: np.ndarray
    offset: np.ndarray
    limit: np.ndarray
    mass: np.ndarray

    def take(self, rows: np.ndarray) -> "_Paths":
        return _Paths(*(column[rows] for column in self))


class DerivationChains:
    """A derivation model with its word list. For a prefixing language both are of the words read backwards."""

    def __init__(self, model: DerivationModel, wordlist: RankedWords, mirrored: bool) -> None:
        self.model = model
        self.wordlist = wordlist
        self.mirrored = mirrored

    def use_words(self, counts: Mapping[str, int]) -> None:
        self.wordlist = RankedWords(counts, self.mirrored)

    def graph(self, strings: Sequence[str]) -> DerivationGraph:
        steps = DerivationSteps(Trie(strings), self.wordlist, self.model.affixes, self.model.counts["stem"].index)
        return DerivationGraph(steps, self.wordlist, self.model)

    def commonness(self, words: Sequence[str]) -> np.ndarray:
        return self.wordlist.commonness(WordBatch(oriented(words, self.mirrored)).word_keys())

    def probabilities(self, words: Sequence[str]) -> np.ndarray:
        """The probability that a word's derivation cuts it at each gap: (gaps,)."""
        strings = oriented(words[::-1] if self.mirrored else words, self.mirrored)
        letters = WordBatch(strings)
        total = np.zeros(len(letters.codes))
        paths = _Paths(np.arange(len(strings)), letters.starts, letters.ends, np.ones(len(strings)))
        for _ in range(HYPER.max_rounds):
            if strings:
                strings, paths = self._follow(strings, paths, total)
        probabilities = np.minimum(total[letters.gaps()[1]], 1)
        return probabilities[::-1] if self.mirrored else probabilities

    def _follow(self, strings: list[str], paths: _Paths, total: np.ndarray) -> tuple[list[str], _Paths]:
        """Add the paths' cuts to `total` as far as the trie of `strings` goes, and return those that leave it."""
        graph = self.graph(strings)
        steps, trie, posterior = graph.steps, graph.steps.trie, graph.posteriors().steps
        likely = np.flatnonzero(posterior > HYPER.min_mass)
        likely = likely[np.argsort(steps.child[likely], kind="stable")]
        first = group_bounds(steps.child[likely], len(trie))
        paths, leaving = paths._replace(node=trie.words[paths.node]), []
        while len(paths.node):
            rows, places = groups_and_places(np.diff(first)[paths.node])
            paths = paths.take(rows)
            step = likely[first[paths.node] + places]
            taken = paths._replace(node=step, mass=paths.mass * posterior[step])
            taken = taken.take(taken.mass > HYPER.min_mass)
            kind, gap = steps.kind[taken.node], taken.offset + steps.cut[taken.node]
            np.add.at(total, gap[gap < taken.limit], taken.mass[gap < taken.limit])
            left = taken._replace(limit=np.minimum(taken.limit, gap))
            leaving += [left.take(kind < StepKind.SUFFIX), taken._replace(offset=gap).take(kind >= StepKind.COMPOUND)]
            paths = left._replace(node=steps.left[left.node]).take(
                (kind == StepKind.SUFFIX) | (kind == StepKind.COMPOUND)
            )
        paths = _Paths(*map(np.concatenate, zip(*leaving)))
        exits, node = np.unique(paths.node, return_inverse=True)
        return steps.spell_bases(exits), paths._replace(node=node)

    def base(self, stem: str, suffix: str) -> str:
        """The stem as it is spelled without the suffix. Frequency decides, as long lists have `stopp` too."""
        if self.mirrored:
            return stem
        graph = self.graph([stem + suffix])
        steps, changes, where = graph.steps, graph.changes(), graph.steps.suffixing
        fitting = (steps.child[where] == steps.trie.words[0]) & (steps.cut[where] == len(stem))
        changes = np.maximum(changes, HYPER.min_doubling * (steps.kind[where] == StepKind.DOUBLING))
        scores = fitting * (changes > HYPER.min_change) * changes * np.exp(steps.commonness[where])
        return steps.spell_bases(np.argmax(scores, keepdims=True))[0] if scores.any() else stem

    def to_state(self) -> State:
        return {"model": self.model.to_state(), "mirrored": self.mirrored}

    @classmethod
    def from_state(cls, state: State, counts: Mapping[str, int]) -> "DerivationChains":
        mirrored = state["mirrored"]
        return cls(DerivationModel.from_state(state["model"]), RankedWords(counts, mirrored), mirrored)


@dataclass
class ChainSegmenter:
    """It cuts where a weighted sum of three probabilities is high enough.

    The derivations know the word list, but err word by word. A boundary model knows only the letters around a gap,
    but has averaged over thousands of its teacher's analyses.

    Args:
        derivations: The derivation chains, with the word list.
        boundaries: The boundary model that they have taught.
        slot_boundaries: The one that the slot model has taught.
        weights: Those of the three, shape (3,). The sparser the list, the more the last one counts.
    """

    derivations: DerivationChains
    boundaries: Ranker
    slot_boundaries: Ranker
    weights: np.ndarray

    def probabilities(self, letters: WordBatch) -> np.ndarray:
        """Each gap's probability of a cut by each of the three models, shape (3, gaps)."""
        keys = window_keys(letters)
        learned = [sigmoid(model.scores(keys)) for model in (self.boundaries, self.slot_boundaries)]
        return np.array([self.derivations.probabilities(letters.words), *learned])

    def cuts(self, words: Sequence[str]) -> list[list[int]]:
        """Many lists have no apostrophes to learn from, so a listed word beside one is cut as it is alone."""
        hosts = self._hosts(words)
        found = self._cuts([*words, *(words[row][start:end] for row, start, end in hosts)])
        for (row, start, end), inner in zip(hosts, found[len(words) :]):
            clitic = [cut for cut in found[row] if cut < start - 1 or cut > end + 1]
            found[row] = sorted([*clitic, start or end, *(start + cut for cut in inner)])
        return found[: len(words)]

    def _hosts(self, words: Sequence[str]) -> list[tuple[int, int, int]]:
        """The row, start and end of each listed word that is the longer side of an apostrophe: `l'homme`, `dog's`."""
        marks = [(row, word.find("'"), len(word)) for row, word in enumerate(words) if "'" in word]
        sides = [(row, 0, at) if 2 * at >= size - 1 else (row, at + 1, size) for row, at, size in marks if size > 2]
        listed = self.derivations.commonness([words[row][start:end] for row, start, end in sides]) >= 0
        return list(compress(sides, listed))

    def _cuts(self, words: Sequence[str]) -> list[list[int]]:
        letters = WordBatch(words)
        return letters.cuts((self.weights[:, None] * self.probabilities(letters)).sum(axis=0) > HYPER.threshold)

    def base(self, stem: str, suffix: str) -> str:
        return self.derivations.base(stem, suffix)

    def use_words(self, counts: Mapping[str, int]) -> None:
        self.derivations.use_words(counts)

    def to_state(self) -> State:
        return {
            "derivations": self.derivations.to_state(),
            "boundaries": self.boundaries.to_state(),
            "slot_boundaries": self.slot_boundaries.to_state(),
            "weights": self.weights,
        }

    @classmethod
    def from_state(cls, state: State, counts: Mapping[str, int]) -> "ChainSegmenter":
        derivations = DerivationChains.from_state(state["derivations"], counts)
        boundaries, slot_boundaries = (Ranker.from_state(state[key]) for key in ("boundaries", "slot_boundaries"))
        return cls(derivations, boundaries, slot_boundaries, state["weights"].reshape(3))
