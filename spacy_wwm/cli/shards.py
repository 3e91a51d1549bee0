"""One job over many files: in this process, on local Dask workers, or on a cluster.

Each input has one output, which appears whole, and then a receipt beside it. The receipt names the job and the state
of both files, so a rerun skips a shard only while all three are unchanged. A task may thus be lost or repeated.
"""

import logging
import os
import re
import threading
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import spacy

from .. import __version__
from ..errors import DataError, SettingError, WwmError
from ..files import remove_scratch, short_name
from ..progress import track
from .inputs import STDIN
from .output import encoded, remark, say, write

_KNOWN_SUFFIX = re.compile(r"(?<=.)(\.(txt|conllu?))?(\.gz)?$", re.I)
_ONE_AT_A_TIME = threading.Lock()
"""The threads of a worker share one pipeline, whose vocabulary and memory zones are not safe among threads."""


class Job(Protocol):
    """It is pickled for the workers, and its `repr` holds all that its results depend on."""

    def __call__(self, source: Path) -> Iterable[bytes]: ...


class Cluster(NamedTuple):
    workers: int | None = None
    scheduler: str | None = None

    def __bool__(self) -> bool:
        return self.workers is not None or self.scheduler is not None


class Shard(NamedTuple):
    source: Path
    target: Path

    @property
    def receipt(self) -> Path:
        return self.target.with_name(f".{short_name(self.target)}.done")

    def is_done(self, job: Job) -> bool:
        if not (self.target.is_file() and self.receipt.is_file()):
            return False
        return self.receipt.read_bytes() == encoded([*self.order(job), _state(self.target)])

    def order(self, job: Job) -> tuple[str, str]:
        return ascii((__version__, spacy.__version__, job)), _state(self.source)


def _state(path: Path) -> str:
    status = path.stat()
    return ascii((path.name, status.st_size, status.st_mtime_ns))


def plan(files: Sequence[Path], folder: Path, suffix: str) -> list[Shard]:
    """The outputs lie in `folder` as the inputs lie below their common parent. Earlier outputs are not inputs."""
    if STDIN in files:
        raise SettingError("Standard input cannot be shared among workers or written as shards; give files")
    folder = folder.expanduser().resolve()
    if folder.is_file():
        raise SettingError(f"{folder} is a file, but each input gets its own output; give a folder")
    paths = dict.fromkeys(file.parent.resolve() / file.name for file in files)
    if not (sources := [path for path in paths if not path.is_relative_to(folder)]):
        raise SettingError(f"{folder} holds the inputs; give another folder for the outputs")
    root = os.path.commonpath([source.parent for source in sources])
    shards: dict[Path, Shard] = {}
    for source in sources:
        target = (folder / source.relative_to(root)).with_name(_KNOWN_SUFFIX.sub("", source.name, count=1) + suffix)
        if target in shards:
            raise SettingError(f"{shards[target].source} and {source} would both be written to {target}; rename one")
        shards[target] = Shard(source, target)
    return list(shards.values())


def run(job: Job, shards: Sequence[Shard], cluster: Cluster) -> dict[str, int]:
    """Do the shards that are not done. One that fails does not stop the others, and is reported at the end."""
    if cluster.workers is not None and cluster.scheduler is not None:
        raise SettingError("Give either --workers for a local cluster or --scheduler for a running one")
    waiting = [shard for shard in shards if not shard.is_done(job)]
    with ExitStack() as stack:
        if cluster and waiting:
            results = stack.enter_context(_on_dask(job, waiting, cluster))
        else:
            results = (_attempt(job, shard) for shard in waiting)
        failures = sorted(filter(None, track(results, "Files", len(waiting))))
    remove_scratch(path for shard in waiting for path in (shard.target, shard.receipt))
    if failures:
        raise DataError(f"{len(failures)} of {len(shards)} files failed, and a rerun skips the others. {failures[0]}")
    return {"written": len(waiting), "skipped": len(shards) - len(waiting)}


def summary(totals: dict[str, int], folder: Path) -> str:
    return f"{folder}: {totals['written']} written, {totals['skipped']} already done"


def _attempt(job: Job, shard: Shard) -> str | None:
    """What went wrong, if anything."""
    try:
        with _ONE_AT_A_TIME:
            order = shard.order(job)  # before reading: an input that changes meanwhile is done again
            write(job(shard.source), shard.target)
            say([*order, _state(shard.target)], shard.receipt)
    except (WwmError, OSError) as error:
        return str(error)
    return None


@contextmanager
def _on_dask(job: Job, shards: Sequence[Shard], cluster: Cluster) -> Iterator[Iterator[str | None]]:
    try:
        from distributed import Client, KilledWorker, LocalCluster, as_completed
    except ImportError as error:
        raise SettingError("--workers and --scheduler need Dask: pip install 'dask[distributed]'") from error

    def outcome(future: Any) -> str | None:
        try:
            return future.result()
        except KilledWorker:
            return f"{sources[future]}: every worker that tried it died, perhaps for lack of memory"
        except CancelledError:
            return f"{sources[future]}: the scheduler was lost"

    with ExitStack() as stack:
        address = cluster.scheduler or stack.enter_context(
            LocalCluster(
                n_workers=min(cluster.workers or 1, len(shards)),
                threads_per_worker=1,
                host="127.0.0.1",
                scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
                dashboard_address=None,
                memory_limit=None,
                silence_logs=logging.CRITICAL,
            )
        )
        try:
            client = stack.enter_context(Client(address, set_as_default=False))
        except (OSError, ValueError) as error:
            raise SettingError(f"Cannot reach a Dask scheduler at {address}: {error}") from error
        if not client.nthreads():
            remark(f"Waiting for workers to join {address}")
        largest_first = sorted(shards, key=lambda shard: -shard.source.stat().st_size)
        futures = client.map(partial(_attempt, job), largest_first, pure=False)
        sources = {future: shard.source for future, shard in zip(futures, largest_first)}
        yield map(outcome, as_completed(futures, loop=client.loop))
