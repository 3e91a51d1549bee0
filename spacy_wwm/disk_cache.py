"""Models that are learned from installed packages, kept in the user's cache folder for the next process."""

import hashlib
import os
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TypeVar

from platformdirs import user_cache_path

from . import __version__, storage
from .files import replacing
from .progress import logger
from .state import State

T = TypeVar("T")

_FILE_NAME = re.compile(r"(?P<name>[\w-]+)-[0-9a-f]{16}\.wwm")
_unwritable: set[Path] = set()


def cache_folder() -> Path:
    """`SPACY_WWM_CACHE`, or else the platform's place for a user's caches."""
    chosen = os.environ.get("SPACY_WWM_CACHE")
    return Path(os.path.expanduser(chosen)) if chosen else user_cache_path("spacy-wwm", appauthor=False)


def cached_files() -> dict[Path, str]:
    """Each entry's file and name. Whatever else lies in the folder is not ours."""
    matches = {path: _FILE_NAME.fullmatch(path.name) for path in sorted(cache_folder().glob("*.wwm"))}
    return {path: match["name"] for path, match in matches.items() if match and path.is_file()}


class CacheEntry:
    """One file in the model format, which has a checksum. It appears whole, so processes need no lock.

    Args:
        name: What it holds, for people.
        inputs: All that it depends on besides its name and our own code, such as the versions of packages.
    """

    def __init__(self, name: str, inputs: object) -> None:
        key = hashlib.sha256(repr((name, inputs, _code_digest())).encode()).hexdigest()[:16]
        self.path = cache_folder() / f"{re.sub(r'[^A-Za-z0-9]+', '-', name)}-{key}.wwm"

    def read(self, restore: Callable[[State], T]) -> T | None:
        """What `restore` makes of the state, or None if the file is missing or damaged."""
        with suppress(OSError, ValueError, LookupError, TypeError, AttributeError):
            return restore(storage.unpack(self.path.read_bytes()))
        return None

    def write(self, state: State) -> None:
        """A folder that cannot be written to gets one warning in a process."""
        try:
            with replacing(self.path) as scratch, scratch.open("wb") as file:
                file.write(storage.pack(state))
        except OSError as error:
            if self.path.parent not in _unwritable:
                _unwritable.add(self.path.parent)
                logger.warning(
                    "Cannot write to the cache folder %s (%s), so the next start will learn again. "
                    "Set SPACY_WWM_CACHE to another folder, or save the pipeline.",
                    self.path.parent,
                    error.strerror,
                )


@cache
def _code_digest() -> str:
    """Our version, and the source that learns, which may differ between two installs of one version."""
    digest, package = hashlib.sha256(__version__.encode()), Path(__file__).parent
    for path in sorted(package.rglob("*.py")):
        if path.relative_to(package).parts[0] not in ("cli", "report"):
            digest.update(path.read_bytes())
    return digest.hexdigest()
