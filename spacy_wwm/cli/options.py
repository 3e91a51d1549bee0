"""The arguments that several commands share."""

from typing import Annotated, Any

from typer import Argument, Option

Many = list[str] | None


def many(flag: str, metavar: str, text: str) -> Any:
    return Option(flag, metavar=metavar, help=f"{text} May be repeated.")


DataFiles = Annotated[
    Many, Argument(metavar="FILES", help="Treebanks, text, word lists, tables or segmentations, in any mix.")
]
AsText = Annotated[Many, many("--text", "FILE", "Read this as running text.")]
AsWords = Annotated[Many, many("--words", "FILE", "Read this as a word list.")]
AsLemmas = Annotated[Many, many("--lemmas", "FILE", "Read this as a list of lemmas.")]
AsTables = Annotated[Many, many("--tables", "FILE", "Read this as tables or a dictionary.")]
AsSegmentations = Annotated[Many, many("--segmentations", "FILE", "Read this as segmented words.")]
Model = Annotated[str, Argument(metavar="MODEL", help="A pipeline's folder, or the name of its installed package.")]
Json = Annotated[bool, Option("--json", help="Print JSON, for scripts.")]
Lang = Annotated[str, Option("--lang", "-l", metavar="CODE", help="The language, which chooses spaCy's tokenizer.")]
Encoding = Annotated[str | None, Option(metavar="NAME", help="The encoding of input that is not Unicode, as cp1252.")]
Columns = Annotated[
    str | None, Option(metavar="NAMES", help="The order of the columns in lists and tables, as 'count word'.")
]
Sheets = Annotated[
    list[str] | None,
    Option("--sheet", metavar="NAME", help="The sheet of a workbook, if not the first. May be repeated."),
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
