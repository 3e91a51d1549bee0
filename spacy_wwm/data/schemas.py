"""The columns that each role reads, and the headings by which they go."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..errors import DataError
from .headings import FEATURES, key_of

SKIP = "_"
"""The name of a column that is not read."""


@dataclass(frozen=True)
class Schema:
    """The columns of one kind of file.

    `columns` maps each name, in the usual order, to the other names that a header may give it.
    A header or the `columns` setting must have all the names of one of the `required` groups.
    """

    role: str
    expected: str
    columns: Mapping[str, str]
    required: tuple[tuple[str, ...], ...]
    may_be_empty: bool = False

    def name_of(self, heading: object) -> str:
        key = key_of(heading)
        return next((name for name, others in self.columns.items() if key in (name, *others.split())), SKIP)

    def header(self, cells: Sequence[object]) -> list[str] | None:
        """The names of the columns, if this row is a header. Of two headings for one column, the first counts."""
        names = [self.name_of(cell) for cell in cells]
        names = [name if name not in names[:index] else SKIP for index, name in enumerate(names)]
        return names if any(set(group) <= set(names) for group in self.required) else None

    def setting(self, columns: str, source: object) -> list[str]:
        """The names in a `columns` setting such as `"count word"`. A table's tag may have several columns."""
        given = columns.replace(",", " ").split()
        names = self.header(given)
        unread = [text for text, name in zip(given, names or ()) if name == SKIP != text]
        if self is TABLES:
            unread = [text for text in unread if self.name_of(text) != "tag" and key_of(text) not in FEATURES]
        if names is None or unread:
            wide = ' A paradigm sheet takes the lemma and its tags, as in "lemma GEN;SG _ NOM;PL".' * (self is TABLES)
            raise DataError(
                f"{source}: `columns` is {columns!r}. For `{self.role}`, give {' and '.join(self.required[0])} and any "
                f"others of {', '.join(self.columns)} once each in the file's order, with {SKIP} for a column to skip."
                f"{wide}"
            )
        return names


TABLES = Schema(
    "tables",
    "lines of `lemma<TAB>form<TAB>tag` or `lemma<TAB>form`, or a sheet with a heading for each slot",
    {
        "lemma": "lemmas lexeme headword base baseform citationform dictionaryform",
        "form": "forms word wordform inflected inflectedform inflection token surface surfaceform",
        "tag": "tags features feats msd morph slot cell paradigmcell",
    },
    (("lemma", "form"),),
)
SEGMENTATIONS = Schema(
    "segmentations",
    "lines of `word<TAB>morph morph`, with alternatives parted by `, `",
    {"word": "words form wordform token", "morphs": "morphemes segments segmentation segmentations analysis"},
    (("word", "morphs"),),
)
_LIST = "lines of `word`, `word count`, `count word` or `word<TAB>count<TAB>tag`"
_COUNT_AND_TAG = {"count": "counts freq frequency occurrences n", "tag": "tags features feats msd morph pos upos"}
WORDS = Schema(
    "words", _LIST, {"word": "words form wordform token type lemma headword", **_COUNT_AND_TAG}, (("word",),)
)
LEMMAS = Schema("lemmas", _LIST, {"word": "words lemma lemmas headword", **_COUNT_AND_TAG}, (("word",),))
