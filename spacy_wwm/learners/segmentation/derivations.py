"""Training the model of derivation chains, and following a word's derivations to its cuts."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ...ml.arrays import group_bounds, groups_and_places
from ...ml.loglinear import FeatureIndex
from ...progress import track
from ...state import State
from .batch import Batch
from .derivation_model import DerivationModel, Expected
from .graph import Graph
from .lexicon import Lexicon, oriented
from .roots import RootModel
from .steps import Affixes, Kind, Steps
from .trie import Trie

_ITERATIONS = 6
"""EM stops early: later it finds ever shorter stems that vouch for one another."""
_LISTED_ONLY = 2
"""For this many iterations only listed words are bases, so that stem changes are learned before bound stems."""
_SPARSE = 0.2
"""A list is sparse if a smaller share of its words is built on listed ones. Its stems must then be guessed."""
_DERIVABLE, _DERIVABLE_IF_SPARSE = 0.135, 2.0
"""The weight of a base that is merely derivable. It grows as the list gets shorter, and lacks more bases."""
_TRIAL_WORDS = 15_000
_MIN_MASS = 0.01
_MIN_CHANGE, _MIN_DOUBLING = 0.03, 0.2
"""Rarer changes are not reported. Doubling gets a floor, as EM hands many of its cases to stems such as `runn`."""
_MAX_ROUNDS = 5


def _train(words: Sequence[str], lexicon: Lexicon) -> DerivationModel:
    trie = Trie(words)
    derivable = min(_DERIVABLE / lexicon.fullness**0.5, 1.0)
    model = DerivationModel(Affixes.find(trie, lexicon), RootModel.fit(trie), {}, derivable, len(words))
    steps = Steps(trie, lexicon, model.affixes, trie.index)
    model.tallies = {name: Expected(FeatureIndex.fit(keys), np.zeros(0)) for name, (_, keys) in steps.events().items()}
    graph = Graph(steps, lexicon, model)
    flow = graph.first_guess()
    for iteration in track(range(_ITERATIONS), "Derivations"):
        if iteration == _LISTED_ONLY and flow.sum() < _SPARSE * len(words):
            flow, model.derivable = flow + graph.bound_guess(), _DERIVABLE_IF_SPARSE
        graph.count(flow)
        posteriors = graph.posteriors(listed_only=iteration < _LISTED_ONLY)
        flow, existence = graph.flow(posteriors.steps)
        model.strings = float(existence.sum())
        model.likelihood = float(np.log(posteriors.totals[trie.words]).mean())
        model.roots = model.roots.with_endings(trie, graph.pairs, existence * posteriors.roots)
    graph.count(flow)
    model.tallies = {name: tally.without_negligible() for name, tally in model.tallies.items()}
    return model


def _entropy(strings: Iterable[str]) -> float:
    counts = np.fromiter(Counter(strings).values(), float)
    return float(-counts @ np.log(counts / counts.sum()) / counts.sum())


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


class Derivations:
    """A derivation model with its word list. For a prefixing language both are of the words read backwards."""

    def __init__(self, model: DerivationModel, lexicon: Lexicon, mirrored: bool) -> None:
        self.model = model
        self.lexicon = lexicon
        self.mirrored = mirrored

    @classmethod
    def fit(cls, counts: Mapping[str, int], words: Sequence[str]) -> "Derivations":
        """Learn from `words`, in the direction in which a trial on some of them finds them likelier."""
        lexicons = [Lexicon(counts, mirrored) for mirrored in (False, True)]
        forward, backward = (_train(oriented(words[:_TRIAL_WORDS], bool(i)), lexicons[i]) for i in (0, 1))
        if _DERIVABLE_IF_SPARSE in (forward.derivable, backward.derivable):  # then likelihoods mislead
            mirrored = _entropy(word[:3] for word in words) < _entropy(word[-3:] for word in words)
        else:
            mirrored = backward.likelihood > forward.likelihood
        model = backward if mirrored else forward
        if len(words) > _TRIAL_WORDS:
            model = _train(oriented(words, mirrored), lexicons[mirrored])
        return cls(model, lexicons[mirrored], mirrored)

    def use_words(self, counts: Mapping[str, int]) -> None:
        self.lexicon = Lexicon(counts, self.mirrored)

    def graph(self, strings: Sequence[str]) -> Graph:
        steps = Steps(Trie(strings), self.lexicon, self.model.affixes, self.model.tallies["stem"].index)
        return Graph(steps, self.lexicon, self.model)

    def commonness(self, words: Sequence[str]) -> np.ndarray:
        return self.lexicon.commonness(Batch(oriented(words, self.mirrored)).word_keys())

    def probabilities(self, words: Sequence[str]) -> np.ndarray:
        """The probability that a word's derivation cuts it at each gap: (gaps,)."""
        strings = oriented(words[::-1] if self.mirrored else words, self.mirrored)
        letters = Batch(strings)
        total = np.zeros(len(letters.codes))
        paths = _Paths(np.arange(len(strings)), letters.starts, letters.ends, np.ones(len(strings)))
        for _ in range(_MAX_ROUNDS):
            if strings:
                strings, paths = self._follow(strings, paths, total)
        probabilities = np.minimum(total[letters.gaps()[1]], 1)
        return probabilities[::-1] if self.mirrored else probabilities

    def _follow(self, strings: list[str], paths: _Paths, total: np.ndarray) -> tuple[list[str], _Paths]:
        """Add the paths' cuts to `total` as far as the trie of `strings` goes, and return those that leave it."""
        graph = self.graph(strings)
        steps, trie, posterior = graph.steps, graph.steps.trie, graph.posteriors().steps
        likely = np.flatnonzero(posterior > _MIN_MASS)
        likely = likely[np.argsort(steps.child[likely], kind="stable")]
        first = group_bounds(steps.child[likely], len(trie))
        paths, leaving = paths._replace(node=trie.words[paths.node]), []
        while len(paths.node):
            rows, places = groups_and_places(np.diff(first)[paths.node])
            paths = paths.take(rows)
            step = likely[first[paths.node] + places]
            taken = paths._replace(node=step, mass=paths.mass * posterior[step])
            taken = taken.take(taken.mass > _MIN_MASS)
            kind, gap = steps.kind[taken.node], taken.offset + steps.cut[taken.node]
            np.add.at(total, gap[gap < taken.limit], taken.mass[gap < taken.limit])
            left = taken._replace(limit=np.minimum(taken.limit, gap))
            leaving += [left.take(kind < Kind.SUFFIX), taken._replace(offset=gap).take(kind >= Kind.COMPOUND)]
            paths = left._replace(node=steps.left[left.node]).take((kind == Kind.SUFFIX) | (kind == Kind.COMPOUND))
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
        changes = np.maximum(changes, _MIN_DOUBLING * (steps.kind[where] == Kind.DOUBLING))
        scores = fitting * (changes > _MIN_CHANGE) * changes * np.exp(steps.commonness[where])
        return steps.spell_bases(np.argmax(scores, keepdims=True))[0] if scores.any() else stem

    def to_state(self) -> State:
        return {"model": self.model.to_state(), "mirrored": self.mirrored}

    @classmethod
    def from_state(cls, state: State, counts: Mapping[str, int]) -> "Derivations":
        return cls(DerivationModel.from_state(state["model"]), Lexicon(counts, state["mirrored"]), state["mirrored"])
