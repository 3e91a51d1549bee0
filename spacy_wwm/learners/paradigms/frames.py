"""The seed tables taken apart, so that their pieces recombine: affixes, sets of alternating slots, vowel harmony.

Finnish `kenkä, kengän, kenkää` gives a frame, `-ä -> -ä, -än, -ää`, and the fact that a consonant of the stem may
change in the second slot. Which consonant becomes which is left to the text.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from ..inflection.patterns import START, SpanRule, patterns_of
from .hyperparameters import HYPER


class Alternation(NamedTuple):
    """Slots in which the stem's last vowels, or its last consonant, change together."""

    of_vowels: bool
    slots: tuple[int, ...]


class Frame(NamedTuple):
    """The lemma is `head` + stem + `tail`, and slot k is `heads[k]` + stem + `tails[k]`."""

    head: str
    tail: str
    heads: tuple[str, ...]
    tails: tuple[str, ...]

    def stem_of(self, lemma: str) -> str:
        """Empty if the frame does not fit."""
        fits = lemma.endswith(self.tail) and lemma.startswith(self.head)
        return lemma[len(self.head) : max(len(lemma) - len(self.tail), 0)] if fits else ""

    def fill(self, stem: str) -> list[str]:
        return [head + stem + tail for head, tail in zip(self.heads, self.tails)]

    def alternations(self, vowels: str) -> list[Alternation]:
        """Whatever the seeds show, a last consonant may change before a vowel, or before a new kind of ending."""
        before_vowel = tuple(k for k, tail in enumerate(self.tails) if tail and tail[0] in vowels)
        elsewhere = tuple(k for k, tail in enumerate(self.tails) if tail[:1] != self.tail[:1])
        return [Alternation(False, slots) for slots in (before_vowel, elsewhere) if 0 < len(slots) < len(self.tails)]

    def affixes(self, slots: Iterable[int], weights: Sequence[float]) -> list[tuple[str, str]]:
        """The distinct (head, tail) pairs of these slots, the greatest summed weight first."""
        mass: defaultdict[tuple[str, str], float] = defaultdict(float)
        for slot in slots:
            mass[self.heads[slot], self.tails[slot]] += weights[slot]
        return sorted(mass, key=mass.__getitem__, reverse=True)


def take_apart(
    tables: Sequence[tuple[str, Sequence[str]]], vowels: str
) -> tuple[dict[Frame, float], list[Alternation]]:
    """The frames with their probabilities, and the alternations, of (lemma, forms) pairs; the commonest first."""
    heads: Counter[tuple[str, tuple[str, ...]]] = Counter()
    frames: Counter[Frame] = Counter()
    alternations: Counter[Alternation] = Counter()
    for end, *inner in patterns_of(tables):
        head = inner.pop()[1:] if inner and inner[-1].place == START else ("", ("",) * len(end.outputs))
        heads[head] += 1
        frames[Frame(head[0], end.source, head[1], end.outputs)] += 2
        if split := _split_consonants(end, vowels):
            inner.append(split[0])
            frames[Frame(head[0], split[1].source, head[1], split[1].outputs)] += 2
        for _, source, outputs in inner:
            for output in dict.fromkeys(outputs):
                if output != source:
                    slots = tuple(k for k, own in enumerate(outputs) if own == output)
                    alternations[Alternation((source + output)[0] in vowels, slots)] += 1
    twins = [_translated(frame, harmony) for harmony in _harmonies(list(frames), vowels) for frame in frames]
    twins += [frame._replace(head=head, heads=own) for (head, own), _ in heads.most_common(2) for frame in frames]
    frames.update(dict.fromkeys(twins, 1))
    kept = dict(frames.most_common(HYPER.frames))
    total = sum(kept.values())
    commonest = [alternation for alternation, _ in alternations.most_common(HYPER.alternations)]
    return {frame: count / total for frame, count in kept.items()}, commonest


def _split_consonants(end: SpanRule, vowels: str) -> tuple[SpanRule, SpanRule] | None:
    """`-kä -> -kä, -gän` is also `-k- -> -k-, -g-` and `-ä -> -ä, -än`."""
    texts = (end.source, *end.outputs)
    cuts = [next((k for k, letter in enumerate(text) if letter in vowels), len(text)) for text in texts]
    onsets, rests = [text[:cut] for text, cut in zip(texts, cuts)], [text[cut:] for text, cut in zip(texts, cuts)]
    if not onsets[0] or not rests[0] or len(set(onsets)) != 2:
        return None
    return SpanRule(0, onsets[0], tuple(onsets[1:])), SpanRule(end.place, rests[0], tuple(rests[1:]))


def _harmonies(frames: Sequence[Frame], vowels: str) -> list[dict[int, int]]:
    """The exchanges of vowels that turn one frame into another, as a for ä and o for ö."""
    alike: dict[str, list[str]] = {}
    blank = dict.fromkeys(map(ord, vowels), "*")
    for text in dict.fromkeys(" ".join((frame.tail, *frame.tails)) for frame in frames[: HYPER.frames]):
        alike.setdefault(text.translate(blank), []).append(text)
    found = Counter(_exchanges(pair for texts in alike.values() for pair in combinations(texts, 2)))
    return [{ord(old): ord(new) for old, new in pairs} for pairs, _ in found.most_common(HYPER.harmonies)]


def _exchanges(pairs: Iterable[tuple[str, str]]) -> Iterator[tuple[tuple[str, str], ...]]:
    for one, other in pairs:
        letters = Counter(zip(one, other))
        changed = sorted(pair for pair in letters if pair[0] != pair[1])
        if len(letters) == len(set(one)) == len(set(other)) and sum(letters[pair] for pair in changed) > 3:
            yield tuple(changed)
            yield tuple(sorted((new, old) for old, new in changed))


def _translated(frame: Frame, harmony: dict[int, int]) -> Frame:
    return frame._replace(tail=frame.tail.translate(harmony), tails=tuple(t.translate(harmony) for t in frame.tails))
