"""Roots, suffixes and candidate segmentations (Xu et al. 2018, section 4)."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

MAX_SUFFIX_LENGTH = 6
MIN_ROOT_LENGTH = 3
_MIN_WORD_LENGTH = 4
_MIN_SUFFIX_USES = 3
_MIN_COUNTS = {3: 2000, 4: 200, 5: 20, 6: 3}
_CORPUS_SIZE = 150_000_000
"""The number of tokens for which `_MIN_COUNTS`, by length, hold as they stand."""


class Triple(NamedTuple):
    """A word as (r, s, t). The change t is `""`, `DEL-e`, `SUB-y+i` or `DUP+p`."""

    root: str
    suffix: str
    change: str

    @property
    def junction(self) -> str:
        """f(r, s): the letters that meet."""
        return self.root[-1] + self.suffix[0]


def frequent_roots(counts: Mapping[str, int]) -> list[str]:
    """A short word must be common to be a root (section 7.1.1). Without counts, every word is one."""
    scale = sum(counts.values()) / _CORPUS_SIZE if len(set(counts.values())) > 1 else 0.0
    return [w for w, n in counts.items() if len(w) >= MIN_ROOT_LENGTH and n >= scale * _MIN_COUNTS[min(len(w), 6)]]


def confidence(root_lengths: Collection[int]) -> float:
    """conf(s) = log(1 + |W|) x the mean length of the words W that take the suffix (eq. 1)."""
    return math.log1p(len(root_lengths)) * sum(root_lengths) / len(root_lengths)


def best_suffixes(words: Iterable[str], roots: Collection[str], limit: int) -> dict[str, float]:
    """The `limit` suffixes of highest confidence, among the endings by which a word is longer than a root."""
    lengths = defaultdict(list)
    for word in words:
        for cut in range(max(_MIN_WORD_LENGTH, len(word) - MAX_SUFFIX_LENGTH), len(word)):
            if word[:cut] in roots:
                lengths[word[cut:]].append(cut)
    scored = [(suffix, confidence(found)) for suffix, found in lengths.items() if len(found) >= _MIN_SUFFIX_USES]
    return dict(sorted(scored, key=lambda item: (-item[1], item[0]))[:limit])


class TripleGenerator:
    """GENSEG: the ways in which a word may be a root and a suffix."""

    def __init__(self, roots: Iterable[str], stem_changes: bool) -> None:
        self.roots = dict.fromkeys(roots)
        self.stem_changes = stem_changes
        self._last_letters: dict[str, str] = {}
        for root in self.roots if stem_changes else ():
            self._last_letters[root[:-1]] = self._last_letters.get(root[:-1], "") + root[-1]

    def of(self, word: str, suffixes: Collection[str]) -> list[Triple]:
        found = []
        for cut in range(max(MIN_ROOT_LENGTH, len(word) - MAX_SUFFIX_LENGTH), len(word)):
            if (suffix := word[cut:]) in suffixes:
                if (stem := word[:cut]) in self.roots:
                    found.append(Triple(stem, suffix, ""))
                elif self.stem_changes and len(suffix) > 1:
                    # A root that takes the suffix unchanged does not also take it with a change.
                    found += [t for t in self._changed(stem, suffix) if t.root + suffix not in self.roots]
        return found

    def _changed(self, stem: str, suffix: str) -> list[Triple]:
        """Duplication, else deletion, else substitution. A root is shorter than its word, so there are no cycles."""
        start, last = stem[:-1], stem[-1]
        if start[-1] == last and start in self.roots:
            return [Triple(start, suffix, f"DUP+{last}")]
        if letters := self._last_letters.get(stem):
            return [Triple(stem + letter, suffix, f"DEL-{letter}") for letter in letters]
        return [Triple(start + old, suffix, f"SUB-{old}+{last}") for old in self._last_letters.get(start, "")]
