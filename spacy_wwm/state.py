"""A model's state: the plain data that it is saved as, and that data as bytes."""

from typing import Any

import msgpack
import numpy as np

State = dict[str, Any]
"""Strings, numbers, bytes, numeric arrays, and lists and dicts of them. Tuples come back as lists."""

_ARRAY = 1
_NUMERIC = "biuf"


def serialize(state: State) -> bytes:
    """msgpack, in which an array is extension 1 and holds msgpack([dtype, shape, little-endian bytes])."""
    return msgpack.packb(state, default=_encode)


def deserialize(data: bytes) -> Any:
    return msgpack.unpackb(data, ext_hook=_decode, strict_map_key=False)


def _encode(value: object) -> object:
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, np.ndarray) and value.dtype.kind in _NUMERIC:
        array = value.astype(value.dtype.newbyteorder("<"), copy=False)
        return msgpack.ExtType(_ARRAY, msgpack.packb([array.dtype.str, array.shape, array.tobytes()]))
    raise TypeError(f"a model cannot hold a {type(value).__name__}")


def _decode(code: int, data: bytes) -> np.ndarray:
    if code != _ARRAY:
        raise ValueError(f"unknown extension type {code}")
    dtype, shape, content = msgpack.unpackb(data)
    if not isinstance(dtype, str) or np.dtype(dtype).kind not in _NUMERIC:
        raise ValueError(f"an array of {dtype!r} is not numeric")
    return np.frombuffer(content, dtype).reshape(shape).copy()
