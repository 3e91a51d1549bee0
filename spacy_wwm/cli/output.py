"""Results go to standard output or to a file that appears whole. Remarks go to standard error."""

import dataclasses
import gzip
import json
import multiprocessing
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import typer
from tqdm import tqdm

from ..errors import SettingError
from ..files import replacing

Target = str | Path | None
"""None and `-` are standard output."""


def write(chunks: Iterable[bytes], target: Target = None) -> None:
    """A reader gets each chunk as soon as it is made. When the reader leaves, the command ends quietly."""
    try:
        with _opened(target) as stream:
            for chunk in chunks:
                stream.write(chunk)
                if not isinstance(stream, gzip.GzipFile):  # whose bytes would depend on where it was flushed
                    stream.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Python flushes it once more at exit
        raise typer.Exit from None


def say(lines: Iterable[str], target: Target = None) -> None:
    write([encoded(lines)], target)


def encoded(lines: Iterable[str]) -> bytes:
    """UTF-8 with LF, whatever the platform and the locale."""
    return "".join(f"{line}\n" for line in lines).encode()


def remark(message: str) -> None:
    print(message, file=sys.stderr)


def meter(description: str, shown: bool = True, total: int | None = None) -> tqdm:
    """A bar of words, on a terminal, after a second. Workers share their parent's terminal, and show none."""
    disable = None if shown and multiprocessing.parent_process() is None else True
    return tqdm(desc=description, total=total, unit=" words", unit_scale=True, disable=disable, leave=False, delay=1)


def is_stream(path: Path) -> bool:
    """Whether it is a device or a pipe, which can be written to but must not be replaced."""
    return path.exists() and not path.is_file() and not path.is_dir()


@contextmanager
def _opened(target: Target) -> Iterator[Any]:
    if target is None or target == "-":
        yield sys.stdout.buffer
    elif (path := Path(target).expanduser()).is_dir():
        raise SettingError(f"Cannot write {path}: it is a folder")
    elif is_stream(path):
        with path.open("wb") as stream:
            yield stream
    else:
        with replacing(path) as scratch, scratch.open("wb") as file:
            if path.suffix.lower() == ".gz":
                with gzip.GzipFile("", "wb", 6, file, mtime=0) as packed:
                    yield packed
            else:
                yield file


def as_json(value: Any) -> str:
    """One line, in which records are objects."""
    return json.dumps(_plain(value), ensure_ascii=False)


def _plain(value: Any) -> Any:
    if value is None or isinstance(value, str | int | float):
        return value
    if dataclasses.is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    elif hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    return list(map(_plain, value)) if isinstance(value, list | tuple) else value.item()  # a NumPy number


def aligned(rows: Sequence[Sequence[str]], sides: str) -> list[str]:
    """A table for people. `sides` has `<` or `>` for each column."""
    widths = [max(map(len, column)) for column in zip(*rows)]
    return [
        "  ".join(f"{cell:{side}{width}}" for cell, side, width in zip(row, sides, widths)).rstrip() for row in rows
    ]
