"""The results as Markdown: a page for each group of cases, and one that sets the papers' figures beside ours."""

from dataclasses import replace
from pathlib import Path
from statistics import fmean
from typing import Any

from srsly import read_yaml

from .results import Done

PAPERS = Path(__file__).parents[1] / "papers.yml"
QUOTED = PAPERS.with_name("quoted.yml")
TITLES = {
    "raw_text": "From raw text",
    "speed": "Speed from strings",
    "treebank": "Lemmas and tags",
    "curve": "Lemmas and tags from a part of the treebank",
    "pairing": "Lemmas from unpaired words and lemmas",
    "insertion": "Lemmas and tags of new word types, by Janicki's word insertion",
    "expansion": "New words",
    "inflection": "Inflection from complete tables",
    "triples": "Inflection from scattered forms",
    "paradigms": "Inflection from seed tables",
    "segmentation": "Segmentation without examples",
    "few_words": "Segmentation from a short list",
    "supervised": "Segmentation with examples",
}
SCORES = {
    "sentences": "Sentences",
    "words": "Words",
    "lemma": "Lemma",
    "lemma_unseen": "Lemma, unseen",
    "upos": "UPOS",
    "upos_unseen": "UPOS, unseen",
    "feats": "Features",
    "tag": "Full tag",
    "tag_unseen": "Full tag, unseen",
    "lemma_and_tag": "Lemma and tag",
    "lemma_given_tag": "Lemma, given the tag",
    "form": "Forms",
    "table": "Tables",
    "precision_first_fifth": "Precision, first fifth",
    "precision": "Precision",
    "recall": "Recall",
    "f1": "F1",
    "pair_f1": "Word-pair F1",
}
COSTS = {
    "train_words": "Training words",
    "train_s": "Training, CPU s",
    "load_s": "Loading, CPU s",
    "cold_words_per_s": "Words per CPU s, cold",
    "warm_words_per_s": "Words per CPU s, warm",
    "text_words_per_s": "Words per CPU s, in batches",
    "sentence_ms": "One sentence, CPU ms",
    "start_s": "New process to first result, CPU s",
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
            tables = {"In percent": _table(_with_quoted(rows), SCORES), "Costs": _table(rows, COSTS)}
            found[group] = title, "\n".join(f"{heading}:\n\n{table}" for heading, table in tables.items() if table)
    papers: Any = read_yaml(PAPERS)
    if sections := [f"{'#' * depth} {section}" for paper in papers if (section := _beside(paper, done))]:
        found["papers"] = "The papers' methods", "\n".join(sections)
    return found


def _with_quoted(done: Done) -> Done:
    """The rows, each followed by any quoted ones for its data. Where all have those, the means of both come last."""
    quoted: Any = read_yaml(QUOTED)
    rows = []
    for case, figures in done:
        names = [name for name in quoted if name.startswith(f"{case.group}/{case.data}/")]
        rows += [(case, figures), *((replace(case, system=name.rpartition("/")[2]), quoted[name]) for name in names)]
    if len(rows) == 2 * len(done) > 2:
        for side in rows[::2], rows[1::2]:
            means = {key: fmean(figures[key] for _, figures in side) for key in rows[1][1]}
            rows.append((replace(side[0][0], data="mean"), means))
    return rows


def _table(done: Done, headings: dict[str, str]) -> str:
    keys = [key for key in headings if any(key in figures for _, figures in done)]
    rows = [[case.data, case.system, *(number(figures.get(key)) for key in keys)] for case, figures in done]
    return _markdown(["Data", "System", *map(headings.__getitem__, keys)], rows, labels=2) if keys else ""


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
