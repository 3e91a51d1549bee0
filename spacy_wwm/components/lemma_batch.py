"""A batch of Docs as questions to the lemmatizer. Each word gets a key, and only new keys cost more."""

from collections.abc import Callable, Hashable, Sequence
from itertools import count

import numpy as np
from spacy.tokens import Doc

from ..learners.lemmatization.hyperparameters import HYPERPARAMETERS as H
from ..learners.lemmatization.model import LemmaModel
from ..learners.lemmatization.readings import LemmaQuery, Ranking, kind_of, mixed, opens_sentence
from ..limits import MAX_TOKEN_LENGTH, MAX_WORD_LENGTH
from ..ml.cache import Cache
from ..text.case import compose
from ..text.rankings import second_probability, unpack
from ..text.tags import Tag, TagScheme, token_tag
from .tokens import Tokens

Doubts = dict[int, list[tuple[Tag, float]]]
"""A word's position -> its likely tags, two or more."""
Context = tuple[bool, int, str, str, str]
"""The fields of a `LemmaQuery` after its form."""

_KIND, _OPENS, _COMMON, _BLANK, _NEW, _OPEN_TO_DOUBT = 3, 4, 8, 16, 32, 64
"""A word's traits are its `kind_of` with these bits above it."""
_CAPITAL, _EDGE = kind_of("A"), kind_of("") | _OPENS
_NO_CONTEXT: Context = False, 0, "", "", ""
_MIXERS = np.array([0x9E3779B97F4A7C15, 0xC2B2AE3D27D4EB4F, 0x165667B19E3779F9], np.uint64)


class LemmaBatch(Tokens):
    """A question is a word's `LemmaQuery` with a tag. Its answer is a `Ranking` of lemmas.

    Args:
        docs: The Docs.
        model: The model that will answer.
        respell: Gives a text as the model spells it.
        scheme: Reads tags as the model has them.
        words: Keeps each text's word and traits between batches.
        tags: Keeps the tag of each POS, morphology and fine tag.
    """

    def __init__(
        self,
        docs: Sequence[Doc],
        model: LemmaModel,
        respell: Callable[[str], str],
        scheme: TagScheme,
        words: Cache[int, tuple[str, int]],
        tags: Cache[int, Tag],
    ) -> None:
        super().__init__(docs)
        self._model, self._respell, self._scheme = model, respell, scheme
        described = self.describe_types(words, self._describe)
        self._forms, self._traits = zip(*map(described.__getitem__, self.types.tolist()))
        tag_keys = self.attributes @ _MIXERS
        self._keys: list[Hashable] = (tag_keys ^ self.orths).tolist()
        self._tags = self._read_tags(tag_keys.tolist(), tags)
        self._contexts = self._read_contexts()
        for position, context in self._contexts.items():
            self._keys[position] = self._keys[position], context

    def _describe(self, texts: list[str]) -> list[tuple[str, int]]:
        """A token that is too long for a word is asked about as `""`."""
        described, lemma_count, common = [], self._model.memory.lemma_count, self._model.common
        for text in texts:
            word, lemmas = text, lemma_count(text)
            if not lemmas:
                word = self._respell(text) if len(text) <= MAX_TOKEN_LENGTH else ""
                lemmas = 0 if word == text else lemma_count(word)
            traits = _NEW + _OPEN_TO_DOUBT if lemmas == 0 else _OPEN_TO_DOUBT * (lemmas > 1)
            traits += kind_of(word) + _COMMON * (word.lower() in common)
            if not word.isalpha():
                traits += _OPENS * opens_sentence(word) + _BLANK * (word.isspace() and "\n" not in word)
            described.append((word, traits))
        return described

    def _read_tags(self, keys: list[int], cache: Cache[int, Tag]) -> list[Tag]:
        def read(new: list[int]) -> list[Tag]:
            positions = dict(zip(keys, count()))
            hashes = ((positions[key], self.attributes[positions[key]].tolist()) for key in new)
            texts = ([self.text(position, key) for key in row] for position, row in hashes)
            return [token_tag(pos, morph, xpos, self._scheme.layered) for pos, morph, xpos in texts]

        return cache.lookup(keys, read)

    # Context

    def _read_contexts(self) -> dict[int, Context]:
        """The context of those words for which it counts: capitals, new words with no tag, and earlier lemmas."""
        self._sentence_of = self.sentences.tolist()
        proposed = self.lemmas.tolist() if self._model.reads_context else []
        looks_around = bool(self._model.common)
        positions = [
            position
            for position, traits, tag in zip(count(), self._traits, self._tags)
            if traits & _KIND == _CAPITAL or (not tag and looks_around and traits & _NEW)
        ]
        contexts = {position: self._surroundings(position) for position in positions}
        for position, key in enumerate(proposed):
            lemma = self.text(position, key) if key else ""
            if len(lemma) <= MAX_WORD_LENGTH and any(map(str.isalpha, lemma)):
                contexts[position] = (*contexts.get(position, _NO_CONTEXT)[:4], compose(lemma))
        return contexts

    def _surroundings(self, position: int) -> Context:
        traits = self._traits[position]
        (before, traits_before), (after, traits_after) = self._neighbour(position, -1), self._neighbour(position, 1)
        initial, company, left, right = False, 0, "", ""
        if traits & _KIND == _CAPITAL:
            initial, company = traits_before & _OPENS > 0, 3 * (traits_before & _KIND) + (traits_after & _KIND)
        if self._model.reads_context:
            if traits_before & _KIND == _CAPITAL and not self._neighbour(before, -1)[1] & _OPENS:
                left = self._forms[before]
            if traits_after & _KIND == _CAPITAL and not traits & _OPENS:
                right = self._forms[after]
        elif traits & _NEW and not self._tags[position]:
            left = self._forms[before].lower() if traits_before & _COMMON else ""
            right = self._forms[after].lower() if traits_after & _COMMON else ""
        return initial, company, left, right, ""

    def _neighbour(self, position: int, step: int) -> tuple[int, int]:
        """The position and the traits of the next word within the sentence, past any blanks."""
        sentence, traits = self._sentence_of[position], self._traits
        position += step
        while 0 <= position < len(traits) and self._sentence_of[position] == sentence:
            if not traits[position] & _BLANK:
                return position, traits[position]
            position += step
        return position, _EDGE

    def query(self, position: int) -> LemmaQuery:
        return tuple.__new__(LemmaQuery, (self._forms[position], *self._contexts.get(position, _NO_CONTEXT)))  # quicker

    # Asking

    def doubts(self) -> Doubts:
        """The tag guesser's likely tags, where the lemma may depend on them and the best has not been overruled."""
        tags, parse = self._tags, self._scheme.parse
        positions = [at for at, traits in enumerate(self._traits) if traits & _OPEN_TO_DOUBT and tags[at]]
        doubts = {}
        for position, ranking in zip(positions, self.stored("wwm_tags", np.array(positions, np.int64))):
            if second_probability(ranking) > H.least_tag:
                likely = [(parse(tag), p) for tag, p in unpack(ranking) if p > H.least_tag]
                if likely[0][0] == tags[position]:
                    doubts[position] = likely
        return doubts

    def rank(
        self,
        doubts: Doubts,
        cache: Cache[Hashable, Ranking],
        answer: Callable[[list[tuple[LemmaQuery, Tag]]], list[Ranking]],
    ) -> tuple[list[Ranking], np.ndarray]:
        """Rankings, and the number of each word's. A word in doubt is also asked about with its other tags."""
        rivals = [(position, tag) for position, likely in doubts.items() for tag, _ in likely[1:]]
        keys = self._keys + [(self._keys[position], tag) for position, tag in rivals]
        examples = dict(zip(keys, count()))
        places, size = list(examples.values()), len(self)

        def ask(new: list[int]) -> list[Ranking]:
            asked = [(at, self._tags[at]) if at < size else rivals[at - size] for at in map(places.__getitem__, new)]
            return answer([(self.query(position), tag) for position, tag in asked])

        rankings = cache.fill(list(examples), ask)
        numbers = list(map(dict(zip(examples, count())).__getitem__, keys))
        others = iter(numbers[size:])
        for position, ((_, weight), *rest) in doubts.items():
            own = rankings[numbers[position]]
            ranking = mixed([(own, weight), *[(rankings[next(others)], p) for _, p in rest]])
            if ranking is not own:
                numbers[position] = len(rankings)
                rankings.append(ranking)
        return rankings, np.array(numbers[:size])

    def write(self, rankings: list[Ranking], numbers: np.ndarray, overwrite: bool) -> None:
        """Give each word the ranking of its number, and the best lemma. One with no ranking is its own lemma."""
        lemmas = [ranking[0][0] if ranking else "" for ranking in rankings]
        for vocab in {id(doc.vocab): doc.vocab for doc in self.docs}.values():
            hashes = np.fromiter(map(vocab.strings.add, lemmas), np.uint64, len(lemmas))[numbers]
        hashes = np.where(hashes, hashes, self.orths)
        self.write_lemmas(hashes if overwrite else np.where(self.lemmas, self.lemmas, hashes))
        self.store_shared("wwm_lemmas", rankings, numbers)
