"""From the tokenizer's spans to a Doc, with tokens for white space as spaCy has them."""

from operator import ne
from typing import Any

import numpy as np
from spacy.attrs import SENT_START
from spacy.tokens import Doc
from spacy.vocab import Vocab

from ..learners.tokenization.model import Tokenization
from . import extensions
from .multiword import RANGE, WORDS

_MARKS: Any = np.array([2**64 - 1, 1], np.uint64)
_WRAPPED_LINE = 50
"""A line of this many characters may have been broken only because it was full."""
_LINE_BREAKS = "\n\x0b\x0c\x85\u2028\u2029"


def build_doc(vocab: Vocab, text: str, tokens: Tokenization, sentences: bool) -> Doc:
    """A multi-word token becomes touching tokens if its words spell it, and else one token that holds them."""
    starts, ends, opens, multiwords = tokens
    entries: list[tuple[str, int, int, Any]] = []
    if multiwords:
        starts, ends, opens = _split_multiwords(text, tokens, entries)
    if text.isprintable() and "  " not in text and text[:1] != " ":
        words = [text[start:end] for start, end in zip(starts, ends)]
        spaces = list(map(ne, ends, [*starts[1:], len(text)]))
    else:
        words, spaces, opens = _with_white_space(text, starts, ends, opens)
    doc = Doc(vocab, words, spaces)
    if sentences and words:
        doc.from_array([SENT_START], _MARKS.take([1, *opens[1:]]))
    for entry in entries:
        extensions.store_at(doc, *entry)
    return doc


def _split_multiwords(
    text: str, tokens: Tokenization, entries: list[tuple[str, int, int, Any]]
) -> tuple[list[int], list[int], list[int]]:
    """The spans and sentence starts of spaCy's tokens. `entries` gets the extension values that record the rest."""
    starts, ends, opens = [], [], []
    for number, (start, end, is_first) in enumerate(zip(tokens.starts, tokens.ends, tokens.opens)):
        if words := tokens.words.get(number):
            surface = text[start:end]
            if "".join(words) != surface:
                entries.append((WORDS, start, end - start, tuple((word,) for word in words)))
            elif len(words) > 1:
                entries.append((RANGE, start, len(words[0]), (surface, len(words))))
                for word in words[:-1]:
                    starts.append(start)
                    ends.append(start := start + len(word))
                    opens.append(is_first)
                    is_first = 0
        starts.append(start)
        ends.append(end)
        opens.append(is_first)
    return starts, ends, opens


def _with_white_space(
    text: str, starts: list[int], ends: list[int], opens: list[int]
) -> tuple[list[str], list[bool], list[int]]:
    """One space after a token belongs to it, and any other white space is a token of the sentence before."""
    words, spaces, marks = [], [], []
    if blank := text[: starts[0] if starts else len(text)]:
        words, spaces, marks = [blank], [False], [1]
    line_start, gap = 0, ""
    for number, (start, end, following) in enumerate(zip(starts, ends, [*starts[1:], len(text)])):
        is_first = opens[number] if number else 0
        if breaks := sum(map(gap.count, _LINE_BREAKS)) or gap.count("\r"):
            is_first |= breaks > 1 or "\u2029" in gap or _stands_alone(text[line_start : ends[number - 1]], text[start])
            line_start = start
        gap = text[end:following]
        words.append(text[start:end])
        spaces.append(gap[:1] == " ")
        marks.append(is_first)
        if blank := gap.removeprefix(" "):
            words.append(blank)
            spaces.append(False)
            marks.append(0)
    return words, spaces, marks


def _stands_alone(line: str, next_letter: str) -> bool:
    """Whether a line is a heading or an item of a list, and not the start of a sentence that was wrapped."""
    return len(line) < _WRAPPED_LINE and not next_letter.islower() and line[-1] not in ",-"
