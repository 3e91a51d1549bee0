"""The known forms that the transducer is shown while it writes one: sisters, and forms of lemmas that end alike."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple
from zlib import crc32

from rapidfuzz.distance import Prefix

from ...text.tags import Tag
from .tables import Table


class Guide(NamedTuple):
    """A known form, whose lemma has its last `reach` letters in common with the lemma at hand."""

    lemma: str
    tag: Tag
    form: str
    reach: int


def key_of(features: Iterable[str]) -> int:
    return crc32(";".join(features).encode("utf-8", "surrogatepass"))


@lru_cache(maxsize=2**17)
def relation(tag: Tag, other: Tag) -> tuple[int, int]:
    """How many features two tags share, and a key of which."""
    shared = [feature for feature in tag if feature in other]
    return len(shared), key_of(shared)


def sisters(lemma: str, tag: Tag, known: Iterable[tuple[Tag, str]]) -> list[Guide | None]:
    """The form whose tag is nearest, then the one that best covers the features that the first lacks."""
    others = [entry for entry in known if entry[0] != tag]
    guides: list[Guide | None] = [None, None]
    if others:
        features = set(tag)
        shared = [features.intersection(other) for other, _ in others]
        merits = list(map(len, shared))
        guides[0] = Guide(lemma, *others.pop(first := merits.index(max(merits))), len(lemma))
        covered = shared.pop(first)
        if merits := [len(own) + 2 * len(own - covered) for own in shared]:
            guides[1] = Guide(lemma, *others[merits.index(max(merits))], len(lemma))
    return guides


class Endings:
    """Tables sorted by their lemma's reverse, so that those with the longest shared ending lie side by side."""

    def __init__(self, tables: Iterable[Table]) -> None:
        self._tables = sorted(tables, key=lambda table: table.lemma[::-1])
        self._keys = [table.lemma[::-1] for table in self._tables]

    def nearest(self, lemma: str) -> tuple[Table | None, int]:
        """The table of another lemma with the longest shared ending, and that ending's length."""
        key, best, reach = lemma[::-1], None, -1
        for place in bisect_left(self._keys, key) - 1, bisect_right(self._keys, key):
            if 0 <= place < len(self._keys) and (shared := Prefix.similarity(key, self._keys[place])) > reach:
                best, reach = self._tables[place], shared
        return best, reach


class Neighbours:
    def __init__(self, parts: Iterable[Sequence[Table]]) -> None:
        self._in_slot: dict[Tag, Endings] = {}
        self._in_part: dict[Tag, Endings] = {}
        for tables in parts:
            having: dict[Tag, list[Table]] = {}
            for table in tables:
                for tag in table.forms:
                    having.setdefault(tag, []).append(table)
            everything = Endings(tables)
            for tag, members in having.items():
                self._in_part[tag] = everything
                self._in_slot[tag] = everything if len(members) == len(tables) else Endings(members)

    def of(self, lemma: str, tag: Tag) -> list[Guide | None]:
        """The nearest lemma's form in this slot, and a form of a yet nearer lemma that lacks the slot."""
        guides: list[Guide | None] = [None, None]
        if tag not in self._in_slot:
            return guides
        table, reach = self._in_slot[tag].nearest(lemma)
        if table:
            guides[0] = Guide(table.lemma, tag, table.forms[tag], reach)
        if self._in_part[tag] is not self._in_slot[tag]:
            table, further = self._in_part[tag].nearest(lemma)
            if table and further > reach:
                other = max(table.forms, key=lambda other: relation(tag, other)[0])
                guides[1] = Guide(table.lemma, other, table.forms[other], further)
        return guides
