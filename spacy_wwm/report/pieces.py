"""The parts of the page. Each also shows itself in a notebook."""

import json
from collections.abc import Iterable
from itertools import groupby

from markupsafe import Markup
from spacy.language import Language

from ..components.base import Component
from ..components.holder import language_of
from ..components.inflector import InflectorComponent
from ..components.lexicon import LexiconComponent
from ..components.paradigms import ParadigmsComponent
from ..components.seen import Inflecting, commonest_words
from ..components.segmenter import SegmenterComponent
from ..data.tokenizing import tokenize
from ..errors import SettingError
from ..limits import MAX_WORD_LENGTH
from .grids import inflection_grids
from .notation import rule_row
from .readings import Pipeline
from .rendering import Piece
from .trees import family_trees

MAX_TEXT = 20_000
"""The characters of a text that are shown."""
_FIRST_RULES = 10
_TYPICAL_WORDS = 24
_COMMON_WORDS = 2_000


def rules(pipe: Component) -> Piece:
    """All rules of a component, with a search box. Where scripts do not run, the most used ones."""
    _check("rules", pipe, Component)
    found = pipe.rules()
    rows = list(map(rule_row, found))
    # In the rows every `<` of a word is already an entity, so none can end the element that holds this JSON.
    data = json.dumps([(row, round(rule.productivity, 4)) for row, rule in zip(rows, found)], ensure_ascii=False)
    first = rows[:_FIRST_RULES]
    return Piece.render("rules", pipe.lang, name=pipe.name, first=first, total=len(rows), data=Markup(data))


def families(lexicon: LexiconComponent, words: Iterable[str] = ()) -> Piece:
    """The families of these words as trees, or some typical ones."""
    _check("families", lexicon, LexiconComponent)
    return Piece.render("families", lexicon.lang, trees=family_trees(lexicon, distinct(words)))


def tables(pipe: Inflecting, lemmas: Iterable[str] = ()) -> Piece:
    """The inflection tables of these lemmas, or of some typical ones, with attested forms marked."""
    _check("tables", pipe, InflectorComponent, ParadigmsComponent)
    grids = inflection_grids(pipe, distinct(lemmas))
    sources = {cell.source for grid in grids for row in grid.rows.values() for cell in row.values()}
    return Piece.render("tables", pipe.lang, grids=grids, sources=sources)


def segmentations(segmenter: SegmenterComponent, words: Iterable[str] = ()) -> Piece:
    """These words cut into morphs, or some typical ones."""
    _check("segmentations", segmenter, SegmenterComponent)
    chosen = distinct(words) or _typical_words(segmenter)
    segmenter.segment_all(chosen)  # one batch fills the cache
    return Piece.render("segmentations", segmenter.lang, analyses=list(map(segmenter.analyze, chosen)))


def analyses(nlp: Language, words: Iterable[str]) -> Piece:
    """What the pipeline makes of each word, out of context."""
    return Piece.render("analyses", language_of(nlp), readings=list(map(Pipeline(nlp).alone, distinct(words))))


def text(nlp: Language, text: str) -> Piece:
    """The start of a text with its unknown words marked, and their analyses in context."""
    pipeline, doc = Pipeline(nlp), nlp(tokenize(nlp.tokenizer, _start_of(text)))
    judge, unknown = pipeline.unknown(doc)
    firsts = {(token.text, token.lemma, token.pos, str(token.morph), token.tag): token for token in unknown}
    lines = groupby(doc, lambda token: token.is_space and "\n" in token.text)
    return Piece.render(
        "text",
        language_of(nlp),
        paragraphs=[list(tokens) for is_break, tokens in lines if not is_break],
        unknown={token.i for token in unknown},
        judge=judge,
        readings=list(map(pipeline.in_context, firsts.values())),
        left_out=len(text) - len(doc.text),
    )


def distinct(words: Iterable[str]) -> list[str]:
    """A string is one word, and not its letters."""
    return list(dict.fromkeys(filter(None, map(str.strip, [words] if isinstance(words, str) else words))))


def _check(piece: str, pipe: object, *kinds: type[Component]) -> None:
    if not isinstance(pipe, kinds):
        wanted = " or ".join(getattr(kind, "factory", "component of spacy-wwm") for kind in kinds)
        given = pipe.factory if isinstance(pipe, Component) else type(pipe).__name__
        raise SettingError(f"{piece} shows a {wanted}, as `nlp.get_pipe` gives it, but got {given}")


def _typical_words(segmenter: SegmenterComponent) -> list[str]:
    """An even sample of the common words that are cut at all. The very commonest are short, and show little."""
    common = commonest_words(segmenter, _COMMON_WORDS)
    cut = [word for word, morphs in zip(common, segmenter.segment_all(common)) if len(morphs) > 1]
    step = len(cut) // _TYPICAL_WORDS or 1
    return cut[step - 1 :: step][:_TYPICAL_WORDS]


def _start_of(text: str) -> str:
    """Cut between words, if the script has spaces."""
    if len(text) <= MAX_TEXT:
        return text
    spaces = (end for end in range(MAX_TEXT, MAX_TEXT - MAX_WORD_LENGTH, -1) if text[end].isspace())
    return text[: next(spaces, MAX_TEXT)]
