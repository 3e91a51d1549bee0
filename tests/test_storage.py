import hashlib
import random
import struct
import zlib
from contextlib import suppress

import msgpack
import numpy as np
import pytest

from spacy_wwm import ModelError, storage

STATE = {"words": ["ä", ""], "by_number": {1: None}, "weights": np.arange(6, dtype=np.float32).reshape(2, 3)}


def sealed(plain):
    """A file as the format's description gives it, with a checksum that holds."""
    body = zlib.compress(plain)
    return b"SPACYWWM" + struct.pack("<I", 1) + hashlib.sha256(body).digest() + body


def array(*fields, code=1):
    return sealed(msgpack.packb({"a": msgpack.ExtType(code, msgpack.packb(fields))}))


@pytest.mark.parametrize(
    "value",
    [STATE["weights"].T, np.zeros((0, 3), np.int8), np.array([True]), np.array([1, 2], ">u4"), np.array(0.5)],
)
def test_arrays_come_back_equal_and_writable(value):
    loaded = storage.unpack(storage.pack({"a": value}))["a"]
    assert np.array_equal(loaded, value) and loaded.dtype.name == value.dtype.name and loaded.flags.writeable


def test_plain_values_come_back():
    state = {"pair": ("ä", np.float32(0.5)), "by_number": {1: None}, "bytes": b"\0"}
    assert storage.unpack(storage.pack(state)) == state | {"pair": ["ä", 0.5]}


def test_the_documented_layout_opens():
    assert storage.unpack(array("<i2", [2], b"\1\0\2\0"))["a"].tolist() == [1, 2]


@pytest.mark.parametrize("value", [np.array([print]), np.array(["a"]), {1}, print])
def test_nothing_but_data_is_saved(value):
    with pytest.raises(TypeError, match="cannot hold"):
        storage.pack({"a": value})


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "truncated"),
        (b"\x80\x04pickle", "not a spacy-wwm model"),
        (b"SPACYWWM\3\0\0\0" + bytes(40), "format 3.*upgrade"),
        (sealed(msgpack.packb([1])), "not a map"),
        (sealed(b"\x91" * 5000), "damaged"),
        (array("O", [1], bytes(8)), "not numeric"),
        (array("<f8", [10**12], bytes(8)), "damaged"),
        (array("<f8", [1], bytes(8), code=2), "unknown extension"),
    ],
)
def test_errors_name_the_cause(data, message):
    with pytest.raises(ModelError, match=message):
        storage.unpack(data)


def test_every_cut_and_every_changed_byte_is_noticed():
    data = storage.pack(STATE)
    for at in range(len(data)):
        for broken in data[:at], data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :]:
            with pytest.raises(ModelError):
                storage.unpack(broken)


def test_the_unpacked_size_is_limited(monkeypatch):
    monkeypatch.setattr(storage.container, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(ModelError, match="more than 1,000 bytes"):
        storage.unpack(storage.pack({"a": bytes(5000)}))


def test_any_content_under_a_valid_checksum_gives_a_map_or_our_error():
    rng, plain = random.Random(0), zlib.decompress(storage.pack(STATE)[44:])
    for _ in range(3000):
        at = rng.randrange(len(plain))
        with suppress(ModelError):
            assert isinstance(storage.unpack(sealed(plain[:at] + rng.randbytes(1) + plain[at + 1 :])), dict)


def test_stored_and_compressed_stretches_make_one_zlib_stream():
    state = {"noise": random.Random(0).randbytes(300_000), "text": "talo" * 100_000}
    packed = storage.pack(state)
    assert storage.unpack(packed) == state
    assert state["noise"][1000:2000] in packed
    assert len(packed) < 410_000 < len(zlib.decompress(packed[44:]))
