"""A user's files, read once and sorted by what they hold."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple
from zlib import crc32

from spacy.language import Language
from spacy.training import Example

from ..components.holder import language_of
from ..data.content import Content
from ..data.corpus import Corpus, running_text
from ..data.decoding import read_bytes
from ..data.examples import read_examples
from ..data.folders import all_files
from ..data.lists import joined, read_content, read_words
from ..data.records import File, Segmentations, Tables, WordList
from ..data.roles import Layout, is_binary_corpus, layout_of
from ..data.workbooks import is_workbook
from ..errors import DataError, SettingError
from .count import count_words
from .inputs import STDIN, find_files

TO_LEARN, TO_TUNE, TO_TEST = ("train", "dev", "test"), ("dev", "test", "train"), ("test", "dev", "train")
"""The parts of a treebank's folder, the most fitting first."""

_ONE_IN = 10
_MOST_HELD_LEMMAS = 1000


class Found(NamedTuple):
    """A file, with what it was taken for, its size in that role's `unit`, one row as parsed, and what was skipped."""

    path: str
    role: str
    size: int
    unit: str
    layout: str = ""
    example: dict[str, Any] | None = None
    skipped: Sequence[str] = ()


@dataclass
class Material:
    """Text and corpora without annotation are counted into `words`."""

    corpus: list[Example] = field(default_factory=list)
    words: WordList = field(default_factory=WordList)
    lemmas: WordList = field(default_factory=WordList)
    tables: Tables = field(default_factory=Tables)
    segmentations: Segmentations = field(default_factory=dict)
    files: list[Found] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)

    @classmethod
    def read(
        cls,
        nlp: Language,
        patterns: Mapping[str, Sequence[str] | None],
        encoding: str | None,
        columns: str | None,
        sheets: Sequence[str] | None = None,
        parts: Sequence[str] = TO_TEST,
    ) -> "Material":
        """Read files, folders and globs.

        Args:
            nlp: Gives the language and the vocabulary.
            patterns: The files of each role, and under `""` those whose role is to be told from their content.
            encoding: The `encoding` of every file.
            columns: The `columns` of every file.
            sheets: The sheets to read of every workbook.
            parts: Of a treebank's folder, only the first of these that it has is read.
        """
        material, read = cls(), set()
        for role, given in patterns.items():
            for path in find_files(given or [], parts):
                if path == STDIN or not path.is_file():
                    raise SettingError(f"{path} is a stream, and cannot be read twice; save it as a file first")
                data = read_bytes(File(path))
                names: list[str | None] = [*dict.fromkeys(sheets or ())] or [None]
                for name in names if is_workbook(data, File(path)) else names[:1]:
                    material._add(nlp, role, File(path, encoding, columns, name), data, names)
                read.add(path)
        folders = (Path(name).expanduser() for given in patterns.values() for name in given or ())
        material.unread = [
            str(file) for path in folders if path.is_dir() for file in all_files(path) if file not in read
        ]
        return material

    @classmethod
    def answers(
        cls,
        nlp: Language,
        files: Sequence[str],
        encoding: str | None,
        columns: str | None,
        sheets: Sequence[str] | None = None,
        parts: Sequence[str] = TO_TEST,
    ) -> "Material":
        """Files to score against."""
        answers = cls.read(nlp, {"": files}, encoding, columns, sheets, parts)
        if not answers.has_answers():
            raise DataError(f"{', '.join(files)}: expected a treebank, tables or segmented words to score against")
        return answers

    def _add(self, nlp: Language, role: str, file: File, data: bytes, sheets: Sequence[str | None]) -> None:
        if is_binary_corpus(data) and not role:
            self.files.append(self._read_corpus(nlp, file, ".spacy"))
            return
        content = Content.read(file, language_of(nlp), data)
        content.skipped = [text for text in content.skipped if text.removeprefix("sheet ") not in sheets]
        layout = layout_of(content, role or None)
        try:
            self.files.append(self._read(nlp, content, layout, role or layout.role))
        except DataError as error:
            if role or layout.role == "corpus":
                raise
            options = "an option such as --words, --tables or --text names a file's role, and --columns its columns"
            raise DataError(f"{error} (It was taken for {layout.role}; {options}.)") from error

    def _read(self, nlp: Language, content: Content, layout: Layout, role: str) -> Found:
        if role == "corpus":
            return self._read_corpus(nlp, content.file, layout.name)
        path = str(content.file)
        if role == "text":
            lines = running_text(content)
            size = self._add_counts(count_words(lines, content.lang), content.file)
            return Found(path, role, size, "words", layout.name, {"line": lines[0][:60]}, content.skipped)
        record, sheet = read_content(content, layout, role)
        setattr(self, role, joined(role, getattr(self, role), record))
        unit = {"tables": "forms", "segmentations": "words"}.get(role, "entries")
        return Found(path, role, len(record), unit, layout.name, _example(record), sheet.skipped_columns())

    def _read_corpus(self, nlp: Language, file: File, layout: str) -> Found:
        examples = list(Corpus(Path(file.path), file.encoding, warns_of_test=False)(nlp))
        words = [word for sentence in read_examples(examples[:1]) for word in sentence]
        shown = next((word for word in words if word.lemma.lower() not in ("", word.form.lower())), None)
        example = {key: value for word in [shown] if word for key, value in word._asdict().items() if value}
        if _annotated(examples, "LEMMA", "POS", "TAG", "MORPH"):
            self.corpus += examples
            size = sum(len(example.reference) for example in examples)
        else:
            tokens = (token.text for example in examples for token in example.reference if not token.is_space)
            size = self._add_counts(Counter(tokens), file)
        first = {key: value for word in words[:1] for key, value in word._asdict().items() if value}
        return Found(str(file), "corpus", size, "words", layout, example or first)

    def _add_counts(self, counts: Counter[str], file: File) -> int:
        if not counts:
            raise DataError(f"{file}: it has no words")
        self.words = joined("words", self.words, read_words(counts))
        return counts.total()

    def add_tables(self, tables: Tables) -> None:
        """The first is kept as it is, since an installed dictionary knows where it comes from."""
        self.tables = joined("tables", self.tables, tables)

    def corpus_has(self, *attributes: str) -> bool:
        return _annotated(self.corpus, *attributes)

    def split(self) -> tuple["Material", "Material"]:
        """All but a tenth, and that tenth: of the Docs, of the lemmas in the tables, and of the segmented words."""
        kept, held = replace(self), Material()
        kept.corpus, held.corpus = _tenths(self.corpus)
        kept.segmentations, held.segmentations = map(dict, _tenths(sorted(self.segmentations.items(), key=_lot)))
        if not self.corpus or any(self.tables.tags):  # beside a treebank, a dictionary is only evidence
            lemmas = set(_tenths(sorted(set(self.tables.lemmas), key=_lot))[1][:_MOST_HELD_LEMMAS])
            kept.tables = _tables(row for row in self.tables if row[0] not in lemmas)
            kept.tables.normal_form = self.tables.normal_form
            held.tables = _tables(row for row in self.tables if row[0] in lemmas)
        return kept, held

    def too_few_to_split(self) -> str:
        """Why `split` holds nothing out."""
        sizes = [
            (len(read_examples(self.corpus)), 10 * _ONE_IN, "sentences"),
            (len(set(self.tables.lemmas)), _ONE_IN, "lemmas"),
            (len(self.segmentations), _ONE_IN, "segmented words"),
        ]
        return " or ".join(f"that takes about {least} {unit}, not {size}" for size, least, unit in sizes if size)

    def has_answers(self) -> bool:
        return bool(self.corpus or self.tables or self.segmentations)


def _annotated(examples: Sequence[Example], *attributes: str) -> bool:
    return any(example.reference.has_annotation(name) for example in examples for name in attributes)


def _example(record: Tables | WordList | Segmentations) -> dict[str, Any]:
    """An early row that shows something."""
    if isinstance(record, Tables):
        rows = list(islice(record, 100))
        row = next((row for row in rows if row[0] != row[1]), rows[0])
        return {name: cell for name, cell in zip(("lemma", "form", "tag"), row) if cell}
    if isinstance(record, WordList):
        word = next(filter(str.isalpha, record.counts), None) or next(iter(record.counts))
        known = {"count": record.has_counts and record.counts[word], "tag": record.tags.get(word, [""])[0]}
        return {"word": word, **{name: value for name, value in known.items() if value}}
    word = next((word for word, analyses in record.items() if len(analyses[0]) > 1), None) or next(iter(record))
    return {"word": word, "morphs": record[word][0]}


def _tenths(items: list[Any]) -> tuple[list[Any], list[Any]]:
    return [item for n, item in enumerate(items, 1) if n % _ONE_IN], items[_ONE_IN - 1 :: _ONE_IN]


def _lot(item: Any) -> tuple[int, Any]:
    """An order that is random, and the same in every run."""
    return crc32(ascii(item).encode()), item


def _tables(rows: Iterable[tuple[str, str, str]]) -> Tables:
    return Tables(*map(list, zip(*rows)))
