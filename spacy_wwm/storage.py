"""The versioned model format: a header, then compressed msgpack with arrays. Nothing in it is code.

    bytes 0-7    MAGIC
    bytes 8-11   format version, little-endian
    bytes 12-43  SHA-256 of the rest
    the rest     zlib(msgpack(state))

An array is msgpack extension 1, which holds msgpack([dtype, shape, little-endian bytes]).
"""

import hashlib
import struct
import zlib
from typing import Any

import msgpack
import numpy as np

from .errors import ModelError
from .limits import MAX_UNPACKED_BYTES

State = dict[str, Any]
"""Strings, numbers, bytes, numeric arrays, and lists and dicts of them. Tuples come back as lists."""

MAGIC = b"SPACYWWM"
FORMAT_VERSION = 1
_HEADER = struct.Struct("<8sI32s")
_ARRAY = 1
_NUMERIC = "biuf"


def pack(state: State) -> bytes:
    body = zlib.compress(msgpack.packb(state, default=_encode), level=1)
    return _HEADER.pack(MAGIC, FORMAT_VERSION, hashlib.sha256(body).digest()) + body


def unpack(data: bytes) -> State:
    if not MAGIC.startswith(data[: len(MAGIC)]):
        raise ModelError("this is not a spacy-wwm model")
    if len(data) < _HEADER.size:
        raise ModelError("the file is truncated")
    _, version, digest = _HEADER.unpack_from(data)
    if version != FORMAT_VERSION:
        raise ModelError(f"it has format {version}, and this release reads up to {FORMAT_VERSION}: upgrade spacy-wwm")
    body = data[_HEADER.size :]
    if hashlib.sha256(body).digest() != digest:
        raise ModelError("the file is truncated or altered: its checksum does not match")
    try:
        stream = zlib.decompressobj()
        plain = stream.decompress(body, MAX_UNPACKED_BYTES)
        if stream.unconsumed_tail:
            raise ValueError(f"it unpacks to more than {MAX_UNPACKED_BYTES:,} bytes")
        state = msgpack.unpackb(plain, ext_hook=_decode, strict_map_key=False)
    except (ValueError, TypeError, SyntaxError, OverflowError, zlib.error, msgpack.UnpackException) as error:
        raise ModelError(f"its content is damaged ({error})") from error
    if not isinstance(state, dict):
        raise ModelError("its content is damaged (it is not a map)")
    return state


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
