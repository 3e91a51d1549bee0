"""Where machine code is kept. Root may write anywhere, so a file in a folder's place stands in for a read-only one."""

import importlib
import io
import sys
import tempfile

import pytest
from numba import config

from spacy_wwm import compiled

HEAD = "from spacy_wwm.compiled import kernel, subroutine\n"


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Imports two small modules as a new process would, and gives the result and whether it had to compile."""
    (tmp_path / "inner.py").write_text(HEAD + "@kernel\ndef step(): return 1")
    (tmp_path / "outer.py").write_text(HEAD + "from inner import step\n@kernel\ndef add(x): return x + step()")
    (tmp_path / "home").touch()
    for name in "HOME", "XDG_CACHE_HOME":
        monkeypatch.setenv(name, str(tmp_path / "home"))
    monkeypatch.setattr(config, "CACHE_DIR", "")
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.syspath_prepend(tmp_path)

    def run():
        compiled._source_digest.cache_clear()
        add = importlib.import_module("outer").add
        result = add(1), bool(add.stats.cache_misses)
        del sys.modules["inner"], sys.modules["outer"]
        return result

    return run


def test_it_runs_with_nowhere_to_write(start, tmp_path):
    (tmp_path / "__pycache__").touch()
    assert start() == (2, True)


def test_a_read_only_cache_is_used_though_the_times_of_files_have_changed(start, tmp_path, monkeypatch):
    def refuse(**_):
        raise PermissionError

    assert start() == (2, True)
    (tmp_path / "outer.py").touch()
    monkeypatch.setattr(tempfile, "TemporaryFile", refuse)
    assert start() == (2, False)


@pytest.mark.parametrize("kind", ["kernel", "subroutine"])
def test_a_change_to_a_called_function_and_a_damaged_cache_are_compiled_again(start, tmp_path, kind):
    start()
    (tmp_path / "inner.py").write_text(HEAD + f"@{kind}\ndef step(): return 10")
    assert start() == (11, True)
    for file in tmp_path.glob("__pycache__/*.nbc"):
        file.write_bytes(b"cut")
    assert (start(), start()) == ((11, True), (11, False))


def test_a_change_to_a_hyperparameter_is_compiled_again(start, tmp_path):
    (tmp_path / "task").mkdir()
    uses = "from task.hyperparameters import HYPER\nSIZE = HYPER.size\n@kernel\ndef step(): return SIZE"
    (tmp_path / "inner.py").write_text(HEAD + uses)
    for size in 5, 60:
        (tmp_path / "task/hyperparameters.py").write_text(f"class Settings: size = {size}\nHYPER = Settings()")
        assert start() == (1 + size, True)
        del sys.modules["task"], sys.modules["task.hyperparameters"]


@pytest.mark.parametrize("terminal", [True, False])
def test_only_a_terminal_is_told_and_only_once(start, monkeypatch, terminal):
    monkeypatch.setattr(sys, "stderr", screen := io.StringIO())
    screen.isatty = lambda: terminal
    compiled._announce_compiling.cache_clear()
    start()
    assert screen.getvalue().count("compiling") == terminal
