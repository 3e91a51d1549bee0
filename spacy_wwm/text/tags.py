"""A tag is a set of features, held as a sorted tuple so that its order is the same in every process."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

Tag = tuple[str, ...]
TagLike = Any
"""`"Case=Dat|Number=Plur"`, `"N;DAT;PL"`, `"VBZ"`, a dict, a `MorphAnalysis`, any iterable of features, or None."""

_SEPARATOR = re.compile(r"[|;]")
_UNIMORPH_CLASSES = frozenset(["N", "PROPN", "ADJ", "PRO", "ART", "DET", "V", "ADV", "AUX", "ADP", "NUM", "PART"])


def parse_tag(tag: TagLike) -> Tag:
    """The features of a tag in any spelling. None, `""` and `"_"` have none."""
    if tag is None:
        return ()
    if isinstance(tag, str):
        return _parse_text(tag)
    if isinstance(tag, Mapping):
        return tuple(sorted(f"{name}={value}" for name, value in tag.items()))
    if isinstance(tag, list | tuple | set | frozenset):
        return tuple(sorted(set(tag)))
    return _parse_text(str(tag))  # a MorphAnalysis, whose own iteration splits `Case=Acc,Dat` in two


@lru_cache(maxsize=2**15)
def _parse_text(text: str) -> Tag:
    features = {part.strip() for part in _SEPARATOR.split(text)} - {"", "_"}
    return tuple(sorted(features))


@lru_cache(maxsize=2**15)
def token_tag(pos: str, morph: str, xpos: str = "") -> Tag:
    """The one tag that a token's three attributes make: `NOUN`, `Case=Dat`, `NN` -> Case=Dat, NN, POS=NOUN."""
    return _parse_text(f"{pos and 'POS=' + pos}|{morph}|{xpos}")


def format_tag(tag: Tag) -> str:
    """Universal Dependencies' spelling where features have values, else UniMorph's."""
    return ("|" if any("=" in feature for feature in tag) else ";").join(tag)


def part_of_speech(tag: Tag) -> str:
    """The value of the `POS=` feature, or `""`."""
    return next((feature[4:] for feature in tag if feature.startswith("POS=")), "")


@lru_cache(maxsize=2**15)
def word_class(tag: Tag) -> Tag:
    """The part of a tag that a word shares with its lemma: its part of speech, in either scheme, if it has one."""
    named = tuple(feature for feature in tag if feature.lower().startswith("pos="))
    return named or tuple(feature for feature in tag if feature in _UNIMORPH_CLASSES)


def closest_tags(tag: Tag, known: Sequence[Tag]) -> list[int]:
    """The positions of the known tags that share the most features with `tag`; none if they share nothing.

    All that contain a partial tag tie. For any other tag, those with the fewest further features win.
    """
    wanted = set(tag)
    shared = [len(wanted.intersection(other)) for other in known]
    if not (most := max(shared, default=0)):
        return []
    best = [position for position, count in enumerate(shared) if count == most]
    fewest = min(len(known[position]) for position in best)
    partial = most == len(wanted) < fewest
    return [position for position in best if partial or len(known[position]) == fewest]
