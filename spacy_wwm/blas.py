"""Our matrices are small. BLAS threads gain nothing on them, and on a busy machine make the work ten times slower."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

_first = threading.Lock()


@lru_cache(maxsize=1)
def _libraries(with_scipy: bool) -> Any:
    """Finding them takes milliseconds, so it is done again only when SciPy has brought its own."""
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")


@contextmanager
def one_thread() -> Iterator[None]:
    """The limit holds for the whole process, so only the first of several Python threads sets and restores it."""
    if not _first.acquire(blocking=False):
        yield
        return
    try:
        with _libraries("scipy.linalg" in sys.modules).limit(limits=1):
            yield
    finally:
        _first.release()
