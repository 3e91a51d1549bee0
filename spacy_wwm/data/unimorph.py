"""Writing inflection tables as UniMorph does, and as `read_tables` takes them."""

import gzip
from collections.abc import Iterable
from pathlib import Path

from ..errors import SettingError
from ..files import replacing


def write_unimorph(path: str | Path, rows: Iterable[tuple[str, str, str]]) -> None:
    """Lines of `lemma<TAB>form<TAB>tag` in UTF-8; gzipped if the name ends in `.gz`."""
    lines = ("\t".join(" ".join(cell.split()) for cell in row) + "\n" for row in rows)
    data = "".join(lines).encode()
    try:
        with replacing(path) as scratch:
            scratch.write_bytes(gzip.compress(data, 6, mtime=0) if Path(path).suffix == ".gz" else data)
    except OSError as error:
        raise SettingError(f"Cannot write {path}: {error.strerror}") from error
