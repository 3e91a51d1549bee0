"""The layouts in which data comes, and the role that each has. A new layout is a new row of `LAYOUTS`."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from ..errors import DataError
from . import datasets, interlinear
from .conllu import looks_like_conllu
from .content import Content
from .decoding import read_bytes
from .folders import is_named_conllu
from .paradigm_sheets import find_plan, read_paradigm_sheet
from .records import File
from .schemas import LEMMAS, SEGMENTATIONS, TABLES, WORDS
from .shapes import glossary_headings, role_by_header, role_by_shape
from .sheets import Sheet
from .sources import plain_list


class Layout(NamedTuple):
    """One way of writing the data of one role.

    Attributes:
        name: What a user would call it.
        role: `corpus`, `text`, `words`, `lemmas`, `tables` or `segmentations`.
        fits: Whether a file is written so, by a glimpse of it.
        read: Gives a `Sheet` of the role's columns, or for text its lines. A corpus has a reader of its own.
        certain: Whether a file that fits cannot be a plain list of another role, whatever the user says.
    """

    name: str
    role: str
    fits: Callable[[Content], object]
    read: Callable[[Content], Sheet | list[str]]
    certain: bool = True


def _is_conllu(content: Content) -> bool:
    return looks_like_conllu(content.top) or is_named_conllu(content.file.path)


def _lines(content: Content) -> list[str]:
    return [line for line in map(str.strip, content.text.split("\n")) if line]


def _ask_about_glossary(content: Content) -> Sheet:
    headings = glossary_headings(content)
    example = " ".join(["word", *"_" * (len(headings) - 1)])
    raise DataError(
        f"{content.file}: under {', '.join(map(repr, headings))} this seems to be a glossary, and a gloss is no form. "
        f'To read one column as a word list, set `columns`, as in "{example}"; for lemmas and forms, "lemma form".'
    )


LAYOUTS = (
    Layout("CoNLL-U", "corpus", _is_conllu, _lines, certain=False),
    Layout("interlinear text", "segmentations", interlinear.has_morph_tier, interlinear.read_morph_tier),
    Layout("interlinear text", "text", interlinear.has_text_tier, interlinear.read_text_tier),
    Layout("Toolbox lexicon", "words", interlinear.has_headwords, interlinear.read_headwords),
    Layout("Paralex forms", "tables", datasets.is_paralex, datasets.read_paralex),
    Layout("CLDF wordlist", "words", datasets.is_cldf, datasets.read_cldf),
    Layout("Hunspell word list", "words", datasets.is_hunspell, datasets.read_hunspell),
    Layout("Leipzig sentences", "text", datasets.is_leipzig_sentences, datasets.read_leipzig_sentences, certain=False),
    Layout("UniMorph segmentations", "segmentations", datasets.is_morpheme_list, datasets.read_morpheme_list),
    Layout("UniMorph derivations", "tables", datasets.is_derivation_list, datasets.refuse_derivations),
    Layout("paradigm sheet", "tables", find_plan, read_paradigm_sheet, certain=False),
    Layout("glossary", "tables", glossary_headings, _ask_about_glossary, certain=False),
)
"""The first that fits is taken."""

PLAIN = {
    layout.role: layout
    for layout in [
        Layout("running text", "text", bool, _lines),
        Layout("word list", "words", bool, partial(plain_list, schema=WORDS)),
        Layout("list of lemmas", "lemmas", bool, partial(plain_list, schema=LEMMAS)),
        Layout("list of forms", "tables", bool, partial(plain_list, schema=TABLES)),
        Layout("list of segmented words", "segmentations", bool, partial(plain_list, schema=SEGMENTATIONS)),
    ]
}
"""What a file is read as when no other layout fits."""


def layout_of(content: Content, role: str | None = None) -> Layout:
    """The layout of a file that has this role, or whose role is to be told too. Any word list may be one of lemmas."""
    if role is None:
        if not content.text.strip():
            raise DataError(f"{content.file} is empty; expected a treebank, text, a word list, tables or segmentations")
        return next((layout for layout in LAYOUTS if layout.fits(content)), None) or PLAIN[role_by_shape(content)]
    suited = role, role.replace("lemmas", "words")
    fitting = [layout for layout in LAYOUTS if (layout.certain or layout.role in suited) and layout.fits(content)]
    if own := next((layout for layout in fitting if layout.role in suited), None):
        return own
    if fitting and not content.named_columns:
        found = fitting[0]
        raise DataError(f"{content.file}: this is not `{role}` but `{found.role}` ({found.name}); give it as that.")
    return PLAIN[role]


def has_headings(content: Content) -> bool:
    """Whether a row of headings shows it to be a sheet."""
    found = find_plan(content)
    return bool((found and found[1].body) or glossary_headings(content) or role_by_header(content, rows=1))


def role_of(file: File, lang: str = "xx") -> str:
    """`corpus` (CoNLL-U or .spacy), `text`, `words`, `tables` or `segmentations`."""
    data = read_bytes(file)
    return "corpus" if is_binary_corpus(data) else layout_of(Content.read(file, lang, data)).role


def is_binary_corpus(start: bytes) -> bool:
    return start.startswith(b"x\x9c")
