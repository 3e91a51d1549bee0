"""The whole page."""

from base64 import b64encode
from collections.abc import Iterable
from hashlib import sha256

from spacy.language import Language

from .. import __version__
from ..components.inflector import InflectorComponent
from ..components.lexicon import LexiconComponent
from ..components.paradigms import ParadigmsComponent
from ..components.segmenter import SegmenterComponent
from . import pieces
from .provenance import Provenance
from .readings import Pipeline
from .rendering import TEMPLATES, Piece, asset


def page(
    nlp: Language,
    *,
    text: str | None = None,
    words: Iterable[str] = (),
    lemmas: Iterable[str] = (),
    title: str | None = None,
) -> str:
    """One HTML file that needs no other, to be written as UTF-8. It shows each enabled component of this package.

    `words` get analyses, families and segmentations, and `lemmas` get tables. Without them, typical ones are taken
    from the model. `text` is shown with its unknown words.
    """
    pipeline, words, lemmas = Pipeline(nlp), pieces.distinct(words), pieces.distinct(lemmas)
    shown: list[tuple[str, Piece]] = []
    if text and not text.isspace():
        shown.append(("", pieces.text(nlp, text)))
    if words and (pipeline.tagger or pipeline.lemmatizer or pipeline.paradigms):
        shown.append(("", pieces.analyses(nlp, words)))
    for name, pipe in pipeline.pipes.items():
        if isinstance(pipe, LexiconComponent):
            shown.append((name, pieces.families(pipe, words)))
        elif isinstance(pipe, InflectorComponent | ParadigmsComponent):
            shown.append((name, pieces.tables(pipe, lemmas)))
        elif isinstance(pipe, SegmenterComponent):
            shown.append((name, pieces.segmentations(pipe, words)))
        shown.append((name, pieces.rules(pipe)))
    provenance = Provenance.of(nlp, pipeline.pipes)
    script = asset("search.js")
    return TEMPLATES.get_template("page.html").render(
        title=title or provenance.title,
        provenance=provenance,
        pipes=pipeline.pipes,
        shown=shown,
        with_rules={piece.kind for _, piece in shown if piece.kind == "rules" or "<var>" in piece.html},
        version=__version__,
        style=asset("page.css") + asset("pieces.css"),
        script=script,
        script_hash=b64encode(sha256(script.encode()).digest()).decode(),
    )
