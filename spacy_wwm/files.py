"""Writing files so that a failure leaves the old one whole."""

import gzip
import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .errors import SettingError


@contextmanager
def replacing(path: str | Path) -> Iterator[Path]:
    """Give a scratch path beside `path`, which takes its place and its permissions only when the block succeeds."""
    target = Path(path).resolve()
    with suppress(FileExistsError):  # a file is in the way, which writing reports more clearly
        target.parent.mkdir(parents=True, exist_ok=True)
    scratch = target.with_name(f".{uuid.uuid4().hex}.{target.name}")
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
