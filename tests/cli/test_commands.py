import json
import unicodedata
from collections import Counter
from pathlib import Path

import conllu
import pytest
import spacy

import spacy_wwm
from spacy_wwm.cli import count
from spacy_wwm.data.lists import read_tables


def test_help_and_version(cli):
    assert "annotate" in cli().out and "--workers" in cli("count", "--help").out
    assert cli("--version").out.split() == ["spacy-wwm", spacy_wwm.__version__]
    assert cli("bogus", fails="bogus").status == 2


def test_inflect(cli, inflector):
    table = spacy.load(inflector).get_pipe("wwm_paradigms").paradigm("hoffen")
    assert cli("inflect", inflector, "hoffen").rows == [["hoffen", form, tag] for tag, form in table.items()]
    asked = cli("inflect", inflector, "-c", "inflector", "--json", stdin="hoffen\tV;PRS;2;SG\n").records
    assert asked == [{"lemma": "hoffen", "form": "hoffst", "tag": "V;PRS;2;SG"}]
    guided = cli("inflect", inflector, "hoffen", "-t", "V;PST;3;SG", "--known", "V;PST;3;SG=hief").rows
    assert guided == [["hoffen", "hief", "V;PST;3;SG"]]
    cli("inflect", inflector, "--all", "-o", "all.tsv")
    assert ("machen", "machst", "V;PRS;2;SG") in set(read_tables("all.tsv"))
    cli("inflect", inflector, "hoffen", "-t", "Case=Dat", fails="its tags look like V;")


def test_segment(cli, analyser, tagger):
    assert cli("segment", analyser, "walkers").rows == [["walkers", "walk er s"]]
    assert cli("segment", analyser, "--json", stdin="walked\t12\n").records == [
        {"word": "walked", "morphs": ["walk", "ed"]}
    ]
    cli("segment", tagger, "x", fails="--add segmenter")
    cli("segment", analyser, "", fails="empty")


def test_expand(cli, analyser):
    new = spacy.load(analyser).get_pipe("wwm_lexicon").expand(3)
    assert cli("expand", analyser, "-n", 3, "--json").records == [word._asdict() for word in new]
    assert [row[0] for row in cli("expand", analyser, "-n", 3).rows] == [word.word for word in new]


def test_explain_asks_every_component(cli, tagger, analyser, inflector):
    assert "Kindern -> Kind" in cli("explain", tagger, "Kindern").out
    [record] = cli("explain", tagger, "Kindern", "--json").records
    assert record["lemmatizer"]["lemma"] == "Kind" and "POS=NOUN" in record["tag_guesser"][0]["tag"]
    [record] = cli("explain", analyser, "walkers", "--json").records
    assert record["segmenter"]["morphs"][0]["text"] == record["lexicon"][-1]["base"] == "walk"
    [record] = cli("explain", inflector, "machen", "-t", "V;PRS;2;SG", "--json").records
    assert (record["inflector"]["form"], record["paradigms"]["lexeme"]) == ("machst", "machen")


def test_rules_are_listed_searched_and_exported(cli, tagger):
    rules = spacy.load(tagger).get_pipe("wwm_lemmatizer").rules()
    listed = cli("rules", tagger, "-c", "lemmatizer", "-n", 0, "--json").records
    assert [row["rule"] for row in listed] == [row.rule for row in rules]
    found = cli("rules", tagger, "--search", "/XERN/", "--json").records
    assert found and all("/Xern/" in row["rule"] for row in found)
    assert f"lemmatizer: 2 of {len(rules)} rules" in cli("rules", tagger, "-n", 2).out
    cli("rules", tagger, "-o", "rules.csv", fails="--component")
    cli("rules", tagger, "-c", "wwm_lemmatizer", "-o", "rules.csv")
    assert len(Path("rules.csv").read_text(encoding="utf-8").splitlines()) == len(rules) + 1


def test_evaluate_agrees_with_a_count_over_annotates_output(cli, tagger, data):
    def words(text):
        return [token for sentence in conllu.parse(text) for token in sentence if isinstance(token["id"], int)]

    dev = data / "german_dev.conllu"
    assert "Commonest errors" in cli("evaluate", tagger, dev, "--errors", 1000, "-o", "scores.json").out
    scores = json.loads(Path("scores.json").read_text(encoding="utf-8"))
    pairs = list(zip(words(dev.read_text(encoding="utf-8")), words(cli("annotate", tagger, dev).out), strict=True))
    for column in "lemma", "upos", "feats":
        wrong = sum(gold[column] != got[column] for gold, got in pairs)
        assert scores[column]["all"] == {"score": pytest.approx(1 - wrong / len(pairs)), "count": len(pairs)}
        assert sum(error["count"] for error in scores[column]["errors"]) == wrong
    seen = {token["form"] for token in words((data / "german_train.conllu").read_text(encoding="utf-8"))}
    assert scores["lemma"]["unseen"]["count"] == sum(gold["form"] not in seen for gold, _ in pairs)


def test_evaluate_scores_tables_and_segmentations(cli, inflector, analyser, data):
    [scores] = cli("evaluate", inflector, data / "verb_seeds.tsv", data / "verb_seeds_dev.tsv", "--json").records
    for name in "inflector_form", "paradigms_form":
        assert scores[name]["seen"] == {"score": 1, "count": len(read_tables(data / "verb_seeds.tsv"))}
        assert scores[name]["unseen"]["count"] == len(read_tables(data / "verb_seeds_dev.tsv"))
    Path("gold").write_text("walkers\twalk ers\nwalked\twal ked, walk ed\n")
    [scores] = cli("evaluate", analyser, "gold", "--json").records
    assert [scores[name]["all"]["score"] for name in scores] == pytest.approx([1 / 2, 2 / 3, 1, 4 / 5])
    cli("evaluate", analyser, data / "verb_seeds.tsv", fails="Nothing that")


def test_view_writes_a_page(cli, analyser):
    Path("text").write_text("Unwalkable paths")
    cli("view", analyser, "--text", "text", "--word", "walkers", "--title", "My words")
    page = Path("report.html").read_text(encoding="utf-8")
    assert "My words" in page and "Unwalkable" in page


def test_count_equals_tokenizing_the_whole_text(cli, data, monkeypatch):
    monkeypatch.setattr(count, "_PIECES", 50)
    nlp, files = spacy.blank("en"), (data / "english_text").iterdir()
    expected = Counter(token.text for file in files for token in nlp(file.read_text()) if token.is_alpha)
    rows = cli("count", data / "english_text", "--lang", "en").rows
    assert [(word, int(n)) for word, n in rows] == sorted(expected.items(), key=lambda row: (-row[1], row[0]))


def test_count_composes_lowers_and_drops_rare_words(cli):
    text = f"Café, {unicodedata.normalize('NFD', 'café')} 1984 1984 tea"
    assert cli("count", "--lower", "--min-count", 2, "--json", stdin=text).records == [{"word": "café", "count": 2}]
    assert cli("count", stdin="1\tNew York\t_\t_\t_\t_\t_\t_\t_\t_\n").rows == [["New York", "1"]]


def test_init_spares_a_config_in_the_home_folder(cli, tmp_path, monkeypatch):
    for name in "HOME", "USERPROFILE":
        monkeypatch.setenv(name, str(tmp_path))
    cli("init", "lexicon", "--output=~/my.cfg")
    cli("init", "tagger", "--output=~/my.cfg", fails="--force")


def test_a_word_with_a_hyphen_is_seen_if_its_pieces_are(cli, analyser):
    Path("gold.tsv").write_text("walked-walkers\twalk ed - walk er s\nzorbs\tzorb s\n")
    [scores] = cli("evaluate", analyser, "gold.tsv", "--json").records
    assert scores["segmentation"]["seen"]["count"] == scores["segmentation"]["unseen"]["count"] == 1


def test_odd_arguments_get_an_answer_or_one_line(cli, analyser):
    assert len(cli("expand", analyser, "-n", 10**30).rows) > 3
    cli("expand", analyser, "--max-cost", "nan", fails="not a number")
    cli("rules", analyser, "-c", "lexicon", "-o", "-", fails="leave it out")
    Path("file").touch()
    cli("expand", analyser, "-o", "file/new.tsv", fails="file/new.tsv: Not a directory")


def test_one_lemma_does_not_fill_the_list_of_errors(cli, inflector):
    tags = "V;PRS;1;SG", "V;PRS;2;SG", "V;PRS;3;SG"
    Path("gold.tsv").write_text(
        "".join(f"{lemma}\tx{n}\t{tags[n]}\n" for lemma in ("loben", "zagen") for n in range(3))
    )
    [scores] = cli("evaluate", inflector, "gold.tsv", "--errors", 2, "--json").records
    assert [error["word"].split()[0] for error in scores["inflector_form"]["errors"]] == ["loben", "zagen"]
