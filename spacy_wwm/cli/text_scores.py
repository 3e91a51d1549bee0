"""Scores from raw text, as the script of the CoNLL 2018 shared task gives them (Zeman et al. 2018, section 5)."""

import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ..data.records import SurfaceToken, Word

_UNIVERSAL_FEATURES = {
    *("PronType", "NumType", "Poss", "Reflex", "Foreign", "Abbr", "Gender", "Animacy", "Number", "Case", "Definite"),
    *("Degree", "VerbForm", "Mood", "Tense", "Aspect", "Voice", "Evident", "Polarity", "Person", "Polite"),
}
Text = Iterable[Sequence[SurfaceToken]]


class _Placed(NamedTuple):
    """A word, with its token's span in the text without spaces."""

    start: int
    end: int
    in_multiword: bool
    word: Word


class _Layout:
    """Where the sentences, tokens and words of a text lie."""

    def __init__(self, text: Text) -> None:
        self.sentences: set[tuple[int, int]] = set()
        self.tokens: set[tuple[int, int]] = set()
        self.words: list[_Placed] = []
        end = 0
        for sentence in text:
            first = end
            for token in sentence:
                start, end = end, end + len(_solid(token.text))
                self.tokens.add((start, end))
                self.words += [_Placed(start, end, len(token.words) > 1, word) for word in token.words]
            self.sentences.add((first, end))


def _solid(text: str) -> str:
    return "".join(sign for sign in text if unicodedata.category(sign) != "Zs")


def text_scores(gold: Text, system: Text) -> dict[str, tuple[int, int]]:
    """Compare two analyses of one text.

    Returns:
        For `sentences`, `tokens`, `words`, `upos`, `xpos`, `feats` and `lemma`: the matches, and the items of both
        sides together. F1 is twice the one over the other.
    """
    right, found = _Layout(gold), _Layout(system)
    pairs = list(_align(right.words, found.words))
    hits = {
        "words": len(pairs),
        "upos": sum(one.pos == other.pos for one, other in pairs),
        "xpos": sum(one.xpos == other.xpos for one, other in pairs),
        "feats": sum(_universal(one.morph) == _universal(other.morph) for one, other in pairs),
        "lemma": sum(one.lemma in ("", "_", other.lemma) for one, other in pairs),
    }
    spans = {"sentences": (right.sentences, found.sentences), "tokens": (right.tokens, found.tokens)}
    scores = {name: (len(one & other), len(one) + len(other)) for name, (one, other) in spans.items()}
    return scores | {name: (count, len(right.words) + len(found.words)) for name, count in hits.items()}


def _universal(morph: str) -> set[str]:
    return {feature for feature in morph.split("|") if feature.partition("=")[0] in _UNIVERSAL_FEATURES}


def _align(gold: list[_Placed], system: list[_Placed]) -> Iterator[tuple[Word, Word]]:
    """Plain words match by their spans. Around multi-word tokens, they match by their forms."""
    g = s = 0
    while g < len(gold) and s < len(system):
        one, other = gold[g], system[s]
        if one.in_multiword or other.in_multiword:
            # A plain word that begins before the multi-word token is no part of the stretch.
            s += one.in_multiword and not other.in_multiword and other.start < one.start
            g += not one.in_multiword and one.start < other.start
            last_g, last_s = _stretch(gold, system, g, s, one.end if one.in_multiword else other.end)
            yield from _common_forms([item.word for item in gold[g:last_g]], [item.word for item in system[s:last_s]])
            g, s = last_g, last_s
        elif one[:2] == other[:2]:
            yield one.word, other.word
            g, s = g + 1, s + 1
        elif one.start <= other.start:
            g += 1
        else:
            s += 1


def _stretch(gold: list[_Placed], system: list[_Placed], g: int, s: int, end: int) -> tuple[int, int]:
    """How far on each side the words reach that overlapping multi-word tokens tie together."""

    def is_within(words: list[_Placed], n: int) -> bool:
        return n < len(words) and (words[n].start < end if words[n].in_multiword else words[n].end <= end)

    while is_within(gold, g) or is_within(system, s):
        if g < len(gold) and (s == len(system) or gold[g].start <= system[s].start):
            taken, g = gold[g], g + 1
        else:
            taken, s = system[s], s + 1
        if taken.in_multiword:
            end = max(end, taken.end)
    return g, s


def _common_forms(gold: list[Word], system: list[Word]) -> Iterator[tuple[Word, Word]]:
    """A longest common subsequence of the forms in small letters. In a tie, the gold word is the one passed over."""
    ones, others = ([word.form.lower() for word in words] for words in (gold, system))
    longest = [[0] * (len(others) + 1) for _ in range(len(ones) + 1)]
    for g in reversed(range(len(ones))):
        for s in reversed(range(len(others))):
            matched = longest[g + 1][s + 1] + 1 if ones[g] == others[s] else 0
            longest[g][s] = max(matched, longest[g + 1][s], longest[g][s + 1])
    g = s = 0
    while g < len(ones) and s < len(others):
        if ones[g] == others[s]:
            yield gold[g], system[s]
            g, s = g + 1, s + 1
        elif longest[g][s] == longest[g + 1][s]:
            g += 1
        else:
            s += 1
