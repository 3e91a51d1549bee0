"""Running a case in a process of its own, and keeping its figures in a JSON file."""

import hashlib
import json
import multiprocessing
import os
import platform
import re
import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from importlib.metadata import distributions
from importlib.util import find_spec
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from .cases import Case

Figures = dict[str, float]
Done = list[tuple[Case, Figures]]

ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "BLIS", "NUMBA")}
PACKAGES = {"spacy-wwm", "spacy", "numpy", "ufal.udpipe", "simplemma", "morfessor"}


class Results:
    """A result holds while its case's settings, and the content of its files, stay the same."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def status(self, case: Case) -> str:
        if self.figures(case):
            return "done"
        return f"skipped, as {case.needs} is not installed" if case.needs and not installed(case.needs) else "to do"

    def done(self, cases: list[Case]) -> Done:
        return [(case, figures) for case in cases if (figures := self.figures(case))]

    def kept(self) -> Done:
        """All results in the folder, whatever data they are of: the smallest data first, and the peers last."""

        def order(row: tuple[Case, Figures]) -> tuple[Any, ...]:
            case, figures = row
            size = figures.get("train_words", 0), len(case.data)
            return case.data.split(",")[0], size, case.data, case.is_peer, case.system[:3] != "wwm", case.system.lower()

        cases = ((record["case"].split("/"), record) for record in self._records())
        return sorted(((Case(*name, "", record["inputs"]), record["figures"]) for name, record in cases), key=order)

    def versions(self) -> list[str]:
        found = {item for record in self._records() for item in record["environment"].items()}
        return [f"{name} {version}" for name, version in sorted(found) if name != "platform"]

    def _records(self) -> list[dict[str, Any]]:
        return [json.loads(path.read_text(encoding="utf-8")) for path in sorted(self.folder.rglob("*.json"))]

    def figures(self, case: Case) -> Figures | None:
        try:
            record = json.loads(self._path(case).read_text(encoding="utf-8"))
        except (FileNotFoundError, ValueError):  # never written, or cut short
            return None
        return record["figures"] if record["inputs"] == _inputs(case) else None

    def measure(self, case: Case) -> Figures:
        """Each process is forked from one that has imported spaCy and done nothing else."""
        os.environ.update(ONE_THREAD)
        context = multiprocessing.get_context("forkserver")
        context.set_forkserver_preload(["spacy"])
        with ProcessPoolExecutor(1, context) as process:
            figures = process.submit(run, case).result()
        record = {"case": case.name, "figures": figures, "inputs": _inputs(case), "environment": _environment()}
        path = self._path(case)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(record, indent=2) + "\n", encoding="utf-8")
        return figures

    def _path(self, case: Case) -> Path:
        return self.folder / (re.sub(r"[^\w/+-]+", "-", case.name) + ".json")


def run(case: Case) -> Figures:
    figures = resolve_name(f"{__package__}.{case.task}")(**case.args)
    if case.task.startswith("text:"):  # their work is done in further processes
        return figures
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return figures | {"peak_mb": peak / 2**20}


def installed(module: str) -> bool:
    try:
        return find_spec(module) is not None
    except ModuleNotFoundError:  # its parent package is missing
        return False


def _inputs(case: Case) -> dict[str, Any]:
    return {key: _digest(value) if isinstance(value, Path) else value for key, value in case.args.items()}


def _digest(path: Path) -> str:
    return f"sha256:{hashlib.sha256(path.read_bytes()).hexdigest()}"


@cache
def _environment() -> dict[str, str]:
    versions = {name: found.version for found in distributions() if (name := found.name.lower()) in PACKAGES}
    return {
        "platform": f"{platform.system()} {platform.machine()}",
        "python": platform.python_version(),
        **dict(sorted(versions.items())),
    }
