"""`spacy-wwm init`: a config for `spacy train`."""

import re
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ..components.holder import language_of
from ..errors import SettingError, check_choice
from . import pipelines
from .options import Json, Lang, Output
from .output import aligned, as_json, say

_PACKAGE = Path(__file__).resolve().parents[1]


def init(
    job: Annotated[str | None, Argument(metavar="JOB", help="Without one, the jobs are listed.")] = None,
    output: Output = None,
    lang: Lang = "xx",
    force: Annotated[bool, Option("--force", help="Replace a config that exists.")] = False,
    json: Json = False,
) -> None:
    """Write a config for `spacy train`."""
    configs = _configs()
    if job is None:
        jobs = {name: _purpose(text) for name, text in configs.items()}
        say([as_json(jobs)] if json else aligned(list(jobs.items()), "<<"))
        return
    check_choice("JOB", job := pipelines.short(job.removesuffix(".cfg")), configs)
    if output and Path(output).expanduser().is_file() and not force:
        raise SettingError(f"{output} exists, and may hold your changes. --force replaces it.")
    nlp = pipelines.blank(lang)
    setting = f'lang = "{nlp.lang}"'
    if (code := language_of(nlp)) != nlp.lang:
        setting += f'\nafter_creation = {{"@callbacks": "spacy_wwm.Language.v1", "lang": "{code}"}}'
    text = re.sub(r"(?m)^lang = .*$", setting, configs[job])
    if output and output != "-":
        text = text.replace(f" {job}.cfg ", f" {Path(output).name} ")  # in the commands at its top
    say([as_json({"job": job, "config": text})] if json and not output else text.splitlines(), output)


def _configs() -> dict[str, str]:
    """They lie inside the package in a wheel, and beside it in a checkout."""
    folder = _PACKAGE / "configs" if (_PACKAGE / "configs").is_dir() else _PACKAGE.parent / "configs"
    return {path.stem: path.read_text(encoding="utf-8") for path in sorted(folder.glob("*.cfg"))}


def _purpose(config: str) -> str:
    """The first paragraph of its opening comment."""
    return " ".join(re.split(r"\n#?\n", config)[0].replace("#", "").split()).rstrip(":")
