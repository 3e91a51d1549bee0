import random
from collections import Counter

import numpy as np
import pytest
from rapidfuzz.distance import Prefix
from scipy.sparse import csr_matrix

from spacy_wwm.learners.tagging import features
from spacy_wwm.learners.tagging.evidence import BALLOT, GRADES, Evidence, VoteSource, records, tally
from spacy_wwm.learners.tagging.lexicon import FOLDED, RULE, LexiconEntry, TaggedLexicon, lexeme_classes
from spacy_wwm.learners.tagging.lexicon_features import LexiconFeatures
from spacy_wwm.learners.tagging.rules import TagRules
from spacy_wwm.learners.tagging.suffix_swaps import SuffixSwaps, WordFilter
from spacy_wwm.learners.tagging.tagset import Label, TagSet
from spacy_wwm.ml.index import FeatureIndex
from spacy_wwm.ml.keys import conjoin
from spacy_wwm.ml.network import SparseRows
from spacy_wwm.text.case import Casing
from spacy_wwm.text.letters import Letters
from spacy_wwm.text.tags import TagScheme, parse_tag

TAGSET = TagSet(
    [Label("NOUN", f"Gender={g}|Number={n}") for g in ("Fem", "Masc") for n in ("Sing", "Plur")], TagScheme()
)


def some_words(seed, count=60):
    rng = random.Random(seed)
    return list(dict.fromkeys("".join(rng.choices("abä", k=rng.randint(1, 7))) for _ in range(count)))


def lexicon_of(rows):
    return TaggedLexicon.build(Counter(LexiconEntry.of(*row, Casing()) for row in rows), TAGSET, Casing(), {})


def nouns(seed):
    """Plurals add `b` or `ä…a`; a lemma's gender goes by its place."""
    return [
        row
        for i, lemma in enumerate(some_words(seed, 200))
        for row in [(lemma, lemma, i % 2 * 2), (lemma + "b" if i % 3 else f"x{lemma}y", lemma, i % 2 * 2 + 1)]
    ]


def extract(corpus, words):
    evidence = Evidence.with_room(100_000)
    known = corpus.extract(words, words, Letters(words), evidence)
    return known, *evidence.trimmed()[:2]


def cast(corpus, words, source):
    ballots = extract(corpus, words)[2]
    return ballots[ballots["strength"] // GRADES == source]


@pytest.mark.parametrize("seed", range(3))
def test_analyses_are_all_that_trying_every_rule_finds(seed):
    lexicon, words = lexicon_of(nouns(seed)), [*some_words(seed + 10), "xaby", "xbay"]
    expected = [
        (row, rules[kind])
        for row, word in enumerate(words)
        for lemma, kind in zip(lexicon.lemmas, lexicon.lexeme_kinds.tolist())
        for change, rules in lexicon.by_change.items()
        if word in change.apply(lemma) and kind in rules
    ]
    ballots = cast(corpus := LexiconFeatures(lexicon), words, VoteSource.ANALYSIS)
    assert expected and sorted(zip(ballots["word"], ballots["row"] - corpus.first_rows[RULE])) == sorted(expected)


def test_gender_belongs_to_the_lemma_and_number_does_not():
    assert lexeme_classes(lexicon_of(nouns(0)).entries, TAGSET)[:3] == ["POS=NOUN|Gender=Fem"] * 2 + [
        "POS=NOUN|Gender=Masc"
    ]


@pytest.mark.parametrize("seed", range(3))
def test_votes_and_vectors_equal_dense_products(seed):
    rng = np.random.default_rng(seed)
    tags = (rng.random((6, 4)) * (rng.random((6, 4)) < 0.5)).astype(np.float32)
    rows, sources, weights = np.sort(rng.integers(0, 5, 12)), rng.integers(0, 6, 12), rng.random(12) + 0.1
    table = csr_matrix(tags)
    evidence = Evidence.with_room(100)
    evidence.extend(records(BALLOT, 12, word=rows, strength=0, row=sources, weight=weights))
    tally(evidence, SparseRows(table.data, table.indices, table.indptr), TAGSET.features)
    evidence = evidence.trimmed()
    votes = np.zeros((5, 4))
    np.add.at(votes, rows, weights[:, None] * tags[sources])
    assert sorted(zip(evidence.votes["word"], evidence.votes["tag"])) == list(zip(*votes.nonzero()))
    shares = (votes / np.maximum(votes.sum(axis=1, keepdims=True), 1e-9)) @ csr_matrix(tuple(TAGSET.features)).toarray()
    index = FeatureIndex(conjoin("vote", np.zeros(1, int), np.arange(shares.shape[1])))
    embeddings = rng.normal(size=(len(index), 3)).astype(np.float32)
    assert evidence.vectors(5, index, np.eye(len(index), dtype=np.float32)) == pytest.approx(shares, abs=1e-5)
    assert evidence.vectors(5, index, embeddings) == pytest.approx(shares @ embeddings, abs=1e-5)


def test_records_that_find_no_room_are_made_again(monkeypatch):
    corpus, words = LexiconFeatures(lexicon_of(nouns(0))), some_words(1)
    roomy = features.describe(words, corpus, None)
    monkeypatch.setattr(features, "_USUAL_RECORDS", 1)
    assert [part.tolist() for part in features.describe(words, corpus, None)] == [part.tolist() for part in roomy]


def test_a_word_with_no_count_leaves_no_trace():
    lexicon = lexicon_of([("tables", "table", 1), ("cats", "cat", 1)])

    def votes(counts):
        known, found, ballots = extract(LexiconFeatures(lexicon, np.array(counts)), ["tables"])
        return known[0], len(ballots), len(found)

    assert votes([1, 0])[0] and votes([0, 0]) == (False, 0, 0)
    assert votes([0, 1])[:2] == (False, 1)  # only `cats` speaks, by its ending


@pytest.mark.parametrize("source, side, least", [(VoteSource.STEM, 1, 3), (VoteSource.ENDING, -1, 1)])
def test_the_nearest_words_share_the_most_letters(source, side, least):
    listed, words = some_words(0), some_words(1)
    present = np.arange(len(listed)) % 4 > 0
    corpus = LexiconFeatures(lexicon_of((word, "", 0) for word in listed), present.astype(int))
    ballots, others = cast(corpus, words, source), np.array(listed)[present].tolist()
    for row, word in enumerate(words):
        voters = [listed[n] for n in ballots["row"][ballots["word"] == row] - corpus.first_rows[5]]
        most, found = (
            [Prefix.similarity(word[::side], w[::side]) for w in some if w != word] for some in (others, voters)
        )
        assert max(found, default=0) == (max(most) if max(most) >= least else 0) and len(found) == len(voters)


def test_tails_are_the_longest_known_ends():
    listed, words = some_words(0, 300), some_words(1)
    ballots = cast(corpus := LexiconFeatures(lexicon_of((word, "", 0) for word in listed)), words, VoteSource.TAIL)
    ends = [[word[i:] for i in range(1, len(word) - 3) if word[i:] in listed] for word in words]
    tails = {row: listed[tail] for row, tail in zip(ballots["word"], ballots["row"] - corpus.first_rows[FOLDED])}
    assert tails and tails == {i: found[0] for i, found in enumerate(ends) if found}


def test_sister_forms_are_found_by_their_keys():
    listed, words, endings = some_words(0, 300), some_words(1), ["", "a", "äb", "bba"]
    rows, cuts, keys = SuffixSwaps(endings).keys(Letters(words))
    stems = [(i, word.removesuffix(end)) for i, word in enumerate(words) for end in endings if word.endswith(end)]
    stems = [(i, stem) for i, stem in stems if len(stem) > 1]
    assert [(row, words[row].removesuffix(endings[cut])) for row, cut in zip(rows, cuts)] == stems
    assert WordFilter.of(listed).holds(keys).tolist() == [
        [stem + end in listed for end in endings] for _, stem in stems
    ]


def test_a_full_filter_seldom_holds_a_stranger():
    held = WordFilter.of([f"w{i}" for i in range(100_000)])
    keys = SuffixSwaps([""]).keys(Letters([f"w{i}" for i in range(90_000, 120_000)]))[2]
    assert held.holds(keys)[:10_000].all() and held.holds(keys)[10_000:].mean() < 0.005


def test_rules_state_their_counts():
    rows = [("cats", "cat", 1), ("dogs", "dog", 1), ("oxen", "ox", 1), ("bus", "bus", 0)]
    rules = {row.rule: row[1:] for row in TagRules(lexicon_of(rows)).rows}
    assert rules["/X/ -> /Xs/ Gender=Fem|Number=Plur|POS=NOUN"] == (2 / 4, 2, ("cat -> cats", "dog -> dogs"))
    assert rules["/Xs/ Gender=Fem|Number=Plur|POS=NOUN"] == (2 / 3, 2, ("cats", "dogs"))


@pytest.mark.parametrize("text", ["POS=NOUN|Case=Dat|NN", "N;DAT;PL", "VBZ", "POS=noun|Case=Dat", "a=b=c|=", "POS=X"])
def test_a_label_holds_all_of_its_tag(text):
    assert parse_tag(TAGSET.name_of(Label.of(parse_tag(text), TagScheme()))) == parse_tag(text)
