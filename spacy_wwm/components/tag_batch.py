"""A batch of Docs as one run of words in sentences, for the tag guesser."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import compress, count
from typing import TypeVar

from spacy.tokens import Doc

from ..learners.tagging.model import Tagger
from ..limits import MAX_TOKEN_LENGTH
from ..ml.cache import Cache
from .tokens import Tokens

T = TypeVar("T")
Respell = Callable[[list[str], bool], list[str]]

WordType = tuple[str, bool, bool, bool, bool]
"""What is the same for all tokens of one text: the word as the model spells it, or `""` for white space; whether it is
new to the model; whether it is out of its reach; whether it may close a sentence; and whether it may open one."""


class TagBatch(Tokens):
    """The words to tag, which leave out white space.

    Attributes:
        forms: Each as the model spells it.
        opens: Whether it opens a sentence.
    """

    def __init__(self, docs: Sequence[Doc], tagger: Tagger, respell: Respell, cache: Cache[int, WordType]) -> None:
        super().__init__(docs)
        types = self.describe(cache, partial(_describe, tagger, respell))
        self._forms, self._unknown, self._out_of_reach, closers, openers = types
        self.forms = self.of_words(self._forms)
        self.opens: list[bool] = []
        is_marked = follows_closer = False
        for form, mark, may_close, may_open in zip(self._forms, self.marks, closers, openers):
            is_marked = is_marked or mark == 1
            if form:
                # Where a Doc does not say, a sentence starts after a closing sign, at a letter that is not a small one.
                self.opens.append(is_marked or (follows_closer and may_open and mark == 0))
                is_marked, follows_closer = False, may_close

    def of_words(self, values: Sequence[T]) -> list[T]:
        """Given a value for each token, those of the words."""
        return list(compress(values, self._forms))

    def spread(self, values: Sequence[T], blank: T) -> Sequence[T]:
        """Given a value for each word: one for each token, with `blank` for white space."""
        if len(values) == len(self):
            return values
        remaining = iter(values)
        return [next(remaining) if form else blank for form in self._forms]

    def unknown(self) -> list[bool]:
        """Whether each word is new to the model."""
        return self.of_words(self._unknown)

    def out_of_reach(self) -> list[int]:
        """The words that the model cannot tag."""
        return list(compress(count(), self.of_words(self._out_of_reach))) if any(self._out_of_reach) else []

    def store_unknown(self) -> None:
        self.store("wwm_unknown", self._unknown)


def _describe(tagger: Tagger, respell: Respell, texts: list[str]) -> list[WordType]:
    if max(map(len, texts)) > MAX_TOKEN_LENGTH:  # only the ends count, and the cache should not keep the rest
        half = MAX_TOKEN_LENGTH // 2
        texts = [text if len(text) <= MAX_TOKEN_LENGTH else text[:half] + text[-half:] for text in texts]
    types: list[WordType] = []
    for word in respell(texts, True):
        if word.isalpha():
            types.append((word, not tagger.knows(word), False, False, not word[0].islower()))
        elif word.strip():
            may_open = word[0].isalpha() and not word[0].islower()
            types.append((word, not tagger.knows(word), tagger.is_out_of_reach(word), word in tagger.closers, may_open))
        else:
            types.append(("", False, False, False, False))
    return types
