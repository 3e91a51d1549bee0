"""The lemmas of the words of the training corpus."""

from collections import Counter
from collections.abc import Iterable, Iterator

from ...state import State
from ...text.tags import Tag, word_class
from .readings import Query, Ranking, Reading, normalized


class CorpusMemory:
    """Form -> its readings as [lemma, tag's number, initial, tokens], the commonest first."""

    def __init__(self, forms: dict[str, list[list]], tags: list[Tag]) -> None:
        self._forms = forms
        self._tags = tags

    @classmethod
    def fit(cls, readings: Iterable[Reading]) -> "CorpusMemory":
        forms: dict[str, list[list]] = {}
        tags: dict[Tag, int] = {}
        counts: Counter[tuple[str, str, int, bool]] = Counter()
        for query, lemma, tag, tokens in readings:
            counts[query.form, lemma, tags.setdefault(tag, len(tags)), query.initial] += tokens
        for (form, *reading), tokens in counts.most_common():
            forms.setdefault(form, []).append([*reading, tokens])
        return cls(forms, list(tags))

    def __contains__(self, form: str) -> bool:
        return form in self._forms

    def __iter__(self) -> Iterator[str]:
        return iter(self._forms)

    def lemma_count(self, form: str) -> int:
        rows = self._forms.get(form, ())
        return len(rows) if len(rows) < 2 else len({row[0] for row in rows})

    def readings(self, form: str) -> list[tuple[str, Tag, int]]:
        return [(lemma, self._tags[number], tokens) for lemma, number, _, tokens in self._forms.get(form, ())]

    def recall(self, query: Query, tag: Tag) -> Ranking:
        """Nothing for a new form, and for an old one in a new word class: "saw" as a noun, where it was a verb."""
        if (rows := self._forms.get(query.form)) is None:
            return ()
        if tag and (len(rows) > 1 or self._tags[rows[0][1]] != tag):
            tags, wanted = self._tags, word_class(tag)
            rows = [row for row in rows if tags[row[1]] == tag] or [
                row for row in rows if not tags[row[1]] or (wanted and word_class(tags[row[1]]) == wanted)
            ]
        if len(rows) < 2:
            return ((rows[0][0], 1.0),) if rows else ()
        weights: Counter[str] = Counter()
        for lemma, _, initial, tokens in rows:
            weights[lemma] += tokens * (5 if initial == query.initial else 1)
        return normalized(weights)

    def to_state(self) -> State:
        return {"forms": self._forms, "tags": self._tags}

    @classmethod
    def from_state(cls, state: State) -> "CorpusMemory":
        return cls(state["forms"], list(map(tuple, state["tags"])))
