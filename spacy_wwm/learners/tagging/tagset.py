"""The tags that a model can give, and the features through which they share weights."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_matrix

from ...ml.cache import Cache
from ...text.tags import Tag, closest_tags, format_tag, part_of_speech, token_tag, word_class

_CLOSED = frozenset(["ADP", "AUX", "CCONJ", "DET", "PART", "PRON", "PUNCT", "SCONJ"])
_UNIVERSAL = _CLOSED | {"ADJ", "ADV", "INTJ", "NOUN", "NUM", "PROPN", "SYM", "VERB", "X"}


class Label(NamedTuple):
    """A tag as a token holds it. `""` is an attribute that is not set."""

    pos: str = ""
    morph: str = ""
    xpos: str = ""

    @classmethod
    def of(cls, tag: Tag) -> "Label":
        """A universal `POS=` goes to `pos`, other `Name=Value` features to `morph`, and the rest to `xpos`."""
        pos = name if (name := part_of_speech(tag)) in _UNIVERSAL else ""
        valued = [f for f in tag if f.count("=") == 1 and all(f.split("=")) and not f.startswith("POS=")]
        rest = tuple(f for f in tag if f not in valued and f != f"POS={pos}")
        return cls(pos, "|".join(valued) or ("_" if pos else ""), format_tag(rest))

    @property
    def tag(self) -> Tag:
        return token_tag(*self)

    def __str__(self) -> str:
        """A lone tag that is all separators, as Penn's for a semicolon can be, has no features but still a name."""
        return format_tag(self.tag) or self.xpos


class TagSet:
    """Numbered labels. The matrices have a row for each, with ones in the columns of its parts.

    `features`: its features. `links`: those, and each joined with the word class. `parts`: those, and the whole tag.
    """

    def __init__(self, labels: Sequence[Label]) -> None:
        self.labels = list(labels)
        self.tags = [label.tag for label in labels]
        self.names = [str(label) for label in labels]
        self.has_xpos = any(label.xpos for label in labels)
        self.classes = [word_class(tag) or tag for tag in self.tags]
        self.features = _incidence(self.tags)
        links = [[*tag, *((kind, f) for f in tag if f not in kind)] for tag, kind in zip(self.tags, self.classes)]
        self.links = _incidence(links)
        self.parts = _incidence([*row, number] for number, row in enumerate(links))
        self._by_tag = dict(zip(self.tags, labels))
        self._pos = {label.pos for label in labels}
        self._closest: Cache[Tag, list[int]] = Cache()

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
        return Label.of(tuple(sorted(f"POS={f}" if f in bare[:1] else f for f in tag)))

    def closed(self, counts: Iterable[tuple[int, int]]) -> np.ndarray:
        """Which tags belong to a closed class, given (tag, count) for each word type.

        Universal Dependencies names its own. Any other class is closed if words seen once make under 1% of it.
        """
        tokens: Counter[Tag] = Counter()
        once: Counter[Tag] = Counter()
        for number, count in counts:
            tokens[self.classes[number]] += count
            once[self.classes[number]] += count == 1
        closed = np.array(
            [
                label.pos in _CLOSED if label.pos else 100 * once[kind] < tokens[kind]
                for label, kind in zip(self.labels, self.classes)
            ]
        )
        return closed & ~closed.all()


def _incidence(rows: Iterable[Sequence[object]]) -> csr_matrix:
    numbers: dict[object, int] = {}
    columns = [[numbers.setdefault(item, len(numbers)) for item in row] for row in rows]
    starts = np.cumsum([0, *map(len, columns)])
    flat = np.array([column for row in columns for column in row], np.int32)
    return csr_matrix((np.ones(len(flat), np.float32), flat, starts), shape=(len(columns), max(len(numbers), 1)))
