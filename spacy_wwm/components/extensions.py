"""Token extensions whose values are plain data in `Doc.user_data`, under the keys that spaCy itself uses.

So they survive msgpack, `Doc.from_docs` and `Span.as_doc`, and no getter belongs to any one pipeline.
Each value is stored with its token's length: after a merge or a split, a stale one reads as None.
"""

from collections.abc import Callable, Iterable
from functools import cache, partial
from itertools import islice, repeat
from operator import attrgetter
from typing import Any

from spacy.attrs import IDX, LENGTH
from spacy.tokens import Doc, Token

_SHARED_OFFSETS = 20_000


def declare(
    name: str, convert: Callable[[Any], Any] | None = None, getter: Callable[[Token], Any] | None = None
) -> None:
    """Register `token._.<name>`. `convert` makes the value that users see from the stored one, or `getter` does."""
    Token.set_extension(name, getter=getter or partial(_get, name, convert), setter=partial(_set, name), force=True)


def store(doc: Doc, name: str, values: Iterable[Any]) -> None:
    """Set the extension on every token. Tokens may share a value, so give immutable ones."""
    offsets, lengths = doc.to_array([IDX, LENGTH]).T.tolist()
    store_all([doc], name, offsets, zip(lengths, values))


def store_all(docs: Iterable[Doc], name: str, offsets: Iterable[int], entries: Iterable[tuple[int, Any]]) -> None:
    """`store`, for a caller that has the character offset and the (length, value) of each token of each Doc."""
    items = zip(map(_keys(name).__getitem__, offsets), entries)
    for doc in docs:
        data_of(doc).update(islice(items, len(doc)))


def store_at(doc: Doc, name: str, offset: int, length: int, value: Any) -> None:
    """Set the extension on the one token that has this character offset and length."""
    data_of(doc)[_keys(name)[offset]] = length, value


def stored(token: Token, name: str) -> Any:
    return stored_at([token.doc], name, [token.idx], [len(token)])[0]


def stored_at(docs: Iterable[Doc], name: str, offsets: Iterable[int], lengths: Iterable[int]) -> list[Any]:
    """The values of some tokens, each given by its Doc, character offset and length."""
    entries = map(
        dict.get, map(attrgetter("user_data"), docs), map(_keys(name).__getitem__, offsets), repeat((None, None))
    )
    return [value if length == wanted else None for (length, value), wanted in zip(entries, lengths)]


def stored_in(doc: Doc, name: str) -> list[Any]:
    """`stored` for every token, several times faster."""
    return stored_at(repeat(doc), name, *doc.to_array([IDX, LENGTH]).T.tolist())


class _Keys(dict[int, tuple[str, str, int, None]]):
    """An extension's key for each character offset. Docs share the low ones, which saves time and memory."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __missing__(self, offset: int) -> tuple[str, str, int, None]:
        key = "._.", self._name, offset, None
        return self.setdefault(offset, key) if offset < _SHARED_OFFSETS else key


_keys = cache(_Keys)


def data_of(doc: Doc) -> dict[Any, Any]:
    return doc.user_data  # spaCy declares its keys as strings, though its own are tuples


def _get(name: str, convert: Callable[[Any], Any] | None, token: Token) -> Any:
    value = stored(token, name)
    return convert(value) if convert and value is not None else value


def _set(name: str, token: Token, value: Any) -> None:
    """`Doc.to_json` writes the stored pair, which `Doc.from_json` hands to this setter. No value starts with an int."""
    is_stored = isinstance(value, list | tuple) and len(value) == 2 and isinstance(value[0], int)
    data_of(token.doc)["._.", name, token.idx, None] = tuple(value) if is_stored else (len(token), value)
