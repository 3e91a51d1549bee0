"""Inflectors as format 1 saved them.

Their transducers are today's, with other templates. Only the way in which they chose a single form is gone, and is
kept here: the two directions score each other's forms, and proportions and plain affix rules add votes.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from difflib import SequenceMatcher
from itertools import pairwise

from rapidfuzz.distance import Prefix

from ...learners.inflection.analogy import TableAnalogy
from ...learners.inflection.blend import Blend, fold_harmony
from ...learners.inflection.edits import CitationEndings
from ...learners.inflection.ensemble import Options, mean_of_directions
from ...learners.inflection.features import TAG_FEATURES, TemplateGroup, key_of
from ...learners.inflection.harmony import VowelHarmony
from ...learners.inflection.model import Inflector, restore_method
from ...learners.inflection.slots import Part
from ...learners.inflection.tables import FormQuery, Method
from ...learners.inflection.transducer import Transducer, TransducerContext
from ...ml.alignment import PAIR_COSTS, changed_spans, rewrite
from ...state import State
from ...text.tags import Tag

_TEMPLATES = [
    TemplateGroup(
        "tag feature# feature#+run_shape+right tag+run_shape+right run_shape+right tag+left+run feature#+edit+out1", 1.2
    ),
    TemplateGroup(
        """
        none left right last last+before_last deleted+last vowel earlier_vowel out1 out2 out_shape head shape
        doubled+right vowels_left last_vowel# first_vowel# next_vowel word_rest at-1 at0 at1 rest run+right edit
        earlier_edit out1+out2 end1 tag+rest+edit
        """,
        1.0,
    ),
    TemplateGroup(
        """
        at-2+fresh at2+fresh at-3+fresh at3+fresh at-1+at0+fresh at0+at1+fresh at-1+at0+at1+fresh at0+at1+at2+fresh
        at-2+at-1+at0+fresh out1+out2+out3 at-1+rest+edit at-2+at-1+rest+edit end2 end3+fresh end4+right+edit
        end5+right+edit start1+left start2+left+run start3+left+run start4+left+run
        """,
        0.7,
    ),
    TemplateGroup(
        "advice#+astray# astray#+misses#+reach# relation#+astray# ahead# ending#+run+right", 0.8, is_bag=False
    ),
]
_PROPORTIONS, _NEIGHBOURS = 6, 40
_LONGEST_MATCH = 6
_FULL_WEIGHT, _MOST_FORMS = 100, 500
"""The training forms up to which affix rules count in full, and from which they do not count."""

_AffixChange = tuple[str, str, str]
"""A lemma, how it starts, and how its form starts instead. All three are reversed for a suffix."""


def restore_inflector(state: State) -> Inflector:
    """The inflector whose state this is, in whichever format."""
    return Inflector.from_state({"open_tagset": False} | state, _restore_method)


def _restore_method(name: str, state: State, parts: Sequence[Part]) -> Method:
    if name != "blend" or "forward" not in state["transducer"]:
        return restore_method(name, state, parts)
    harmony = VowelHarmony.from_state(state["harmony"]) if state.get("harmony") else None
    parts = fold_harmony(parts, harmony)
    transducer = _TransducerPair({"least_forms": state.get("least_forms", 3)} | state["transducer"], parts)
    analogies = [TableAnalogy.from_state({"scarcity": 0} | own, transducer.vowels) for own in state["analogies"]]
    return Blend(parts, transducer, analogies, harmony)


class _WholeFeatureTransducer(Transducer):
    """It reads twelve features at most, and takes none apart."""

    _costs = PAIR_COSTS

    def _tag_keys(self, tag: Tag) -> Sequence[int]:
        keys = [key_of([feature]) for feature in tag[:12]]
        return [key_of(tag), *keys, *[-1] * (TAG_FEATURES - len(keys))]


class _TransducerPair:
    def __init__(self, state: State, parts: Sequence[Part]) -> None:
        self.vowels, self._least_forms = state["forward"]["vowels"], int(state["least_forms"])
        self.forward, self.backward = (
            _WholeFeatureTransducer.from_state(
                state[way] | {"backward": way == "backward", "templates": _TEMPLATES},
                TransducerContext([part.tables for part in parts], state[way]["vowels"], CitationEndings()),
            )
            for way in ("forward", "backward")
        )
        self._affixes = AffixVotes(parts)
        self._counts = Counter(tag for part in parts for table in part.tables for tag in table.forms)

    def choose(self, cells: Sequence[FormQuery], n: int) -> list[Options]:
        written = self.write(cells, max(n, 4), 0.002)
        for cell, forms in zip(cells, written):
            if cell.tag not in self._counts:
                forms += self._by_proportion(cell)
            forms += self._affixes.votes(cell.lemma, cell.tag)
        return written

    def _by_proportion(self, cell: FormQuery) -> Options:
        """Votes for an unseen tag:  ESS;SG : ESS;PL :: ELA;SG : ELA;PL,  talona : taloina :: talosta : taloista."""
        votes, found = [], _proportions(cell.tag, self._counts, self._least_forms)
        for slots in found:
            written = self.write([cell._replace(tag=tag) for tag in slots], 2, 0.05)
            forms = [cell.known.get(tag, options[0][0]) for tag, options in zip(slots, written)]
            if form := _solve(*forms):
                rarest = min(self._counts[tag] for tag in slots)
                trust = 4 * rarest / (rarest + 20) * math.prod(options[0][1] for options in written)
                votes.append((form, trust / math.sqrt(len(found))))
        return votes

    def write(self, cells: Sequence[FormQuery], width: int, floor: float) -> list[Options]:
        results = self.forward.write(cells, width, floor)
        doubtful = [k for k, forms in enumerate(results) if max(forms.values()) < 1 - floor]
        second = dict(zip(doubtful, self.backward.write([cells[k] for k in doubtful], width, floor)))
        candidates = [(k, form) for k in doubtful for form in results[k] | second[k]]

        def opinions(transducer: Transducer, own: Mapping[int, Mapping[str, float]]) -> list[float]:
            new = [(k, form) for k, form in candidates if form not in own[k]]
            scores = dict(zip(new, transducer.log_probs([cells[k] for k, _ in new], [form for _, form in new])))
            return [math.log(own[k][form]) if form in own[k] else scores[k, form] for k, form in candidates]

        means = map(
            mean_of_directions, opinions(self.forward, dict(enumerate(results))), opinions(self.backward, second)
        )
        for (k, form), mean in zip(candidates, means):
            results[k][form] = math.exp(max(mean, -500))
        for k in doubtful:
            total = sum(results[k].values())
            results[k] = {form: mass / total for form, mass in results[k].items()}
        return [sorted(forms.items(), key=lambda entry: -entry[1])[:width] for forms in results]

    def log_probs(self, cells: Sequence[FormQuery], forms: Sequence[str]) -> list[float]:
        return list(
            map(mean_of_directions, self.forward.log_probs(cells, forms), self.backward.log_probs(cells, forms))
        )

    def to_state(self) -> State:
        ways = {"forward": self.forward, "backward": self.backward}
        states = {way: own.to_state() | {"vowels": own.context.vowels} for way, own in ways.items()}
        return {"least_forms": self._least_forms, **states}


def _proportions(tag: Tag, counts: Mapping[Tag, int], least: int) -> list[tuple[Tag, Tag, Tag]]:
    """Slots (base, first, second), such that `tag` differs from `second` just as `first` does from `base`.

    Each has at `least` so many training forms.
    """
    wanted = set(tag)
    usable = [slot for slot, count in counts.items() if count >= least]
    near = sorted(usable, key=lambda slot: (len(wanted.symmetric_difference(slot)), -counts[slot]))[:_NEIGHBOURS]
    found: Counter[tuple[Tag, Tag, Tag]] = Counter()
    for place, first in enumerate(near):
        for second in near[:place]:
            one, other = wanted.symmetric_difference(first), wanted.symmetric_difference(second)
            if not one & other and counts.get(base := tuple(sorted(wanted ^ one ^ other)), 0) >= least:
                found[base, first, second] = min(counts[base], counts[first], counts[second])
    return [slots for slots, _ in found.most_common(_PROPORTIONS)]


def _solve(base: str, first: str, second: str) -> str | None:
    """`base` with the changes of both the others, or None where they clash."""
    one, other = changed_spans([(base, [first]), (base, [second])], PAIR_COSTS)
    spans = sorted(one + other)
    if any(left.end > right.start or left[:2] == right[:2] for left, right in pairwise(spans)):
        return None
    return rewrite(base, spans, 1)[0] or None


class AffixVotes:
    """Votes of each slot's plain prefix and suffix rules, with 2 ** (letters that the lemmas share at that end)."""

    def __init__(self, parts: Sequence[Part]) -> None:
        size = sum(len(table.forms) for part in parts for table in part.tables)
        self._weight = min(1.0, (_MOST_FORMS - size) / (_MOST_FORMS - _FULL_WEIGHT))
        self._changes: dict[Tag, list[tuple[_AffixChange, _AffixChange]]] = {}
        for lemma, forms, _ in (table for part in parts if self._weight > 0 and not part.core for table in part.tables):
            for tag, form in forms.items():
                old, new, kept = SequenceMatcher(None, lemma, form, autojunk=False).find_longest_match()
                tail = lemma[::-1], lemma[old + kept :][::-1], form[new + kept :][::-1]
                self._changes.setdefault(tag, []).append(((lemma, lemma[:old], form[:new]), tail))

    def votes(self, lemma: str, tag: Tag) -> list[tuple[str, float]]:
        """Forms whose masses sum to at most n / (n + 1), for a slot with n training forms."""
        if not (changes := self._changes.get(tag)):
            return []
        heads, tails = _shares(lemma, [head for head, _ in changes]), _shares(lemma[::-1], [t for _, t in changes])
        trust = self._weight * len(changes) / (len(changes) + 1)
        return [
            (prefix + lemma[start : len(lemma) - cut] + suffix[::-1], trust * head * tail)
            for (start, prefix), head in heads.items()
            for (cut, suffix), tail in tails.items()
            if start + cut < len(lemma)
        ]


def _shares(lemma: str, changes: Sequence[_AffixChange]) -> dict[tuple[int, str], float]:
    """(letters cut, letters added) -> share of the votes. Where no change fits, that end stays as it is."""
    votes: dict[tuple[int, str], float] = defaultdict(float)
    for other, old, new in changes:
        if lemma.startswith(old):
            votes[len(old), new] += 2 ** min(Prefix.similarity(lemma, other), _LONGEST_MATCH)
    total = sum(votes.values())
    return {change: count / total for change, count in votes.items()} or {(0, ""): 1.0}
