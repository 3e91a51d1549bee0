"""Globs as files, and a file or standard input as batches that are handed on as they arrive."""

import glob
import io
import os
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from pathlib import Path
from queue import Queue
from typing import Any

from ..data.conllu import ConlluSentence, looks_like_conllu, parse_conllu
from ..data.decoding import stream_lines
from ..data.folders import data_files, files_of_part, is_named_conllu
from ..data.roles import is_binary_corpus
from ..errors import DataError

STDIN = Path("-")
KINDS = ("auto", "text", "conllu")
_BATCH = 2**14
"""About the words in a batch."""


def find_files(patterns: Sequence[str], parts: Sequence[str] = ()) -> list[Path]:
    """Each file once: in the order given, and by name within a glob or a folder.

    With `parts`, a treebank's folder gives only the first of them that it has.
    """
    found: list[Path] = []
    for pattern in patterns:
        path = Path(pattern).expanduser()
        matches = [path] if path == STDIN or path.exists() else sorted(glob.glob(str(path), recursive=True))
        chosen = (files_of_part(Path(match), *parts) if parts else data_files(match) for match in matches)
        if not (files := list(chain.from_iterable(chosen))):
            raise DataError(f"{pattern}: {'the folder has no files' if matches else 'no such file'}")
        found += files
    return list(dict.fromkeys(found))


def name_of(path: Path) -> str:
    return "<stdin>" if path == STDIN else str(path)


def read_batches(path: Path, encoding: str | None, kind: str = "auto") -> Iterator[list[Any]]:
    """Lines of text, or sentences of CoNLL-U, which `auto` tells from the file's name and its first lines."""
    items = _items(path, encoding, kind)
    return _batches(items) if path.is_file() and path != STDIN else _batches_on_arrival(items)


def _items(path: Path, encoding: str | None, kind: str) -> Iterator[Any]:
    name = name_of(path)
    with _opened(path) as stream:
        if is_binary_corpus(stream.peek(2)):
            raise DataError(f"{name}: expected text or CoNLL-U, but this is a binary corpus (.spacy)")
        lines, head = stream_lines(stream, name, encoding), []
        if kind == "auto":
            for line in lines:
                head.append(line)
                if line.strip() and not line.startswith("#"):
                    break
            kind = "conllu" if is_named_conllu(path) or looks_like_conllu(head) else "text"
        yield from parse_conllu(chain(head, lines), name) if kind == "conllu" else filter(str.strip, chain(head, lines))


def _opened(path: Path) -> Any:
    """Standard input gets a buffer of its own: Python aborts at exit if a thread is waiting on that of `sys.stdin`."""
    if path != STDIN:
        return path.open("rb")
    try:
        return os.fdopen(sys.stdin.fileno(), "rb", closefd=False)
    except io.UnsupportedOperation:
        return io.BufferedReader(io.BytesIO(sys.stdin.buffer.read()))


def size_of(item: str | ConlluSentence) -> int:
    """About the number of words."""
    return max(item.count(" ") + 1, len(item) // 20) if isinstance(item, str) else len(item.words) or 1


def _batches(items: Iterator[Any], paused: Callable[[], bool] = lambda: False) -> Iterator[list[Any]]:
    batch, size = [], 0
    for item in items:
        batch.append(item)
        if (size := size + size_of(item)) >= _BATCH or paused():
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _batches_on_arrival(items: Iterator[Any]) -> Iterator[list[Any]]:
    """A batch also ends where the writer pauses, so a program can send a line and wait for the answer."""
    queue: Queue[Any] = Queue(2**10)

    def read() -> None:
        try:
            for item in items:
                queue.put(item)
            queue.put(None)
        except Exception as error:
            queue.put(error)

    def arrivals() -> Iterator[Any]:
        for item in iter(queue.get, None):
            if isinstance(item, Exception):
                raise item
            yield item

    threading.Thread(target=read, daemon=True).start()
    return _batches(arrivals(), queue.empty)
