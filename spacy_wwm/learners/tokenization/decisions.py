"""What the three log-linear models of the tokenizer share: scoring an item, and the log from which they are trained.

An item is a tuple of integers, its atoms. A template names some of them, and their values together are one feature.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ...compiled import subroutine
from ...ml.features import FeatureTemplates, RowLayout, TemplateTable, make_keys
from ...ml.index import KeyTable, column_of
from ...ml.loglinear import Ranker

GAPS, BREAKS, SPLITS = range(3)
"""The decisions: token boundaries, sentence boundaries and multi-word tokens."""
DECISION, PLACE, PRIOR, FRONT, BACK, KEYS = range(6)
"""The columns of an item in the log: its decision, its character or token, its prior log odds, the two rules of an
analysis, and from `KEYS` on its features."""


class DecisionModel(NamedTuple):
    """A `Ranker` with its templates, as kernels take them. Cell 0 is the item's group, and its atoms follow."""

    templates: TemplateTable
    features: KeyTable
    weights: np.ndarray

    @classmethod
    def of(cls, ranker: Ranker, templates: Sequence[str], atoms: Sequence[str]) -> "DecisionModel":
        """Spaces part the names of a template's atoms."""
        table = FeatureTemplates(RowLayout(group=1, **dict.fromkeys(atoms, 1)))
        for template in templates:
            table.add(template, 0, *(1 + atoms.index(name) for name in template.split()))
        return cls(table.table, ranker.index.table, ranker.padded_weights)


class DecisionLog(NamedTuple):
    """The items that were scored. Training reads them, and annotating has them all written to one row.

    Attributes:
        items: Those that find no room go to the last row. Shape (room, KEYS + templates).
        size: How many there were, shape (1,).
        cells: Room for the cells of any of the `TemplateTable`s.
    """

    items: np.ndarray
    size: np.ndarray
    cells: np.ndarray


@subroutine
def log_odds(model: DecisionModel, log: DecisionLog, label: tuple[int, ...], group: bool, atoms: Any) -> float:
    """An item's prior plus the weights of its features.

    Args:
        model: That of the item's decision.
        log: Gets the item.
        label: The item's columns before `KEYS`.
        group: Items of different groups share no feature.
        atoms: The item.
    """
    item = log.items[min(log.size[0], len(log.items) - 1)]
    log.size[0] += 1
    for column in range(KEYS):
        item[column] = label[column]
    log.cells[0] = group
    for number in range(len(atoms)):
        log.cells[1 + number] = atoms[number]
    make_keys(model.templates, log.cells, item[KEYS:])
    total = float(label[PRIOR])
    for feature in range(len(model.templates.outputs)):
        total += model.weights[column_of(model.features, item[KEYS + feature])]
    return total
