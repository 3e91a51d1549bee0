"""A dictionary and a word list in compact form, for the learners that consult them at run time."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

from rapidfuzz.distance import Prefix

from ..data.records import Tables
from ..rules.costs import frequency_classes
from ..state import State
from ..text.case import Casing
from ..text.stringmap import StringMap
from ..text.tags import Tag, parse_tag

_ZERO = ord("0")


class DictionaryIndex:
    """Form -> (lemma, tag) readings, in their own letter case.

    A reading is stored as the number of letters to cut, the letters to add and the tag's number, which compress well.
    """

    def __init__(self, forms: StringMap, lemmas: StringMap, tags: list[Tag], folding: Mapping[int, str]) -> None:
        self._forms = forms
        self._lemmas = lemmas
        self.tags = tags
        self._folding = dict(folding)

    @classmethod
    def build(
        cls, tables: Tables, lemmas: Iterable[str] = (), folding: Mapping[int, str] | None = None
    ) -> "DictionaryIndex":
        """Index the rows of some tables.

        Args:
            tables: The rows.
            lemmas: Further lemmas, which have no forms.
            folding: The characters that the forms never have, and what stands for them, as `str.translate` takes it.
        """
        written = {tag: str(number or "") for number, tag in enumerate(dict.fromkeys(["", *tables.tags]))}
        kept = map(Prefix.similarity, tables.forms, tables.lemmas)
        codes: dict[str, str] = {}
        for (lemma, form, tag), size in zip(tables, kept):
            code = f"{chr(_ZERO + len(form) - size)}{lemma[size:]}\x1f{written[tag]}"
            if (first := codes.setdefault(form, code)) is not code and code not in first.split("\t"):
                codes[form] = f"{first}\t{code}"
        forms = StringMap(codes.items())
        sizes = dict.fromkeys(lemmas, 0) | Counter(tables.lemmas)
        paradigms = StringMap((lemma, str(size)) for lemma, size in sizes.items())
        return cls(forms, paradigms, list(map(parse_tag, written)), folding or {})

    def readings(self, form: str) -> list[tuple[str, Tag]]:
        codes = self._forms.get(form)
        if codes is None and self._folding:
            form = form.translate(self._folding)
            codes = self._forms.get(form)
        if codes is None:
            return []
        parts = [code.rpartition("\x1f") for code in codes.split("\t")]
        return [(form[: len(form) - ord(edit[0]) + _ZERO] + edit[1:], self.tags[int(n or 0)]) for edit, _, n in parts]

    def forms_starting_with(self, prefix: str) -> Iterator[str]:
        return (form for form, _ in self._forms.items(prefix))

    def has_lemma(self, lemma: str) -> bool:
        return lemma in self._lemmas

    def paradigm_size(self, lemma: str) -> int:
        """The number of rows that have this lemma."""
        return int(self._lemmas.get(lemma) or 0)

    @property
    def lemma_count(self) -> int:
        return len(self._lemmas)

    def __bool__(self) -> bool:
        return self.lemma_count > 0

    def to_state(self) -> State:
        forms, lemmas = self._forms.to_state(), self._lemmas.to_state()
        return {"forms": forms, "lemmas": lemmas, "tags": self.tags, "folding": self._folding}

    @classmethod
    def from_state(cls, state: State) -> "DictionaryIndex":
        forms, lemmas = StringMap.from_state(state["forms"]), StringMap.from_state(state["lemmas"])
        return cls(forms, lemmas, list(map(tuple, state["tags"])), state.get("folding", {}))


class Frequencies(Mapping[str, int]):
    """A word in small letters -> its frequency class: 0 for the commonest, and one more for each halving."""

    def __init__(self, classes: StringMap) -> None:
        self._classes = classes

    @classmethod
    def build(cls, counts: Mapping[str, int], casing: Casing) -> "Frequencies":
        folded: dict[str, int] = {}
        for word, count in zip(map(casing.lower, counts), counts.values()):
            folded[word] = folded.get(word, 0) + count
        return cls(StringMap((word, chr(_ZERO + value)) for word, value in frequency_classes(folded).items()))

    def extended(self, words: Mapping[str, int], casing: Casing) -> "Frequencies":
        """With these words too. Their counts are on another scale, so they join the rarest class."""
        codes = dict(self._classes.items())
        rarest = max(codes.values(), default=chr(_ZERO))
        return Frequencies(StringMap((dict.fromkeys(map(casing.lower, words), rarest) | codes).items()))

    def __getitem__(self, word: str) -> int:
        if (code := self._classes.get(word)) is None:
            raise KeyError(word)
        return ord(code) - _ZERO

    def __contains__(self, word: object) -> bool:
        return isinstance(word, str) and self._classes.get(word) is not None

    def class_of(self, word: str) -> int:
        """The class, or -1 for a word that is not listed."""
        code = self._classes.get(word)
        return -1 if code is None else ord(code) - _ZERO

    def starting_with(self, prefix: str) -> Iterator[tuple[str, int]]:
        """(word, class) for the words that begin so, in sorted order."""
        return ((word, ord(code) - _ZERO) for word, code in self._classes.items(prefix))

    def __iter__(self) -> Iterator[str]:
        return (word for word, _ in self._classes.items())

    def __len__(self) -> int:
        return len(self._classes)

    def to_state(self) -> list[str]:
        return self._classes.to_state()

    @classmethod
    def from_state(cls, state: list[str]) -> "Frequencies":
        return cls(StringMap.from_state(state))
