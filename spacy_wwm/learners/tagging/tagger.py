"""A trained tagger: guesses for words, and decoding of sentences."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ...cache import Cache
from ...data.records import WordList
from ...limits import MAX_WORD_LENGTH
from ...storage import State
from ...text.tags import Tag, parse_tag
from ..base import RuleRow
from ..loglinear import FeatureIndex
from ..wholeword.index import ChangeIndex
from ..wholeword.rules import Change
from .features import Describer, Description
from .lexicon import Entry, Lexicon
from .network import Network, load_network, network_state
from .rules import Rulebook
from .scoring import Lattice, Scorer, Weights, normalize, padded

CANDIDATES = 16
FLOOR = 1e-3
"""A tag is a candidate if, out of context, it is at least this likely beside the best."""
LONG_WORD = 8
TEMP = 1.0
_BLOCK = 2048

Query = str | tuple[str, Tag]
"""A word, or a word with a tag that something else has given it."""


class Tagger:
    """`closers` are the words that end sentences. None stands for a model that has seen no sentence, only lists."""

    def __init__(
        self, describer: Describer, lexicon: Lexicon, index: FeatureIndex, scorer: Scorer, closers: list[str] | None
    ) -> None:
        self.describer = describer
        self.tagset = describer.tagset
        self.lexicon = lexicon
        self.index = index
        self.scorer = scorer
        self.closers = closers
        self._closed = self.tagset.closed((entry.tag, count) for entry, count in lexicon.entries.items())
        room = (min(CANDIDATES, len(self.tagset)),)
        width = (scorer.tag_vectors.shape[1],)
        self._profile = np.dtype([("vector", "f4", width), ("tags", "i4", room), ("support", "f4", room)])
        self._cache: Cache[Query, bytes] = Cache()
        self.ban(frozenset())

    def knows(self, word: str) -> bool:
        return word in self.lexicon.forms or bool(self._listed(word))

    def guess(self, word: str) -> np.ndarray:
        """The probability of each tag, out of context."""
        return self._guess([word])[2][0]

    def tag(self, words: Sequence[Query], opens: np.ndarray) -> tuple[Lattice, np.ndarray]:
        """Candidates and their probabilities in context. `opens` marks the first word of each sentence."""
        profiles = self._cache.lookup(words, self._profiles)
        places = np.arange(len(words))
        # An endless sentence is cut, at places that do not depend on the batch.
        opens = (places - np.maximum.accumulate(places * opens)) % (_BLOCK if self.closers is not None else 1) == 0
        firsts = np.flatnonzero(opens)
        cuts = [0, *firsts[np.flatnonzero(np.diff(firsts // _BLOCK)) + 1], len(words)]
        blocks = [self._decode(profiles[start:end], opens[start:end]) for start, end in zip(cuts, cuts[1:])]
        sizes, tags, probabilities = map(np.concatenate, zip(*blocks))
        return Lattice(np.append(0, np.cumsum(sizes)), np.repeat(places, sizes), tags), probabilities

    def _decode(self, records: list[bytes], opens: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        profiles = np.frombuffer(b"".join(records), self._profile)
        filled = profiles["tags"] >= 0
        lattice = Lattice.of(filled)._replace(tags=profiles["tags"][filled].astype(np.int64))
        spaced, rows = padded(profiles["vector"], opens)
        scores = self.scorer.match(self.scorer.network.predict(spaced)[rows], lattice) + profiles["support"][filled]
        return np.diff(lattice.starts), lattice.tags, self.scorer.decode(lattice, scores / TEMP, ~opens)

    def _profiles(self, queries: list[Query]) -> list[bytes]:
        """All that decoding needs of each word, as one record."""
        if len(queries) > (size := max(2**20 // len(self.tagset), 64)):
            return [row for at in range(0, len(queries), size) for row in self._profiles(queries[at : at + size])]
        description, vectors, guesses = self._guess(queries)
        profiles = np.empty(len(queries), self._profile)
        room = profiles["tags"].shape[1]
        tags = np.argpartition(guesses, -room, axis=1)[:, -room:]
        shares = np.take_along_axis(guesses, tags, 1)
        profiles["vector"] = vectors
        profiles["tags"] = np.where(shares >= FLOOR * shares.max(axis=1, keepdims=True), tags, -1)
        profiles["support"] = np.take_along_axis(self.scorer.support(description.votes), tags, 1)
        return profiles.view(f"V{profiles.itemsize}").tolist()

    def _guess(self, queries: Sequence[Query]) -> tuple[Description, np.ndarray, np.ndarray]:
        words = [_clip(query if isinstance(query, str) else query[0]) for query in queries]
        description = self.describer.describe(words, self.lexicon)
        vectors = description.matrix(self.index) @ self.scorer.weights.embeddings
        scores = self.scorer.guess(vectors, description.votes)
        self._restrict(queries, words, scores)
        return description, vectors, normalize(scores)

    def _restrict(self, queries: Sequence[Query], words: list[str], scores: np.ndarray) -> None:
        """Lower the tags that a word cannot have, and raise those that it was given. A best one always remains."""
        long_words = []
        for row, (query, word) in enumerate(zip(queries, words)):
            small = self.describer.casing.lower(word)
            if given := self._listed(word) if isinstance(query, str) else [query[1]]:
                scores[row, [number for tag in given for number in self.tagset.closest(tag)]] += 300
            elif small not in self.lexicon.folded and len(word) >= LONG_WORD and any(map(str.isalpha, word)):
                long_words.append(row)
            if self._vetoes and word not in self.lexicon.forms:
                scores[row, [tag for number, _ in self._vetoed.apply(small) for tag in self._vetoes[number]]] -= 100
        scores[long_words] -= np.float32(200) * self._closed

    def _listed(self, word: str) -> list[Tag]:
        """With no corpus to judge them by, a list's tags are taken on trust."""
        return self.describer.references.listed_tags(word) if self.closers is None else []

    # Reading and correcting

    @cached_property
    def _rulebook(self) -> Rulebook:
        return Rulebook(self.lexicon, self.tagset, self.describer.casing)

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
        """Tagged words become known, with the closest of the model's tags. All join the word list, if there is one."""
        casing, entries = self.describer.casing, dict(self.lexicon.entries)
        for word, tags in words.tags.items():
            for number in (number for tag in tags for number in self.tagset.closest(parse_tag(tag))):
                entry = Entry.of(word, "", number, casing)
                entries[entry] = entries.get(entry, 0) + words.counts[word]
        if listed := self.describer.references.filters[0]:
            listed.add(list(map(casing.lower, words.counts)))
        self._relearn(entries, self.lexicon.added)

    def add_lemmas(self, lemmas: WordList) -> None:
        """Rules may now lead to these lemmas: the rules of its tags' class, or of any class for one with no tag."""
        added = dict(self.lexicon.added)
        for lemma in lemmas.counts:
            numbers = [number for tag in lemmas.tags.get(lemma, ()) for number in self.tagset.closest(parse_tag(tag))]
            small = self.describer.casing.lower(lemma)
            kinds = [self.lexicon.kinds[number] for number in numbers] or [""]
            added[small] = list(dict.fromkeys([*added.get(small, ()), *kinds]))
        self._relearn(dict(self.lexicon.entries), added)

    def _relearn(self, entries: dict[Entry, int], added: dict[str, list[str]]) -> None:
        self.lexicon = Lexicon(entries, self.lexicon.kinds, self.describer.casing, added)
        vars(self).pop("_rulebook", None)
        self._cache.clear()

    # Saving

    def to_state(self) -> State:
        return {
            "describer": self.describer.to_state(),
            "lexicon": self.lexicon.to_state(),
            "features": self.index.keys,
            "weights": self.scorer.weights.to_state(),
            "network": network_state(self.scorer.network),
            "closers": self.closers,
        }

    @classmethod
    def from_state(cls, state: State, network: Network) -> "Tagger":
        describer, index = Describer.from_state(state["describer"]), FeatureIndex(state["features"])
        network = load_network(network, state["network"])
        weights = Weights.from_state(state["weights"], len(index), describer.tagset, network.get_dim("nO"))
        lexicon = Lexicon.from_state(state["lexicon"], describer.casing)
        return cls(describer, lexicon, index, Scorer(weights, describer.tagset, network), state["closers"])


def _clip(word: str) -> str:
    half = MAX_WORD_LENGTH // 2
    return word if len(word) <= MAX_WORD_LENGTH else word[:half] + word[-half:]
