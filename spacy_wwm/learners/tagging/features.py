"""Words as sparse features: their spelling and shape, a pretrained vector, and what the lexicon and the lists say."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np

from ...compiled import int64, kernel
from ...ml.loglinear import conjoin, keys_of, template_seed
from ...text.kinds import is_address
from ...text.letters import Letters
from .dictionary_features import DictionaryFeatures
from .evidence import FEATURE, Evidence, add_feature, joined, records, tally
from .lexicon import LONGEST_AFFIX
from .lexicon_features import LexiconFeatures

WordVectors = Callable[[Sequence[str]], np.ndarray]
"""Gives words their pretrained vectors, shape (words, dimensions), with zeros for a word that has none."""

_RUN = re.compile(r"(.)\1+")
_ENDING, _BEGINNING, _THREE, _TWO, _SHAPE, _KNOWN, _LENGTH = map(
    template_seed, ["ending", "beginning", "three", "two", "shape", "known", "length"]
)
_MOST_SPELLING_FEATURES = 27


def describe(
    words: Sequence[str], lexicon: LexiconFeatures, lists: DictionaryFeatures, vectors: WordVectors | None = None
) -> Evidence:
    """All that is known of these words out of context."""
    small = lexicon.lexicon.casing.lower_all(words)
    letters, shapes = Letters(small), np.array(list(map(_key, map(shape, words))), np.int64)
    endings, beginnings = (
        keys.view(np.int64) for keys in (letters.endings(LONGEST_AFFIX), letters.beginnings(LONGEST_AFFIX))
    )
    known, features, ballots = lexicon.extract(words, small, letters, beginnings, endings)
    spelling = np.empty(_MOST_SPELLING_FEATURES * len(words), FEATURE)
    count = _spell(letters.codes, letters.starts, letters.ends, beginnings, endings, shapes, known, spelling)
    parts = [features, spelling[:count]]
    if lists:
        listed_features, listed_ballots = lists.extract(words, letters, shapes, lexicon)
        parts += listed_features
        ballots = np.concatenate([ballots, *listed_ballots])
    if vectors is not None:
        parts.append(_dimensions(vectors(words)))
    shares, votes = tally(ballots, lexicon.tags, lexicon.lexicon.tagset.features)
    # Records of one kind are joined far faster as plain numbers.
    return Evidence(
        len(words), np.concatenate([part.view(np.uint64) for part in (*parts, shares)]).view(FEATURE), votes
    )


def _dimensions(vectors: np.ndarray) -> np.ndarray:
    """Each dimension of a vector as a feature."""
    words, dimensions = vectors.nonzero()
    return records(FEATURE, len(words), key=conjoin("vector", dimensions), word=words, value=vectors[words, dimensions])


@kernel
def _spell(
    codes: np.ndarray,
    starts: np.ndarray,
    ends: np.ndarray,
    beginnings: np.ndarray,
    endings: np.ndarray,
    shapes: np.ndarray,
    known: np.ndarray,
    features: np.ndarray,
) -> int:
    """The features of each word's own letters: endings, beginnings, letter groups before the end, shape and length.

    Args:
        codes: With `starts` and `ends`, the words in small letters, as `Letters` holds them.
        beginnings: Keys for their first 0, 1, 2... letters, shape (words, LONGEST_AFFIX + 1).
        endings: Likewise for their last letters.
        shapes: A key for each word's `shape`, shape (words,).
        known: Whether the lexicon has it in any letter case, shape (words,).
        features: Gets records of `FEATURE`.

    Returns:
        Their number.
    """
    count = int64(0)
    for word in range(len(starts)):
        end, length = ends[word], ends[word] - starts[word]
        for size in range(1, min(length, 6) + 1):
            count = add_feature(features, count, word, joined(_ENDING, endings[word, size]), 1.5)
        for size in range(1, min(length, 4) + 1):
            count = add_feature(features, count, word, joined(_BEGINNING, beginnings[word, size]), 0.5)
        for back in range(2, min(length, 9)):
            first, second = int64(codes[end - back]), int64(codes[end - back - 1])
            if back < 6:
                count = add_feature(features, count, word, joined(joined(_TWO, first), second), 0.5)
            if back + 1 < length:
                key = joined(joined(joined(_THREE, first), second), int64(codes[end - back - 2]))
                count = add_feature(features, count, word, key, 0.5)
        for size in range(3):
            count = add_feature(features, count, word, joined(joined(_SHAPE, shapes[word]), endings[word, size]), 1.0)
        count = add_feature(features, count, word, joined(joined(_KNOWN, shapes[word]), int64(known[word])), 1.0)
        count = add_feature(features, count, word, joined(_LENGTH, min(length, 12)), 1.0)
    return count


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
