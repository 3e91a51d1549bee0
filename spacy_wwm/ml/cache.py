"""Work is done once per word type, in batches, and remembered in bounded memory."""

from collections.abc import Callable, Hashable, Sequence
from itertools import filterfalse
from typing import Any, Generic, TypeVar

from ..limits import CACHE_SIZE

K = TypeVar("K", bound=Hashable)
V = TypeVar("V")


class Cache(Generic[K, V]):
    """Results by key. A full cache starts again empty: common words are back within a batch or two.

    Threads need no lock, as a dict that a reader holds is replaced, never emptied.
    """

    def __init__(self, size: int = CACHE_SIZE) -> None:
        self.size = size
        self._values: dict[K, V] = {}

    def lookup(self, keys: Sequence[K], compute: Callable[[list[K]], Sequence[V]]) -> list[V]:
        """The value of each key; `compute` is called once, with the distinct keys that are new."""
        values = self._values
        if missing := list(dict.fromkeys(filterfalse(values.__contains__, keys))):
            values.update(zip(missing, compute(missing), strict=True))
            if len(values) > self.size:
                self.clear()
        return list(map(values.__getitem__, keys))

    def clear(self) -> None:
        self._values = {}

    def __len__(self) -> int:
        return len(self._values)

    def __reduce__(self) -> tuple[Any, ...]:
        return Cache, (self.size,)
