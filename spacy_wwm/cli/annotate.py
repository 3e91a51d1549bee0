"""`spacy-wwm annotate`: text or CoNLL-U through a pipeline."""

import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from ..errors import ModelError, SettingError, check_choice
from ..files import suffix_of
from . import pipelines, shards
from .annotator import Annotator
from .inputs import KINDS, find_files, name_of, read_batches, size_of
from .options import Encoding, Inputs, Json, Model, Scheduler, Workers
from .output import as_json, meter, say, write

_FORMATS = ("conllu", "jsonl", "spacy")


def annotate(
    model: Model,
    files: Inputs = None,
    output: Annotated[
        str | None,
        Option("--output", "-o", metavar="PATH", help="A file; or a folder (end it in /) for one output per input."),
    ] = None,
    form: Annotated[
        str | None, Option("--to", metavar="FORMAT", help="conllu, jsonl or spacy. By default as the output is named.")
    ] = None,
    kind: Annotated[str, Option("--from", metavar="FORMAT", help="text, conllu or auto.")] = "auto",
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
    sources, cluster = find_files(files or ["-"]), shards.Cluster(workers, scheduler)
    on_screen = output in (None, "-") and sys.stdout.isatty()
    if output in (None, "-") and cluster:
        raise SettingError("Workers write one output per input: give a folder as --output")
    if output and (cluster or output.endswith(("/", os.sep)) or Path(output).expanduser().is_dir()):
        job = AnnotateJob(pipelines.locate(model), pipelines.fingerprint(model), form, kind, encoding)
        totals = shards.run(job, shards.plan(sources, Path(output), f".{form}"), cluster)
        say([as_json(totals) if json else shards.summary(totals, Path(output))])
    elif form == "spacy" and on_screen:
        raise SettingError(".spacy is a binary format: give --output, or redirect it")
    else:
        write(Annotator(pipelines.load(model))(_batches(sources, encoding, kind, not on_screen), form), output)


@dataclass(frozen=True)
class AnnotateJob:
    model: str
    fingerprint: str
    form: str
    kind: str
    encoding: str | None

    def __call__(self, source: Path) -> Iterable[bytes]:
        return _annotator(self.model, self.fingerprint)(_batches([source], self.encoding, self.kind), self.form)


@lru_cache(maxsize=1)
def _annotator(model: str, fingerprint: str) -> Annotator:
    """A worker loads a pipeline for its first shard, and keeps it until a job names another."""
    annotator = Annotator(pipelines.load(model))
    if pipelines.fingerprint(model) != fingerprint:
        raise ModelError(f"{model} has changed since the job began, or is another pipeline on this worker")
    return annotator


def _batches(
    sources: Sequence[Path], encoding: str | None, kind: str, shown: bool = True
) -> Iterator[tuple[str, list[Any]]]:
    with meter("Annotating", shown) as bar:
        for source in sources:
            for batch in read_batches(source, encoding, kind):
                yield name_of(source), batch
                bar.update(sum(map(size_of, batch)))
