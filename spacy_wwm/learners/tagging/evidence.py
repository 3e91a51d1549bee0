"""What is known about a batch of words: features, and votes for tags.

A source, such as the known words that end alike, casts ballots: rows of a table of tags, each with a weight. A word's
ballots from one source are summed into a vote for each tag. The model learns a weight for each kind of vote.

The keys of features, the numbers of sources and the kinds of votes are part of the model format.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ...compiled import fast_kernel, int64, kernel
from ...ml.loglinear import FeatureIndex, template_seed
from ...ml.network import SparseRows


class VoteSource(IntEnum):
    FORM = 0  # the word itself
    FOLDED = 1  # the word in any letter case
    ANALYSIS = 2  # rules that lead to a known lemma
    TAIL = 3  # the longest known word that it ends with
    STEM = 4  # the known words that begin most like it
    ENDING = 5  # the known words that end most like it
    DICTIONARY = 6  # the tags that a dictionary lists
    LEMMA = 7  # rules that lead to a dictionary's lemma


GRADES = 4
"""How strong a source is for a word, from 0 to 3. `GRADES * source + grade` is the ballot's `strength`."""
_SHARES = (0.03, 0.1, 0.25, 0.5, 0.75, 0.97)
VOTE_KINDS = 1 + len(VoteSource) * GRADES * (len(_SHARES) + 1)
"""One for each strength and each band of a tag's share of the source's votes. Kind 0 is a withheld vote."""

FEATURE = np.dtype([("key", "u8"), ("word", "i4"), ("value", "f4")])
BALLOT = np.dtype([("word", "i4"), ("strength", "i4"), ("row", "i4"), ("weight", "f4")])
VOTE = np.dtype([("word", "i4"), ("tag", "i4"), ("kind", "i4")])

_ODD, _MIXED_BITS = np.uint64(0x9E3779B97F4A7C15), np.uint64(29)
_GRADE, _VOTE = template_seed("grade"), template_seed("vote")


class Evidence(NamedTuple):
    """Records of `FEATURE` and of `VOTE`, in any order, for words numbered below `size`."""

    size: int
    features: np.ndarray
    votes: np.ndarray

    def vectors(self, index: FeatureIndex, embeddings: np.ndarray) -> np.ndarray:
        """The sum of each word's embeddings, weighted by their values, shape (words, width)."""
        sums = np.zeros((self.size, embeddings.shape[1]), np.float32)
        _add_embeddings(self.features, index.columns(self.features["key"]), embeddings, sums)
        return sums


def records(dtype: np.dtype, size: int, **fields: np.ndarray | float) -> np.ndarray:
    """An array of so many records, with the given fields."""
    array = np.empty(size, dtype)
    for name, values in fields.items():
        array[name] = values
    return array


def tally(ballots: np.ndarray, tags: SparseRows, tag_features: SparseRows) -> tuple[np.ndarray, np.ndarray]:
    """Sum ballots into votes. Each tag feature's share is a feature too, so a lemma's gender counts for new tags.

    Args:
        ballots: Records of `BALLOT`. Those of one word and strength lie side by side.
        tags: The table whose rows they name, shape (rows, tags).
        tag_features: The features of each tag, shape (tags, tag features).

    Returns:
        Records of `FEATURE` and of `VOTE`.
    """
    room = 4 * len(ballots) + 64
    while True:
        features, votes = np.empty(4 * room, FEATURE), np.empty(room, VOTE)
        feature_count, vote_count = _tally(ballots, *tags, tag_features.indices, tag_features.indptr, features, votes)
        if feature_count < len(features) and vote_count < len(votes):
            return features[:feature_count], votes[:vote_count]
        room = max(feature_count // 4, vote_count) + 1


@kernel
def joined(key: np.uint64, part: int) -> np.uint64:
    """One step of `loglinear.conjoin`, from a `template_seed` on. `add_feature` takes the last."""
    return (key ^ np.uint64(part)) * _ODD


@kernel
def add_feature(features: np.ndarray, count: int, word: int, key: np.uint64, value: float) -> int:
    """Write record number `count`, and return the new count. Past the end, records are only counted."""
    record = features[min(count, len(features) - 1)]
    record["key"], record["word"], record["value"] = key ^ (key >> _MIXED_BITS), word, value
    return count + 1


@kernel
def _tally(
    ballots: np.ndarray,
    counts: np.ndarray,
    tags: np.ndarray,
    row_starts: np.ndarray,
    parts: np.ndarray,
    part_starts: np.ndarray,
    features: np.ndarray,
    votes: np.ndarray,
) -> tuple[int, int]:
    """`tally`, with its two tables as CSR arrays. Fills `features` and `votes`, and returns how many there are."""
    sums, voted = np.zeros(len(part_starts), np.float32), np.zeros(len(part_starts), np.int64)
    shares, shared = np.zeros(len(parts) + 1, np.float32), np.zeros(len(parts) + 1, np.int64)
    feature_count = vote_count = tag_count = int64(0)
    for number in range(len(ballots)):
        ballot = ballots[number]
        word, strength = int64(ballot["word"]), int64(ballot["strength"])
        for entry in range(row_starts[ballot["row"]], row_starts[ballot["row"] + 1]):
            voted[tag_count] = tags[entry]
            tag_count += sums[tags[entry]] == 0
            sums[tags[entry]] += ballot["weight"] * counts[entry]
        following = ballots[min(number + 1, len(ballots) - 1)]
        if not tag_count or (
            number + 1 < len(ballots) and following["word"] == word and following["strength"] == strength
        ):
            continue
        total, part_count = 0.0, 0
        for k in range(tag_count):
            total += sums[voted[k]]
        for k in range(tag_count):
            tag = voted[k]
            share, sums[tag] = np.float32(sums[tag] / total), 0
            vote = votes[min(vote_count, len(votes) - 1)]
            vote["word"], vote["tag"], vote["kind"] = word, tag, 1 + strength * (len(_SHARES) + 1)
            for bound in _SHARES:
                vote["kind"] += bound < share
            vote_count += 1
            for entry in range(part_starts[tag], part_starts[tag + 1]):
                shared[part_count] = parts[entry]
                part_count += shares[parts[entry]] == 0
                shares[parts[entry]] += share
        feature_count = add_feature(features, feature_count, word, joined(_GRADE, strength), 1.0)
        for k in range(part_count):
            key = joined(joined(_VOTE, strength // 2), shared[k])
            feature_count = add_feature(features, feature_count, word, key, np.float64(shares[shared[k]]))
            shares[shared[k]] = 0
        tag_count = int64(0)
    return feature_count, vote_count


@fast_kernel
def _add_embeddings(features: np.ndarray, columns: np.ndarray, embeddings: np.ndarray, sums: np.ndarray) -> None:
    for number in range(len(features)):
        if columns[number] >= 0:
            target, source = sums[features[number]["word"]], embeddings[columns[number]]
            value = features[number]["value"]
            for unit in range(len(target)):
                target[unit] += value * source[unit]
