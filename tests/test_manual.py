"""The tutorial's commands say what it shows, and the reference has a docstring for all that it lists."""

import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import spacy

ROOT = Path(__file__).parents[1]
HOOKS = runpy.run_path(str(ROOT / "docs" / "hooks.py"))
OFFLINE = {"PIP_NO_INDEX": "1", "PIP_NO_DEPS": "1", "PIP_NO_BUILD_ISOLATION": "0", "PIP_NO_CACHE_DIR": "1"}


@pytest.mark.skipif(os.name != "posix", reason="the tutorial is written for a Unix shell")
def test_the_tutorial(tmp_path):
    for name in "german_nouns.csv", "german_text.txt":
        shutil.copy(ROOT / "examples" / "data" / name, tmp_path)
    environment = os.environ | OFFLINE | {"PIP_TARGET": str(tmp_path / "installed")}
    for name, folder in ("PATH", Path(sys.executable).parent), ("PYTHONPATH", tmp_path / "installed"):
        environment[name] = os.pathsep.join(filter(None, [str(folder), os.environ.get(name)]))
    blocks = re.findall(r"^```console\n(.*?)^```", (ROOT / "docs" / "tutorial.md").read_text("utf-8"), re.S | re.M)
    steps = re.findall(r"^\$ ((?:.*\\\n)*.*)\n((?:[^$].*\n)*)", "".join(blocks), re.M)
    assert len(steps) > 10
    for command, shown in steps:
        run = subprocess.run(command, shell=True, cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8")
        assert run.returncode == 0, run.stderr
        pattern = ".*".join(map(re.escape, shown.strip().split("...")))
        assert re.fullmatch(pattern.replace("\\\n.*", ".*"), run.stdout.strip(), re.S), (command, run.stdout)


@pytest.mark.parametrize("factory", HOOKS["FACTORIES"])
def test_a_components_docstrings_cover_its_interface(factory):
    nlp = spacy.blank("xx")
    cls, meta = type(nlp.add_pipe(factory)), nlp.get_factory_meta(factory)
    members = [*HOOKS["public_members"](cls), *HOOKS["SHARED"]]
    assert [name for name in members if not getattr(cls, name).__doc__] == []
    records = HOOKS["records_of"](cls, members)
    assert [record for record in records if record.__doc__.startswith(f"{record.__name__}(")] == []
    extensions = [name.removeprefix("token._.") for name in meta.assigns if "._." in name]
    assert [
        name for name in [*(f"{key}:" for key in meta.default_config), *extensions] if name not in cls.__doc__
    ] == []
