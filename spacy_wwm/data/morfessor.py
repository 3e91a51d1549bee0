"""Writing the files of Morfessor and Morpho Challenge. `read_words` and `read_segmentations` read them back."""

import gzip
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from ..errors import SettingError, check_choice
from ..files import replacing

FORMATS = ("challenge", "morfessor")


def write_words(path: str | Path, counts: Mapping[str, int]) -> None:
    """Lines of `count word`, as both have them."""
    _write_lines(path, (f"{count} {_checked(word)}" for word, count in counts.items()))


def write_segmentations(
    path: str | Path, segmentations: Iterable[tuple[Sequence[str], int]], format: str = "challenge"
) -> None:
    """Write (morphs, count) pairs as `word<TAB>morph morph` for `challenge`, or as `count morph + morph`."""
    check_choice("format", format, FORMATS)

    def line(morphs: Sequence[str], count: int) -> str:
        word = _checked("".join(morphs))
        return f"{word}\t{' '.join(morphs)}" if format == "challenge" else f"{count} {' + '.join(morphs)}"

    _write_lines(path, (line(morphs, count) for morphs, count in segmentations))


def _checked(word: str) -> str:
    if word.split() != [word]:
        raise SettingError(f"Cannot write {word!r}: in these formats a word cannot be empty or hold white space")
    return word


def _write_lines(path: str | Path, lines: Iterable[str]) -> None:
    """In UTF-8, and gzipped if the name ends in `.gz`."""
    data = "".join(f"{line}\n" for line in lines).encode()
    try:
        with replacing(path) as scratch:
            scratch.write_bytes(gzip.compress(data, mtime=0) if Path(path).suffix == ".gz" else data)
    except OSError as error:
        raise SettingError(f"Cannot write {path}: {error.strerror}") from error
