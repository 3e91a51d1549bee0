"""A user's files, read once and sorted by what they hold."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple
from zlib import crc32

from spacy.language import Language
from spacy.training import Example

from ..data.corpus import Corpus, check_running_text
from ..data.decoding import read_lines
from ..data.lists import read_lemmas, read_segmentations, read_tables, read_words
from ..data.records import File, Segmentations, Tables, WordList
from ..data.roles import role_of
from ..errors import DataError, SettingError
from .count import count_words
from .inputs import STDIN, find_files

_ONE_IN = 10
_MOST_HELD_LEMMAS = 1000


class Found(NamedTuple):
    """A file, with what it was taken for, and its size in that role's `unit`."""

    path: str
    role: str
    size: int
    unit: str


@dataclass
class Material:
    """Text and corpora without annotation are counted into `words`."""

    corpus: list[Example] = field(default_factory=list)
    words: WordList = field(default_factory=WordList)
    lemmas: WordList = field(default_factory=WordList)
    tables: Tables = field(default_factory=Tables)
    segmentations: Segmentations = field(default_factory=dict)
    files: list[Found] = field(default_factory=list)

    @classmethod
    def read(
        cls, nlp: Language, patterns: Mapping[str, Sequence[str] | None], encoding: str | None, columns: str | None
    ) -> "Material":
        """`patterns` has the files of each role, and under `""` those whose role is to be told from their content."""
        material = cls()
        for role, given in patterns.items():
            for path in find_files(given or []):
                if path == STDIN or not path.is_file():
                    raise SettingError(f"{path} is a stream, and cannot be read twice; save it as a file first")
                material._add(nlp, role, File(path, encoding, columns))
        return material

    def _add(self, nlp: Language, role: str, file: File) -> None:
        lang = nlp.lang or "xx"
        told = role or role_of(file, lang)
        try:
            size, unit = self._read(nlp, told, file, lang)
        except DataError as error:
            if role or told == "corpus":
                raise
            advice = f"(It was taken for {told}; an option such as --words, --tables or --text names a file's role.)"
            raise DataError(f"{error} {advice}") from error
        self.files.append(Found(str(file), told, size, unit))

    def _read(self, nlp: Language, role: str, file: File, lang: str) -> tuple[int, str]:
        if role == "tables":
            tables = read_tables(file, lang)
            self.add_tables(tables)
            return len(tables), "forms"
        if role == "segmentations":
            self.segmentations |= (segmentations := read_segmentations(file, lang))
            return len(segmentations), "words"
        if role in ("words", "lemmas"):
            words = (read_words if role == "words" else read_lemmas)(file, lang)
            _merge(getattr(self, role), words)
            return len(words), "entries"
        if role == "text":
            lines = [line for line in read_lines(file, lang) if line.strip()]
            check_running_text(lines[:200], file)
            counts = count_words(lines, lang)
        else:
            examples = list(Corpus(Path(file.path), file.encoding)(nlp))
            if _annotated(examples, "LEMMA", "POS", "TAG", "MORPH"):
                self.corpus += examples
                return sum(len(example.reference) for example in examples), "words"
            counts = Counter(token.text for example in examples for token in example.reference if not token.is_space)
        if not counts:
            raise DataError(f"{file}: it has no words")
        _merge(self.words, read_words(counts, lang))
        return counts.total(), "words"

    def add_tables(self, tables: Tables) -> None:
        """The first is kept as it is, since an installed dictionary knows where it comes from."""
        old = self.tables
        self.tables = (
            Tables(old.lemmas + tables.lemmas, old.forms + tables.forms, old.tags + tables.tags) if old else tables
        )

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
            held.tables = _tables(row for row in self.tables if row[0] in lemmas)
        return kept, held

    def has_answers(self) -> bool:
        return bool(self.corpus or self.tables or self.segmentations)


def _annotated(examples: Sequence[Example], *attributes: str) -> bool:
    return any(example.reference.has_annotation(name) for example in examples for name in attributes)


def _merge(words: WordList, more: WordList) -> None:
    for word, count in more.counts.items():
        words.counts[word] = words.counts.get(word, 0) + count
    for word, tags in more.tags.items():
        words.tags[word] = list(dict.fromkeys([*words.tags.get(word, ()), *tags]))
    words.has_counts |= more.has_counts


def _tenths(items: list[Any]) -> tuple[list[Any], list[Any]]:
    return [item for n, item in enumerate(items, 1) if n % _ONE_IN], items[_ONE_IN - 1 :: _ONE_IN]


def _lot(item: Any) -> tuple[int, Any]:
    """An order that is random, and the same in every run."""
    return crc32(ascii(item).encode()), item


def _tables(rows: Iterable[tuple[str, str, str]]) -> Tables:
    return Tables(*map(list, zip(*rows)))
