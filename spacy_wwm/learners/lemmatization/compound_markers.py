"""Signs that a corpus puts between the parts of a lemma, such as Finnish `kamera#ryhmä` or Hungarian `meg+épít`.

Rules are learned on lemmas without them. This model puts them back, choosing the last joint and then the one before.
"""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import compress

import numpy as np

from ...ml.arrays import group_starts
from ...ml.counts import LeaveOneOutCounts
from ...ml.features import FeatureTemplates, RowLayout, bucket, side_by_side
from ...ml.keys import conjoin
from ...ml.loglinear import Ranker, best_of_groups
from ...state import State
from ...text.letters import Letters, Strings
from ...text.tags import Tag, word_class
from .hyperparameters import HYPER
from .readings import LemmaReading, Ranking
from .resource_features import ResourceFeatures

_LONGEST_PART = 10
_PART_NUMBERS = np.arange(1, _LONGEST_PART - 1)
_JOINT = RowLayout(
    kind=1,  # 0 for no joint, 1 for a plain one, and 2 at a hyphen
    is_joint=1,
    is_inner=1,  # whether the text has a joint after it
    sides=2,  # the keys of the text before it, and after it
    left_ends=_LONGEST_PART + 1,
    right_starts=5,
    right_ends=5,
    up_to_5=2,  # the lengths of the sides
    up_to_7=2,
    right_half=1,
)
_SEEN = RowLayout(as_first=2, as_last=2, sides_seen=2, left_is_whole=1, right_is_first=1, left_part=1)
_LISTED = RowLayout(kind=1, is_joint=1, bands=2, wide_bands=2, found=2, lengths=2, up_to_5=2, right_half=1)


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
class CompoundMarkerModel:
    """Puts the sign into new lemmas.

    Attributes:
        sign: The sign.
        known: A lemma of the corpus without its signs -> with them.
        edges: The pairs of letters that were seen before a joint.
        classes: The word classes whose lemmas have joints, and `()` for words with no tag. None stands for all.
        counts: Of the strings that are a lemma's last part, one of its other parts, or one of its forms.
        resources: The dictionary and the word list, in which the parts are looked up.
        ranker: Chooses the place of a text's last joint.
    """

    sign: str
    known: dict[str, str]
    edges: dict[str, None]
    classes: dict[Tag, None] | None
    counts: LeaveOneOutCounts
    resources: ResourceFeatures
    ranker: Ranker = field(init=False)

    @classmethod
    def fit(cls, readings: Sequence[LemmaReading], sign: str, resources: ResourceFeatures) -> "CompoundMarkerModel":
        """From readings whose lemmas have their signs, the commonest first."""
        pairs = dict.fromkeys((reading.form, reading.lemma) for reading in readings)
        all_words = Counter(word_class(reading.tag) for reading in readings)
        marked = Counter(word_class(reading.tag) for reading in readings if sign in reading.lemma)
        classes = dict.fromkeys([(), *(name for name in marked if marked[name] > HYPER.marked_class * all_words[name])])
        known: dict[str, str] = {}
        places: dict[str, list[int]] = {}
        forms, lower = [], resources.casing.lower
        for form, lemma in pairs:
            text, joints = without_sign(form, lemma, sign)
            known.setdefault(text, lemma)
            places.setdefault(lower(text), joints)
            forms.append((lower(form), lower(text)))
        edges = dict.fromkeys(text[joint - 2 : joint] for text, joints in places.items() for joint in joints)
        owners = {text: number for number, text in enumerate(places)}
        model = cls(sign, known, edges, classes, _count(places, forms, owners), resources)
        steps = [
            (text[:end], end < len(text), owners[text], joint, bool(joints))
            for text, joints in places.items()
            for joint, end in zip([0, *joints], [*joints, len(text)])
        ]
        texts, *columns = zip(*steps)
        inner, without, wanted, has_joints = map(np.array, columns)
        group, place = np.array([(n, place) for n, text in enumerate(texts) for place in [0, *model._places(text)]]).T
        right = place == wanted[group]
        useful = ((np.bincount(group, right) > 0) & ((np.bincount(group) > 1) | ~has_joints))[group]
        group, place = group[useful], place[useful]
        features = model._features(Letters(texts).cut(group), place, inner[group], without[group])
        model.ranker = Ranker.fit(features, None, group_starts(group), right[useful], iterations=40)
        return model

    def restore(self, rankings: list[Ranking], tags: Sequence[Tag]) -> list[Ranking]:
        """The lemmas of some new words with their signs, given the words' tags."""
        wanted = [self.classes is None or word_class(tag) in self.classes for tag in tags]
        marked = self._mark(dict.fromkeys([lemma for ranking in compress(rankings, wanted) for lemma, _ in ranking]))
        return [
            tuple([(marked.get(lemma, lemma), p) for lemma, p in ranking]) if is_wanted else ranking
            for ranking, is_wanted in zip(rankings, wanted)
        ]

    def _mark(self, lemmas: Collection[str]) -> dict[str, str]:
        """Those of the lemmas that have joints, with their signs."""
        marked = {lemma: self.known[lemma] for lemma in lemmas if lemma in self.known}
        new = [lemma for lemma in lemmas if lemma not in marked and self.sign not in lemma]
        unmarked = dict(zip(new, self.resources.casing.lower_all(new)))  # what lies before each one's first joint
        while unmarked:
            joints = self._last_joints(list(unmarked.values()), [lemma in marked for lemma in unmarked])
            unmarked = {lemma: text[:joint] for (lemma, text), joint in zip(unmarked.items(), joints) if joint}
            for lemma, before in unmarked.items():
                text = marked.get(lemma, lemma)
                marked[lemma] = text[: len(before)] + self.sign + text[len(before) :].removeprefix("-")
        return marked

    def _last_joints(self, texts: Sequence[str], inner: Sequence[bool]) -> list[int]:
        """The place of each text's last joint, or 0."""
        joints, options = np.zeros(len(texts), np.int64), []
        for number, places in enumerate(map(self._places, texts)):
            for place in [0, *places] if places else ():
                options += [number, place, inner[number]]
        if options:
            group, place, is_inner = np.array(options).reshape(-1, 3).T
            scores = self.ranker.scores(self._features(Letters(texts).cut(group), place, is_inner))
            best, _ = best_of_groups(group, scores, 1, 0.0)
            joints[group[best]] = place[best]
        return joints.tolist()

    def _places(self, text: str) -> list[int]:
        """Where its last joint may be."""
        edges = self.edges
        return [place for place in range(1, len(text) - 1) if text[place - 2 : place] in edges or text[place] == "-"]

    def _features(
        self, texts: Strings, place: np.ndarray, inner: np.ndarray, owners: np.ndarray | None = None
    ) -> np.ndarray:
        """The keys for a last joint at one `place` of each text. `inner` texts have a joint after them."""
        cuts = texts.starts + place
        hyphen, is_joint = texts.codes[cuts] == ord("-"), place > 0
        left, right = Strings(texts.codes, texts.starts, cuts), Strings(texts.codes, cuts + hyphen, texts.ends)
        kind, lengths = is_joint * (1 + hyphen), np.array([left.lengths, right.lengths]).T
        rows = side_by_side(
            *(kind, is_joint, inner, left.keys(), right.keys()),
            *(left.endings(_LONGEST_PART), right.beginnings(4), right.endings(4)),
            *(np.minimum(lengths, 5), np.minimum(lengths, 7), np.minimum(lengths[:, 1:], 12) // 2),
        )
        to_count, templates = _templates()
        counts = self.counts.count(to_count.keys(rows), owners)
        first, last, form = (counts[:, n : n + 2] > 0 for n in (0, 2, 4))
        whole, part = last | form, ((counts[:, 6:] > 0) * _PART_NUMBERS).max(axis=1)
        keys = templates.keys(
            rows, side_by_side(bucket(counts[:, :4]), first | whole, whole[:, :1], first[:, 1:], part)
        )
        return np.hstack([keys, self._resource_keys(kind, left, right)]) if self.resources else keys

    def _resource_keys(self, kind: np.ndarray, left: Strings, right: Strings) -> np.ndarray:
        frequencies, dictionary = self.resources.frequencies, self.resources.dictionary
        sides = [*left.texts(), *right.texts()]
        classes = np.array(list(map(frequencies.class_of, sides))).reshape(2, -1).T
        found = np.array([dictionary.has_lemma(s) * 2 + bool(dictionary.readings(s)) for s in sides]).reshape(2, -1).T
        lengths = np.minimum(np.c_[left.lengths, right.lengths], [7, 12])
        sizes = lengths, np.minimum(lengths, 5), lengths[:, 1] // 2
        rows = side_by_side(kind, kind > 0, classes // 2, classes // 4, found, *sizes)
        return _resource_templates(bool(frequencies), bool(dictionary)).keys(rows)

    def to_state(self) -> State:
        return {
            "sign": self.sign,
            "known": self.known,
            "edges": list(self.edges),
            "classes": self.classes and list(self.classes),
            "tally": self.counts.to_state(),
            "ranker": self.ranker.to_state(),
        }

    @classmethod
    def from_state(cls, state: State, resources: ResourceFeatures) -> "CompoundMarkerModel":
        counts = LeaveOneOutCounts.from_state(state["tally"])
        classes = state.get("classes") and dict.fromkeys(map(tuple, state["classes"]))
        model = cls(state["sign"], state["known"], dict.fromkeys(state["edges"]), classes, counts, resources)
        model.ranker = Ranker.from_state(state["ranker"])
        return model


@cache
def _templates() -> tuple[FeatureTemplates, FeatureTemplates]:
    """Those of the counts, and those of the features."""
    counts = FeatureTemplates(_JOINT)
    for role in "first", "last", "form":
        counts.add(role, counts.columns.sides)
    counts.add("part", counts.columns.left_ends[3:])

    t = FeatureTemplates(_JOINT, _SEEN)
    c = t.columns
    t.add("kind", c.kind, c.is_inner)
    t.add("left ending", c.kind, c.left_ends[1:5])
    t.add("right beginning", c.is_joint, c.right_starts[1:])
    t.add("across", c.left_ends[1:3], c.right_starts[1:3])
    t.add("right ending", c.is_joint, c.up_to_7[1], c.right_ends[2:])
    t.add("left", c.up_to_7[0], c.as_first[0], c.left_is_whole)
    t.add("right", c.is_joint, c.right_half, c.as_last[1], c.right_is_first, c.is_inner)
    t.add("both", c.kind, *c.sides_seen, *c.up_to_5)
    t.add("left ends in a part", c.left_part, c.sides_seen[1])
    t.add("sides", c.is_joint, t.constants([0, 1]), c.sides)
    return counts, t


@cache
def _resource_templates(has_word_list: bool, has_dictionary: bool) -> FeatureTemplates:
    t = FeatureTemplates(_LISTED)
    c = t.columns
    if has_word_list:
        t.add("left listed", c.bands[0], c.lengths[0])
        t.add("right listed", c.bands[1], c.is_joint, c.right_half)
        t.add("both listed", c.kind, *c.wide_bands)
    if has_dictionary:
        t.add("in the dictionary", c.kind, *c.found, *c.up_to_5)
        t.add("right in the dictionary", c.is_joint, c.found[1], c.lengths[1])
    return t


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
        observations.append((conjoin(role, letters.keys()[:, None]), owned))
        if role != "form":
            whole = letters.endings(_LONGEST_PART)[np.arange(len(pairs)), np.minimum(letters.lengths, _LONGEST_PART)]
            observations.append((conjoin("part", whole[:, None]), owned))
    return LeaveOneOutCounts.fit(observations)
