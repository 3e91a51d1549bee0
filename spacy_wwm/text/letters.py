"""Many strings as one array of code points, so that they are cut, joined and hashed without a Python loop."""

from collections.abc import Sequence

import numpy as np

from . import letter_loops


class Strings:
    """String i is `codes[starts[i] : ends[i]]`. Cutting and choosing copy no letters."""

    def __init__(self, codes: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> None:
        self.codes, self.starts, self.ends = codes, starts, ends
        self.lengths = ends - starts

    def __len__(self) -> int:
        return len(self.starts)

    def cut(self, rows: np.ndarray, first: np.ndarray | int = 0, last: np.ndarray | int | None = None) -> "Strings":
        """`string[first:last]` of each of these rows, where 0 <= first <= last <= its length."""
        starts = self.starts[rows]
        return Strings(self.codes, starts + first, self.ends[rows] if last is None else starts + last)

    def texts(self) -> list[str]:
        strings = joined(self)
        text = strings.codes.tobytes().decode("utf-32-le", "surrogatepass")
        return [text[start:end] for start, end in zip(strings.starts.tolist(), strings.ends.tolist())]

    def keys(self) -> np.ndarray:
        """A key for each whole string: its letters as the digits of one number."""
        keys = np.empty(len(self.starts), np.uint64)
        letter_loops.whole_keys(self.codes, self.starts, self.ends, keys)
        return keys

    def endings(self, longest: int) -> np.ndarray:
        """Keys of shape (strings, longest + 1): column k stands for the last k letters, or for a shorter string."""
        return self._running_keys(self.ends - 1, -1, longest)

    def beginnings(self, longest: int) -> np.ndarray:
        """As `endings`, for the first k letters."""
        return self._running_keys(self.starts, 1, longest)

    def _running_keys(self, origins: np.ndarray, step: int, longest: int) -> np.ndarray:
        keys = np.empty((len(origins), longest + 1), np.uint64)
        letter_loops.running_keys(self.codes, origins, self.lengths, step, keys)
        return keys


class Letters(Strings):
    """A batch of words. Beyond either end of a word lies the letter 0."""

    def __init__(self, words: Sequence[str]) -> None:
        lengths = np.fromiter(map(len, words), np.int64, len(words))
        text = "\0".join(["", *words, ""]).encode("utf-32-le", "surrogatepass")
        ends = (lengths + 1).cumsum()
        super().__init__(np.frombuffer(bytearray(text), "<u4"), ends - lengths, ends)


def joined(*parts: Strings) -> Strings:
    """For each i, string i of all the parts in a row."""
    lengths = sum((part.lengths for part in parts[1:]), parts[0].lengths)
    starts = np.cumsum(lengths) - lengths
    codes, ends = np.empty(lengths.sum(), "<u4"), starts.copy()
    for part in parts:
        letter_loops.copy(part.codes, part.starts, part.lengths, codes, ends)
    return Strings(codes, starts, ends)


def stacked(*batches: Strings) -> Strings:
    """The strings of one batch after those of the other."""
    offsets = np.cumsum([0, *(len(batch.codes) for batch in batches)])
    return Strings(
        np.concatenate([batch.codes for batch in batches]),
        np.concatenate([batch.starts + offset for batch, offset in zip(batches, offsets)]),
        np.concatenate([batch.ends + offset for batch, offset in zip(batches, offsets)]),
    )
