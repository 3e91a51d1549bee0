"""`spacy-wwm annotate`: text or CoNLL-U through a pipeline."""

import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Annotated, Any
from urllib.parse import quote

from spacy.language import Language
from spacy.util import get_package_version
from typer import Argument, BadParameter, Option

from ..errors import ModelError, SettingError, check_choice
from ..files import suffix_of
from . import pipelines, shards
from .annotator import Annotator
from .inputs import KINDS, find_files, name_of, read_batches, size_of
from .options import Encoding, Inputs, Json, Scheduler, Workers
from .output import as_json, meter, say, write

_FORMATS = ("conllu", "jsonl", "spacy")


def annotate(
    model: Annotated[
        str | None, Argument(metavar="MODEL", help="A pipeline's folder or installed package. None with --lang.")
    ] = None,
    files: Inputs = None,
    output: Annotated[
        str | None,
        Option("--output", "-o", metavar="PATH", help="A file; or a folder (end it in /) for one output per input."),
    ] = None,
    form: Annotated[
        str | None, Option("--to", metavar="FORMAT", help="conllu, jsonl or spacy. By default as the output is named.")
    ] = None,
    kind: Annotated[str, Option("--from", metavar="FORMAT", help="text, conllu or auto.")] = "auto",
    lang: Annotated[
        str | None, Option("--lang", "-l", metavar="CODE", help="Lemmatize by this language's installed dictionary.")
    ] = None,
    flat_trees: Annotated[
        bool, Option("--flat-trees", help="Give placeholder trees, which UD's scorer needs, where there are none.")
    ] = False,
    workers: Workers = None,
    scheduler: Scheduler = None,
    encoding: Encoding = None,
    json: Json = False,
) -> None:
    """Annotate text or CoNLL-U, as CoNLL-U, JSON lines or .spacy."""
    named = suffix_of(output or "")[1:]
    form = form or (named if named in _FORMATS else "jsonl" if json or named == "json" else "conllu")
    check_choice("--to", form, _FORMATS)
    check_choice("--from", kind, KINDS)
    if lang and model:
        if (Path(model).expanduser() / "config.cfg").is_file():
            raise SettingError(f"{model} is a pipeline, which has its own language: leave out --lang")
        files = [model, *(files or [])]
        model = None
    elif not lang and not model:
        raise BadParameter("Missing argument 'MODEL': give a pipeline, or --lang for an installed dictionary")
    sources, cluster = find_files(files or ["-"]), shards.Cluster(workers, scheduler)
    on_screen = output in (None, "-") and sys.stdout.isatty()
    if output in (None, "-") and cluster:
        raise SettingError("Workers write one output per input: give a folder as --output")
    if output and (cluster or output.endswith(("/", os.sep)) or Path(output).expanduser().is_dir()):
        planned = shards.plan(sources, Path(output), f".{form}")
        root = os.path.commonpath([shard.source.parent for shard in planned])
        model = model and pipelines.locate(model)
        job = AnnotateJob(model, lang, _fingerprint(model), flat_trees, form, kind, encoding, root)
        totals = shards.run(job, planned, cluster)
        say([as_json(totals) if json else shards.summary(totals, Path(output))])
    elif form == "spacy" and on_screen:
        raise SettingError(".spacy is a binary format: give --output, or redirect it")
    else:
        annotator = Annotator(_pipeline(model, lang), flat_trees)
        write(annotator(_batches(sources, encoding, kind, not on_screen), form), output)


def _pipeline(model: str | None, lang: str | None) -> Language:
    if model:
        return pipelines.load(model)
    nlp = pipelines.blank(lang or "xx")
    lemmatizer: Any = nlp.add_pipe("wwm_lemmatizer", config={"overwrite": True})
    lemmatizer.initialize()
    return nlp


def _fingerprint(model: str | None) -> str:
    if model:
        return pipelines.fingerprint(model)
    return " ".join(f"{name} {get_package_version(name)}" for name in ("simplemma", "spacy-lookups-data"))


@dataclass(frozen=True)
class AnnotateJob:
    """In CoNLL-U, a sentence's identifier begins with its file's path below `root`, so no two shards share one."""

    model: str | None
    lang: str | None
    fingerprint: str
    flat_trees: bool
    form: str
    kind: str
    encoding: str | None
    root: str

    def __call__(self, source: Path) -> Iterable[bytes]:
        annotator = _annotator(self.model, self.lang, self.fingerprint, self.flat_trees)
        name = quote(os.fsencode(source.relative_to(self.root).as_posix()), safe="")
        return annotator(_batches([source], self.encoding, self.kind), self.form, f"{name}-" * (self.form == "conllu"))


@lru_cache(maxsize=1)
def _annotator(model: str | None, lang: str | None, fingerprint: str, flat_trees: bool) -> Annotator:
    """A worker loads a pipeline for its first shard, and keeps it until a job names another."""
    annotator = Annotator(_pipeline(model, lang), flat_trees)
    if _fingerprint(model) != fingerprint:
        raise ModelError(f"{model or 'The dictionary'} has changed since the job began, or is another on this worker")
    return annotator


def _batches(
    sources: Sequence[Path], encoding: str | None, kind: str, shown: bool = True
) -> Iterator[tuple[str, list[Any]]]:
    with meter("Annotating", shown) as bar:
        for source in sources:
            for batch in read_batches(source, encoding, kind):
                yield name_of(source), batch
                bar.update(sum(map(size_of, batch)))
