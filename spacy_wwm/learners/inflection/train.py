"""Training an inflector: its method, and the weights with which a word list reranks that method's tables."""

from collections.abc import Mapping, Sequence

from .attestation import WordListReranker
from .blend import Blend
from .collecting import Collection
from .hyperparameters import HYPER
from .model import Inflector, digest
from .paper_methods import SpanModels, WholeWord
from .slots import Part
from .spelling import Capitals
from .tables import Guess, Method, Query, ranked


def train_inflector(
    collection: Collection,
    method: str = "blend",
    words: Mapping[str, int] | None = None,
    *,
    effort: float = 1.0,
    seed: int = 0,
) -> Inflector:
    """Learn to inflect.

    Args:
        collection: The training tables. Those that weigh less than 1 teach the method, but do not count as seen.
        method: "blend", "joint", "factored" or "wholeword".
        words: A word list with counts, whose forms are preferred.
        effort: Scales the training of the blend's transducers.
        seed: Decides all random choices.

    Returns:
        The trained inflector.
    """
    model = Inflector(collection, method, Capitals.detect(collection.tables))
    model.method = _fit_method(method, model.parts, effort, seed)
    if words:
        model.attestation = WordListReranker.untrained(words, model.capitals.casing)
        model.attestation.fit(*_held_out(model, effort / 2, seed))
    model.fingerprint = digest(method, effort, seed, collection.to_state(), list(words or ()))
    return model


def _fit_method(name: str, parts: Sequence[Part], effort: float, seed: int) -> Method:
    if name == "blend":
        return Blend.fit(parts, effort, seed)
    return WholeWord.fit(parts, seed) if name == "wholeword" else SpanModels.fit(parts, joint=name == "joint")


def _held_out(model: Inflector, effort: float, seed: int) -> tuple[list[Query], list[list[Guess]], list[list[str]]]:
    """Queries for training tables, the answers of a method that never saw them, and their true forms."""
    queries: list[Query] = []
    pools: list[list[Guess]] = []
    truths: list[list[str]] = []
    parts = [part for part in model.parts if len(part.tables) >= HYPER.folds]
    for fold in range(HYPER.folds if parts else 0):
        rest = [
            part._replace(tables=[t for k, t in enumerate(part.tables) if k % HYPER.folds != fold]) for part in parts
        ]
        for part in parts:
            held = part.tables[fold :: HYPER.folds]
            for lemma, forms, _ in held[:: len(held) // (2 * HYPER.held_out) + 1]:
                for tags in dict.fromkeys(part.group_of(tag) for tag in forms):
                    queries.append(Query(lemma, tags))
                    truths.append([forms.get(tag, "") for tag in tags])
        method = _fit_method(model.method_name, rest, effort, seed)
        pools += [ranked(pool)[: HYPER.pool] for pool in method.guess(queries[len(pools) :], HYPER.pool)]
        if len(queries) >= HYPER.held_out:
            break
    return queries, pools, truths
