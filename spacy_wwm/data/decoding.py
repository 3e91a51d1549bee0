"""Bytes to lines: the one place where any file is opened."""

import gzip
from pathlib import Path

from ..errors import DataError
from ..text.case import compose
from .records import File


def as_file(source: str | Path | File) -> File:
    return source if isinstance(source, File) else File(source)


def read_lines(file: File) -> list[str]:
    """The file's lines without their ends, unpacked, decoded and composed."""
    try:
        data = Path(file.path).read_bytes()
        if data.startswith(b"\x1f\x8b"):
            data = gzip.decompress(data)
        text = data.decode(file.encoding or "utf-8-sig")
    except (OSError, UnicodeError) as error:
        raise DataError(f"{file}: {error}") from error
    return compose(text).replace("\r\n", "\n").replace("\r", "\n").split("\n")
