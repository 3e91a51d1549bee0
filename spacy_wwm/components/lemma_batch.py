"""A batch of Docs as questions to the lemmatizer. Only a question that is new costs more than a look in a cache."""

from collections.abc import Callable, Sequence
from itertools import compress, count
from typing import Any

from spacy.tokens import Doc

from ..learners.lemmatization.hyperparameters import HYPER
from ..learners.lemmatization.model import LemmaModel
from ..learners.lemmatization.readings import Question, Ranking, kind_of, mixed, opens_sentence, query_of
from ..limits import MAX_TOKEN_LENGTH, MAX_WORD_LENGTH
from ..ml.cache import Cache
from ..text.case import compose
from ..text.rankings import contested, unpack
from ..text.tags import Tag, TagScheme
from .tokens import Tokens

Doubts = dict[int, list[tuple[Tag, float]]]
"""A word's position -> its likely tags, two or more."""

_KIND, _OPENS, _COMMON, _BLANK, _NEW, _OPEN_TO_DOUBT = 3, 4, 8, 16, 32, 64
"""A word's traits are its `kind_of` with these bits above it."""
_CAPITAL, _EDGE = kind_of("A"), kind_of("") | _OPENS


class LemmaBatch(Tokens):
    """Each word is a `Question`, whose answer is a `Ranking` of lemmas.

    Args:
        docs: The Docs.
        model: The model that will answer.
        respell: Gives texts as the model spells them.
        scheme: Reads tags as the model has them.
        words: Keeps each text's word and traits between batches.
        tags: Keeps the tag of each POS, morphology and fine tag.

    Attributes:
        words: The first half of each word's question.
    """

    def __init__(
        self,
        docs: Sequence[Doc],
        model: LemmaModel,
        respell: Callable[[list[str]], list[str]],
        scheme: TagScheme,
        words: Cache[int, tuple[str, int]],
        tags: Cache[tuple[int, ...], Tag],
    ) -> None:
        super().__init__(docs)
        self._model, self._respell, self._scheme, self._reads_context = model, respell, scheme, model.reads_context
        self._forms, self._traits = self.describe(words, self._describe)
        self._tags = self.tags(tags, scheme.layered)
        self.words: list[Any] = list(self._forms)
        self._add_contexts()

    def _describe(self, texts: list[str]) -> list[tuple[str, int]]:
        """A token that is too long for a word is asked about as `""`."""
        if max(map(len, texts)) > MAX_TOKEN_LENGTH:
            texts = [text if len(text) <= MAX_TOKEN_LENGTH else "" for text in texts]
        described, lemma_count, common = [], self._model.memory.lemma_count, self._model.common
        for word in self._respell(texts):
            lemmas = lemma_count(word)
            traits = _NEW + _OPEN_TO_DOUBT if lemmas == 0 else _OPEN_TO_DOUBT * (lemmas > 1)
            traits += kind_of(word) + _COMMON * (word.lower() in common)
            if not word.isalpha():
                traits += _OPENS * opens_sentence(word) + _BLANK * (word.isspace() and "\n" not in word)
            described.append((word, traits))
        return described

    # Context

    def _add_contexts(self) -> None:
        """Context counts for capitals, for new words with no tag, and where an earlier component gave a lemma."""
        looks_around = bool(self._model.common)
        for position, traits, tag in zip(count(), self._traits, self._tags):
            if traits & _KIND == _CAPITAL or (not tag and looks_around and traits & _NEW):
                self.words[position] = self._in_its_surroundings(position)
        for position in compress(count(), self.lemmas) if self._reads_context else ():
            lemma = self.vocab.strings[self.lemmas[position]]
            if len(lemma) <= MAX_WORD_LENGTH and any(map(str.isalpha, lemma)):
                self.words[position] = (*query_of(self.words[position])[:-1], compose(lemma))

    def _in_its_surroundings(self, position: int) -> tuple[str, bool, int, str, str, str]:
        traits = self._traits[position]
        (before, traits_before), (after, traits_after) = self._neighbour(position, -1), self._neighbour(position, 1)
        initial, company, left, right = False, 0, "", ""
        if traits & _KIND == _CAPITAL:
            initial, company = traits_before & _OPENS > 0, 3 * (traits_before & _KIND) + (traits_after & _KIND)
        if self._reads_context:
            if traits_before & _KIND == _CAPITAL and not self._neighbour(before, -1)[1] & _OPENS:
                left = self._forms[before]
            if traits_after & _KIND == _CAPITAL and not traits & _OPENS:
                right = self._forms[after]
        elif traits & _NEW and not self._tags[position]:
            left = self._forms[before].lower() if traits_before & _COMMON else ""
            right = self._forms[after].lower() if traits_after & _COMMON else ""
        return self._forms[position], initial, company, left, right, ""

    def _neighbour(self, position: int, step: int) -> tuple[int, int]:
        """The position and the traits of the next word within the sentence, past any blanks."""
        marks, ahead = self.marks, step > 0
        while position + ahead < len(marks) and marks[position + ahead] != 1:
            position += step
            if not self._traits[position] & _BLANK:
                return position, self._traits[position]
        return position, _EDGE

    # Asking

    def doubts(self) -> Doubts:
        """The tag guesser's likely tags, where the lemma may depend on them and the best has not been overruled."""
        is_open = [traits & _OPEN_TO_DOUBT and tag for traits, tag in zip(self._traits, self._tags)]
        rankings, parse, doubts = self.stored("wwm_tags", is_open), self._scheme.parse, {}
        for position, ranking in compress(
            zip(compress(count(), is_open), rankings), contested(rankings, HYPER.least_tag)
        ):
            likely = [(parse(tag), p) for tag, p in unpack(ranking, HYPER.least_tag)]
            if likely[0][0] == self._tags[position]:
                doubts[position] = likely
        return doubts

    def rank(
        self, doubts: Doubts, cache: Cache[Question, Ranking], answer: Callable[[list[Question]], list[Ranking]]
    ) -> list[Ranking]:
        """Each word's lemmas. A word in doubt is also asked about with its other tags."""
        words = self.words + [self.words[position] for position, likely in doubts.items() for _ in likely[1:]]
        tags = self._tags + [tag for likely in doubts.values() for tag, _ in likely[1:]]
        rankings = cache.lookup_rows([words, tags], answer)
        others = iter(rankings[len(self) :])
        for position, ((_, weight), *rest) in doubts.items():
            rankings[position] = mixed([(rankings[position], weight), *[(next(others), p) for _, p in rest]])
        return rankings[: len(self)]

    def write(self, rankings: list[Ranking], overwrite: bool) -> None:
        """Give each word its ranking, and the best lemma. One with no ranking is its own lemma."""
        add = self.vocab.strings.add
        hashes = [add(ranking[0][0]) if ranking else orth for ranking, orth in zip(rankings, self.orths)]
        if not overwrite and any(self.lemmas):
            hashes = [earlier or own for earlier, own in zip(self.lemmas, hashes)]
        self.write_lemmas(hashes)
        self.store("wwm_lemmas", rankings)
