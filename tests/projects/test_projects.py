"""Each project runs offline, in a copy. A local repository of samples stands in for its public one."""

import hashlib
import json
import os
import shutil
import subprocess
import sys
from importlib.metadata import entry_points
from pathlib import Path

import pytest
import srsly
from weasel.cli.assets import project_assets

from spacy_wwm.data.lists import read_tables, read_words

ROOT = Path(__file__).parents[2]
DATA = ROOT / "examples" / "data"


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


def fetch(project, repo, train, test):
    """Commit these texts under the names and the release that the project asks for, and have it fetch them."""
    settings = srsly.read_yaml(project / "project.yml")["vars"]
    (folder := repo / settings.get("folder", "")).mkdir(parents=True, exist_ok=True)
    for part, text in ("train", train), ("test", test):
        (folder / Path(settings[part]).name).write_text(text, encoding="utf-8")
    git = ["git", "-C", str(repo), "-c", "user.name=test", "-c", "user.email=test@example.org"]
    for command in (
        "init -b later",
        "add .",
        "commit -m release",
        f"tag {settings['release']}",
        "rm -r .",
        "commit -m no",
    ):
        subprocess.run([*git, *command.split()], check=True, capture_output=True)
    project_assets(project, overrides={"vars.repo": repo.as_uri()})
    return project


def fetch_treebank(project, repo):
    return fetch(project, repo, *((DATA / f"german_{part}.conllu").read_text("utf-8") for part in ("train", "dev")))


def run_all(project, *overrides):
    python("-m", "spacy", "project", "run", "all", project, *overrides)
    return project


def scores(project):
    return json.loads((project / "metrics" / "test.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def treebank(tmp_path_factory):
    return run_all(fetch_treebank(copy("treebank", tmp_path_factory.mktemp("a folder")), tmp_path_factory.mktemp("ud")))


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
    run_all(fetch(project, tmp_path / "unimorph", "\n".join(seeds), (DATA / "verb_seeds_dev.tsv").read_text("utf-8")))
    assert scores(project)["inflector_form"]["all"]["score"] > 0.5 < scores(project)["paradigms_form"]["all"]["score"]
    assert set(read_tables(project / "results" / "lexicon.tsv")) > set(read_tables(seeds))


def test_a_checksum_that_is_filled_in_is_checked(tmp_path, capsys):
    project = copy("treebank", tmp_path)
    digest = hashlib.md5((ROOT / "examples" / "data" / "german_train.conllu").read_bytes()).hexdigest()
    config = project / "project.yml"
    config.write_text(config.read_text().replace("_checksum null", f'_checksum "{digest}"'))
    fetch_treebank(project, tmp_path / "ud")
    out = " ".join(capsys.readouterr().out.split())
    assert out.count("matching checksum") == out.count("incorrect checksum") == 1


def test_fetching_leaves_a_file_of_your_own_alone(tmp_path):
    project = copy("treebank", tmp_path)
    (own := tmp_path / "own.conllu").write_text("mine")
    config = project / "project.yml"
    config.write_text(config.read_text().replace("assets/treebank/de_gsd-ud-train.conllu", own.as_posix()))
    fetch_treebank(project, tmp_path / "ud")
    assert own.read_text() == "mine"
