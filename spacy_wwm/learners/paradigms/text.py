"""The text as word types with counts, and the background class that holds the words of no paradigm."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, lru_cache
from itertools import islice, pairwise

import numpy as np

from ...data.records import TrainingData
from ...ml.ngram import CharModel
from ...state import State
from ...text.case import Casing
from ...text.kinds import is_wordlike
from ...text.tags import parse_tag, word_class
from ..inflection.slots import Part
from .rhymes import Rhymes

ENDING = 3
"""The last letters of a word, which tell a slot from the background."""
_SAMPLE = 20_000
_LEAST_CHANCE = 0.02
_DERIVED_POWER = 0.5
"""A word that extends one r times as common is r to this power likelier to be listed by chance."""
_TAGGED_CHANCE = 1e-4
_LOG_SPAN = 10.0
"""The width of the range of log counts, over which a Chinese restaurant spreads its tables evenly."""
_SUFFIXES = 40
PRESENCE = 2.0
_LEAST_VOTES = 0.2
_ALPHABETICAL = 0.9


class Text:
    """Words are held in small letters. A tagged word counts only for the parts of speech that its tag stands for."""

    def __init__(
        self, untagged: dict[str, int], tagged: list[dict[str, int]], names: list[list[str]], casing: Casing
    ) -> None:
        """For each part of speech of the seeds, `names` holds the text's tags for it, and `tagged` their words."""
        self.untagged, self.tagged, self.names, self.casing = untagged, tagged, names, casing
        self._evidence: dict[int, dict[str, float]] = {}
        self.background = lru_cache(maxsize=2**17)(self._background)

    @classmethod
    def gather(cls, data: TrainingData, parts: Sequence[Part], casing: Casing) -> "Text":
        by_pos: dict[str, Counter[str]] = {}
        for word, count in data.words.counts.items():
            for pos in dict.fromkeys(map(pos_of, data.words.tags[word])) if word in data.words.tags else ("",):
                (by_pos.get(pos) or by_pos.setdefault(pos, Counter()))[casing.lower(word)] += count
        for (form, pos), count in Counter((w.form, w.pos or w.xpos) for s in data.sentences for w in s).items():
            by_pos.setdefault(pos, Counter())[casing.lower(form)] += count
        untagged = by_pos.pop("", Counter())
        names = [_names(part, by_pos, casing) for part in parts]
        if not all(names):
            for counts in by_pos.values():
                untagged.update(counts)
            names = [[] for _ in parts]
        tagged = [_by_count(sum((by_pos[pos] for pos in own), Counter())) for own in names]
        return cls(_by_count(untagged), tagged, names, casing)

    def extended(self, counts: Mapping[str, int]) -> "Text":
        untagged = Counter(self.untagged)
        for word, count in counts.items():
            untagged[self.casing.lower(word)] += count
        return Text(_by_count(untagged), self.tagged, self.names, self.casing)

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
        if (own := part if self.tagged[part] else -1) not in self._evidence:
            counts: dict[str, int] = {}
            for source in self.untagged, self.tagged[part]:
                for key, count in zip(map(str.casefold, source), source.values()):
                    counts[key] = counts.get(key, 0) + count
            unit = min(counts.values(), default=1)
            scores = {count: PRESENCE + math.log(count / unit) for count in set(counts.values())}
            self._evidence[own] = dict(zip(counts, map(scores.__getitem__, counts.values())))
        return self._evidence[own]

    def counts(self, keys: Sequence[str], part: int) -> np.ndarray:
        evidence = self.evidence(part)
        return np.exp(np.array([evidence.get(key, -np.inf) for key in keys]) - PRESENCE)

    def is_tagged(self, word: str, part: int) -> bool:
        return word.casefold() in self._tagged_keys[part]

    @cached_property
    def _tagged_keys(self) -> list[set[str]]:
        return [set(map(str.casefold, words)) for words in self.tagged]

    def _background(self, key: str, part: int) -> float:
        """α₀ P₀(word): the weight of a background table. Over the count, it is that of the word with its count.

        Short words are listed by chance, as the character model tells. For long ones it is far too low, since a
        known stem also yields derived words and typing errors.
        """
        if self.is_tagged(key, part):
            return _TAGGED_CHANCE / _LOG_SPAN
        chance = len(self.untagged) * math.exp(self._spelling.log_prob(key)) if len(key) < 9 else 0
        evidence = self.evidence(part)
        shorter = max([evidence.get(key[:-cut], 0.0) for cut in (1, 2, 3) if len(key) - cut > 2], default=0.0)
        derived = _LEAST_CHANCE * math.exp(_DERIVED_POWER * max(shorter - evidence.get(key, shorter), 0))
        return min(max(chance, derived), 1) / _LOG_SPAN

    @cached_property
    def _sample(self) -> list[str]:
        words = self.untagged or max(self.tagged, key=len)
        return list(islice(words, 0, None, len(words) // _SAMPLE + 1))

    @cached_property
    def _spelling(self) -> CharModel:
        return CharModel.fit(self._sample)

    @cached_property
    def endings(self) -> CharModel:
        return CharModel.fit(word[-ENDING:] for word in self._sample)

    @cached_property
    def rhymes(self) -> Rhymes:
        return Rhymes({word.casefold() for words in (self.untagged, *self.tagged) for word in words})

    @cached_property
    def suffixes(self) -> list[str]:
        """The endings that most often turn one word into another."""
        words = self.untagged
        found = Counter(word[-cut:] for word in self._sample for cut in (1, 2, 3) if word[:-cut] in words)
        return [suffix for suffix, _ in found.most_common(_SUFFIXES)]

    def to_state(self) -> State:
        lists = [[list(own), np.array(list(own.values()), float)] for own in (self.untagged, *self.tagged)]
        return {"lists": lists, "names": self.names}

    @classmethod
    def from_state(cls, state: State, casing: Casing) -> "Text":
        untagged, *tagged = (dict(zip(words, counts.tolist(), strict=True)) for words, counts in state["lists"])
        return cls(untagged, tagged, state["names"], casing)


def _by_count(counts: Counter[str]) -> dict[str, int]:
    ordered = {word: count for word, count in counts.most_common() if count > 0 and is_wordlike(word)}
    is_flat = len(set(ordered.values())) == 1
    if is_flat and sum(one < other for one, other in pairwise(ordered)) > _ALPHABETICAL * len(ordered):
        return {word: ordered[word] for word in _by_offspring(sorted(ordered))}
    return ordered


def _by_offspring(words: Sequence[str]) -> list[str]:
    """An alphabetical list does not tell the common words. They are taken to be those that many others start with.

    Very short words start others by chance, and come last.
    """
    least = sum(map(len, words)) / len(words) / 2
    offspring = [
        bisect_left(words, word + "\U0010ffff", k) - k if len(word) >= least else 0 for k, word in enumerate(words)
    ]
    return [words[k] for k in sorted(range(len(words)), key=offspring.__getitem__, reverse=True)]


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
    return [pos for pos, count in votes.items() if count > _LEAST_VOTES * sum(votes.values())]
