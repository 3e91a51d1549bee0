"""Work is done once per word type, in batches, and remembered in bounded memory."""

from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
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
        with suppress(KeyError):
            return list(map(values.__getitem__, keys))
        missing = [key for key in dict.fromkeys(keys) if key not in values]
        values.update(zip(missing, compute(missing), strict=True))
        if len(values) > self.size:
            self.clear()
        return list(map(values.__getitem__, keys))

    def fill(self, keys: Sequence[K], compute: Callable[[list[int]], Sequence[V]]) -> list[V]:
        """A quicker `lookup` for distinct keys, in which `compute` is given the positions of the new ones."""
        values = self._values
        found: list[Any] = list(map(values.get, keys))
        if missing := [n for n, value in enumerate(found) if value is None]:
            for n, value in zip(missing, compute(missing), strict=True):
                found[n] = values[keys[n]] = value
            if len(values) > self.size:
                self.clear()
        return found

    def clear(self) -> None:
        self._values = {}

    def __len__(self) -> int:
        return len(self._values)

    def __reduce__(self) -> tuple[Any, ...]:
        return Cache, (self.size,)
