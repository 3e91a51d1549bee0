"""Which changes fit a word, and how many words fit a change, without trying them all."""

import re
from collections import defaultdict
from collections.abc import Iterable

from ..ml.endings import EndingIndex
from .pattern import Change


class _Frame:
    """The changes that ask for one start and one end. An entry is (number, new start, new inner, new end)."""

    def __init__(self) -> None:
        self.plain: list[tuple[int, str, str, str]] = []
        self.inner: dict[str, list[tuple[int, str, str, str]]] = {}
        self.inner_sizes: list[int] = []


class ChangeIndex:
    """Applies many changes to a word at once. To find a word's bases, give it the reversed changes.

    Args:
        changes: They are named by their positions.
        reach: The greatest length of Y, which bounds the work that inner changes cost.
    """

    def __init__(self, changes: Iterable[Change], reach: int = 100) -> None:
        self._reach = reach
        frames: dict[str, dict[str, _Frame]] = defaultdict(lambda: defaultdict(_Frame))
        for number, change in enumerate(changes):
            frame = frames[change.old_end][change.old_start]
            entries = frame.inner.setdefault(change.old_inner, []) if change.has_inner else frame.plain
            entries.append((number, change.new_start, change.new_inner, change.new_end))
            if change.has_inner and len(change.old_inner) not in frame.inner_sizes:
                frame.inner_sizes.append(len(change.old_inner))
        # Every tail of an ending has an entry, so that the first miss ends a search.
        self._endings: dict[str, tuple[list[int], dict[str, _Frame]]] = {
            end[i:]: ([], {}) for end in frames for i in range(len(end) + 1)
        }
        for end, starts in frames.items():
            self._endings[end] = (sorted({len(start) for start in starts}), dict(starts))

    def apply(self, word: str) -> list[tuple[int, str]]:
        """(number of the change, result) for each way in which a change fits."""
        results: list[tuple[int, str]] = []
        for last in range(len(word), 0, -1):
            if (ending := self._endings.get(word[last:])) is None:
                break
            sizes, starts = ending
            for first in sizes:
                if first >= last or (frame := starts.get(word[:first])) is None:
                    continue
                stem = word[first:last]
                results += [(number, start + stem + end) for number, start, _, end in frame.plain]
                for size in frame.inner_sizes:
                    rightmost = len(stem) - size - 1
                    for i in range(rightmost, max(rightmost - self._reach, 0), -1):
                        if entries := frame.inner.get(stem[i : i + size]):
                            x, y = stem[:i], stem[i + size :]
                            results += [(n, f"{start}{x}{inner}{y}{end}") for n, start, inner, end in entries]
        return results


class MatchCounter:
    """Counts the places in a list of words where a change could apply: the paper's ν + μ."""

    def __init__(self, words: Iterable[str]) -> None:
        self._words = list(words)
        self._by_start, self._by_end = EndingIndex(self._words, from_start=True), EndingIndex(self._words)
        self._counts: dict[tuple[str, str | None, str], int] = {}
        self._insides: dict[tuple[str, str], str] = {}

    def __call__(self, change: Change) -> int:
        key = change.old_start, change.old_inner if change.has_inner else None, change.old_end
        if (count := self._counts.get(key)) is None:
            count = self._counts[key] = self._count(*key)
        return count

    def _count(self, start: str, inner: str | None, end: str) -> int:
        if inner is None:
            if start and end:
                return len(self._stems(start, end))
            return self._by_start.count(start, proper=True) if start else self._by_end.count(end, proper=True)
        if (text := self._insides.get((start, end))) is None:
            text = "".join(f"{stem[1:-1]}\n" for stem in self._stems(start, end) if len(stem) > 1)
            self._insides[start, end] = text
        if not inner:
            return len(text)
        overlaps = inner[0] in inner[1:]
        return len(re.findall(f"(?={re.escape(inner)})", text)) if overlaps else text.count(inner)

    def _stems(self, start: str, end: str) -> list[str]:
        """What lies between `start` and `end`, in each word that has both and more."""
        if self._by_start.count(start) <= self._by_end.count(end):
            found = self._by_start.find(start)
        else:
            found = self._by_end.find(end)
        words = map(self._words.__getitem__, found)
        size = len(start) + len(end)
        fitting = [word for word in words if word.startswith(start) and word.endswith(end) and len(word) > size]
        return [word[len(start) : len(word) - len(end)] for word in fitting]
