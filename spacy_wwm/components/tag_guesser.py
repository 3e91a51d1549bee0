"""The `wwm_tag_guesser` component."""

from collections.abc import Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np
from spacy.attrs import MORPH, ORTH, POS, SENT_START, TAG
from spacy.language import Language
from spacy.parts_of_speech import IDS as POS_IDS
from spacy.tokens import Doc, MorphAnalysis
from spacy.util import registry
from spacy.vocab import Vocab
from thinc.api import Model

from ..cache import Cache
from ..data.records import Source, TrainingData
from ..errors import SettingError, check_choice
from ..storage import State
from ..text.case import compose
from ..text.tags import Tag, TagLike, parse_tag, part_of_speech, token_tag
from . import extensions
from .base import Component, GetExamples, Scorer
from .tag_scores import score_tags

if TYPE_CHECKING:
    from ..learners.tagging.tagger import Query, Tagger
    from ..learners.tagging.tagset import Label

LIKELY = 0.005
"""Less likely tags are left out of `wwm_tags`."""

Ranking = tuple[tuple[str, float], ...]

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
        self._attributes: Cache[Label, tuple[int, MorphAnalysis | None, int | None]] = Cache()

    def initialize(  # type: ignore[override]
        self,
        get_examples: GetExamples,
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

    def restore(self, state: State) -> "Tagger":
        from ..learners.tagging.tagger import Tagger

        return Tagger.from_state(state, self.model)

    def changed(self) -> None:
        super().changed()
        self._attributes.clear()

    @property
    def labels(self) -> tuple[str, ...]:
        return () if self._learner is None else tuple(self._learner.tagset.names)

    def guess(self, word: str) -> list[tuple[str, float]]:
        """(tag, probability) pairs for a word out of context, best first. They sum to 1."""
        tagset, word = self.learner.tagset, compose(word)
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
        from ..data.lists import read_words

        self.learner.add_words(read_words(words, self.lang))
        self.changed()

    def add_lemmas(self, lemmas: Source) -> None:
        """Let rules lead to these lemmas too. A tag on a lemma names its word class."""
        from ..data.lists import read_words

        self.learner.add_lemmas(read_words(lemmas, self.lang))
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
        tagger = self.learner
        columns = np.concatenate([doc.to_array([ORTH, SENT_START]) for doc in docs])
        owners = np.repeat(np.arange(len(docs)), list(map(len, docs)))
        keys = columns[:, 0].tolist()

        def read(new: list[int]) -> list[tuple[str, bool, bool]]:
            homes = dict(zip(keys, owners.tolist()))
            texts = (compose(docs[homes[key]].vocab.strings[key]) for key in new)
            closers = set(tagger.closers or ())
            return [
                (text, not tagger.knows(text), text in closers) if text.strip() else ("", False, False)
                for text in texts
            ]

        if not keys:
            return
        texts, unknown, closes = zip(*self.cache.lookup(keys, read))
        places = np.flatnonzero(np.fromiter(map(bool, texts), bool, len(texts)))
        labels: list[Label | None] = [None] * len(keys)
        rankings: list[Ranking | None] = [None] * len(keys)
        if len(places):
            words = list(filter(None, texts))
            opens = _sentence_starts(words, places, owners, columns[:, 1], np.array(closes))
            given = [tag for doc in docs for tag in _tags_of(doc)] if self.scope == "unknown" else None
            kept = places.tolist()
            queries: list[Query] = list(words)
            if given:
                queries = [(texts[i], given[i]) if given[i] and not unknown[i] else texts[i] for i in kept]
            excepted = (
                [n for n, word in enumerate(words) if word in self.corrections.exceptions]
                if self.corrections.exceptions
                else []
            )
            for n in excepted:
                if exception := self._exception(words[n], ()):
                    queries[n] = words[n], exception.tag
            for i, label, ranking in zip(kept, *self._rank(queries, opens)):
                labels[i], rankings[i] = label, ranking
            for i in kept if given else ():
                if not unknown[i] or (given[i] and rankings[i][0][1] <= self.threshold):
                    labels[i] = None
            for n in excepted:
                if exception := self._exception(words[n], parse_tag(rankings[kept[n]][0][0])):
                    labels[kept[n]], rankings[kept[n]] = exception, ((str(exception), 1.0),)
        start = 0
        for doc in docs:
            end = start + len(doc)
            self._write(doc, labels[start:end])
            extensions.store(doc, "wwm_tags", rankings[start:end])
            extensions.store(doc, "wwm_unknown", unknown[start:end])
            start = end

    def _rank(self, queries: "list[Query]", opens: np.ndarray) -> "tuple[list[Label], list[Ranking]]":
        tagset = self.learner.tagset
        lattice, probabilities = self.learner.tag(queries, opens)
        likely = np.flatnonzero(probabilities >= LIKELY)
        order = likely[np.argsort(2.0 * lattice.words[likely] - probabilities[likely], kind="stable")]
        tags = lattice.tags[order].tolist()
        starts = np.searchsorted(lattice.words[order], np.arange(len(queries) + 1)).tolist()
        pairs = tuple(zip(map(tagset.names.__getitem__, tags), probabilities[order].tolist()))
        return [tagset.labels[tags[at]] for at in starts[:-1]], [pairs[a:b] for a, b in zip(starts, starts[1:])]

    def _write(self, doc: Doc, labels: "list[Label | None]") -> None:
        cache = self._attributes if doc.vocab is self.vocab else Cache()
        values = cache.lookup(labels, lambda new: [label and self._encode(label, doc.vocab) for label in new])
        for token, value in zip(doc, values):
            if value:
                pos, morph, tag = value
                if pos:
                    token.pos = pos
                if morph is not None:
                    token.morph = morph
                if tag is not None:
                    token.tag = tag

    def _encode(self, label: "Label", vocab: Vocab) -> tuple[int, MorphAnalysis | None, int | None]:
        has_xpos = any(other.xpos for other in self.learner.tagset.labels)
        morph = MorphAnalysis(vocab, label.morph) if label.morph else None
        tag = vocab.strings.add(label.xpos, allow_transient=False) if label.xpos or has_xpos else None
        return POS_IDS[label.pos], morph, tag


def _tags_of(doc: Doc) -> list[Tag]:
    strings = doc.vocab.strings
    return [
        token_tag(strings[pos], strings[morph], strings[tag])
        for pos, morph, tag in doc.to_array([POS, MORPH, TAG]).tolist()
    ]


def _sentence_starts(
    words: list[str], places: np.ndarray, owners: np.ndarray, marks: np.ndarray, closes: np.ndarray
) -> np.ndarray:
    """Where a Doc does not say, a sentence starts at a word with no small first letter after a closing sign."""
    opens = np.diff((np.cumsum(marks == 1) + owners)[places], prepend=-1) > 0
    for n in np.flatnonzero(closes[places[:-1]] & (marks[places[1:]] == 0)).tolist():
        first = words[n + 1][0]
        opens[n + 1] |= first.isalpha() and not first.islower()
    return opens


@registry.architectures("spacy_wwm.WindowNetwork.v1")
def make_window_network(width: int = 96, depth: int = 2, dropout: float = 0.2) -> Model:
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
        "threshold": 0.5,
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
