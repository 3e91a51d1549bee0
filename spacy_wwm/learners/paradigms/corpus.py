"""The text as word types with counts, and the background class that holds the words of no paradigm."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, lru_cache
from itertools import islice, pairwise

import numpy as np

from ...data.records import TrainingData
from ...ml.endings import EndingIndex
from ...ml.ngram import CharModel
from ...state import State
from ...text.case import Casing
from ...text.kinds import is_wordlike
from ...text.tags import parse_tag, word_class
from ..inflection.slots import Part
from .features import PRESENCE, SuffixFrequencyScorer
from .hyperparameters import HYPER


class CorpusCounts:
    """The words of the text in small letters, with their counts, the commonest first.

    Args:
        untagged: The words that may be of any part of speech.
        tagged: For each part of speech of the seeds, the words that count for it alone.
        names: For each, the text's tags that stand for it.
        casing: The language's rule for capitals.
    """

    def __init__(
        self, untagged: dict[str, int], tagged: list[dict[str, int]], names: list[list[str]], casing: Casing
    ) -> None:
        self.untagged, self.tagged, self.names, self.casing = untagged, tagged, names, casing
        self._evidence: dict[int, dict[str, float]] = {}
        self.background = lru_cache(maxsize=2**17)(self._background)

    @classmethod
    def gather(cls, data: TrainingData, parts: Sequence[Part], casing: Casing) -> "CorpusCounts":
        by_pos: defaultdict[str, Counter[str]] = defaultdict(Counter)
        for word, count in data.words.counts.items():
            for pos in dict.fromkeys(map(pos_of, data.words.tags[word])) if word in data.words.tags else ("",):
                by_pos[pos][casing.lower(word)] += count
        for (form, pos), count in Counter((w.form, w.pos or w.xpos) for s in data.sentences for w in s).items():
            by_pos[pos][casing.lower(form)] += count
        untagged = by_pos.pop("", Counter())
        names = [_names(part, by_pos, casing) for part in parts]
        if not all(names):
            for counts in by_pos.values():
                untagged.update(counts)
            names = [[] for _ in parts]
        tagged = [_by_count(sum((by_pos[pos] for pos in own), Counter())) for own in names]
        return cls(_by_count(untagged), tagged, names, casing)

    def extended(self, counts: Mapping[str, int]) -> "CorpusCounts":
        untagged = Counter(self.untagged)
        for word, count in counts.items():
            untagged[self.casing.lower(word)] += count
        return CorpusCounts(_by_count(untagged), self.tagged, self.names, self.casing)

    def __bool__(self) -> bool:
        return bool(self.untagged) or any(self.tagged)

    def key(self, word: str) -> str:
        """Word lists are often case-folded, which also spells ß as ss."""
        return self.casing.lower(word).casefold()

    def words(self, part: int) -> Iterable[str]:
        """Those tagged for the part of speech and then the untagged ones, each the commonest first."""
        yield from self.tagged[part]
        yield from self.untagged

    def evidence(self, part: int) -> dict[str, float]:
        """Key -> a score that grows as the log count. A list that was cut off counts in units of its rarest word."""
        own = part if self.tagged[part] else -1
        if own not in self._evidence:
            counts: dict[str, int] = {}
            for source in self.untagged, self.tagged[part]:
                for key, count in zip(map(str.casefold, source), source.values()):
                    counts[key] = counts.get(key, 0) + count
            unit = min(counts.values(), default=1)
            scores = {count: PRESENCE + math.log(count / unit) for count in set(counts.values())}
            self._evidence[own] = dict(zip(counts, map(scores.__getitem__, counts.values())))
        return self._evidence[own]

    def counts(self, keys: Sequence[str], part: int) -> np.ndarray:
        """In units of the text's rarest word, shape (keys,)."""
        evidence = self.evidence(part)
        return np.exp(np.array([evidence.get(key, -np.inf) for key in keys]) - PRESENCE)

    def is_tagged(self, word: str, part: int) -> bool:
        return word.casefold() in self._tagged_keys[part]

    def word_id(self, key: str, part: int) -> str:
        """The name of a word in the sampler. Parts of speech compete for an untagged word, but not for a tagged one."""
        return f"{key}\t{part}" if self.is_tagged(key, part) else key

    @cached_property
    def _tagged_keys(self) -> list[set[str]]:
        return [set(map(str.casefold, words)) for words in self.tagged]

    def _background(self, key: str, part: int) -> float:
        """α₀ P₀(word): the word's weight in the background. Over a count, it is that of the word with that count.

        Short words are listed by chance, as the character model tells. For long ones it is far too low, since a
        known stem also yields derived words and typing errors.
        """
        if self.is_tagged(key, part):
            return HYPER.tagged_chance / HYPER.log_count_span
        chance = len(self.untagged) * math.exp(self._spelling.log_prob(key)) if len(key) < 9 else 0
        evidence = self.evidence(part)
        shorter = max([evidence.get(key[:-cut], 0.0) for cut in (1, 2, 3) if len(key) - cut > 2], default=0.0)
        derived = HYPER.least_chance * math.exp(HYPER.derived_power * max(shorter - evidence.get(key, shorter), 0))
        return min(max(chance, derived), 1) / HYPER.log_count_span

    @cached_property
    def _sample(self) -> list[str]:
        words = self.untagged or max(self.tagged, key=len)
        return list(islice(words, 0, None, len(words) // HYPER.sampled_words + 1))

    @cached_property
    def _spelling(self) -> CharModel:
        return CharModel.fit(self._sample)

    @cached_property
    def endings(self) -> CharModel:
        return CharModel.fit(word[-HYPER.ending_length :] for word in self._sample)

    @cached_property
    def suffix_scorer(self) -> SuffixFrequencyScorer:
        return SuffixFrequencyScorer({word.casefold() for words in (self.untagged, *self.tagged) for word in words})

    @cached_property
    def suffixes(self) -> list[str]:
        """The endings that most often turn one word into another."""
        words = self.untagged
        found = Counter(word[-cut:] for word in self._sample for cut in (1, 2, 3) if word[:-cut] in words)
        return [suffix for suffix, _ in found.most_common(HYPER.suffixes)]

    def to_state(self) -> State:
        lists = [[list(own), np.array(list(own.values()), float)] for own in (self.untagged, *self.tagged)]
        return {"lists": lists, "names": self.names}

    @classmethod
    def from_state(cls, state: State, casing: Casing) -> "CorpusCounts":
        untagged, *tagged = (dict(zip(words, counts.tolist(), strict=True)) for words, counts in state["lists"])
        return cls(untagged, tagged, state["names"], casing)


def _by_count(counts: Counter[str]) -> dict[str, int]:
    ordered = {word: count for word, count in counts.most_common() if count > 0 and is_wordlike(word)}
    is_flat = len(set(ordered.values())) == 1
    if is_flat and sum(one < other for one, other in pairwise(ordered)) > HYPER.alphabetical * len(ordered):
        return {word: ordered[word] for word in _by_extensions(sorted(ordered))}
    return ordered


def _by_extensions(words: Sequence[str]) -> list[str]:
    """An alphabetical list does not tell the common words. They are taken to be those that many others start with.

    Very short words start others by chance, and come last.
    """
    least = sum(map(len, words)) / len(words) / 2
    index = EndingIndex(words, from_start=True)
    return sorted(words, key=lambda word: index.count(word) if len(word) >= least else 0, reverse=True)


def pos_of(tag: str) -> str:
    """`V` for `V;PST`, `VERB` for `POS=VERB|Tense=Past`; a tag that names no part of speech stands for itself."""
    features = parse_tag(tag)
    return ";".join(feature.rpartition("=")[2] for feature in word_class(features) or features)


def _names(part: Part, by_pos: Mapping[str, Counter[str]], casing: Casing) -> list[str]:
    """The text's names for a part of speech: its own, or else those that its seeds' forms mostly have."""
    if named := [name for feature in part.name if (name := feature.rpartition("=")[2]) in by_pos]:
        return named
    forms = {casing.lower(form) for table in part.tables for form in table.forms.values()}
    votes = {pos: len(forms.intersection(counts)) for pos, counts in by_pos.items()}
    return [pos for pos, count in votes.items() if count > HYPER.least_votes * sum(votes.values())]
