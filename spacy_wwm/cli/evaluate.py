"""`spacy-wwm evaluate`: a pipeline against files of right answers."""

from collections.abc import Sequence
from typing import Annotated

from typer import Argument, Option

from ..errors import DataError
from . import pipelines
from .material import Material
from .options import Columns, Encoding, Json, Model, Sheets
from .output import aligned, as_json, say
from .scores import GROUPS, TEXT_PREFIX, Share, score


def evaluate(
    model: Model,
    files: Annotated[list[str], Argument(metavar="FILES", help="A treebank, tables or segmented words.")],
    errors: Annotated[int, Option(min=0, metavar="N", help="How many of the commonest errors to show.")] = 10,
    output: Annotated[
        str | None, Option("--output", "-o", metavar="FILE", help="Also save the scores as JSON.")
    ] = None,
    encoding: Encoding = None,
    columns: Columns = None,
    sheets: Sheets = None,
    json: Json = False,
) -> None:
    """Score a pipeline on seen and unseen words, and show its commonest errors."""
    nlp = pipelines.load(model)
    pipelines.require(nlp)
    answers = Material.answers(nlp, files, encoding, columns, sheets)
    if not (shares := score(nlp, answers)):
        held = ", ".join(f"{file.path} ({file.role})" for file in answers.files)
        raise DataError(f"Nothing that {', '.join(nlp.pipe_names)} can give is in {held}, or not in the same tags")
    record = {share.name: share.to_json(errors) for share in shares}
    if output:
        say([as_json(record)], output)
    if output != "-":
        say([as_json(record)] if json else describe(shares, errors))


def describe(shares: Sequence[Share], errors: int) -> list[str]:
    rows = [["", *(heading for group in GROUPS for heading in (group, "of"))]]
    from_text = {share.name.removeprefix(TEXT_PREFIX): share for share in shares if share.name.startswith(TEXT_PREFIX)}
    shares = [share for share in shares if not share.name.startswith(TEXT_PREFIX)]
    for share in shares:
        percents = ("-" if (value := share.of(group)) is None else f"{value:.2%}" for group in GROUPS)
        rows.append(
            [share.name, *(cell for s, group in zip(percents, GROUPS) for cell in (s, f"{share.total[group]:,}"))]
        )
    lines = aligned(rows, "<>>>>>>")
    if from_text:
        table = [list(from_text), [f"{share.of('all'):.2%}" for share in from_text.values()]]
        lines += ["", "From raw text (F1, as in the CoNLL 2018 shared task):", *aligned(table, ">" * len(from_text))]
    for share in shares:
        if commonest := share.commonest(errors):
            rows = [[str(n), word, want, got, "seen" if seen else "unseen"] for (word, want, got, seen), n in commonest]
            heading = ["times", "word", "expected", "got", ""]
            lines += ["", f"Commonest errors: {share.name}", *aligned([heading, *rows], "><<<<")]
    return lines
