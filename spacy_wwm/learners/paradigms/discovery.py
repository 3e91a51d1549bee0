"""New lexemes, for the words that no known one explains."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice

from ...limits import MAX_WORD_LENGTH
from .frames import Frame
from .restaurant import Candidate, Restaurant
from .strays import Strays, foreign_endings
from .text import Text

_TELLING = 8
"""A lemma is screened by this many of its commonest forms."""
_LEAST_COVERAGE = 0.35
_SHORTEST_STEM = 2
_SHORTEST_PART = 4
_STRAY_COST = 7.0
_RIVALS = 2
_WORDS_PER_LEXEME = 20


class Discovery:
    """Reads the words of the text, the commonest first, as forms of the seeds' frames."""

    def __init__(self, restaurant: Restaurant, text: Text, known: Iterable[Candidate]) -> None:
        self._restaurant, self._text = restaurant, text
        self._evidence = text.evidence(restaurant.number)
        self._words = iter(text.words(restaurant.number))
        self.read = 0
        self._lemmas: set[str] = set()
        self._explained: set[str] = set()
        self._frames = list(restaurant.variants.frames)
        self._telling: list[list[tuple[str, str, float]]] = []
        self._by_tail: dict[str, list[tuple[str, int, int]]] = {}
        shares = (restaurant.usage / restaurant.usage.sum()).tolist()
        for number, frame in enumerate(self._frames):
            mass: Counter[tuple[str, str]] = Counter()
            for slot in sorted(range(len(shares)), key=shares.__getitem__, reverse=True):
                if (affixes := (frame.heads[slot], frame.tails[slot])) not in mass:
                    self._by_tail.setdefault(affixes[1], []).append((affixes[0], number, slot))
                mass[affixes] += shares[slot]
            total = sum(share for _, share in mass.most_common(_TELLING))
            self._telling.append([(*affixes, share / total) for affixes, share in mass.most_common(_TELLING)])
        self._hosts = [Strays.of(self._admit(candidate), text) for candidate in known]
        self._usual = sum(strays.common for strays in self._hosts) / len(self._hosts)
        self._foreign: set[str] = set()

    def more(self, n: int) -> Iterator[Candidate]:
        """Up to n further candidates."""
        last = self.read + _WORDS_PER_LEXEME * n
        while n > 0 and self.read < last and (word := next(self._words, None)) is not None:
            self.read += 1
            if word.casefold() not in self._explained:
                for lemma, log_odds in self._readings(word)[:n]:
                    yield self._candidate(lemma, log_odds)
                    n -= 1

    def last_parts(self, lemmas: Iterable[str]) -> Iterator[Candidate]:
        """A compound is seldom attested in all its forms. Its last part often is, and teaches the inflector."""
        for key in map(self._text.casing.lower, lemmas):
            ends = (key[cut:] for cut in range(2, len(key) - _SHORTEST_PART + 1))
            for end in islice((end for end in ends if end.casefold() in self._evidence), 2):
                if end.casefold() not in self._lemmas:
                    yield self._candidate(end, self._restaurant.opening_odds(end, end, -1, self._text))

    def _candidate(self, lemma: str, log_odds: float) -> Candidate:
        if self._restaurant.capitalized:
            lemma = self._text.casing.capitalize(lemma)
        candidate = self._admit(self._restaurant.candidate(lemma, self._text, log_odds))
        excess = max(Strays.of(candidate, self._text).common - self._usual, 0)
        return candidate._replace(log_odds=log_odds - _STRAY_COST * excess)

    def learn_foreign_endings(self, lexemes: Iterable[Candidate]) -> None:
        new = [Strays.of(c, self._text) for c in lexemes if c.part == self._restaurant.number and not c.is_host]
        self._foreign = foreign_endings(self._hosts, new)

    def is_foreign(self, candidate: Candidate) -> bool:
        """Whether it has an ending that marks another part of speech. A host or a tagged word never does."""
        if candidate.is_host or not self._foreign or self._text.is_tagged(candidate.lemma, candidate.part):
            return False
        return not self._foreign.isdisjoint(Strays.of(candidate, self._text).rarities)

    def _admit(self, candidate: Candidate) -> Candidate:
        self._lemmas.add(self._text.key(candidate.lemma))
        for variant in candidate.variants[:1]:
            self._explained.update(map(self._text.key, variant.forms))
        return candidate

    def _readings(self, word: str) -> list[tuple[str, float]]:
        """The new lemmas whose common forms are best attested, each with its prior odds."""
        restaurant, text, evidence = self._restaurant, self._text, self._evidence
        is_tagged = text.is_tagged(word, restaurant.number)
        found: dict[str, tuple[float, int]] = {}
        for frame, telling, stem, slot in self._analyses(word):
            key = stem.casefold()
            hits = [share for head, tail, share in telling if head + key + tail in evidence]
            if is_tagged or (len(hits) > 1 and sum(hits) >= _LEAST_COVERAGE):
                lemma = frame.head + stem + frame.tail
                merit = sum(hits) + (lemma.casefold() in evidence) / 2
                found[lemma] = max(found.get(lemma, (0.0, 0)), (merit, slot))
        if not found:
            return []
        best, scored = max(found.values())[0], []
        for lemma, (merit, slot) in found.items():
            if merit > best - 0.3 and len(lemma) <= MAX_WORD_LENGTH:
                odds = restaurant.opening_odds(lemma, word, slot, text)
                scored.append((10 * merit + odds, lemma, odds))
        top = sorted(scored, reverse=True)[:_RIVALS]
        return [(lemma, odds) for _, lemma, odds in top if lemma.casefold() not in self._lemmas]

    def _analyses(self, word: str) -> Iterator[tuple[Frame, list[tuple[str, str, float]], str, int]]:
        for cut in range(_SHORTEST_STEM, len(word) + 1):
            for head, number, slot in self._by_tail.get(word[cut:], ()):
                if cut - len(head) >= _SHORTEST_STEM and word.startswith(head):
                    yield self._frames[number], self._telling[number], word[len(head) : cut], slot
