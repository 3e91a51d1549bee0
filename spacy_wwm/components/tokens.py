"""A batch of Docs as arrays, and the way from results back to tokens. spaCy's `Token` objects would take too long."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate, pairwise
from typing import Any, TypeVar

import numpy as np
from spacy.attrs import IDX, LEMMA, LENGTH, MORPH, ORTH, POS, SENT_START, TAG
from spacy.tokens import Doc

from ..ml.cache import Cache
from ..ml.keys import number
from ..ml.loglinear import conjoin
from ..text.tags import Tag, token_tag
from . import extensions

T = TypeVar("T")


class Tokens:
    """Tokens are numbered through all Docs, of which one at least has a token.

    `attributes` has each token's POS, morphology and fine tag, `marks` its `sent_start`, and `types` numbers its text.
    """

    def __init__(self, docs: Sequence[Doc]) -> None:
        self.docs = docs
        wanted = [ORTH, SENT_START, LEMMA, IDX, LENGTH, POS, MORPH, TAG]
        columns = np.concatenate([doc.to_array(wanted) for doc in docs])
        self.orths, self.marks, self.lemmas, self._offsets, self._lengths = columns.T[:5]
        self.attributes = columns[:, 5:]
        self._sizes = list(map(len, docs))
        self._owners = np.repeat(np.arange(len(docs)), self._sizes)
        self._strings = [doc.vocab.strings for doc in docs]
        self.sentences = np.cumsum(self.marks == 1) + self._owners
        self.types, self._examples = number(self.orths)

    def __len__(self) -> int:
        return len(self.orths)

    def describe_types(self, cache: Cache[int, T], describe: Callable[[list[str]], Sequence[T]]) -> list[T]:
        """A value for each type. Only the texts that are new to the cache are read and described."""
        orths, owners = self.orths[self._examples].tolist(), self._owners[self._examples].tolist()
        return cache.fill(orths, lambda new: describe([self._strings[owners[n]][orths[n]] for n in new]))

    def tags(self) -> tuple[list[Tag], np.ndarray]:
        """The distinct tags that the tokens have now, and each token's number among them."""
        numbers, examples = number(conjoin("tag", *self.attributes.T))
        rows = zip(self._owners[examples].tolist(), self.attributes[examples].tolist())
        return [token_tag(*map(self._strings[owner].__getitem__, hashes)) for owner, hashes in rows], numbers

    def by_doc(self) -> Iterator[tuple[Doc, slice]]:
        return zip(self.docs, (slice(*span) for span in pairwise(accumulate(self._sizes, initial=0))))

    def store(self, name: str, values: Iterable[Any]) -> None:
        """Set an extension on all tokens."""
        extensions.store_all(self.docs, name, self._offsets.tolist(), zip(self._lengths.tolist(), values))

    def store_shared(self, name: str, values: Sequence[Any], numbers: np.ndarray) -> None:
        """Set it to `values[numbers[i]]` on token i. The tokens of one number must have one text."""
        lengths = np.zeros(len(values), np.uint64)
        lengths[numbers] = self._lengths
        entries = list(zip(lengths.tolist(), values))
        extensions.store_all(self.docs, name, self._offsets.tolist(), map(entries.__getitem__, numbers.tolist()))

    def stored(self, name: str, positions: np.ndarray) -> list[Any]:
        """An extension's value on these tokens."""
        docs = map(self.docs.__getitem__, self._owners[positions].tolist())
        return extensions.stored_at(docs, name, self._offsets[positions].tolist(), self._lengths[positions].tolist())
