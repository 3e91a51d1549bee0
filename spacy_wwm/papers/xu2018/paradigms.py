"""Statistical paradigms and their pruning (Xu et al. 2018, section 6)."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

Suffixes = tuple[str, ...]


class Paradigm(NamedTuple):
    """A set of `suffixes`, its `support`, the number of roots that take exactly these, and the commonest `roots`."""

    suffixes: Suffixes
    support: int
    roots: tuple[str, ...]

    @property
    def reliable(self) -> bool:
        return len(self.suffixes) > 1 and self.support > 1


def suffixes_by_root(pairs: Iterable[tuple[str, str]]) -> dict[str, Suffixes]:
    taken = defaultdict(set)
    for root, suffix in pairs:
        taken[root].add(suffix)
    return {root: tuple(sorted(suffixes)) for root, suffixes in taken.items()}


def group_paradigms(taken: Mapping[str, Suffixes], counts: Mapping[str, int]) -> list[Paradigm]:
    """The best supported first."""
    roots = defaultdict(list)
    for root in sorted(taken, key=lambda root: -counts.get(root, 0)):
        roots[taken[root]].append(root)
    paradigms = [Paradigm(suffixes, len(members), tuple(members[:5])) for suffixes, members in roots.items()]
    return sorted(paradigms, key=lambda paradigm: (-paradigm.support, paradigm.suffixes))


class ParadigmPruner:
    """Cuts a suffix set down to its best intersection S with a reliable one, by score(S) = sum of conf(s) (eq. 5)."""

    def __init__(self, paradigms: Iterable[Paradigm], confidence: Mapping[str, float]) -> None:
        reliable = [paradigm.suffixes for paradigm in paradigms if paradigm.reliable]
        self._rows = {suffix: row for row, suffix in enumerate(confidence)}
        self._scores = np.zeros((len(confidence), len(reliable) + 1), dtype=np.float32)  # the last set is empty
        for column, suffixes in enumerate(reliable):
            self._scores[[self._rows[s] for s in suffixes], column] = [confidence[s] for s in suffixes]

    def prune(self, suffixes: Suffixes) -> Suffixes:
        scores = self._scores[[self._rows[suffix] for suffix in suffixes]]
        return tuple(suffix for suffix, score in zip(suffixes, scores[:, scores.sum(axis=0).argmax()]) if score)
