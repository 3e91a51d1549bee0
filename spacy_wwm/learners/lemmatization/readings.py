"""The training data as readings: a form with a lemma and a tag, and how often it had them."""

import random
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from ...data.records import Sentence, Tables
from ...limits import MAX_WORD_LENGTH
from ...text.tags import Tag, parse_tag

Ranking = tuple[tuple[str, float], ...]
"""(lemma, probability) pairs, the likeliest first."""


class Query(NamedTuple):
    """A word to lemmatize. `initial` marks a capital that may be there only because a sentence begins."""

    form: str
    initial: bool = False


class Reading(NamedTuple):
    form: str
    initial: bool
    lemma: str
    tag: Tag
    tokens: int


def opens_sentence(previous: str | None) -> bool:
    """Whether a word may be capitalised for its place alone, after this token. It needs no sentence boundaries."""
    return previous is None or previous[-1:] in _OPENERS or "\n" in previous


_OPENERS = frozenset(".!?…:\"'«»„“”‘¿¡-–—*•։؟।。")


def corpus_readings(sentences: Iterable[Sentence]) -> list[Reading]:
    """The readings of the tokens that have a lemma, the commonest first."""
    tokens = Counter(
        (word, word.form[0].isupper() and opens_sentence(sentence[i - 1].form if i else None))
        for sentence in sentences
        for i, word in enumerate(sentence)
        if word.lemma
    )
    return [
        Reading(word.form, initial, word.lemma, word.tag, count)
        for (word, initial), count in tokens.most_common()
        if max(len(word.form), len(word.lemma)) <= MAX_WORD_LENGTH and not word.lemma.isspace()
    ]


def sampled_readings(tables: Tables, size: int) -> list[Reading]:
    """A dictionary's rows, or a sample of them. Their lemmas come as forms too, since text is full of lemmas."""
    rows = random.Random(0).sample(range(len(tables)), min(size, len(tables)))
    rows.sort(key=lambda n: (abs(len(tables.lemmas[n]) - 5), n))  # the first words of a rule become its examples
    readings = [Reading(tables.forms[n], False, tables.lemmas[n], parse_tag(tables.tags[n]), 1) for n in rows]
    listed = {(reading.form, reading.lemma) for reading in readings}
    bare = [Reading(r.lemma, False, r.lemma, (), 1) for r in readings[:: 1 + (len(tables) > size)]]
    return list(dict.fromkeys([*readings, *(r for r in bare if (r.form, r.lemma) not in listed)]))


def normalized(weights: Mapping[str, float]) -> Ranking:
    total = sum(weights.values())
    return tuple((lemma, weight / total) for lemma, weight in sorted(weights.items(), key=lambda item: -item[1]))


def mixed(parts: Sequence[tuple[Ranking, float]]) -> Ranking:
    """P(lemma) = Σ P(tag) P(lemma | tag), from each tag's ranking and weight."""
    first = parts[0][0]
    if len(parts) == 1 or all(ranking == first for ranking, _ in parts):
        return first
    weights: dict[str, float] = {}
    for ranking, weight in parts:
        for lemma, probability in ranking:
            weights[lemma] = weights.get(lemma, 0.0) + weight * probability
    return normalized(weights)
