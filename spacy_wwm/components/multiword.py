"""Multi-word tokens on a Doc. Their words are touching tokens where they spell it, and else lie hidden in one token."""

from collections.abc import Sequence
from contextlib import suppress
from operator import itemgetter
from typing import NamedTuple

from spacy.tokens import Doc, Token

from . import extensions

WORDS, RANGE = "wwm_words", "wwm_multiword"


class SyntacticWord(NamedTuple):
    """One word of a multi-word token, such as `der` in German `zur`. What no component has set is `""`."""

    form: str
    lemma: str = ""
    pos: str = ""
    morph: str = ""
    tag: str = ""


def hidden_words(doc: Doc) -> list[tuple[int, int, Sequence[Sequence[str]]]]:
    """The character offset, the length and the stored words of each token that holds several."""
    data = extensions.data_of(doc)
    with suppress(TypeError, IndexError):  # a quick look, which fails on some keys of a user's own
        if WORDS not in map(itemgetter(1), data):
            return []
    return [(key[2], *data[key]) for key in data if type(key) is tuple and key[1:2] == (WORDS,) and data[key][1]]


def words_of(token: Token) -> list[SyntacticWord] | None:
    """`token._.wwm_words`. The token itself has the lemma and the tags of the first word."""
    if not (rows := extensions.stored(token, WORDS)):
        return None
    first = SyntacticWord(rows[0][0], token.lemma_, token.pos_, str(token.morph), token.tag_)
    later = [SyntacticWord(*row) for row in rows[1:]]
    return [first, *(word._replace(morph="") if word.morph == "_" else word for word in later)]


extensions.declare(WORDS, getter=words_of)
extensions.declare(RANGE, tuple)
