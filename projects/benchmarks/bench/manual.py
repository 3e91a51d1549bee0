"""Rebuild the manual's page of results, with its plots: `python -m bench.manual RESULTS DOCS`. It needs no data."""

import sys
from pathlib import Path

from .results import Results
from .tables import pages

_OPENING = """# Results

Every figure and plot on this page was measured by `projects/benchmarks`, which also writes the page. Only the column
*Paper* and the rows marked *published* are quoted. [Benchmarks](benchmarks.md) gives the data and the method, says
which cases were not run, and how far the times can be trusted. `wwm` is this package with its defaults.
"""


def write_manual(results: Results, docs: Path) -> list[Path]:
    from .plots import draw, save

    done = results.kept()
    compared = {case.group for case, _ in done if case.is_peer}
    figures = {(group, name): figure for (group, name), figure in draw(done).items() if group in compared}
    page = docs / "results.md"
    images = save(figures, docs / "images")
    page.write_text(text(results, {key: figure.get_suptitle() for key, figure in figures.items()}), encoding="utf-8")
    return [page, *images]


def text(results: Results, plots: dict[tuple[str, str], str]) -> str:
    """`plots` has the title of each (group, name) that is shown."""
    parts = [_OPENING, f"Versions: {', '.join(results.versions())}.\n"]
    for name, (title, body) in pages(results.kept(), depth=3).items():
        shown = [f"![{alt}](images/bench-{plot}.png)\n" for (group, plot), alt in plots.items() if group == name]
        parts += [f"## {title}\n", *shown, body]
    return "\n".join(parts)


if __name__ == "__main__":
    folder, docs = map(Path, sys.argv[1:])
    if not (results := Results(folder / "cases")).kept():
        sys.exit(f"{folder} has no results")
    print(*write_manual(results, docs), sep="\n")
