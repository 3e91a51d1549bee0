"""`spacy-wwm train`: files in, pipeline out."""

import time
from pathlib import Path
from typing import Annotated

from spacy.language import Language
from spacy.util import get_minor_version_range
from typer import Option

from .. import __version__
from ..components.holder import TRAINING_KEY, language_of
from ..data.dictionaries import installed_dictionary
from ..data.examples import shows_tokenization
from ..data.folders import ud_part
from ..errors import DataError, SettingError, check_choice
from ..progress import logger
from . import pipelines
from .evaluate import describe
from .inputs import find_files
from .inspection import doubts_about, understood
from .material import TO_LEARN, TO_TUNE, Found, Material
from .options import (
    AsLemmas,
    AsSegmentations,
    AsTables,
    AsText,
    AsWords,
    Columns,
    DataFiles,
    Encoding,
    Json,
    Lang,
    Many,
    Sheets,
    many,
)
from .output import as_json, say
from .recipe import COMPONENTS, Recipe, named, suited_to
from .scores import Share, score


def train(
    files: DataFiles = None,
    output: Annotated[Path, Option("--output", "-o", metavar="FOLDER", help="Where to save it.")] = Path("model"),
    lang: Lang = "xx",
    dev: Annotated[Many, many("--dev", "FILE", "Score on this, and not on a tenth of the files.")] = None,
    scores: Annotated[bool, Option(help="Without --dev, scoring costs a second training.")] = True,
    only: Annotated[Many, many("--only", "NAMES", f"Train just these of {', '.join(COMPONENTS)}.")] = None,
    add: Annotated[Many, many("--add", "NAMES", "Train these too.")] = None,
    settings: Annotated[Many, many("--set", "NAME.KEY=VALUE", "A setting, as lemmatizer.method=generative.")] = None,
    corrections: Annotated[Many, many("--corrections", "NAME=FILE", "A component's exceptions and bans.")] = None,
    tokenizer: Annotated[
        str, Option(metavar="NAME", help="wwm learns to tokenize from a treebank, if there is one; spacy does not.")
    ] = "wwm",
    text: AsText = None,
    words: AsWords = None,
    lemmas: AsLemmas = None,
    tables: AsTables = None,
    segmentations: AsSegmentations = None,
    dictionary: Annotated[bool, Option("--dictionary", help="Learn from an installed dictionary too.")] = False,
    encoding: Encoding = None,
    columns: Columns = None,
    sheets: Sheets = None,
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
    material = Material.read(reader, roles, encoding, columns, sheets, TO_LEARN)
    if dictionary:
        source, pairs = installed_dictionary(language_of(reader))
        material.add_tables(pairs)
        material.files.append(Found(source, "dictionary", len(pairs), "forms"))
    if not material.files:
        raise SettingError("Give files to learn from, or --dictionary with --lang")
    dev = dev or _dev_parts(files or [], material)
    answers = Material.answers(reader, dev, encoding, columns, sheets, TO_TUNE) if dev and scores else None

    wanted = [*(chosen or suited_to(material)), *added]
    if not wanted:
        raise DataError("Lemmas alone teach nothing: give words, text, tables or a treebank with them")
    learns_tokenizer = tokenizer == "wwm" and any(map(shows_tokenization, material.corpus))
    recipe = Recipe(lang, [name for name in COMPONENTS if name in wanted], learns_tokenizer)
    for assignment in settings or []:
        recipe.set(assignment)
    for assignment in corrections or []:
        recipe.correct(assignment)

    nlp = recipe.build()
    if not json:
        say(understood(material.files, material.unread))
    for doubt in doubts_about(material):
        logger.warning("%s", doubt)

    recipe.fit(nlp, material)
    nlp.meta["requirements"] = [f"spacy-wwm{get_minor_version_range(__version__)}"]
    sources = [{"name": Path(f.path).name, "role": f.role, "size": f.size, "unit": f.unit} for f in material.files]
    nlp.meta[TRAINING_KEY] = {"files": sources}
    pipelines.save(nlp, output)

    shares, why_not = _scores(nlp, recipe, material, answers) if scores else ([], None)
    scored = {
        "scored_on": ("dev" if answers else "held out") if shares else None,
        "scores": {share.name: share.to_json(0) for share in shares},
    }
    if shares:
        nlp.meta[TRAINING_KEY] |= scored
        pipelines.save_meta(nlp, output)
    seconds = round(time.perf_counter() - start, 1)
    if json:
        report = {"output": str(output), "components": nlp.pipe_names, "files": material.files, "seconds": seconds}
        say([as_json(report | scored | {"not_scored": why_not, "unread": material.unread})])
    else:
        lines = _described(shares, material, answers) if shares else ["", f"No scores: {why_not}"] * bool(why_not)
        say([*lines, "", f"Saved {', '.join(nlp.pipe_names)} to {output} ({seconds} s)"])


def _dev_parts(patterns: list[str], material: Material) -> list[str]:
    """The `dev` files of treebanks' folders, unless they are learned from."""
    return [
        str(path) for path in find_files(patterns, TO_TUNE) if ud_part(path) == "dev" and str(path) in material.unread
    ]


def _scores(
    nlp: Language, recipe: Recipe, material: Material, answers: Material | None
) -> tuple[list[Share], str | None]:
    """The scores, or why there are none. Without `answers`, a second pipeline is trained on nine tenths of the data."""
    if answers:
        shares = score(nlp, answers)
        return shares, None if shares else "the --dev files hold nothing that the pipeline gives, or not in its tags."
    if not material.has_answers():
        return [], "words and text have no right answers. Give --dev some segmented words, tables or a treebank."
    kept, held = material.split()
    if not held.has_answers():
        return [], f"a tenth is held out for them, and {material.too_few_to_split()}. Give more data, or --dev."
    idle = ["lexicon"] if held.segmentations else ["lexicon", "segmenter"]
    try:
        shares = score(recipe.fit(recipe.build(without=idle), kept), held)
    except DataError as error:
        return [], f"too little data is left when a tenth is held out. {error}"
    return shares, None if shares else "the tenth that was held out has nothing that these components give."


def _described(shares: list[Share], material: Material, answers: Material | None) -> list[str]:
    if answers:
        return ["", f"Scores on the --dev files ({', '.join(f.path for f in answers.files)}):", *describe(shares, 0)]
    lines = ["", "Scores on a tenth of the data, of a pipeline trained without it:", *describe(shares, 0)]
    if material.tables and not material.corpus:
        lines.append(
            "All these forms are of new lemmas, unlike most of a text. To score on text, give --dev a treebank."
        )
    return lines
