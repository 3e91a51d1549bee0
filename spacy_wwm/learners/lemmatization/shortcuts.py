"""Words whose tag and ending leave no doubt. They are half of all new words, and need no ranking."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterable

from rapidfuzz.distance import Prefix

from ...state import State
from ...text.tags import Tag
from .readings import Ranking

_LONGEST = 6
_UNANIMOUS = 5  # words that must agree


class Shortcuts:
    """Tag -> ending -> [letters to cut, letters to add, probability, whether the lemma must be known]."""

    def __init__(self, endings: dict[Tag, dict[str, list]]) -> None:
        self._endings = endings
        # Every tail of an ending is listed too, so that the first miss ends a search.
        self._tails = {
            tag: {ending[i:]: () for ending in own for i in range(len(ending) + 1)}
            | {e: tuple(v) for e, v in own.items()}
            for tag, own in endings.items()
        }

    @classmethod
    def fit(cls, triples: Iterable[tuple[str, str, Tag]]) -> "Shortcuts":
        """From distinct (lemma, form, tag) in small letters."""
        groups: dict[tuple[Tag, str], list[tuple[str, tuple[str, str]]]] = defaultdict(list)
        for lemma, form, tag in triples:
            kept = Prefix.similarity(lemma, form)
            groups[tag, ""].append((form, (form[kept:], lemma[kept:])))
        endings: dict[Tag, dict[str, list]] = defaultdict(dict)
        for size in range(_LONGEST + 1):
            longer = defaultdict(list)
            for (tag, ending), words in groups.items():
                if not tag or len(words) < 2:
                    continue
                [((cut, added), uses)] = Counter(change for _, change in words).most_common(1)
                fits = ending.endswith(cut)
                sure = fits and uses >= max(_UNANIMOUS, 0.99 * len(words))
                if fits and uses > len(words) / 2:
                    endings[tag][ending] = [len(cut), added, max(uses / (len(words) + 0.1), 0.98), not sure]
                for word in () if sure else words:
                    if len(word[0]) > size + 1:
                        longer[tag, word[0][-size - 1 :]].append(word)
            groups = longer
        return cls(dict(endings))

    def __call__(self, word: str, tag: Tag, lemmas: Container[str]) -> Ranking:
        """An ending decides alone where all its words agree, and with a known lemma where most do."""
        if tails := self._tails.get(tag):
            for start in range(len(word), 1, -1):
                if (entry := tails.get(word[start:])) is None:
                    break
                if entry:
                    cut, added, probability, must_be_known = entry
                    lemma = word[: len(word) - cut] + added
                    if not must_be_known or (len(lemma) > 3 and lemma in lemmas):
                        return ((lemma, probability),)
        return ()

    def to_state(self) -> State:
        return {"endings": list(self._endings.items())}

    @classmethod
    def from_state(cls, state: State) -> "Shortcuts":
        return cls({tuple(tag): endings for tag, endings in state["endings"]})
