"""What the readers give and the learners take. All text in them is in composed Unicode (NFC)."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

from ..text.normal_form import NormalForm
from ..text.tags import Tag, TagScheme, token_tag

Source = Any
"""A path, a `File`, or the data itself. It is `Any` so that spaCy's validation passes it on untouched."""


class File:
    """A path, with the settings that settle an ambiguous file: `File("a.txt", "cp1250", "count word")`.

    Args:
        path: A file or a folder.
        encoding: Any name that Python knows. Unicode, and most code pages, need none.
        columns: The names of the columns in the file's order, with `_` for one to skip.
        sheet: The sheet of a workbook, by default the first; or the language of a CLDF wordlist that has several.
    """

    # Not a dataclass, which spaCy's validation of `initialize` would turn into a dict.
    def __init__(
        self, path: str | Path, encoding: str | None = None, columns: str | None = None, sheet: str | None = None
    ) -> None:
        self.path = path
        self.encoding = encoding
        self.columns = columns
        self.sheet = sheet

    def __str__(self) -> str:
        return str(self.path)


class Dictionary:
    """Stands for an installed dictionary, read when it is needed. The language defaults to the pipeline's."""

    def __init__(self, source: str | None = None, lang: str | None = None) -> None:
        self.source = source
        self.lang = lang


class Word(NamedTuple):
    """A token of a corpus. `""` is a missing value; a `morph` that is known to have no features is `"_"`."""

    form: str
    lemma: str = ""
    pos: str = ""
    morph: str = ""
    xpos: str = ""

    @property
    def tag(self) -> Tag:
        return token_tag(self.pos, self.morph, self.xpos)


Sentence = list[Word]


class SurfaceToken(NamedTuple):
    """A token as it is written, with the white space after it: none, a space, or a line break to end a paragraph."""

    text: str
    space: str
    words: tuple[Word, ...]


@dataclass
class WordList:
    """Words in the order given. Where the list had no counts, each counts 1 and `has_counts` is false."""

    counts: dict[str, int] = field(default_factory=dict)
    has_counts: bool = False
    tags: dict[str, list[str]] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.counts)


@dataclass
class Tables:
    """(lemma, form, tag) rows, held by column as there may be millions. A tag is as written, or `""`.

    `normal_form` is the one that the source had, before it was composed.
    """

    lemmas: list[str] = field(default_factory=list)
    forms: list[str] = field(default_factory=list)
    tags: list[str] = field(default_factory=list)
    normal_form: NormalForm = field(default=NormalForm.COMPOSED, compare=False, kw_only=True)

    def __iter__(self) -> Iterator[tuple[str, str, str]]:
        return zip(self.lemmas, self.forms, self.tags)

    def __len__(self) -> int:
        return len(self.forms)


Segmentations = dict[str, list[list[str]]]
"""For each word its analyses, each a list of morphs that spell it."""


@dataclass
class TrainingData:
    """Everything that one component was given. What was not given is empty."""

    sentences: list[Sentence] = field(default_factory=list)
    words: WordList = field(default_factory=WordList)
    lemmas: WordList = field(default_factory=WordList)
    tables: Tables = field(default_factory=Tables)
    segmentations: Segmentations = field(default_factory=dict)
    lang: str = "xx"
    surface: list[list[SurfaceToken]] = field(default_factory=list)
    corpus_form: NormalForm = NormalForm.COMPOSED
    """The normal form that `sentences` had."""

    def __bool__(self) -> bool:
        return any((self.sentences, self.words, self.lemmas, self.tables, self.segmentations, self.surface))

    def sizes(self) -> dict[str, int]:
        """How much there is of each thing that was given."""
        sizes = {
            "words of a corpus": sum(map(len, self.sentences)),
            "forms in tables": len(self.tables),
            "listed words": len(self.words),
            "listed lemmas": len(self.lemmas),
            "segmented words": len(self.segmentations),
        }
        return {unit: size for unit, size in sizes.items() if size}

    def tag_scheme(self) -> TagScheme:
        """How the tables and lists write their tags, also as a corpus. A treebank's features have their own order."""
        as_corpus = (word.xpos for sentence in self.sentences for word in sentence if not word.pos and not word.morph)
        return TagScheme(chain(self.tables.tags, as_corpus, *self.words.tags.values(), *self.lemmas.tags.values()))

    def vocabulary(self) -> WordList:
        """`words`, with the corpus's tokens counted in."""
        if not self.sentences:
            return self.words
        counts = Counter(self.words.counts)
        counts.update(word.form for sentence in self.sentences for word in sentence)
        return WordList(dict(counts), True, self.words.tags)
