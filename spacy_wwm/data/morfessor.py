"""Writing the files of Morfessor and Morpho Challenge. `read_words` and `read_segmentations` read them back."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from ..errors import SettingError, check_choice
from ..files import export

FORMATS = ("challenge", "morfessor")


def write_words(path: str | Path, counts: Mapping[str, int]) -> None:
    """Lines of `count word`, as both have them."""
    export(path, "".join(f"{count} {_checked(word)}\n" for word, count in counts.items()).encode())


def write_segmentations(
    path: str | Path, segmentations: Iterable[tuple[Sequence[str], int]], format: str = "challenge"
) -> None:
    """Write (morphs, count) pairs as `word<TAB>morph morph` for `challenge`, or as `count morph + morph`."""
    check_choice("format", format, FORMATS)

    def line(morphs: Sequence[str], count: int) -> str:
        word = _checked("".join(morphs))
        return f"{word}\t{' '.join(morphs)}" if format == "challenge" else f"{count} {' + '.join(morphs)}"

    export(path, "".join(f"{line(morphs, count)}\n" for morphs, count in segmentations).encode())


def _checked(word: str) -> str:
    if word.split() != [word]:
        raise SettingError(f"Cannot write {word!r}: in these formats a word cannot be empty or hold white space")
    return word
