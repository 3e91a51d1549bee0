"""Each project runs offline, in a copy, on the samples that it names."""

import hashlib
import json
import os
import shutil
import subprocess
import sys
from importlib.metadata import entry_points
from pathlib import Path

import pytest
from weasel.cli.assets import project_assets

from spacy_wwm.data.lists import read_tables, read_words

ROOT = Path(__file__).parents[2]


def python(*arguments, **environment):
    command = [sys.executable, *map(str, arguments)]
    result = subprocess.run(command, capture_output=True, encoding="utf-8", env=os.environ | environment)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def copy(name, root):
    shutil.copytree(ROOT / "examples" / "data", root / "examples" / "data")
    (project := root / "projects" / name).mkdir(parents=True)
    shutil.copy(ROOT / "projects" / name / "project.yml", project)
    return project


def run_all(project, *overrides):
    python("-m", "spacy", "project", "run", "all", project, *overrides)
    return project


def scores(project):
    return json.loads((project / "metrics" / "test.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def treebank(tmp_path_factory):
    return run_all(copy("treebank", tmp_path_factory.mktemp("a folder")))


def test_treebank_is_scored(treebank):
    assert scores(treebank)["lemma"]["all"]["score"] > 0.9 < scores(treebank)["upos"]["all"]["score"]


@pytest.mark.skipif(
    not entry_points(group="distutils.commands", name="bdist_wheel"), reason="offline, pip needs setuptools>=70.1"
)
def test_treebank_package_installs_and_loads(treebank, tmp_path):
    archive = treebank / "packages" / "de_wwm_treebank-0.1.0.tar.gz"
    offline = "--no-deps --no-index --no-build-isolation --no-cache-dir --disable-pip-version-check"
    python("-m", "pip", "install", *offline.split(), "--target", tmp_path, archive)
    use = "import spacy; nlp = spacy.load('de_wwm_treebank'); print(nlp('den Kindern')[1].lemma_, nlp.meta)"
    out = python("-c", use, PYTHONPATH=str(tmp_path))
    assert out.startswith("Kind ") and "spacy-wwm>=" in out


def test_raw_text_gives_words_that_the_text_lacks(tmp_path):
    project = run_all(copy("raw_text", tmp_path), "--vars.new_words", "20")
    counted = read_words(project / "corpus" / "words.tsv").counts
    new = [line.split("\t")[0] for line in (project / "results" / "new_words.tsv").read_text().splitlines()]
    assert len(new) == 20 and counted["walked"] == 1 and not counted.keys() & new


def test_tables_give_scores_and_a_lexicon_beyond_the_seeds(tmp_path):
    project = copy("tables", tmp_path)
    seeds = (ROOT / "examples" / "data" / "verb_seeds.tsv").read_text(encoding="utf-8").splitlines()[:36]
    (project / "seeds.tsv").write_text("\n".join(seeds), encoding="utf-8")
    run_all(project, "--vars.train", "seeds.tsv")
    assert scores(project)["inflector_form"]["all"]["score"] > 0.5 < scores(project)["paradigms_form"]["all"]["score"]
    assert set(read_tables(project / "results" / "lexicon.tsv")) > set(read_tables(project / "seeds.tsv"))


def test_a_checksum_that_is_filled_in_is_checked(tmp_path, capsys):
    project = copy("treebank", tmp_path)
    digest = hashlib.md5((ROOT / "examples" / "data" / "german_train.conllu").read_bytes()).hexdigest()
    config = project / "project.yml"
    config.write_text(config.read_text().replace("_checksum null", f'_checksum "{digest}"'))
    project_assets(project)
    out = " ".join(capsys.readouterr().out.split())
    assert out.count("matching checksum") == out.count("incorrect checksum") == 1
