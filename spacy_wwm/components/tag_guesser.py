"""The `wwm_tag_guesser` component."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from spacy.language import Language
from spacy.parts_of_speech import IDS as POS_IDS
from spacy.strings import get_string_id
from spacy.tokens import Doc, MorphAnalysis
from spacy.util import registry
from spacy.vocab import Vocab
from thinc.api import Model, to_numpy

from ..data.records import Source, TrainingData
from ..errors import ModelError, SettingError, check_choice
from ..ml.cache import Cache
from ..state import State
from ..text.rankings import unpack
from ..text.tags import Tag, TagLike, part_of_speech
from . import extensions
from .base import Component, GetExamples, Scorer
from .tag_scores import score_tags

if TYPE_CHECKING:
    from ..learners.tagging.model import Tagger, TagQuery
    from ..learners.tagging.tagset import Label
    from .tag_batch import TagBatch
    from .tokens import TagAttributes

_UNCHANGED = 0, None, None

extensions.declare("wwm_tags", unpack)
extensions.declare("wwm_unknown")


class TagGuesser(Component["Tagger"]):
    """Tags words, known or new, by their spelling, by the known words that are like them, and by their context.

    It sets `pos`, `morph` and `tag`, as far as its training data had them. `._.wwm_tags` has the likely tags as
    (tag, probability) pairs, best first, and `._.wwm_unknown` says whether the word is new.

    Args:
        nlp: The pipeline. If it has word vectors when the tagger is trained, they serve as features.
        name: The component's name.
        model: The thinc network that reads the context.
        scope: `"all"` tags every word. `"unknown"` tags only new ones, after another tagger.
        threshold: With `"unknown"`, the probability above which a guess replaces a tag that is there.
        scorer: The function that scores examples.
    """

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
        self._tags: Cache[tuple[int, ...], Tag] = Cache()

    def initialize(
        self,
        get_examples: GetExamples | None = None,
        *,
        nlp: Language | None = None,
        tables: Source = None,
        words: Source = None,
        corrections: Source = None,
    ) -> None:
        """Learn from a tagged corpus, or else from tagged lists. With no data, a trained tagger stays as it is.

        Args:
            get_examples: Gives the corpus.
            nlp: The pipeline, as spaCy passes it.
            tables: Inflection tables or a dictionary.
            words: A word list, perhaps with counts or tags.
            corrections: A file of exceptions and bans, or its rows.
        """
        self.learn(get_examples, nlp, corrections, tables=tables, words=words)

    def fit(self, data: TrainingData) -> "Tagger":
        from ..learners.tagging.train import train

        if (tagger := train(data, self.model, self._vectors if self.vocab.vectors_length else None)) is None:
            raise self.nothing_to_learn()
        return tagger

    def _vectors(self, words: Sequence[str]) -> np.ndarray:
        """The pipeline's vector of each word, or else of the word in small letters, at one length."""
        from ..learners.tagging.hyperparameters import HYPER

        table: Any = self.vocab.vectors
        if not self.vocab.vectors_length:
            raise ModelError(f"{self.name} was trained with word vectors, and this pipeline has none")
        if table.mode == "floret":
            vectors = to_numpy(table.get_batch(words))
        else:
            rows = np.array(
                [table.key2row.get(get_string_id(w), table.key2row.get(get_string_id(w.lower()), -1)) for w in words]
            )
            vectors = to_numpy(table.data[rows]) * (rows >= 0)[:, None]
        return HYPER.pretrained_length * vectors / (np.linalg.norm(vectors, axis=1, keepdims=True) + 1e-9)

    def known_words(self) -> Iterable[str]:
        return self.learner.known_words()

    def knows_spelling(self, word: str) -> bool:
        return self.learner.knows(word) or bool(self.learner.lists.dictionary.readings(word))

    def restore(self, state: State) -> "Tagger":
        from ..learners.tagging.model import Tagger

        if "linked" not in state:
            from ..storage.format1.tagging import migrate

            state = migrate(state)
        return Tagger.from_state(state, self.model, self._vectors)

    def changed(self) -> None:
        super().changed()
        self._attributes.clear()
        self._tags.clear()
        if self._learner is not None:
            # A string that is first added inside a memory zone is gone after it, though its hash is still cached.
            told = [
                self.tag_scheme.parse(value)
                for values in self.corrections.exceptions.values()
                for value in values.values()
            ]
            tagset = self._learner.tagset
            for label in *tagset.labels, *map(tagset.label_of, dict.fromkeys(told)):
                self.vocab.morphology.add(label.morph)
                self.vocab.strings.add(label.xpos, allow_transient=False)  # type: ignore[call-arg]

    @property
    def labels(self) -> tuple[str, ...]:
        """The names of the tags that it can give."""
        return () if self._learner is None else tuple(self._learner.tagset.names)

    def guess(self, word: str) -> list[tuple[str, float]]:
        """(tag, probability) pairs for a word out of context, best first. They sum to 1."""
        tagset, word = self.learner.tagset, self.respell(word, signs=True)
        if not word.strip():
            return []
        probabilities = self.learner.guess(word).astype(float)
        order = np.argsort(-probabilities, kind="stable")
        if exception := self._exception(word, tagset.tags[order[0]]):
            return [(tagset.name_of(exception), 1.0)]
        order = order[probabilities[order] >= 1e-4 * probabilities[order[0]]]
        shares = probabilities[order] / probabilities[order].sum()
        return [(tagset.names[number], share) for number, share in zip(order, shares.tolist())]

    def add_words(self, words: Source) -> None:
        """Make tagged words known, and extend the word list that the model was trained with."""
        from ..data.lists import read_words

        self.learner.add_words(read_words(words, self.lang))
        self.changed()

    def add_lemmas(self, lemmas: Source) -> None:
        """Let rules lead to these lemmas too. A tag on a lemma names its word class."""
        from ..data.lists import read_lemmas

        self.learner.add_lemmas(read_lemmas(lemmas, self.lang))
        self.changed()

    def check_exception(self, word: str, value: str, tag: TagLike) -> None:
        super().check_exception(word, value, tag)
        if not self.tag_scheme.parse(value):
            raise SettingError(f"the exception for {word!r} needs a tag, such as 'POS=NOUN|Number=Sing', not {value!r}")
        if pos := part_of_speech(self.tag_scheme.parse(value)):
            check_choice("POS", pos, (name for name in POS_IDS if name not in ("", "CONJ", "EOL", "SPACE")))

    def _exception(self, word: str, tag: Tag) -> "Label | None":
        value = self.corrections.lookup(word, tag)
        return None if value is None else self.learner.tagset.label_of(self.tag_scheme.parse(value))

    # Annotating

    def annotate(self, docs: Sequence[Doc]) -> None:
        from .tag_batch import TagBatch
        from .tokens import by_vocab

        tagger = self.learner
        for run in by_vocab(docs):
            self._tag(TagBatch(run, tagger, self._respell_all, self.cache), tagger)

    def _tag(self, batch: "TagBatch", tagger: "Tagger") -> None:
        tagset, exceptions = tagger.tagset, self.corrections.exceptions
        excepted = {i: word for i, word in enumerate(batch.forms) if word in exceptions} if exceptions else {}
        given = []
        if self.scope == "unknown":
            given = list(zip(batch.of_words(batch.tags(self._tags, self.tag_scheme.layered)), batch.unknown()))

        # A word whose tag is settled is asked about with it, so that its neighbours see that tag.
        queries: list[TagQuery] = list(batch.forms)
        for i, (tag, is_unknown) in enumerate(given):
            if tag and not is_unknown:
                queries[i] = batch.forms[i], tag
        for i, word in excepted.items():
            if label := self._exception(word, ()):
                queries[i] = word, tagset.tag_of(label)
        best, packed = tagger.rank(queries, batch.opens)

        labels: list[Label | None] = list(map(tagset.labels.__getitem__, best))
        rankings: list[Any] = packed
        for i, (tag, is_unknown) in enumerate(given):
            if not is_unknown or (tag and unpack(rankings[i])[0][1] <= self.threshold):
                labels[i] = None
        for i in batch.out_of_reach():
            labels[i], rankings[i] = None, ()
        for i, word in excepted.items():
            if exception := self._exception(word, tagset.tags[best[i]]):
                labels[i], rankings[i] = exception, ((tagset.name_of(exception), 1.0),)

        cache = self._attributes if batch.vocab is self.vocab else Cache()
        values = cache.lookup(batch.spread(labels, None), lambda new: [self._encode(one, batch.vocab) for one in new])
        batch.write_tags(values)
        batch.store("wwm_tags", batch.spread(rankings, None))
        batch.store_unknown()

    def _encode(self, label: "Label | None", vocab: Vocab) -> "TagAttributes":
        if label is None:
            return _UNCHANGED
        morph = MorphAnalysis(vocab, label.morph) if label.morph else None
        sets_tag = label.xpos or self.learner.tagset.has_xpos
        return POS_IDS[label.pos], morph, vocab.strings.add(label.xpos) if sets_tag else None


@registry.architectures("spacy_wwm.WindowNetwork.v1")
def make_window_network(width: int = 64, depth: int = 2, dropout: float = 0.3) -> Model:
    from ..ml.network import window_network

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
