"""What a pipeline says of each word, and which words are new to it."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from spacy.language import Language
from spacy.tokens import Doc, Token

from ..components import seen
from ..components.base import Component
from ..components.lemmatizer import Lemmatizer
from ..components.lexicon import LexiconComponent, Step
from ..components.paradigms import ParadigmsComponent
from ..components.segmenter import SegmenterComponent
from ..components.tag_guesser import TagGuesser
from ..errors import SettingError
from ..text.case import compose
from ..text.kinds import is_wordlike
from ..text.tags import token_tag

if TYPE_CHECKING:
    from ..learners.segmentation.analysis import Analysis

C = TypeVar("C", bound=Component)
Ranked = Sequence[tuple[str, float]]

_LIKELY = 0.05
_MOST_CHOICES = 3


class Reading(NamedTuple):
    """A field is empty where the pipeline lacks the component for it."""

    word: str
    lemmas: Ranked
    rule: str | None
    tags: Ranked
    morphs: "Analysis | None"
    step: Step | None
    lexeme: tuple[str, str] | None


class Pipeline:
    """The enabled components of this package, by name. Of two of a kind, the later has the last word."""

    def __init__(self, nlp: Language) -> None:
        self.pipes = {name: pipe for name, pipe in nlp.pipeline if isinstance(pipe, Component)}
        if not self.pipes:
            raise SettingError(
                f"The pipeline has no component of spacy-wwm to show; it has {', '.join(nlp.pipe_names) or 'nothing'}."
            )
        self.tagger, self.lemmatizer = self._last(TagGuesser), self._last(Lemmatizer)
        self.lexicon, self.segmenter = self._last(LexiconComponent), self._last(SegmenterComponent)
        self.paradigms = self._last(ParadigmsComponent)

    def _last(self, kind: type[C]) -> C | None:
        return next((pipe for pipe in reversed(self.pipes.values()) if isinstance(pipe, kind)), None)

    def unknown(self, doc: Doc) -> tuple[str, list[Token]]:
        """The name of the component that judges, and the words that its training data lacked."""
        name, knows = self._judge()
        return name, [token for token in doc if is_wordlike(word := compose(token.text)) and not knows(token, word)]

    def _judge(self) -> tuple[str, Callable[[Token, str], bool]]:
        if self.tagger:
            return self.tagger.name, lambda token, _: not token._.wwm_unknown
        if lemmatizer := self.lemmatizer:
            return lemmatizer.name, lambda _, word: seen.has_word_or_lower(lemmatizer, word)
        if listing := self.lexicon or self.segmenter:
            return listing.name, lambda _, word: seen.has_word(listing, word)
        pipes = [pipe for pipe in self.pipes.values() if isinstance(pipe, seen.Inflecting)]
        tables = (table for pipe in pipes for table in seen.training_tables(pipe))
        known = {form.casefold() for lemma, forms in tables for form in (lemma, *forms.values())}
        return " and ".join(self.pipes), lambda _, word: word.casefold() in known

    def in_context(self, token: Token) -> Reading:
        """The token's own lemma and tag stand alone where another component has set them."""
        scheme = next(iter(self.pipes.values())).tag_scheme
        tag = scheme.name(token_tag(token.pos_, str(token.morph), token.tag_, scheme.layered))
        lemmas, tags = token._.wwm_lemmas or [], token._.wwm_tags or []
        if token.lemma_ and not (lemmas and lemmas[0][0] == token.lemma_):
            lemmas = [(token.lemma_, 1.0)]
        if tag and not tags:
            tags = [(tag, 1.0)]
        return self._reading(token, lemmas, tags, tag)

    def alone(self, word: str) -> Reading:
        lemmas: dict[str, float] = {}
        for lemma, _, probability in self.lemmatizer.analyze(word) if self.lemmatizer else ():
            lemmas[lemma] = lemmas.get(lemma, 0.0) + probability
        doc = Doc(next(iter(self.pipes.values())).vocab, [word])
        token = (self.paradigms(doc) if self.paradigms else doc)[0]
        ranked = sorted(lemmas.items(), key=lambda pair: -pair[1])
        return self._reading(token, ranked, self.tagger.guess(word) if self.tagger else [], "")

    def _reading(self, token: Token, lemmas: Ranked, tags: Ranked, tag: str) -> Reading:
        word = token.text
        why = self.lemmatizer.explain(word, tag) if self.lemmatizer and lemmas else None
        return Reading(
            word,
            _likely(lemmas),
            why.rule if why and why.lemma == lemmas[0][0] else None,
            _likely(tags),
            self.segmenter.analyze(word) if self.segmenter else None,
            next(iter(self.lexicon.explain(word, tag)), None) if self.lexicon else None,
            (token._.wwm_lexeme, token._.wwm_slot) if token._.wwm_lexeme else None,
        )


def _likely(choices: Ranked) -> Ranked:
    return [*choices[:1], *(choice for choice in choices[1:_MOST_CHOICES] if choice[1] >= _LIKELY)]
