"""A tag is a set of features, held as a sorted tuple so that its order is the same in every process."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, lru_cache
from typing import Any

Tag = tuple[str, ...]
TagLike = Any
"""`"Case=Dat|Number=Plur"`, `"N;DAT;PL"`, `"VBZ"`, a dict, a `MorphAnalysis`, any iterable of features, or None."""

_SEPARATOR = re.compile(r"[|;]")
_LAYER_MARK = re.compile(r"([|;()])")
_LAYERED = re.compile(r"([^()]+)\((.+)\)", re.S)
_DEEPEST = 8
_TAG_IN_TEXT = re.compile(r"[^\s/]+[|;][^\s/]*[^\s/:]")
_UNIMORPH_CLASSES = frozenset(["N", "PROPN", "ADJ", "PRO", "ART", "DET", "V", "ADV", "AUX", "ADP", "NUM", "PART"])


def parse_tag(tag: TagLike, layered: bool = True) -> Tag:
    """The features of a tag in any spelling. None, `""` and `"_"` have none.

    Each feature in a layer of UniMorph 4 keeps the layer's name: `V;NOM(1;SG)` has V, NOM(1) and NOM(SG).
    Without `layered`, brackets mean nothing, as in models of format 1.
    """
    if tag is None:
        return ()
    if isinstance(tag, str):
        return _parse_text(tag, layered)
    if isinstance(tag, Mapping):
        return tuple(sorted(f"{name}={value}" for name, value in tag.items()))
    if isinstance(tag, list | tuple | set | frozenset):
        return tuple(sorted(set(tag)))
    return _parse_text(str(tag))  # a MorphAnalysis, whose own iteration splits `Case=Acc,Dat` in two


@lru_cache(maxsize=2**15)
def _parse_text(text: str, layered: bool = True) -> Tag:
    return tuple(sorted(set(written_features(text, layered))))


def written_features(text: str, layered: bool = True) -> list[str]:
    """The features of a tag, in the order in which they are written."""
    parts = (layered and "(" in text and _within_layers(text)) or _SEPARATOR.split(text)
    return [part for part in map(str.strip, parts) if part not in ("", "_")]


def _within_layers(text: str) -> list[str] | None:
    """Each feature inside the brackets of its layers. None if the brackets are no layers, as in the tag `$(`."""
    features, layers = [], []
    pieces = ["", *_LAYER_MARK.split(text), ";"]
    for before, name, mark in zip(pieces[::2], map(str.strip, pieces[1::2]), pieces[2::2]):
        if (before == ")" and name) or (mark == "(" and not name) or before + name + mark == "()":
            return None
        if mark == "(":
            layers.append(name)
        elif name:
            features.append("(".join([*layers, name]) + ")" * len(layers))
        if len(layers) > _DEEPEST or (mark == ")" and not layers):
            return None
        if mark == ")":
            layers.pop()
    return None if layers else features


@lru_cache(maxsize=2**15)
def token_tag(pos: str, morph: str, xpos: str = "", layered: bool = True) -> Tag:
    """The one tag that a token's three attributes make: `NOUN`, `Case=Dat`, `NN` -> Case=Dat, NN, POS=NOUN."""
    return _parse_text(f"{pos and 'POS=' + pos}|{morph}|{xpos}", layered)


def format_tag(tag: Sequence[str]) -> str:
    """Universal Dependencies' spelling where features have values, else UniMorph's."""
    text = ("|" if any("=" in feature for feature in tag) else ";").join(tag)
    if ")" not in text:
        return text
    layers: dict[tuple[str, bool], list[str]] = {}
    for feature in tag:
        if (match := _LAYERED.fullmatch(feature)) and _within_layers(feature):
            layers.setdefault((match[1], True), []).append(match[2])
        else:
            layers[feature, False] = []
    parts = [f"{name}({format_tag(inner)})" if inner else name for (name, _), inner in layers.items()]
    return ("|" if "=" in text else ";").join(parts)


class TagScheme:
    """How the user writes tags, so that they are given back as they came: `V;PST;3;SG`, not `3;PST;SG;V`.

    Args:
        written: Tags as they stand in the user's tables and word lists.
        layered: False for a model of format 1, to which brackets meant nothing.
    """

    def __init__(self, written: Iterable[str] = (), layered: bool = True) -> None:
        self.written = list(filter(None, dict.fromkeys(written)))
        self.layered = layered

    def parse(self, tag: TagLike) -> Tag:
        """The features of a tag, as the model has them."""
        return parse_tag(tag, self.layered)

    def name(self, tag: Tag) -> str:
        """The tag as it was first written. A new combination has each feature in its usual place."""
        if tag in self._names:
            return self._names[tag]
        if all(feature in self._places for feature in tag):
            return format_tag(sorted(tag, key=self._places.__getitem__))
        return format_tag(tag)

    def rewrite(self, text: str) -> str:
        """A text such as a rule's name, with the user's spelling of each tag in it."""

        def renamed(match: re.Match[str]) -> str:
            return self.name(tag) if format_tag(tag := self.parse(match[0])) == match[0] else match[0]

        return _TAG_IN_TEXT.sub(renamed, text) if self.written else text

    @cached_property
    def _names(self) -> dict[Tag, str]:
        return {self.parse(text): text for text in reversed(self.written)}

    @cached_property
    def _places(self) -> dict[str, float]:
        """Where each feature stands on average, from 0 for the start of a tag to 1 for its end."""
        places: dict[str, list[float]] = {}
        for features in map(written_features, self.written):
            for number, feature in enumerate(features):
                places.setdefault(feature, []).append(number / max(len(features) - 1, 1))
        return {feature: sum(found) / len(found) for feature, found in places.items()}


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
