"""The versioned model format: a header, then compressed msgpack with arrays. Nothing in it is code.

bytes 0-7    MAGIC
bytes 8-11   format version, little-endian
bytes 12-43  SHA-256 of the rest
the rest     zlib(msgpack(state))
"""

import hashlib
import struct
import zlib

import msgpack

from ..errors import ModelError
from ..limits import MAX_UNPACKED_BYTES
from ..state import State, deserialize, serialize

MAGIC = b"SPACYWWM"
FORMAT_VERSION = 2
_HEADER = struct.Struct("<8sI32s")


def pack(state: State) -> bytes:
    body = zlib.compress(serialize(state), level=1)
    return _HEADER.pack(MAGIC, FORMAT_VERSION, hashlib.sha256(body).digest()) + body


def unpack(data: bytes) -> State:
    if not MAGIC.startswith(data[: len(MAGIC)]):
        raise ModelError("this is not a spacy-wwm model")
    if len(data) < _HEADER.size:
        raise ModelError("the file is truncated")
    _, version, digest = _HEADER.unpack_from(data)
    if not 1 <= version <= FORMAT_VERSION:
        raise ModelError(f"it has format {version}, and this release reads up to {FORMAT_VERSION}: upgrade spacy-wwm")
    body = data[_HEADER.size :]
    if hashlib.sha256(body).digest() != digest:
        raise ModelError("the file is truncated or altered: its checksum does not match")
    try:
        stream = zlib.decompressobj()
        plain = stream.decompress(body, MAX_UNPACKED_BYTES)
        if stream.unconsumed_tail:
            raise ValueError(f"it unpacks to more than {MAX_UNPACKED_BYTES:,} bytes")
        state = deserialize(plain)
    except (ValueError, TypeError, SyntaxError, OverflowError, zlib.error, msgpack.UnpackException) as error:
        raise ModelError(f"its content is damaged ({error})") from error
    if not isinstance(state, dict):
        raise ModelError("its content is damaged (it is not a map)")
    return state
