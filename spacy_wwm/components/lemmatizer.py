"""The `wwm_lemmatizer` component."""

import sys
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from spacy.language import Language
from spacy.scorer import Scorer as SpacyScorer
from spacy.tokenizer import Tokenizer as SpacyTokenizer
from spacy.tokens import Doc, Token
from spacy.training import Example
from spacy.util import registry

from ..data.records import Source, Tables, TrainingData
from ..errors import check_choice
from ..learners.lemmatization.readings import LemmaQuery, Question, Ranking, query_of
from ..ml.cache import Cache
from ..progress import logger
from ..state import State
from ..text.case import compose
from ..text.rankings import unpack
from ..text.spelling import Orthography
from ..text.tags import Tag, TagLike
from . import extensions
from .base import Component, GetExamples, Scorer
from .holder import ModelHolder

if TYPE_CHECKING:
    from ..learners.lemmatization.explanation import LemmaAnalysis, LemmaExplanation
    from ..learners.lemmatization.model import LemmaModel

extensions.declare("wwm_lemmas", unpack)

_IDLE = (
    '%s changes nothing, as every token has a lemma already. To replace them, add it with `config={"overwrite": True}`.'
)


class Lemmatizer(Component["LemmaModel"]):
    """Lemmatizes by the tags that earlier components have set, or without any.

    Sets:
        `lemma`, and `._.wwm_lemmas`: the token's likely `(lemma, probability)` pairs, the best first.

    Args:
        nlp: The pipeline.
        name: The component's name in it.
        method: `"ranked"`, or `"generative"` for the model of Janicki (2015) alone.
        overwrite: Whether to replace the lemmas that a Doc has. None replaces only those of a tokenizer that sets
            lemmas, as the Japanese one does.
        scorer: The function that scores it.
    """

    factory = "wwm_lemmatizer"
    needs = "a corpus with lemmas, `tables` of lemmas and forms, or `words` (with `lemmas`, if you have them)"
    learns_without_data = True

    def __init__(self, nlp: Language, name: str, method: str, overwrite: bool | None, scorer: Scorer | None) -> None:
        super().__init__(nlp, name, scorer)
        check_choice("method", method, ["ranked", "generative"])
        self.method = method
        self.overwrite = _follows_only_a_custom_tokenizer(nlp) if overwrite is None else overwrite
        self._said_idle = False
        self._words: Cache[int, tuple[str, int]] = Cache()
        self._tags: Cache[tuple[int, ...], Tag] = Cache()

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
        """Learn from whatever is given. With nothing, a new component learns from an installed dictionary.

        Args:
            get_examples: Gives a corpus with lemmas.
            nlp: The pipeline.
            tables: Lemmas with their forms, and perhaps tags.
            lemmas: A list of lemmas.
            words: A list of words, with or without counts.
            corrections: Exceptions and bans.
        """
        self.learn(get_examples, nlp, corrections, tables=tables, lemmas=lemmas, words=words)

    def default_data(self) -> TrainingData:
        """Nothing, since `fit` may find the dictionary already learned."""
        return TrainingData(lang=self.lang)

    def fit(self, data: TrainingData) -> "LemmaModel":
        from ..data import dictionaries
        from ..learners.lemmatization.dictionary import DictionaryNotes
        from ..learners.lemmatization.train import fit
        from ..learners.resources import DictionaryIndex

        if not data:
            return self._fit_installed_dictionary()
        notes = None
        if isinstance(tables := data.tables, dictionaries.InstalledTables):
            by_class = DictionaryIndex.build(
                Tables() if data.sentences else dictionaries.word_class_tables(tables.lang)
            )
            notes = DictionaryNotes(by_class, *dictionaries.clitics(tables), dictionaries.key_folding(tables))
        if (model := fit(data, self.method, notes)) is None:
            raise self.nothing_to_learn()
        return model

    def _fit_installed_dictionary(self) -> "LemmaModel":
        """The model that an earlier process left in the cache folder, or else a new one, which is left there."""
        from tqdm import tqdm

        from ..data.dictionaries import dictionary_source, installed_dictionary, installed_versions
        from ..disk_cache import CacheEntry

        entry = CacheEntry(f"lemmatizer-{self.lang}-{self.method}", installed_versions())
        if found := entry.read(lambda state: (self.restore(state["model"]), Orthography.from_state(state["spelling"]))):
            model, self._orthography = found
            return model
        source = dictionary_source(self.lang)
        tqdm.write(f"{self.name}: learning {self.lang!r} from {source}. Later starts are quick.", file=sys.stderr)
        with tqdm(desc=self.name, total=3, unit="step", disable=None, leave=False) as bar:
            data = TrainingData(tables=installed_dictionary(self.lang, source)[1], lang=self.lang)
            bar.update()
            model = self.fit(data)
            bar.update()
            self._orthography = Orthography.of(data.tables.forms)
            del data
            entry.write({"model": model.to_state(), "spelling": self._orthography.to_state()})
        return model

    def known_words(self) -> Iterable[str]:
        model = self.learner
        yield from model.memory if isinstance(model.memory, Iterable) else ()
        yield from model.resources.dictionary.forms_starting_with("")

    def knows_spelling(self, word: str) -> bool:
        dictionary = self.learner.resources.dictionary
        return word in self.learner.memory or bool(dictionary.readings(word)) or dictionary.has_lemma(word)

    def restore(self, state: State) -> "LemmaModel":
        from ..learners.lemmatization.model import LemmaModel

        if "outside" in state or state["memory"] is None or state["guesser"].get("format") == 1:
            from ..storage.format1.lemmatization import restore

            return restore(state)
        return LemmaModel.from_state(state)

    def analyze(self, word: str, tag: TagLike = None) -> "list[LemmaAnalysis]":
        """(lemma, tag, probability) analyses, best first. A partial `tag` narrows them to the tags that contain it."""
        from ..learners.lemmatization.explanation import LemmaAnalysis, analyze

        word, tag = self.respell(word), self.learner.understood(self.tag_scheme.parse(tag))
        if lemma := self.corrections.lookup(word, tag):
            return [LemmaAnalysis(lemma, self.tag_scheme.name(tag), 1.0)]
        return analyze(self.learner, LemmaQuery(word), tag, self.tag_scheme) if word else []

    def explain(self, word: str, tag: TagLike = None) -> "LemmaExplanation":
        """The best lemma, with the rule behind it, its productivity and training words that follow it."""
        from ..learners.lemmatization.explanation import LemmaExplanation, explain

        word, tag = self.respell(word), self.learner.understood(self.tag_scheme.parse(tag))
        if lemma := self.corrections.lookup(word, tag):
            return LemmaExplanation(word, lemma, 1.0, "exception", self.learner.knows_lemma(word, lemma))
        return explain(self.learner, LemmaQuery(word), tag, self.tag_scheme)

    def add_lemmas(self, lemmas: Source) -> None:
        """Prefer these lemmas for new words from now on."""
        from ..data.lists import read_lemmas

        self.learner.add_lemmas(list(read_lemmas(lemmas, self.lang).counts))
        self.changed()

    def add_words(self, words: Source) -> None:
        """Extend the word list that the model was trained with."""
        from ..data.lists import read_words

        counts = read_words(words, self.lang).counts
        if not self.learner.resources.frequencies:
            logger.warning(
                "%s was trained without `words`, so it cannot weigh new ones. Train it with them.", self.name
            )
            return
        self.learner.add_words(counts)
        self.changed()

    def changed(self) -> None:
        super().changed()
        self._words.clear()
        self._tags.clear()

    def annotate(self, docs: Sequence[Doc]) -> None:
        from .lemma_batch import LemmaBatch
        from .tokens import by_vocab

        model = self.learner
        for run in by_vocab(docs):
            batch = LemmaBatch(run, model, self._respell_all, self.tag_scheme, self._words, self._tags)
            if not (self.overwrite or self._said_idle) and all(batch.lemmas):
                self._said_idle = True
                logger.warning(_IDLE, self.name)
            doubts = batch.doubts()
            for position in list(doubts) if self.corrections.exceptions else ():
                if self._exception(query_of(batch.words[position]), doubts[position][0][0]):
                    del doubts[position]  # what the user has settled for the best tag stays settled
            batch.write(batch.rank(doubts, self.cache, self._answer), self.overwrite)

    def _answer(self, questions: list[Question]) -> list[Ranking]:
        asked = [(query_of(word), tag) for word, tag in questions]
        rankings = self.learner.lemmas(asked)
        for n, (query, tag) in enumerate(asked) if self.corrections.exceptions else ():
            if lemma := self._exception(query, tag):
                rankings[n] = ((lemma, 1.0),)
        return [ranking if query.form else () for ranking, (query, _) in zip(rankings, asked)]

    def _exception(self, query: LemmaQuery, tag: Tag) -> str | None:
        """An exception also holds for its word at the start of a sentence, and in capitals."""
        casing, spellings = self.learner.casing, [query.form]
        if query.initial or query.form.isupper():
            spellings += [casing.lower(query.form), casing.capitalize(casing.lower(query.form))]
        return next(filter(None, (self.corrections.lookup(spelling, tag) for spelling in spellings)), None)

    def score(self, examples: Iterable[Example], **settings: Any) -> dict[str, Any]:
        return super().score(examples, seen=self.learner.memory, **settings)


def _follows_only_a_custom_tokenizer(nlp: Language) -> bool:
    """Whether a lemma on a Doc can only be the tokenizer's. Neither spaCy's usual tokenizer nor ours sets any."""
    ours = all(isinstance(pipe, ModelHolder) and not isinstance(pipe, Lemmatizer) for _, pipe in nlp.components)
    return ours and not isinstance(nlp.tokenizer, SpacyTokenizer | ModelHolder)


def score_lemmas(examples: Iterable[Example], *, seen: Any = (), **_: Any) -> dict[str, Any]:
    """spaCy's `lemma_acc`, an F-score where the tokens differ from the gold ones; and the same on forms not `seen`."""

    def lemma(token: Token, _: str) -> str:
        return "" if token.is_space or (token.lemma_ == "_" != token.text) else compose(token.lemma_)

    def unknown_lemma(token: Token, _: str) -> str:
        return "" if compose(token.text) in seen else lemma(token, _)

    examples = list(examples)
    getters = {"lemma_acc": lemma, "lemma_acc_unknown": unknown_lemma}
    return {
        name: SpacyScorer.score_token_attr(examples, "lemma", getter=getter)["lemma_acc"]
        for name, getter in getters.items()
    }


@registry.scorers("spacy_wwm.lemmatizer_scorer.v1")
def make_lemmatizer_scorer() -> Scorer:
    return score_lemmas


@Language.factory(
    "wwm_lemmatizer",
    assigns=["token.lemma", "token._.wwm_lemmas"],
    default_config={"method": "ranked", "overwrite": None, "scorer": {"@scorers": "spacy_wwm.lemmatizer_scorer.v1"}},
    default_score_weights={"lemma_acc": 1.0, "lemma_acc_unknown": 0.0},
)
def make_lemmatizer(nlp: Language, name: str, method: str, overwrite: bool | None, scorer: Scorer | None) -> Lemmatizer:
    return Lemmatizer(nlp, name, method, overwrite, scorer)
