"""A made-up language in which a stem's e becomes ie in the singular. No seed does that."""

from itertools import product

import spacy

from spacy_wwm.learners.paradigms.frames import Alternation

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


def test_an_alternation_that_format_1_found_in_its_text_is_still_applied():
    regular = ["".join(letters) for letters in product("bdgv", "aou", "lmt")]
    words = {form: 50 for stem in [*SEEDS, *regular] for form in table(stem)}
    words |= {form: 50 for stem in CHANGING for form in table(stem, True)}
    words |= {"zienko": 20, "zienka": 20, "zenkado": 20, "zenkamos": 20}
    rows = [(f"{stem}ar", form, tag) for stem in SEEDS for form, tag in zip(table(stem), ENDINGS)]
    paradigms = spacy.blank("xx").add_pipe("wwm_paradigms", config={"rounds": 0, "max_lexemes": 0})
    paradigms.initialize(tables=rows, words=words)
    paradigms.learner.word_classes[0].alternations = [Alternation(True, SINGULAR)]
    loaded = spacy.blank("xx").add_pipe("wwm_paradigms").from_bytes(paradigms.to_bytes())
    assert loaded.inflect("brenar", "V;PRS;1;SG") == "brieno"
    assert loaded.inflect("zenkar", "V;PRS;2;SG") == "zienkas"
    assert loaded.inflect("zenkar", "V;PRS;2;PL") == "zenkais"
