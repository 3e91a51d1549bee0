"""An annotated sentence as CoNLL-U, or as a line of JSON."""

import json
from collections.abc import Sequence, Set
from typing import Any

from spacy.tokens import Token

from ..data.conllu import COLUMN_NAMES, DEPREL, FEATS, FORM, HEAD, ID, LEMMA, MISC, UPOS, XPOS, ConlluSentence
from ..text.kinds import is_wordlike

_MISC = {name: f"token._.wwm_{name.lower()}" for name in ("Morphs", "Base", "Root", "Lexeme", "Slot")}
_JSON = {**{name.lower(): extension for name, extension in _MISC.items()}, "unknown": "token._.wwm_unknown"}
_ESCAPES = str.maketrans({sign: f"%{ord(sign):02X}" for sign in "%|=+"})


def rows_of(tokens: Sequence[Token], number: int) -> ConlluSentence:
    """A sentence of text, with nothing but its words and spaces."""
    last = len(tokens[0].doc) - 1
    rows = [
        [str(position), token.text, *"_______", "_" if token.whitespace_ or token.i == last else "SpaceAfter=No"]
        for position, token in enumerate(tokens, 1)
    ]
    return ConlluSentence([f"# sent_id = {number}", f"# text = {_text(tokens)}"], rows, rows)


def _text(tokens: Sequence[Token]) -> str:
    return "".join(token.text_with_ws for token in tokens).rstrip()


def fill(sentence: ConlluSentence, tokens: Sequence[Token], columns: Set[int]) -> None:
    """Write these columns. A cell stays as it is where the pipeline has left its token without a value."""
    for row, token in zip(sentence.words, tokens):
        for column, value in (LEMMA, token.lemma_), (UPOS, token.pos_), (XPOS, token.tag_):
            if value and column in columns:
                row[column] = value
        if FEATS in columns and token.has_morph():
            row[FEATS] = "|".join(sorted(str(token.morph).split("|"), key=_feature_order)) or "_"
        if HEAD in columns and token.dep:
            is_root = token.head.i == token.i
            row[HEAD], row[DEPREL] = ("0", "root") if is_root else (str(token.head.i - tokens[0].i + 1), token.dep_)


def _feature_order(feature: str) -> str:
    """CoNLL-U sorts features whatever their case, and spaCy does not: `Number` comes before `NumType`."""
    return feature.lower()


def conllu_text(sentence: ConlluSentence, tokens: Sequence[Token], assigns: Set[str]) -> str:
    """What has no column goes to MISC, in place of any entry of the same name."""
    if names := {name: extension for name, extension in _MISC.items() if extension in assigns}:
        for row, token in zip(sentence.words, tokens):
            kept = [entry for entry in row[MISC].split("|") if entry != "_" and entry.partition("=")[0] not in names]
            values = _extensions(token, names) if is_wordlike(token.text) else {}
            row[MISC] = "|".join(kept + [f"{name}={_escaped(value)}" for name, value in values.items() if value]) or "_"
    return str(sentence)


def _escaped(value: Any) -> str:
    return "+".join(map(_escaped, value)) if isinstance(value, list) else str(value).translate(_ESCAPES)


def json_line(sentence: ConlluSentence, tokens: Sequence[Token], assigns: Set[str]) -> str:
    """A token has the columns that are not `_`, and the pipeline's extensions."""
    if not tokens:
        return ""
    names = {name: extension for name, extension in _JSON.items() if extension in assigns}
    words = [_cells(row) | _extensions(token, names) for row, token in zip(sentence.words, tokens)]
    written = (comment.partition("=")[2].strip() for comment in sentence.comments if comment.startswith("# text ="))
    record = {"text": next(written, None) or _text(tokens), "comments": sentence.comments, "tokens": words}
    return json.dumps(record, ensure_ascii=False) + "\n"


def _cells(row: list[str]) -> dict[str, Any]:
    return {
        COLUMN_NAMES[column].lower(): int(cell) if column in (ID, HEAD) and cell.isdecimal() else cell
        for column, cell in enumerate(row)
        if cell != "_" or (column in (FORM, LEMMA) and row[FORM] == "_")
    }


def _extensions(token: Token, names: dict[str, str]) -> dict[str, Any]:
    return {name: token._.get(extension.removeprefix("token._.")) for name, extension in names.items()}
