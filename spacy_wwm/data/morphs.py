"""A word cut where an analysis of it says, however that marks its morphs, and though they be underlying ones."""

import re
from collections.abc import Sequence
from itertools import accumulate, pairwise

from rapidfuzz.distance import Levenshtein

JOINTS = "-+=|~·‧‐–<>/.#_"
"""What people write between morphs."""

_JOINT = re.compile(f"[{re.escape(JOINTS)}]")
_LABEL = re.compile(r"(?<!\\):.*")
_NO_LETTERS = frozenset(["~", "+", "∅", "Ø", "0"])


def cut_exactly(word: str, morphs: Sequence[str]) -> list[str] | None:
    """The word cut as these morphs are, if they spell it: as they stand, or else without their marks and labels."""
    if "".join(morphs) == word:
        return list(morphs)
    return _cut(word, morphs) or _cut(word, _parted(word, morphs)) or _cut(word, _parted(word, _bare(morphs)))


def cut_closely(word: str, morphs: Sequence[str]) -> list[str] | None:
    """The word cut as underlying morphs suggest: `try` and `ed` cut `tri|ed`. None if they are too unlike it.

    The cuts are those with the fewest edits to the morphs. A short morph, as an affix is, is the last to be changed.
    """
    parts = [
        part.lower() for morph in _bare(morphs) for part in _JOINT.split(morph) if part and part not in _NO_LETTERS
    ]
    text = "".join(letter.lower()[0] for letter in word if not letter.isspace())
    spelled = "".join(parts)
    if len(parts) < 2 or len(spelled) > 2 * len(text) + 2:
        return None
    if 2 * Levenshtein.distance(text, spelled) > max(len(text), len(spelled)):
        return None
    tail: list[str] = []
    while len(parts) > 1 and len(text) > len(parts[-1]) and text.endswith(parts[-1]):
        tail.insert(0, parts.pop())
        text = text.removesuffix(tail[0])
    pieces = [*_aligned(text, parts), *tail]
    return _cut(word, pieces, checked=False)


def _aligned(text: str, parts: list[str]) -> list[str]:
    best: dict[int, tuple[float, list[str]]] = {0: (0.0, [])}
    for number, part in enumerate(parts, 1):
        weight, before = 1 + 1 / len(part), best
        best = {
            end: min(
                (cost + weight * Levenshtein.distance(part, text[start:end]), [*pieces, text[start:end]])
                for start, (cost, pieces) in before.items()
                if start <= end
            )
            for end in ([len(text)] if number == len(parts) else range(len(text) + 1))
        }
    return best[len(text)][1]


def _bare(morphs: Sequence[str]) -> list[str]:
    """Morpho Challenge writes `morph:label`, `~` for no letters and `\\:` for a colon; SIGMORPHON writes `@@`."""
    surfaces = (_LABEL.sub("", morph).replace("\\:", ":").removeprefix("@@").removesuffix("@@") for morph in morphs)
    return [surface for surface in surfaces if surface not in ("~", "+")]


def _parted(word: str, morphs: Sequence[str]) -> list[str]:
    """Cut also at each mark of a joint, save where the word itself has that mark, as `e-mails` has."""
    letters, parts, position = "".join(word.split()), [], 0
    for morph in morphs:
        parts.append("")
        for letter in morph:
            if letter in JOINTS and letters[position : position + 1] != letter:
                parts.append("")
            else:
                parts[-1] += letter
                position += 1
    return [part for part in parts if part not in _NO_LETTERS or part in word]


def _cut(word: str, morphs: Sequence[str], checked: bool = True) -> list[str] | None:
    """Letter case may differ. A space in the word, which a line cannot show among its morphs, is a morph itself."""
    letters = [index for index, letter in enumerate(word) if not letter.isspace()]
    spelled = "".join(morphs)
    if checked and (len(spelled) != len(letters) or spelled.lower() != "".join(word.split()).lower()):
        return None
    cuts = {0, len(word), *(letters[end] for end in accumulate(map(len, morphs)) if end < len(letters))}
    cuts.update(edge for gap in re.finditer(r"\s+", word) for edge in gap.span())
    return [word[start:end] for start, end in pairwise(sorted(cuts))]
