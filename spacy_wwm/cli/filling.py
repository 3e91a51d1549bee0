"""`spacy-wwm inflect --fill`: guesses for the empty cells of a paradigm sheet."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from ..components.inflector import InflectorComponent
from ..components.seen import cells as table_of
from ..data.cells import forms_in
from ..data.filling import SheetToFill
from ..data.records import File
from ..data.sheet_plan import SheetCell
from ..errors import SettingError
from ..limits import MAX_WORD_LENGTH
from ..progress import logger, track
from .output import as_json, remark, say, write


def fill(pipe: Any, file: File, output: str | None, json: bool) -> None:
    """Write the filled sheet to `output`, or print it. With `json`, print just the guesses."""
    sheet = SheetToFill(file, pipe.lang)
    lemmas = {cell.tag: cell.lemma for cell in sheet.cells}
    foreign = [tag for tag, lemma in lemmas.items() if pipe.inflect(lemma, tag) is None]
    if lemmas and len(foreign) == len(lemmas):
        examples = ", ".join(list(pipe.paradigm(sheet.cells[0].lemma))[:3])
        raise SettingError(
            f"{pipe.name} knows none of the sheet's tags, such as {foreign[0]!r}; its own look like {examples}. "
            "Train on this sheet, or give each column's tag with --columns."
        )
    if foreign:
        logger.warning("%s has not learned %s, so these cells stay empty", pipe.name, ", ".join(map(repr, foreign)))
    usable = (cell for cell in sheet.cells if cell.tag not in foreign)
    tables = [list(cells) for _, cells in groupby(usable, lambda cell: cell.lemma)]
    guesses = dict(guess for table in track(tables, "Filling") for guess in _guesses(pipe, table))
    if json:
        records = ({"lemma": c.lemma, "form": f, "tag": c.tag, "probability": p} for c, (f, p) in guesses.items())
        say(map(as_json, records), output)
    elif output is None or output == "-":
        write([sheet.as_text(guesses, sheet.separator).encode()])
    else:
        sheet.write(guesses, output)
        remark(f"Cells filled in {output}: {len(guesses):,}")


def _guesses(pipe: Any, table: Sequence[SheetCell]) -> Iterator[tuple[SheetCell, tuple[str, float]]]:
    """The inflector goes by the forms that the row already has."""
    lemma, empty = table[0].lemma, [cell for cell in table if not cell.text]
    if isinstance(pipe, InflectorComponent):
        given = ((cell.tag, form) for cell in table if cell.text for form in forms_in(cell.text, lemma)[:1])
        known = {tag: form for tag, form in given if len(form) <= MAX_WORD_LENGTH}
        yield from ((cell, ranked[0]) for cell in empty if (ranked := pipe.alternatives(lemma, cell.tag, known)))
    elif empty:
        chances = {(pipe.tag_scheme.parse(cell.tag), cell.form): cell.probability for cell in table_of(pipe, lemma)}
        for cell in empty:
            if form := pipe.inflect(lemma, cell.tag):
                wanted = set(pipe.tag_scheme.parse(cell.tag))
                found = (p for (tag, text), p in chances.items() if text == form and wanted <= set(tag))
                if (probability := max(found, default=None)) is not None:
                    yield cell, (form, probability)
