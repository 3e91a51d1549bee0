"""The known forms that a transducer is shown while it writes one: the lemma's own, and those of similar lemmas."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from ...ml.endings import EndingIndex
from ...text.tags import Tag
from .features import key_of
from .tables import Table


class ExemplarForm(NamedTuple):
    """A known form, whose lemma has `reach` letters in common with the lemma at hand, at the end that is read last."""

    lemma: str
    tag: Tag
    form: str
    reach: int


@lru_cache(maxsize=2**17)
def relation(tag: Tag, other: Tag) -> tuple[int, int]:
    """How many features two tags share, and a key of which."""
    shared = [feature for feature in tag if feature in other]
    return len(shared), key_of(shared)


def own_exemplars(lemma: str, tag: Tag, known: Iterable[tuple[Tag, str]]) -> list[ExemplarForm | None]:
    """The lemma's form whose tag is nearest, then the one that best covers the features that the first lacks."""
    others = [entry for entry in known if entry[0] != tag]
    exemplars: list[ExemplarForm | None] = [None, None]
    if others:
        features = set(tag)
        shared = [features.intersection(other) for other, _ in others]
        merits = list(map(len, shared))
        first = merits.index(max(merits))
        exemplars[0] = ExemplarForm(lemma, *others.pop(first), len(lemma))
        covered = shared.pop(first)
        if merits := [len(own) + 2 * len(own - covered) for own in shared]:
            exemplars[1] = ExemplarForm(lemma, *others[merits.index(max(merits))], len(lemma))
    return exemplars


class SimilarLemmas:
    """Finds exemplars among the training lemmas that end alike, or with `from_start` among those that begin alike."""

    def __init__(self, parts: Iterable[Sequence[Table]], from_start: bool) -> None:
        self._in_slot: dict[Tag, tuple[Sequence[Table], EndingIndex]] = {}
        self._in_part: dict[Tag, tuple[Sequence[Table], EndingIndex]] = {}

        def indexed(tables: Sequence[Table]) -> tuple[Sequence[Table], EndingIndex]:
            return tables, EndingIndex((table.lemma for table in tables), from_start)

        for tables in parts:
            having: dict[Tag, list[Table]] = {}
            for table in tables:
                for tag in table.forms:
                    having.setdefault(tag, []).append(table)
            everything = indexed(tables)
            for tag, members in having.items():
                self._in_part[tag] = everything
                self._in_slot[tag] = everything if len(members) == len(tables) else indexed(members)

    def exemplars(self, lemma: str, tag: Tag) -> list[ExemplarForm | None]:
        """The nearest lemma's form in this slot, and a form of a yet nearer lemma that lacks the slot."""
        exemplars: list[ExemplarForm | None] = [None, None]
        if tag not in self._in_slot:
            return exemplars
        tables, index = self._in_slot[tag]
        position, reach = index.nearest(lemma)
        if position >= 0:
            exemplars[0] = ExemplarForm(tables[position].lemma, tag, tables[position].forms[tag], reach)
        if self._in_part[tag] is not self._in_slot[tag]:
            tables, index = self._in_part[tag]
            position, further = index.nearest(lemma)
            if further > reach:
                nearer, forms, _ = tables[position]
                other = max(forms, key=lambda other: relation(tag, other)[0])
                exemplars[1] = ExemplarForm(nearer, other, forms[other], further)
        return exemplars
