"""A read-only map of strings that takes little more memory than its text."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator

_BLOCK = 24


class StringMap:
    """Sorted `key<TAB>value` lines in small blocks: one bisection and one `str.find` a look-up.

    A dict of four million pairs takes 700 MB and seconds to load; this takes a seventh and loads at once.
    Pairs that hold a tab in the key, or a line break or other control character below it, are left out.
    """

    def __init__(self, pairs: Iterable[tuple[str, str]] = ()) -> None:
        lines = [
            f"{key}\t{value}"
            for key, value in pairs
            if key and (key.isprintable() or min(key) > "\n") and "\n" not in value
        ]
        lines.sort()
        self._adopt(["\n" + "\n".join(lines[i : i + _BLOCK]) for i in range(0, len(lines), _BLOCK)])

    def _adopt(self, blocks: list[str]) -> None:
        self._blocks = blocks
        self._heads = [block[1 : block.index("\t")] for block in blocks]

    def get(self, key: str) -> str | None:
        index = bisect_right(self._heads, key) - 1
        if index < 0 or "\t" in key or "\n" in key:
            return None
        block = self._blocks[index]
        start = block.find(f"\n{key}\t")
        if start < 0:
            return None
        start += len(key) + 2
        end = block.find("\n", start)
        return block[start:end] if end >= 0 else block[start:]

    def items(self, prefix: str = "") -> Iterator[tuple[str, str]]:
        """The pairs whose key starts with `prefix`, in sorted order."""
        for index in range(max(bisect_right(self._heads, prefix) - 1, 0), len(self._blocks)):
            for line in self._blocks[index][1:].split("\n"):
                key, _, value = line.partition("\t")
                if key.startswith(prefix):
                    yield key, value
                elif key > prefix:
                    return

    def __contains__(self, key: str) -> bool:
        return self.get(key) is not None

    def __len__(self) -> int:
        return _BLOCK * (len(self._blocks) - 1) + self._blocks[-1].count("\n") if self._blocks else 0

    def to_state(self) -> list[str]:
        return self._blocks

    @classmethod
    def from_state(cls, state: list[str]) -> "StringMap":
        result = cls()
        result._adopt(state)
        return result
