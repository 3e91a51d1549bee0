"""Many words as one array of code points, so that their endings are hashed without a Python loop."""

from collections.abc import Sequence

import numpy as np

_BASE = np.uint64(0x100000001B3)


class Letters:
    """A batch of words. Beyond either end of a word lies the letter 0."""

    def __init__(self, words: Sequence[str]) -> None:
        self.lengths = np.fromiter(map(len, words), np.int64, len(words))
        text = "\0".join(["", *words, ""]).encode("utf-32-le", "surrogatepass")
        self.codes = np.frombuffer(text, "<u4")
        self.ends = np.cumsum(self.lengths + 1)
        self.starts = self.ends - self.lengths

    def keys(self) -> np.ndarray:
        """A key for each whole word: its letters as the digits of one number, modulo 2⁶⁴."""
        places = np.arange(len(self.codes) - 1) - np.repeat(self.starts - 1, self.lengths + 1)
        powers = np.cumprod(np.full(self.lengths.max(initial=0) + 1, _BASE))
        return np.add.reduceat(self.codes[:-1] * powers[places], self.starts - 1)

    def endings(self, longest: int) -> np.ndarray:
        """Keys of shape (words, longest + 1): column k stands for the last k letters, or for a shorter word."""
        places = np.maximum(self.ends[:, None] - 1 - np.arange(longest), self.starts[:, None] - 1)
        return running_keys(self.codes[places])

    def beginnings(self, longest: int) -> np.ndarray:
        """As `endings`, for the first k letters."""
        return running_keys(self.codes[np.minimum(self.starts[:, None] + np.arange(longest), self.ends[:, None])])


def running_keys(codes: np.ndarray) -> np.ndarray:
    """(rows, n) letters -> (rows, n + 1) keys, of which column k stands for the first k letters of its row."""
    keys = np.ones((codes.shape[1] + 1, len(codes)), dtype=np.uint64)
    for k, column in enumerate(codes.T):
        keys[k + 1] = keys[k] * _BASE + column
    return keys.T
