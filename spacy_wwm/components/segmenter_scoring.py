"""Gold segmentations as a corpus, and boundary precision, recall and F1 against them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate
from pathlib import Path
from typing import Any

from spacy.language import Language
from spacy.scorer import PRFScore
from spacy.tokens import Doc, Token
from spacy.training import Example
from spacy.util import minibatch, registry

from ..data.records import File
from ..learners.segmentation.spelling import closest_cuts
from . import extensions
from .base import Scorer
from .holder import language_of

MORPHS = "wwm_morphs"
_ALTERNATIVES = "wwm_gold_morphs"


@registry.readers("spacy_wwm.Segmentations.v1")
def make_segmentation_corpus(
    path: str | Path | None, encoding: str | None = None, columns: str | None = None, sheet: str | None = None
) -> Callable[[Language], Iterable[Example]]:
    """A corpus of segmented words. Each word is one token, whatever the tokenizer would make of it.

    Args:
        path: The file. With None, the corpus is one Example of no tokens.
        encoding: As for `File`.
        columns: As for `File`.
        sheet: As for `File`.
    """

    def corpus(nlp: Language) -> Iterator[Example]:
        from ..data.lists import read_segmentations

        if path is None:
            yield Example(Doc(nlp.vocab), Doc(nlp.vocab))
            return
        segmentations = read_segmentations(File(path, encoding, columns, sheet), language_of(nlp))
        for batch in minibatch(segmentations.items(), 100):
            words = [word for word, _ in batch]
            reference = Doc(nlp.vocab, words)
            extensions.store(reference, _ALTERNATIVES, [analyses for _, analyses in batch])
            yield Example(Doc(nlp.vocab, words), reference)

    return corpus


def score_boundaries(examples: Iterable[Example], **_: Any) -> dict[str, Any]:
    """Over all cuts, each word against its closest analysis. A reference without any may have `._.wwm_morphs`."""
    score, scored = PRFScore(), False
    for example in examples:
        predicted = set(accumulate(_letters(morph) for token in example.predicted for morph in _morphs(token)))
        start = 0
        for token in example.reference:
            if analyses := _analyses(token):
                guess = {cut for cut in range(1, len(token)) if start + _letters(token.text[:cut]) in predicted}
                score.score_set(guess, closest_cuts(analyses, guess))
                scored = True
            start += _letters(token.text)
    figures = {"boundary_p": score.precision, "boundary_r": score.recall, "boundary_f": score.fscore}
    return figures if scored else dict.fromkeys(figures)


def _letters(text: str) -> int:
    """The length without white space, in which alone the texts of two tokenizations may differ."""
    return len("".join(text.split()))


def _analyses(token: Token) -> Sequence[Sequence[str]]:
    morphs = extensions.stored(token, MORPHS)
    return extensions.stored(token, _ALTERNATIVES) or ([morphs] if morphs else [])


def _morphs(token: Token) -> Sequence[str]:
    return extensions.stored(token, MORPHS) or [token.text]


@registry.scorers("spacy_wwm.segmenter_scorer.v1")
def make_segmenter_scorer() -> Scorer:
    return score_boundaries
