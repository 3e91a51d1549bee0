import random
from collections import Counter

import numpy as np
import pytest
from rapidfuzz.distance import Prefix
from scipy.sparse import csr_matrix

from spacy_wwm.learners.tagging.evidence import Evidence, Witness
from spacy_wwm.learners.tagging.lexicon import Entry, Lexicon, lexeme_classes
from spacy_wwm.learners.tagging.neighbours import Neighbours
from spacy_wwm.learners.tagging.rules import Rulebook
from spacy_wwm.learners.tagging.sisters import Sisters, WordFilter
from spacy_wwm.learners.tagging.tagset import Label, TagSet
from spacy_wwm.learners.tagging.witnesses import Witnesses
from spacy_wwm.ml.loglinear import FeatureIndex, conjoin
from spacy_wwm.text.case import Casing
from spacy_wwm.text.letters import Letters
from spacy_wwm.text.tags import parse_tag

TAGSET = TagSet([Label("NOUN", f"Gender={g}|Number={n}") for g in ("Fem", "Masc") for n in ("Sing", "Plur")])


def some_words(seed, count=60):
    rng = random.Random(seed)
    return list(dict.fromkeys("".join(rng.choices("abä", k=rng.randint(1, 7))) for _ in range(count)))


def lexicon_of(rows):
    return Lexicon(Counter(Entry.of(*row, Casing()) for row in rows), TAGSET, Casing(), {})


def nouns(seed):
    """Plurals add `b` or `ä…a`; a lemma's gender goes by its place."""
    return [
        row
        for i, lemma in enumerate(some_words(seed, 200))
        for row in [(lemma, lemma, i % 2 * 2), (lemma + "b" if i % 3 else f"x{lemma}y", lemma, i % 2 * 2 + 1)]
    ]


@pytest.mark.parametrize("seed", range(3))
def test_analyses_are_all_that_trying_every_rule_finds(seed):
    lexicon, words = lexicon_of(nouns(seed)), [*some_words(seed + 10), "xaby", "xbay"]
    expected = {
        (row, lexeme, lexicon.rules.get((change, kind), -1))
        for row, word in enumerate(words)
        for (lemma, kind), lexeme in lexicon.lexemes.items()
        for change in lexicon.by_change
        if word in change.apply(lemma)
    }
    assert expected and sorted(zip(*lexicon.analyses(Letters(words)))) == sorted(expected)


def test_gender_belongs_to_the_lemma_and_number_does_not():
    assert lexeme_classes(lexicon_of(nouns(0)).entries, TAGSET)[:3] == ["POS=NOUN|Gender=Fem"] * 2 + [
        "POS=NOUN|Gender=Masc"
    ]


@pytest.mark.parametrize("seed", range(3))
def test_votes_and_vectors_equal_dense_products(seed):
    rng = np.random.default_rng(seed)
    tags = (rng.random((6, 4)) * (rng.random((6, 4)) < 0.5)).astype(np.float32)
    rows, sources, weights = np.sort(rng.integers(0, 5, 12)), rng.integers(0, 6, 12), rng.random(12) + 0.1
    evidence = Evidence(5, TAGSET)
    evidence.hear(Witness.FORM, np.zeros(5, int), rows, sources, csr_matrix(tags), weights)
    votes = np.zeros((5, 4))
    np.add.at(votes, rows, weights[:, None] * tags[sources])
    assert ((evidence.votes().toarray() > 0) == (votes > 0)).all()
    shares = (votes / np.maximum(votes.sum(axis=1, keepdims=True), 1e-9)) @ TAGSET.features.toarray()
    index = FeatureIndex(conjoin("vote", np.zeros(1, int), np.arange(shares.shape[1])))
    embeddings = rng.normal(size=(len(index), 3)).astype(np.float32)
    assert evidence.features(index).toarray() == pytest.approx(shares, abs=1e-5)
    assert evidence.vectors(index, embeddings) == pytest.approx(shares @ embeddings, abs=1e-5)


def test_a_word_with_no_count_leaves_no_trace():
    lexicon = lexicon_of([("tables", "table", 1), ("cats", "cat", 1)])

    def votes(counts):
        evidence = Evidence(1, TAGSET)
        known = Witnesses(lexicon, np.array(counts)).testify(["tables"], ["tables"], Letters(["tables"]), evidence)
        return known[0], evidence.votes().nnz, evidence.features(FeatureIndex.fit(evidence.keys())).nnz

    assert votes([1, 0])[0] and votes([0, 0]) == (False, 0, 0)
    assert votes([0, 1])[:2] == (False, 1)  # only `cats` speaks, by its ending


@pytest.mark.parametrize("backwards", [False, True])
def test_the_nearest_words_share_the_most_letters(backwards):
    listed, words, side = some_words(0), some_words(1), -1 if backwards else 1
    present = np.arange(len(listed)) % 4 > 0
    own = np.array([listed.index(word) if word in listed else -1 for word in words])
    _, shared = Neighbours(listed).in_order(present, backwards).nearest(Letters(words), own, 2)
    others = np.array(listed)[present].tolist()
    assert shared.max(axis=1).tolist() == [
        max(Prefix.similarity(word[::side], other[::side]) for other in others if other != word) for word in words
    ]


def test_tails_are_the_longest_known_ends():
    listed, words = some_words(0), some_words(1)
    rows, tails = Neighbours(listed).tails(Letters(words), np.ones(len(listed), bool), 2)
    ends = [[word[i:] for i in range(1, len(word) - 1) if word[i:] in listed] for word in words]
    assert {row: listed[tail] for row, tail in zip(rows, tails)} == {
        i: found[0] for i, found in enumerate(ends) if found
    }


def test_sister_forms_are_found_by_their_keys():
    listed, words, endings = some_words(0, 300), some_words(1), ["", "a", "äb", "bba"]
    rows, cuts, keys = Sisters(endings).swaps(Letters(words))
    stems = [(i, word.removesuffix(end)) for i, word in enumerate(words) for end in endings if word.endswith(end)]
    stems = [(i, stem) for i, stem in stems if len(stem) > 1]
    assert [(row, words[row].removesuffix(endings[cut])) for row, cut in zip(rows, cuts)] == stems
    assert WordFilter.of(listed).holds(keys).tolist() == [
        [stem + end in listed for end in endings] for _, stem in stems
    ]


def test_a_full_filter_seldom_holds_a_stranger():
    held = WordFilter.of([f"w{i}" for i in range(100_000)])
    keys = Sisters([""]).swaps(Letters([f"w{i}" for i in range(90_000, 120_000)]))[2]
    assert held.holds(keys)[:10_000].all() and held.holds(keys)[10_000:].mean() < 0.005


def test_rules_state_their_counts():
    rows = [("cats", "cat", 1), ("dogs", "dog", 1), ("oxen", "ox", 1), ("bus", "bus", 0)]
    rules = {row.rule: row[1:] for row in Rulebook(lexicon_of(rows)).rows}
    assert rules["/X/ -> /Xs/ Gender=Fem|Number=Plur|POS=NOUN"] == (2 / 4, 2, ("cat -> cats", "dog -> dogs"))
    assert rules["/Xs/ Gender=Fem|Number=Plur|POS=NOUN"] == (2 / 3, 2, ("cats", "dogs"))


@pytest.mark.parametrize("text", ["POS=NOUN|Case=Dat|NN", "N;DAT;PL", "VBZ", "POS=noun|Case=Dat", "a=b=c|=", "POS=X"])
def test_a_label_holds_all_of_its_tag(text):
    assert parse_tag(str(Label.of(parse_tag(text)))) == parse_tag(text)
