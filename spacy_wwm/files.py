"""Writing files so that a failure leaves the old one whole."""

import gzip
import hashlib
import os
import re
import shutil
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .errors import SettingError

_SCRATCH = re.compile(r"\.[0-9a-f]{32}\.(.+)", re.S)


def short_name(path: Path) -> str:
    """The file's name, or a digest of a long one, so that a name made from it is within any file system's limit."""
    name = os.fsencode(path.name)
    return path.name if len(name) <= 100 else hashlib.sha256(name).hexdigest()


def scratch_beside(path: Path) -> Path:
    """A hidden name in the same folder that nothing else has."""
    return path.with_name(f".{uuid.uuid4().hex}.{short_name(path)}")


def remove_scratch(paths: Iterable[Path]) -> None:
    """Delete what a process that was killed while it wrote these files has left beside them."""
    written = {(path.parent, short_name(path)) for path in paths}
    for folder in {folder for folder, _ in written}:
        for file in folder.glob(".*"):
            if (match := _SCRATCH.fullmatch(file.name)) and (folder, match[1]) in written:
                file.unlink(missing_ok=True)


@contextmanager
def replacing(path: str | Path) -> Iterator[Path]:
    """Give a scratch path beside `path`, which takes its place and its permissions only when the block succeeds."""
    target = Path(path).resolve()
    with suppress(FileExistsError):  # a file is in the way, which writing reports more clearly
        target.parent.mkdir(parents=True, exist_ok=True)
    scratch = scratch_beside(target)
    try:
        yield scratch
        with suppress(OSError):  # there is no old file, or the file system has no permissions
            shutil.copymode(target, scratch)
        os.replace(scratch, target)
    except OSError as error:
        if error.filename == str(scratch):
            error.filename = str(path)
        raise
    finally:
        with suppress(OSError):
            scratch.unlink()


def export(path: str | Path, data: bytes) -> None:
    """Write a file that a user has asked for, gzipped if its name ends in `.gz`."""
    target = Path(path).expanduser()
    try:
        with replacing(target) as scratch:
            scratch.write_bytes(gzip.compress(data, 6, mtime=0) if target.suffix.lower() == ".gz" else data)
    except OSError as error:
        raise SettingError(f"Cannot write {path}: {error.strerror}") from error


def suffix_of(path: str | Path) -> str:
    """In small letters, and before any `.gz`."""
    return Path(Path(path).name.lower().removesuffix(".gz")).suffix
