"""The transducer's compiled loops: scoring the next edit, learning from a script, and beam search.

    h = relu(sum of the features' embeddings)      P(action) = softmax(W h + sum_k [exemplar k advises it] g_k . h)

Training is plain stochastic gradient descent, one edit at a time, and not the Adagrad of `ml.network`. Adagrad speeds
up rare features, which then learn a tag's forms by heart; here the common ones learn first, and serve unseen tags.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...compiled import fastmath_subroutine, kernel, subroutine
from ...ml.index import KeyTable, find_columns, slot_of
from .edits import COPY, DELETE, OTHER, PASTE, REPEAT, STOP
from .features import (
    ADVICE,
    ATOMS,
    EXEMPLAR_SIZE,
    EXEMPLARS,
    HEAD,
    LENGTH,
    POINTER,
    SEGMENT,
    TEXT,
    EncodedCells,
    advance,
    describe,
    describe_exemplars,
)

_ODD = 0x2545F4914F6CDD1D
_FORBIDDEN = -1e9
_SURE = 0.99
"""From a step whose action is this likely, there is nothing to learn."""
_ATOM_COUNT = len(ATOMS)
_MAX_GROWTH = 60
"""The insertions that a form may have."""


class EditScorer(NamedTuple):
    """A transducer's network."""

    templates: np.ndarray
    """A salt and four places in ATOMS, shape (templates, 5)."""
    gains: np.ndarray
    """The value of each template's features, shape (templates,)."""
    features: KeyTable
    """Those that have an embedding, with room for more."""
    used: np.ndarray
    """How many they are, shape (1,)."""
    vectors: np.ndarray
    """The embeddings, shape (capacity, hidden)."""
    output: np.ndarray
    """W and then the g_k, shape (actions + EXEMPLARS, hidden)."""


class Noise(NamedTuple):
    """The chances that a template is dropped for one step or hidden for a whole form, and that a unit is dropped."""

    dropout: np.ndarray
    blackout: np.ndarray
    hidden_dropout: float


class Schedule(NamedTuple):
    """Which features and steps training attends to.

    Most edits, such as the copies of a stem, are soon learned, and then only cost time.
    """

    admission: float
    """A new feature's chance to get an embedding, at a step that the network got wholly wrong."""
    skip_chances: np.ndarray
    """The chance that a step is skipped, by the times in a row that the network was sure of it, shape (streaks,)."""
    streaks: np.ndarray
    """Those times for each of `EncodedCells.actions`, by the segment's number modulo 4, shape (actions, 4)."""

    @classmethod
    def of(cls, cells: EncodedCells, admission: float = 0.0, skip_chances: Sequence[float] = (0.0,)) -> "Schedule":
        return cls(admission, np.array(skip_chances), np.zeros((len(cells.actions), 4), np.uint8))


class _Workspace(NamedTuple):
    """Room for one step. `keys`, `rows` and `values` describe its features."""

    atoms: np.ndarray
    keys: np.ndarray
    rows: np.ndarray
    values: np.ndarray
    hidden: np.ndarray
    back: np.ndarray
    scores: np.ndarray


@kernel(allocates=True)
def _workspace(net: EditScorer) -> _Workspace:
    size, (outputs, hidden) = len(net.templates), net.output.shape
    return _Workspace(
        np.zeros(_ATOM_COUNT, np.int64),
        np.zeros(size, np.int64),
        np.zeros(size, np.int64),
        np.zeros(size, np.float32),
        np.zeros(hidden, np.float32),
        np.zeros(hidden, np.float32),
        np.zeros(outputs, np.float32),
    )


@subroutine
def _scramble(key: int) -> int:
    key *= _ODD
    return key ^ (key >> 29) & 0x7FFFFFFFF


@subroutine
def _chance(seed: int) -> float:
    return (_scramble(_scramble(seed)) & 0xFFFF) / 0x10000


@fastmath_subroutine
def _predict(
    net: EditScorer, cells: EncodedCells, item: int, state: np.ndarray, work: _Workspace, noise: Noise, seed: int
) -> int:
    """Leave the actions' probabilities in `work.scores`, and return the number of features."""
    templates, gains, features, _, vectors, output = net
    atoms, keys, rows, values, hidden, _, scores = work
    describe(cells, item, state, atoms)
    count, darkness = 0, _chance(seed >> 24)
    for t in range(len(templates)):
        a, b, c, d = atoms[templates[t, 1]], atoms[templates[t, 2]], atoms[templates[t, 3]], atoms[templates[t, 4]]
        if (a | b | c | d) < 0 or darkness < noise.blackout[t]:
            continue
        keys[count] = _scramble(_scramble(_scramble(_scramble(templates[t, 0] + a) + b) + c) + d)
        values[count] = gains[t]
        if noise.dropout[t]:
            values[count] /= 1 - noise.dropout[t]
            count -= _chance(seed + t) < noise.dropout[t]
        count += 1
    find_columns(features, keys[:count], rows)
    for h in range(len(hidden)):
        hidden[h] = 0
    for f in range(count):
        row, value = rows[f], values[f]
        if row >= 0:
            for h in range(len(hidden)):
                hidden[h] += value * vectors[row, h]
    for h in range(len(hidden)):
        hidden[h] = max(hidden[h], np.float32(0))
    if noise.hidden_dropout:
        for h in range(len(hidden)):
            kept = _chance(seed + 512 + h) >= noise.hidden_dropout
            hidden[h] *= np.float32(kept / (1 - noise.hidden_dropout))
    for unit in range(len(scores)):
        total = np.float32(0)
        for h in range(len(hidden)):
            total += output[unit, h] * hidden[h]
        scores[unit] = total
    actions = len(scores) - EXEMPLARS
    for k in range(EXEMPLARS):
        if atoms[ADVICE + k * EXEMPLAR_SIZE] >= 0:
            scores[atoms[ADVICE + k * EXEMPLAR_SIZE]] += scores[actions + k]
    is_read = cells.spans[item, 0] + state[POINTER] == cells.spans[item, 1]
    if is_read:
        scores[COPY] = scores[DELETE] = _FORBIDDEN
    if _is_last_segment(cells, item, state) and not (is_read and state[LENGTH]):
        scores[STOP] = _FORBIDDEN
    if not state[LENGTH]:
        scores[REPEAT] = _FORBIDDEN
    if state[HEAD] < 2:
        scores[PASTE] = _FORBIDDEN
    top, total = scores[0], np.float32(0)
    for action in range(actions):
        top = max(top, scores[action])
    for action in range(actions):
        scores[action] = np.exp(scores[action] - top) if scores[action] - top > -14 else 0
        total += scores[action]
    for action in range(actions):
        scores[action] /= total
    return count


@fastmath_subroutine
def _descend(
    net: EditScorer, work: _Workspace, count: int, action: int, rate: float, admission: float, seed: int
) -> None:
    """A gradient step. A new feature gets its vector by chance, and only where the model errs: rare ones seldom do."""
    _, _, features, used, vectors, output = net
    slots, known = features
    atoms, keys, rows, values, hidden, back, errors = work
    errors[action] -= 1
    for k in range(EXEMPLARS):
        advice = atoms[ADVICE + k * EXEMPLAR_SIZE]
        errors[len(errors) - EXEMPLARS + k] = errors[advice] if advice >= 0 else 0
    energy = np.float32(0)
    for h in range(len(hidden)):
        back[h] = 0
        energy += hidden[h] * hidden[h]
    for unit in range(len(errors)):
        if abs(errors[unit]) > 0.002:
            change = np.float32(rate * errors[unit])
            damped = np.float32(change / (1 + rate * energy))
            for h in range(len(hidden)):
                back[h] += change * output[unit, h]
                output[unit, h] -= damped * hidden[h]
    for h in range(len(hidden)):
        back[h] *= np.float32(hidden[h] > 0)
    for f in range(count):
        row, value = rows[f], values[f]
        if row < 0 and used[0] < len(known) and _chance(seed + 1024 + f) < -admission * errors[action] * value:
            slot = slot_of(features, keys[f])
            if slots[slot] < 0:
                slots[slot], known[used[0]] = used[0], keys[f]
                used[0] += 1
            row = slots[slot]
        if row >= 0:
            for h in range(len(hidden)):
                vectors[row, h] -= value * back[h]


@kernel(allocates=True)
def follow(
    net: EditScorer,
    cells: EncodedCells,
    noise: Noise,
    order: np.ndarray,
    rates: np.ndarray,
    schedule: Schedule,
    seed: int,
) -> np.ndarray:
    """Score the cells' own scripts, and learn from them.

    Args:
        net: The network, which is updated in place.
        cells: The cells, encoded with their forms.
        noise: What to hide from the network.
        order: The cells to take, which may repeat, shape (turns,).
        rates: The learning rate of each turn, or 0 just to score, shape (turns,).
        schedule: Its streaks are updated in place.
        seed: Decides the noise.

    Returns:
        The log probability of each turn's script but for the skipped steps, shape (turns,).
    """
    admission, skip_chances, streaks = schedule
    work, log_probs = _workspace(net), np.zeros(len(order))
    for turn, item in enumerate(order):
        first, beyond = cells.places[cells.spans[item, 0]], cells.places[cells.spans[item, 1] + 1]
        state, step = np.zeros(TEXT + 2 * (beyond - first), np.int64), first
        while step < beyond:
            action, step_seed = cells.actions[step], ((seed + turn) << 24) + ((step - first + state[SEGMENT]) << 11)
            place = step, state[SEGMENT] % streaks.shape[1]
            is_complete = action != DELETE and state[LENGTH] >= cells.cuts[item, state[SEGMENT]]
            if is_complete and not _is_last_segment(cells, item, state):
                action = STOP
            else:
                step += 1
            if _chance(step_seed + 2047) < skip_chances[streaks[place]]:
                describe_exemplars(cells, item, state, work.atoms)  # all that `advance` reads
            else:
                count = _predict(net, cells, item, state, work, noise, step_seed)
                log_probs[turn] += np.log(work.scores[action] + 1e-6)
                is_sure = work.scores[action] >= _SURE
                streaks[place] = min(streaks[place] + 1, len(skip_chances) - 1) if is_sure else 0
                if rates[turn] > 0 and not is_sure:
                    _descend(net, work, count, action, rates[turn], admission, step_seed)
            advance(cells, item, state, work.atoms, action)
    return log_probs


@kernel(allocates=True)
def search(
    net: EditScorer, cells: EncodedCells, quiet: Noise, width: int, floor: float
) -> tuple[np.ndarray, np.ndarray]:
    """Find each cell's likeliest scripts by beam search.

    Args:
        net: The network.
        cells: The cells.
        quiet: Noise whose chances are all 0.
        width: The hypotheses to keep.
        floor: Hypotheses that are less than this many times as likely as the best are dropped.

    Returns:
        The letters that the scripts write, padded with zeros, shape (cells, width, longest); and the scripts'
        probabilities, or 0 where fewer were found, shape (cells, width).
    """
    longest = 0
    for item in range(len(cells.spans)):
        longest = max(longest, cells.spans[item, 1] - cells.spans[item, 0] + _MAX_GROWTH)
    texts, found = np.zeros((len(cells.spans), width, longest), np.int32), np.zeros((len(cells.spans), width))
    work, beams, masses = _workspace(net), np.zeros((2, width, TEXT + longest), np.int64), np.zeros((2, width))
    for item in range(len(cells.spans)):
        _search_cell(net, cells, item, work, quiet, floor, beams, masses, texts[item], found[item])
    return texts, found


@subroutine
def _search_cell(
    net: EditScorer,
    cells: EncodedCells,
    item: int,
    work: _Workspace,
    quiet: Noise,
    floor: float,
    beams: np.ndarray,
    masses: np.ndarray,
    texts: np.ndarray,
    found: np.ndarray,
) -> None:
    """`beams` and `masses` hold the hypotheses of this step and of the next, by turns."""
    width, longest = texts.shape
    for k in range(width):
        masses[0, k] = k == 0
    for i in range(TEXT):
        beams[0, 0, i] = 0
    for step in range(cells.spans[item, 1] - cells.spans[item, 0] + _MAX_GROWTH + _inner_segments(cells, item)):
        now, then = step % 2, 1 - step % 2
        best = 0.0
        for k in range(width):
            best = max(best, masses[now, k], found[k])
            masses[then, k] = 0
        for k in range(width):
            if masses[now, k] <= floor * best:
                continue
            state = beams[now, k]
            _predict(net, cells, item, state, work, quiet, item)
            for action in range(len(work.scores) - EXEMPLARS):
                mass = masses[now, k] * work.scores[action]
                if mass <= floor * best / 2 or action == OTHER:
                    continue
                is_final = action == STOP and _is_last_segment(cells, item, state)
                rivals = found if is_final else masses[then]
                worst = _least(rivals)
                if mass <= rivals[worst]:
                    continue
                rivals[worst] = mass
                if is_final:
                    for i in range(longest):
                        texts[worst, i] = state[TEXT + i] if i < state[LENGTH] else 0
                else:
                    for i in range(TEXT + state[LENGTH]):
                        beams[then, worst, i] = state[i]
                    advance(cells, item, beams[then, worst], work.atoms, action)
        if not masses[then, 0]:
            break


@subroutine
def _is_last_segment(cells: EncodedCells, item: int, state: np.ndarray) -> bool:
    return cells.segments[item, state[SEGMENT] + 1] < 0


@subroutine
def _inner_segments(cells: EncodedCells, item: int) -> int:
    count = 0
    while cells.segments[item, count + 1] >= 0:
        count += 1
    return count


@subroutine
def _least(values: np.ndarray) -> int:
    least = 0
    for k in range(len(values)):
        if values[k] < values[least]:
            least = k
    return least
