"""`spacy-wwm inspect`: what is understood of a user's files, and what in them may spoil a model."""

from collections import Counter
from collections.abc import Iterator

from ..data.folders import ud_part
from ..errors import SettingError
from ..text.tags import parse_tag
from . import pipelines
from .material import TO_LEARN, Found, Material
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
    Sheets,
)
from .output import aligned, as_json, say
from .recipe import suited_to

_FEW_TABLES, _FEW_TOKENS, _FEW_WORDS, _FEW_SEGMENTED = 20, 1_000, 5_000, 100
_MOST_NAMED = 8


def inspect(
    files: DataFiles = None,
    lang: Lang = "xx",
    text: AsText = None,
    words: AsWords = None,
    lemmas: AsLemmas = None,
    tables: AsTables = None,
    segmentations: AsSegmentations = None,
    encoding: Encoding = None,
    columns: Columns = None,
    sheets: Sheets = None,
    json: Json = False,
) -> None:
    """Show how `train` would read these files, and warn of what may spoil a model."""
    roles = {
        "": files,
        "text": text,
        "words": words,
        "lemmas": lemmas,
        "tables": tables,
        "segmentations": segmentations,
    }
    material = Material.read(pipelines.blank(lang), roles, encoding, columns, sheets, TO_LEARN)
    if not material.files:
        raise SettingError("Give files to inspect")
    components, warnings = suited_to(material), list(doubts_about(material))
    if json:
        say(
            [
                as_json(
                    {"files": material.files, "unread": material.unread, "components": components, "warnings": warnings}
                )
            ]
        )
        return
    outcome = f"These would train {', '.join(components)}." if components else "These alone would train nothing."
    say([*understood(material.files, material.unread), "", outcome, *(f"Warning: {text}" for text in warnings)])


def understood(files: list[Found], unread: list[str]) -> list[str]:
    """For each file its role, its size, one row as parsed, and what was skipped."""
    lines = []
    for file, line in zip(files, aligned([(f.path, f.role, f"{f.size:,}", f.unit) for f in files], "<<><")):
        lines.append(line)
        if file.example:
            cells = (f"{name} {value!r}" for name, value in file.example.items())
            lines.append(f"  {file.layout}, read as: {', '.join(cells)}")
        if file.skipped:
            lines.append(f"  skipped: {', '.join(file.skipped)}")
    return [*lines, f"Not learned from: {_some(unread)}"] if unread else lines


def _some(names: list[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")


def doubts_about(material: Material) -> Iterator[str]:
    """What a user should know before training on this."""
    for file in material.files:
        if ud_part(file.path) == "test":
            yield f"{file.path} is a treebank's test file. After learning from it, scores on it mean nothing."
    yield from _too_little(material)
    yield from _mixed_tags(material)


def _too_little(material: Material) -> Iterator[str]:
    tables, tokens = len(set(material.tables.lemmas)), sum(len(example.reference) for example in material.corpus)
    if 0 < tables < _FEW_TABLES and (any(material.tables.tags) or not tokens):
        yield f"Too few tables: {tables}. With fewer than {_FEW_TABLES}, most ways of inflecting have no example."
    if 0 < tokens < _FEW_TOKENS:
        yield f"Too few annotated words: {tokens:,}. Expect many errors with fewer than {_FEW_TOKENS:,}."
    if 0 < len(material.segmentations) < _FEW_SEGMENTED:
        yield f"Too few segmented words: {len(material.segmentations)}. Give {_FEW_SEGMENTED} or more if you can."
    if 0 < len(material.words) < _FEW_WORDS and not material.has_answers():
        yield f"Too few distinct words: {len(material.words):,}. Words alone need about {_FEW_WORDS:,} to teach much."


def _mixed_tags(material: Material) -> Iterator[str]:
    written = Counter(material.tables.tags)
    if (untagged := written.pop("", 0)) and written and untagged < written.total():
        yield f"Forms without a tag: {untagged:,}. They teach the lemmatizer, but not the inflector."
    schemes = {_scheme_of(text): text for text in reversed(written)}
    schemes.pop("", None)
    if len(schemes) > 1:
        examples = " and ".join(map(repr, reversed(schemes.values())))
        yield f"The tables mix tag schemes, as in {examples}. Nothing is translated between schemes: use one."
    spellings: dict[str, list[str]] = {}
    for feature in dict.fromkeys(feature for text in written for feature in parse_tag(text)):
        spellings.setdefault(feature.casefold(), []).append(feature)
    if twins := [" and ".join(found) for found in spellings.values() if len(found) > 1]:
        yield f"Some features differ only in letter case, and count as different ones: {_some(twins)}."
    slots = set(zip(material.tables.lemmas, material.tables.tags)) if written else ()
    if slots and 2 * len(slots) < len(set(material.tables)) and not untagged:
        yield "Most slots have several forms. If a part of the tag is in a skipped column, name it with --columns."


def _scheme_of(text: str) -> str:
    """Features with values, as in Universal Dependencies; several without, as in UniMorph; or a name in words."""
    if "=" in text:
        return "valued"
    if ";" in text or "|" in text:
        return "listed"
    return "" if text.isupper() or text.isdigit() else "named"
