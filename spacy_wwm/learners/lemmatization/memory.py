"""What a corpus settles without ranking: the lemmas of its words, and the endings that leave no doubt."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np
from rapidfuzz.distance import Prefix

from ...state import State
from ...text.tags import Tag, word_class
from .hyperparameters import HYPER
from .readings import LemmaQuery, LemmaReading, Ranking, normalized


class CorpusMemory:
    """The readings of each form, the commonest first.

    Args:
        forms: The forms.
        lemmas: The lemmas of all readings, form by form.
        readings: Each one's form and tag by their numbers, whether it opened a sentence, and its tokens, shape (4, n).
        tags: The tags.
    """

    def __init__(self, forms: Sequence[str], lemmas: list[str], readings: np.ndarray, tags: list[Tag]) -> None:
        if readings.shape != (4, len(lemmas)):
            raise ValueError("a memory needs one reading for each lemma")
        self._numbers = dict(zip(forms, range(len(forms))))
        self._lemmas, self._readings, self._tag_list = lemmas, readings, tags
        self._bounds = np.searchsorted(readings[0], np.arange(len(forms) + 1)).tolist()
        tag_numbers, self._initial, self._tokens = readings[1:].tolist()
        self._tags = list(map(tags.__getitem__, tag_numbers))

    @classmethod
    def fit(cls, readings: Iterable[LemmaReading]) -> "CorpusMemory":
        forms: dict[str, list[tuple[str, int, bool, int]]] = {}
        tags: dict[Tag, int] = {}
        counts: Counter[tuple[str, str, int, bool]] = Counter()
        for query, lemma, tag, tokens in readings:
            counts[query.form, lemma, tags.setdefault(tag, len(tags)), query.initial] += tokens
        for (form, lemma, tag_number, initial), tokens in counts.most_common():
            forms.setdefault(form, []).append((lemma, tag_number, initial, tokens))
        return cls.of(forms, list(tags))

    @classmethod
    def of(cls, forms: Mapping[str, Sequence[tuple[str, int, bool, int]]], tags: list[Tag]) -> "CorpusMemory":
        """From form -> its readings as (lemma, tag's number, initial, tokens)."""
        lemmas = [reading[0] for readings in forms.values() for reading in readings]
        rows = [(number, *reading[1:]) for number, readings in enumerate(forms.values()) for reading in readings]
        return cls(list(forms), lemmas, np.array(rows, np.int32).T, tags)

    def __contains__(self, form: str) -> bool:
        return form in self._numbers

    def __iter__(self) -> Iterator[str]:
        return iter(self._numbers)

    def _rows(self, form: str) -> range:
        number = self._numbers.get(form)
        return range(0) if number is None else range(self._bounds[number], self._bounds[number + 1])

    def lemma_count(self, form: str) -> int:
        if (number := self._numbers.get(form)) is None:
            return 0
        return len(set(self._lemmas[self._bounds[number] : self._bounds[number + 1]]))

    def readings(self, form: str) -> list[tuple[str, Tag, int]]:
        """(lemma, tag, tokens)"""
        return [(self._lemmas[row], self._tags[row], self._tokens[row]) for row in self._rows(form)]

    def recall(self, query: LemmaQuery, tag: Tag) -> Ranking:
        """Nothing for a new form, and for an old one in a new word class: "saw" as a noun, where it was a verb."""
        if (number := self._numbers.get(query.form)) is None:
            return ()
        tags = self._tags
        rows: Sequence[int] = range(self._bounds[number], self._bounds[number + 1])
        if tag and (len(rows) > 1 or tags[rows[0]] != tag):
            wanted = word_class(tag)
            rows = [row for row in rows if tags[row] == tag] or [
                row for row in rows if not tags[row] or (wanted and word_class(tags[row]) == wanted)
            ]
        if len(rows) < 2:
            return ((self._lemmas[rows[0]], 1.0),) if rows else ()
        weights: dict[str, float] = defaultdict(float)
        for row in rows:
            weights[self._lemmas[row]] += self._tokens[row] * (5 if self._initial[row] == query.initial else 1)
        return normalized(weights)

    def to_state(self) -> State:
        return {"forms": list(self), "lemmas": self._lemmas, "readings": self._readings, "tags": self._tag_list}

    @classmethod
    def from_state(cls, state: State) -> "CorpusMemory":
        return cls(state["forms"], state["lemmas"], state["readings"], list(map(tuple, state["tags"])))


class Shortcuts:
    """Words whose tag and ending leave no doubt. They are half of all new words.

    Args:
        endings: Tag -> ending -> the number of its change. Every tail of an ending is there too, as -1 if it has no
            change, so that the first miss ends a search.
        changes: (letters to cut, letters to add, probability, whether the lemma must be known)
        lemmas: The known lemmas, in small letters.
    """

    def __init__(self, endings: dict[Tag, dict[str, int]], changes: Sequence[Sequence], lemmas: Iterable[str]) -> None:
        self._endings = endings
        self._changes = changes
        self._lemmas = dict.fromkeys(lemmas)

    @classmethod
    def fit(cls, triples: Sequence[tuple[str, str, Tag]]) -> "Shortcuts":
        """From distinct (lemma, form, tag) in small letters."""
        groups: dict[tuple[Tag, str], list[tuple[str, tuple[str, str]]]] = defaultdict(list)
        for lemma, form, tag in triples:
            kept = Prefix.similarity(lemma, form)
            groups[tag, ""].append((form, (form[kept:], lemma[kept:])))
        endings: dict[Tag, dict[str, list]] = defaultdict(dict)
        for size in range(HYPER.shortcut_ending + 1):
            longer = defaultdict(list)
            for (tag, ending), words in groups.items():
                if not tag or len(words) < 2:
                    continue
                [((cut, added), uses)] = Counter(change for _, change in words).most_common(1)
                fits = ending.endswith(cut)
                sure = fits and uses >= max(HYPER.shortcut_words, 0.99 * len(words))
                if fits and uses > len(words) / 2:
                    endings[tag][ending] = [len(cut), added, max(uses / (len(words) + 0.1), 0.98), not sure]
                for word in () if sure else words:
                    if len(word[0]) > size + 1:
                        longer[tag, word[0][-size - 1 :]].append(word)
            groups = longer
        return cls.of(endings, (lemma for lemma, _, _ in triples))

    @classmethod
    def of(cls, endings: Mapping[Tag, Mapping[str, Sequence]], lemmas: Iterable[str]) -> "Shortcuts":
        """From tag -> ending -> change."""
        changes: dict[tuple, int] = {}
        numbered = {}
        for tag, own in endings.items():
            numbered[tag] = {ending[start:]: -1 for ending in own for start in range(len(ending) + 1)}
            for ending, change in own.items():
                numbered[tag][ending] = changes.setdefault(tuple(change), len(changes))
        return cls(numbered, list(changes), lemmas)

    def __call__(self, word: str, tag: Tag) -> Ranking:
        """An ending decides alone where all its words agree, and with a known lemma where most do."""
        if endings := self._endings.get(tag):
            for start in range(len(word), 1, -1):
                if (number := endings.get(word[start:])) is None:
                    break
                if number >= 0:
                    cut, added, probability, must_be_known = self._changes[number]
                    lemma = word[: len(word) - cut] + added
                    if not must_be_known or (len(lemma) > 3 and lemma in self._lemmas):
                        return ((lemma, probability),)
        return ()

    def to_state(self) -> State:
        return {"endings": list(self._endings.items()), "changes": self._changes, "lemmas": list(self._lemmas)}

    @classmethod
    def from_state(cls, state: State) -> "Shortcuts":
        return cls({tuple(tag): endings for tag, endings in state["endings"]}, state["changes"], state["lemmas"])
