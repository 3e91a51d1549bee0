"""The results as Markdown: a page for each group of cases, and one that sets the papers' figures beside ours."""

from pathlib import Path
from typing import Any

from srsly import read_yaml

from .results import Done

PAPERS = Path(__file__).parents[1] / "papers.yml"
TITLES = {
    "treebank": "Lemmas and tags",
    "curve": "Lemmas and tags from a part of the treebank",
    "pairing": "Lemmas from unpaired words and lemmas",
    "expansion": "New words",
    "inflection": "Inflection from complete tables",
    "triples": "Inflection from scattered forms",
    "paradigms": "Inflection from seed tables",
    "segmentation": "Segmentation without examples",
    "supervised": "Segmentation with examples",
}
SCORES = {
    "lemma": "Lemma",
    "lemma_unseen": "Lemma, unseen",
    "upos": "UPOS",
    "upos_unseen": "UPOS, unseen",
    "tag": "Full tag",
    "tag_unseen": "Full tag, unseen",
    "form": "Forms",
    "table": "Tables",
    "precision_first_fifth": "Precision, first fifth",
    "precision": "Precision",
    "recall": "Recall",
    "f1": "F1",
}
COSTS = {
    "train_words": "Training words",
    "train_s": "Training, CPU s",
    "load_s": "Loading, CPU s",
    "cold_words_per_s": "Words per CPU s, cold",
    "warm_words_per_s": "Words per CPU s, warm",
    "peak_mb": "Peak memory, MB",
    "disk_mb": "On disk, MB",
}


def write_tables(done: Done, folder: Path) -> list[Path]:
    folder.mkdir(parents=True, exist_ok=True)
    written = {folder / f"{name}.md": f"# {title}\n\n{body}" for name, (title, body) in pages(done, depth=2).items()}
    for path, page in written.items():
        path.write_text(page, encoding="utf-8")
    return list(written)


def pages(done: Done, depth: int) -> dict[str, tuple[str, str]]:
    """The title and the body of each page. Headings within a body have this `depth`."""
    found = {}
    for group, title in TITLES.items():
        if rows := [(case, figures) for case, figures in done if case.group == group]:
            found[group] = title, f"In percent:\n\n{_table(rows, SCORES)}\nCosts:\n\n{_table(rows, COSTS)}"
    papers: Any = read_yaml(PAPERS)
    if sections := [f"{'#' * depth} {section}" for paper in papers if (section := _beside(paper, done))]:
        found["papers"] = "The papers' methods", "\n".join(sections)
    return found


def _table(done: Done, headings: dict[str, str]) -> str:
    keys = [key for key in headings if any(key in figures for _, figures in done)]
    rows = [[case.data, case.system, *(number(figures.get(key)) for key in keys)] for case, figures in done]
    return _markdown(["Data", "System", *map(headings.__getitem__, keys)], rows, labels=2)


def _beside(paper: dict[str, Any], done: Done) -> str:
    rows = [
        [case.data, case.system, SCORES[key], number(figures.get(key)), str(theirs)]
        for case, figures in done
        for key, theirs in paper["figures"].get(case.name, {}).items()
    ]
    table = _markdown(["Data", "Method", "Score", "Here", "Paper"], rows, labels=3)
    return f"{paper['paper']}\n\n{paper['data']}\n\n{table}" if rows else ""


def number(value: float | None, digits: int = 2) -> str:
    if value is None:
        return ""
    return f"{value:,.0f}" if value > 100 or isinstance(value, int) else f"{value:.{digits}f}"


def _markdown(headings: list[str], rows: list[list[str]], labels: int) -> str:
    rule = ["---"] * labels + ["--:"] * (len(headings) - labels)
    return "".join(f"| {' | '.join(row)} |\n" for row in [headings, rule, *rows])
