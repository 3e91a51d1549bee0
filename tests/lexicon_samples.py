"""A small language in the manner of German, whose families are known."""

import random
from itertools import product

_ONSETS, _CODAS = ["b", "d", "fl", "gr", "k", "m", "pr", "schl", "tr", "w"], ["ch", "ck", "ft", "lb", "mpf", "nd", "rk"]
STEMS = random.Random(0).sample(["".join(parts) for parts in product(_ONSETS, "aeiou", _CODAS)], 160)
VERBS, NOUNS = [stem + "en" for stem in STEMS[:80]], [stem + "ung" for stem in STEMS[80:]]
COMPOUNDS = [f"{a}s{b}" for a, b in zip(NOUNS[:12], NOUNS[12:24])]


def rows():
    """(lemma, form, tag, count)"""
    for rank, verb in enumerate(VERBS):
        count, stem = 64_000 // (rank + 1), verb[:-2]
        yield from [(verb, verb, "V;NFIN", count), (verb, stem + "st", "V;2", count // 8)]
        yield from [(verb, stem + "te", "V;PST", count // 4), (verb, f"ge{stem}t", "V;PTCP", count // 4)]
        for prefix in ("er", "be", "an") if rank % 2 else ():
            yield prefix + verb, prefix + verb, "V;NFIN", count // 8
    for rank, noun in enumerate(NOUNS):
        count = 64_000 // (rank + 1)
        yield from [(noun, noun, "N;SG", count), (noun, noun + "en", "N;PL", count // 4)]
    yield from ((word, word, "N;SG", 5) for word in COMPOUNDS)


COUNTS = {form: count for _, form, _, count in rows()}
LEMMAS = {form: lemma for lemma, form, _, _ in rows()}
HIDDEN = [verb[:-2] + "te" for verb in VERBS[5::10]] + [noun + "en" for noun in NOUNS[5::10]]
WORDS = {word: count for word, count in COUNTS.items() if word not in HIDDEN}
