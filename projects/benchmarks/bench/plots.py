"""The results as pictures: bars for each group, and for each treebank its learning and cost curves."""

from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, StrMethodFormatter

from .results import Done
from .tables import COSTS, SCORES, TITLES, number

Plots = dict[tuple[str, str], Figure]
"""By group and name."""

HEADLINES = ("lemma_unseen", "lemma", "form", "f1", "precision")
PANELS = {
    "curve": ("Learning curves", ("lemma", "lemma_unseen", "tag_unseen")),
    "cost": ("Time and memory", ("train_s", "cold_words_per_s", "warm_words_per_s", "peak_mb")),
}
STYLES = {
    "wwm": ("#0072b2", "o"),
    "UDPipe": ("#d55e00", "s"),
    "UDPipe lemmatizer": ("#e69f00", "D"),
    "spaCy": ("#009e73", "^"),
    "simplemma": ("#777777", "x"),
}


def draw(done: Done) -> Plots:
    figures = {}
    for group in TITLES:
        if group not in ("curve", "speed") and (rows := [(case, found) for case, found in done if case.group == group]):
            figures[group, f"accuracy-{group}"] = _bars(rows, TITLES[group])
    for treebank in sorted({case.data.rpartition(",")[0] for case, _ in done if case.group == "curve"}):
        for name, (title, keys) in PANELS.items():
            figures["curve", f"{name}-{treebank}"] = _curves(done, treebank, title, keys)
    return figures


def save(figures: Plots, folder: Path) -> list[Path]:
    folder.mkdir(parents=True, exist_ok=True)
    paths = [folder / f"bench-{name}.png" for _, name in figures]
    for path, figure in zip(paths, figures.values()):
        figure.savefig(path, dpi=100)
    return paths


def _heading(key: str) -> str:
    return f"{SCORES[key]}, %" if key in SCORES else COSTS[key]


def _bars(done: Done, title: str) -> Figure:
    """Our defaults are blue, the papers' methods pale blue, and the peers grey."""
    score = next(key for key in HEADLINES if all(key in figures for _, figures in done))
    figure = Figure((11, 1.1 + 0.27 * len(done)), layout="constrained")
    figure.suptitle(title)
    colours = ["#999999" if c.is_peer else "#0072b2" if c.system.startswith("wwm") else "#8ec4e6" for c, _ in done]
    labels = [f"{case.data}: {case.system}" for case, _ in done]
    for axes, key in zip(figure.subplots(1, 3, sharey=True, width_ratios=(2, 1, 1)), (score, "train_s", "peak_mb")):
        values = [figures.get(key) for _, figures in done]
        bars = axes.barh(labels, [value or 0 for value in values], color=colours)
        axes.bar_label(bars, [number(value, digits=1) for value in values], padding=3)
        axes.set(xlabel=_heading(key), ylim=(len(done) - 0.4, -0.6))
        axes.set_xlim(0, 100 if key == score else 1.2 * axes.get_xlim()[1])
        axes.spines[["top", "right"]].set_visible(False)
    return figure


def _curves(done: Done, treebank: str, title: str, keys: tuple[str, ...]) -> Figure:
    """The last point of a curve is the system's case on the whole treebank."""
    parts = [case for case, _ in done if case.group == "curve" and case.data.startswith(f"{treebank},")]
    points = [
        (case, figures) for case, figures in done if case in parts or (case.group, case.data) == ("treebank", treebank)
    ]
    figure = Figure((12, 3.8), layout="constrained")
    figure.suptitle(f"{title} on {treebank}")
    for axes, key in zip(figure.subplots(1, len(keys)), keys):
        for system in dict.fromkeys(case.system for case in parts):
            line = sorted(
                (own["train_words"], own[key]) for case, own in points if case.system == system and key in own
            )
            colour, marker = STYLES[system.split(",")[0]]
            axes.plot([x for x, _ in line], [y for _, y in line], color=colour, marker=marker, label=system)
        _dress(axes, key, sorted({figures["train_words"] for _, figures in points}))
    figure.legend(
        *figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=len(STYLES), frameon=False
    )
    return figure


def _dress(axes: Axes, key: str, sizes: list[float]) -> None:
    axes.set(title=_heading(key), xlabel=COSTS["train_words"], xscale="log")
    axes.set_xticks(sizes, [f"{size:,}" for size in sizes])
    if key.endswith("_s"):
        axes.set(yscale="log")
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    elif key in COSTS:
        axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
    axes.minorticks_off()
    axes.grid(alpha=0.3)
    axes.spines[["top", "right"]].set_visible(False)
