"""Quicker functions for spaCy's lexical attributes, which give the same values.

spaCy calls some twenty Python functions for each word that is new to its vocabulary. Where a third of the tokens are
new, that takes longer than all of our tokenizer.
"""

from collections.abc import Callable
from operator import itemgetter
from typing import Any

from spacy.lang import lex_attrs
from spacy.vocab import Vocab

_SIGNS = [*"()[]{}<>\"'`«»‘’‚‛“”„‟‹›❮❯", "''", "``"]
_SMALL_SHAPES = ["x" * min(size, 4) for size in range(100)]


def _word_shape(text: str) -> str:
    if text.isalpha() and len(text) < 100:
        if text.islower():
            return _SMALL_SHAPES[len(text)]
        if text[0].isupper() and text[1:].islower():
            return "X" + _SMALL_SHAPES[len(text) - 1]
    return lex_attrs.word_shape(text)


def _like_url(text: str) -> bool:
    return not text.isalpha() and lex_attrs.like_url(text)


def _like_email(text: str) -> bool:
    return "@" in text and lex_attrs.like_email(text)


_QUICKER: dict[Any, Callable[[str], Any]] = {
    lex_attrs.lower: str.lower,
    lex_attrs.prefix: itemgetter(0),
    lex_attrs.suffix: itemgetter(slice(-3, None)),
    lex_attrs.is_alpha: str.isalpha,
    lex_attrs.is_ascii: str.isascii,
    lex_attrs.is_digit: str.isdigit,
    lex_attrs.is_lower: str.islower,
    lex_attrs.is_space: str.isspace,
    lex_attrs.is_title: str.istitle,
    lex_attrs.is_upper: str.isupper,
    lex_attrs.word_shape: _word_shape,
    lex_attrs.like_url: _like_url,
    lex_attrs.like_email: _like_email,
    **{
        test: frozenset(filter(test, _SIGNS)).__contains__
        for test in (lex_attrs.is_bracket, lex_attrs.is_quote, lex_attrs.is_left_punct, lex_attrs.is_right_punct)
    },
}


def quicken(vocab: Vocab) -> None:
    """Replace those of the vocabulary's functions that are spaCy's defaults. A language's or a user's own stay."""
    getters: Any = vocab.lex_attr_getters  # type: ignore[attr-defined]
    for attribute, getter in list(getters.items()):
        getters[attribute] = next((quick for usual, quick in _QUICKER.items() if usual is getter), getter)
