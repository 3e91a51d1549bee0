"""Any line through spaCy's own tokenizers, in linear time."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from itertools import pairwise

from spacy.tokenizer import Tokenizer
from spacy.tokens import Doc

from ..limits import MAX_TOKEN_LENGTH, MAX_WORD_LENGTH

_LONG_RUN = re.compile(rf"(?<!\S)\S{{{MAX_TOKEN_LENGTH + 1},}}")
_URL = re.compile(r"\W{0,3}(?:\w{1,10}://|www\.)\S{1,2000}\w\W{0,5}")
_NO_LETTER = re.compile(r"[\W_]")
_WINDOW = 1500
"""Sudachi takes 65,535 bytes after normalising, which makes up to 33 of one character."""
_ENDS = [re.compile(rf"(?s).*{end}") for end in (r"(?:[。！？\n]|[.!?]\s)", r"[\s、，,]")]


def tokenize(tokenizer: Callable[[str], Doc], text: str) -> Doc:
    """`tokenizer(text)`, for text of any length and kind.

    spaCy's rules take quadratic time on a run of punctuation, and the word splitters that it wraps refuse long
    lines, so those get such text in pieces. Other text, and any text for another tokenizer, goes in whole.

    Args:
        tokenizer: A pipeline's `nlp.tokenizer`.
        text: The text, which the Doc keeps exactly.

    Returns:
        One Doc, with no sentence start but its first token's.
    """
    if len(text) <= MAX_TOKEN_LENGTH:
        return tokenizer(text)
    if isinstance(tokenizer, Tokenizer):
        cuts = list(_cuts_in_long_runs(text))
    else:
        cuts = list(_cuts_between_sentences(text)) if type(tokenizer).__module__.startswith("spacy.") else []
    if not cuts:
        return tokenizer(text)
    docs = [tokenizer(text[start:end]) for start, end in pairwise([0, *cuts, len(text)])]
    return Doc.from_docs(docs, ensure_whitespace=False, attrs=["NORM", "LEMMA", "POS", "TAG", "MORPH"])


def _cuts_in_long_runs(text: str) -> Iterator[int]:
    """Cut only before punctuation or a symbol, so that a word of any length stays one token."""
    for run in _LONG_RUN.finditer(text):
        if _URL.fullmatch(run[0]):
            continue
        position = run.start() + MAX_WORD_LENGTH
        while found := _NO_LETTER.search(text, position, run.end()):
            position = found.end()
            if unicodedata.category(found[0])[0] in "PS":
                yield found.start()
                position = found.start() + MAX_WORD_LENGTH


def _cuts_between_sentences(text: str) -> Iterator[int]:
    """Cut after the last sentence that fits, or else after the last phrase, or else anywhere."""
    start = 0
    while len(text) - start > _WINDOW:
        ends = (end.match(text, start, start + _WINDOW) for end in _ENDS)
        start = next((found.end() for found in ends if found), start + _WINDOW)
        yield start
