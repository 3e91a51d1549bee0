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
_STRETCH, _WORTHWHILE = 2**17, 0.7


def pack(state: State) -> bytes:
    body = _compress(serialize(state))
    return _HEADER.pack(MAGIC, FORMAT_VERSION, hashlib.sha256(body).digest()) + body


def _compress(plain: bytes) -> bytes:
    """A zlib stream. Stretches that hardly shrink, such as keys and weights, are stored, and so load at once."""
    blocks = []
    for start in range(0, len(plain), _STRETCH):
        stretch = plain[start : start + _STRETCH]
        block = _deflate(stretch, level=1)
        blocks.append(block if len(block) < _WORTHWHILE * len(stretch) else _deflate(stretch, level=0))
    empty = zlib.compress(b"", level=1)  # a header, a last block with nothing in it, and a checksum
    return b"".join([empty[:2], *blocks, empty[2:-4], zlib.adler32(plain).to_bytes(4, "big")])


def _deflate(data: bytes, level: int) -> bytes:
    """Bare blocks that end on a whole byte, so that others can follow."""
    stream = zlib.compressobj(level, wbits=-zlib.MAX_WBITS)
    return stream.compress(data) + stream.flush(zlib.Z_FULL_FLUSH)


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
