"""A batch of Docs as questions to the lemmatizer. Tokens get keys in arrays, and only new keys cost more."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from spacy.tokens import Doc

from ..learners.lemmatization.model import LemmaModel
from ..learners.lemmatization.readings import Query, Ranking, kind_of, mixed, opens_sentence
from ..limits import MAX_TOKEN_LENGTH, MAX_WORD_LENGTH
from ..ml.cache import Cache
from ..ml.keys import number
from ..ml.loglinear import conjoin
from ..text.case import compose
from ..text.tags import Tag, parse_tag
from .tokens import Tokens

_LEAST_TAG = 0.15
"""Less likely tags do not change a lemma often enough to be worth their time."""

Doubts = dict[int, list[tuple[Tag, float]]]
"""A token's position -> its likely tags, two or more."""

Spelling = tuple[Query, int]
"""What is the same for all tokens of one text: its query out of context, and `kind_of` with these bits above it."""
_KIND, _OPENS, _COMMON, _BLANK, _NEW, _OPEN_TO_DOUBT = 3, 4, 8, 16, 32, 64
_CAPITAL, _EDGE = kind_of("A"), kind_of("") | _OPENS


class Batch(Tokens):
    """A question is a token's `Query` with a tag. Its answer is a `Ranking` of lemmas."""

    def __init__(
        self, docs: Sequence[Doc], model: LemmaModel, respell: Callable[[str], str], cache: Cache[int, Spelling]
    ) -> None:
        super().__init__(docs)
        self._queries, bits = zip(*self.describe_types(cache, partial(_spell, model, respell)))
        self._traits = traits = np.array(bits)[self.types]
        self._tags, self._tag_numbers = self.tags()
        self._tagged = self.attributes.any(axis=1)

        # The neighbours within the sentence, past any blanks. -1 is none.
        solid = np.flatnonzero(traits & _BLANK == 0)
        joined = np.diff(self.sentences[solid]) == 0
        self._neighbours = neighbours = np.full((2, len(traits)), -1)
        neighbours[0, solid[1:][joined]], neighbours[1, solid[:-1][joined]] = solid[:-1][joined], solid[1:][joined]
        before, after = around = np.append(traits, _EDGE)[neighbours]
        capital = traits & _KIND == _CAPITAL
        self._initial = capital & (before & _OPENS > 0)
        self._company = capital * (3 * (before & _KIND) + (after & _KIND))
        self._reads_context = model.reads_context
        if self._reads_context:
            neighbours[~(capital & np.append(capital & ~self._initial, False)[neighbours])] = -1
        else:
            neighbours[(traits & _NEW == 0) | self._tagged | (around & _COMMON == 0)] = -1
        self._proposed = self.lemmas * np.uint64(self._reads_context)
        context = self._initial, self._company, self._proposed, *np.append(self.orths, np.uint64(0))[neighbours]
        self._contexts = conjoin("query", self.orths, *context)

    def queries(self, positions: np.ndarray) -> list[Query]:
        """A token that is too long for a word is asked about as `""`."""
        plain = self._queries
        queries = [plain[n] for n in self.types[positions].tolist()]
        context = np.vstack([self._initial, self._company, np.append(self.types, -1)[self._neighbours]])[:, positions]
        special = np.flatnonzero(context[:2].any(axis=0) | (context[2:] >= 0).any(axis=0))
        for n, initial, company, before, after in zip(special.tolist(), *context[:, special].tolist()):
            left, right = (plain[side].form if side >= 0 else "" for side in (before, after))
            if not self._reads_context:
                left, right = left.lower(), right.lower()
            queries[n] = Query(queries[n].form, bool(initial), company, left, right)
        for n in np.flatnonzero(self._proposed[positions]).tolist():
            proposed = self.text(positions[n], int(self._proposed[positions[n]]))
            if any(map(str.isalpha, proposed)) and len(proposed) <= MAX_WORD_LENGTH:
                queries[n] = queries[n]._replace(proposed=compose(proposed))
        return queries

    def doubts(self) -> Doubts:
        """The tag guesser's likely tags, where the lemma may depend on them and the best has not been overruled."""
        tags, numbers = self._tags, self._tag_numbers
        positions = np.flatnonzero((self._traits & _OPEN_TO_DOUBT > 0) & self._tagged)
        rows = zip(positions.tolist(), numbers[positions].tolist(), self.stored("wwm_tags", positions))
        return {
            position: [(parse_tag(tag), p) for tag, p in guesses if p > _LEAST_TAG]
            for position, own, guesses in rows
            if guesses and len(guesses) > 1 and guesses[1][1] > _LEAST_TAG and parse_tag(guesses[0][0]) == tags[own]
        }

    def rank(
        self, doubts: Doubts, cache: Cache[int, Ranking], answer: Callable[[list[tuple[Query, Tag]]], list[Ranking]]
    ) -> tuple[list[Ranking], np.ndarray]:
        """Rankings, and the number of each token's. A token in doubt is also asked about with its other tags."""
        rivals = [(at, tag) for at, likely in doubts.items() for tag, _ in likely[1:]]
        positions = np.append(np.arange(len(self)), np.array([at for at, _ in rivals], np.int64))
        tags = self._tags + [tag for _, tag in rivals]
        tag_numbers = np.append(self._tag_numbers, np.arange(len(self._tags), len(tags)))
        keys = conjoin("question", self._contexts[positions], np.array(list(map(hash, tags)))[tag_numbers])
        numbers, examples = number(keys)

        def ask(new: list[int]) -> list[Ranking]:
            asked = examples[new]
            return answer(list(zip(self.queries(positions[asked]), [tags[n] for n in tag_numbers[asked].tolist()])))

        rankings = cache.fill(keys[examples].tolist(), ask)
        numbers, others = numbers[: len(self)], iter([rankings[n] for n in numbers[len(self) :].tolist()])
        for at, ((_, weight), *rest) in doubts.items():
            rankings.append(mixed([(rankings[numbers[at]], weight), *[(next(others), p) for _, p in rest]]))
            numbers[at] = len(rankings) - 1
        return rankings, numbers

    def write(self, rankings: list[Ranking], numbers: np.ndarray, overwrite: bool) -> None:
        """Give each token the ranking of its number, and the best lemma. One with no ranking is its own lemma."""
        lemmas = [ranking[0][0] if ranking else "" for ranking in rankings]
        for vocab in {id(doc.vocab): doc.vocab for doc in self.docs}.values():
            hashes = np.fromiter(map(vocab.strings.add, lemmas), np.uint64, len(lemmas))[numbers]
        hashes = np.where(hashes, hashes, self.orths)
        hashes = hashes if overwrite else np.where(self.lemmas, self.lemmas, hashes)
        self.write_lemmas(hashes)
        self.store_shared("wwm_lemmas", rankings, numbers)


def _spell(model: LemmaModel, respell: Callable[[str], str], texts: list[str]) -> list[Spelling]:
    spellings, lemma_count, common = [], model.memory.lemma_count, model.common
    for text in texts:
        word = respell(text) if len(text) <= MAX_TOKEN_LENGTH else ""
        lemmas = lemma_count(word)
        bits = kind_of(word) + _COMMON * (word.lower() in common)
        bits += _NEW * (lemmas == 0) + _OPEN_TO_DOUBT * (lemmas != 1)
        if not word.isalpha():
            bits += _OPENS * opens_sentence(word) + _BLANK * (word.isspace() and "\n" not in word)
        spellings.append((Query._make((word, False, 0, "", "", "")), bits))  # quicker than Query(word)
    return spellings
