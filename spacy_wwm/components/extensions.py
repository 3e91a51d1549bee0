"""Token extensions whose values are plain data in `Doc.user_data`, under the keys that spaCy itself uses.

So they survive msgpack, `Doc.from_docs` and `Span.as_doc`, and no getter belongs to any one pipeline.
Each value is stored with its token's length: after a merge or a split, a stale one reads as None.
"""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import repeat
from typing import Any

from spacy.attrs import IDX, LENGTH
from spacy.tokens import Doc, Token


def declare(name: str, convert: Callable[[Any], Any] | None = None) -> None:
    """Register `token._.<name>`. `convert` makes the value that users see from the stored, shared one."""
    Token.set_extension(name, getter=partial(_get, name, convert), setter=partial(_set, name), force=True)


def store(doc: Doc, name: str, values: Iterable[Any]) -> None:
    """Set the extension on every token. Tokens may share a value, so give immutable ones."""
    offsets, lengths = doc.to_array([IDX, LENGTH]).T.tolist()
    store_at(doc, name, offsets, lengths, values)


def store_at(doc: Doc, name: str, offsets: Iterable[int], lengths: Iterable[int], values: Iterable[Any]) -> None:
    """`store`, for a caller that has the tokens' character offsets and lengths at hand."""
    _data(doc).update(zip(zip(repeat("._."), repeat(name), offsets, repeat(None)), zip(lengths, values)))


def stored(token: Token, name: str) -> Any:
    return stored_at(token.doc, name, token.idx, len(token))


def stored_at(doc: Doc, name: str, offset: int, length: int) -> Any:
    """The value of the token that has this character offset and length."""
    stored_length, value = _data(doc).get(("._.", name, offset, None), (None, None))
    return value if stored_length == length else None


def stored_in(doc: Doc, name: str) -> list[Any]:
    """`stored` for every token, several times faster."""
    lookup, missing = _data(doc).get, (None, None)
    starts, lengths = doc.to_array([IDX, LENGTH]).T.tolist()
    entries = [lookup(("._.", name, start, None), missing) for start in starts]
    return [value if length == wanted else None for (length, value), wanted in zip(entries, lengths)]


def ranked(pairs: Iterable[Any]) -> list[tuple[str, float]]:
    """The `convert` of (value, probability) pairs, which msgpack turns into lists."""
    return [(value, probability) for value, probability in pairs]


def _data(doc: Doc) -> dict[Any, Any]:
    return doc.user_data  # spaCy declares its keys as strings, though its own are tuples


def _get(name: str, convert: Callable[[Any], Any] | None, token: Token) -> Any:
    value = stored(token, name)
    return convert(value) if convert and value is not None else value


def _set(name: str, token: Token, value: Any) -> None:
    """`Doc.to_json` writes the stored pair, which `Doc.from_json` hands to this setter. No value starts with an int."""
    is_stored = isinstance(value, list | tuple) and len(value) == 2 and isinstance(value[0], int)
    _data(token.doc)["._.", name, token.idx, None] = tuple(value) if is_stored else (len(token), value)
