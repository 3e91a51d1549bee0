import io
import json
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

from spacy_wwm.cli import main

DATA = Path(__file__).parents[2] / "examples" / "data"


class Result(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def records(self):
        return [json.loads(line) for line in self.out.splitlines()]

    @property
    def rows(self):
        return [line.split("\t") for line in self.out.splitlines()]


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """Runs a command in this process, in an empty folder. With `fails`, it must give that text in one line."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, stdin="", fails=None):
        data = stdin.encode() if isinstance(stdin, str) else stdin
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
        capsys.readouterr()
        result = Result(main(list(map(str, arguments))), *capsys.readouterr())
        if fails is None:
            assert result.status == 0, result.err
        else:
            errors = [line for line in result.err.splitlines() if line.startswith("spacy-wwm: error: ")]
            assert result.status != 0 and errors == result.err.splitlines()[-1:] and fails in errors[0], result.err
        return result

    return run


@pytest.fixture(scope="session")
def data():
    return DATA


def _trained(factory, *arguments):
    folder = factory.mktemp("pipeline")
    assert main(["train", *map(str, arguments), "--no-scores", "-o", str(folder)]) == 0
    return folder


@pytest.fixture(scope="session")
def tagger(tmp_path_factory):
    return _trained(tmp_path_factory, DATA / "german_train.conllu", "--lang", "de")


@pytest.fixture(scope="session")
def lemmatizer(tmp_path_factory):
    return _trained(tmp_path_factory, DATA / "german_train.conllu", "--only", "lemmatizer")


@pytest.fixture(scope="session")
def analyser(tmp_path_factory):
    return _trained(tmp_path_factory, DATA / "english_words.txt", "--lang", "en")


@pytest.fixture(scope="session")
def inflector(tmp_path_factory):
    files = DATA / "verb_seeds.tsv", DATA / "german_words.tsv"
    return _trained(tmp_path_factory, *files, "--only", "inflector,paradigms", "--set", "paradigms.rounds=0")
