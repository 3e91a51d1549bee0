"""Signs that a corpus puts between the parts of a lemma, such as Finnish `kamera#ryhmä` or Hungarian `meg+épít`.

Rules are learned on lemmas without them. This model puts them back, choosing the last joint and then the one before.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ...storage import State
from ...text.case import Casing
from ...text.letters import Letters
from ..features import Features, block, bucket, positions
from ..loglinear import Ranker, group_starts
from ..tally import Tally
from .outside import Outside
from .readings import Ranking

_LONGEST_PART = 10


def find_sign(pairs: Collection[tuple[str, str]]) -> str:
    """The character that these (form, lemma) pairs keep adding inside lemmas, or `""`."""
    signs = ((sign, form) for form, lemma in pairs if not lemma.isalpha() for sign in dict.fromkeys(lemma[1:-1]))
    added = Counter(sign for sign, form in signs if not sign.isalnum() and sign.isascii() and sign not in form)
    for sign, count in added.most_common(1):
        if count >= max(3, len(pairs) / 200) and count > sum(sign in form for form, _ in pairs):
            return sign
    return ""


def without_sign(form: str, lemma: str, sign: str) -> tuple[str, list[int]]:
    """The lemma as text would spell it, and the places of its joints. A joint keeps the form's hyphen."""
    if not sign or sign in form or not all(parts := lemma.split(sign)):
        return lemma, []
    text, joints = parts[0], []
    for part in parts[1:]:
        joints.append(len(text))
        hyphen = form[len(text) : len(text) + 1] == "-" and not part.startswith("-")
        text += "-" * hyphen + part
    return text, joints


@dataclass
class Joints:
    sign: str
    known: dict[str, str]
    """A lemma of the corpus without its signs -> with them."""
    edges: dict[str, None]
    """The pairs of letters that were seen before a joint."""
    tally: Tally
    ranker: Ranker
    casing: Casing
    outside: Outside

    @classmethod
    def fit(cls, pairs: Iterable[tuple[str, str]], sign: str, casing: Casing, outside: Outside) -> "Joints":
        """From (form, lemma) pairs, the commonest first."""
        known: dict[str, str] = {}
        places: dict[str, list[int]] = {}
        forms = []
        for form, lemma in pairs:
            text, joints = without_sign(form, lemma, sign)
            known.setdefault(text, lemma)
            places.setdefault(casing.lower(text), joints)
            forms.append((casing.lower(form), casing.lower(text)))
        edges = dict.fromkeys(text[joint - 2 : joint] for text, joints in places.items() for joint in joints)
        owners = {text: number for number, text in enumerate(places)}
        model = cls(sign, known, edges, _count(places, forms, owners), None, casing, outside)  # type: ignore[arg-type]
        steps = [
            (text[:end], end < len(text), owners[text], joint)
            for text, joints in places.items()
            for joint, end in zip([0, *joints], [*joints, len(text)])
            if joint in (options := model._places(text[:end])) and (len(options) > 1 or not joints)
        ]
        texts, inner, without, wanted = zip(*steps)
        group, place, features = model._options(texts, np.array(inner), np.array(without))
        model.ranker = Ranker.fit(*features, group_starts(group), place == np.array(wanted)[group], iterations=40)
        return model

    def restore(self, rankings: list[Ranking]) -> list[Ranking]:
        lemmas = list(dict.fromkeys(lemma for ranking in rankings for lemma, _ in ranking))
        marked = dict(zip(lemmas, self._mark(lemmas)))
        return [tuple([(marked[lemma], p) for lemma, p in ranking]) for ranking in rankings]

    def _mark(self, lemmas: Sequence[str]) -> list[str]:
        marked = [self.known.get(lemma, lemma) for lemma in lemmas]
        ends = {n: len(lemma) for n, lemma in enumerate(lemmas) if lemma not in self.known and self.sign not in lemma}
        while ends := {n: end for n, end in ends.items() if len(self._places(self.casing.lower(lemmas[n][:end]))) > 1}:
            texts = [self.casing.lower(lemmas[n][:end]) for n, end in ends.items()]
            group, place, features = self._options(texts, np.array([end < len(lemmas[n]) for n, end in ends.items()]))
            best = place[np.lexsort((-self.ranker.scores(*features), group))[group_starts(group)]]
            ends = {n: joint for n, joint in zip(ends, best.tolist()) if joint}
            for n, joint in ends.items():
                marked[n] = marked[n][:joint] + self.sign + marked[n][joint:].removeprefix("-")
        return marked

    def _places(self, text: str) -> list[int]:
        """Where the last joint may be. 0 stands for none."""
        return [0, *[i for i in range(1, len(text) - 1) if text[i - 2 : i] in self.edges or text[i] == "-"]]

    def _options(
        self, texts: Sequence[str], inner: np.ndarray, without: np.ndarray | None = None
    ) -> tuple[np.ndarray, np.ndarray, tuple[np.ndarray, np.ndarray]]:
        """(text's number, place, features) for each place of a last joint. `inner` texts have a joint after them."""
        options = [(n, place) for n, text in enumerate(texts) for place in self._places(text)]
        group, place = np.array(options).T
        before, after = [texts[n][:i] for n, i in options], [texts[n][i:].removeprefix("-") for n, i in options]
        left, right = Letters(before), Letters(after)
        ends, starts = left.endings(_LONGEST_PART), right.beginnings(4)
        kind = np.where(place == 0, 0, 1 + (left.lengths + right.lengths < Letters(texts).lengths[group]))
        owners = None if without is None else without[group]
        sides = np.c_[left.keys(), right.keys()]
        first, last, form = (bucket(self.tally.count(block(role, sides), owners)) for role in ("first", "last", "form"))
        part = self.tally.count(block("part", ends[:, 3:]), owners) > 0
        lengths = np.minimum(left.lengths, 7), np.minimum(right.lengths, 12)
        seen = (first + last + form > 0).T

        f = Features(len(options))
        f.add("kind", kind, inner[group])
        f.add("left ending", kind, ends[:, 1:5])
        f.add("right beginning", kind > 0, starts[:, 1:])
        f.add("across", ends[:, 1:3], starts[:, 1:3])
        f.add("right ending", kind > 0, np.minimum(right.lengths, 7), right.endings(4)[:, 2:])
        f.add("left", lengths[0], first[:, 0], last[:, 0] + form[:, 0] > 0)
        f.add("right", kind > 0, lengths[1] // 2, last[:, 1], first[:, 1] > 0, inner[group])
        f.add("both", kind, *seen, np.minimum(lengths[0], 5), np.minimum(lengths[1], 5))
        f.add("left ends in a part", (part * (positions(part) + 1)).max(axis=1), seen[1])
        f.add("sides", kind > 0, positions(sides), sides)
        if self.outside.frequencies:
            classes = [np.array(list(map(self.outside.frequencies.class_of, side))) // 2 for side in (before, after)]
            f.add("left listed", classes[0], lengths[0])
            f.add("right listed", classes[1], kind > 0, lengths[1] // 2)
            f.add("both listed", kind, classes[0] // 2, classes[1] // 2)
        if dictionary := self.outside.dictionary:
            found = [
                np.array([dictionary.has_lemma(s) * 2 + bool(dictionary.readings(s)) for s in side])
                for side in (before, after)
            ]
            f.add("in the dictionary", kind, *found, np.minimum(lengths[0], 5), np.minimum(lengths[1], 5))
            f.add("right in the dictionary", kind > 0, found[1], lengths[1])
        return group, place, f.arrays()

    def to_state(self) -> State:
        return {
            "sign": self.sign,
            "known": self.known,
            "edges": list(self.edges),
            "tally": self.tally.to_state(),
            "ranker": self.ranker.to_state(),
        }

    @classmethod
    def from_state(cls, state: State, casing: Casing, outside: Outside) -> "Joints":
        tally, ranker = Tally.from_state(state["tally"]), Ranker.from_state(state["ranker"])
        return cls(state["sign"], state["known"], dict.fromkeys(state["edges"]), tally, ranker, casing, outside)


def _count(places: dict[str, list[int]], forms: list[tuple[str, str]], owners: dict[str, int]) -> Tally:
    """The strings that are a lemma's last part, one of its other parts, or one of its forms."""
    found: dict[str, list[tuple[str, str]]] = {"first": [], "last": [], "form": forms}
    for text, joints in places.items():
        *firsts, last = (text[start:end].removeprefix("-") for start, end in zip([0, *joints], [*joints, len(text)]))
        found["first"] += [(part, text) for part in firsts]
        found["last"].append((last, text))
    observations = []
    for role, pairs in found.items():
        letters, owned = Letters([part for part, _ in pairs]), np.array([owners[text] for _, text in pairs], dtype=int)
        observations.append((block(role, letters.keys()), owned))
        if role != "form":
            whole = letters.endings(_LONGEST_PART)[np.arange(len(pairs)), np.minimum(letters.lengths, _LONGEST_PART)]
            observations.append((block("part", whole), owned))
    return Tally.fit(observations)
