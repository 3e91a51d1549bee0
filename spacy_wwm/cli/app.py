"""The list of commands."""

from typing import Annotated

import typer

from .. import __version__
from .annotate import annotate
from .cache import cache
from .count import count
from .evaluate import evaluate
from .init import init
from .inspection import inspect
from .output import say
from .review import rules, view
from .train import train
from .words import expand, explain, inflect, segment

app = typer.Typer(
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)


def _show_version(wanted: bool) -> None:
    if wanted:
        say([f"spacy-wwm {__version__}"])
        raise typer.Exit


@app.callback()
def _program(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Learn a language's morphology from a treebank, inflection tables, a dictionary or bare text."""


for command in train, inspect, init, annotate, count, inflect, segment, expand, explain, rules, evaluate, view, cache:
    app.command()(command)
