"""The `wwm_tag_guesser` component."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np
from spacy.language import Language
from spacy.parts_of_speech import IDS as POS_IDS
from spacy.tokens import Doc, MorphAnalysis
from spacy.util import registry
from spacy.vocab import Vocab
from thinc.api import Model

from ..data.records import Source, TrainingData
from ..errors import SettingError, check_choice
from ..ml.cache import Cache
from ..state import State
from ..text.tags import Tag, TagLike, parse_tag, part_of_speech
from . import extensions
from .base import Component, GetExamples, Scorer
from .tag_scores import score_tags

if TYPE_CHECKING:
    from ..learners.tagging.tagger import Query, Tagger
    from ..learners.tagging.tagset import Label
    from .tag_batch import Batch
    from .tokens import TagAttributes

_UNCHANGED = 0, None, None

extensions.declare("wwm_tags", extensions.ranked)
extensions.declare("wwm_unknown")


class TagGuesser(Component["Tagger"]):
    """Sets `pos`, `morph` and `tag`, as far as its training data had them, with `._.wwm_tags` and `._.wwm_unknown`."""

    factory = "wwm_tag_guesser"
    needs = "a corpus with tags, or `tables` or `words` with tags"

    def __init__(
        self, nlp: Language, name: str, model: Model, scope: str, threshold: float, scorer: Scorer | None
    ) -> None:
        super().__init__(nlp, name, scorer)
        check_choice("scope", scope, ["all", "unknown"])
        if not 0 <= threshold <= 1:
            raise SettingError(f"threshold is {threshold}; choose a probability from 0 to 1")
        self.model = model
        self.scope = scope
        self.threshold = threshold
        self._attributes: Cache[Label | None, TagAttributes] = Cache()

    def initialize(
        self,
        get_examples: GetExamples | None = None,
        *,
        nlp: Language | None = None,
        tables: Source = None,
        words: Source = None,
        corrections: Source = None,
    ) -> None:
        self.learn(get_examples, nlp, corrections, tables=tables, words=words)

    def fit(self, data: TrainingData) -> "Tagger":
        from ..learners.tagging.fitting import fit

        if (tagger := fit(data, self.model)) is None:
            raise self.nothing_to_learn()
        return tagger

    def known_words(self) -> Iterable[str]:
        return self.learner.known_words()

    def knows_spelling(self, word: str) -> bool:
        return self.learner.knows(word) or bool(self.learner.references.dictionary.readings(word))

    def restore(self, state: State) -> "Tagger":
        from ..learners.tagging.tagger import Tagger

        return Tagger.from_state(state, self.model)

    def changed(self) -> None:
        super().changed()
        self._attributes.clear()
        if self._learner is not None:
            # A string that is first added inside a memory zone is gone after it, though its hash is still cached.
            told = [parse_tag(value) for values in self.corrections.exceptions.values() for value in values.values()]
            tagset = self._learner.tagset
            for label in *tagset.labels, *map(tagset.label_of, dict.fromkeys(told)):
                self.vocab.morphology.add(label.morph)
                self.vocab.strings.add(label.xpos, allow_transient=False)  # type: ignore[call-arg]

    @property
    def labels(self) -> tuple[str, ...]:
        return () if self._learner is None else tuple(self._learner.tagset.names)

    def guess(self, word: str) -> list[tuple[str, float]]:
        """(tag, probability) pairs for a word out of context, best first. They sum to 1."""
        tagset, word = self.learner.tagset, self.respell(word, signs=True)
        if not word.strip():
            return []
        probabilities = self.learner.guess(word).astype(float)
        order = np.argsort(-probabilities, kind="stable")
        if exception := self._exception(word, tagset.tags[order[0]]):
            return [(str(exception), 1.0)]
        order = order[probabilities[order] >= 1e-4 * probabilities[order[0]]]
        shares = probabilities[order] / probabilities[order].sum()
        return [(tagset.names[number], share) for number, share in zip(order, shares.tolist())]

    def add_words(self, words: Source) -> None:
        """Make tagged words known, and extend the word list that the model was trained with."""
        from ..data.words import read_words

        self.learner.add_words(read_words(words, self.lang))
        self.changed()

    def add_lemmas(self, lemmas: Source) -> None:
        """Let rules lead to these lemmas too. A tag on a lemma names its word class."""
        from ..data.words import read_lemmas

        self.learner.add_lemmas(read_lemmas(lemmas, self.lang))
        self.changed()

    def check_exception(self, word: str, value: str, tag: TagLike) -> None:
        super().check_exception(word, value, tag)
        if not parse_tag(value):
            raise SettingError(f"the exception for {word!r} needs a tag, such as 'POS=NOUN|Number=Sing', not {value!r}")
        if pos := part_of_speech(parse_tag(value)):
            check_choice("POS", pos, (name for name in POS_IDS if name not in ("", "CONJ", "EOL", "SPACE")))

    def _exception(self, word: str, tag: Tag) -> "Label | None":
        value = self.corrections.lookup(word, tag)
        return None if value is None else self.learner.tagset.label_of(parse_tag(value))

    # Annotating

    def annotate(self, docs: Sequence[Doc]) -> None:
        from .tag_batch import Batch

        tagger = self.learner
        if not any(docs):
            return
        batch = Batch(docs, tagger, self.respell, self.cache)
        words, exceptions = batch.words, self.corrections.exceptions
        given = batch.given_tags() if self.scope == "unknown" else []
        excepted = [i for i, word in enumerate(words) if word in exceptions] if exceptions else []

        queries: list[Query] = list(words)
        for i, tag in enumerate(given):
            if tag and not batch.unknown[i]:
                queries[i] = words[i], tag
        for i in excepted:
            if exception := self._exception(words[i], ()):
                queries[i] = words[i], exception.tag
        best, rankings = tagger.rank(queries, batch.opens)

        labels: list[Label | None] = list(best)
        for i, tag in enumerate(given):
            if not batch.unknown[i] or (tag and rankings[i][0][1] <= self.threshold):
                labels[i] = None
        for i in tagger.out_of_reach(words):
            labels[i], rankings[i] = None, ()
        for i in excepted:
            if exception := self._exception(words[i], best[i].tag):
                labels[i], rankings[i] = exception, ((str(exception), 1.0),)

        self._write(batch, labels)
        batch.store("wwm_tags", batch.spread(rankings, None))
        batch.store_unknown()

    def _write(self, batch: "Batch", labels: "Sequence[Label | None]") -> None:
        labels = batch.spread(labels, None)
        values = self._attributes.lookup(labels, lambda new: [self._encode(label, self.vocab) for label in new])
        for vocab in {id(doc.vocab): doc.vocab for doc in batch.docs if doc.vocab is not self.vocab}.values():
            for label in dict.fromkeys(labels):
                self._encode(label, vocab)  # so that this vocabulary has the strings too
        batch.write_tags(values)

    def _encode(self, label: "Label | None", vocab: Vocab) -> "TagAttributes":
        if label is None:
            return _UNCHANGED
        morph = MorphAnalysis(vocab, label.morph) if label.morph else None
        sets_tag = label.xpos or self.learner.tagset.has_xpos
        return POS_IDS[label.pos], morph, vocab.strings.add(label.xpos) if sets_tag else None


@registry.architectures("spacy_wwm.WindowNetwork.v1")
def make_window_network(width: int = 64, depth: int = 2, dropout: float = 0.3) -> Model:
    from ..learners.tagging.network import window_network

    return window_network(width, depth, dropout)


@registry.scorers("spacy_wwm.tag_scorer.v1")
def make_tag_scorer() -> Scorer:
    return score_tags


@Language.factory(
    "wwm_tag_guesser",
    assigns=["token.pos", "token.morph", "token.tag", "token._.wwm_tags", "token._.wwm_unknown"],
    default_config={
        "model": {"@architectures": "spacy_wwm.WindowNetwork.v1"},
        "scope": "all",
        "threshold": 0.3,
        "scorer": {"@scorers": "spacy_wwm.tag_scorer.v1"},
    },
    default_score_weights={
        "pos_acc": 0.4,
        "morph_acc": 0.4,
        "tag_acc": 0.2,
        "pos_acc_unknown": 0.0,
        "morph_acc_unknown": 0.0,
        "tag_acc_unknown": 0.0,
        "morph_per_feat": None,
        "morph_per_feat_unknown": None,
    },
)
def make_tag_guesser(
    nlp: Language, name: str, model: Model, scope: str, threshold: float, scorer: Scorer | None
) -> TagGuesser:
    return TagGuesser(nlp, name, model, scope, threshold, scorer)
