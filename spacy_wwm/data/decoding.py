"""Bytes to lines: the one place where any data file is opened, unpacked and decoded."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Iterator
from os import PathLike
from pathlib import Path
from typing import Any, BinaryIO

from ..errors import DataError
from ..limits import MAX_LINE_LENGTH, MAX_UNPACKED_BYTES
from ..progress import logger
from ..text.case import compose
from .codepages import likely_code_pages
from .records import File

_GZIP = b"\x1f\x8b"
_MARKS = {  # UTF-32's little-endian mark starts with UTF-16's
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_NOT_TEXT = {
    b"PK\x03\x04": "a zip archive or a workbook; unpack it, or save the sheet as CSV",
    b"\xd0\xcf\x11\xe0": "an Office document; save it as CSV or text",
    b"\xfd7zXZ\x00": "packed with xz; unpack it, or use gzip",
    b"BZh91AY": "packed with bzip2; unpack it, or use gzip",
    b"%PDF-": "a PDF document",
    b"x\x9c": "a binary corpus (.spacy)",
}
_BLOCK = 2**16


def as_file(source: str | PathLike[str] | File) -> File:
    return source if isinstance(source, File) else File(Path(source))


def read_lines(file: File, lang: str = "xx") -> list[str]:
    """The file's lines without their ends, unpacked, decoded and composed. `lang` helps to tell a code page."""
    return read_text(file, lang).split("\n")


def read_text(file: File, lang: str = "xx") -> str:
    return decode(read_bytes(file), file, lang)


def read_bytes(file: File) -> bytes:
    """The file's content, unpacked if it starts as gzip does, whatever its name."""
    try:
        with Path(file.path).expanduser().open("rb") as raw:
            stream, blocks, size = _unpacked(raw), [], 0
            while block := stream.read(2**22):
                blocks.append(block)
                if (size := size + len(block)) > MAX_UNPACKED_BYTES:
                    raise DataError(f"{file}: it holds more than the limit of {MAX_UNPACKED_BYTES:,} bytes")
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise DataError(f"{file}: this gzip file is damaged or cut short ({error})") from error
    except OSError as error:
        raise DataError(f"Cannot read {file}: {error.strerror}") from error
    except (UnicodeError, RuntimeError) as error:
        raise DataError(f"Cannot read {str(file)!r}: {error}") from error
    return b"".join(blocks)


def decode(data: bytes, file: File, lang: str = "xx", composed: bool = True) -> str:
    """Text whose lines end in LF."""
    for start, kind in _NOT_TEXT.items():
        if data.startswith(start):
            raise DataError(f"{file}: expected a text file, but this is {kind}")
    text = _decoded(data, file, lang)
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if (position := text.find("\0")) >= 0:
        cause = "it holds a NUL character: this is not a text file, or it needs another `encoding`"
        raise DataError.at(file, text.count("\n", 0, position) + 1, cause)
    # Files joined with `cat` have a byte-order mark at each joint. DOS ends a file with Ctrl-Z.
    text = text.replace("\n\ufeff", "\n").lstrip("\ufeff").removesuffix("\x1a")
    return "".join(map(compose if composed else str, _blocks(text, file)))


def stream_lines(raw: BinaryIO, name: str = "<stdin>", encoding: str | None = None) -> Iterator[str]:
    """The lines of a stream as they arrive, without their ends, and not composed. The stream is left open.

    Gzip and byte-order marks are told from the first bytes. A code page has to be named.
    """
    buffered: Any = raw if hasattr(raw, "peek") else io.BufferedReader(raw)
    text, number = None, 0
    try:
        stream = _unpacked(buffered)
        encoding = _marked_encoding(stream.peek(4)) or _named_encoding(File(name, encoding)) or "utf-8"
        text = io.TextIOWrapper(stream, encoding, errors="surrogateescape")
        while line := text.readline(MAX_LINE_LENGTH + 1):
            number, line = number + 1, line.removesuffix("\n")
            if len(line) > MAX_LINE_LENGTH:
                raise _too_long(name, number)
            if re.search("[\0\udc80-\udcff]", line):
                raise DataError.at(name, number, _not_encoded(encoding))
            yield line.removeprefix("\ufeff")
    except (gzip.BadGzipFile, EOFError, zlib.error, UnicodeError) as error:
        raise DataError.at(name, number + 1, f"the stream is damaged or cut short ({error})") from error
    finally:
        for wrapper in (text, buffered if buffered is not raw else None):
            if isinstance(wrapper, io.TextIOWrapper | io.BufferedReader) and not wrapper.closed:
                wrapper.detach()


def _decoded(data: bytes, file: File, lang: str) -> str:
    encoding = _marked_encoding(data) or _named_encoding(file) or _wide_encoding(data)
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeError as error:
        before = data[: getattr(error, "start", 0)].decode(encoding or "utf-8", "ignore")
        line = max(before.count("\n"), before.count("\r")) + 1
        if encoding or b"\0" in data or _mostly_utf8(data):
            raise DataError.at(file, line, _not_encoded(encoding or "utf-8")) from error
    pages = likely_code_pages(data, lang)
    if len(pages) != 1:
        raise DataError.at(file, line, _untold(data, pages))
    logger.warning("%s is not UTF-8, and is read as %s. If that is wrong, set `encoding`.", file, pages[0])
    return data.decode(pages[0])


def _mostly_utf8(data: bytes) -> bool:
    """Whether it is UTF-8 with some stray bytes. Text in a code page seldom has a valid sequence."""
    text = data.decode("utf-8", "replace")
    invalid = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - invalid >= invalid / 2


def _untold(data: bytes, pages: list[str]) -> str:
    from charset_normalizer import from_bytes

    guesses = pages or [match.encoding for match in from_bytes(data[: 16 * _BLOCK])]
    hint = f" (perhaps {' or '.join(map(repr, guesses[:3]))})" if guesses else ""
    return f"this is not UTF-8, and its code page cannot be told{hint}. Set `encoding`, or save it as UTF-8."


def _unpacked(raw: io.BufferedReader) -> io.BufferedReader | gzip.GzipFile:
    return gzip.GzipFile(fileobj=raw) if raw.peek(2).startswith(_GZIP) else raw


def _marked_encoding(data: bytes) -> str | None:
    return next((encoding for mark, encoding in _MARKS.items() if data.startswith(mark)), None)


def _named_encoding(file: File) -> str | None:
    try:
        "a".encode(file.encoding or "utf-8")
    except (LookupError, ValueError) as error:
        raise DataError(f"{file}: `encoding` is {file.encoding!r}; give one such as 'utf-8' or 'cp1252'") from error
    return file.encoding


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 without a mark: its line feeds have a zero byte beside them, all on the same side."""
    head = data[:_BLOCK]
    if b"\0" not in head:
        return None
    feeds = {name: head.decode(name, "replace").count("\n") for name in ("utf-16-le", "utf-16-be")}
    name = max(feeds, key=feeds.__getitem__)
    return name if 2 * feeds[name] > head.count(b"\n") else None


def _blocks(text: str, file: File) -> Iterator[str]:
    """Runs of whole lines. Composing is quick on a run that needs none, so one odd letter slows only its own."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _BLOCK) + 1 or len(text)
        block = text[start:end]
        if len(block) > MAX_LINE_LENGTH:
            for index, line in enumerate(block.split("\n")):
                if len(line) > MAX_LINE_LENGTH:
                    raise _too_long(file, text.count("\n", 0, start) + index + 1)
        yield block
        start = end


def _too_long(file: object, line: int) -> DataError:
    return DataError.at(file, line, f"the line is longer than the limit of {MAX_LINE_LENGTH:,} characters")


def _not_encoded(encoding: str) -> str:
    return f"this is not {encoding.removesuffix('-sig')} text. Set `encoding` to the file's own, or save it as UTF-8."
