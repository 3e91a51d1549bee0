"""The commands that answer for single words: `inflect`, `segment`, `expand` and `explain`."""

import math
from collections.abc import Iterator
from typing import Annotated, Any

from spacy.tokens import Doc
from typer import Argument, Option

from ..data import workbooks
from ..data.records import File
from ..errors import SettingError
from ..files import suffix_of
from . import pipelines
from .filling import fill
from .inputs import STDIN, read_batches
from .options import Columns, ComponentName, Encoding, Json, Model, Output
from .output import as_json, encoded, say, write

Words = Annotated[list[str] | None, Argument(metavar="WORDS", help="Without any, one word a line from standard input.")]
_GUESSES = 5
_SHEETS = (".csv", ".tsv", *workbooks.SUFFIXES)


def inflect(
    model: Model,
    lemmas: Annotated[
        list[str] | None,
        Argument(metavar="LEMMAS", help="Without any, `lemma` or `lemma<TAB>tag` lines are read."),
    ] = None,
    tags: Annotated[
        list[str] | None, Option("--tag", "-t", metavar="TAG", help="Give just this slot. May be repeated.")
    ] = None,
    pos: Annotated[str | None, Option(metavar="TAG", help="The part of speech of whole tables.")] = None,
    known: Annotated[
        list[str] | None, Option(metavar="TAG=FORM", help="A form that you know, to guide the rest. May be repeated.")
    ] = None,
    everything: Annotated[bool, Option("--all", help="Give the table of every lexeme that paradigms has.")] = False,
    sheet_file: Annotated[
        str | None, Option("--fill", metavar="FILE", help="Fill this paradigm sheet's empty cells; CSV or .xlsx.")
    ] = None,
    sheet: Annotated[str | None, Option(metavar="NAME", help="The workbook's sheet to fill, if not the first.")] = None,
    columns: Columns = None,
    component: ComponentName = None,
    output: Output = None,
    encoding: Encoding = None,
    json: Json = False,
) -> None:
    """Inflect lemmas, as lines of lemma, form and tag, or fill in a sheet."""
    if sheet_file is None and lemmas and len(lemmas) == 1 and suffix_of(lemmas[0]) in _SHEETS:
        sheet_file, lemmas = lemmas[0], None
    if sheet_file is not None:
        if lemmas or tags or pos or known or everything:
            raise SettingError("--fill takes no lemmas, --tag, --pos, --known or --all: the sheet has these")
        pipe = pipelines.require(pipelines.load(model), "inflector", "paradigms", name=component)[0]
        fill(pipe, File(sheet_file, encoding, columns, sheet), output, json)
        return
    if sheet or columns:
        raise SettingError("--sheet and --columns go with --fill")
    if everything and (lemmas or tags or pos or known):
        raise SettingError("--all takes no lemmas, --tag, --pos or --known")
    kinds = ("inflector",) if known else ("paradigms",) if everything else ("paradigms", "inflector")
    pipe = pipelines.require(pipelines.load(model), *kinds, name=component)[0]
    if faulty := [text for text in known or [] if "=" not in text]:
        raise SettingError(f"--known is {faulty[0]!r}; expected TAG=FORM")
    given = dict(text.rsplit("=", 1) for text in known or [])

    def rows(cells: list[str]) -> list[tuple[str, str, str]]:
        lemma, wanted = cells[0], cells[1:][-1:] or tags
        if not wanted:
            table = pipe.paradigm(lemma, pos, given) if known else pipe.paradigm(lemma, pos)
            if not table:
                raise SettingError(f"{pipe.name} has no table for {lemma!r}" + (f" as {pos!r}" if pos else ""))
            return [(lemma, form, tag) for tag, form in table.items()]
        return [(lemma, _form(pipe, lemma, tag, given), tag) for tag in wanted]

    def line(row: tuple[str, str, str]) -> str:
        return as_json(dict(zip(("lemma", "form", "tag"), row))) if json else "\t".join(row)

    if everything:
        tables = ([(one.lemma, form.text, tag) for tag, form in one.forms.items()] for one in pipe.lexemes())
    else:
        tables = (rows(cells) for batch in _asked(lemmas, encoding) for cells in batch)
    write((encoded(map(line, table)) for table in tables), output)


def _form(pipe: Any, lemma: str, tag: str, known: dict[str, str]) -> str:
    form = next((form for form, _ in pipe.alternatives(lemma, tag, known)), None) if known else pipe.inflect(lemma, tag)
    if form is None:
        examples = ", ".join(list(pipe.paradigm(lemma))[:3])
        raise SettingError(f"{pipe.name} has no form of {lemma!r} for the tag {tag!r}; its tags look like {examples}")
    return form


def segment(
    model: Model,
    words: Words = None,
    component: ComponentName = None,
    output: Output = None,
    encoding: Encoding = None,
    json: Json = False,
) -> None:
    """Cut words into morphs."""
    pipe = pipelines.require(pipelines.load(model), "segmenter", name=component)[0]

    def lines(batch: list[list[str]]) -> Iterator[str]:
        asked = [cells[0] for cells in batch]
        for word, morphs in zip(asked, pipe.segment_all(asked)):
            yield as_json({"word": word, "morphs": morphs}) if json else f"{word}\t{' '.join(morphs)}"

    write((encoded(lines(batch)) for batch in _asked(words, encoding)), output)


def expand(
    model: Model,
    n: Annotated[int | None, Option("--number", "-n", min=0, metavar="N", help="How many; 100 by default.")] = None,
    max_cost: Annotated[float | None, Option(metavar="COST", help="Give all up to this cost.")] = None,
    component: ComponentName = None,
    output: Output = None,
    json: Json = False,
) -> None:
    """Propose words that the lexicon lacks, the likeliest first, as lines of word, cost, base and rule."""
    pipe = pipelines.require(pipelines.load(model), "lexicon", name=component)[0]
    found = pipe.expand(100 if n is max_cost is None else n, max_cost=math.inf if max_cost is None else max_cost)
    say((as_json(new) if json else f"{new.word}\t{new.cost:.3f}\t{new.base}\t{new.rule}" for new in found), output)


def explain(
    model: Model,
    words: Words = None,
    tag: Annotated[
        str | None, Option("--tag", "-t", metavar="TAG", help="The word's tag, or the slot to make.")
    ] = None,
    component: ComponentName = None,
    encoding: Encoding = None,
    json: Json = False,
) -> None:
    """Show what each component makes of a word, and by which rules."""
    pipes = pipelines.require(pipelines.load(model), name=component)

    def lines(word: str, tag: str | None) -> Iterator[str]:
        views = {pipelines.short(pipe.name): _view(pipe, word, tag) for pipe in pipes}
        if json:
            yield as_json({"word": word} | {name: record for name, (record, _) in views.items()})
            return
        yield word
        for name, (_, text) in views.items():
            for number, line in enumerate(text):
                yield f"  {'' if number else name:<12}  {line}"

    asked = (cells for batch in _asked(words, encoding) for cells in batch)
    write(encoded(lines(cells[0], cells[-1] if cells[1:] else tag)) for cells in asked)


def _view(pipe: Any, word: str, tag: str | None) -> tuple[Any, list[str]]:
    """A component's account of the word: as a record, and as lines."""
    kind = pipelines.short(pipe.factory)
    if kind == "tag_guesser":
        guesses = pipe.guess(word)[:_GUESSES]
        return [{"tag": name, "probability": p} for name, p in guesses], [f"{name}  ({p:.0%})" for name, p in guesses]
    if kind == "lexicon":
        steps = pipe.explain(word, tag)
        return steps, list(map(str, steps)) or ["a root"]
    if kind == "paradigms":
        token = pipe(Doc(pipe.vocab, [word]))[0]
        lexeme, slot = token._.wwm_lexeme, token._.wwm_slot
        return {"lexeme": lexeme, "slot": slot}, [f"{slot} of {lexeme}" if lexeme else "in no lexeme's table"]
    if kind == "inflector" and not tag:
        return None, ["give --tag to see how a form of this lemma is made"]
    record = pipe.analyze(word) if kind == "segmenter" else pipe.explain(word, tag)
    return record, ["it has learned no such tag"] if record is None else str(record).splitlines()


def _asked(words: list[str] | None, encoding: str | None) -> Iterator[list[list[str]]]:
    """Batches of the arguments, or of the lines of standard input, each as its cells between tabs."""
    if words and not all(map(str.strip, words)):
        raise SettingError("A word cannot be empty")
    for batch in [words] if words and words != ["-"] else read_batches(STDIN, encoding, "text"):
        yield [list(filter(None, map(str.strip, line.split("\t")))) for line in batch]
