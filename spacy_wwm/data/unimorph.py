"""Writing inflection tables as UniMorph does, and as `read_tables` takes them."""

from collections.abc import Iterable
from pathlib import Path

from ..files import export


def write_unimorph(path: str | Path, rows: Iterable[tuple[str, str, str]]) -> None:
    """Lines of `lemma<TAB>form<TAB>tag` in UTF-8; gzipped if the name ends in `.gz`."""
    lines = ("\t".join(" ".join(cell.split()) for cell in row) + "\n" for row in rows)
    export(path, "".join(lines).encode())
