"""The transducer's choice of the next edit: one hidden layer over sparse features, with its training and search.

    h = relu(sum of the features' vectors)        P(action) = softmax(W h + sum_k [guide k advises it] g_k . h)

Each step depends on the last, and touches a few dozen rows of a large matrix, so these loops are compiled.
"""

from typing import NamedTuple

import numpy as np
from numba import njit

from .edits import (
    ADVICE,
    ATOMS,
    COPY,
    DELETE,
    GUIDE_SIZE,
    GUIDES,
    HEAD,
    LENGTH,
    OTHER,
    PASTE,
    POINTER,
    REPEAT,
    STOP,
    TEXT,
    Batch,
    advance,
    describe,
)

_ATOM_COUNT = len(ATOMS)
_MAX_GROWTH = 60
"""The letters by which a form may be longer than its lemma."""
_ODD = 0x2545F4914F6CDD1D


class Network(NamedTuple):
    """templates: (templates, 5), a salt and four atoms; keys: (capacity,), of which `used[0]` are in use;
    table: open-addressed, from a key to its row or -1; vectors: (capacity, hidden); output: (actions + GUIDES, hidden).
    """

    templates: np.ndarray
    keys: np.ndarray
    used: np.ndarray
    table: np.ndarray
    vectors: np.ndarray
    output: np.ndarray


class Schedule(NamedTuple):
    """The learning rate falls linearly from `rate` to `final_rate`. The others are probabilities, but for `seed`."""

    rate: float
    final_rate: float
    feature_dropout: float
    hidden_dropout: float
    admission: float
    seed: int


class _Work(NamedTuple):
    atoms: np.ndarray
    keys: np.ndarray
    rows: np.ndarray
    hidden: np.ndarray
    scores: np.ndarray


@njit(cache=True)
def _workspace(net: Network) -> _Work:
    size, (outputs, hidden) = len(net.templates), net.output.shape
    atoms, keys, rows = np.zeros(_ATOM_COUNT, np.int64), np.zeros(size, np.int64), np.zeros(size, np.int64)
    return _Work(atoms, keys, rows, np.zeros(hidden, np.float32), np.zeros(outputs, np.float32))


@njit(cache=True, inline="always")
def _scramble(key: int) -> int:
    key *= _ODD
    return key ^ (key >> 29) & 0x7FFFFFFFF


@njit(cache=True, inline="always")
def _chance(seed: int) -> float:
    return (_scramble(_scramble(seed)) & 0xFFFF) / 0x10000


@njit(cache=True)
def _place(table: np.ndarray, keys: np.ndarray, key: int) -> int:
    place = key & (len(table) - 1)
    while table[place] >= 0 and keys[table[place]] != key:
        place = (place + 1) & (len(table) - 1)
    return place


@njit(cache=True)
def index_keys(keys: np.ndarray, table: np.ndarray) -> None:
    for row in range(len(keys)):
        table[_place(table, keys, keys[row])] = row


@njit(cache=True, fastmath=True)
def _predict(net: Network, batch: Batch, item: int, state: np.ndarray, work: _Work, noise: Schedule, seed: int) -> int:
    """Leave the actions' probabilities in `work.scores`, and return the number of features."""
    templates, known, _, table, vectors, output = net
    atoms, keys, rows, hidden, scores = work
    describe(batch, item, state, atoms)
    count = 0
    for t in range(len(templates)):
        a, b, c, d = atoms[templates[t, 1]], atoms[templates[t, 2]], atoms[templates[t, 3]], atoms[templates[t, 4]]
        if (a | b | c | d) >= 0 and _chance(seed + t) >= noise.feature_dropout:
            keys[count] = _scramble(_scramble(_scramble(_scramble(templates[t, 0] + a) + b) + c) + d)
            count += 1
    for f in range(count):
        rows[f] = table[_place(table, known, keys[f])]
    for h in range(len(hidden)):
        hidden[h] = 0
    for f in range(count):
        row = rows[f]
        if row >= 0:
            for h in range(len(hidden)):
                hidden[h] += vectors[row, h]
    scale = np.float32(1 / (1 - noise.feature_dropout) / (1 - noise.hidden_dropout))
    for h in range(len(hidden)):
        hidden[h] = max(hidden[h], np.float32(0)) * scale
    if noise.hidden_dropout:
        for h in range(len(hidden)):
            hidden[h] *= np.float32(_chance(seed - 1 - h) >= noise.hidden_dropout)
    for action in range(len(scores)):
        total = np.float32(0)
        for h in range(len(hidden)):
            total += output[action, h] * hidden[h]
        scores[action] = total
    actions = len(scores) - GUIDES
    for k in range(GUIDES):
        if atoms[ADVICE + k * GUIDE_SIZE] >= 0:
            scores[atoms[ADVICE + k * GUIDE_SIZE]] += scores[actions + k]
    if batch.spans[item, 0] + state[POINTER] == batch.spans[item, 1]:
        scores[COPY] = scores[DELETE] = -1e9
    else:
        scores[STOP] = -1e9
    if not state[LENGTH]:
        scores[REPEAT] = scores[STOP] = -1e9
    if state[HEAD] < 2:
        scores[PASTE] = -1e9
    top, total = scores[0], np.float32(0)
    for action in range(actions):
        top = max(top, scores[action])
    for action in range(actions):
        scores[action] = np.exp(scores[action] - top) if scores[action] - top > -16 else 0
        total += scores[action]
    for action in range(actions):
        scores[action] /= total
    return count


@njit(cache=True, fastmath=True)
def follow(net: Network, batch: Batch, weights: np.ndarray, schedule: Schedule) -> np.ndarray:
    """The log probability of each item's own script. With a learning rate, take a gradient step at each action.

    A feature gets its vector, with probability `admission`, at a step that errs: so rare ones seldom do.
    """
    work = _workspace(net)
    atoms, keys, rows, hidden, scores = work
    _, known, used, table, vectors, output = net
    actions, seed = len(scores) - GUIDES, schedule.seed
    log_probs, back = np.zeros(len(weights)), np.zeros(len(hidden), np.float32)
    for item in range(len(weights)):
        first, beyond = batch.places[batch.spans[item, 0]], batch.places[batch.spans[item, 1] + 1]
        state = np.zeros(TEXT + 2 * (beyond - first), np.int64)
        rate = weights[item] * (schedule.rate + (schedule.final_rate - schedule.rate) * item / len(weights))
        for step in range(first, beyond):
            action, seed = batch.actions[step], seed + 4096
            count = _predict(net, batch, item, state, work, schedule, seed)
            log_probs[item] += np.log(scores[action] + 1e-7)
            error = 1 - scores[action]
            if rate > 0 and error > 0.005:
                scores[action] -= 1
                for k in range(GUIDES):
                    advice = atoms[ADVICE + k * GUIDE_SIZE]
                    scores[actions + k] = scores[advice] if advice >= 0 else 0
                energy = 0.0
                for h in range(len(hidden)):
                    back[h] = 0
                    energy += hidden[h] * hidden[h]
                for unit in range(len(scores)):
                    if abs(scores[unit]) > 0.001:
                        change = np.float32(rate * scores[unit])
                        own_change = np.float32(change / (1 + rate * energy))
                        for h in range(len(hidden)):
                            back[h] += change * output[unit, h]
                            output[unit, h] -= own_change * hidden[h]
                for h in range(len(hidden)):
                    back[h] *= np.float32(hidden[h] > 0)
                for f in range(count):
                    row = rows[f]
                    if row < 0 and used[0] < len(known) and _chance(seed + 2048 + f) < schedule.admission * error:
                        row = used[0]
                        table[_place(table, known, keys[f])], known[row] = row, keys[f]
                        used[0] += 1
                    if row >= 0:
                        for h in range(len(hidden)):
                            vectors[row, h] -= back[h]
            advance(batch, item, state, atoms, action)
    return log_probs


@njit(cache=True)
def search(net: Network, batch: Batch, width: int, floor: float, quiet: Schedule) -> tuple[np.ndarray, np.ndarray]:
    """Beam search that drops what is less than `floor` times as likely as the best.

    Returns each item's best forms, (items, width, letters) padded with zeros, and their probabilities or zeros.
    """
    work, items, longest = _workspace(net), len(batch.spans), 0
    for item in range(items):
        longest = max(longest, batch.spans[item, 1] - batch.spans[item, 0] + _MAX_GROWTH)
    texts, found = np.zeros((items, width, longest), np.int32), np.zeros((items, width))
    beam, following = np.zeros((width, TEXT + longest), np.int64), np.zeros((width, TEXT + longest), np.int64)
    masses, next_masses = np.zeros(width), np.zeros(width)
    for item in range(items):
        for k in range(width):
            masses[k] = k == 0
        for i in range(TEXT):
            beam[0, i] = 0
        for _ in range(batch.spans[item, 1] - batch.spans[item, 0] + _MAX_GROWTH):
            best = found[item, _extreme(found[item], 1)]
            least, alive = floor * max(best, masses[_extreme(masses, 1)]), False
            for k in range(width):
                next_masses[k] = 0
            for k in range(width):
                if masses[k] <= least:
                    continue
                alive, state = True, beam[k]
                _predict(net, batch, item, state, work, quiet, item)
                for action in range(len(work.scores) - GUIDES):
                    mass = masses[k] * work.scores[action]
                    if mass <= least * 0.5 or action == OTHER:
                        continue
                    rivals = found[item] if action == STOP else next_masses
                    worst = _extreme(rivals, -1)
                    if mass > rivals[worst]:
                        rivals[worst] = mass
                        if action == STOP:
                            for i in range(longest):
                                texts[item, worst, i] = state[TEXT + i] if i < state[LENGTH] else 0
                        else:
                            for i in range(TEXT + state[LENGTH]):
                                following[worst, i] = state[i]
                            advance(batch, item, following[worst], work.atoms, action)
            if not alive:
                break
            beam, following, masses, next_masses = following, beam, next_masses, masses
    return texts, found


@njit(cache=True)
def _extreme(values: np.ndarray, sign: int) -> int:
    best = 0
    for k in range(len(values)):
        if sign * values[k] > sign * values[best]:
            best = k
    return best
