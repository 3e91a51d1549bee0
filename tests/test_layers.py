"""Data flows one way: from the first of `LAYERS` to the last."""

import ast
from pathlib import Path

import pytest

import spacy_wwm

ROOT = Path(spacy_wwm.__file__).parent
LAYERS = ["text", "data", "ml", "rules", "papers", "learners", "storage", "components", "report", "cli"]


def imports(path):
    package = path.relative_to(ROOT.parent).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) - node.level + 1] if node.level else ()
            yield from (".".join(filter(None, [*base, node.module, alias.name])) for alias in node.names)


@pytest.mark.parametrize("layer", LAYERS[:-1])
def test_no_layer_imports_a_later_one(layer):
    later = tuple(f"spacy_wwm.{name}." for name in LAYERS[LAYERS.index(layer) + 1 :])
    found = [(path.name, name) for path in (ROOT / layer).rglob("*.py") for name in imports(path)]
    assert [(file, name) for file, name in found if f"{name}.".startswith(later)] == []


@pytest.mark.parametrize("layer", ["text", "ml", "rules", "papers", "learners", "storage"])
def test_the_core_knows_neither_spacy_nor_files(layer):
    def forbidden(name):
        reader = name.startswith("spacy_wwm.data.") and not name.startswith("spacy_wwm.data.records")
        return reader or name.split(".")[0] in {"spacy", "pathlib", "pickle", "gzip"}

    assert [
        (path.name, name) for path in (ROOT / layer).rglob("*.py") for name in imports(path) if forbidden(name)
    ] == []
