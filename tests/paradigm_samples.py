"""The German verbs on which both methods of `wwm_paradigms` are tested."""

from pathlib import Path

import spacy

DATA = Path(__file__).parents[1] / "examples/data"
SEEDS, DEV, WORDS = DATA / "verb_seeds.tsv", DATA / "verb_seeds_dev.tsv", DATA / "german_words.tsv"


def rows(path):
    return [tuple(line.split("\t")) for line in path.read_text(encoding="utf-8").splitlines()]


def pipeline(examples=lambda nlp: [], tables=SEEDS, config=None, method="mixture", **inputs):
    nlp = spacy.blank("de")
    pipe = nlp.add_pipe("wwm_paradigms", config={"method": method, **(config or {})})
    pipe.initialize(lambda: examples(nlp), nlp=nlp, tables=tables, **inputs)
    return nlp


def accuracy(pipe):
    return sum(pipe.inflect(lemma, tag) == form for lemma, form, tag in rows(DEV)) / len(rows(DEV))


def by_lemma(pipe):
    return {lexeme.lemma: lexeme for lexeme in pipe.lexemes()}
