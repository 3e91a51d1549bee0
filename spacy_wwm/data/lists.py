"""Word lists, inflection tables and segmentations, from a file or from the data itself."""

from collections.abc import Iterator, Mapping
from pathlib import Path

from ..errors import DataError
from ..text.case import compose
from .decoding import as_file, read_lines
from .dictionaries import installed_dictionary
from .records import Dictionary, File, Segmentations, Source, Tables, WordList


def read_words(source: Source, lang: str = "xx") -> WordList:
    if isinstance(source, WordList):
        return source
    words = WordList()
    for _, cells in _rows(source):
        word = cells[0]
        words.counts[word] = words.counts.get(word, 0) + (int(cells[1]) if len(cells) > 1 else 1)
        words.has_counts |= len(cells) > 1
        if len(cells) > 2:
            words.tags.setdefault(word, []).append(cells[2])
    return words


def read_tables(source: Source, lang: str = "xx") -> Tables:
    if isinstance(source, Dictionary):
        return installed_dictionary(source.lang or lang, source.source)[1]
    if isinstance(source, Tables):
        return source
    tables = Tables()
    for number, cells in _rows(source):
        if len(cells) not in (2, 3):
            raise DataError.at(source, number, "expected lemma<TAB>form<TAB>tag")
        tables.lemmas.append(cells[0])
        tables.forms.append(cells[1])
        tables.tags.append(cells[2] if len(cells) > 2 else "")
    return tables


def read_segmentations(source: Source, lang: str = "xx") -> Segmentations:
    return {cells[0]: [analysis.split() for analysis in cells[1].split(", ")] for _, cells in _rows(source)}


def _rows(source: Source) -> Iterator[tuple[int, list[str]]]:
    if isinstance(source, str | Path | File):
        lines = enumerate(read_lines(as_file(source)), 1)
        return ((number, line.split("\t")) for number, line in lines if line)
    items = enumerate(source.items() if isinstance(source, Mapping) else source, 1)
    return ((n, [compose(str(cell)) for cell in ([row] if isinstance(row, str) else row)]) for n, row in items)
