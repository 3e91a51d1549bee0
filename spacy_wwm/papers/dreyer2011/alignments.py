"""Monotonic 1-to-1 character alignments (2.1), as finite-state machines.

An alignment is a sequence of edits. `brechen` becomes `bricht` by `b r e:i c h e:t n:ε`, where a lone letter is
copied. Features look at windows of three edits, so a state remembers the last two.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise, zip_longest
from typing import Any, NamedTuple

import numpy as np

from ...compiled import kernel
from ...limits import MAX_TOKEN_LENGTH
from ...ml.alignment import Packed, pack, unpack
from ...ml.chain import Lattice
from ...ml.index import FeatureIndex
from ...state import State

EPSILON = -1
"""In place of a code point: no letter. The letter 0 is the boundary of a word."""
_END = -2
_COPY = 0
_BITS, _FIRST_COPY = 21, 2**19
"""A window is three numbers of `_BITS` bits: that of a change, or `_FIRST_COPY` plus a letter that is copied."""
_MASK = 2**_BITS - 1
_MOST_PREFIXES = 20_000
"""Ends the search for the best strings where the distribution is so flat that it would take too long."""

Edit = tuple[int, int]
"""The letter that it reads and the letter that it writes."""


class EditAutomaton(NamedTuple):
    """The edit sequences that an alphabet allows. Its states are in the order of their runs of insertions.

    State q has the arcs `starts[q]:starts[q + 1]`. `reads` and `writes` are by edit, and the others by arc.
    """

    starts: np.ndarray
    edits: np.ndarray
    targets: np.ndarray
    reads: np.ndarray
    writes: np.ndarray


class EditAlphabet:
    """The edits of one slot. Any letter may be copied; the other edits are the changes that the seeds show.

    Summing over all pairs of letters would take a million windows for each letter of a lemma.

    Args:
        edits: Shape (edits, 2). Row 0 stands for the copy of any letter.
        bigrams: The numbers of two edits that may stand side by side, shape (bigrams, 2).
        longest_run: The most insertions in a row, which keeps the sum over all outputs finite.
    """

    def __init__(self, edits: np.ndarray, bigrams: np.ndarray, longest_run: int) -> None:
        if not (0 <= bigrams.min() <= bigrams.max() < len(edits) and 0 <= longest_run <= MAX_TOKEN_LENGTH):
            raise ValueError("an alphabet of edits is out of range")
        self.edits, self.bigrams, self.longest_run = edits, bigrams, longest_run
        self.automaton = _automaton(edits, bigrams, longest_run)

    @classmethod
    def of_changes(cls, changes: Iterable[tuple[str, str]]) -> "EditAlphabet":
        """The alphabet that can rewrite each of these substrings as its partner, letter by letter from the left."""
        numbers: dict[Edit, int] = {(0, 0): _COPY}
        bigrams = {(_COPY, _COPY): None}
        longest = 0
        for source, output in changes:
            edits = zip_longest(map(ord, source), map(ord, output), fillvalue=EPSILON)
            own = [_COPY if old == new else numbers.setdefault((old, new), len(numbers)) for old, new in edits]
            bigrams.update(dict.fromkeys(pairwise([_COPY, *own, _COPY])))
            longest = max(longest, len(output) - len(source))
        return cls(np.array(list(numbers)), np.array(list(bigrams)), longest)

    def letters(self, windows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """What the three edits of each window read and what they write, both of shape (windows, 3)."""
        numbers = windows.astype(np.int64)[:, None] >> np.array([2 * _BITS, _BITS, 0]) & _MASK
        is_copy = numbers >= _FIRST_COPY
        changes = self.edits[np.where(is_copy, _COPY, numbers)]
        reads, writes = (np.where(is_copy, numbers - _FIRST_COPY, changes[..., side]) for side in (0, 1))
        return reads, writes

    def to_state(self) -> State:
        return {"edits": self.edits, "bigrams": self.bigrams, "longest_run": self.longest_run}

    @classmethod
    def from_state(cls, state: State) -> "EditAlphabet":
        return cls(state["edits"].reshape(-1, 2), state["bigrams"].reshape(-1, 2), state["longest_run"])


def _automaton(edits: np.ndarray, bigrams: np.ndarray, longest_run: int) -> EditAutomaton:
    """A state is (insertions in a row, the edit before last, the last edit)."""
    reads, writes = np.ascontiguousarray(edits.T, np.int64)
    followers = [bigrams[bigrams[:, 0] == edit, 1].tolist() for edit in range(len(edits))]
    arcs: dict[tuple[int, int, int], list[tuple[int, int, int]]] = {}
    waiting = [(0, _COPY, _COPY)]
    while waiting:
        run, _, last = state = waiting.pop()
        if state not in arcs:
            targets = [(run + 1 if reads[edit] == EPSILON else 0, last, edit) for edit in followers[last]]
            arcs[state] = [target for target in targets if target[0] <= longest_run]
            waiting += arcs[state]
    numbers = {state: number for number, state in enumerate(sorted(arcs))}
    targets = [target for state in numbers for target in arcs[state]]
    return EditAutomaton(
        np.cumsum([0, *(len(arcs[state]) for state in numbers)]),
        np.array([edit for _, _, edit in targets]),
        np.array([numbers[target] for target in targets]),
        reads,
        writes,
    )


class Alignments:
    """For each of a batch of strings, the lattice of its alignments with any output, or with a given one.

    Attributes:
        windows: The distinct windows on the arcs, as `EditAlphabet.letters` takes them. Methods take a score for each.
    """

    def __init__(self, automaton: EditAutomaton, inputs: Sequence[str], outputs: Sequence[str] | None = None) -> None:
        given = pack([""] * len(inputs) if outputs is None else outputs)
        composed = _compose(automaton, pack(inputs), given, outputs is not None)
        self._bounds, self._starts, self._targets, self._letters, windows = composed
        index = FeatureIndex.fit(windows.view(np.uint64))
        self.windows, self._labels = index.keys, index.columns(windows.view(np.uint64))

    def lattice(self) -> Lattice:
        """For sums over all alignments, and the expected count of each window."""
        sources = np.repeat(np.arange(len(self._starts) - 1, dtype=np.int32), np.diff(self._starts))
        return Lattice(self._bounds, sources, self._targets, self._labels)

    def best_outputs(self, scores: np.ndarray, n: int, floor: float) -> Iterator[list[tuple[str, float]]]:
        """For each input its n likeliest outputs, each summed over its alignments, with their probabilities.

        Args:
            scores: The log weight of each window, shape (windows,).
            n: How many to find.
            floor: Outputs that are less probable are left out, unless there is no other.
        """
        chances = _push_weights(self._bounds, self._starts, self._targets, self._labels, scores)
        arcs = self._starts, self._targets, self._letters, chances
        for first, end in pairwise(self._bounds.tolist()):
            codes, sizes, masses = _best_strings(first, end, *arcs, n, floor)
            text, width = unpack(codes), codes.shape[1]
            strings = [text[row * width : row * width + size] for row, size in enumerate(sizes.tolist())]
            yield list(zip(strings, masses.tolist()))


@kernel(allocates=True)
def _compose(
    automaton: EditAutomaton, inputs: Packed, outputs: Packed, has_outputs: bool
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Compose the automaton with each input, and with its output if `has_outputs`.

    A node is (letters read, state, letters written), and nodes are numbered in that order, which is topological.
    Every path ends by copying the final boundary.

    Returns:
        Each input's first node and then the number of nodes, shape (inputs + 1,); each node's first arc and then the
        number of arcs, shape (nodes + 1,); and the target, the written letter and the window of each arc.
    """
    bounds, starts = [0], [0]
    targets, letters, windows = [0][:0], [0][:0], [0][:0]  # empty lists, of a type that Numba can tell
    states = len(automaton.starts) - 1
    for k in range(len(inputs.starts) - 1):
        x = inputs.codes[inputs.starts[k] : inputs.starts[k + 1]]
        y = outputs.codes[outputs.starts[k] : outputs.starts[k + 1]]
        final = len(x) * states * len(y)
        history = np.full(final + 1, -1, np.int64)  # the last two edits at each node that is reached
        numbers = np.empty(final + 1, np.int64)
        history[0] = _FIRST_COPY << _BITS | _FIRST_COPY
        first_arc = len(targets)
        for node in range(final):
            if history[node] < 0:
                continue
            i, state, j = node // (states * len(y)), node // len(y) % states, node % len(y)
            at_end = i == len(x) - 1
            for arc in range(automaton.starts[state], automaton.starts[state + 1]):
                edit = automaton.edits[arc]
                read, written = automaton.reads[edit], automaton.writes[edit]
                if edit == _COPY:
                    read, written, edit = x[i], _END if at_end else x[i], _FIRST_COPY + x[i]
                elif read != EPSILON and (at_end or read != x[i]):
                    continue
                advances = has_outputs and written != EPSILON
                if advances and written != (_END if j == len(y) - 1 else y[j]):
                    continue
                target = ((i + (read != EPSILON)) * states + automaton.targets[arc]) * len(y) + j + advances
                target = final if written == _END else target
                window = history[node] << _BITS | edit
                history[target] = window & (2 ** (2 * _BITS) - 1)
                targets.append(target)
                letters.append(written)
                windows.append(window)
            numbers[node] = len(starts) - 1
            starts.append(len(targets))
        numbers[final] = len(starts) - 1
        starts.append(len(targets))
        bounds.append(len(starts) - 1)
        for arc in range(first_arc, len(targets)):
            targets[arc] = numbers[targets[arc]]
    nodes = np.array(bounds), np.array(starts)
    return nodes[0], nodes[1], np.array(targets, np.int32), np.array(letters, np.int32), np.array(windows)


@kernel(allocates=True)
def _push_weights(
    bounds: np.ndarray, starts: np.ndarray, targets: np.ndarray, labels: np.ndarray, scores: np.ndarray
) -> np.ndarray:
    """The probability of each arc given its source, shape (arcs,), by a backward pass. The arrays are `_compose`'s."""
    backward, chances = np.full(bounds[-1], -np.inf), np.zeros(len(targets))
    for k in range(len(bounds) - 1):
        backward[bounds[k + 1] - 1] = 0.0
        for node in range(bounds[k + 1] - 2, bounds[k] - 1, -1):
            best, total = -np.inf, 0.0
            for arc in range(starts[node], starts[node + 1]):
                best = max(best, scores[labels[arc]] + backward[targets[arc]])
            if best == -np.inf:
                continue
            for arc in range(starts[node], starts[node + 1]):
                chances[arc] = np.exp(scores[labels[arc]] + backward[targets[arc]] - best)
                total += chances[arc]
            for arc in range(starts[node], starts[node + 1]):
                chances[arc] /= total
            backward[node] = best + np.log(total)
    return chances


@kernel(allocates=True)
def _best_strings(
    first: int,
    end: int,
    starts: np.ndarray,
    targets: np.ndarray,
    letters: np.ndarray,
    chances: np.ndarray,
    n: int,
    floor: float,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Branch and bound over the prefixes of the output: no string is likelier than a prefix of it.

    The lattice has the nodes `first:end` of `_compose`'s arrays, and `chances` come from `_push_weights`.

    Returns:
        The letters of up to n strings, shape (strings, longest), their lengths and their probabilities; best first.
    """
    # `steps[levels[d] : levels[d + 1]]` holds (letter, node, mass) for the ways in which the prefix of d - 1 letters
    # goes on. `waiting` holds (mass, length, last letter) for prefixes, and the likeliest of the longest is on top.
    steps, waiting = [(0, first, 1.0)], [(1.0, 0, 0)]
    levels, prefix = np.arange(end - first + 2), np.zeros(end - first, np.int32)
    found = [(0.0, prefix)][:0]
    bound = 0.0
    for _ in range(_MOST_PREFIXES):
        while waiting and waiting[-1][0] <= bound:
            waiting.pop()
        if not waiting:
            break
        mass, length, letter = waiting.pop()
        if letter == _END:
            place = len(found)
            while place and found[place - 1][0] < mass:
                place -= 1
            found.insert(place, (mass, prefix[1:length].copy()))
            if len(found) > n:
                found.pop()
            bound = max(floor, found[-1][0] if len(found) == n else 0.0)
            continue
        prefix[length] = letter
        level = levels[length + 1]
        while len(steps) > level:
            steps.pop()
        for step in range(levels[length], levels[length + 1]):
            if steps[step][0] == letter:
                _step_from(steps[step][1], steps[step][2], starts, targets, letters, chances, steps, level)
        siblings = len(waiting)
        for following, _, share in steps[level:]:
            place = siblings
            while place < len(waiting) and waiting[place][2] != following:
                place += 1
            total = share + (waiting.pop(place)[0] if place < len(waiting) else 0.0)
            place = siblings
            while place < len(waiting) and waiting[place][0] < total:
                place += 1
            waiting.insert(place, (total, length + 1, following))
        levels[length + 2] = len(steps)
    while len(found) > 1 and found[-1][0] < floor:
        found.pop()
    sizes, masses = np.array([len(string) for _, string in found]), np.array([mass for mass, _ in found])
    codes = np.zeros((len(found), sizes.max()), np.int32)
    for row in range(len(found)):
        for k in range(sizes[row]):
            codes[row, k] = found[row][1][k]
    return codes, sizes, masses


@kernel(allocates=True)
def _step_from(
    node: int,
    mass: float,
    starts: np.ndarray,
    targets: np.ndarray,
    letters: np.ndarray,
    chances: np.ndarray,
    steps: list[tuple[Any, Any, float]],
    level: int,
) -> None:
    """Add to `steps[level:]` the ways to write one more letter. At most one arc of a node writes none."""
    while node >= 0:
        silent = -1
        for arc in range(starts[node], starts[node + 1]):
            if letters[arc] == EPSILON:
                silent = arc
            elif chances[arc] > 0:
                place = level
                while place < len(steps) and steps[place][1] != targets[arc]:
                    place += 1
                if place == len(steps):
                    steps.append((np.int64(letters[arc]), np.int64(targets[arc]), 0.0))
                steps[place] = steps[place][0], steps[place][1], steps[place][2] + mass * chances[arc]
        node, mass = (targets[silent], mass * chances[silent]) if silent >= 0 else (-1, 0.0)
