"""Two transducers, of which one reads and writes backwards.

Each decides an edit without knowing what it will write later, and they err in different places: going forwards the
stem is changed before the ending is known, and going backwards the reverse. Both propose forms, and a form's
probability is the weighted geometric mean of theirs.
"""

import math
from collections.abc import Mapping, Sequence

from ...state import State
from ...text.tags import Tag
from .tables import Table
from .transducer import Cell, Transducer

_BACKWARD_SHARE = 0.42


def _mirrored(forms: Mapping[Tag, str]) -> dict[Tag, str]:
    return {tag: form[::-1] for tag, form in forms.items()}


def _mirrored_parts(parts: Sequence[Sequence[Table]]) -> list[list[Table]]:
    return [[Table(lemma[::-1], _mirrored(forms), weight) for lemma, forms, weight in tables] for tables in parts]


def _mirrored_cells(cells: Sequence[Cell]) -> list[Cell]:
    return [Cell(lemma[::-1], tag, _mirrored(known)) for lemma, tag, known in cells]


class TwoWay:
    def __init__(self, forward: Transducer, backward: Transducer) -> None:
        self.forward, self.backward = forward, backward

    @classmethod
    def fit(cls, parts: Sequence[Sequence[Table]], effort: float = 1.0, seed: int = 0) -> "TwoWay":
        return cls(Transducer.fit(parts, effort, seed), Transducer.fit(_mirrored_parts(parts), effort, seed + 1))

    def write(self, cells: Sequence[Cell], width: int, floor: float) -> list[list[tuple[str, float]]]:
        """Each cell's likeliest forms with their probabilities, best first. One that has no rival is not rechecked."""
        results = self.forward.write(cells, width, floor)
        doubtful = [k for k, forms in enumerate(results) if forms[0][1] < 1 - floor]
        second = self.backward.write(_mirrored_cells([cells[k] for k in doubtful]), width, floor)
        ahead = {(k, form): math.log(mass) for k in doubtful for form, mass in results[k]}
        back = {(k, form[::-1]): math.log(mass) for k, forms in zip(doubtful, second) for form, mass in forms}
        only_ahead, only_back = [key for key in ahead if key not in back], [key for key in back if key not in ahead]
        ahead.update(
            zip(only_back, self.forward.log_probs([cells[k] for k, _ in only_back], [f for _, f in only_back]))
        )
        back.update(zip(only_ahead, self._backward([cells[k] for k, _ in only_ahead], [f for _, f in only_ahead])))
        masses: dict[int, dict[str, float]] = {k: {} for k in doubtful}
        for (k, form), score in ahead.items():
            masses[k][form] = math.exp(max(_mean(score, back[k, form]), -500))
        for k, forms in masses.items():
            total = sum(forms.values())
            results[k] = sorted(((form, mass / total) for form, mass in forms.items()), key=lambda pair: -pair[1])[
                :width
            ]
        return results

    def log_probs(self, cells: Sequence[Cell], forms: Sequence[str]) -> list[float]:
        return list(map(_mean, self.forward.log_probs(cells, forms), self._backward(cells, forms)))

    def _backward(self, cells: Sequence[Cell], forms: Sequence[str]) -> list[float]:
        return self.backward.log_probs(_mirrored_cells(cells), [form[::-1] for form in forms])

    def to_state(self) -> State:
        return {"forward": self.forward.to_state(), "backward": self.backward.to_state()}

    @classmethod
    def from_state(cls, state: State, parts: Sequence[Sequence[Table]]) -> "TwoWay":
        forward = Transducer.from_state(state["forward"], parts)
        return cls(forward, Transducer.from_state(state["backward"], _mirrored_parts(parts)))


def _mean(forward: float, backward: float) -> float:
    return (1 - _BACKWARD_SHARE) * forward + _BACKWARD_SHARE * backward
