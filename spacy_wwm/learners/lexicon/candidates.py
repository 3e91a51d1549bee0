"""Every word that the rules make of a list and that the list lacks. Words are keys here, as there are millions."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...ml.arrays import group_starts, ranges
from ...ml.endings import EndingIndex
from ...ml.index import FeatureIndex
from ...ml.keys import conjoin, keys_of
from ...ml.spans import Spans, join
from ...rules.pattern import Rule
from ...text.tags import Tag
from .hyperparameters import HYPER

_BLOCK = 2**17


class Proposals(NamedTuple):
    """Arrays with a row for each time that a rule makes an unlisted word of a listed one."""

    keys: np.ndarray
    bases: np.ndarray
    rules: np.ndarray
    productivities: np.ndarray
    """The rule's, among the bases whose stems end as this one's does."""

    def take(self, rows: np.ndarray) -> "Proposals":
        return Proposals(*(column[rows] for column in self))

    def groups(self) -> tuple[np.ndarray, np.ndarray]:
        """Where the proposals of each word begin, and how many they are."""
        starts = group_starts(self.keys)
        return starts, np.diff(starts, append=len(self.keys))


class _Matches(NamedTuple):
    """The bases that one left side fits, sorted by ending, with the keys and the lengths of their stems."""

    bases: np.ndarray
    stems: np.ndarray
    lengths: np.ndarray
    runs: np.ndarray
    """(contexts, bases): a number from 0 for each run of stems that end in the same so many letters."""


def propose(spans: Spans, tags: Sequence[Tag], rules: Sequence[Rule]) -> tuple[Proposals, np.ndarray]:
    """Apply the rules to the list wherever they are productive.

    Args:
        spans: The listed words, which are the bases.
        tags: The tag of each.
        rules: Rules that change only the ends of words.

    Returns:
        The proposals, by word and the most productive first. Then how many relatives each base has and should have,
        shape (4, bases): the listed words that rules make of it without and with a change at its start, and the same
        two as the productivities lead one to expect.
    """
    listed = FeatureIndex.fit(spans.word_keys())
    starts, ends = Spans([rule.change.new_start for rule in rules]), Spans([rule.change.new_end for rule in rules])
    start_keys, end_keys = starts.word_keys()[:, None], ends.word_keys()[:, None]
    at_start = np.array([rule.change.has_start for rule in rules], dtype=np.int64)
    relatives = np.zeros((4, len(tags)))
    parts = [Proposals(*(np.zeros(0, dtype) for dtype in (np.uint64, np.int32, np.int32, np.float32)))]
    for group, matches in _matches(spans, tags, rules):
        pieces = min(len(group) * len(matches.bases) // _BLOCK + 1, len(group))
        for some in np.array_split(group, pieces) if pieces > 1 else [group]:
            keys = join(
                start_keys[some], starts.lengths[some, None], join(matches.stems, matches.lengths, end_keys[some])
            )
            hits = listed.columns(keys) >= 0
            rows, columns, productivities = _productive(hits, matches.runs)
            cells = rows * len(matches.bases) + columns
            found = Proposals(keys.take(cells), matches.bases[columns], some[rows], productivities)
            hit, counted = hits.take(cells), at_start[found.rules] * len(tags) + found.bases
            np.add.at(relatives[:2].ravel(), counted[hit], 1.0)
            np.add.at(relatives[2:].ravel(), counted, productivities.astype(np.float64))
            parts.append(found.take(np.flatnonzero(~hit)))
    found = Proposals(*map(np.concatenate, zip(*parts)))
    # One sort does for both orders, with the productivity in the key's lowest byte.
    byte, ranks = np.uint64(8), ((1 - found.productivities) * 255).astype(np.uint64)
    found = found.take(np.argsort(found.keys << byte | ranks, kind="stable"))
    firsts, sizes = found.groups()
    return found.take(np.repeat(np.add.reduceat(found.productivities, firsts) >= HYPER.min_total, sizes)), relatives


def _productive(hits: np.ndarray, runs: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The cells of `hits` (rules, bases) that are worth proposing: their rows, columns and productivities.

    A productivity is the share of hits among the other bases of a run, smoothed by that of the wider run.
    """
    height, count = hits.shape
    sizes = [np.bincount(run) for run in runs]
    hit_rows, hit_columns = np.divmod(np.flatnonzero(hits), count)
    sums = [np.bincount(hit_rows * (run[-1] + 1) + run[hit_columns], None, height * (run[-1] + 1)) for run in runs]
    overall = np.bincount(hit_rows, None, height) / (count + HYPER.smoothing)
    estimates = sums[1].reshape(height, -1) + HYPER.smoothing * overall[:, None]
    rows, promising = np.nonzero(estimates >= HYPER.min_proposal / 2 * (sizes[1] + HYPER.smoothing))
    widths = sizes[1][promising]
    rows, columns = np.repeat(rows, widths), ranges(sizes[1].cumsum()[promising] - widths, widths)
    own = hits.take(rows * count + columns)
    shares = overall[rows] - own / (count + HYPER.smoothing)
    for size, total, run in zip(sizes, sums, runs):
        shares *= HYPER.smoothing
        shares += total.take(rows * len(size) + run.take(columns)) - own
        shares /= (size + (HYPER.smoothing - 1.0)).take(run).take(columns)
    kept = np.flatnonzero(shares >= HYPER.min_proposal)
    return rows[kept], columns[kept], shares[kept].astype(np.float32)


def _matches(spans: Spans, tags: Sequence[Tag], rules: Sequence[Rule]) -> Iterator[tuple[np.ndarray, _Matches]]:
    """For each left side: the numbers of its rules, and where it fits."""
    sides: dict[tuple[int, int], dict[tuple[str, Tag], list[int]]] = defaultdict(lambda: defaultdict(list))
    for number, (change, tag, _) in enumerate(rules):
        sides[len(change.old_start), len(change.old_end)][change.old_start + change.old_end, tag].append(number)
    tag_keys = keys_of(map("|".join, tags))
    by_ending = np.array(EndingIndex(spans.words).find(""), dtype=np.int32)
    for (start, end), groups in sides.items():
        bases = by_ending[spans.lengths[by_ending] >= start + end + HYPER.min_stem]
        first, last = spans.starts[bases] + start, spans.ends[bases] - end
        letters = join(spans.between(first - start, first), np.array(start), spans.between(last, last + end))
        wanted = Spans([text for text, _ in groups]).word_keys(), keys_of("|".join(tag) for _, tag in groups)
        found = FeatureIndex(conjoin("side", *wanted)).columns(conjoin("side", letters, tag_keys[bases]))
        order = np.flatnonzero(found >= 0)
        order = order[np.argsort(found[order], kind="stable")]
        bases, first, last, found = bases[order], first[order], last[order], found[order]
        contexts = spans.between(np.maximum(last - np.array(HYPER.contexts)[:, None], first), last)
        runs = np.cumsum(contexts != np.roll(contexts, 1, axis=1), axis=1)
        stems, lengths, numbers = spans.between(first, last), last - first, list(groups.values())
        for low, high in pairwise([*group_starts(found).tolist(), len(found)]):
            matches = _Matches(
                bases[low:high], stems[low:high], lengths[low:high], runs[:, low:high] - runs[:, low, None]
            )
            yield np.array(numbers[found[low]], dtype=np.int32), matches
