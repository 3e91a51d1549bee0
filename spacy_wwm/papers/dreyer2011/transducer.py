"""p(form | lemma) for each slot of a part of speech (2.1 and 2.2).

    p_s(y | x)  =  Σ_a exp(θ · f_s(x, y, a))  /  Σ_y' Σ_a exp(θ · f_s(x, y', a))

Here a ranges over the alignments of x with y, and f counts the features of each window of three edits. A paradigm is
the directed star p(lemma) Π_s p_s(form_s | lemma), and the slots share parameters.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from ...ml.index import FeatureIndex
from ...ml.keys import conjoin
from ...ml.loglinear import Objective, minimize
from ...state import State
from ...text.tags import Tag
from .alignments import Alignments, EditAlphabet
from .hyperparameters import HYPER

Pairs = list[tuple[str, str]]
"""(lemma, form) pairs of one slot."""
Spellings = list[tuple[str, float]]
"""Strings with their probabilities, best first."""

_BATCH = 1000
_VOWEL, _CONSONANT = -3, -4


def window_features(reads: np.ndarray, writes: np.ndarray, vowels: str) -> np.ndarray:
    """The features of trigram windows: edits in their contexts, and the letters of each string alone.

    Args:
        reads: The letters that each window's edits read, shape (windows, 3).
        writes: The letters that they write, in the same shape.
        vowels: Contexts back off to vowel or consonant.

    Returns:
        Feature keys, shape (windows, features).
    """
    is_copy = (reads == writes) & (reads > 0)
    kinds = np.where(np.isin(reads, [ord(vowel) for vowel in vowels]), _VOWEL, _CONSONANT)
    views = {
        "edits": conjoin("edit", reads, writes),
        "classes": conjoin("edit", np.where(is_copy, kinds, reads), np.where(is_copy, kinds, writes)),
        "changes": conjoin("edit", np.where(is_copy, _CONSONANT, reads), np.where(is_copy, _CONSONANT, writes)),
        "operations": conjoin("edit", np.minimum(reads, 1), np.minimum(writes, 1), is_copy),
        "lemma": reads,
        "form": writes,
    }
    columns = [conjoin(f"{name} {size}", *view.T[-size:]) for name, view in views.items() for size in (1, 2, 3)]
    return np.stack(columns, axis=1)


class SlotTransducers:
    """The transducers from the lemma to each slot.

    A weight of θ belongs to a feature and a group of slots: all of them, those whose tag has some feature such as
    `PST`, or one alone. It exists if a training lemma of the group has that feature in some alignment, with any form.

    Args:
        tags: The slots.
        alphabets: The edits of each slot.
        vowels: The letters that count as vowels.
    """

    def __init__(self, tags: Sequence[Tag], alphabets: Sequence[EditAlphabet], vowels: str) -> None:
        self.tags, self.alphabets, self.vowels = tags, alphabets, vowels
        numbers: dict[object, int] = {}
        self._groups_of = [[numbers.setdefault(group, len(numbers)) for group in (None, *tag, tag)] for tag in tags]
        self._set_parameters(np.zeros(0, np.uint64), np.zeros(0, np.int32), np.zeros(0, np.float32))

    def _set_parameters(self, keys: np.ndarray, groups: np.ndarray, theta: np.ndarray) -> None:
        """Each weight's feature key, group and value, all of shape (weights,)."""
        self._keys, self._groups, self.theta = keys, groups, theta
        self._features = FeatureIndex.fit(keys)
        self._columns = self._features.columns(keys)
        self._slot_weights: dict[int, np.ndarray] = {}

    def _used_by(self, slot: int) -> np.ndarray:
        return np.flatnonzero(np.isin(self._groups, self._groups_of[slot]))

    def _summed(self, used: np.ndarray, theta: np.ndarray) -> np.ndarray:
        """Each feature's sum over these weights, and a last zero for unknown features, shape (features + 1,)."""
        return np.bincount(self._columns[used], theta[used], len(self._features) + 1)

    def _window_keys(self, slot: int, windows: np.ndarray) -> np.ndarray:
        return window_features(*self.alphabets[slot].letters(windows), self.vowels)

    def _scores(self, slot: int, alignments: Alignments) -> np.ndarray:
        if slot not in self._slot_weights:
            self._slot_weights[slot] = self._summed(self._used_by(slot), self.theta)
        columns = self._features.columns(self._window_keys(slot, alignments.windows))
        return self._slot_weights[slot].take(columns).sum(axis=1)

    # Inference

    def log_probs(self, slot: int, pairs: Pairs) -> np.ndarray:
        """log p(form | lemma) for each pair, shape (pairs,). It is minus infinity if the slot lacks an edit for it."""
        lemmas, forms = [lemma for lemma, _ in pairs], [form for _, form in pairs]
        automaton = self.alphabets[slot].automaton
        numerator, denominator = (
            own.lattice().marginals(self._scores(slot, own))[0]
            for own in (Alignments(automaton, lemmas, forms), Alignments(automaton, lemmas))
        )
        return numerator - denominator

    def best_forms(
        self, slot: int, lemmas: Sequence[str], n: int, floor: float = HYPER.negligible
    ) -> Iterator[Spellings]:
        """For each lemma its n likeliest forms in the slot with p(form | lemma), less those below `floor`.

        There is at least one. A word is never empty, so where no other form is left the lemma stands in.
        """
        for start in range(0, len(lemmas), _BATCH):
            alignments = Alignments(self.alphabets[slot].automaton, lemmas[start : start + _BATCH])
            best = alignments.best_outputs(self._scores(slot, alignments), n, floor)
            for lemma, own in zip(lemmas[start:], best):
                yield [spelling for spelling in own if spelling[0]] or [(lemma, own[0][1])]

    # Training

    def fit(self, pairs: Sequence[Pairs], iterations: int) -> None:
        """Raise the posterior probability of θ given each slot's pairs, starting from its present value."""
        objective = self.objective(pairs)
        self.theta = minimize(objective, self.theta, 1 / HYPER.variance, iterations).astype(np.float32)

    def objective(self, pairs: Sequence[Pairs]) -> Objective:
        """Minus the log likelihood of the pairs as a function of θ, which first gets weights for their features.

        The gradient is the expected feature counts given the lemma, less those given the form too.
        """
        lattices, supported = [], []
        for slot, own in enumerate(pairs):
            lemmas, forms = zip(*own)
            automaton = self.alphabets[slot].automaton
            both = Alignments(automaton, lemmas, forms), Alignments(automaton, lemmas)
            lattices.append([(alignments.lattice(), alignments.windows) for alignments in both])
            supported.append(np.unique(self._window_keys(slot, both[1].windows)))
        self._add_parameters(supported)
        terms = [
            [(lattice, self._features.matrix(self._window_keys(slot, windows))) for lattice, windows in both]
            for slot, both in enumerate(lattices)
        ]
        used_by = [self._used_by(slot) for slot in range(len(pairs))]

        def objective(theta: np.ndarray) -> tuple[float, np.ndarray]:
            loss, gradient = 0.0, np.zeros(len(theta))
            for slot, used in enumerate(used_by):
                weights = self._summed(used, theta)[:-1]
                for sign, (lattice, features) in zip((-1, 1), terms[slot]):
                    log_sums, expected = lattice.marginals(features @ weights)
                    loss += sign * log_sums.sum()
                    gradient[used] += sign * (expected @ features)[self._columns[used]]
            return loss, gradient

        return objective

    def _add_parameters(self, supported: Sequence[np.ndarray]) -> None:
        """Give each slot's groups a weight of zero for each of the slot's feature keys that has none yet."""
        blocks = [(self._keys, self._groups)]
        for own, slot_groups in zip(supported, self._groups_of):
            blocks += [(own, np.full(len(own), group, np.int32)) for group in slot_groups]
        keys, groups = map(np.concatenate, zip(*blocks))
        theta = np.r_[self.theta, np.zeros(len(keys) - len(self.theta))]
        _, first = np.unique(conjoin("weight", keys, groups), return_index=True)
        self._set_parameters(keys[first], groups[first], theta[first])

    # Saving

    def to_state(self) -> State:
        return {
            "tags": self.tags,
            "alphabets": [alphabet.to_state() for alphabet in self.alphabets],
            "vowels": self.vowels,
            "weights": [self._keys, self._groups, self.theta],
        }

    @classmethod
    def from_state(cls, state: State) -> "SlotTransducers":
        tags, alphabets = list(map(tuple, state["tags"])), list(map(EditAlphabet.from_state, state["alphabets"]))
        if len(tags) != len(alphabets) or len({array.shape for array in state["weights"]}) != 1:
            raise ValueError("the transducers' parts differ in size")
        model = cls(tags, alphabets, state["vowels"])
        model._set_parameters(*state["weights"])
        return model
