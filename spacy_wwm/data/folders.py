"""Which files of a folder hold its data, and which part of a treebank a file is."""

import re
from pathlib import Path

from ..files import suffix_of
from ..progress import logger

_PAPERWORK = re.compile(r"(readme|licen[cs]e|copying|contributing|changelog|citation)(\.\w+)?", re.I)
_UD_NAME = re.compile(r".+-ud-(train|dev|test)(-\w+)?\.\w+(\.gz)?")
_UNIMORPH_NAME = re.compile(r"([a-z]{3})(\.\d+)?(\.tsv)?(\.gz|\.xz|\.zip)?")
_DESCRIBING_TABLES = ("lexemes.csv", "cells.csv", "languages.csv", "parameters.csv", "metadata.json", "package.json")


def is_named_conllu(path: str | Path) -> bool:
    return suffix_of(path) in (".conllu", ".conll")


def all_files(folder: Path) -> list[Path]:
    """In order of name, subfolders included, without hidden ones and a spreadsheet's lock files."""
    found = (file for file in folder.rglob("*") if not any(part[0] == "." for part in file.relative_to(folder).parts))
    return sorted(file for file in found if file.is_file() and not file.name.startswith("~$"))


def data_files(path: str | Path) -> list[Path]:
    """The file itself, or those of a folder's files that hold its data.

    These are its annotated ones; else the main files of a UniMorph, Paralex, CLDF or Hunspell folder; else its `.txt`
    files; else all. A README or a licence is never text to learn from.
    """
    if not (root := Path(path).expanduser()).is_dir():
        return [root]
    everything = all_files(root)
    files = [file for file in everything if not _PAPERWORK.fullmatch(file.name)] or everything
    annotated = [file for file in files if is_named_conllu(file) or suffix_of(file) == ".spacy"]
    forms = [file for file in files if file.name.endswith("forms.csv") and _is_described(file)]
    hunspell = [file for file in files if file.suffix == ".dic" and file.with_suffix(".aff") in files]
    texts = [file for file in files if suffix_of(file) == ".txt"]
    return annotated or _unimorph_tables(root, everything) or forms or hunspell or texts or files


def _is_described(table: Path) -> bool:
    return any(other.name.endswith(_DESCRIBING_TABLES) for other in table.parent.iterdir())


def _unimorph_tables(root: Path, files: list[Path]) -> list[Path]:
    """They are named for the language, as `fin` or `fin.1`, beside `fin.derivations` or a README."""
    names = {file.name for file in files if file.parent == root}
    codes = {match[1] for name in names if (match := _UNIMORPH_NAME.fullmatch(name))}
    if len(codes) != 1:
        return []
    [code] = codes
    has_extras = any(name.startswith((f"{code}.derivations", f"{code}.segmentations")) for name in names)
    described = any(map(_PAPERWORK.fullmatch, names)) and (code in names or root.resolve().name.startswith(code))
    return [root / name for name in sorted(names) if _UNIMORPH_NAME.fullmatch(name)] if has_extras or described else []


def ud_part(path: str | Path) -> str | None:
    """`train`, `dev` or `test`, if the file is named as Universal Dependencies names them."""
    return match[1] if (match := _UD_NAME.fullmatch(Path(path).name)) else None


def files_of_part(folder: Path, *parts: str) -> list[Path]:
    """`data_files`, of a treebank's only the first of these `parts` that it has. Its sources are never among them."""
    files = data_files(folder)
    if not folder.is_dir() or not any(map(ud_part, files)):
        return files
    files = [file for file in files if "not-to-release" not in file.relative_to(folder).parts] or files
    wanted = next((part for part in parts if part in map(ud_part, files)), None)
    return [file for file in files if ud_part(file) in (wanted, None)]


def warn_if_test(path: str | Path) -> None:
    if ud_part(path) == "test":
        logger.warning("%s is a treebank's test file. After learning from it, scores on it mean nothing.", path)
