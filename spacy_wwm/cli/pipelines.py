"""Making, loading and saving pipelines, and finding the component that a command asks."""

import hashlib
import shutil
from pathlib import Path
from typing import Any

import spacy
import srsly
from spacy.language import Language

from ..components.base import Component
from ..components.holder import LANGUAGE_KEY
from ..data.dictionaries import has_dictionary
from ..errors import ModelError, SettingError, WwmError, check_choice
from ..files import replacing, scratch_beside

PREFIX = "wwm_"


def blank(lang: str, tokenizer: dict[str, Any] | None = None) -> Language:
    """A language that only a dictionary knows gets the multilingual pipeline, whose meta remembers it."""
    config = {"nlp": {"tokenizer": tokenizer}} if tokenizer else {}
    try:
        return spacy.blank(lang, config=config)
    except (ImportError, AttributeError) as error:  # the second, for a module of `spacy.lang` that is no language
        unknown = isinstance(error, AttributeError) or "E048" in str(error)
        if unknown and has_dictionary(lang):
            return spacy.blank("xx", config=config, meta={LANGUAGE_KEY: lang})
        cause = "spaCy has no such language, nor has any installed dictionary" if unknown else str(error).rstrip(".")
        raise SettingError(f"--lang is {lang!r}: {cause}. With `xx`, any language is split at spaces.") from error


def locate(model: str) -> str:
    """A package's name, or a folder's absolute path, which holds in a worker too."""
    folder = Path(model).expanduser()
    if (folder / "config.cfg").is_file():
        return str(folder.resolve())
    if model.isidentifier() and spacy.util.is_package(model):
        return model
    best = folder / "model-best"
    hint = f"Did you mean {best}?" if best.is_dir() else "`spacy-wwm train` makes one."
    raise ModelError(f"{model} is neither a pipeline's folder nor an installed pipeline. {hint}")


def load(model: str) -> Language:
    try:
        return spacy.load(locate(model))
    except WwmError:
        raise
    except Exception as error:  # spaCy's own files fail in as many ways as they have formats
        raise ModelError(f"Cannot load {model}: {error}") from error


def fingerprint(model: str) -> str:
    """A digest of the names and contents of all the pipeline's files. A folder of the user's own is not among them."""
    if Path(model := locate(model)).is_absolute():
        root = Path(model)
        parts = {"vocab", "tokenizer", *_saved_components(root)}
        entries = [entry for entry in root.iterdir() if entry.is_file() or entry.name in parts]
    else:
        root = spacy.util.get_package_path(model)
        entries = list(root.iterdir())
    digest = hashlib.sha256()
    for file in sorted(file for entry in entries for file in [entry, *entry.rglob("*")] if file.is_file()):
        if "__pycache__" not in (name := file.relative_to(root)).parts:
            digest.update(ascii((name.as_posix(), file.stat().st_size)).encode())
            with file.open("rb") as stream:
                while block := stream.read(2**22):
                    digest.update(block)
    return digest.hexdigest()


def _saved_components(folder: Path) -> list[str]:
    try:
        return list(spacy.util.load_config(folder / "config.cfg")["nlp"]["pipeline"])
    except (OSError, ValueError, LookupError):
        return []


def components(nlp: Language, *kinds: str, name: str | None = None) -> list[Any]:
    """This package's components of these `kinds`, in that order, or all. `name` picks one, with or without `wwm_`."""
    found = [pipe for _, pipe in nlp.pipeline if isinstance(pipe, Component)]
    if kinds:
        found = [pipe for kind in kinds for pipe in found if pipe.factory == PREFIX + kind]
    if name is not None and found:
        check_choice("--component", short(name), (short(pipe.name) for pipe in found))
        return [pipe for pipe in found if short(pipe.name) == short(name)]
    return found


def require(nlp: Language, *kinds: str, name: str | None = None) -> list[Any]:
    if found := components(nlp, *kinds, name=name):
        return found
    wanted = " or ".join(kinds) or "component of spacy-wwm"
    advice = f" Train it with `--add {kinds[-1]}`." if kinds else ""
    raise SettingError(f"The pipeline has no {wanted}; it has {', '.join(nlp.pipe_names) or 'nothing'}.{advice}")


def short(name: str) -> str:
    return name.removeprefix(PREFIX)


def check_replaceable(folder: Path) -> None:
    if Path.cwd().is_relative_to(folder.resolve()):
        raise SettingError(
            f"Cannot write the pipeline over the current folder. Give a new one, as in {folder / 'model'}."
        )
    if file := next((parent for parent in folder.parents if parent.is_file()), None):
        raise SettingError(f"Cannot write {folder}: {file} is a file")
    is_pipeline = (folder / "config.cfg").is_file() and (folder / "meta.json").is_file()
    if folder.exists() and not is_pipeline and (not folder.is_dir() or any(folder.iterdir())):
        raise SettingError(f"{folder} exists and is not a pipeline, so it is left alone. Give another --output.")


def save(nlp: Language, folder: Path) -> None:
    """Write beside `folder`, then swap. What the user keeps in the old pipeline's folder stays."""
    folder = folder.resolve()
    folder.parent.mkdir(parents=True, exist_ok=True)
    new, old = scratch_beside(folder), scratch_beside(folder)
    try:
        nlp.to_disk(new)
        if folder.exists():
            _copy_others(folder, new)
            folder.rename(old)
        new.rename(folder)
    finally:
        if old.exists() and not folder.exists():
            old.rename(folder)
        for scratch in new, old:
            shutil.rmtree(scratch, ignore_errors=True)


def save_meta(nlp: Language, folder: Path) -> None:
    with replacing(folder / "meta.json") as scratch:
        srsly.write_json(scratch, nlp.meta)


def _copy_others(old: Path, new: Path) -> None:
    own = {*_saved_components(old), *(entry.name for entry in new.iterdir())}
    shutil.copytree(old, new, symlinks=True, dirs_exist_ok=True, ignore=lambda at, _: own if Path(at) == old else ())
