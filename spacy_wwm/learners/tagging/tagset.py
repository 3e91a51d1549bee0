"""The tags that a model can give, and the features through which they share weights."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...ml.cache import Cache
from ...ml.network import SparseRows
from ...text.tags import Tag, TagScheme, closest_tags, part_of_speech, token_tag, word_class

_CLOSED = frozenset(["ADP", "AUX", "CCONJ", "DET", "PART", "PRON", "PUNCT", "SCONJ"])
_UNIVERSAL = _CLOSED | {"ADJ", "ADV", "INTJ", "NOUN", "NUM", "PROPN", "SYM", "VERB", "X"}


class Label(NamedTuple):
    """A tag as a token holds it. `""` is an attribute that is not set."""

    pos: str = ""
    morph: str = ""
    xpos: str = ""

    @classmethod
    def of(cls, tag: Tag, scheme: TagScheme) -> "Label":
        """A universal `POS=` goes to `pos`, other `Name=Value` features to `morph`, and the rest to `xpos`."""
        pos = name if (name := part_of_speech(tag)) in _UNIVERSAL else ""
        valued = [f for f in tag if f.count("=") == 1 and all(f.split("=")) and not f.startswith("POS=")]
        rest = tuple(f for f in tag if f not in valued and f != f"POS={pos}")
        return cls(pos, "|".join(valued) or ("_" if pos else ""), scheme.name(rest))


class TagSet:
    """Numbered labels. Each table has a row for each label, with ones in the columns of its parts.

    Args:
        labels: The labels.
        scheme: How the user writes tags.
        linked: The parts between which transitions are weighed, as `links` numbers them when this is None: all
            but the whole tags.

    Attributes:
        features: The features of each tag.
        parts: Those, each of them joined with the word class, and the whole tag.
        links: Its `linked` parts, numbered anew.
    """

    def __init__(self, labels: Sequence[Label], scheme: TagScheme, linked: Sequence[int] | None = None) -> None:
        self.labels, self.scheme, self.linked = list(labels), scheme, linked
        self.tags = list(map(self.tag_of, labels))
        self.names = list(map(self.name_of, labels))
        self.has_xpos = any(label.xpos for label in labels)
        self.classes = [word_class(tag) or tag for tag in self.tags]
        numbers = {kind: number for number, kind in enumerate(dict.fromkeys(self.classes))}
        self.class_numbers = np.array([numbers[kind] for kind in self.classes])
        self.features = _incidence(self.tags)
        shared = [[*tag, *((kind, f) for f in tag if f not in kind)] for tag, kind in zip(self.tags, self.classes)]
        self.parts = _incidence([*row, number] for number, row in enumerate(shared))
        self.links = _incidence(shared)
        if linked is not None:
            kept = set(linked)
            rows = (self.links.indices[start:end].tolist() for start, end in pairwise(self.links.indptr.tolist()))
            self.links = _incidence([column for column in row if column in kept] for row in rows)
        self._by_tag = dict(zip(self.tags, labels))
        self._pos = {label.pos for label in labels}
        self._closest: Cache[Tag, list[int]] = Cache()

    def tag_of(self, label: Label) -> Tag:
        return token_tag(*label, self.scheme.layered)

    def name_of(self, label: Label) -> str:
        """A lone tag that is all separators, as Penn's for a semicolon can be, has no features but still a name."""
        return self.scheme.name(self.tag_of(label)) or label.xpos

    def with_common_links(self, counts: np.ndarray, most: int) -> "TagSet":
        """The same labels, with transitions only between the commonest parts. `counts` has each label's tokens."""
        uses = np.bincount(self.links.indices, counts.repeat(np.diff(self.links.indptr)))
        return TagSet(self.labels, self.scheme, sorted(np.argsort(-uses, kind="stable")[:most].tolist()))

    def __len__(self) -> int:
        return len(self.labels)

    def closest(self, tag: Tag) -> list[int]:
        """The numbers of the tags that fit one from elsewhere, which may be partial or of another scheme."""
        return self._closest.lookup([tag], lambda _: [closest_tags(tag, self.tags)])[0]

    def label_of(self, tag: Tag) -> Label:
        """The label of a tag that a user wrote, in which a bare `NOUN` may stand for `POS=NOUN`."""
        if tag in self._by_tag:
            return self._by_tag[tag]
        bare = [] if part_of_speech(tag) else [f for f in tag if f in self._pos]
        return Label.of(tuple(sorted(f"POS={f}" if f in bare[:1] else f for f in tag)), self.scheme)

    def closed(self, tags: np.ndarray, counts: np.ndarray) -> np.ndarray:
        """Which tags belong to a closed class, given the tag and the count of each word type.

        Universal Dependencies names its own. Any other class is closed if words seen once make under 1% of it.
        """
        tokens: Counter[Tag] = Counter()
        once: Counter[Tag] = Counter()
        totals, singles = (np.bincount(tags, weights, len(self)).tolist() for weights in (counts, counts == 1))
        for kind, total, single in zip(self.classes, totals, singles):
            tokens[kind] += total
            once[kind] += single
        closed = np.array(
            [
                label.pos in _CLOSED if label.pos else 100 * once[kind] < tokens[kind]
                for label, kind in zip(self.labels, self.classes)
            ]
        )
        return closed & ~closed.all()


def width_of(table: SparseRows) -> int:
    """Its number of columns, one at least."""
    return int(table.indices.max(initial=0)) + 1


def _incidence(rows: Iterable[Sequence[object]]) -> SparseRows:
    numbers: dict[object, int] = {}
    columns = [[numbers.setdefault(item, len(numbers)) for item in row] for row in rows]
    flat = np.array([column for row in columns for column in row], np.int32)
    return SparseRows(np.ones(len(flat), np.float32), flat, np.cumsum([0, *map(len, columns)], dtype=np.int32))
