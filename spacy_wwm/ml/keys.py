"""Features as 64-bit keys, so that millions are made, joined and looked up in arrays and not one by one.

Strings get keys from `keys_of`, and `conjoin` makes the key of a conjunction such as rule x ending. A kernel makes the
same keys one at a time, as signed integers. Saved models hold these keys, so none of this may change.
"""

from collections.abc import Iterable
from functools import lru_cache
from zlib import crc32

import numpy as np

from ..compiled import int64, subroutine

_ODD = np.uint64(0x9E3779B97F4A7C15)
_ODD_ARRAY, _MIXED_BITS = np.array(_ODD), np.array(29, np.uint64)  # NumPy is quicker with these than with scalars
_KEY, _INT = np.dtype(np.uint64), np.dtype(np.int64)


def keys_of(strings: Iterable[str]) -> np.ndarray:
    """A key for each string, the same in every process."""
    return np.array([crc32(text.encode("utf-8", "surrogatepass")) for text in strings], dtype=np.uint64)


def conjoin(template: str, *parts: np.ndarray) -> np.ndarray:
    """The keys of the feature `template` for these integer arrays, which broadcast together."""
    keys = _seed(template)
    for part in parts:
        values = np.asarray(part)
        keys = keys ^ (values.view(_KEY) if values.dtype == _INT else values.astype(_KEY, copy=False))
        keys *= _ODD_ARRAY
    mixed = keys >> _MIXED_BITS
    mixed ^= keys
    return mixed


@lru_cache(maxsize=2**12)
def _seed(template: str) -> np.ndarray:
    return np.array([crc32(template.encode())], dtype=np.uint64) * _ODD_ARRAY


def template_seed(template: str) -> int:
    """The key from which `conjoin` starts."""
    return int64(_seed(template).view(np.int64)[0])


@subroutine
def joined_key(key: int, part: int) -> int:
    """One step of `conjoin`."""
    return int64(np.uint64(key ^ int64(part)) * _ODD)  # a signed overflow is undefined


@subroutine
def extended_key(key: int, parts: np.ndarray, start: int, end: int) -> int:
    """A step for each of `parts[start:end]`."""
    for place in range(start, end):
        key = joined_key(key, parts[place])
    return key


@subroutine
def finished_key(key: int) -> int:
    """The last step of `conjoin`."""
    return key ^ ((key >> 29) & (2**35 - 1))


@subroutine
def pair_key(seed: int, first: int, second: int) -> int:
    """`conjoin` for two parts."""
    return finished_key(joined_key(joined_key(seed, first), second))
