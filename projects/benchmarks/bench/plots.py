"""The results as pictures: bars of accuracy for each group, and for each treebank its learning and cost curves."""

from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, StrMethodFormatter

from .results import Done
from .tables import COSTS, SCORES, TITLES

HEADLINES = ("lemma_unseen", "lemma", "form", "f1", "precision")
PANELS = {"curve": ("lemma", "lemma_unseen", "tag_unseen"), "cost": ("train_s", "cold_words_per_s", "peak_mb")}
STYLES = {
    "wwm": ("#0072b2", "o"),
    "UDPipe": ("#d55e00", "s"),
    "UDPipe lemmatizer": ("#e69f00", "D"),
    "spaCy": ("#009e73", "^"),
}


def draw_plots(done: Done, folder: Path) -> list[Path]:
    figures = {}
    for group in TITLES:
        if group != "curve" and (rows := [(case, found) for case, found in done if case.group == group]):
            figures[f"accuracy-{group}"] = _bars(rows, TITLES[group])
    for treebank in sorted({case.data.rpartition(",")[0] for case, _ in done if case.group == "curve"}):
        for name, keys in PANELS.items():
            figures[f"{name}-{treebank}"] = _curves(done, treebank, keys)
    folder.mkdir(parents=True, exist_ok=True)
    for name, figure in figures.items():
        figure.savefig(folder / f"bench-{name}.png", dpi=120)
    return [folder / f"bench-{name}.png" for name in figures]


def _bars(done: Done, title: str) -> Figure:
    key = next(key for key in HEADLINES if all(key in figures for _, figures in done))
    figure = Figure((9, 1.2 + 0.27 * len(done)), layout="constrained")
    axes = figure.subplots()
    colours = [STYLES["wwm"][0] if case.system.startswith("wwm") else "#999999" for case, _ in done]
    labels = [f"{case.data}: {case.system}" for case, _ in done]
    axes.bar_label(axes.barh(labels, [figures[key] for _, figures in done], color=colours), fmt="%.1f", padding=3)
    axes.set(title=title, xlabel=f"{SCORES[key]}, %", xlim=(0, 100), ylim=(len(done) - 0.4, -0.6))
    axes.spines[["top", "right"]].set_visible(False)
    return figure


def _curves(done: Done, treebank: str, keys: tuple[str, ...]) -> Figure:
    """The last point of a curve is the system's case on the whole treebank."""
    parts = [case for case, _ in done if case.group == "curve" and case.data.startswith(f"{treebank},")]
    points = [
        (case, figures) for case, figures in done if case in parts or (case.group, case.data) == ("treebank", treebank)
    ]
    figure = Figure((11, 3.8), layout="constrained")
    figure.suptitle(f"Treebank {treebank}")
    for axes, key in zip(figure.subplots(1, len(keys)), keys):
        for system in dict.fromkeys(case.system for case in parts):
            line = [
                (found["train_words"], found[key]) for case, found in points if case.system == system and key in found
            ]
            colour, marker = STYLES[system.split(",")[0]]
            axes.plot(*zip(*sorted(line)), color=colour, marker=marker, label=system)
        _dress(axes, key, sorted({figures["train_words"] for _, figures in points}))
    figure.legend(
        *figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=len(STYLES), frameon=False
    )
    return figure


def _dress(axes: Axes, key: str, sizes: list[float]) -> None:
    axes.set(title=f"{SCORES[key]}, %" if key in SCORES else COSTS[key], xlabel=COSTS["train_words"], xscale="log")
    axes.set_xticks(sizes, [f"{size:,}" for size in sizes])
    if key == "train_s":
        axes.set(yscale="log", title=f"{COSTS[key]} (log scale)")
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    elif key in COSTS:
        axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
    axes.minorticks_off()
    axes.grid(alpha=0.3)
    axes.spines[["top", "right"]].set_visible(False)
