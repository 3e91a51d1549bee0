from collections import Counter

import numpy as np
import pytest
from lexicon_samples import COUNTS, HIDDEN, LEMMAS, NOUNS, VERBS, WORDS, rows
from scipy.sparse import csr_matrix

from spacy_wwm.data.records import WordList
from spacy_wwm.learners.lexicon.candidates import propose
from spacy_wwm.learners.lexicon.pairing import pair_up
from spacy_wwm.learners.lexicon.train import train_network
from spacy_wwm.ml.spans import Spans
from spacy_wwm.rules.pattern import Change, Rule

METHODS = ["ranked", "generative"]


def test_proposals_are_the_unlisted_words_that_the_rules_make():
    words = list(WORDS)
    rules = [Rule(Change(old_end="en", new_end="te")), Rule(Change("ge", "er", "", "", "t", "en"))]
    proposals, _ = propose(Spans(words), [()] * len(words), rules)
    made = [rules[rule].change.apply(words[base])[0] for base, rule in zip(proposals.bases, proposals.rules)]
    assert Spans(made).word_keys().tolist() == proposals.keys.tolist()
    assert {word for word in HIDDEN if word.endswith("te")} <= set(made) and not set(made) & set(words)


def test_the_network_learns_from_rules_and_from_features():
    rng = np.random.default_rng(0)
    rules, dense = rng.integers(2, size=60_000), rng.normal(size=(60_000, 3)).astype(np.float32)
    sparse, labels = csr_matrix(np.eye(2, dtype=np.float32)[rules]), (dense[:, 0] + 2 * rules > 1).astype(np.float32)
    network = train_network(sparse, dense, np.zeros(len(labels), np.float32), labels)
    assert np.mean((network.correction(sparse, dense) > 0) == labels) > 0.97


def listed(words):
    return WordList(dict.fromkeys(words, 1))


@pytest.mark.parametrize("method", METHODS)
def test_lemmas_that_the_list_lacks_are_back_formed(method):
    missing = VERBS[::8] + NOUNS[30::8]
    lemmas = listed(lemma for lemma in LEMMAS.values() if lemma not in missing)
    pairs = [(lemma, LEMMAS[form]) for lemma, form, _ in pair_up(listed(COUNTS), lemmas, method)]
    assert all(ours == right for ours, right in pairs if right not in missing)
    assert Counter(ours == right for ours, right in pairs if right in missing)[True] >= 40


@pytest.mark.parametrize("method", METHODS)
def test_pairs_keep_tags_and_spellings(method):
    forms = {form.title() if tag[0] == "N" else form: [tag] for _, form, tag, _ in rows()}
    words = WordList(dict.fromkeys([*forms, "1984"], 1), tags=forms)
    lemmas = listed(lemma.title() if tag[0] == "N" else lemma for lemma, _, tag, _ in rows())
    found = list(pair_up(words, lemmas, method))
    assert (NOUNS[0].title(), NOUNS[0].title() + "en", "N;PL") in found
    assert found[-1] == ("1984", "1984", "")


def test_without_lemmas_a_word_gets_its_familys_base_form():
    found = {form: lemma for lemma, form, _ in pair_up(WordList(COUNTS, True), WordList(), "ranked")}
    assert {found[word] for word in (VERBS[1], VERBS[1][:-2] + "te", "be" + VERBS[1])} == {VERBS[1]}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("words, lemmas", [(["a"], []), (["a"], ["b"]), (["1"], ["x"]), (["cat", "dog"], ["cat"])])
def test_tiny_lists_are_paired(method, words, lemmas):
    assert pair_up(listed(words), listed(lemmas), method).forms == words
