"""The inflector and the paradigms give forms in the normal form that their data had."""

import pickle
import unicodedata
from pathlib import Path

import pytest
import spacy
from spacy.tokens import Doc
from spacy.training import Example

from spacy_wwm.components.inflection_scorer import make_table_corpus
from spacy_wwm.data.corpus import Corpus
from spacy_wwm.report import page


def nfd(text):
    return unicodedata.normalize("NFD", text)


STEMS = ["먹", "잡", "읽", "입", "웃", "씻", "닫", "믿"]
ENDINGS = {"V;NFIN": "다", "V;CONJ": "고", "V;FORM": "습니다"}
ROWS = [(nfd(stem + "다"), nfd(stem + ending), tag) for stem in STEMS for tag, ending in ENDINGS.items()]
LINES = ["\t".join(row) + "\n" for row in ROWS]
SHEET = "\n".join(
    [",".join(["lemma", *ENDINGS]), *(",".join(stem + end for end in ["다", *ENDINGS.values()]) for stem in STEMS), ""]
)


def written(path, text):
    path.write_text(nfd(text), encoding="utf-8")
    return path


def trained(name, examples=lambda nlp: [], config=None, **inputs):
    nlp = spacy.blank("xx")
    nlp.add_pipe(name, config=config or {}).initialize(lambda: examples(nlp), nlp=nlp, **inputs)
    return nlp


def as_docs(nlp, _):
    docs = (Doc(nlp.vocab, [form], lemmas=[lemma], tags=[tag]) for lemma, form, tag in ROWS)
    return [Example(doc, doc) for doc in docs]


def as_treebank(nlp, folder):
    lines = (f"1\t{form}\t{lemma}\tVERB\t{tag[2:]}\t_\t0\troot\t_\t_\n\n" for lemma, form, tag in ROWS)
    return Corpus(written(folder / "a.conllu", "".join(lines)))(nlp)


def as_table_corpus(nlp, folder):
    return make_table_corpus(written(folder / "a.tsv", "".join(LINES)))(nlp)


@pytest.mark.parametrize(
    "source",
    [
        lambda _: ROWS,
        lambda _: LINES,
        lambda _: {lemma: {tag: form} for lemma, form, tag in ROWS if tag == "V;CONJ"},
        lambda folder: written(folder / "a.tsv", "".join(LINES)),
        lambda folder: written(folder / "a.csv", SHEET),
        lambda folder: (written(folder / "a.tsv", "go\twent\tV;PST\n"), written(folder / "b.csv", SHEET))[0].parent,
    ],
)
def test_tables_of_any_source(source, tmp_path):
    pipe = trained("wwm_inflector", config={"method": "wholeword"}, tables=source(tmp_path)).get_pipe("wwm_inflector")
    assert pipe.inflect("먹다", "V;CONJ") == nfd("먹고")


@pytest.mark.parametrize("examples", [as_docs, as_treebank, as_table_corpus])
def test_a_corpus_of_any_source_and_its_score(examples, tmp_path):
    nlp = trained("wwm_inflector", lambda nlp: examples(nlp, tmp_path), {"method": "wholeword"})
    pipe = nlp.get_pipe("wwm_inflector")
    assert pipe.inflect("먹다", "CONJ") == nfd("먹고")
    assert pipe.score(examples(nlp, tmp_path))["form_acc"] == 1


@pytest.mark.parametrize("lemma", ["넣다", nfd("넣다")])
def test_all_that_a_loaded_inflector_gives(lemma, tmp_path):
    trained("wwm_inflector", tables=ROWS).to_disk(tmp_path)
    nlp = spacy.load(tmp_path)
    pipe, form = nlp.get_pipe("wwm_inflector"), nfd("넣고")
    assert pipe.inflect_all([(lemma, "V;CONJ"), ("먹다", "V;CONJ")]) == [form, nfd("먹고")]
    assert pipe.alternatives(lemma, "V;CONJ")[0][0] == pipe.paradigm(lemma)["V;CONJ"] == form
    assert pipe.paradigm(lemma, known={"V;FORM": "넣습니다"})["V;FORM"] == nfd("넣습니다")
    token, why = nlp(lemma)[0], pipe.explain(lemma, "V;CONJ")
    assert token._.wwm_inflect("V;CONJ") == token._.wwm_paradigm()["V;CONJ"] == form
    assert (why.lemma, why.form, "".join(text for text, _ in why.morphs)) == (nfd(lemma), form, form)
    pipe.add_exception(lemma, "넣구", "V;CONJ")
    assert pipe.inflect("넣다", "V;CONJ") == nfd("넣구")
    assert nfd("먹고") in page(nlp)


@pytest.mark.parametrize("method", ["mixture", "dreyer_eisner"])
def test_all_that_loaded_paradigms_give(method, tmp_path):
    inputs = {"tables": ROWS, "lemmas": ["넣다"], "words": {"넣다": 9, "넣고": 5, "먹고": 3}}
    nlp = pickle.loads(pickle.dumps(trained("wwm_paradigms", config={"method": method, "rounds": 0}, **inputs)))
    pipe, lemma, form = nlp.get_pipe("wwm_paradigms"), nfd("넣다"), nfd("넣고")
    assert pipe.inflect("넣다", "V;CONJ") == pipe.paradigm(lemma)["V;CONJ"] == form
    assert {lexeme.lemma: lexeme.forms["V;CONJ"].text for lexeme in pipe.lexemes()}[lemma] == form
    assert pipe.suggest(1) == [nlp("넣고")[0]._.wwm_lexeme] == [nlp(form)[0]._.wwm_lexeme] == [lemma]
    pipe.export_tables(tmp_path / "out.tsv")
    assert set(LINES) < set((tmp_path / "out.tsv").read_text(encoding="utf-8").splitlines(keepends=True))


def test_composed_data_gives_composed_forms_and_tags_are_found_in_either_form():
    rows = [(lemma, lemma + "á", "N;přivlastňovací") for lemma in ("kůň", "dům", "stůl")]
    pipe = trained("wwm_inflector", config={"method": "wholeword"}, tables=rows).get_pipe("wwm_inflector")
    assert pipe.inflect(nfd("kůň"), nfd("N;přivlastňovací")) == "kůňá"


def test_the_commands(cli):
    stems = [*STEMS, "받", "얻", "찾", "좋"]
    written(Path("a.tsv"), "".join(f"{s}다\t{s}{ending}\t{tag}\n" for s in stems for tag, ending in ENDINGS.items()))
    cli("train", "a.tsv", "--lang", "xx", "--output", "model")
    assert cli("inflect", "model", nfd("넣다"), "--tag", "V;CONJ").rows == [[nfd("넣다"), nfd("넣고"), "V;CONJ"]]
    assert nfd("넣다,넣다,넣고,넣습니다") in cli("inflect", "model", written(Path("b.csv"), SHEET + "넣다,,,\n")).out
    assert cli("evaluate", "model", "a.tsv", "--json").records[0]["inflector_form"]["all"]["score"] == 1
