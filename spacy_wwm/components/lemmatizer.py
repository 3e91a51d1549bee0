"""The `wwm_lemmatizer` component."""

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any

from spacy.attrs import MORPH, ORTH, POS, SENT_START, TAG
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example
from spacy.util import registry

from ..data.records import Source, TrainingData
from ..errors import check_choice
from ..learners.lemmatization.readings import Query, Ranking, mixed, place
from ..limits import MAX_TOKEN_LENGTH
from ..progress import logger
from ..storage import State
from ..text.case import compose
from ..text.tags import Tag, TagLike, format_tag, parse_tag, token_tag
from . import extensions
from .base import Component, GetExamples, Scorer

if TYPE_CHECKING:
    from ..learners.lemmatization.explanation import Analysis, Explanation
    from ..learners.lemmatization.model import LemmaModel

_Key = tuple[str, tuple[bool, int], str, str, str]
"""(text, its `place` if it has a capital, pos, morph, tag)"""

_LEAST_TAG = 0.1
"""Less likely tags do not change a lemma often enough to be worth their time."""

extensions.declare("wwm_lemmas", extensions.ranked)


class Lemmatizer(Component["LemmaModel"]):
    """Sets `lemma` and `._.wwm_lemmas`, by the tags that earlier components have set, or without any."""

    factory = "wwm_lemmatizer"
    needs = "a corpus with lemmas, `tables` of lemmas and forms, or `words` (with `lemmas`, if you have them)"

    def __init__(self, nlp: Language, name: str, method: str, overwrite: bool, scorer: Scorer | None) -> None:
        super().__init__(nlp, name, scorer)
        check_choice("method", method, ["ranked", "generative"])
        self.method = method
        self.overwrite = overwrite

    def initialize(
        self,
        get_examples: GetExamples,
        *,
        nlp: Language | None = None,
        tables: Source = None,
        lemmas: Source = None,
        words: Source = None,
        corrections: Source = None,
    ) -> None:
        self.learn(get_examples, nlp, corrections, tables=tables, lemmas=lemmas, words=words)

    def default_data(self) -> TrainingData:
        from ..data.dictionaries import installed_dictionary

        return TrainingData(tables=installed_dictionary(self.lang)[1], lang=self.lang)

    def fit(self, data: TrainingData) -> "LemmaModel":
        from ..learners.lemmatization.training import fit

        if (model := fit(data, self.method)) is None:
            raise self.nothing_to_learn()
        return model

    def restore(self, state: State) -> "LemmaModel":
        from ..learners.lemmatization.model import LemmaModel

        return LemmaModel.from_state(state)

    def analyze(self, word: str, tag: TagLike = None) -> "list[Analysis]":
        """(lemma, tag, probability) analyses, best first. A partial `tag` narrows them to the tags that contain it."""
        from ..learners.lemmatization.explanation import Analysis, analyze

        word, tag = compose(word), self.learner.understood(parse_tag(tag))
        if lemma := self.corrections.lookup(word, tag):
            return [Analysis(lemma, format_tag(tag), 1.0)]
        return analyze(self.learner, Query(word), tag) if word else []

    def explain(self, word: str, tag: TagLike = None) -> "Explanation":
        """The best lemma, with the rule behind it, its productivity and training words that follow it."""
        from ..learners.lemmatization.explanation import Explanation, explain

        word, tag = compose(word), self.learner.understood(parse_tag(tag))
        if lemma := self.corrections.lookup(word, tag):
            return Explanation(word, lemma, 1.0, "exception", self.learner.knows_lemma(word, lemma))
        return explain(self.learner, Query(word), tag)

    def add_lemmas(self, lemmas: Source) -> None:
        """Prefer these lemmas for new words from now on."""
        from ..data.lists import read_lemmas

        self.learner.add_lemmas(list(read_lemmas(lemmas, self.lang).counts))
        self.changed()

    def add_words(self, words: Source) -> None:
        """Extend the word list that the model was trained with."""
        from ..data.lists import read_words

        counts = read_words(words, self.lang).counts
        if not self.learner.outside.frequencies:
            logger.warning(
                "%s was trained without `words`, so it cannot weigh new ones. Train it with them.", self.name
            )
            return
        self.learner.add_words(counts)
        self.changed()

    def annotate(self, docs: Sequence[Doc]) -> None:
        self.learner  # noqa: B018  (raises if untrained, also for empty Docs)
        keys: list[_Key] = []
        doubts: dict[int, list[tuple[_Key, float]]] = {}
        for doc in docs:
            first, own = len(keys), _keys_of(doc)
            keys += own
            for position, guesses in enumerate(extensions.stored_in(doc, "wwm_tags")):
                if guesses and len(guesses) > 1 and guesses[1][1] > _LEAST_TAG:
                    doubts[first + position] = self._alternatives(own[position], guesses)
        further = [key for options in doubts.values() for key, _ in options]
        answers = self.cache.lookup(keys + further, self._answer)
        parts, rankings = iter(answers[len(keys) :]), iter(answers)
        for position, options in doubts.items():
            answers[position] = mixed([(next(parts), weight) for _, weight in options])
        for doc in docs:
            found = list(islice(rankings, len(doc)))
            for token, ranking in zip(doc, found):
                if self.overwrite or not token.lemma:
                    token.lemma_ = ranking[0][0] if ranking else token.text
            extensions.store(doc, "wwm_lemmas", found)

    def _alternatives(self, key: _Key, guesses: Sequence[tuple[str, float]]) -> list[tuple[_Key, float]]:
        """The tag guesser's likely tags, unless its choice was overruled or the user has settled the word."""
        text, where, *attributes = key
        if parse_tag(guesses[0][0]) != token_tag(*attributes) or text in self.corrections.exceptions:
            return [(key, 1.0)]
        others = [((text, where, "", name, ""), p) for name, p in guesses[1:] if p > _LEAST_TAG]
        return [(key, guesses[0][1]), *others]

    def _answer(self, keys: list[_Key]) -> list[Ranking]:
        asked = [(Query(compose(text), *at), token_tag(pos, morph, xpos)) for text, at, pos, morph, xpos in keys]
        rankings = self.learner.lemmas(asked)
        for n, (query, tag) in enumerate(asked):
            if not query.form:
                rankings[n] = ()
            elif self.corrections.exceptions and (lemma := self._exception(query, tag)):
                rankings[n] = ((lemma, 1.0),)
        return rankings

    def _exception(self, query: Query, tag: Tag) -> str | None:
        """An exception also holds for its word at the start of a sentence, and in capitals."""
        casing, spellings = self.learner.casing, [query.form]
        if query.initial or query.form.isupper():
            spellings += [casing.lower(query.form), casing.capitalize(casing.lower(query.form))]
        return next(filter(None, (self.corrections.lookup(spelling, tag) for spelling in spellings)), None)

    def score(self, examples: Iterable[Example], **settings: Any) -> dict[str, Any]:
        return super().score(examples, seen=self.learner.memory, **settings)


def _keys_of(doc: Doc) -> list[_Key]:
    """A token that is too long for a word, even when decomposed, gets no text: it is not worth caching."""
    columns, string = doc.to_array([ORTH, POS, MORPH, TAG, SENT_START]).T.tolist(), doc.vocab.strings.__getitem__
    texts = list(map(string, columns[0]))
    places = [(False, 0)] * len(texts)
    for position, text in enumerate(texts):
        if text[0].isupper():
            places[position] = place(
                _neighbour(texts, columns[4], position, -1), _neighbour(texts, columns[4], position, 1)
            )
    if max(map(len, texts), default=0) > MAX_TOKEN_LENGTH:
        texts = [text if len(text) <= MAX_TOKEN_LENGTH else "" for text in texts]
    return list(zip(texts, places, map(string, columns[1]), map(string, columns[2]), map(string, columns[3])))


def _neighbour(texts: list[str], sentence_starts: list[int], position: int, step: int) -> str:
    """The token before or after, past any blanks, or `""` at the edge of a sentence."""
    other = position + step
    if not 0 <= other < len(texts) or sentence_starts[max(position, other)] == 1:
        return ""
    if texts[other].isspace() and "\n" not in texts[other]:
        return texts[other + step] if 0 <= other + step < len(texts) else ""
    return texts[other]


def score_lemmas(examples: Iterable[Example], *, seen: Any = (), **_: Any) -> dict[str, Any]:
    """The share of right lemmas among the reference tokens that have one, and among those whose form is not `seen`."""
    hits: dict[str, list[bool]] = {"lemma_acc": [], "lemma_acc_unseen": []}
    for example in examples:
        for token in example.reference:
            if token.lemma and not token.is_space and (token.lemma_ != "_" or token.text == "_"):
                aligned = example.alignment.y2x[token.i]
                right = len(aligned) == 1 and compose(example.predicted[aligned[0]].lemma_) == compose(token.lemma_)
                hits["lemma_acc"].append(right)
                if compose(token.text) not in seen:
                    hits["lemma_acc_unseen"].append(right)
    return {name: sum(found) / len(found) if found else None for name, found in hits.items()}


@registry.scorers("spacy_wwm.lemmatizer_scorer.v1")
def make_lemmatizer_scorer() -> Scorer:
    return score_lemmas


@Language.factory(
    "wwm_lemmatizer",
    assigns=["token.lemma", "token._.wwm_lemmas"],
    default_config={"method": "ranked", "overwrite": False, "scorer": {"@scorers": "spacy_wwm.lemmatizer_scorer.v1"}},
    default_score_weights={"lemma_acc": 1.0, "lemma_acc_unseen": 0.0},
)
def make_lemmatizer(nlp: Language, name: str, method: str, overwrite: bool, scorer: Scorer | None) -> Lemmatizer:
    return Lemmatizer(nlp, name, method, overwrite, scorer)
