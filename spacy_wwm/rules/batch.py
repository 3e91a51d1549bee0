"""Changes applied to a whole batch of words at once, in arrays. `index.py` does it for one word."""

from collections.abc import Sequence

import numpy as np

from ..ml.arrays import groups_and_places, rows_of
from ..ml.keys import Lookup
from ..ml.loglinear import FeatureIndex, conjoin
from ..text.letters import Letters, Strings, joined
from .pattern import Change


class Frames:
    """Pairs of a beginning and an ending, either of which may be empty. `keys` has one for each pair."""

    def __init__(self, starts: Strings, ends: Strings) -> None:
        self.keys = conjoin("frame", starts.keys(), ends.keys())
        self._pairs = FeatureIndex.fit(self.keys)
        self._sides = [(FeatureIndex.fit(side.keys()), side.lengths.max(initial=0)) for side in (starts, ends)]

    def __call__(self, words: Strings) -> tuple[np.ndarray, ...]:
        """(word, first, last, key) for each pair that lies around a stem `word[first:last]`, in the words' order."""
        start_rows, start_sizes, start_keys = self._side(words, at_end=False)
        end_rows, end_sizes, end_keys = self._side(words, at_end=True)
        end, start = rows_of(start_rows, end_rows)
        rows, first, last = end_rows[end], start_sizes[start], (words.lengths[end_rows] - end_sizes)[end]
        keys = conjoin("frame", start_keys[start], end_keys[end])
        fits = np.flatnonzero((first < last) & (self._pairs.columns(keys) >= 0))
        return rows[fits], first[fits], last[fits], keys[fits]

    def _side(self, words: Strings, at_end: bool) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        index, longest = self._sides[at_end]
        rows, sizes = groups_and_places(np.minimum(words.lengths, longest + 1))
        keys = (words.cut(rows, words.lengths[rows] - sizes) if at_end else words.cut(rows, 0, sizes)).keys()
        found = np.flatnonzero(index.columns(keys) >= 0)
        return rows[found], sizes[found], keys[found]


def spell_out(changes: Sequence[Change]) -> list[Letters]:
    """Each of their six parts."""
    return [Letters([change[part] for change in changes]) for part in range(len(Change._fields))]


class ChangeTable:
    """`Change.apply` for many changes and many words. To find the words' bases, give it the reversed changes.

    Args:
        changes: They are named by their positions.
        reach: The greatest length of Y, which bounds the work that inner changes cost.
    """

    def __init__(self, changes: Sequence[Change], reach: int) -> None:
        old_start, self._start, old_inner, self._inner, old_end, self._end = spell_out(changes)
        self._frames = Frames(old_start, old_end)
        frames, inner = self._frames.keys, old_inner.lengths + self._inner.lengths > 0
        self._changes = Lookup(np.where(inner, conjoin("inner", frames, old_inner.keys()), frames))
        self._inner_frames = FeatureIndex.fit(frames[inner])
        shapes = [(size, y) for size in np.unique(old_inner.lengths[inner]) for y in range(1, reach + 1)]
        self._inner_sizes, self._y_sizes = np.array(shapes, np.int64).reshape(-1, 2).T

    def apply(self, words: Strings) -> tuple[np.ndarray, np.ndarray, Strings]:
        """Find each way in which a change fits one of the words.

        Returns:
            The word's position and the change's, both of shape (fits,), and the string that each fit gives.
        """
        rows, first, last, frames = self._frames(words)
        # The old inner letters lie from `left` to `right`. Without an inner change, X takes the whole stem.
        open_to = np.flatnonzero(self._inner_frames.columns(frames) >= 0)
        fit, shape = np.nonzero((last - first)[open_to, None] > self._inner_sizes + self._y_sizes)
        fit = open_to[fit]
        right = last[fit] - self._y_sizes[shape]
        left = right - self._inner_sizes[shape]
        inner = conjoin("inner", frames[fit], words.cut(rows[fit], left, right).keys())

        found, numbers = self._changes(np.concatenate([frames, inner]))
        left, right = np.concatenate([last, left])[found], np.concatenate([last, right])[found]
        frame = np.concatenate([np.arange(len(rows)), fit])[found]
        x, y = words.cut(rows[frame], first[frame], left), words.cut(rows[frame], right, last[frame])
        start, inner_letters, end = (part.cut(numbers) for part in (self._start, self._inner, self._end))
        return rows[frame], numbers, joined(start, x, inner_letters, y, end)
