"""The training data as readings: a form with a lemma and a tag, and how often it had them."""

import random
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ...data.records import Sentence, Tables, Word
from ...limits import MAX_WORD_LENGTH
from ...text.tags import Tag, parse_tag
from .hyperparameters import HYPER

Ranking = tuple[tuple[str, float], ...]
"""(lemma, probability) pairs, the likeliest first."""

_OPENERS = frozenset(".!?…:\"'«»„“”‘¿¡-–—*•։؟।。")


class LemmaQuery(NamedTuple):
    """A word to lemmatize, and for one with a capital, what its place says about that capital."""

    form: str
    initial: bool = False
    """Whether a sentence may begin here."""
    company: int = 0
    """3 times the kind of the token before, plus that of the token after: small letter 0, capital 1, else 2."""
    before: str = ""
    after: str = ""
    """The neighbours that bear on it. After a corpus, common words in small letters stand in for the tag of a new word
    that has none. With a dictionary alone, capitals that open no sentence tell whether a capital is part of a name.
    """
    proposed: str = ""
    """The lemma that the tokenizer or an earlier component gave it."""


Question = tuple[Any, Tag]
"""A word, or else all the fields of its `LemmaQuery`, with a tag. Plain tuples cost the garbage collector nothing."""


def query_of(word: Any) -> LemmaQuery:
    """The query that the first half of a `Question` stands for."""
    return tuple.__new__(LemmaQuery, (word, False, 0, "", "", "") if type(word) is str else word)  # a quicker `_make`


class LemmaReading(NamedTuple):
    query: LemmaQuery
    lemma: str
    tag: Tag
    tokens: int = 1

    @property
    def form(self) -> str:
        return self.query.form


def opens_sentence(token: str) -> bool:
    """Whether a sentence may begin after this token. It needs no sentence boundaries."""
    return not token or token[-1] in _OPENERS or "\n" in token


def kind_of(token: str) -> int:
    return 0 if token[:1].islower() else 1 if token[:1].isupper() else 2


def corpus_readings(sentences: Sequence[Sentence]) -> list[LemmaReading]:
    """The readings of the tokens that have a lemma, the commonest first. Only rare words keep their neighbours."""
    counts = Counter(word.form for sentence in sentences for word in sentence)
    common = {form: form.lower() for form, _ in counts.most_common(HYPER.neighbour_words)}
    tokens: Counter[tuple[Word, tuple[bool, int], tuple[str, str]]] = Counter()
    for sentence in sentences:
        forms = ["", *(word.form for word in sentence), ""]
        tokens.update(
            (
                word,
                (opens_sentence(before), 3 * kind_of(before) + kind_of(after))
                if word.form[0].isupper()
                else (False, 0),
                (common.get(before, ""), common.get(after, "")) if counts[word.form] <= HYPER.rare_word else ("", ""),
            )
            for before, word, after in zip(forms, sentence, forms[2:])
        )
    return [
        LemmaReading(LemmaQuery(word.form, *place, *neighbours), word.lemma, word.tag, count)
        for (word, place, neighbours), count in tokens.most_common()
        if word.lemma.strip() and len(word.lemma) <= MAX_WORD_LENGTH
    ]


def sampled_readings(tables: Tables, size: int) -> list[LemmaReading]:
    """A dictionary's rows, or a sample of them. Their lemmas come as forms too, since text is full of lemmas."""
    rows = random.Random(0).sample(range(len(tables)), min(size, len(tables)))
    rows.sort(key=lambda n: (abs(len(tables.lemmas[n]) - 5), n))  # the first words of a rule become its examples
    readings = [LemmaReading(LemmaQuery(tables.forms[n]), tables.lemmas[n], parse_tag(tables.tags[n])) for n in rows]
    listed = {(reading.form, reading.lemma) for reading in readings}
    bare = [LemmaReading(LemmaQuery(r.lemma), r.lemma, ()) for r in readings[:: 1 + (len(tables) > size)]]
    return list(dict.fromkeys([*readings, *(r for r in bare if (r.form, r.lemma) not in listed)]))


def normalized(weights: Mapping[str, float]) -> Ranking:
    total = sum(weights.values())
    return tuple((lemma, weight / total) for lemma, weight in sorted(weights.items(), key=lambda item: -item[1]))


def mixed(parts: Sequence[tuple[Ranking, float]]) -> Ranking:
    """P(lemma) = Σ P(tag) P(lemma | tag), from each tag's ranking and weight."""
    first = parts[0][0]
    if all(ranking == first for ranking, _ in parts):
        return first
    if all(len(ranking) == 1 and ranking[0][0] == first[0][0] for ranking, _ in parts):
        return ((first[0][0], 1.0),)
    weights: dict[str, float] = {}
    for ranking, weight in parts:
        for lemma, probability in ranking:
            weights[lemma] = weights.get(lemma, 0.0) + weight * probability
    return normalized(weights)
