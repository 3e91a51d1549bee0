"""A trained tagger: guesses for words, and decoding of sentences."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_matrix

from ...data.records import WordList
from ...limits import MAX_WORD_LENGTH
from ...ml.cache import Cache
from ...ml.loglinear import FeatureIndex
from ...rules.index import ChangeIndex
from ...rules.listing import RuleRow
from ...rules.pattern import Change
from ...state import State
from ...text.case import Casing
from ...text.tags import Tag, parse_tag
from ..resources import Dictionary
from .features import describe
from .lexicon import Lexicon
from .network import Network, load_network, network_state
from .references import References
from .rules import Rulebook
from .scoring import CANDIDATES, Lattice, Scorer, Weights, candidates, normalize, padded
from .tagset import Label, TagSet
from .witnesses import Witnesses

LIKELY = 0.005
"""Less likely tags are left out of a ranking."""
BEAM = 0.002
LONG_WORD = 10
"""An unknown word of this length gets no closed-class tag."""
TEMPERATURE = 1.2
"""Trained scores are too sure of themselves by about this factor, on held-out text of several languages."""
_BLOCK = 2048

Ranking = tuple[tuple[str, float], ...]
Query = str | tuple[str, Tag]
"""A word, or a word with a tag that something else has given it."""


class Tagger:
    """`closers` are the signs that end sentences.

    A model that has seen only lists has them as `listed`: it takes their tags on trust, and tags each word alone.
    """

    def __init__(
        self,
        lexicon: Lexicon,
        references: References,
        index: FeatureIndex,
        scorer: Scorer,
        closers: list[str],
        listed: Dictionary | None,
    ) -> None:
        self.lexicon = lexicon
        self.tagset = lexicon.tagset
        self.references = references
        self.index = index
        self.scorer = scorer
        self.closers = closers
        self.listed = listed
        self.told: dict[str, list[Tag]] = {}  # by `add_words`
        self._witnesses = Witnesses(lexicon, lexicon.counts)
        self._closed = self.tagset.closed((entry.tag, count) for entry, count in lexicon.entries.items())
        width, room = (scorer.tag_vectors.shape[1],), (CANDIDATES,)
        self._profile = np.dtype([("vector", "f4", width), ("tags", "i4", room), ("support", "f4", room)])
        self._cache: Cache[Query, bytes] = Cache()
        self.ban(frozenset())

    def knows(self, word: str) -> bool:
        return word in self.lexicon.forms or (self._has_lists and bool(self._listed(word)))

    def known_words(self) -> Iterator[str]:
        yield from self.lexicon.forms
        yield from self.told
        yield from (self.listed or self.references.dictionary).forms_starting_with("")

    @property
    def _has_lists(self) -> bool:
        return self.listed is not None or bool(self.told)

    def out_of_reach(self, words: Sequence[str]) -> list[int]:
        """The places of signs and numbers, for a model whose lists had none: a full stop is not a form of a verb."""
        if not self._has_only_words:
            return []
        return [i for i, word in enumerate(words) if not any(map(str.isalpha, word)) and not self.knows(word)]

    @cached_property
    def _has_only_words(self) -> bool:
        return self.listed is not None and all(any(map(str.isalpha, form)) for form in self.lexicon.forms)

    def guess(self, word: str) -> np.ndarray:
        """The probability of each tag, out of context."""
        return normalize(self._guess([word])[2] / TEMPERATURE)[0]

    def rank(self, words: Sequence[Query], opens: np.ndarray) -> tuple[list[Label], list[Ranking]]:
        """Each word's best tag in context, and its likely ones."""
        if not words:
            return [], []
        lattice, probabilities = self.tag(words, opens)
        likely = np.flatnonzero(probabilities >= LIKELY)
        order = likely[np.argsort(2.0 * lattice.words[likely] - probabilities[likely], kind="stable")]
        tags = lattice.tags[order].tolist()
        starts = np.searchsorted(lattice.words[order], np.arange(len(words) + 1)).tolist()
        pairs = tuple(zip(map(self.tagset.names.__getitem__, tags), probabilities[order].tolist()))
        labels = self.tagset.labels
        return [labels[tags[at]] for at in starts[:-1]], [pairs[start:end] for start, end in pairwise(starts)]

    def tag(self, words: Sequence[Query], opens: np.ndarray) -> tuple[Lattice, np.ndarray]:
        """Candidates and their probabilities in context. `opens` marks the first word of each sentence."""
        profiles = self._cache.lookup(words, self._profiles)
        places = np.arange(len(words))
        # An endless sentence is cut, at places that do not depend on the batch.
        opens = (places - np.maximum.accumulate(places * opens)) % (_BLOCK if self.listed is None else 1) == 0
        firsts = np.flatnonzero(opens)
        cuts = [0, *firsts[np.flatnonzero(np.diff(firsts // _BLOCK)) + 1], len(words)]
        blocks = [self._decode(profiles[start:end], opens[start:end]) for start, end in pairwise(cuts)]
        sizes, tags, probabilities = map(np.concatenate, zip(*blocks))
        return Lattice(np.append(0, np.cumsum(sizes)), np.repeat(places, sizes), tags), probabilities

    def _decode(self, records: list[bytes], opens: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        profiles = np.frombuffer(b"".join(records), self._profile)
        lattice, support = Lattice.of(profiles["tags"]), profiles["support"][profiles["tags"] >= 0]
        spaced, rows = padded(profiles["vector"], opens)
        scores = self.scorer.match(self.scorer.network.predict(spaced)[rows], lattice) + support
        return (
            np.diff(lattice.starts),
            lattice.tags,
            self.scorer.decode(lattice, scores / TEMPERATURE, ~opens, beam=BEAM),
        )

    def _profiles(self, queries: list[Query]) -> list[bytes]:
        """All that decoding needs of each word, as one record."""
        if len(queries) > (size := max(2**21 // len(self.tagset), 64)):
            return [row for at in range(0, len(queries), size) for row in self._profiles(queries[at : at + size])]
        votes, vectors, scores = self._guess(queries)
        chosen, profiles = candidates(scores), np.zeros(len(queries), self._profile)
        profiles["vector"], profiles["tags"] = vectors, chosen
        profiles["support"][chosen >= 0] = self.scorer.support(votes, Lattice.of(chosen))
        return profiles.view(f"V{profiles.itemsize}").tolist()

    def _guess(self, queries: Sequence[Query]) -> tuple[csr_matrix, np.ndarray, np.ndarray]:
        """The words' votes, vectors, and scores out of context."""
        words = [_clip(query if isinstance(query, str) else query[0]) for query in queries]
        evidence = describe(words, self._witnesses, self.references)
        votes, vectors = evidence.votes(), evidence.vectors(self.index, self.scorer.weights.embeddings)
        scores = self.scorer.guess(vectors, votes)
        self._restrict(queries, words, scores)
        return votes, vectors, scores

    def _restrict(self, queries: Sequence[Query], words: list[str], scores: np.ndarray) -> None:
        """Lower the tags that a word cannot have, and raise those that it was given. A best one always remains."""
        lower, folded, has_lists = self.lexicon.casing.lower, self.lexicon.folded, self._has_lists
        long_words = []
        for row, (query, word) in enumerate(zip(queries, words)):
            if given := (has_lists and self._listed(word)) if isinstance(query, str) else [query[1]]:
                scores[row, [number for tag in given for number in self.tagset.closest(tag)]] += 300
            elif len(word) >= LONG_WORD and lower(word) not in folded and any(map(str.isalpha, word)):
                long_words.append(row)
            if self._vetoes and not self.knows(word):
                vetoed = [tag for number, _ in self._vetoed.apply(lower(word)) for tag in self._vetoes[number]]
                scores[row, vetoed] -= 100
        scores[long_words] -= np.float32(200) * self._closed

    def _listed(self, word: str) -> list[Tag]:
        if word in self.told or self.listed is None:
            return self.told.get(word, [])
        return [tag for _, tag in self.listed.readings(word) if tag]

    # Reading and correcting

    @cached_property
    def _rulebook(self) -> Rulebook:
        return Rulebook(self.lexicon)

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
            seen = self._witnesses.tags_of(word)
            known = [*self._listed(word), *(self.tagset.tags[number] for number in seen), *map(parse_tag, tags)]
            self.told[word] = list(dict.fromkeys(known))
        if self.references.words:
            self.references.words.add(list(map(self.lexicon.casing.lower, words.counts)))
        self._cache.clear()

    def add_lemmas(self, lemmas: WordList) -> None:
        """Rules may now lead to these lemmas: the rules of its tags' class, or of any class for one with no tag."""
        added = dict(self.lexicon.added)
        for lemma in lemmas.counts:
            numbers = [number for tag in lemmas.tags.get(lemma, ()) for number in self.tagset.closest(parse_tag(tag))]
            small = self.lexicon.casing.lower(lemma)
            added[small] = sorted({*added.get(small, ()), *numbers})
        self.lexicon = Lexicon(self.lexicon.entries, self.tagset, self.lexicon.casing, added)
        self._witnesses = Witnesses(self.lexicon, self.lexicon.counts)
        self._cache.clear()

    # Saving

    def to_state(self) -> State:
        return {
            "labels": self.tagset.labels,
            "dotted": self.lexicon.casing.dotted,
            "references": self.references.to_state(),
            "listed": self.listed and self.listed.to_state(),
            "lexicon": self.lexicon.to_state(),
            "features": self.index.keys,
            "weights": self.scorer.weights.to_state(),
            "network": network_state(self.scorer.network),
            "closers": self.closers,
            "told": self.told,
        }

    @classmethod
    def from_state(cls, state: State, network: Network) -> "Tagger":
        tagset, index = TagSet([Label(*label) for label in state["labels"]]), FeatureIndex(state["features"])
        network = load_network(network, state["network"])
        weights = Weights.from_state(state["weights"], len(index), tagset, network.get_dim("nO"))
        tagger = cls(
            Lexicon.from_state(state["lexicon"], tagset, Casing(state["dotted"])),
            References.from_state(state["references"]),
            index,
            Scorer(weights, tagset, network),
            state["closers"],
            state["listed"] and Dictionary.from_state(state["listed"]),
        )
        tagger.told = {word: list(map(parse_tag, tags)) for word, tags in state["told"].items()}
        return tagger


def _clip(word: str) -> str:
    half = MAX_WORD_LENGTH // 2
    return word if len(word) <= MAX_WORD_LENGTH else word[:half] + word[-half:]
