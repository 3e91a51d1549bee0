"""A batch of Docs as one run of words in sentences, for the tag guesser."""

from collections.abc import Callable, Container, Sequence
from functools import partial
from typing import TypeVar

import numpy as np
from spacy.tokens import Doc

from ..learners.tagging.model import Tagger
from ..limits import MAX_TOKEN_LENGTH
from ..ml.cache import Cache
from ..text.tags import Tag
from .tokens import Tokens

T = TypeVar("T")
Respell = Callable[[str, bool], str]

WordType = tuple[str, int]
"""What is the same for all tokens of one text: the word as the model spells it, and these bits."""
_BLANK, _UNKNOWN, _MAY_CLOSE, _MAY_OPEN, _OUT_OF_REACH = 1, 2, 4, 8, 16


class TagBatch(Tokens):
    """The words to tag, which leave out white space.

    Attributes:
        forms: The distinct words.
        words: Each word's number among those, shape (words,).
        places: Its position among all tokens, shape (words,).
        opens: Whether it opens a sentence, shape (words,).
    """

    def __init__(self, docs: Sequence[Doc], tagger: Tagger, respell: Respell, cache: Cache[int, WordType]) -> None:
        super().__init__(docs)
        self.forms, bits = zip(*self.describe_types(cache, partial(_spell, tagger, respell)))
        self._bits = np.array(bits)
        self.places = (self._bits[self.types] & _BLANK == 0).nonzero()[0]
        self.words = self.types[self.places]
        self._traits = traits = self._bits[self.words]
        sentences = self.sentences[self.places]
        self.opens = np.ones(len(traits), bool)
        # Where a Doc does not say, a sentence starts after a closing sign, at a letter that is not a small one.
        likely = (traits[:-1] & _MAY_CLOSE > 0) & (traits[1:] & _MAY_OPEN > 0) & (self.marks[self.places[1:]] == 0)
        self.opens[1:] = likely | (sentences[1:] != sentences[:-1])

    def unknown(self) -> list[bool]:
        """Whether each word is new to the model."""
        return (self._traits & _UNKNOWN > 0).tolist()

    def out_of_reach(self) -> list[int]:
        """The words that the model cannot tag."""
        return (self._traits & _OUT_OF_REACH).nonzero()[0].tolist()

    def among(self, forms: Container[str]) -> list[int]:
        """The words that are one of these."""
        return np.array([form in forms for form in self.forms])[self.words].nonzero()[0].tolist()

    def given_tags(self, layered: bool) -> list[Tag]:
        """The tag that each word has now."""
        tags, numbers = self.tags(layered)
        return [tags[number] for number in numbers[self.places].tolist()]

    def store_unknown(self) -> None:
        self.store_shared("wwm_unknown", (self._bits & _UNKNOWN > 0).tolist(), self.types)

    def spread(self, values: Sequence[T], blank: T) -> Sequence[T]:
        """Given a value for each word: one for each token, with `blank` for white space."""
        if len(values) == len(self):
            return values
        by_place = dict(zip(self.places.tolist(), values))
        return [by_place.get(place, blank) for place in range(len(self))]


def _spell(tagger: Tagger, respell: Respell, texts: list[str]) -> list[WordType]:
    types, closers, knows = [], tagger.closers, tagger.knows
    for text in texts:
        if len(text) > MAX_TOKEN_LENGTH:  # only its ends count, and the cache should not keep the rest
            text = text[: MAX_TOKEN_LENGTH // 2] + text[-MAX_TOKEN_LENGTH // 2 :]
        word = respell(text, True)
        bits = _UNKNOWN * (not knows(word)) + _MAY_OPEN * (word[:1].isalpha() and not word[0].islower())
        if not word.isalpha():
            bits += _MAY_CLOSE * (word in closers) + _OUT_OF_REACH * tagger.is_out_of_reach(word)
            bits = bits if word.strip() else _BLANK
        types.append((word, bits))
    return types
