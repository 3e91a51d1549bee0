"""All six components on small samples, and a way to see everything that they say."""

from functools import cache
from pathlib import Path

import pytest
import spacy

from spacy_wwm.data.corpus import Corpus

ROOT = Path(__file__).parents[1]
DATA = ROOT / "examples" / "data"
NAMES = ["wwm_tag_guesser", "wwm_lemmatizer", "wwm_inflector", "wwm_paradigms", "wwm_lexicon", "wwm_segmenter"]
EXTENSIONS = ["wwm_tags", "wwm_unknown", "wwm_lemmas", "wwm_lexeme", "wwm_slot", "wwm_base", "wwm_root", "wwm_morphs"]
TEXTS = [
    "Die Kinder spielen mit den Hunden. Sie lernten und kauften Blumen.",
    "Du sagst, die Frauen machten Türen für 12 Häuser.",
    "The workers walked, burning locks and repairing houses.",
]
PAST = "V;PST;3;SG"


def rows(name, limit=None):
    return [tuple(line.split("\t")) for line in (DATA / name).read_text(encoding="utf-8").splitlines()][:limit]


def sources(name):
    """The keyword arguments of a component's `initialize`."""
    german, english = ({w: int(n) for w, n in rows(f)} for f in ("german_words.tsv", "english_words.txt"))
    verbs = [row for row in rows("verb_seeds.tsv") if row[2] in ("V;NFIN", "V;PRS;2;SG", PAST)]
    return {
        "wwm_tag_guesser": {"words": german},
        "wwm_lemmatizer": {"words": german},
        "wwm_inflector": {"tables": verbs, "words": german},
        "wwm_paradigms": {"tables": verbs, "words": german},
        "wwm_lexicon": {"words": dict(sorted(english.items())[:350])},
        "wwm_segmenter": {"words": dict(sorted(english.items())[:350])},
    }[name]


def examples(nlp, limit=4):
    return list(Corpus(DATA / "german_train.conllu", limit=limit)(nlp))


def initialize(nlp, name, **further):
    corpus = examples(nlp) if name in ("wwm_tag_guesser", "wwm_lemmatizer") else []
    nlp.get_pipe(name).initialize(lambda: corpus, nlp=nlp, **sources(name), **further)


def train(names=NAMES, lang="de"):
    nlp = spacy.blank(lang)
    for name in names:
        nlp.add_pipe(name)
        initialize(nlp, name)
    return nlp


trained = cache(train)
"""One pipeline for all the tests, which no test may change."""


def copy_of(*names):
    """A new pipeline with these trained components."""
    nlp = spacy.blank("de")
    for name in names:
        nlp.add_pipe(name).from_bytes(trained().get_pipe(name).to_bytes())
    return nlp


def said(tokens):
    """All that our components say about the tokens, as JSON would hold it."""
    return [
        plain(
            {"text": t.text, "lemma": t.lemma_, "pos": t.pos_, "morph": str(t.morph), "tag": t.tag_}
            | {name: t._.get(name) for name in EXTENSIONS}
            | {"wwm_inflect": t._.wwm_inflect(PAST)}
        )
        for t in tokens
    ]


def said_of(nlp, texts=TEXTS, **settings):
    return [said(doc) for doc in nlp.pipe(texts, **settings)]


def plain(value, number=float):
    if isinstance(value, dict):
        return {key: plain(item, number) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item, number) for item in value]
    return number(value) if isinstance(value, float) else value


def about(value):
    """Equal to the value, but for the last digits of its floats."""
    return plain(value, lambda number: pytest.approx(number, rel=1e-3, abs=1e-4))


def saved_output(nlp):
    """What is kept beside a saved pipeline of one component: its tokens, its first rules and any tables."""
    [(_, component)] = nlp.pipeline
    texts = [text.replace(",", " ,").replace(".", " .") for text in TEXTS]
    tokens = [{key: value for key, value in token.items() if value} for doc in said_of(nlp, texts) for token in doc]
    tables = [component.paradigm(lemma) for lemma in ("spielen", "wecken")] if hasattr(component, "paradigm") else []
    return plain([*tokens, *component.rules()[:5], *tables])
