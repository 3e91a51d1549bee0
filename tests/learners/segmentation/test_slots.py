"""The slot model against the enumeration of analyses, and the default on short lists of made-up languages."""

import random
from itertools import accumulate

import numpy as np
import pytest

from spacy_wwm.learners.segmentation.hyperparameters import HYPER
from spacy_wwm.learners.segmentation.slots import SlotModel
from spacy_wwm.learners.segmentation.train import train_chains
from spacy_wwm.ml.spans import WordBatch

PREFIXES = [
    ["ha", "", "", ""],
    ["a", "wa", "ku", "ni", "tu", "ki"],
    ["li", "na", "ta", "me"],
    ["m", "ji", "zi", "", ""],
]
SUFFIXES = [["ish", "ik", "w", "", "", ""], ["a", "a", "e"]]


def verbs(count):
    """Each word's morphs. Few stems recur, and no word is built on another."""
    rng = random.Random(0)
    syllables = [consonant + vowel for consonant in "bdfghklmnprstvyz" for vowel in "aeiou"]
    stems = ["".join(rng.choices(syllables, k=rng.randint(2, 3)))[:-1] for _ in range(count)]
    words = [list(filter(None, map(rng.choice, [*PREFIXES, stems, *SUFFIXES]))) for _ in range(count)]
    return {"".join(morphs): morphs for morphs in words}


def test_cut_probabilities_match_enumeration():
    words = [word for word in verbs(600) if len(word) < 11]
    model = SlotModel(words)
    probabilities = model.fit()
    letters = WordBatch(words)
    spans = letters.substrings(HYPER.max_stem_length)
    first, later, *affixes, skips = np.split(np.exp(model.scores()), model.group_ends)
    arcs = np.split(model.arcs, model.group_ends)
    tables = [dict(zip(zip(spans.starts[a], spans.ends[a]), w)) for a, w in zip(arcs, [first, later, *affixes])]
    stem = HYPER.prefix_slots
    levels = [*tables[2 : 2 + stem], tables[0], *tables[2 + stem :]]
    skips = [*skips[:stem], 0, *skips[stem:]]

    def analyses(place, end, level):
        """(weight, the ends of the morphs) of each way to finish the word."""
        if level == len(levels) and place == end:
            yield 1.0, ()
        if level < len(levels) and skips[level]:
            yield from ((skips[level] * weight, ends) for weight, ends in analyses(place, end, level + 1))
        table, following = (levels[level], level + 1) if level < len(levels) else (tables[1], stem + 1)
        for cut in range(place + 1, end + 1):
            for weight, ends in analyses(cut, end, following) if (place, cut) in table else ():
                yield table[place, cut] * weight, (cut, *ends)

    expected = []
    for start, end in zip(letters.starts[:20], letters.ends):
        found = list(analyses(start, end, 0))
        total = sum(weight for weight, _ in found)
        expected += [sum(weight for weight, ends in found if gap in ends) / total for gap in range(start + 1, end)]
    assert sum(expected) > 20
    assert probabilities[: len(expected)] == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("backwards", [False, True])
def test_chains_of_short_affixes_are_found_in_a_short_list(backwards):
    gold = verbs(1500)
    if backwards:
        gold = {word[::-1]: [morph[::-1] for morph in morphs[::-1]] for word, morphs in gold.items()}
    model = train_chains(dict.fromkeys(gold, 1))
    found = {(word, cut) for word, cuts in zip(gold, model.cuts(list(gold))) for cut in cuts}
    wanted = {(word, cut) for word, morphs in gold.items() for cut in accumulate(map(len, morphs[:-1]))}
    assert model.derivations.mirrored != backwards
    assert 2 * len(found & wanted) / (len(found) + len(wanted)) > 0.8


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("words", [["ab"], ["a", "b", "cd"], ["ab" * 50], ["日本", "日本語", "語"], ["aaa", "aaaa"]])
def test_odd_lists_give_probabilities(words):
    probabilities = SlotModel(words).fit()
    assert len(probabilities) == sum(len(word) - 1 for word in words)
    assert np.all((probabilities >= 0) & (probabilities <= 1))
