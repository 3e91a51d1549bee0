"""Words as sparse features: their spelling and shape, a pretrained vector, and what the lexicon and the lists say."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np

from ...compiled import int64, kernel
from ...ml.keys import conjoin, joined_key, keys_of, template_seed
from ...text.kinds import is_address
from ...text.letter_loops import edge_keys
from ...text.letters import Letters
from .dictionary_features import DictionaryFeatures
from .evidence import FEATURE, Evidence, add_feature, records, tally
from .lexicon_features import LexiconFeatures

WordVectors = Callable[[Sequence[str]], np.ndarray]
"""Gives words their pretrained vectors, shape (words, dimensions), with zeros for a word that has none."""

_RUN = re.compile(r"(.)\1+")
_ENDING, _BEGINNING, _THREE, _TWO, _SHAPE, _KNOWN, _LENGTH = map(
    template_seed, ["ending", "beginning", "three", "two", "shape", "known", "length"]
)
_LONGEST_ENDING, _LONGEST_BEGINNING = 6, 4
_USUAL_RECORDS = 160


def describe(
    words: Sequence[str], lexicon: LexiconFeatures, lists: DictionaryFeatures, vectors: WordVectors | None = None
) -> Evidence:
    """All that is known of these words out of context."""
    small = lexicon.lexicon.casing.lower_all(words)
    letters, shapes = Letters(small), np.fromiter(map(_key, map(shape, words)), np.int64, len(words))
    further = lists.extract(words, letters, shapes, lexicon) if lists else []
    if vectors is not None:
        further.append(_dimensions(vectors(words)))
    room = _USUAL_RECORDS * (len(words) + 4) + sum(map(len, further))
    while True:
        evidence = Evidence.with_room(room)
        known = lexicon.extract(words, small, letters, evidence)
        edges = np.empty(_LONGEST_ENDING + _LONGEST_BEGINNING + 2, np.int64)
        _spell(letters.codes, letters.starts, letters.ends, shapes, known, edges, evidence)
        for part in further:
            evidence.extend(part)
        tally(evidence, lexicon.tags, lexicon.lexicon.tagset.features)
        if (complete := evidence.trimmed()) is not None:
            return complete
        room = 2 * max(evidence.sizes)


def _dimensions(vectors: np.ndarray) -> np.ndarray:
    """Each dimension of a vector as a feature."""
    words, dimensions = vectors.nonzero()
    return records(FEATURE, len(words), key=conjoin("vector", dimensions), word=words, value=vectors[words, dimensions])


@kernel
def _spell(
    codes: np.ndarray,
    starts: np.ndarray,
    ends: np.ndarray,
    shapes: np.ndarray,
    known: np.ndarray,
    edges: np.ndarray,
    evidence: Evidence,
) -> None:
    """The features of each word's own letters: endings, beginnings, letter groups before the end, shape and length.

    Args:
        codes: The words in small letters, as `Letters` holds them.
        starts: Where each begins, shape (words,).
        ends: Where it ends.
        shapes: A key for its `shape`, shape (words,).
        known: Whether the lexicon has it in any letter case, shape (words,).
        edges: Room for the keys of one word's endings and beginnings.
        evidence: Gets the features.
    """
    endings, beginnings = edges[: _LONGEST_ENDING + 1], edges[_LONGEST_ENDING + 1 :]
    for word in range(len(starts)):
        end, length = ends[word], ends[word] - starts[word]
        edge_keys(codes, end - 1, -1, length, endings)
        edge_keys(codes, starts[word], 1, length, beginnings)
        for size in range(1, min(length, _LONGEST_ENDING) + 1):
            add_feature(evidence, word, joined_key(_ENDING, endings[size]), 1.5)
        for size in range(1, min(length, _LONGEST_BEGINNING) + 1):
            add_feature(evidence, word, joined_key(_BEGINNING, beginnings[size]), 0.5)
        for back in range(2, min(length, 9)):
            first, second = int64(codes[end - back]), int64(codes[end - back - 1])
            if back < 6:
                add_feature(evidence, word, joined_key(joined_key(_TWO, first), second), 0.5)
            if back + 1 < length:
                key = joined_key(joined_key(_THREE, first), second)
                add_feature(evidence, word, joined_key(key, int64(codes[end - back - 2])), 0.5)
        for size in range(3):
            add_feature(evidence, word, joined_key(joined_key(_SHAPE, shapes[word]), endings[size]), 1.0)
        add_feature(evidence, word, joined_key(joined_key(_KNOWN, shapes[word]), int64(known[word])), 1.0)
        add_feature(evidence, word, joined_key(_LENGTH, min(length, 12)), 1.0)


@lru_cache(maxsize=2**12)
def _key(text: str) -> int:
    return int(keys_of([text])[0])


def shape(word: str) -> str:
    """`Xx` for Paris, `d.d` for 3.14, `X-x` for EU-s."""
    if word.isalpha():
        return "x" if word.islower() else "Xx" if word.istitle() else "X" if word.isupper() else "xX"
    if is_address(word):
        return "address"
    signs = ("X" if c.isupper() else "x" if c.isalpha() else "d" if c.isdigit() else c for c in word)
    return _RUN.sub(r"\1", "".join(signs))[:6]
