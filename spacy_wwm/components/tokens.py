"""A batch of Docs as arrays, and the way from results back to tokens. spaCy's `Token` objects would take too long."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate, compress, count, pairwise
from typing import Any, NamedTuple, TypeVar

import numpy as np
from spacy.attrs import IDX, LEMMA, LENGTH, MORPH, ORTH, POS, SENT_START, TAG
from spacy.tokens import Doc, MorphAnalysis

from ..ml.cache import Cache
from ..ml.loglinear import conjoin
from ..text.tags import Tag, token_tag
from . import extensions
from .multiword import WORDS, SyntacticWord, hidden_words

T = TypeVar("T")

TagAttributes = tuple[int, Any, int | None]
"""A word's `pos`, `MorphAnalysis` and `tag`, as spaCy holds them. 0 and None leave an attribute as it is."""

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


def _number(keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A number from 0 for each key, and for each number a position that has it. A dict is quickest for one sentence."""
    listed = keys.tolist()
    places = dict(zip(listed, count()))
    numbers = map(dict(zip(places, count())).__getitem__, listed)
    return np.fromiter(numbers, np.int64, len(listed)), np.fromiter(places.values(), np.int64, len(places))


class Tokens:
    """The syntactic words of a batch of Docs, of which one at least has a token. A multi-word token gives several.

    Attributes:
        orths: Each word's form, as a hash, shape (words,).
        lemmas: Its lemma now, or 0, shape (words,).
        attributes: Its POS, morphology and fine tag now, shape (words, 3).
        marks: Its `sent_start`, shape (words,).
        sentences: A number that the words of a sentence share, shape (words,).
        types: A number that the words of one form share, shape (words,).
    """

    def __init__(self, docs: Sequence[Doc]) -> None:
        self.docs = docs
        self._sizes = list(map(len, docs))
        self._strings = [doc.vocab.strings for doc in docs]
        self._owners = np.arange(len(docs)).repeat(self._sizes)
        self._multiwords: list[_Multiword] = []
        self._is_token: np.ndarray | slice = slice(None)
        columns = self._with_hidden_words(np.concatenate([doc.to_array(_COLUMNS) for doc in docs]))
        self.orths, self.lemmas, self.marks = columns[:, 0], columns[:, 1], columns[:, 5]
        self._offsets, self._lengths = columns[:, 6], columns[:, 7]
        self.attributes = columns[:, 2:5]
        self.sentences = (self.marks == 1).cumsum() + self._owners
        self.types, self._examples = _number(self.orths)

    def _with_hidden_words(self, columns: np.ndarray) -> np.ndarray:
        """The rows of `_COLUMNS`, with a row for each word of a multi-word token. The later ones have the length 0."""
        places: list[int] = []
        rows: list[list[int]] = []
        for doc, span in self._token_spans():
            if not (found := hidden_words(doc)):
                continue
            add = doc.vocab.strings.add
            tokens = {(offset, length): n for n, (offset, length) in enumerate(columns[span, 6:].tolist(), span.start)}
            for offset, length, stored in sorted(found):
                if (place := tokens.get((offset, length))) is not None:
                    words = [list(SyntacticWord(*word)) for word in stored]
                    self._multiwords.append(_Multiword(doc, offset, length, place + len(rows), words))
                    columns[place, 0] = add(words[0][0])
                    rows += [[*map(add, word), _NOT_A_START, offset, 0] for word in words[1:]]
                    places += [place + 1] * (len(words) - 1)
        if not rows:
            return columns
        self._is_token = np.insert(np.ones(len(columns), bool), places, False)
        self._owners = self._owners[np.cumsum(self._is_token) - 1]
        return np.insert(columns, places, np.array(rows, np.uint64), axis=0)

    def __len__(self) -> int:
        return len(self.orths)

    def _token_spans(self) -> Iterator[tuple[Doc, slice]]:
        return zip(self.docs, (slice(*span) for span in pairwise(accumulate(self._sizes, initial=0))))

    def _of_tokens(self, values: Iterable[T]) -> Iterable[T]:
        """Given a value for each word, that of each token."""
        return values if isinstance(self._is_token, slice) else compress(values, self._is_token.tolist())

    # Reading

    def describe_types(self, cache: Cache[int, T], describe: Callable[[list[str]], Sequence[T]]) -> list[T]:
        """A value for each type. Only the texts that are new to the cache are read and described."""
        orths, owners = self.orths[self._examples].tolist(), self._owners[self._examples].tolist()
        return cache.fill(orths, lambda new: describe([self._strings[owners[n]][orths[n]] for n in new]))

    def text(self, position: int, key: int) -> str:
        """The string of a hash that the word at this position has, such as its lemma."""
        return self._strings[self._owners[position]][key]

    def tags(self, layered: bool = True) -> tuple[list[Tag], np.ndarray]:
        """The distinct tags that the words have now, and each word's number among them."""
        numbers, examples = _number(conjoin("tag", *self.attributes.T))
        rows = zip(self._owners[examples].tolist(), self.attributes[examples].tolist())
        return [token_tag(*map(self._strings[owner].__getitem__, hashes), layered) for owner, hashes in rows], numbers

    def stored(self, name: str, positions: np.ndarray) -> list[Any]:
        """An extension's value on these words. Only the first word of a token has one."""
        docs = map(self.docs.__getitem__, self._owners[positions].tolist())
        return extensions.stored_at(docs, name, self._offsets[positions].tolist(), self._lengths[positions].tolist())

    # Writing

    def write_lemmas(self, hashes: np.ndarray) -> None:
        """Give each word a lemma, by a hash that its Doc's vocabulary has."""
        of_tokens: Any = hashes[self._is_token]
        for doc, span in self._token_spans():
            doc.from_array([LEMMA], of_tokens[span])
        for token in self._multiwords:
            for position, word in enumerate(token.words[1:], token.position + 1):
                word[1] = token.doc.vocab.strings[int(hashes[position])]
        self._store_multiwords()

    def write_tags(self, values: Sequence[TagAttributes]) -> None:
        """Give each word its tags, by values that its Doc's vocabulary has."""
        of_tokens = iter(self._of_tokens(values))
        for doc in self.docs:
            vocab = doc.vocab
            for token, (pos, morph, tag) in zip(doc, of_tokens):
                if pos:
                    token.pos = pos
                if morph is not None:
                    token.morph = morph if morph.vocab is vocab else MorphAnalysis(vocab, str(morph))
                if tag is not None:
                    token.tag = tag
        for doc, _, _, position, words in self._multiwords:
            for word, (pos, morph, tag) in zip(words[1:], values[position + 1 : position + len(words)]):
                for field, key in (2, pos or None), (3, None if morph is None else morph.key), (4, tag):
                    if key is not None:
                        word[field] = doc.vocab.strings[key]
        self._store_multiwords()

    def _store_multiwords(self) -> None:
        for doc, offset, length, _, words in self._multiwords:
            extensions.store_at(doc, WORDS, offset, length, tuple(map(tuple, words)))

    def store(self, name: str, values: Iterable[Any]) -> None:
        """Set an extension on all tokens, given a value for each word."""
        entries = zip(self._lengths[self._is_token].tolist(), self._of_tokens(values))
        extensions.store_all(self.docs, name, self._offsets[self._is_token].tolist(), entries)

    def store_shared(self, name: str, values: Sequence[Any], numbers: np.ndarray) -> None:
        """Set it to `values[numbers[i]]` for word i. The words of one number must have one text."""
        if self._multiwords:
            return self.store(name, map(values.__getitem__, numbers.tolist()))
        lengths = np.zeros(len(values), np.uint64)
        lengths[numbers] = self._lengths
        entries = list(zip(lengths.tolist(), values))
        extensions.store_all(self.docs, name, self._offsets.tolist(), map(entries.__getitem__, numbers.tolist()))
