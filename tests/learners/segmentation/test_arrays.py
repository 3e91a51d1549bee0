"""The array algorithms, each against a plain or exhaustive version of itself."""

import random
from itertools import combinations, pairwise

import numpy as np
import pytest

from spacy_wwm.learners.segmentation.chains import sigmoid
from spacy_wwm.learners.segmentation.crf import substring_lattice
from spacy_wwm.learners.segmentation.features import window_keys
from spacy_wwm.learners.segmentation.steps import StepKind
from spacy_wwm.learners.segmentation.train import GoldAnalyses, train_boundaries, train_derivations
from spacy_wwm.learners.segmentation.trie import Trie
from spacy_wwm.learners.segmentation.wordlist import RankedWords, commonest
from spacy_wwm.ml.spans import WordBatch


def random_words(count, longest=6, seed=0):
    rng = random.Random(seed)
    return list(dict.fromkeys("".join(rng.choices("abé𐐷", k=rng.randint(1, longest))) for _ in range(count)))


def all_cuts(word):
    return [cuts for size in range(len(word)) for cuts in combinations(range(1, len(word)), size)]


def test_substrings_share_a_key_just_when_they_are_equal():
    letters = WordBatch(random_words(200))
    spans = letters.substrings()
    keys = letters.between(spans.starts, spans.ends).tolist()
    texts = [letters.text()[start:end] for start, end in zip(spans.starts, spans.ends)]
    assert len(set(keys)) == len(set(texts)) == len(set(zip(keys, texts)))


def test_trie_sums():
    words = random_words(50)
    trie = Trie(words)
    nodes = [trie.letters.text()[start:end] for start, end in zip(trie.starts, trie.ends)]
    assert sorted(nodes) == sorted({word[: i + 1] for word in words for i in range(len(word))})
    assert trie.sum_down(np.ones(len(trie))).tolist() == list(map(len, nodes))
    assert trie.sum_up(np.ones(len(trie))).tolist() == [sum(n.startswith(node) for n in nodes) for node in nodes]


def test_lexicon_ranks_and_completions():
    wordlist = RankedWords({"bake": 90, "baka": 5, "to": 5, "a": 1})
    keys = WordBatch(["bake", "to", "a", "bak"]).word_keys()
    assert wordlist.commonness(keys) == pytest.approx([np.log(4), np.log(4 / 3), 0, -1])
    assert wordlist.completion(keys)[0].tolist() == [0, 0, 0, ord("e")]


def test_a_sorted_list_without_counts_is_sampled_throughout():
    words = sorted(random_words(500))
    assert {word[0] for word in commonest(dict.fromkeys(words, 1), 40)} == set("abé𐐷")


def test_marginals_match_enumeration():
    words = random_words(12)
    letters = WordBatch(words)
    spans = letters.substrings()
    lattice = substring_lattice(letters, spans)
    numbers = {span: number for number, span in enumerate(zip(spans.starts, spans.ends))}
    scores = np.random.default_rng(0).normal(size=len(spans.words)) * 3
    gold = GoldAnalyses({word: list(map(list, all_cuts(word))) for word in words})
    expected, partitions = np.zeros(len(scores)), []
    for start, word in zip(letters.starts, words):
        paths = [
            [numbers[span] for span in pairwise(start + np.array([0, *cuts, len(word)]))] for cuts in all_cuts(word)
        ]
        weights = np.exp([scores[path].sum() for path in paths])
        partitions.append(np.log(weights.sum()))
        for path, weight in zip(paths, weights):
            expected[path] += weight / weights.sum()
    for computed in lattice.marginals(scores), gold.marginals(scores):
        assert computed[0] == pytest.approx(partitions) and computed[1] == pytest.approx(expected)


def test_the_boundary_model_learns_a_context():
    letters, unseen = WordBatch(random_words(400, 8)), WordBatch(random_words(30, 8, seed=1))
    model = train_boundaries(window_keys(letters), (letters.codes[letters.gaps()[1]] == ord("b")).astype(float))
    assert np.array_equal(sigmoid(model.scores(window_keys(unseen))) > 0.5, unseen.codes[unseen.gaps()[1]] == ord("b"))


def test_cut_probabilities_match_a_recursion_over_strings():
    rng = random.Random(0)
    stems = ["".join(rng.choice("ptkmsl") + rng.choice("aiu") for _ in range(3)) for _ in range(60)]
    words = [stem + ending for stem in stems for ending in ("", "ler", "den", "lerden") if rng.random() < 0.8]
    words += [stem[:-1] + "om" for stem in stems] + ["ge" + stem for stem in stems[:30]]
    derivations = train_derivations(dict.fromkeys(words, 1), words, mirrored=False)

    def recurse(string):
        graph = derivations.graph([string])
        steps, posteriors = graph.steps, graph.posteriors()
        own = steps.child == steps.trie.words[0]
        assert posteriors.steps[own].sum() + posteriors.roots[steps.trie.words[0]] == pytest.approx(1)
        result = np.zeros(len(string) + 1)
        for step in np.flatnonzero(own & (posteriors.steps > 1e-3)):
            cut, kind, share = steps.cut[step], steps.kind[step], posteriors.steps[step]
            [base] = steps.spell_bases(np.array([step]))
            result[cut] += share
            if kind >= StepKind.COMPOUND:
                result[cut:] += share * recurse(base)
            if kind != StepKind.PREFIX:
                result[:cut] += share * recurse(base if kind <= StepKind.SUFFIX else string[:cut])[:cut]
        return result

    tests = [stems[0] + "lerden", "ge" + stems[1] + "den", "ge" + stems[2][:-1] + "om", stems[3] + stems[4] + "ler"]
    expected = np.concatenate([recurse(word)[1:-1] for word in tests])
    assert expected.sum() > 5
    assert derivations.probabilities(tests) == pytest.approx(expected, abs=0.05)


def test_the_keys_are_those_that_saved_models_hold():
    batch = WordBatch(["ab", "ü"])
    base, edged = 0xD6E8FEB86659FD93, batch.between(batch.starts - 1, batch.ends + 1).tolist()
    assert batch.word_keys().tolist() == [(ord("a") * base + ord("b")) % 2**64, ord("ü")]
    assert edged[1] == (base**2 + ord("ü") * base + 1) % 2**64
