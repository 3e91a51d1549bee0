"""Beam search for the transducer's likeliest forms."""

import numpy as np

from ...compiled import kernel
from .context import GUIDES, LENGTH, TEXT, Batch, advance, inner_loop
from .edits import OTHER, STOP
from .network import Network, Noise, Work, predict

_MAX_GROWTH = 60
"""The insertions that a form may have."""


def search(net: Network, batch: Batch, quiet: Noise, width: int, floor: float) -> tuple[np.ndarray, np.ndarray]:
    """Each item's best forms, (items, width, letters) padded with zeros, and their probabilities or zeros.

    Hypotheses that are less than `floor` times as likely as the best are dropped.
    """
    longest = int(np.diff(batch.spans).max()) + _MAX_GROWTH
    texts, found = np.zeros((len(batch.spans), width, longest), np.int32), np.zeros((len(batch.spans), width))
    beams, masses = np.zeros((2, width, TEXT + longest), np.int64), np.zeros((2, width))
    _search(net, batch, Work.of(net), quiet, floor, beams, masses, texts, found)
    return texts, found


@kernel
def _search(
    net: Network,
    batch: Batch,
    work: Work,
    quiet: Noise,
    floor: float,
    beams: np.ndarray,
    masses: np.ndarray,
    texts: np.ndarray,
    found: np.ndarray,
) -> None:
    items, width, longest = texts.shape
    for item in range(items):
        for k in range(width):
            masses[0, k] = k == 0
        for i in range(TEXT):
            beams[0, 0, i] = 0
        for step in range(batch.spans[item, 1] - batch.spans[item, 0] + _MAX_GROWTH):
            now, then = step % 2, 1 - step % 2
            best = 0.0
            for k in range(width):
                best = max(best, masses[now, k], found[item, k])
                masses[then, k] = 0
            for k in range(width):
                if masses[now, k] <= floor * best:
                    continue
                state = beams[now, k]
                predict(net, batch, item, state, work, quiet, item)
                for action in range(len(work.scores) - GUIDES):
                    mass = masses[now, k] * work.scores[action]
                    if mass <= floor * best / 2 or action == OTHER:
                        continue
                    rivals = found[item] if action == STOP else masses[then]
                    worst = _least(rivals)
                    if mass > rivals[worst]:
                        rivals[worst] = mass
                        if action == STOP:
                            for i in range(longest):
                                texts[item, worst, i] = state[TEXT + i] if i < state[LENGTH] else 0
                        else:
                            for i in range(TEXT + state[LENGTH]):
                                beams[then, worst, i] = state[i]
                            advance(batch, item, beams[then, worst], work.atoms, action)
            if not masses[then, 0]:
                break


@inner_loop
def _least(values: np.ndarray) -> int:
    least = 0
    for k in range(len(values)):
        if values[k] < values[least]:
            least = k
    return least
