"""What all pipeline components share."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from spacy.language import Language
from spacy.pipeline import Pipe
from spacy.tokens import Doc
from spacy.util import minibatch

from .holder import MODEL_FILE, GetExamples, L, ModelHolder, language_of

__all__ = ["MODEL_FILE", "Component", "GetExamples", "Scorer", "language_of"]

Scorer = Callable[..., dict[str, Any]]


class Component(ModelHolder[L], Pipe):
    """A model that annotates Docs in batches. A subclass gives `annotate`, and what a `ModelHolder` needs."""

    def __init__(self, nlp: Language, name: str, scorer: Scorer | None = None) -> None:
        super().__init__(nlp, name)
        self.scorer = scorer

    def annotate(self, docs: Sequence[Doc]) -> None:
        raise NotImplementedError

    def __call__(self, doc: Doc) -> Doc:
        self.annotate([doc])
        return doc

    def pipe(self, stream: Iterable[Doc], *, batch_size: int = 256) -> Iterator[Doc]:
        on_error = self.get_error_handler()
        for docs in minibatch(stream, batch_size):
            try:
                self.annotate(docs)
            except Exception as error:
                on_error(self.name, self, docs, error)
            else:
                yield from docs
