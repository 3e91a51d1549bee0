"""The commands that show a model: `rules` and `view`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

from ..components.holder import language_of
from ..components.tokenizer import Tokenizer
from ..data.decoding import read_text
from ..data.records import File
from ..errors import SettingError
from ..report import page
from ..text.case import compose
from . import pipelines
from .options import ComponentName, Encoding, Json, Model
from .output import aligned, as_json, is_stream, say, write


def rules(
    model: Model,
    component: ComponentName = None,
    n: Annotated[int, Option("--number", "-n", min=0, metavar="N", help="How many of each component; 0 is all.")] = 30,
    search: Annotated[str, Option(metavar="TEXT", help="Only rules with this in their name or examples.")] = "",
    output: Annotated[
        Path | None,
        Option("--output", "-o", metavar="FILE", help="Export all rules for a spreadsheet: .xlsx, .csv, .tsv."),
    ] = None,
    json: Json = False,
) -> None:
    """List the learned rules, the most used first, or export them for correcting."""
    nlp = pipelines.load(model)
    wants_tokenizer = component == "tokenizer" and isinstance(nlp.tokenizer, Tokenizer)
    pipes: list[Any] = [nlp.tokenizer] if wants_tokenizer else pipelines.require(nlp, name=component)
    if output is not None:
        if len(pipes) > 1:
            names = ", ".join(pipelines.short(pipe.name) for pipe in pipes)
            raise SettingError(f"A table holds one component's rules. Give --component: one of {names}")
        if search or json or str(output) == "-" or is_stream(output):
            raise SettingError("--output exports all rules to a file. For --search, --json or a pipe, leave it out.")
        pipes[0].export_rules(output)
        return
    lines, wanted = [], compose(search).casefold()
    for pipe in pipes:
        name = pipelines.short(pipe.name)
        found = [row for row in pipe.rules() if wanted in "\n".join([row.rule, *row.examples]).casefold()]
        shown = found[: n or None]
        if json:
            lines += [as_json({"component": name, **row._asdict()}) for row in shown]
        else:
            rows = [(f"{r.uses:,}", f"{r.productivity:.1%}", r.rule, ", ".join(r.examples[:3])) for r in shown]
            table = aligned([("uses", "productivity", "rule", "examples"), *rows], ">><<") if rows else []
            lines += [*[""] * bool(lines), f"{name}: {len(shown):,} of {len(found):,} rules", *table]
    say(lines)


def view(
    model: Model,
    output: Annotated[str, Option("--output", "-o", metavar="FILE", help="The page to write.")] = "report.html",
    text: Annotated[Path | None, Option(metavar="FILE", help="A text whose unknown words are to be shown.")] = None,
    words: Annotated[
        list[str] | None, Option("--word", metavar="WORD", help="Show its family and morphs. May be repeated.")
    ] = None,
    lemmas: Annotated[
        list[str] | None, Option("--lemma", metavar="LEMMA", help="Show its table. May be repeated.")
    ] = None,
    title: Annotated[str | None, Option(metavar="TEXT", help="The page's heading.")] = None,
    encoding: Encoding = None,
    json: Json = False,
) -> None:
    """Write one HTML page of the pipeline's rules, families, tables and analyses."""
    nlp = pipelines.load(model)
    pipelines.require(nlp)
    content = None if text is None else read_text(File(text, encoding), language_of(nlp))
    write([page(nlp, text=content, words=words or (), lemmas=lemmas or (), title=title).encode()], output)
    if output != "-":
        say([as_json({"output": output}) if json else f"Wrote {output}"])
