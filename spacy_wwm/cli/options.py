"""The arguments that several commands share."""

from typing import Annotated

from typer import Argument, Option

Model = Annotated[str, Argument(metavar="MODEL", help="A pipeline's folder, or the name of its installed package.")]
Json = Annotated[bool, Option("--json", help="Print JSON, for scripts.")]
Lang = Annotated[str, Option("--lang", "-l", metavar="CODE", help="The language, which chooses spaCy's tokenizer.")]
Encoding = Annotated[str | None, Option(metavar="NAME", help="The encoding of input that is not Unicode, as cp1252.")]
Columns = Annotated[
    str | None, Option(metavar="NAMES", help="The order of the columns in lists and tables, as 'count word'.")
]
ComponentName = Annotated[
    str | None, Option("--component", "-c", metavar="NAME", help="The component to ask, where there are several.")
]
Output = Annotated[
    str | None, Option("--output", "-o", metavar="FILE", help="Write here, and not to standard output; .gz packs it.")
]
Inputs = Annotated[
    list[str] | None,
    Argument(metavar="FILES", help="Text or CoNLL-U: files, folders or quoted globs. Without any, standard input."),
]
Workers = Annotated[int | None, Option(min=1, metavar="N", help="Share the files among N local Dask workers.")]
Scheduler = Annotated[str | None, Option(metavar="ADDRESS", help="Share the files among a Dask cluster's workers.")]
