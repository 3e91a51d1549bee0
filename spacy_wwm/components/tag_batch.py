"""A batch of Docs as one run of words in sentences, for the tag guesser."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

import numpy as np
from spacy.tokens import Doc

from ..learners.tagging.tagger import Tagger
from ..limits import MAX_TOKEN_LENGTH
from ..ml.cache import Cache
from ..text.tags import Tag
from .tokens import Tokens

T = TypeVar("T")
Respell = Callable[[str, bool], str]

Spelling = tuple[str, int]
"""What is the same for all tokens of one text: the composed word, and these bits."""
_BLANK, _UNKNOWN, _MAY_CLOSE, _MAY_OPEN = 1, 2, 4, 8


class Batch(Tokens):
    """`words`, `unknown` and `opens` (a sentence) leave out white space, and `places` has each word's token."""

    def __init__(self, docs: Sequence[Doc], tagger: Tagger, respell: Respell, cache: Cache[int, Spelling]) -> None:
        super().__init__(docs)
        words, bits = zip(*self.describe_types(cache, partial(_spell, tagger, respell)))
        self._bits = np.array(bits)
        traits = self._bits[self.types]
        self.places = np.flatnonzero(traits & _BLANK == 0)
        traits = traits[self.places]
        self.words: list[str] = np.array(words, object)[self.types[self.places]].tolist()
        self.unknown: list[bool] = (traits & _UNKNOWN > 0).tolist()
        self.opens = np.diff(self.sentences[self.places], prepend=-1) > 0
        # Where a Doc does not say, a sentence starts after a closing sign, at a letter that is not a small one.
        likely = (traits[:-1] & _MAY_CLOSE > 0) & (traits[1:] & _MAY_OPEN > 0)
        self.opens[1:] |= likely & (self.marks[self.places[1:]] == 0)

    def given_tags(self) -> list[Tag]:
        """The tag that each word has now."""
        tags, numbers = self.tags()
        return [tags[number] for number in numbers[self.places].tolist()]

    def store_unknown(self) -> None:
        self.store_shared("wwm_unknown", (self._bits & _UNKNOWN > 0).tolist(), self.types)

    def spread(self, values: Sequence[T], blank: T) -> Sequence[T]:
        """Given a value for each word: one for each token, with `blank` for white space."""
        if len(values) == len(self):
            return values
        by_place = dict(zip(self.places.tolist(), values))
        return [by_place.get(place, blank) for place in range(len(self))]


def _spell(tagger: Tagger, respell: Respell, texts: list[str]) -> list[Spelling]:
    spellings, closers = [], set(tagger.closers)
    for text in texts:
        if len(text) > MAX_TOKEN_LENGTH:  # only its ends count, and the cache should not keep the rest
            text = text[: MAX_TOKEN_LENGTH // 2] + text[-MAX_TOKEN_LENGTH // 2 :]
        word = respell(text, True)
        may_open = not word[:1].islower() and word[:1].isalpha()
        bits = _UNKNOWN * (not tagger.knows(word)) + _MAY_CLOSE * (word in closers) + _MAY_OPEN * may_open
        spellings.append((word, bits if word.strip() else _BLANK))
    return spellings
