"""What is known about a batch of words: features, and votes for tags.

A source, such as the known words that end alike, casts ballots: rows of a table of tags, each with a weight. A word's
ballots from one source are summed into a vote for each tag. The model learns a weight for each kind of vote.

The keys of features, the numbers of sources and the kinds of votes are part of the model format.
"""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ...compiled import int64, kernel, subroutine
from ...ml.index import FeatureIndex
from ...ml.keys import finished_key, joined_key, template_seed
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

_GRADE, _VOTE = template_seed("grade"), template_seed("vote")
_FEATURES, _BALLOTS, _VOTES = range(3)


class Evidence(NamedTuple):
    """Records about a batch of words, which kernels fill. Past the end of an array, records are only counted.

    Attributes:
        features: Records of `FEATURE`, in any order.
        ballots: Records of `BALLOT`. Those of one word and strength lie side by side.
        votes: Records of `VOTE`, in any order.
        sizes: How many records there are of each of the three kinds.
    """

    features: np.ndarray
    ballots: np.ndarray
    votes: np.ndarray
    sizes: np.ndarray

    @classmethod
    def with_room(cls, room: int) -> "Evidence":
        """No records yet, and room for so many of each kind."""
        return cls(np.empty(room, FEATURE), np.empty(room, BALLOT), np.empty(room, VOTE), np.zeros(3, np.int64))

    def extend(self, more: np.ndarray) -> None:
        """Add records of `FEATURE` or of `BALLOT`."""
        kind, array = (_FEATURES, self.features) if more.dtype == FEATURE else (_BALLOTS, self.ballots)
        room = array[self.sizes[kind] :][: len(more)]
        room[:] = more[: len(room)]
        self.sizes[kind] += len(more)

    def trimmed(self) -> "Evidence | None":
        """Without the unused room, or None if there was too little."""
        features, ballots, votes = sizes = self.sizes.tolist()
        if max(sizes) >= len(self.features):
            return None
        return Evidence(self.features[:features], self.ballots[:ballots], self.votes[:votes], self.sizes)

    def vectors(self, words: int, index: FeatureIndex, embeddings: np.ndarray) -> np.ndarray:
        """The sum of each word's embeddings, weighted by their values, shape (words, width)."""
        sums = np.zeros((words, embeddings.shape[1]), np.float32)
        _add_embeddings(self.features, index.columns(self.features["key"]), embeddings, sums)
        return sums


def records(dtype: np.dtype, size: int, **fields: np.ndarray | float) -> np.ndarray:
    """An array of so many records, with the given fields."""
    array = np.empty(size, dtype)
    for name, values in fields.items():
        array[name] = values
    return array


@subroutine
def add_feature(evidence: Evidence, word: int, key: int, value: float) -> None:
    """Add a feature, whose key lacks only the step of `finished_key`."""
    record = evidence.features[min(evidence.sizes[_FEATURES], len(evidence.features) - 1)]
    record["key"], record["word"], record["value"] = finished_key(key), word, value
    evidence.sizes[_FEATURES] += 1


@subroutine
def strength_of(source: int, grade: int) -> int:
    """A ballot's strength. A grade beyond the range is taken as the nearest."""
    return GRADES * source + min(max(grade, 0), GRADES - 1)


@subroutine
def cast_ballot(evidence: Evidence, word: int, strength: int, row: int, weight: float) -> None:
    record = evidence.ballots[min(evidence.sizes[_BALLOTS], len(evidence.ballots) - 1)]
    record["word"], record["strength"], record["row"], record["weight"] = word, strength, row, weight
    evidence.sizes[_BALLOTS] += 1


@subroutine
def ballot_count(evidence: Evidence) -> int:
    """The number of those that found room."""
    return min(evidence.sizes[_BALLOTS], len(evidence.ballots))


@subroutine
def _add_vote(evidence: Evidence, word: int, tag: int, strength: int, share: float) -> None:
    record = evidence.votes[min(evidence.sizes[_VOTES], len(evidence.votes) - 1)]
    record["word"], record["tag"], record["kind"] = word, tag, 1 + strength * (len(_SHARES) + 1)
    for bound in _SHARES:
        record["kind"] += bound < share
    evidence.sizes[_VOTES] += 1


def tally(evidence: Evidence, tags: SparseRows, tag_features: SparseRows) -> None:
    """Sum the ballots into votes. Each tag feature's share is a feature too, so a lemma's gender counts for new tags.

    Args:
        evidence: Has the ballots, and gets the votes and the features.
        tags: The table whose rows the ballots name, shape (rows, tags).
        tag_features: The features of each tag, shape (tags, tag features).
    """
    size = len(tag_features.indptr) + len(tag_features.indices)
    _tally(evidence, tags, tag_features, np.zeros((2, size), np.float32), np.empty((2, size), np.int64))


@kernel
def _tally(evidence: Evidence, tags: SparseRows, parts: SparseRows, zeros: np.ndarray, room: np.ndarray) -> None:
    """The loop of `tally`. Row 0 of `zeros` sums by tag and row 1 by tag feature, and `room` lists the cells in use."""
    ballots, sums, shares, voted, shared = (
        evidence.ballots[: ballot_count(evidence)],
        zeros[0],
        zeros[1],
        room[0],
        room[1],
    )
    tag_count = 0
    for number in range(len(ballots)):
        ballot, following = ballots[number], ballots[min(number + 1, len(ballots) - 1)]
        word, strength = int64(ballot["word"]), int64(ballot["strength"])
        for entry in range(tags.indptr[ballot["row"]], tags.indptr[ballot["row"] + 1]):
            voted[tag_count] = tags.indices[entry]
            tag_count += sums[tags.indices[entry]] == 0
            sums[tags.indices[entry]] += ballot["weight"] * tags.data[entry]
        goes_on = number + 1 < len(ballots) and following["word"] == word and following["strength"] == strength
        if goes_on or not tag_count:
            continue
        total, part_count = 0.0, 0
        for k in range(tag_count):
            total += sums[voted[k]]
        for k in range(tag_count):
            tag = voted[k]
            share, sums[tag] = np.float32(sums[tag] / total), 0
            _add_vote(evidence, word, tag, strength, float(share))
            for entry in range(parts.indptr[tag], parts.indptr[tag + 1]):
                shared[part_count] = parts.indices[entry]
                part_count += shares[parts.indices[entry]] == 0
                shares[parts.indices[entry]] += share
        add_feature(evidence, word, joined_key(_GRADE, strength), 1.0)
        for k in range(part_count):
            key = joined_key(joined_key(_VOTE, strength // 2), shared[k])
            add_feature(evidence, word, key, float(shares[shared[k]]))
            shares[shared[k]] = 0
        tag_count = 0


@kernel(fastmath=True)
def _add_embeddings(features: np.ndarray, columns: np.ndarray, embeddings: np.ndarray, sums: np.ndarray) -> None:
    for number in range(len(features)):
        if columns[number] >= 0:
            target, source = sums[features[number]["word"]], embeddings[columns[number]]
            value = features[number]["value"]
            for unit in range(len(target)):
                target[unit] += value * source[unit]
