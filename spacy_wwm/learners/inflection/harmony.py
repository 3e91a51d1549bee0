"""Vowel harmony. The blend sees `kenkä, kengällä` as `kenka, kengalla`, so a table teaches the words of both classes.

Two vowels are partners if they stand in the same endings, and the lemma's own vowels tell which of them it takes.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import combinations, product

from rapidfuzz.distance import Prefix

from ...state import State
from ...text.tags import Tag
from ...text.vowels import find_vowels
from .hyperparameters import HYPER
from .tables import Guess, Query, Table


class VowelHarmony:
    def __init__(self, partners: Sequence[str], triggers: Mapping[str, int], vowels: str) -> None:
        """`partners[0][k]` in class 0 is `partners[1][k]` in class 1. `triggers` lacks the neutral vowels."""
        self.partners, self.triggers, self.vowels = partners, triggers, vowels
        self.counts: Counter[tuple[int, bool, int]] = Counter()
        """Training tables by their lemma's `_trigger` and their class."""
        self._into = str.maketrans(partners[1], partners[0]), str.maketrans(partners[0], partners[1])

    @classmethod
    def detect(cls, tables: Sequence[Table]) -> "VowelHarmony | None":
        """With many tables, each class is better learned from its own: few harmonies are quite symmetric."""
        if len(tables) > HYPER.few_tables:
            return None
        sample = [(table.lemma, _endings(table.lemma, table.forms.values())) for table in tables]
        endings = list(dict.fromkeys(ending for _, text in sample for ending in text.split()))
        vowels = find_vowels([word for pair in sample for word in pair])
        common = sorted(vowels, key="".join(endings).count, reverse=True)[: HYPER.harmony_vowels]
        pairs = sorted(combinations(common, 2), key=lambda pair: -_merged(endings, *pair))[: HYPER.harmony_pairs]
        return next(filter(None, (cls._marked_by(pair, sample, endings, vowels) for pair in pairs)), None)

    @classmethod
    def _marked_by(
        cls, pair: tuple[str, str], sample: Sequence[tuple[str, str]], endings: Sequence[str], vowels: str
    ) -> "VowelHarmony | None":
        """The harmony whose classes these two vowels mark, if it explains the (lemma, endings) pairs."""
        known = [(lemma, text, own) for lemma, text in sample if (own := _class_in(text, pair)) is not None]
        classes = [own for *_, own in known]
        fewer = min(classes.count(0), classes.count(1))
        if (
            fewer < HYPER.class_tables
            or len(known) < HYPER.marked_tables * len(sample)
            or _merged(endings, *pair) < HYPER.least_merged
        ):
            return None
        letters = [[letter for letter in text if letter in vowels] for _, text, _ in known]
        sides = _sides(letters, classes)
        partners = _partners(pair, sides, endings)
        triggers = _sides(
            [[letter for letter in lemma if letter in vowels][-2:] for lemma, *_ in known],
            classes,
            HYPER.trigger_evidence,
        )
        if (triggers.get(pair[0]), triggers.get(pair[1])) != (0, 1):  # as in Spanish -ábamos, -iéramos
            return None
        harmony = cls(partners, triggers | {letter: side for side in (0, 1) for letter in partners[side]}, vowels)
        harmony.counts.update((*harmony._trigger(lemma), own) for lemma, _, own in known)
        errors = sum(harmony._trigger(lemma)[0] == 1 - own or set(pair) <= set(text) for lemma, text, own in known)
        unpaired = [letter in sides and letter not in "".join(partners) for own in letters for letter in own]
        return (
            harmony
            if errors <= HYPER.harmony_errors * fewer and sum(unpaired) <= HYPER.unpaired_vowels * len(unpaired)
            else None
        )

    def _trigger(self, lemma: str) -> tuple[int, bool]:
        """The class of the last vowel that has one, or -1; and whether it is far enough back to be in another word."""
        own = [letter for letter in reversed(lemma) if letter in self.vowels]
        return next(((self.triggers[v], k > 2) for k, v in enumerate(own) if v in self.triggers), (-1, False))

    def _chances(self, lemma: str, known: Mapping[Tag, str]) -> dict[int, float]:
        """The classes that a lemma may have. Its known forms settle which."""
        if (given := _class_in(_endings(lemma, known.values()), self.partners)) is not None:
            return {given: 1.0}
        trigger, is_far = self._trigger(lemma)
        counts = [self.counts[trigger, is_far, side] + (4 if side == trigger else 0.2) for side in (0, 1)]
        return {side: share for side in (0, 1) if (share := counts[side] / sum(counts)) > HYPER.least_class}

    def fold(self, lemma: str, forms: Mapping[Tag, str]) -> tuple[str, dict[Tag, str]]:
        """All in class 0, but for words of a form that do not come from the lemma, such as auxiliaries."""
        folded = lemma.translate(self._into[0])
        return folded, {tag: self._spell(form, folded, folded, 0) for tag, form in forms.items()}

    def answer(self, queries: Sequence[Query], ask: Callable[[list[Query]], list[list[Guess]]]) -> list[list[Guess]]:
        """What `ask` says of the folded queries, spelled in each class that the lemma may have."""
        plain = [self.fold(lemma, known) for lemma, _, known in queries]
        answers = ask([Query(lemma, query.tags, known) for query, (lemma, known) in zip(queries, plain)])
        results = []
        for (lemma, _, known), (folded, _), guesses in zip(queries, plain, answers):
            distinct, restored = dict.fromkeys(form for guess in guesses for form in guess.forms), []
            for side, share in self._chances(lemma, known).items():
                spelled = {form: self._spell(form, lemma, folded, side) for form in distinct}.__getitem__
                restored += [Guess(tuple(map(spelled, forms)), score + math.log(share)) for forms, score in guesses]
            results.append(restored)
        return results

    def _spell(self, form: str, lemma: str, folded: str, side: int) -> str:
        """What the form shares with the lemma is spelled as there, and its ending as the class has it."""
        plain = form.translate(self._into[0])
        if " " not in form and " " not in lemma:
            kept = Prefix.similarity(folded, plain)
            return lemma[:kept] + form[kept:].translate(self._into[side])
        words = form.split(" ")
        for own, own_folded in zip(lemma.split(" "), folded.split(" ")):
            if (place := _descendant(own_folded, plain.split(" "))) is not None:
                words[place] = self._spell(words[place], own, own_folded, side)
        return " ".join(words)

    def to_state(self) -> State:
        counts = list(self.counts.items())
        return {"partners": self.partners, "triggers": self.triggers, "vowels": self.vowels, "counts": counts}

    @classmethod
    def from_state(cls, state: State) -> "VowelHarmony":
        harmony = cls(state["partners"], dict(state["triggers"]), state["vowels"])
        harmony.counts.update({tuple(key): count for key, count in state["counts"]})
        return harmony


def _descendant(word: str, words: Sequence[str]) -> int | None:
    """The place of the one that starts most like `word`."""
    shared = [Prefix.similarity(word, other) for other in words]
    return shared.index(max(shared)) if max(shared) else None


def _endings(lemma: str, forms: Iterable[str]) -> str:
    """What the forms have after the start that they share with the lemma, as one text."""
    found = []
    for form, word in product(forms, lemma.split(" ")):
        if (place := _descendant(word, words := form.split(" "))) is not None:
            found.append(words[place][Prefix.similarity(word, words[place]) :])
    return " ".join(found)


def _class_in(text: str, partners: Sequence[str]) -> int | None:
    one, other = (sum(map(text.count, letters)) for letters in partners)
    return None if one == other else int(other > one)


def _merged(endings: Sequence[str], kept: str, folded: str) -> int:
    """How many distinct endings, and short runs of letters in them, folding makes equal to another."""
    having = [ending for ending in endings if kept in ending or folded in ending]
    pieces = {*having, *(ending[k : k + 3] for ending in having for k in range(len(ending) - 1))}
    return len(pieces) - len({piece.replace(folded, kept) for piece in pieces})


def _partners(first: tuple[str, str], sides: Mapping[str, int], endings: Sequence[str]) -> tuple[str, str]:
    """`first`, and then the pair from opposite classes that merges the most endings, for as long as one does."""
    kept, folded = first
    while True:
        endings = [ending.replace(folded[-1], kept[-1]) for ending in endings]
        free = ([vowel for vowel in sides if sides[vowel] == side and vowel not in kept + folded] for side in (0, 1))
        gain, one, other = max(((_merged(endings, a, b), a, b) for a, b in product(*free)), default=(0, "", ""))
        if gain < HYPER.least_merged:
            return kept, folded
        kept, folded = kept + one, folded + other


def _sides(letters: Sequence[Iterable[str]], classes: Sequence[int], least: float = 0) -> dict[str, int]:
    """The class of each letter that few tables of the other class have, though chance would give it `least`."""
    counts = Counter((letter, side) for own, side in zip(letters, classes) for letter in dict.fromkeys(own))
    sizes = Counter(classes)
    return {
        letter: side
        for (letter, side), count in counts.items()
        if (due := count * sizes[1 - side] / sizes[side]) >= least
        and counts[letter, 1 - side] <= HYPER.class_exceptions * due
    }
