"""New lexemes, for the words that no known one explains."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice

from ...limits import MAX_WORD_LENGTH
from .corpus import CorpusCounts
from .features import OutOfParadigmForms, foreign_endings
from .frames import Frame
from .hyperparameters import HYPER
from .word_class import CandidateLexeme, WordClassModel


class LemmaProposer:
    """Reads the words of the text, the commonest first, as forms of the seeds' frames.

    Attributes:
        read: How many words it has read.
    """

    def __init__(self, word_class: WordClassModel, corpus: CorpusCounts, known: Iterable[CandidateLexeme]) -> None:
        self._word_class, self._corpus = word_class, corpus
        self._evidence = corpus.evidence(word_class.part)
        self._words = iter(corpus.words(word_class.part))
        self.read = 0
        self._lemmas: set[str] = set()
        self._explained: set[str] = set()
        self._frames = list(word_class.variants.frames)
        self._commonest: list[list[tuple[str, str, float]]] = []
        self._by_tail: dict[str, list[tuple[str, int, int]]] = {}
        shares = (word_class.usage / word_class.usage.sum()).tolist()
        for number, frame in enumerate(self._frames):
            mass: Counter[tuple[str, str]] = Counter()
            for slot in sorted(range(len(shares)), key=shares.__getitem__, reverse=True):
                affixes = frame.heads[slot], frame.tails[slot]
                if affixes not in mass:
                    self._by_tail.setdefault(affixes[1], []).append((affixes[0], number, slot))
                mass[affixes] += shares[slot]
            total = sum(share for _, share in mass.most_common(HYPER.screened_forms))
            self._commonest.append(
                [(*affixes, share / total) for affixes, share in mass.most_common(HYPER.screened_forms)]
            )
        self._known = [
            self._outside(self._admit(candidate)) for candidate in known if candidate.part == word_class.part
        ]
        self._usual = sum(forms.common for forms in self._known) / len(self._known)
        self._foreign: set[str] = set()

    def more(self, n: int) -> Iterator[CandidateLexeme]:
        """Up to n further candidates."""
        last = self.read + HYPER.words_per_lemma * n
        while n > 0 and self.read < last and (word := next(self._words, None)) is not None:
            self.read += 1
            if word.casefold() not in self._explained:
                for lemma, log_odds in self._readings(word)[:n]:
                    yield self._candidate(lemma, log_odds)
                    n -= 1

    def last_parts(self, lemmas: Iterable[str]) -> Iterator[CandidateLexeme]:
        """A compound is seldom attested in all its forms. Its last part often is, and teaches the inflector."""
        for key in map(self._corpus.casing.lower, lemmas):
            ends = (key[cut:] for cut in range(2, len(key) - HYPER.shortest_last_part + 1))
            for end in islice((end for end in ends if end.casefold() in self._evidence), 2):
                if end.casefold() not in self._lemmas:
                    yield self._candidate(end, self._word_class.opening_odds(end, end, -1, self._corpus))

    def _candidate(self, lemma: str, log_odds: float) -> CandidateLexeme:
        if self._word_class.capitalized:
            lemma = self._corpus.casing.capitalize(lemma)
        candidate = self._admit(self._word_class.candidate(lemma, self._corpus, log_odds))
        excess = max(self._outside(candidate).common - self._usual, 0)
        return candidate._replace(log_odds=log_odds - HYPER.outside_cost * excess)

    def learn_foreign_endings(self, lexemes: Iterable[CandidateLexeme]) -> None:
        new = [self._outside(c) for c in lexemes if c.part == self._word_class.part and not c.is_known]
        self._foreign = foreign_endings(self._known, new)

    def is_foreign(self, candidate: CandidateLexeme) -> bool:
        """Whether it has an ending that marks another part of speech. A known or tagged word never does."""
        if candidate.is_known or not self._foreign or self._corpus.is_tagged(candidate.lemma, candidate.part):
            return False
        return not self._foreign.isdisjoint(self._outside(candidate).rarities)

    def _outside(self, candidate: CandidateLexeme) -> OutOfParadigmForms:
        key = self._corpus.key
        own = {key(form) for variant in candidate.variants[:1] for form in variant.forms}
        return OutOfParadigmForms.find(key(candidate.lemma), own, self._evidence, self._corpus.suffixes)

    def _admit(self, candidate: CandidateLexeme) -> CandidateLexeme:
        self._lemmas.add(self._corpus.key(candidate.lemma))
        for variant in candidate.variants[:1]:
            self._explained.update(map(self._corpus.key, variant.forms))
        return candidate

    def _readings(self, word: str) -> list[tuple[str, float]]:
        """The new lemmas whose common forms are best attested, each with its prior odds."""
        word_class, corpus, evidence = self._word_class, self._corpus, self._evidence
        is_tagged = corpus.is_tagged(word, word_class.part)
        found: dict[str, tuple[float, int]] = {}
        for frame, commonest, stem, slot in self._analyses(word):
            key = stem.casefold()
            hits = [share for head, tail, share in commonest if head + key + tail in evidence]
            if is_tagged or (len(hits) > 1 and sum(hits) >= HYPER.least_coverage):
                lemma = frame.head + stem + frame.tail
                merit = sum(hits) + (lemma.casefold() in evidence) / 2
                found[lemma] = max(found.get(lemma, (0.0, 0)), (merit, slot))
        if not found:
            return []
        best, scored = max(found.values())[0], []
        for lemma, (merit, slot) in found.items():
            if merit > best - 0.3 and len(lemma) <= MAX_WORD_LENGTH:
                odds = word_class.opening_odds(lemma, word, slot, corpus)
                scored.append((10 * merit + odds, lemma, odds))
        top = sorted(scored, reverse=True)[: HYPER.lemmas_per_word]
        return [(lemma, odds) for _, lemma, odds in top if lemma.casefold() not in self._lemmas]

    def _analyses(self, word: str) -> Iterator[tuple[Frame, list[tuple[str, str, float]], str, int]]:
        for cut in range(HYPER.shortest_stem, len(word) + 1):
            for head, number, slot in self._by_tail.get(word[cut:], ()):
                if cut - len(head) >= HYPER.shortest_stem and word.startswith(head):
                    yield self._frames[number], self._commonest[number], word[len(head) : cut], slot
