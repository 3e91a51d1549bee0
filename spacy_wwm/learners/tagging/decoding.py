"""From running text to each word's likely tags. A word's profile is all that this needs of it out of context."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...compiled import int64, kernel
from ...text.letter_loops import append
from ...text.rankings import DIGITS, ENTRY_END, UNIT
from .hyperparameters import HYPER
from .scoring import PADDING, CandidateTags, TagScorer, likeliest_tags

_ROOM = HYPER.candidates
_RANKING_END = "\x1e"
_ZERO, _AFTER_ENTRY, _AFTER_RANKING = map(ord, ["0", ENTRY_END, _RANKING_END])


class Calibration(NamedTuple):
    """From scores in context to the probabilities that users see. The hyperparameters say what the last two do."""

    score_temperature: float
    marginal_temperature: float
    class_weight: float


class Decoder:
    """Tags sentences, given the profiles of their words.

    A profile is a row of float32 as bytes: the word's vector, its candidate tags or -1, and what votes add to each.
    """

    def __init__(self, scorer: TagScorer, calibration: Calibration) -> None:
        self._scorer, self._calibration = scorer, calibration
        self._packer = RankingPacker(scorer.tagset.names)
        self._width = scorer.tag_vectors.shape[1]

    def profiles(self, votes: np.ndarray, vectors: np.ndarray, scores: np.ndarray) -> list[bytes]:
        """From some words' records of `VOTE`, their vectors, and their scores out of context, shape (words, tags)."""
        rows = np.zeros((len(vectors), self._width + 2 * _ROOM), np.float32)
        rows[:, : self._width], rows[:, self._width : -_ROOM] = vectors, likeliest_tags(scores)
        _add_support(votes, self._scorer.weights.trust[1], rows)
        return rows.view(f"V{rows.strides[0]}").ravel().tolist()

    def rank(self, profiles: Sequence[bytes], opens: Sequence[bool]) -> tuple[list[int], list[str]]:
        """Each word's best tag, and its likely ones as `rankings.unpack` reads them. The first opens a sentence."""
        scorer, size = self._scorer, len(profiles)
        rows, linked = np.frombuffer(b"".join(profiles), np.float32).reshape(size, -1), np.logical_not(opens)
        spaced = np.zeros((size + PADDING * (sum(opens) + 1), self._width), np.float32)
        starts, nodes = np.empty(size + 1, np.int64), np.empty((3, size * _ROOM), np.int64)
        support = np.empty(size * _ROOM, np.float32)
        count = _lay_out(rows, linked, scorer.tagset.class_numbers, spaced, starts, nodes, support)
        places, tags, classes = nodes[:, :count]
        candidates = CandidateTags(starts, places, tags)

        score_temperature, marginal_temperature, class_weight = self._calibration
        scores = scorer.match(scorer.network.predict(spaced), candidates) + support[:count]
        marginals = scorer.decode(candidates, scores / score_temperature, linked, beam=HYPER.beam)
        probabilities = np.empty(count)
        calibrate(marginals, starts, classes, marginal_temperature, class_weight, probabilities)
        return self._packer.pack(tags, probabilities, starts, HYPER.least_probability)


@kernel
def _add_support(votes: np.ndarray, trust: np.ndarray, profiles: np.ndarray) -> None:
    """Add the weight of each vote to the candidate that it is for, if there is one."""
    for number in range(len(votes)):
        vote = votes[number]
        row = profiles[vote["word"]]
        for column in range(len(row) - 2 * _ROOM, len(row) - _ROOM):
            if row[column] == vote["tag"]:
                row[column + _ROOM] += trust[vote["kind"]]


@kernel
def _lay_out(
    profiles: np.ndarray,
    linked: np.ndarray,
    classes: np.ndarray,
    spaced: np.ndarray,
    starts: np.ndarray,
    nodes: np.ndarray,
    support: np.ndarray,
) -> int:
    """Take the profiles of running words apart, and return the number of their candidates.

    Args:
        profiles: Shape (words, width + 2 candidates).
        linked: Whether a word follows the one before it, shape (words,).
        classes: The word class of each tag, shape (tags,).
        spaced: Zeros, which get the vectors as `scoring.padded` places them.
        starts: Gets each word's first candidate, then their number, shape (words + 1,).
        nodes: Gets each candidate's row in `spaced`, its tag and its word class, shape (3, room).
        support: Gets what votes add to its score, shape (room,).
    """
    width, place, count = spaced.shape[1], -1, 0
    for word in range(len(profiles)):
        place += 1 if linked[word] else 1 + PADDING
        for unit in range(width):
            spaced[place, unit] = profiles[word, unit]
        starts[word] = count
        for column in range(width, width + _ROOM):
            tag = int64(profiles[word, column])
            if tag >= 0:
                nodes[0, count], nodes[1, count], nodes[2, count] = place, tag, classes[tag]
                support[count] = profiles[word, column + _ROOM]
                count += 1
    starts[len(profiles)] = count
    return count


@kernel
def calibrate(
    marginals: np.ndarray,
    starts: np.ndarray,
    classes: np.ndarray,
    temperature: float,
    class_weight: float,
    probabilities: np.ndarray,
) -> None:
    """Flatten each word's probabilities, and weigh each by a power of its class's total.

    Args:
        marginals: Each candidate's probability, shape (candidates,). They are overwritten.
        starts: Each word's first candidate, then their number, shape (words + 1,).
        classes: Each candidate's word class, shape (candidates,).
        temperature: Divides the log probabilities.
        class_weight: The power.
        probabilities: Gets the results, which sum to 1 for each word, shape (candidates,).
    """
    for word in range(len(starts) - 1):
        nodes, total = range(starts[word], starts[word + 1]), 0.0
        for node in nodes:
            marginals[node] **= 1 / temperature
        for node in nodes:
            mass = 0.0
            for other in nodes:
                mass += marginals[other] * (classes[other] == classes[node])
            probabilities[node] = marginals[node] * mass**class_weight
            total += probabilities[node]
        for node in nodes:
            probabilities[node] /= total


class RankingPacker:
    """Writes rankings of the given names as `text/rankings.py` reads them, a batch at a time."""

    def __init__(self, names: Sequence[str]) -> None:
        plain = (name.replace(ENTRY_END, " ").replace(_RANKING_END, " ") for name in names)
        encoded = [name.encode("utf-8", "surrogatepass") for name in plain]
        self._names = np.frombuffer(bytearray().join(encoded), np.uint8)
        self._bounds = np.cumsum([0, *map(len, encoded)])
        self._longest_entry = DIGITS + max(map(len, encoded)) + 1

    def pack(
        self, numbers: np.ndarray, probabilities: np.ndarray, starts: np.ndarray, least: float
    ) -> tuple[list[int], list[str]]:
        """The number of each ranking's best name, and the ranking as a string.

        Args:
            numbers: The name of each entry, shape (entries,).
            probabilities: Its probability, shape (entries,). They are overwritten.
            starts: Each ranking's first entry, then their number, shape (rankings + 1,). None is empty.
            least: Less likely entries are left out, but for the best.
        """
        best, text = np.empty(len(starts) - 1, np.int64), np.empty(len(numbers) * self._longest_entry, np.uint8)
        size = _write(numbers, probabilities, starts, least, self._names, self._bounds, best, text)
        return best.tolist(), str(text.data[: size - 1], "utf-8", "surrogatepass").split(_RANKING_END)


@kernel
def _write(
    numbers: np.ndarray,
    probabilities: np.ndarray,
    starts: np.ndarray,
    least: float,
    names: np.ndarray,
    bounds: np.ndarray,
    best: np.ndarray,
    text: np.ndarray,
) -> int:
    """Fill `best` and the bytes of `text` for `RankingPacker.pack`, and return the number of those."""
    size = 0
    for ranking in range(len(best)):
        for rank in range(starts[ranking + 1] - starts[ranking]):
            entry = starts[ranking]
            for other in range(entry + 1, starts[ranking + 1]):
                entry = other if probabilities[other] > probabilities[entry] else entry
            if rank == 0:
                best[ranking] = numbers[entry]
            elif probabilities[entry] < least:
                break
            units, probabilities[entry] = int64(probabilities[entry] * UNIT + 0.5), -1.0
            for place in range(DIGITS - 1, -1, -1):
                text[size + place], units = _ZERO + units % 10, units // 10
            size = append(names, bounds[numbers[entry]], bounds[numbers[entry] + 1], text, size + DIGITS) + 1
            text[size - 1] = _AFTER_ENTRY
        text[size - 1] = _AFTER_RANKING
    return size
