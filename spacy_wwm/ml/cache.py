"""Work is done once per word type, in batches, and remembered in bounded memory."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import partial
from itertools import compress, count, repeat
from operator import is_
from typing import Any, Generic, TypeVar

from ..limits import CACHE_SIZE

K = TypeVar("K", bound=Hashable)
V = TypeVar("V")
_ABSENT: Any = object()


class Cache(Generic[K, V]):
    """Results by key. A full cache starts again empty: common words are back within a batch or two.

    Threads need no lock, as a dict that a reader holds is replaced, never emptied.
    """

    def __init__(self, size: int = CACHE_SIZE) -> None:
        self.size = size
        self._values: dict[K, V] = {}

    def lookup(self, keys: Sequence[K], compute: Callable[[list[K]], Sequence[V]]) -> list[V]:
        """The value of each key; `compute` is called once, with the distinct keys that are new."""
        return self._lookup(lambda: keys, compute)

    def lookup_rows(self, columns: Sequence[Sequence[Any]], compute: Callable[[list[K]], Sequence[V]]) -> list[V]:
        """`lookup` for the rows of these columns. A list of them all would keep the garbage collector busy."""
        return self._lookup(partial(zip, *columns), compute)

    def _lookup(self, keys: Callable[[], Iterable[Any]], compute: Callable[[list[K]], Sequence[V]]) -> list[V]:
        values = self._values
        found: list[Any] = list(map(values.get, keys(), repeat(_ABSENT)))
        if any(is_new := list(map(is_, found, repeat(_ABSENT)))):
            wanted = list(compress(keys(), is_new))
            new = list(dict.fromkeys(wanted))
            values.update(zip(new, compute(new), strict=True))
            for place, key in zip(compress(count(), is_new), wanted):
                found[place] = values[key]
            if len(values) > self.size:
                self.clear()
        return found

    def clear(self) -> None:
        self._values = {}

    def __len__(self) -> int:
        return len(self._values)

    def __reduce__(self) -> tuple[Any, ...]:
        return Cache, (self.size,)
