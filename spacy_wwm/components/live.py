"""How a method extension finds its component, though a Doc may hold only plain data.

A component marks tokens with a key made from its model and corrections. The key is the same in every process,
so a Doc from a worker or a DocBin finds any live component that would have given it the same answers.
"""

from collections.abc import Sequence
from itertools import count
from typing import Generic, Protocol, TypeVar
from weakref import WeakKeyDictionary, WeakValueDictionary

from spacy.tokens import Doc, Token
from spacy.vocab import Vocab

from ..errors import NotTrainedError
from .extensions import store, stored, stored_in


class Keyed(Protocol):
    vocab: Vocab
    past_keys: set[str]

    @property
    def key(self) -> str: ...


K = TypeVar("K", bound=Keyed)


class LiveComponents(Generic[K]):
    def __init__(self, factory: str) -> None:
        self._factory = factory
        self._live: WeakValueDictionary[int, K] = WeakValueDictionary()
        self._numbers = count()
        self._of_doc: WeakKeyDictionary[Doc, list[K]] = WeakKeyDictionary()  # a Doc may outlive its pipeline

    def add(self, component: K) -> None:
        if not any(other is component for other in self._all()):
            self._live[next(self._numbers)] = component

    def _all(self) -> list[K]:
        """The newest first."""
        return [component for ref in reversed(self._live.valuerefs()) if (component := ref()) is not None]

    def mark(self, docs: Sequence[Doc], component: K) -> None:
        """Earlier marks stay, but for this component's own: a pipeline may have one for nouns and one for verbs."""
        key = component.key
        for doc in docs:
            earlier = stored_in(doc, self._factory)
            marks = {old: " ".join([key, *(k for k in (old or "").split() if k != key)]) for old in set(earlier)}
            store(doc, self._factory, map(marks.__getitem__, earlier))
            self._of_doc[doc] = [component, *(other for other in self._of_doc.get(doc, ()) if other is not component)]

    def of(self, token: Token) -> list[K]:
        """The components that marked the token, the latest first.

        One without a mark, as after retokenizing or `Span.as_doc`, gets those of its Doc, or else of its Vocab.
        """
        own = self._of_doc.get(token.doc, [])
        if not (keys := stored(token, self._factory)):
            return own or [component for component in self._all() if component.vocab is token.vocab]
        return list(dict.fromkeys(self._find(key, own, token.vocab) for key in keys.split()))

    def _find(self, key: str, own: list[K], vocab: Vocab) -> K:
        if found := [component for component in own if key in component.past_keys]:
            return found[0]
        live = sorted(self._all(), key=lambda component: component.vocab is not vocab)
        if found := [c for c in live if c.key == key] or [c for c in live if key in c.past_keys]:
            return found[0]
        raise NotTrainedError(
            f"This token was annotated by a {self._factory} that is not loaded in this process. "
            "Load its pipeline first, and keep a reference to it."
        )
