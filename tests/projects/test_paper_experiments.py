"""The papers' own experiments in the benchmark project, on the samples."""

import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SAMPLES = ROOT / "examples" / "data"
sys.path.insert(0, str(ROOT / "projects" / "benchmarks"))

from bench import lexicon, segmentation  # noqa: E402


@pytest.mark.parametrize("supervised", [False, True])
def test_known_lemmas_and_tags_help_word_insertion(supervised):
    train, test = SAMPLES / "german_train.conllu", SAMPLES / "german_dev.conllu"
    some, every = (lexicon.insertion(train, train, test, known, supervised) for known in ("training", "all"))
    assert every["lemma"] > some["lemma"] and some["lemma_given_tag"] > some["lemma"]
    assert 0 < every["lemma_and_tag"] <= min(every["lemma"], every["tag"])


def test_the_word_pair_measure(tmp_path):
    (gold := tmp_path / "gold.tsv").write_text("cats\tcat s\ndogs\tdog s\nbus\tbus\n")
    precision, recall = (1 / 2 + 1 / 2 + 0) / 3, 1
    f1 = 200 * precision * recall / (precision + recall)
    assert segmentation.pair_f1(lambda word: [word[:-1], "s"], gold) == pytest.approx(f1)
    assert segmentation.pair_f1(lambda word: [word], gold) == 0


def test_a_short_list_is_the_commonest_words_and_the_test_words():
    files = SAMPLES / "english_words.txt", SAMPLES / "english_morphs_dev.tsv"
    assert segmentation.few_words("en", *files, 5000)["f1"] > segmentation.few_words("en", *files, 0)["f1"]
