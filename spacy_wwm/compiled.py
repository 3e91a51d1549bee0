"""The one way in which a loop is compiled, and where its machine code is kept."""

import hashlib
import multiprocessing
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property, partial
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any, TypeVar, cast, overload

import numpy as np
from numba import config, njit
from numba.core import caching
from numba.core.dispatcher import Dispatcher
from numba.core.runtime import rtsys
from numba.extending import register_jitable

from . import __version__

F = TypeVar("F", bound=Callable[..., Any])

int64 = cast(Callable[[Any], int], np.int64)
"""Makes a number in a kernel a plain 64-bit integer."""


@overload
def kernel(function: F, /) -> F: ...
@overload
def kernel(*, fastmath: bool = False, allocates: bool = False) -> Callable[[F], F]: ...
def kernel(function: Any = None, /, *, fastmath: bool = False, allocates: bool = False) -> Any:
    """Compile a function of arrays and numbers at its first call. It lets other threads run, and is kept on disk.

    Args:
        function: The function. It may call any `subroutine`.
        fastmath: It may add up floats in any order, so that its sums are vectorised.
        allocates: It makes arrays, and so needs Numba's memory manager. A kernel that only fills its caller's arrays
            compiles, loads and runs more quickly, so those that annotate do that.
    """
    if function is None:
        return partial(kernel, fastmath=fastmath, allocates=allocates)
    options: dict[str, Any] = {"nogil": True, "fastmath": fastmath, "no_cfunc_wrapper": True}
    dispatcher: Any = njit(**options, **_options(allocates))(function)
    dispatcher._cache = _KernelCache(function, allocates)
    function.is_compiled = True
    return dispatcher


def subroutine(function: F) -> F:
    """A function that is compiled into each kernel that calls it. It neither makes nor returns an array."""
    return _register(function, fastmath=False)


def fastmath_subroutine(function: F) -> F:
    """A `subroutine` that may add up floats in any order."""
    return _register(function, fastmath=True)


def _register(function: F, fastmath: bool) -> F:
    cast(Any, function).is_compiled = True
    return register_jitable(fastmath=fastmath, **_options(allocates=False))(function)


def _options(allocates: bool) -> dict[str, Any]:
    return {"_nrt": allocates, "error_model": "numpy"}


class _KernelCache(caching.NullCache):
    """Numba's cache, read from any of its folders and written to the first that allows it.

    With `cache=True`, Numba ignores a folder that it cannot write to, and fails if there is no other.
    """

    def __init__(self, function: Callable[..., Any], allocates: bool) -> None:
        self._function, self._allocates = function, allocates

    @cached_property
    def _folders(self) -> list[Any]:
        folders = []
        for kind in ["UserProvided"] * bool(getattr(config, "CACHE_DIR", "")) + ["InTree", "UserWide"]:
            name = f"{kind}CacheLocator"
            locator = getattr(caching, name, None) or getattr(caching, f"_{name}")  # as older releases have it
            with suppress(OSError):  # an install without source files
                folders.append(_cache_class(locator)(self._function))
        return folders

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # Numba's own `load_overload` first imports all that a compiler needs, SciPy too. Machine code needs less.
        if self._allocates:
            rtsys.initialize(target_context)
        for folder in self._folders:
            with suppress(Exception):  # a file that is unreadable or damaged, in whatever way, is compiled again
                if (found := folder._load_overload(sig, target_context)) is not None:
                    return found
        _announce_compiling()
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        for folder in self._folders:
            with suppress(Exception):
                folder.save_overload(sig, cres)
                return


@cache
def _cache_class(locator: Any) -> Any:
    """Numba's cache of functions in the folder that `locator` names, whether or not it can be written to."""

    class Locator(locator):
        @classmethod
        def from_function(cls, function: Callable[..., Any], file: str) -> "Locator":
            self = cls(function, file)
            self.module = function.__module__
            return self

        def get_source_stamp(self) -> str:
            return _source_digest(self.module)

    class Implementation(caching.CompileResultCacheImpl):
        _locator_classes = [Locator]  # noqa: RUF012

    class Cache(caching.FunctionCache):
        _impl_class = Implementation

    return Cache


@cache
def _source_digest(name: str) -> str:
    """A digest of a module and of those whose kernels and hyperparameters it uses, which become part of its code.

    Times of files will not do: an image's layers round them.
    """
    sources, waiting = {}, [name]
    while waiting:
        module = sys.modules[waiting.pop()]
        if module.__name__ not in sources:
            sources[module.__name__] = Path(module.__file__ or "").read_bytes()
            waiting += filter(None, map(_kernel_module, list(vars(module).values())))
    return hashlib.sha256(repr((__version__, sorted(sources.items()))).encode()).hexdigest()


def _kernel_module(value: object) -> str | None:
    """The module that defines this kernel or these hyperparameters, or this module if it is ours and has kernels."""
    if type(value).__module__.endswith(".hyperparameters"):
        return type(value).__module__
    if isinstance(value, ModuleType):
        ours = value.__name__.startswith(f"{__package__}.")
        return value.__name__ if ours and any(map(_is_kernel, vars(value).values())) else None
    return value.__module__ if _is_kernel(value) else None


def _is_kernel(value: object) -> bool:
    function = getattr(value, "py_func", None) if isinstance(value, Dispatcher) else value
    return isinstance(function, FunctionType) and hasattr(function, "is_compiled")


@cache
def _announce_compiling() -> None:
    if sys.stderr is not None and sys.stderr.isatty() and multiprocessing.parent_process() is None:
        print("spacy-wwm: compiling for this machine. Only the first run waits for this.", file=sys.stderr)
