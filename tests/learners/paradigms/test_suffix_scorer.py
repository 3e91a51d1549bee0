from random import Random

from spacy_wwm.learners.paradigms.features import SuffixFrequencyScorer


def test_counts_equal_those_of_a_scan():
    random = Random(0)
    words = {"".join(random.choices("abä𐐨", k=random.randint(1, 6))) for _ in range(500)}
    scorer = SuffixFrequencyScorer(words)
    for ending in ("".join(random.choices("abä𐐨z", k=random.randint(0, 4))) for _ in range(200)):
        assert scorer.count(ending) == sum(word.endswith(ending) for word in words)


def test_words_that_end_alike_settle_the_table_of_a_lemma_that_is_not_in_the_text():
    scorer = SuffixFrequencyScorer(
        stem + ending for stem in ("nuk", "rom", "pys") for ending in ("ahtaa", "ahdan", "ahdit")
    )
    right, wrong = ("juolahtaa", "juolahdan", "juolahdit"), ("juolahtaa", "juolahtan", "juolahtit")
    weights = scorer.reweigh("juolahtaa", {wrong: 0.8, right: 0.2})
    assert weights[right] > weights[wrong] > 0


def test_a_text_without_rhymes_leaves_the_weights_alone():
    tables = {("Haus", "Häuser"): 0.3, ("Haus", "Hause"): 0.7}
    assert SuffixFrequencyScorer(["tisch", "tische"]).reweigh("Haus", tables) == tables
