"""Accuracy of tags, on all words and on unknown words alone."""

from collections.abc import Iterable
from typing import Any

from spacy.scorer import Scorer
from spacy.tokens import Token
from spacy.training import Example

from .extensions import stored_in


def score_tags(examples: Iterable[Example], **settings: Any) -> dict[str, Any]:
    """spaCy's own scores for `pos`, `morph` and `tag`, and each again with `_unknown` at the end of its name."""
    examples = list(examples)
    unknown = {id(example.reference): _unknown_in_reference(example) for example in examples}
    predicted = {id(example.predicted) for example in examples}

    def of_unknown(token: Token, attribute: str) -> int:
        """A reference word with no value does not count, nor does the word that is aligned to it."""
        return _value(token, attribute) if id(token.doc) in predicted or token.i in unknown[id(token.doc)] else 0

    scores: dict[str, Any] = {}
    for suffix, getter in ("", _value), ("_unknown", of_unknown):
        found = Scorer.score_token_attr_per_feat(examples, "morph", getter=getter)
        for attribute in "pos", "morph", "tag":
            found |= Scorer.score_token_attr(examples, attribute, getter=getter)
        scores |= {name + suffix: score for name, score in found.items()}
    return scores


def _value(token: Token, attribute: str) -> int:
    return token.morph.key if attribute == "morph" else getattr(token, attribute)  # type: ignore[attr-defined]


def _unknown_in_reference(example: Example) -> set[int]:
    aligned = example.alignment.x2y
    flags = stored_in(example.predicted, "wwm_unknown")
    return {int(place) for i, flag in enumerate(flags) if flag for place in aligned[i]}
