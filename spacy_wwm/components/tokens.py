"""A batch of Docs as lists, and the way from results back to tokens. spaCy's `Token` objects would take too long."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate, chain, compress, groupby, pairwise, repeat
from operator import attrgetter
from typing import Any, NamedTuple, TypeVar

import numpy as np
from spacy.attrs import IDX, LEMMA, LENGTH, MORPH, ORTH, POS, SENT_START, TAG
from spacy.tokens import Doc, MorphAnalysis

from ..ml.cache import Cache
from ..text.tags import Tag, token_tag
from . import extensions
from .multiword import WORDS, SyntacticWord, hidden_words

T = TypeVar("T")
R = TypeVar("R", bound=tuple[Any, ...])

TagAttributes = tuple[int, MorphAnalysis | None, int | None]
"""A word's `pos`, `morph` and `tag`, as spaCy holds them. 0 and None leave an attribute as it is."""

_COLUMNS = [ORTH, LEMMA, POS, MORPH, TAG, SENT_START, IDX, LENGTH]
"""The first five are the fields of a `SyntacticWord`."""
_NOT_A_START = 2**64 - 1


class _Multiword(NamedTuple):
    """A token that holds several words, of which the first has this `position` in the batch."""

    doc: Doc
    offset: int
    length: int
    position: int
    words: list[list[str]]


def by_vocab(docs: Iterable[Doc]) -> list[list[Doc]]:
    """The Docs that have tokens, in runs that share a vocabulary."""
    return [list(run) for _, run in groupby(filter(len, docs), attrgetter("vocab"))]


class Tokens:
    """The syntactic words of a batch that `by_vocab` gave. A multi-word token gives several.

    Attributes:
        orths: Each word's form, as a hash.
        lemmas: Its lemma now, or 0.
        marks: Its `sent_start`, which is 1 for the first of a Doc.
    """

    def __init__(self, docs: Sequence[Doc]) -> None:
        self.docs, self.vocab = docs, docs[0].vocab
        self._multiwords: list[_Multiword] = []
        self._bounds = [0]
        tables = []
        for doc in docs:
            table = doc.to_array(_COLUMNS)
            if found := hidden_words(doc):
                table = self._with_hidden_words(doc, table, found)
            tables.append(table)
            self._bounds.append(self._bounds[-1] + len(table))
        columns = np.concatenate(tables).T.tolist()
        self.orths, self.lemmas, *self._attributes, self.marks, self._offsets, self._lengths = columns
        for first in self._bounds[:-1]:
            self.marks[first] = 1

    def _with_hidden_words(self, doc: Doc, table: np.ndarray, found: list[tuple[int, int, Any]]) -> np.ndarray:
        """A Doc's `_COLUMNS`, with a row for each word of a multi-word token. The later ones have the length 0."""
        add, stored = self.vocab.strings.add, {(offset, length): words for offset, length, words in found}
        rows: list[list[int]] = []
        for row in table.tolist():
            rows.append(row)
            if (span := (row[6], row[7])) in stored:
                words = [list(SyntacticWord(*word)) for word in stored[span]]
                self._multiwords.append(_Multiword(doc, *span, self._bounds[-1] + len(rows) - 1, words))
                row[0] = add(words[0][0])
                rows += [[*map(add, word), _NOT_A_START, span[0], 0] for word in words[1:]]
        return np.array(rows, np.uint64)

    def __len__(self) -> int:
        return len(self.orths)

    def _of_tokens(self, values: Iterable[T]) -> Iterator[T]:
        """Given a value for each word, that of each token."""
        return compress(values, self._lengths) if self._multiwords else iter(values)

    # Reading

    def describe(self, cache: Cache[int, R], describe: Callable[[list[str]], Sequence[R]]) -> list[list[Any]]:
        """A row for each word, given as columns. Only the texts that are new to the cache are read and described."""
        rows = cache.lookup(self.orths, lambda new: describe(list(map(self.vocab.strings.__getitem__, new))))
        cells, width = list(chain.from_iterable(rows)), len(rows[0])  # `zip(*rows)` would hold an iterator for each
        return [cells[column::width] for column in range(width)]

    def tags(self, cache: Cache[tuple[int, ...], Tag], layered: bool) -> list[Tag]:
        """The tag that each word has now."""
        strings = self.vocab.strings

        def read(new: list[tuple[int, ...]]) -> list[Tag]:
            return [token_tag(strings[pos], strings[morph], strings[xpos], layered) for pos, morph, xpos in new]

        return cache.lookup_rows(self._attributes, read)

    def stored(self, name: str, is_wanted: Sequence[object]) -> list[Any]:
        """An extension's value on the words that are wanted. Only the first word of a token has one."""
        sizes = (end - start for start, end in pairwise(self._bounds))
        columns: tuple[Iterable[Any], ...]
        columns = chain.from_iterable(map(repeat, self.docs, sizes)), self._offsets, self._lengths
        docs, offsets, lengths = (compress(column, is_wanted) for column in columns)
        return extensions.stored_at(docs, name, offsets, lengths)

    # Writing

    def write_lemmas(self, hashes: list[int]) -> None:
        """Give each word a lemma, by a hash that the vocabulary has."""
        of_tokens: Any = np.fromiter(self._of_tokens(hashes), np.uint64)
        for doc, end in zip(self.docs, accumulate(map(len, self.docs))):
            doc.from_array([LEMMA], of_tokens[end - len(doc) : end])
        for token in self._multiwords:
            for position, word in enumerate(token.words[1:], token.position + 1):
                word[1] = self.vocab.strings[hashes[position]]
        self._store_multiwords()

    def write_tags(self, values: Sequence[TagAttributes]) -> None:
        """Give each word its tags, by values of the Docs' vocabulary."""
        for token, (pos, morph, tag) in zip(chain.from_iterable(self.docs), self._of_tokens(values)):
            if pos:
                token.pos = pos
            if morph is not None:
                token.morph = morph
            if tag is not None:
                token.tag = tag
        for _, _, _, position, words in self._multiwords:
            for word, (pos, morph, tag) in zip(words[1:], values[position + 1 : position + len(words)]):
                for field, key in (2, pos or None), (3, getattr(morph, "key", None)), (4, tag):
                    if key is not None:
                        word[field] = self.vocab.strings[key]
        self._store_multiwords()

    def _store_multiwords(self) -> None:
        for doc, offset, length, _, words in self._multiwords:
            extensions.store_at(doc, WORDS, offset, length, tuple(map(tuple, words)))

    def store(self, name: str, values: Iterable[Any]) -> None:
        """Set an extension on all tokens, given a value for each word."""
        entries = self._of_tokens(zip(self._lengths, values))
        extensions.store_all(self.docs, name, self._of_tokens(self._offsets), entries)
