"""The transducer's choice of the next edit: one hidden layer over sparse features, and its training.

    h = relu(sum of the features' vectors)        P(action) = softmax(W h + sum_k [guide k advises it] g_k . h)

Each step depends on the last, and touches a few dozen rows of a large matrix, so these loops are compiled.
"""

from typing import NamedTuple

import numpy as np

from ...compiled import kernel
from .context import (
    ADVICE,
    ATOMS,
    GUIDE_SIZE,
    GUIDES,
    HEAD,
    LENGTH,
    POINTER,
    TEXT,
    Batch,
    advance,
    describe,
    inner_loop,
)
from .edits import COPY, DELETE, PASTE, REPEAT, STOP

_ODD = 0x2545F4914F6CDD1D
_FORBIDDEN = -1e9


class Network(NamedTuple):
    """templates: (templates, 5), a salt and four atoms; gains: (templates,), the values of their features;
    keys: (capacity,), of which `used[0]` are in use; table: open-addressed, from a key to its row or -1;
    vectors: (capacity, hidden); output: (actions + GUIDES, hidden).
    """

    templates: np.ndarray
    gains: np.ndarray
    keys: np.ndarray
    used: np.ndarray
    table: np.ndarray
    vectors: np.ndarray
    output: np.ndarray


class Noise(NamedTuple):
    """The chances that a template is dropped for one step or hidden for a whole form, and that a unit is dropped."""

    dropout: np.ndarray
    blackout: np.ndarray
    hidden_dropout: float


class Work(NamedTuple):
    """Room for one step. `keys`, `rows` and `values` describe its features."""

    atoms: np.ndarray
    keys: np.ndarray
    rows: np.ndarray
    values: np.ndarray
    hidden: np.ndarray
    back: np.ndarray
    scores: np.ndarray

    @classmethod
    def of(cls, net: Network) -> "Work":
        size, (outputs, hidden) = len(net.templates), net.output.shape
        integers = (np.zeros(length, np.int64) for length in (len(ATOMS), size, size))
        return cls(*integers, *(np.zeros(length, np.float32) for length in (size, hidden, hidden, outputs)))


@inner_loop
def _scramble(key: int) -> int:
    key *= _ODD
    return key ^ (key >> 29) & 0x7FFFFFFFF


@inner_loop
def _chance(seed: int) -> float:
    return (_scramble(_scramble(seed)) & 0xFFFF) / 0x10000


@inner_loop
def _place(table: np.ndarray, keys: np.ndarray, key: int) -> int:
    place = key & (len(table) - 1)
    while table[place] >= 0 and keys[table[place]] != key:
        place = (place + 1) & (len(table) - 1)
    return place


@kernel
def index_keys(keys: np.ndarray, table: np.ndarray) -> None:
    for row in range(len(keys)):
        table[_place(table, keys, keys[row])] = row


@inner_loop
def predict(net: Network, batch: Batch, item: int, state: np.ndarray, work: Work, noise: Noise, seed: int) -> int:
    """Leave the actions' probabilities in `work.scores`, and return the number of features."""
    templates, gains, known, _, table, vectors, output = net
    atoms, keys, rows, values, hidden, _, scores = work
    describe(batch, item, state, atoms)
    count, darkness = 0, _chance(seed >> 24)
    for t in range(len(templates)):
        a, b, c, d = atoms[templates[t, 1]], atoms[templates[t, 2]], atoms[templates[t, 3]], atoms[templates[t, 4]]
        keys[count] = _scramble(_scramble(_scramble(_scramble(templates[t, 0] + a) + b) + c) + d)
        values[count] = gains[t] / (1 - noise.dropout[t])
        count += ((a | b | c | d) >= 0) & (darkness >= noise.blackout[t]) & (_chance(seed + t) >= noise.dropout[t])
    for f in range(count):
        rows[f] = table[_place(table, known, keys[f])]
    for h in range(len(hidden)):
        hidden[h] = 0
    for f in range(count):
        row, value = rows[f], values[f]
        if row >= 0:
            for h in range(len(hidden)):
                hidden[h] += value * vectors[row, h]
    for h in range(len(hidden)):
        kept = _chance(seed + 512 + h) >= noise.hidden_dropout
        hidden[h] = max(hidden[h], np.float32(0)) * np.float32(kept / (1 - noise.hidden_dropout))
    for unit in range(len(scores)):
        total = np.float32(0)
        for h in range(len(hidden)):
            total += output[unit, h] * hidden[h]
        scores[unit] = total
    actions = len(scores) - GUIDES
    for k in range(GUIDES):
        if atoms[ADVICE + k * GUIDE_SIZE] >= 0:
            scores[atoms[ADVICE + k * GUIDE_SIZE]] += scores[actions + k]
    if batch.spans[item, 0] + state[POINTER] == batch.spans[item, 1]:
        scores[COPY] = scores[DELETE] = _FORBIDDEN
    else:
        scores[STOP] = _FORBIDDEN
    if not state[LENGTH]:
        scores[REPEAT] = scores[STOP] = _FORBIDDEN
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


@inner_loop
def _descend(net: Network, work: Work, count: int, action: int, rate: float, admission: float, seed: int) -> None:
    """A gradient step. A new feature gets its vector by chance, and only where the model errs: rare ones seldom do."""
    _, _, known, used, table, vectors, output = net
    atoms, keys, rows, values, hidden, back, errors = work
    errors[action] -= 1
    for k in range(GUIDES):
        advice = atoms[ADVICE + k * GUIDE_SIZE]
        errors[len(errors) - GUIDES + k] = errors[advice] if advice >= 0 else 0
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
            place = _place(table, known, keys[f])
            if table[place] < 0:
                table[place], known[used[0]] = used[0], keys[f]
                used[0] += 1
            row = table[place]
        if row >= 0:
            for h in range(len(hidden)):
                vectors[row, h] -= value * back[h]


@kernel
def follow(
    net: Network, batch: Batch, work: Work, noise: Noise, rates: np.ndarray, admission: float, seed: int
) -> np.ndarray:
    """The log probability of each item's own script. Where its learning rate is positive, learn from it."""
    log_probs = np.zeros(len(rates))
    for item in range(len(rates)):
        first, beyond = batch.places[batch.spans[item, 0]], batch.places[batch.spans[item, 1] + 1]
        state = np.zeros(TEXT + 2 * (beyond - first), np.int64)
        for step in range(first, beyond):
            action, step_seed = batch.actions[step], ((seed + item) << 24) + ((step - first) << 11)
            count = predict(net, batch, item, state, work, noise, step_seed)
            log_probs[item] += np.log(work.scores[action] + 1e-6)
            if rates[item] > 0 and work.scores[action] < 0.99:
                _descend(net, work, count, action, rates[item], admission, step_seed)
            advance(batch, item, state, work.atoms, action)
    return log_probs
