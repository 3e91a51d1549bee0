"""The `wwm_lemmatizer` component."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example
from spacy.util import registry

from ..data.records import Source, TrainingData
from ..errors import check_choice
from ..learners.lemmatization.readings import Query, Ranking
from ..ml.cache import Cache
from ..progress import logger
from ..state import State
from ..text.case import compose
from ..text.tags import Tag, TagLike, format_tag, parse_tag
from . import extensions
from .base import Component, GetExamples, Scorer

if TYPE_CHECKING:
    from ..learners.lemmatization.explanation import Analysis, Explanation
    from ..learners.lemmatization.model import LemmaModel
    from .lemma_batch import Spelling

extensions.declare("wwm_lemmas", extensions.ranked)


class Lemmatizer(Component["LemmaModel"]):
    """Sets `lemma` and `._.wwm_lemmas`, by the tags that earlier components have set, or without any."""

    factory = "wwm_lemmatizer"
    needs = "a corpus with lemmas, `tables` of lemmas and forms, or `words` (with `lemmas`, if you have them)"
    learns_without_data = True

    def __init__(self, nlp: Language, name: str, method: str, overwrite: bool, scorer: Scorer | None) -> None:
        super().__init__(nlp, name, scorer)
        check_choice("method", method, ["ranked", "generative"])
        self.method = method
        self.overwrite = overwrite
        self._spellings: Cache[int, Spelling] = Cache()

    def initialize(
        self,
        get_examples: GetExamples | None = None,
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

    def known_words(self) -> Iterable[str]:
        model = self.learner
        yield from model.memory if isinstance(model.memory, Iterable) else ()
        yield from model.outside.dictionary.forms_starting_with("")

    def knows_spelling(self, word: str) -> bool:
        dictionary = self.learner.outside.dictionary
        return word in self.learner.memory or bool(dictionary.readings(word)) or dictionary.has_lemma(word)

    def restore(self, state: State) -> "LemmaModel":
        from ..learners.lemmatization.model import LemmaModel

        return LemmaModel.from_state(state)

    def analyze(self, word: str, tag: TagLike = None) -> "list[Analysis]":
        """(lemma, tag, probability) analyses, best first. A partial `tag` narrows them to the tags that contain it."""
        from ..learners.lemmatization.explanation import Analysis, analyze

        word, tag = self.respell(word), self.learner.understood(parse_tag(tag))
        if lemma := self.corrections.lookup(word, tag):
            return [Analysis(lemma, format_tag(tag), 1.0)]
        return analyze(self.learner, Query(word), tag) if word else []

    def explain(self, word: str, tag: TagLike = None) -> "Explanation":
        """The best lemma, with the rule behind it, its productivity and training words that follow it."""
        from ..learners.lemmatization.explanation import Explanation, explain

        word, tag = self.respell(word), self.learner.understood(parse_tag(tag))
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

    def changed(self) -> None:
        super().changed()
        self._spellings.clear()

    def annotate(self, docs: Sequence[Doc]) -> None:
        from .lemma_batch import Batch

        model = self.learner
        if not any(docs):
            return
        batch = Batch(docs, model, self.respell, self._spellings)
        doubts = batch.doubts()
        if doubts and self.corrections.exceptions:  # what the user has settled for the best tag stays settled
            queries = zip(doubts.items(), batch.queries(np.array(list(doubts))))
            doubts = {at: likely for (at, likely), query in queries if not self._exception(query, likely[0][0])}
        batch.write(*batch.rank(doubts, self.cache, self._answer), self.overwrite)

    def _answer(self, asked: list[tuple[Query, Tag]]) -> list[Ranking]:
        rankings = self.learner.lemmas(asked)
        for n, (query, tag) in enumerate(asked) if self.corrections.exceptions else ():
            if lemma := self._exception(query, tag):
                rankings[n] = ((lemma, 1.0),)
        return [ranking if query.form else () for ranking, (query, _) in zip(rankings, asked)]

    def _exception(self, query: Query, tag: Tag) -> str | None:
        """An exception also holds for its word at the start of a sentence, and in capitals."""
        casing, spellings = self.learner.casing, [query.form]
        if query.initial or query.form.isupper():
            spellings += [casing.lower(query.form), casing.capitalize(casing.lower(query.form))]
        return next(filter(None, (self.corrections.lookup(spelling, tag) for spelling in spellings)), None)

    def score(self, examples: Iterable[Example], **settings: Any) -> dict[str, Any]:
        return super().score(examples, seen=self.learner.memory, **settings)


def score_lemmas(examples: Iterable[Example], *, seen: Any = (), **_: Any) -> dict[str, Any]:
    """The share of right lemmas among the reference tokens that have one, and among those whose form is not `seen`."""
    hits: dict[str, list[bool]] = {"lemma_acc": [], "lemma_acc_unknown": []}
    for example in examples:
        for token in example.reference:
            if token.lemma and not token.is_space and (token.lemma_ != "_" or token.text == "_"):
                aligned = example.alignment.y2x[token.i]
                right = len(aligned) == 1 and compose(example.predicted[aligned[0]].lemma_) == compose(token.lemma_)
                hits["lemma_acc"].append(right)
                if compose(token.text) not in seen:
                    hits["lemma_acc_unknown"].append(right)
    return {name: sum(found) / len(found) if found else None for name, found in hits.items()}


@registry.scorers("spacy_wwm.lemmatizer_scorer.v1")
def make_lemmatizer_scorer() -> Scorer:
    return score_lemmas


@Language.factory(
    "wwm_lemmatizer",
    assigns=["token.lemma", "token._.wwm_lemmas"],
    default_config={"method": "ranked", "overwrite": False, "scorer": {"@scorers": "spacy_wwm.lemmatizer_scorer.v1"}},
    default_score_weights={"lemma_acc": 1.0, "lemma_acc_unknown": 0.0},
)
def make_lemmatizer(nlp: Language, name: str, method: str, overwrite: bool, scorer: Scorer | None) -> Lemmatizer:
    return Lemmatizer(nlp, name, method, overwrite, scorer)
