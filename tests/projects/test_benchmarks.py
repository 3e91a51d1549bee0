"""The benchmark project, offline, on the samples: its metrics, each system's runner, and the workflow."""

import json
import shutil
import subprocess
import sys
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

import pytest
import srsly

ROOT = Path(__file__).parents[2]
PROJECT = ROOT / "projects" / "benchmarks"
sys.path.insert(0, str(PROJECT))

from bench import inflection, segmentation, text, treebanks  # noqa: E402
from bench.__main__ import main  # noqa: E402
from bench.cases import find_cases  # noqa: E402
from bench.corpora import Word  # noqa: E402
from bench.manual import write_manual  # noqa: E402
from bench.results import Results, run  # noqa: E402
from bench.sample import lay_out  # noqa: E402


@pytest.fixture
def data(tmp_path):
    lay_out(ROOT / "examples" / "data", tmp_path / "data")
    return tmp_path / "data"


def cases(data):
    return {case.name: case for case in find_cases(data, spacy_epochs=2)}


def test_tokens_are_scored_apart_when_unseen():
    gold = [[Word("cats", "cat", "NOUN", "A=1|B=2"), Word("ran", "run", "VERB"), Word("Cats", "cat", "NOUN", "A=1")]]
    guess = [[Word("cats", "cat", "NOUN", "B=2|A=1"), Word("ran", "run", "NOUN"), Word("Cats", "Cat", "NOUN")]]
    assert treebanks.accuracy(guess, gold, {"cats"}, tags=True) == pytest.approx(
        {"lemma": 200 / 3, "lemma_unseen": 50, "upos": 200 / 3, "upos_unseen": 50, "tag": 100 / 3, "tag_unseen": 0}
    )
    assert treebanks.accuracy(gold, gold, {"cats", "ran", "Cats"}, tags=False) == {"lemma": 100}


def test_one_wrong_form_spoils_its_table(tmp_path):
    (test := tmp_path / "test.tsv").write_text("go\twent\tPST\ngo\tgoing\tPROG\nask\tasked\tPST\nask\tasking\tPROG\n")
    scores = inflection.accuracy(lambda lemma, tag: lemma + {"PST": "ed", "PROG": "ing"}[tag], test)
    assert scores == {"form": 75, "table": 50}


def test_boundaries_are_scored_against_the_closest_analysis(tmp_path):
    (gold := tmp_path / "gold.tsv").write_text("unlocks\tun lock s, unlock s\nwalkers\twalk er s, walker s\n")
    guesses = {"unlocks": ["un", "loc", "ks"], "walkers": ["walker", "s"]}
    scores = segmentation.boundary_scores(guesses.get, gold)
    assert scores == pytest.approx({"precision": 200 / 3, "recall": 200 / 3, "f1": 200 / 3})
    with pytest.raises(ValueError, match="unlocks"):
        segmentation.boundary_scores(lambda word: ["x"], gold)


@pytest.mark.parametrize(
    ("name", "key", "floor"),
    [
        ("raw_text/de_sample/wwm", "lemma", 85),
        ("treebank/de_sample/wwm", "tag", 70),
        ("treebank/de_sample/spaCy, 2 epochs", "upos", 50),
        ("treebank/de_sample/simplemma", "lemma", 90),
        ("curve/de_sample, 1 in 8/UDPipe", "upos", 50),
        ("pairing/de_sample, all lemmas/wwm", "lemma", 85),
        ("pairing/de_sample, all lemmas/nearest lemma", "lemma", 70),
        ("expansion/en/generative", "precision_first_fifth", 5),
        ("inflection/de_sample/joint", "form", 50),
        ("triples/sample, train/wholeword", "form", 50),
        ("paradigms/de_sample, 50 seeds/wwm + words", "form", 80),
        ("segmentation/en_sample/parama", "f1", 80),
        ("segmentation/en_sample/Morfessor", "f1", 70),
        ("supervised/en_sample/wwm", "f1", 85),
    ],
)
def test_each_system_learns_the_sample(data, name, key, floor):
    if name.startswith("expansion") or name.endswith("simplemma"):
        pytest.importorskip("simplemma")
    case = cases(data)[name]
    if case.needs:
        pytest.importorskip(case.needs)
    assert floor < run(case)[key] <= 100


def test_speed_is_taken_from_strings(data, monkeypatch):
    pytest.importorskip("ufal.udpipe")
    monkeypatch.setattr(text, "_RUNS", 1)
    figures = run(cases(data)["speed/de_sample/UDPipe"])
    assert {"text_words_per_s", "sentence_ms", "start_s"} == figures.keys() and min(figures.values()) > 0
    assert text._texts(data / "ud212/de_sample/train.conllu")[0] == "Manchmal malt das Dorf die helle Wohnung."


def test_every_figure_of_a_paper_names_a_case(tmp_path):
    pytest.importorskip("simplemma")
    files = [f"treebanks/{name}/{part}.conllu" for name in ("de_gsd", "pl_pdb") for part in ("train", "dev", "test")]
    folders = [f"tables/{name}" for name in ("de_verb", "de_noun", "es_verb", "fi_verb", "fi_nounadj")]
    files += [f"{f}/{part}.tsv" for f in (*folders, "triples/german", "triples/polish") for part in ("train", "test")]
    files += [f"wordlists/{lang}.tsv" for lang in ("de", "pl", "en", "tr", "fi")]
    files += [f"segmentation/{lang}/gold.tsv" for lang in ("en", "tr", "fi")]
    for name in files:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / f"{name}.gz").touch()
    cited = {name for paper in srsly.read_yaml(PROJECT / "papers.yml") for name in paper["figures"]}
    assert cited and cited <= set(cases(tmp_path))


def test_a_missing_file_or_peer_leaves_the_rest(data, tmp_path):
    (data / "wordlists" / "de.tsv").unlink()
    found = cases(data)
    assert "treebank/de_sample/wwm" in found and "treebank/de_sample/wwm + words" not in found
    absent = replace(found["treebank/de_sample/UDPipe"], needs="no_such.peer")
    assert "no_such.peer is not installed" in Results(tmp_path).status(absent)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["measure", "--only", "nothing"], "try curve/"), (["tables"], "first")],
)
def test_mistakes_are_explained(data, tmp_path, arguments, message):
    with pytest.raises(SystemExit, match=message):
        main([arguments[0], str(data), str(tmp_path), *arguments[1:]])


def test_a_failed_case_is_reported_and_the_next_one_runs(data, tmp_path):
    (data / "treebanks" / "de_sample" / "test.conllu").write_text("1\tword\n")
    command = [sys.executable, "-m", "bench", "measure", data, tmp_path, "--only", "*all lemmas/nearest*|*/wholeword"]
    result = subprocess.run(command, cwd=PROJECT, capture_output=True, encoding="utf-8")
    assert result.returncode and "1 of 2 cases failed" in result.stderr
    assert "nearest lemma: FAILED with DataError" in result.stdout
    assert Results(tmp_path / "cases").status(cases(data)["triples/sample, train/wholeword"]) == "done"


def test_the_workflow_and_its_cache(tmp_path, capsys):
    root = tmp_path / "a folder"
    shutil.copytree(ROOT / "examples" / "data", root / "examples" / "data")
    made = shutil.ignore_patterns("sample", "results", "recorded", "project.lock")
    project = shutil.copytree(PROJECT, root / "projects" / "benchmarks", ignore=made)
    papers = [{"paper": "A paper", "data": "Other data.", "figures": {"treebank/de_sample/generative": {"lemma": 12}}}]
    srsly.write_yaml(project / "papers.yml", papers)
    only = "treebank/*/generative|*1 in 8/wwm"
    command = [sys.executable, "-m", "spacy", "project", "run", "all", project, "--vars.only", only]
    result = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert result.returncode == 0, result.stdout + result.stderr

    results = project / "results"
    saved = results / "cases" / "treebank" / "de_sample" / "generative.json"
    record = saved.read_text()
    lemma = json.loads(record)["figures"]["lemma"]
    assert f"| de_sample | generative | {lemma:.2f} |" in (results / "tables" / "treebank.md").read_text()
    assert f"| generative | Lemma | {lemma:.2f} | 12 |" in (results / "tables" / "papers.md").read_text()
    if find_spec("matplotlib"):
        plots = {path.stem for path in (results / "plots").glob("*.png")}
        assert plots == {"bench-accuracy-treebank", "bench-curve-de_sample", "bench-cost-de_sample"}

    arguments = [str(project / "sample"), str(results), "--only", only]
    main(["measure", *arguments])
    assert capsys.readouterr().out.count(": done") == 2 and saved.read_text() == record
    main(["measure", *arguments[:2], "--only", "treebank/*/generative", "--redo", "true"])
    assert ": done" not in capsys.readouterr().out and saved.read_text() != record
    with (project / "sample" / "treebanks" / "de_sample" / "train.conllu").open("a") as file:
        file.write("\n1\tja\tja\tINTJ\t_\t_\t_\t_\t_\t_\n\n")
    main(["list", *arguments])
    assert capsys.readouterr().out.count(": to do") == 2


def test_the_manual_shows_the_recorded_results(tmp_path):
    pytest.importorskip("matplotlib")
    page, *images = write_manual(Results(PROJECT / "recorded" / "cases"), tmp_path)
    assert page.read_text(encoding="utf-8") == (ROOT / "docs" / "results.md").read_text(encoding="utf-8")
    assert {image.name for image in images} == {image.name for image in (ROOT / "docs" / "images").glob("bench-*")}
