"""What training tells its user: log lines always, progress bars only on a terminal."""

import logging
from collections.abc import Iterable
from typing import TypeVar

T = TypeVar("T")

logger = logging.getLogger("spacy.wwm")
"""A child of spaCy's logger, so `spacy train` shows its messages."""


def track(steps: Iterable[T], description: str, total: int | None = None) -> Iterable[T]:
    """Yield `steps`, under a bar that appears once they have taken a second."""
    from tqdm import tqdm

    return tqdm(steps, desc=description, total=total, disable=None, leave=False, delay=1)
