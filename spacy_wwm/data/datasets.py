"""The files of published resources: Hunspell, Leipzig, CLDF, Paralex, and UniMorph's further files."""

import re
from pathlib import Path

from ..errors import DataError
from ..files import suffix_of
from .content import Content, split_rows
from .counts import are_row_numbers
from .delimited import split_text
from .headings import key_of
from .records import File
from .schemas import SEGMENTATIONS, TABLES, WORDS, Schema
from .sheets import Sheet

_COUNT_LINE = re.compile(r"\d+\s*(?:#.*)?")
_HUNSPELL_ENTRY = re.compile(r"((?:\\/|[^/\t])+?)(/\S*)?(?:\t.*| +\w\w:.*| *)")
_LEIPZIG_SENTENCE = re.compile(r"\d+\t[^\t]+\s*")
_DERIVATION = re.compile(r"[^\t]+\t[^\t]+\t[A-Z]+:[A-Z]+\t[^\t]+")
_MORPHEME_ROW = re.compile(r"[^\t]+\t[^\t]+\t[^\t]*[|;][^\t]*\t([^\t]*\|[^\t]*|-)")

_CLDF = Schema(
    "words",
    "a CLDF table with a `Form` column",
    {"word": "form headword", "language": "languageid doculect", "concept": "parameterid"},
    (("word", "language"), ("word", "concept")),
)
_PARALEX = Schema(
    "tables",
    "a Paralex table with `lexeme`, `cell`, and `orth_form` or `phon_form`",
    {"lemma": "lexeme", "form": "orthform", "tag": "cell", "sounds": "phonform"},
    (("lemma", "form"), ("lemma", "sounds")),
)


def _headings(content: Content) -> list[set[str]]:
    """The keys of each of the first rows, any of which may be the header."""
    return [set(map(key_of, re.split(r"[\t,;]", line))) for line in content.top[:10]]


def _mostly(pattern: re.Pattern[str], lines: list[str]) -> bool:
    return 2 * sum(bool(pattern.fullmatch(line)) for line in lines) > len(lines)


# Hunspell


def is_hunspell(content: Content) -> bool:
    """Under a count, some words have flags or there are that many. Without one, most words have flags."""
    first, *rest = content.top or [""]
    if not _COUNT_LINE.fullmatch(first.strip()):
        return _mostly(re.compile(r"[^\W\d_][\w'’.-]*/[A-Z0-9][\w,]*"), content.top)
    flagged = any(re.match(r"[^\s/]+/[^\s/]+(?:\s|$)", line) for line in rest)
    return flagged or suffix_of(content.file.path) == ".dic" or (len(rest) > 1 and first.strip() == str(len(rest)))


def read_hunspell(content: Content) -> Sheet:
    """The words without their flags. The affixes that these stand for are not applied."""
    lines = [(number, line) for number, line in enumerate(content.text.split("\n"), 1) if line.strip()]
    entries = {
        number: match[1].replace("\\/", "/").strip()
        for number, line in lines[bool(_COUNT_LINE.fullmatch(lines[0][1].strip())) :]
        if line[0] not in "#\t " and (match := _HUNSPELL_ENTRY.fullmatch(line[:1000]))
    }
    return Sheet(content.file, WORDS, [list(entries.values())], list(entries), ["word"], skipped=["affix flags"])


# The Leipzig Corpora Collection


def is_leipzig_sentences(content: Content) -> bool:
    """`1<TAB>A sentence.` Its word lists are plain ones with numbered rows."""
    lines = content.top[:50]
    numbered = all(map(_LEIPZIG_SENTENCE.fullmatch, lines)) and are_row_numbers([line.split("\t")[0] for line in lines])
    return numbered and 2 * sum(line.count(" ") > 2 for line in lines) > len(lines)


def read_leipzig_sentences(content: Content) -> list[str]:
    return [line.partition("\t")[2].strip() for line in content.text.split("\n") if line.strip()]


# Cross-Linguistic Data Formats


def is_cldf(content: Content) -> bool:
    return any(
        keys & {"form", "headword"}
        and keys & {"languageid", "parameterid", "doculect"}
        and not keys & {"lemma", "lexeme"}
        for keys in _headings(content)
    )


def read_cldf(content: Content) -> Sheet:
    """The forms of one language: the only one, the one that `sheet` names, or the pipeline's."""
    sheet = split_text(content.text, content.file, _CLDF)
    languages = list(dict.fromkeys(sheet["language"]))
    wanted = content.file.sheet if len(languages) > 1 else None
    if len(languages) > 1 and (wanted := wanted or content.lang) not in languages:
        choices = ", ".join(map(repr, languages[:20])) + ", …" * (len(languages) > 20)
        raise DataError(
            f"{content.file}: it has the words of {len(languages)} languages. Set `sheet` to one of {choices}"
        )
    if wanted:
        sheet.keep([language == wanted for language in sheet["language"]])
    skipped = [
        *["Parameter_ID"] * ("concept" in sheet),
        *sheet.skipped_columns(),
        *(f"language {name}" for name in languages if wanted and name != wanted),
    ]
    return Sheet(content.file, WORDS, [sheet["word"]], sheet.numbers, ["word"], skipped=skipped)


# Paralex


def is_paralex(content: Content) -> bool:
    return any("lexeme" in keys and keys & {"orthform", "phonform"} for keys in _headings(content))


def read_paralex(content: Content) -> Sheet:
    """The spelled forms, or failing those the sounds. A lexeme is an identifier, which another table may label."""
    sheet, labels = split_text(content.text, content.file, _PARALEX), _lexeme_labels(content)
    lemmas = [labels.get(name) or re.sub(r"(?<=\w)_(?:\d+|[A-Z]+)$", "", name) for name in sheet["lemma"]]
    spelled = any(sheet["form"])
    forms = sheet["form"] if spelled else [sounds.replace(" ", "") for sounds in sheet["sounds"]]
    skipped = sheet.skipped_columns() + ["phon_form"] * (spelled and "sounds" in sheet)
    return Sheet(content.file, TABLES, [lemmas, forms, sheet["tag"]], sheet.numbers, [*TABLES.columns], skipped=skipped)


def _lexeme_labels(content: Content) -> dict[str, str]:
    path = Path(content.file.path).expanduser()
    if "forms" not in path.name or not (table := path.with_name(path.name.replace("forms", "lexemes"))).is_file():
        return {}
    text = Content.read(File(table, content.file.encoding), content.lang).text
    headings, *rows = [cells for _, cells in split_rows(text, ",")] or [[]]
    return {row.get("lexeme_id", ""): row.get("label", "").strip() for row in (dict(zip(headings, r)) for r in rows)}


# UniMorph 4


def is_morpheme_list(content: Content) -> bool:
    """`kala<TAB>kalat<TAB>N|NOM;PL<TAB>kala|t`, with `-` for a form that has no analysis."""
    return not content.named_columns and _mostly(_MORPHEME_ROW, content.top) and "|" in "".join(content.top)


def read_morpheme_list(content: Content) -> Sheet:
    sheet = split_text(content.text, content.file, SEGMENTATIONS, "_ word _ morphs")
    sheet.keep([morphs not in ("", "-") for morphs in sheet["morphs"]])
    sheet.underlying = True
    return sheet


def is_derivation_list(content: Content) -> bool:
    return not content.named_columns and _mostly(_DERIVATION, content.top)


def refuse_derivations(content: Content) -> Sheet:
    raise DataError(
        f"{content.file}: these are UniMorph's derivations, not inflection tables. Leave the file out, "
        'or set `columns` to "_ word _ _" to read the derived words as a word list.'
    )
