"""We run in other people's processes, and spaCy imports us in all of its own."""

import gc
import subprocess
import sys

import pytest
import spacy
import threadpoolctl
from six_samples import ROOT, TEXTS, said_of, trained

BROKEN = """
import sys, spacy
sys.modules[sys.argv[1]] = None
import spacy_wwm.plugin
"""
USE = """
nlp = spacy.blank("en")
nlp.add_pipe("sentencizer")
print(len(nlp("It works.")))
try:
    spacy.load(sys.argv[2])
except ValueError as error:
    print(str(error)[:6])
"""


def test_a_fault_of_ours_breaks_only_pipelines_that_use_us():
    module, model = "spacy_wwm.components.base", ROOT / "tests" / "saved" / "format1" / "wwm_lemmatizer"
    # Metadata of an editable install may be older than the checkout, so the plugin is imported by its name.
    only_the_plugin = "spacy.util.registry._entry_point_factories.get_all = dict"
    run = subprocess.run([sys.executable, "-c", BROKEN + only_the_plugin + USE, module, model], capture_output=True)
    assert run.returncode == 0, run.stderr.decode()
    assert run.stdout.split() == [b"3", b"[E002]"]
    assert "cannot import wwm_lemmatizer" in run.stderr.decode() and module in run.stderr.decode()


def test_spacy_imports_nothing_of_ours_but_the_plugin():
    section = (ROOT / "pyproject.toml").read_text().partition("entry-points.spacy_factories]\n")[2].partition("\n\n")[0]
    assert {line.partition(" = ")[2] for line in section.splitlines()} == {'"spacy_wwm.plugin"'}


def test_loading_and_annotating_leave_the_collector_and_blas_alone(tmp_path, monkeypatch):
    def forbidden(*_, **__):
        pytest.fail("this changes the whole process")

    trained().to_disk(tmp_path)
    nlp = spacy.load(tmp_path)
    said_of(nlp)  # compiling is Numba's affair
    for name in "disable", "freeze", "set_threshold", "collect":
        monkeypatch.setattr(gc, name, forbidden)
    monkeypatch.setattr(threadpoolctl.ThreadpoolController, "limit", forbidden)
    for _, component in nlp.pipeline:
        component.from_bytes(component.to_bytes())
    assert [doc.text for doc in nlp.pipe(TEXTS)] == [nlp(text).text for text in TEXTS] == list(TEXTS)
