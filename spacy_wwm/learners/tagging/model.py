"""A trained tagger: guesses for words, and decoding of sentences."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import compress, count, pairwise

import numpy as np

from ...data.records import WordList
from ...limits import MAX_WORD_LENGTH
from ...ml.cache import Cache
from ...ml.index import FeatureIndex
from ...ml.network import Network, fresh_network, load_weights, network_state
from ...rules.index import ChangeIndex
from ...rules.listing import RuleRow
from ...rules.pattern import Change
from ...state import State
from ...text.case import Casing
from ...text.tags import Tag, TagScheme, parse_tag
from ..resources import DictionaryIndex
from .decoding import Calibration, Decoder
from .dictionary_features import DictionaryFeatures
from .features import WordVectors, describe
from .hyperparameters import HYPER
from .lexicon import COUNT, TAG, TaggedLexicon
from .lexicon_features import LexiconFeatures
from .rules import TagRules
from .scoring import TaggerWeights, TagScorer, normalize
from .tagset import Label, TagSet

_BLOCK = 2048

TagQuery = str | tuple[str, Tag]
"""A word, or a word with a tag that something else has given it."""


class Tagger:
    """Guesses tags out of context, and decodes sentences.

    Args:
        corpus: What the training corpus says about words.
        lists: What a dictionary and a word list say.
        vectors: The pretrained word vectors that it was trained with, if any.
        index: The features that have an embedding.
        scorer: The weights.
        closers: The signs that end sentences.
        listed: The lists, for a model that saw nothing else. It trusts their tags, and tags each word alone.
        calibration: How scores become probabilities.
    """

    def __init__(
        self,
        corpus: LexiconFeatures,
        lists: DictionaryFeatures,
        vectors: WordVectors | None,
        index: FeatureIndex,
        scorer: TagScorer,
        closers: list[str],
        listed: DictionaryIndex | None,
        calibration: Calibration,
    ) -> None:
        self.corpus, self.lists, self.vectors = corpus, lists, vectors
        self.index, self.scorer, self.closers, self.listed = index, scorer, closers, listed
        self.tagset, self.calibration = scorer.tagset, calibration
        self._decoder = Decoder(scorer, calibration)
        self.told: dict[str, list[Tag]] = {}  # by `add_words`
        self._closed = np.float32(200) * self.tagset.closed(self.lexicon.columns[TAG], self.lexicon.columns[COUNT])
        self._cache: Cache[TagQuery, bytes] = Cache()
        self.ban(frozenset())

    @property
    def lexicon(self) -> TaggedLexicon:
        return self.corpus.lexicon

    def knows(self, word: str) -> bool:
        return word in self.lexicon.forms or (self._has_lists and bool(self._listed(word)))

    def known_words(self) -> Iterator[str]:
        yield from self.lexicon.forms
        yield from self.told
        yield from (self.listed or self.lists.dictionary).forms_starting_with("")

    @property
    def _has_lists(self) -> bool:
        return self.listed is not None or bool(self.told)

    def is_out_of_reach(self, word: str) -> bool:
        """Whether it is a sign or a number, to a model whose lists had none: a full stop is not a form of a verb."""
        return self._has_only_words and not any(map(str.isalpha, word)) and not self.knows(word)

    @cached_property
    def _has_only_words(self) -> bool:
        return self.listed is not None and all(any(map(str.isalpha, form)) for form in self.lexicon.forms)

    def guess(self, word: str) -> np.ndarray:
        """The probability of each tag out of context, shape (tags,)."""
        return normalize(self._guess([word])[2] / HYPER.guess_temperature)[0]

    def rank(self, queries: Sequence[TagQuery], opens: list[bool]) -> tuple[list[int], list[str]]:
        """Tag running text.

        Args:
            queries: Its words.
            opens: Whether each opens a sentence, as the first does.

        Returns:
            Each word's best tag, and its likely ones as `rankings.unpack` reads them.
        """
        profiles = self._cache.lookup(queries, self._profiles)
        if self.listed is not None:
            opens = [True] * len(opens)
        best: list[int] = []
        rankings: list[str] = []
        for start, end in _blocks(opens) if opens else ():
            tags, packed = self._decoder.rank(profiles[start:end], [True, *opens[start + 1 : end]])
            best += tags
            rankings += packed
        return best, rankings

    def _profiles(self, queries: list[TagQuery]) -> list[bytes]:
        if len(queries) > (size := min(max(2**21 // len(self.tagset), 64), 512)):
            return [row for at in range(0, len(queries), size) for row in self._profiles(queries[at : at + size])]
        return self._decoder.profiles(*self._guess(queries))

    def _guess(self, queries: Sequence[TagQuery]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The words' votes, vectors, and scores out of context."""
        words = [query if isinstance(query, str) else query[0] for query in queries]
        if max(map(len, words)) > MAX_WORD_LENGTH:
            words = list(map(_clip, words))
        evidence = describe(words, self.corpus, self.lists, self.vectors)
        vectors = evidence.vectors(len(words), self.index, self.scorer.weights.embeddings)
        scores = self.scorer.guess(vectors, evidence.votes)
        self._restrict(queries, words, scores)
        return evidence.votes, vectors, scores

    def _restrict(self, queries: Sequence[TagQuery], words: list[str], scores: np.ndarray) -> None:
        """Lower the tags that a word cannot have, and raise those that it was given. A best one always remains."""
        lower, folded = self.lexicon.casing.lower, self.lexicon.folded
        long_words = [row for row, word in enumerate(words) if len(word) >= HYPER.long_word]
        given = {row: [query[1]] for row, query in enumerate(queries) if not isinstance(query, str)}
        if self._has_lists:
            given = {row: tags for row, tags in enumerate(map(self._listed, words)) if tags} | given
        for row, tags in given.items():
            scores[row, [number for tag in tags for number in self.tagset.closest(tag)]] += 300
        for row in long_words:
            if row not in given and lower(words[row]) not in folded and any(map(str.isalpha, words[row])):
                scores[row] -= self._closed
        for row, word in enumerate(words) if self._vetoes else ():
            if not self.knows(word):
                vetoed = [tag for number, _ in self._vetoed.apply(lower(word)) for tag in self._vetoes[number]]
                scores[row, vetoed] -= 100

    def _listed(self, word: str) -> list[Tag]:
        if word in self.told or self.listed is None:
            return self.told.get(word, [])
        return [tag for _, tag in self.listed.readings(word) if tag]

    # Reading and correcting

    @cached_property
    def _rulebook(self) -> TagRules:
        return TagRules(self.lexicon)

    def rules(self) -> list[RuleRow]:
        return self._rulebook.rows

    def ban(self, rules: frozenset[str]) -> None:
        """An unknown word that fits a banned rule does not get its tag."""
        vetoes: dict[Change, list[int]] = defaultdict(list)
        for name in sorted(rules):
            if meaning := self._rulebook.meanings.get(name):
                vetoes[meaning[0].reverse()].append(meaning[1])
        self._vetoed, self._vetoes = ChangeIndex(vetoes), list(vetoes.values())
        self._cache.clear()

    def add_words(self, words: WordList) -> None:
        """Tagged words become known, with those tags and any that they had. All join the word list, if there is one."""
        for word, tags in words.tags.items():
            seen = self.corpus.tags_of(word)
            known = [
                *self._listed(word),
                *(self.tagset.tags[number] for number in seen),
                *map(self.tagset.scheme.parse, tags),
            ]
            self.told[word] = list(dict.fromkeys(known))
        if self.lists.words:
            self.lists.words.add(list(map(self.lexicon.casing.lower, words.counts)))
        self._cache.clear()

    def add_lemmas(self, lemmas: WordList) -> None:
        """Rules may now lead to these lemmas: the rules of its tags' class, or of any class for one with no tag."""
        added = dict(self.lexicon.added)
        for lemma in lemmas.counts:
            tags = map(self.tagset.scheme.parse, lemmas.tags.get(lemma, ()))
            numbers = [number for tag in tags for number in self.tagset.closest(tag)]
            small = self.lexicon.casing.lower(lemma)
            added[small] = sorted({*added.get(small, ()), *numbers})
        self.corpus = LexiconFeatures(
            TaggedLexicon.build(self.lexicon.entries, self.tagset, self.lexicon.casing, added)
        )
        self._cache.clear()

    # Saving

    def to_state(self) -> State:
        return {
            "labels": self.tagset.labels,
            "scheme": [self.tagset.scheme.written, self.tagset.scheme.layered],
            "linked": self.tagset.linked,
            "dotted": self.lexicon.casing.dotted,
            "references": self.lists.to_state(),
            "listed": self.listed and self.listed.to_state(),
            "lexicon": self.lexicon.to_state(),
            "vectors": self.vectors is not None,
            "features": self.index.keys,
            "weights": self.scorer.weights.to_state(),
            "network": network_state(self.scorer.network),
            "closers": self.closers,
            "calibration": self.calibration,
            "told": self.told,
        }

    @classmethod
    def from_state(cls, state: State, network: Network, vectors: WordVectors) -> "Tagger":
        """The network is the one of the config, and the vectors are the pipeline's."""
        tagset = TagSet([Label(*label) for label in state["labels"]], TagScheme(*state["scheme"]), state["linked"])
        index, network = FeatureIndex(state["features"]), load_weights(fresh_network(network), state["network"])
        weights = TaggerWeights.from_state(state["weights"], len(index), tagset, network.get_dim("nO"))
        tagger = cls(
            LexiconFeatures(TaggedLexicon.from_state(state["lexicon"], tagset, Casing(state["dotted"]))),
            DictionaryFeatures.from_state(state["references"]),
            vectors if state["vectors"] else None,
            index,
            TagScorer(weights, tagset, network),
            state["closers"],
            state["listed"] and DictionaryIndex.from_state(state["listed"]),
            Calibration(*map(float, state["calibration"])),
        )
        tagger.told = {word: list(map(parse_tag, tags)) for word, tags in state["told"].items()}
        return tagger


def _blocks(opens: Sequence[bool]) -> Iterator[tuple[int, int]]:
    """Spans of whole sentences, of about `_BLOCK` words. An endless one is cut, at places that only it decides."""
    first = 0
    for start, end in pairwise([*compress(count(), opens), len(opens)]):
        if end - first > _BLOCK and start > first:
            yield first, start
            first = start
        while end - first > _BLOCK:
            yield first, first + _BLOCK
            first += _BLOCK
    yield first, len(opens)


def _clip(word: str) -> str:
    half = MAX_WORD_LENGTH // 2
    return word if len(word) <= MAX_WORD_LENGTH else word[:half] + word[-half:]
