"""Signs that a corpus puts between the parts of a lemma, such as Finnish `kamera#ryhmä` or Hungarian `meg+épít`.

Rules are learned on lemmas without them. This model puts them back, choosing the last joint and then the one before.
"""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...ml.arrays import group_starts, groups_and_places
from ...ml.counts import LeaveOneOutCounts
from ...ml.features import Features, block, bucket, longest, positions
from ...ml.loglinear import FeatureIndex, Ranker
from ...state import State
from ...text.case import Casing
from ...text.letters import Letters, Strings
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
    tally: LeaveOneOutCounts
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
            (text[:end], end < len(text), owners[text], joint, bool(joints))
            for text, joints in places.items()
            for joint, end in zip([0, *joints], [*joints, len(text)])
        ]
        texts, *columns = zip(*steps)
        letters, (inner, without, wanted, has_joints) = Letters(texts), map(np.array, columns)
        group, place = model._places(letters)
        right = place == wanted[group]
        useful = ((np.bincount(group, right) > 0) & ((np.bincount(group) > 1) | ~has_joints))[group]
        group, place = group[useful], place[useful]
        features = model._features(letters.cut(group), place, inner[group], without[group])
        model.ranker = Ranker.fit(*features, group_starts(group), right[useful], iterations=40)
        return model

    def restore(self, rankings: list[Ranking]) -> list[Ranking]:
        marked = self._mark(list(dict.fromkeys([lemma for ranking in rankings for lemma, _ in ranking])))
        return [tuple([(marked.get(lemma, lemma), p) for lemma, p in ranking]) for ranking in rankings]

    def _mark(self, lemmas: list[str]) -> dict[str, str]:
        """Those of the lemmas that have joints, with their signs."""
        marked = {lemma: self.known[lemma] for lemma in lemmas if lemma in self.known}
        new = [lemma for lemma in lemmas if lemma not in marked and self.sign not in lemma]
        letters = Letters(self.casing.lower_all(new))
        rows, ends = np.arange(len(new)), letters.lengths
        while len(rows):
            group, place = self._places(letters.cut(rows, 0, ends))
            group, place = (column[(np.bincount(group) > 1)[group]] for column in (group, place))
            if not len(group):
                break
            row, end = rows[group], ends[group]
            scores = self.ranker.scores(*self._features(letters.cut(row, 0, end), place, end < letters.lengths[row]))
            best = np.lexsort((-scores, group))[group_starts(group)]
            rows, ends = (column[best[place[best] > 0]] for column in (row, place))
            for number, joint in zip(rows.tolist(), ends.tolist()):
                text = marked.get(new[number], new[number])
                marked[new[number]] = text[:joint] + self.sign + text[joint:].removeprefix("-")
        return marked

    def _places(self, texts: Strings) -> tuple[np.ndarray, np.ndarray]:
        """(text's number, place) for each place where its last joint may be. 0 stands for none."""
        rows, places = groups_and_places(np.maximum(texts.lengths - 1, 1))
        edges = texts.cut(rows, np.where(places < 2, places, places - 2), places).keys()
        fits = (self._edges.columns(edges) >= 0) | (places == 0) | _is_hyphen(texts.cut(rows), places)
        return rows[fits], places[fits]

    @cached_property
    def _edges(self) -> FeatureIndex:
        return FeatureIndex(Letters(list(self.edges)).keys())

    def _features(
        self, texts: Strings, place: np.ndarray, inner: np.ndarray, owners: np.ndarray | None = None
    ) -> tuple[np.ndarray, np.ndarray]:
        """Keys and values for a last joint at one `place` of each text. `inner` texts have a joint after them."""
        rows, hyphen = np.arange(len(place)), _is_hyphen(texts, place)
        left, right = texts.cut(rows, 0, place), texts.cut(rows, place + hyphen)
        ends, starts = left.endings(_LONGEST_PART), right.beginnings(4)
        kind = np.where(place == 0, 0, 1 + hyphen)
        sides = np.c_[left.keys(), right.keys()]
        first, last, form = (bucket(self.tally.count(block(role, sides), owners)) for role in ("first", "last", "form"))
        part = self.tally.count(block("part", ends[:, 3:]), owners) > 0
        lengths = np.minimum(left.lengths, 7), np.minimum(right.lengths, 12)
        seen = (first + last + form > 0).T

        f = Features(len(place))
        f.add("kind", kind, inner)
        f.add("left ending", kind, ends[:, 1:5])
        f.add("right beginning", kind > 0, starts[:, 1:])
        f.add("across", ends[:, 1:3], starts[:, 1:3])
        f.add("right ending", kind > 0, np.minimum(right.lengths, 7), right.endings(4)[:, 2:])
        f.add("left", lengths[0], first[:, 0], last[:, 0] + form[:, 0] > 0)
        f.add("right", kind > 0, lengths[1] // 2, last[:, 1], first[:, 1] > 0, inner)
        f.add("both", kind, *seen, np.minimum(lengths[0], 5), np.minimum(lengths[1], 5))
        f.add("left ends in a part", longest(part), seen[1])
        f.add("sides", kind > 0, positions(sides), sides)
        if self.outside.frequencies:
            classes = [
                np.array(list(map(self.outside.frequencies.class_of, side))) // 2
                for side in map(Strings.texts, (left, right))
            ]
            f.add("left listed", classes[0], lengths[0])
            f.add("right listed", classes[1], kind > 0, lengths[1] // 2)
            f.add("both listed", kind, classes[0] // 2, classes[1] // 2)
        if dictionary := self.outside.dictionary:
            found = [
                np.array([dictionary.has_lemma(s) * 2 + bool(dictionary.readings(s)) for s in side])
                for side in map(Strings.texts, (left, right))
            ]
            f.add("in the dictionary", kind, *found, np.minimum(lengths[0], 5), np.minimum(lengths[1], 5))
            f.add("right in the dictionary", kind > 0, found[1], lengths[1])
        return f.arrays()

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
        tally, ranker = LeaveOneOutCounts.from_state(state["tally"]), Ranker.from_state(state["ranker"])
        return cls(state["sign"], state["known"], dict.fromkeys(state["edges"]), tally, ranker, casing, outside)


def _is_hyphen(texts: Strings, places: np.ndarray) -> np.ndarray:
    return texts.codes[texts.starts + places] == ord("-")


def _count(places: dict[str, list[int]], forms: list[tuple[str, str]], owners: dict[str, int]) -> LeaveOneOutCounts:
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
    return LeaveOneOutCounts.fit(observations)
