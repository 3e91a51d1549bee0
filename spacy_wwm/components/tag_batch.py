"""A batch of Docs as one run of words, and the way from results back to tokens."""

from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple, TypeVar

import numpy as np
from spacy.attrs import IDX, LENGTH, MORPH, ORTH, POS, SENT_START, TAG
from spacy.tokens import Doc

from ..cache import Cache
from ..text.tags import Tag, token_tag
from . import extensions

T = TypeVar("T")


class Spelling(NamedTuple):
    """What is the same for all tokens of one text. `word` is composed, and empty for white space."""

    word: str = ""
    unknown: bool = False
    closes_sentence: bool = False


class Batch:
    """`words`, `unknown` and `opens` (a sentence) leave out white space. Some Doc must have a token."""

    def __init__(self, docs: Sequence[Doc], cache: Cache[int, Spelling], spell: Callable[[str], Spelling]) -> None:
        self.docs = docs
        hashes, marks, *spans = np.concatenate([doc.to_array([ORTH, SENT_START, IDX, LENGTH]) for doc in docs]).T
        self._offsets, self._lengths = (column.tolist() for column in spans)
        owners = np.repeat(np.arange(len(docs)), list(map(len, docs)))
        keys = hashes.tolist()

        def read(new: list[int]) -> list[Spelling]:
            strings = [doc.vocab.strings for doc in docs]
            homes = dict(zip(keys, owners.tolist()))
            return [spell(strings[homes[key]][key]) for key in new]

        spellings = cache.lookup(keys, read)
        self._places = places = [place for place, spelling in enumerate(spellings) if spelling[0]]
        self._size = len(keys)
        self.words = [word for word, _, _ in spellings if word]
        self.unknown = [unknown for word, unknown, _ in spellings if word]
        self.opens = np.diff((np.cumsum(marks == 1) + owners)[places], prepend=-1) > 0
        # Where a Doc does not say, a sentence starts after a closing sign, at a letter that is not a small one.
        for number in [n for n, place in enumerate(places[:-1], 1) if spellings[place][2]]:
            first = self.words[number][0]
            if not marks[places[number]] and first.isalpha() and not first.islower():
                self.opens[number] = True

    def tags(self) -> list[Tag]:
        """The tags that the words have now."""
        tags = []
        for doc in self.docs:
            names = doc.vocab.strings
            tags += [token_tag(names[p], names[m], names[t]) for p, m, t in doc.to_array([POS, MORPH, TAG]).tolist()]
        return [tags[place] for place in self._places]

    def spread(self, values: Sequence[T], blank: T) -> Iterator[Sequence[T]]:
        """Given a value for each word: for each Doc, those of its tokens, with `blank` for white space."""
        if len(values) < self._size:
            by_place = dict(zip(self._places, values))
            values = [by_place.get(place, blank) for place in range(self._size)]
        return (values[start:end] for start, end in pairwise(accumulate(map(len, self.docs), initial=0)))

    def store(self, name: str, values: Sequence[T], blank: T) -> None:
        """Set an extension on all tokens, as `spread` gives the values."""
        end = 0
        for doc, own in zip(self.docs, self.spread(values, blank)):
            span = slice(end, end := end + len(own))
            extensions.store_at(doc, name, self._offsets[span], self._lengths[span], own)
