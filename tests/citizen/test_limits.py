"""The limits at run time. Those of training are the readers'."""

import gc
import tracemalloc
import unicodedata

import pytest
from six_samples import NAMES, PAST, copy_of, trained
from spacy.tokens import Doc

from spacy_wwm.ml.cache import Cache
from spacy_wwm.text.case import compose

MARKS = "a" + "\u0301" * 50_000 + "\u0316" * 50_000
ENDLESS = {"letters": "ab" * 50_000, "capitals": "A" * 100_000, "hyphens": "a-" * 50_000, "marks": MARKS}


@pytest.mark.parametrize("word", ENDLESS.values(), ids=ENDLESS)
def test_an_endless_token_passes_through(word):
    nlp = trained()
    _, token, after = nlp(Doc(nlp.vocab, ["Die", word, "Kinder"]))
    assert token.lemma_ == token._.wwm_root == word and token._.wwm_morphs == [word]
    assert token._.wwm_base is token._.wwm_lexeme is token._.wwm_inflect(PAST) is None
    assert (after.lemma_, after._.wwm_morphs) == ("Kind", ["Kind", "er"])


def test_methods_pass_an_endless_word_through():
    tagger, lemmatizer, inflector, paradigms, lexicon, segmenter = map(trained().get_pipe, NAMES)
    word = ENDLESS["letters"]
    assert tagger.guess(word) and lemmatizer.analyze(word)[0].lemma == lemmatizer.explain(word).lemma == word
    assert {*inflector.paradigm(word).values(), *paradigms.paradigm(word).values()} == {word}
    assert lexicon.family(word) == segmenter.segment(word) == [word]


def test_no_endless_run_of_marks_is_sorted_whole(monkeypatch):
    normalize, lengths = unicodedata.normalize, []
    monkeypatch.setattr(unicodedata, "normalize", lambda form, text: lengths.append(len(text)) or normalize(form, text))
    assert compose("Tu\u0308r " * 500) == "Tür " * 500
    lengths.clear()
    assert len(compose(MARKS)) >= len(MARKS) - 1 and max(lengths) < 1000


def test_endless_tokens_are_not_kept():
    nlp = copy_of(*NAMES)

    def run(numbers):
        with nlp.memory_zone():
            nlp(Doc(nlp.vocab, [f"w{number}" + "ab" * 50_000 for number in numbers]))
        gc.collect()

    run([0])
    tracemalloc.start()
    run(range(1, 21))
    kept, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert kept < 500_000


def test_caches_and_vocab_stay_bounded():
    nlp = copy_of(*NAMES)
    owners = [owner for _, component in nlp.pipeline for owner in (component, component.learner)]
    caches = [value for owner in owners for value in vars(owner).values() if isinstance(value, Cache)]
    for cache in caches:
        cache.size = 25
    sizes = set()
    for first in "bdfgk":
        with nlp.memory_zone():
            doc = nlp(" ".join(f"{first}{vowel}{last}en" for vowel in "aeiou" for last in "lmnr"))
            assert set(filter(None, [token._.wwm_inflect(PAST) for token in doc]))
        assert 0 < max(map(len, caches)) <= 25
        sizes.add(len(nlp.vocab.strings))
    assert len(sizes) == 1
