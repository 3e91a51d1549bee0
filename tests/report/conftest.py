from pathlib import Path

import pytest
import spacy

from spacy_wwm.data.corpus import Corpus

DATA = Path(__file__).parents[2] / "examples" / "data"


def add(nlp, factory, name=None, corpus=None, config=None, **inputs):
    pipe = nlp.add_pipe(f"wwm_{factory}", name=name, config=config or {})
    pipe.initialize(lambda: Corpus(DATA / corpus)(nlp) if corpus else [], nlp=nlp, **inputs)


@pytest.fixture(scope="package")
def german():
    """All six components, under names of their own."""
    nlp, words = spacy.blank("de"), DATA / "german_words.tsv"
    add(nlp, "tag_guesser", "tagger", "german_train.conllu")
    add(nlp, "lemmatizer", "lemmas", "german_train.conllu")
    add(nlp, "lexicon", "words", words=words)
    add(nlp, "segmenter", "cutter", words=words)
    add(nlp, "inflector", "nouns", config={"method": "wholeword"}, tables=DATA / "noun_tables.tsv")
    add(nlp, "paradigms", "verbs", config={"rounds": 1}, tables=DATA / "verb_seeds.tsv", words=words)
    return nlp


def inflecting(lang, stems, endings):
    """A pipeline for a language in which each stem takes each ending."""
    nlp = spacy.blank(lang)
    rows = [(stem, stem + ending, tag) for stem in stems for tag, ending in endings.items()]
    words = [form for _, form, _ in rows]
    add(nlp, "lemmatizer", tables=rows)
    add(nlp, "lexicon", words=words)
    add(nlp, "segmenter", words=words)
    add(nlp, "inflector", config={"method": "wholeword"}, tables=rows)
    return nlp


@pytest.fixture(scope="package")
def arabic():
    stems = "معلم مهندس مسافر لاعب فلاح كاتب عامل طباخ ممثل مدرس موظف مترجم محاسب سائق خباز نجار صياد رسام مراسل باحث"
    nlp = inflecting("ar", stems.split(), {"N;NOM;SG": "", "N;ACC;SG": "ا", "N;NOM;PL": "ون", "N;ACC;PL": "ين"})
    nlp.get_pipe("wwm_segmenter").add_exception("المعلمون", "ال معلم ون")
    return nlp


@pytest.fixture(scope="package")
def markup():
    """A language whose words and tags look like HTML."""
    stems = ["<script>", "<!--word", "'\"><u>word", "&amp;word", "{{title}}", "walk", "jump", "talk", "look", "paint"]
    endings = {"V;<u>": "", 'V;"><u>': "</script><u>", "V;PST": "ed", "V;PRS": "<script>document.title=1</script>"}
    return inflecting("en", stems, endings)
