"""The one way in which a loop is compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Compile a function of arrays and numbers at its first call. It lets other threads run, and is kept on disk."""
    return cast(F, njit(cache=True, nogil=True)(function))


def fast_kernel(function: F) -> F:
    """A `kernel` that may add up floats in any order, so that its sums are vectorised."""
    return cast(F, njit(cache=True, nogil=True, fastmath=True)(function))
