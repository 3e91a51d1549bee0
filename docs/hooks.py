"""What MkDocs adds to these pages: the README as the home page, and the reference of each component from its code."""

import ast
import inspect
import json
import re
import sys
from collections.abc import Iterator
from importlib import import_module
from importlib.util import resolve_name
from pathlib import Path
from typing import Any

import spacy

from spacy_wwm.components.base import Component
from spacy_wwm.components.tokenizer import Tokenizer

ROOT = Path(__file__).parents[1]
FACTORIES = ("wwm_tag_guesser", "wwm_lemmatizer", "wwm_inflector", "wwm_paradigms", "wwm_segmenter", "wwm_lexicon")
SHARED = ("rules", "export_rules", "ban_rule", "unban_rule", "add_exception", "remove_exception", "add_corrections")
SHARED += ("respell", "to_disk", "from_disk", "to_bytes", "from_bytes")


def on_config(config: Any) -> None:
    internals = next(section["Internals"] for section in config.nav if "Internals" in section)
    internals += [f"internals/{page.name}" for page in sorted((ROOT / "docs" / "internals").glob("*.md"))]


def on_files(files: Any, config: Any) -> None:
    from mkdocs.structure.files import File

    readme = (ROOT / "README.md").read_text(encoding="utf-8").replace("](docs/", "](")
    files.append(File.generated(config, "index.md", content=readme))


def on_page_markdown(markdown: str, **_: Any) -> str:
    marker = "<!-- components -->"
    return markdown.replace(marker, "\n".join(_components())) if marker in markdown else markdown


def public_members(cls: type) -> list[str]:
    """Its own methods and properties, without those by which it only fills in the base class."""
    own = (name for name, member in vars(cls).items() if inspect.isfunction(member) or isinstance(member, property))
    return [name for name in own if name[0] != "_" and (name == "initialize" or not hasattr(Component, name))]


def records_of(cls: type, members: list[str]) -> list[type]:
    """The classes of ours that these members return, and those that their fields hold in turn."""
    returned = [getattr(getattr(cls, name), "__annotations__", {}).get("return") for name in members]
    found = _classes_named(str(returned), cls.__module__)
    for record in found:
        fields = str(getattr(record, "__annotations__", {}))
        found += [inner for inner in _classes_named(fields, record.__module__) if inner not in found]
    return found


def _classes_named(text: str, module_name: str) -> list[type]:
    """A component imports its records only for type checkers, so they are looked up in its import statements."""
    module = sys.modules[module_name]
    homes = {
        alias.name: resolve_name("." * node.level + (node.module or ""), module.__package__)
        for node in ast.walk(ast.parse(inspect.getsource(module)))
        if isinstance(node, ast.ImportFrom) and node.level
        for alias in node.names
    }
    names = dict.fromkeys(re.findall(r"\b[A-Z]\w+", text))
    values = (getattr(import_module(homes.get(name, module_name)), name, None) for name in names)
    return [value for value in values if inspect.isclass(value) and value.__module__.startswith("spacy_wwm.")]


def _components() -> Iterator[str]:
    nlp = spacy.blank("xx")
    yield "## All components\n"
    yield from _reference(Component, list(SHARED), inherited_members=True)
    yield "## spacy_wwm.Tokenizer.v1\n"
    yield from _reference(Tokenizer, public_members(Tokenizer))
    for factory in FACTORIES:
        cls, meta = type(nlp.add_pipe(factory)), nlp.get_factory_meta(factory)
        yield f"## {factory}\n\nAssigns {', '.join(f'`{name}`' for name in meta.assigns)}.\n"
        yield "| Setting | Default |\n|---|---|"
        yield from (f"| `{name}` | `{json.dumps(value)}` |" for name, value in (meta.default_config or {}).items())
        yield ""
        yield from _reference(cls, public_members(cls))


def _reference(cls: type, members: list[str], **more: Any) -> Iterator[str]:
    yield _directive(cls, members=members, show_root_heading=False, show_root_toc_entry=False, **more)
    yield from (_directive(record, show_if_no_docstring=True) for record in records_of(cls, members))


def _directive(cls: type, **options: Any) -> str:
    return f"::: {cls.__module__}.{cls.__name__}\n    options: {json.dumps({'heading_level': 3, **options})}\n"
