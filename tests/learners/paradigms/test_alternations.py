"""A made-up language in which a stem's e becomes ie in the singular. No seed does that."""

from itertools import product

import numpy as np
import spacy

from spacy_wwm.learners.paradigms.alternations import find_alternations
from spacy_wwm.learners.paradigms.frames import Alternation
from spacy_wwm.learners.paradigms.variants import TableVariants

ENDINGS = {
    "V;INF": "ar",
    "V;PTCP": "ado",
    "V;PRS;1;SG": "o",
    "V;PRS;2;SG": "as",
    "V;PRS;3;SG": "a",
    "V;PRS;1;PL": "amos",
    "V;PRS;2;PL": "ais",
    "V;PST;3;PL": "aron",
}
SINGULAR = (2, 3, 4)
SEEDS = ["tap", "mol", "kum", "pit", "lem", "sut", "nak", "fen"]
CHANGING = [f"{onset}e{coda}" for onset, coda in zip(["br", "kl", "tr", "fl", "pr", "gr", "sp", "st"], "nmltspkn")]


def table(stem, changes=False):
    return [(stem.replace("e", "ie") if changes and "SG" in tag else stem) + ending for tag, ending in ENDINGS.items()]


def found(words, stems):
    variants = TableVariants([(f"{stem}ar", table(stem)) for stem in SEEDS], words)
    tags = [tuple(tag.split(";")) for tag in ENDINGS]
    evidence = dict.fromkeys(words, 5.0)
    return find_alternations(variants, [f"{stem}ar" for stem in stems], evidence, tags, np.ones(len(tags)).tolist())


def test_slots_that_many_lemmas_fill_with_one_other_stem_are_an_alternation():
    words = [form for stem in CHANGING for form in table(stem, True)]
    assert found(words, CHANGING) == {Alternation(True, SINGULAR): [f"{stem}ar" for stem in CHANGING]}
    assert found(words, CHANGING[:3]) == {}


def test_a_slot_that_the_text_never_shows_follows_its_like():
    words = [form for stem in CHANGING for form in table(stem, True) if not form.endswith("as")]
    assert list(found(words, CHANGING)) == [Alternation(True, SINGULAR)]


def test_another_lemma_does_not_fill_the_gaps():
    words = [form for stem in CHANGING for form in (*table(stem, True), *table(stem.replace("e", "ie")))]
    assert found(words, CHANGING) == {}


def test_a_saved_lexicon_applies_the_alternation_to_a_lemma_outside_it():
    regular = ["".join(letters) for letters in product("bdgv", "aou", "lmt")]
    words = {form: 50 for stem in [*SEEDS, *regular] for form in table(stem)}
    words |= {form: 50 for stem in CHANGING for form in table(stem, True)}
    words |= {"zienko": 20, "zienka": 20, "zenkado": 20, "zenkamos": 20}
    nlp = spacy.blank("xx")
    rows = [(f"{stem}ar", form, tag) for stem in SEEDS for form, tag in zip(table(stem), ENDINGS)]
    paradigms = nlp.add_pipe("wwm_paradigms")
    paradigms.initialize(lambda: [], nlp=nlp, tables=rows, words=words)
    loaded = spacy.blank("xx").add_pipe("wwm_paradigms").from_bytes(paradigms.to_bytes())
    assert loaded.learner.word_classes[0].alternations == paradigms.learner.word_classes[0].alternations != []
    assert loaded.inflect("brenar", "V;PRS;1;SG") == "brieno"
    assert loaded.inflect("zenkar", "V;PRS;2;SG") == "zienkas"
    assert loaded.inflect("zenkar", "V;PRS;2;PL") == "zenkais"
