"""`spacy-wwm train`: files in, pipeline out."""

import time
from pathlib import Path
from typing import Annotated, Any

from spacy.util import get_minor_version_range
from typer import Argument, Option

from .. import __version__
from ..components.holder import language_of
from ..data.dictionaries import installed_dictionary
from ..data.examples import shows_tokenization
from ..errors import DataError, SettingError, check_choice
from ..progress import logger
from . import pipelines
from .evaluate import describe, read_answers
from .material import Found, Material
from .options import Columns, Encoding, Json, Lang
from .output import aligned, as_json, say
from .recipe import COMPONENTS, Recipe, named, suited_to
from .scores import Share, score


def _many(flag: str, metavar: str, text: str) -> Any:
    return Option(flag, metavar=metavar, help=f"{text} May be repeated.")


Many = list[str] | None


def train(
    files: Annotated[
        Many, Argument(metavar="FILES", help="Treebanks, text, word lists, tables or segmentations, in any mix.")
    ] = None,
    output: Annotated[Path, Option("--output", "-o", metavar="FOLDER", help="Where to save it.")] = Path("model"),
    lang: Lang = "xx",
    dev: Annotated[Many, _many("--dev", "FILE", "Score on this, and not on a tenth of the files.")] = None,
    scores: Annotated[bool, Option(help="Without --dev, scoring costs a second training.")] = True,
    only: Annotated[Many, _many("--only", "NAMES", f"Train just these of {', '.join(COMPONENTS)}.")] = None,
    add: Annotated[Many, _many("--add", "NAMES", "Train these too.")] = None,
    settings: Annotated[Many, _many("--set", "NAME.KEY=VALUE", "A setting, as lemmatizer.method=generative.")] = None,
    corrections: Annotated[Many, _many("--corrections", "NAME=FILE", "A component's exceptions and bans.")] = None,
    tokenizer: Annotated[
        str, Option(metavar="NAME", help="wwm learns to tokenize from a treebank, if there is one; spacy does not.")
    ] = "wwm",
    text: Annotated[Many, _many("--text", "FILE", "Read this as running text.")] = None,
    words: Annotated[Many, _many("--words", "FILE", "Read this as a word list.")] = None,
    lemmas: Annotated[Many, _many("--lemmas", "FILE", "Read this as a list of lemmas.")] = None,
    tables: Annotated[Many, _many("--tables", "FILE", "Read this as tables or a dictionary.")] = None,
    segmentations: Annotated[Many, _many("--segmentations", "FILE", "Read this as segmented words.")] = None,
    dictionary: Annotated[bool, Option("--dictionary", help="Learn from an installed dictionary too.")] = False,
    encoding: Encoding = None,
    columns: Columns = None,
    json: Json = False,
) -> None:
    """Train a pipeline, with the components that the files call for."""
    start, output = time.perf_counter(), output.expanduser()
    pipelines.check_replaceable(output)
    check_choice("--tokenizer", tokenizer, ["wwm", "spacy"])
    chosen, added, reader = named(only, "--only"), named(add, "--add"), pipelines.blank(lang)
    roles = {
        "": files,
        "text": text,
        "words": words,
        "lemmas": lemmas,
        "tables": tables,
        "segmentations": segmentations,
    }
    material = Material.read(reader, roles, encoding, columns)
    if dictionary:
        source, pairs = installed_dictionary(language_of(reader))
        material.add_tables(pairs)
        material.files.append(Found(source, "dictionary", len(pairs), "forms"))
    if not material.files:
        raise SettingError("Give files to learn from, or --dictionary with --lang")
    answers = read_answers(reader, dev, encoding, columns) if dev and scores else None

    wanted = [*(chosen or suited_to(material)), *added]
    if not wanted:
        raise DataError("Lemmas alone teach nothing: give words, text, tables or a treebank with them")
    learns_tokenizer = tokenizer == "wwm" and any(map(shows_tokenization, material.corpus))
    recipe = Recipe(lang, [name for name in COMPONENTS if name in wanted], learns_tokenizer)
    for assignment in settings or []:
        recipe.set(assignment)
    for assignment in corrections or []:
        recipe.correct(assignment)

    nlp = recipe.fit(recipe.build(), material)
    nlp.meta["requirements"] = [f"spacy-wwm{get_minor_version_range(__version__)}"]
    pipelines.save(nlp, output)
    shares = score(nlp, answers) if answers else _trial(recipe, material) if scores else []
    report = {
        "output": str(output),
        "components": nlp.pipe_names,
        "files": material.files,
        "seconds": round(time.perf_counter() - start, 1),
        "scored_on": ("dev" if answers else "held out") if shares else None,
        "scores": {share.name: share.to_json(0) for share in shares},
    }
    say(
        [as_json(report)]
        if json
        else _described(report, shares, by_lemma=bool(material.tables) and not material.corpus)
    )


def _trial(recipe: Recipe, material: Material) -> list[Share]:
    """The scores of a second pipeline, on a tenth of the data that it did not learn from."""
    kept, held = material.split()
    if not held.has_answers():
        return []
    idle = ["lexicon"] if held.segmentations else ["lexicon", "segmenter"]
    try:
        return score(recipe.fit(recipe.build(without=idle), kept), held)
    except DataError as error:
        logger.warning("There is too little data to hold a tenth out for scores: %s", error)
        return []


def _described(report: dict[str, Any], shares: list[Share], by_lemma: bool) -> list[str]:
    lines = aligned([(file.path, file.role, f"{file.size:,}", file.unit) for file in report["files"]], "<<><")
    if shares:
        held_out = "Scores on a tenth of the data, of a pipeline trained without it:"
        lines += ["", "Scores on the --dev files:" if report["scored_on"] == "dev" else held_out, *describe(shares, 0)]
        if by_lemma and report["scored_on"] != "dev":
            lines.append(
                "All these forms are of new lemmas, unlike most of a text. To score on text, give --dev a treebank."
            )
    return [*lines, "", f"Saved {', '.join(report['components'])} to {report['output']} ({report['seconds']} s)"]
