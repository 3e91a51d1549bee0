"""What needs another process."""

import json
import multiprocessing
import os
import pickle
import subprocess
import sys
from hashlib import sha256

import pytest
import spacy
from six_samples import ROOT, TEXTS, about, said_of, trained

SCRIPT = """
import json, sys
from hashlib import sha256
from importlib.metadata import entry_points
import spacy

before = set(sys.modules)
for point in entry_points(group="spacy_factories"):
    if point.name.startswith("wwm_"):
        point.load()
imported = sorted(set(sys.modules) - before)
nlp = spacy.load(sys.argv[1])

from six_samples import said_of, train

said = said_of(nlp)
digests = {name: sha256(component.to_bytes()).hexdigest() for name, component in train().pipeline}
print(json.dumps({"imported": imported, "said": said, "digests": digests}))
"""


@pytest.fixture(scope="module")
def elsewhere(tmp_path_factory):
    """What a process with another hash seed imports, loads and trains."""
    trained().to_disk(folder := tmp_path_factory.mktemp("pipeline"))
    seed = "2" if os.environ.get("PYTHONHASHSEED") == "1" else "1"
    environment = os.environ | {"PYTHONHASHSEED": seed, "PYTHONPATH": str(ROOT / "tests")}
    run = subprocess.run([sys.executable, "-c", SCRIPT, "."], cwd=folder, env=environment, capture_output=True)
    assert run.returncode == 0, run.stderr.decode()
    return json.loads(run.stdout)


def test_the_entry_points_import_little(elsewhere):
    imported = elsewhere["imported"]
    assert {name.partition(".")[0] for name in imported} - sys.stdlib_module_names <= {"spacy_wwm", "msgpack"}
    assert len(imported) <= 50 and sum(".learners." in name for name in imported) <= 8


def test_a_pipeline_loads_in_a_new_process(elsewhere):
    assert elsewhere["said"] == about(said_of(trained()))


def test_training_does_not_depend_on_the_hash_seed(elsewhere):
    assert elsewhere["digests"] == {name: sha256(pipe.to_bytes()).hexdigest() for name, pipe in trained().pipeline}


@pytest.mark.parametrize("method", [m for m in ("fork", "spawn") if m in multiprocessing.get_all_start_methods()])
def test_two_worker_processes(method, monkeypatch):
    pickle.loads(pickle.dumps(trained()))  # a spawned worker that fails at this leaves its parent waiting for ever
    monkeypatch.setattr(spacy.language, "mp", multiprocessing.get_context(method))
    texts = [*TEXTS, "", " "]
    assert said_of(trained(), texts, n_process=2, batch_size=2) == about(said_of(trained(), texts))
