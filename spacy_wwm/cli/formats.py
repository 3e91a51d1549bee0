"""An annotated sentence as CoNLL-U, or as a line of JSON."""

import json
import re
from collections.abc import Sequence, Set
from typing import Any, NamedTuple

from spacy.tokens import Token

from ..components import extensions
from ..components.multiword import RANGE, WORDS, SyntacticWord, words_of
from ..data.conllu import COLUMN_NAMES, DEPREL, FEATS, FORM, HEAD, ID, LEMMA, MISC, UPOS, XPOS, ConlluSentence, Row
from ..text.case import compose
from ..text.kinds import is_wordlike

_MISC = {name: f"token._.wwm_{name.lower()}" for name in ("Morphs", "Base", "Root", "Lexeme", "Slot")}
_JSON = {**{name.lower(): extension for name, extension in _MISC.items()}, "unknown": "token._.wwm_unknown"}
_ESCAPED = re.compile(r"[%|=+]|[^\S ]|^ | $|(?<= ) ")
_UD_FEATURE = re.compile(r"[A-Z][A-Za-z0-9]*(\[[a-z0-9]+\])?=[A-Z0-9][A-Za-z0-9]*(,[A-Z0-9][A-Za-z0-9]*)*")


class Annotated(NamedTuple):
    """A sentence with the token of each word. The later words of a token that holds several have None."""

    sentence: ConlluSentence
    tokens: list[Token | None]


def from_tokens(tokens: Sequence[Token], identifier: str) -> Annotated:
    """A sentence of text, with a range line for each multi-word token and all that the pipeline has set."""
    text = "".join(token.text_with_ws for token in tokens).rstrip()
    sentence, owners = ConlluSentence([f"# sent_id = {identifier}", f"# text = {text}"]), []
    place = 0
    while place < len(tokens):
        group, words = _multiword(tokens, place)
        place += len(group)
        is_spaced = group[-1].whitespace_ or group[-1].i == len(group[-1].doc) - 1
        misc, first = "_" if is_spaced else "SpaceAfter=No", len(sentence.words) + 1
        if len(words) > 1:
            surface = "".join(token.text for token in group)
            sentence.rows.append([f"{first}-{first + len(words) - 1}", surface, *"_______", misc])
        for number, word in enumerate(words, first):
            sentence.words.append(row := [str(number), word.form, *"_______", "_" if len(words) > 1 else misc])
            sentence.rows.append(row)
            _fill(row, word)
        owners += [*group, *[None] * (len(words) - len(group))]
    _fill_tree(annotated := Annotated(sentence, owners))
    return annotated


def _multiword(tokens: Sequence[Token], place: int) -> tuple[Sequence[Token], list[SyntacticWord]]:
    """The tokens from this place on that are written as one, and their words. A range line can have no space."""
    token = tokens[place]
    if token.doc.user_data:
        if extensions.stored(token, WORDS) and " " not in token.text:
            return [token], words_of(token) or []
        surface, size = extensions.stored(token, RANGE) or ("", 0)
        group = tokens[place : place + size]
        if group and " " not in surface and "".join(part.text_with_ws for part in group).rstrip() == surface:
            return group, list(map(_word, group))
    return [token], [_word(token)]


def _word(token: Token) -> SyntacticWord:
    morph = (str(token.morph) or "_") if token.has_morph() else ""
    return SyntacticWord(token.text, token.lemma_, token.pos_, morph, token.tag_)


def from_conllu(sentence: ConlluSentence, tokens: Sequence[Token], columns: Set[int]) -> Annotated:
    """Write over these columns, and any other that the pipeline has changed. A cell that it left empty stays."""
    for row, token in zip(sentence.words, tokens):
        word = _word(token)
        if FEATS not in columns and set(word.morph.split("|")) == set(row[FEATS].split("|")):
            word = word._replace(morph="")
        _fill(row, word)
    annotated = Annotated(sentence, list(tokens))
    if HEAD in columns:
        _fill_tree(annotated)
    return annotated


def _fill(row: Row, word: SyntacticWord) -> None:
    """White space is cut down to what each column allows. Features that are not written as UD's go to MISC."""
    for column, value, space in (LEMMA, word.lemma, " "), (UPOS, word.pos, "_"), (XPOS, word.tag, "_"):
        if value != row[column]:
            row[column] = space.join(value.split()) or row[column]
    if word.morph:
        features = [_sorted_values(feature) for feature in word.morph.split("|") if feature != "_"]
        # CoNLL-U sorts features whatever their case, and spaCy does not: `Number` comes before `NumType`.
        row[FEATS] = "|".join(sorted(filter(_UD_FEATURE.fullmatch, features), key=str.lower)) or "_"
        others = (feature.partition("=") for feature in features if not _UD_FEATURE.fullmatch(feature))
        _set_misc(row, {_escaped(name): value for name, _, value in others})


def _sorted_values(feature: str) -> str:
    name, _, values = feature.partition("=")
    return f"{name}={','.join(sorted(set(values.split(',')), key=str.lower))}" if "," in values else feature


def _fill_tree(annotated: Annotated) -> None:
    """A parser sees a token that holds several words as one, so its later words hang on its first."""
    rows = annotated.sentence.words
    numbers = {token.i: row[ID] for row, token in zip(rows, annotated.tokens) if token is not None}
    first = None
    for row, token in zip(rows, annotated.tokens):
        if token is None:
            row[HEAD], row[DEPREL] = (first[ID], "dep") if first else ("_", "_")
        elif first := row if token.dep else None:
            head = numbers.get(token.head.i, "0") if token.head.i != token.i else "0"
            row[HEAD], row[DEPREL] = head, "root" if head == "0" else "_".join(token.dep_.split())


def add_flat_tree(sentence: ConlluSentence) -> None:
    """Where a word has no head, make the first word the root and hang all others on it."""
    if any(row[HEAD] == "_" for row in sentence.words):
        for row in sentence.words:
            row[HEAD], row[DEPREL] = ("0", "root") if row[ID] == "1" else ("1", "dep")


def conllu_text(annotated: Annotated, assigns: Set[str]) -> str:
    """In composed Unicode, as CoNLL-U asks. What has no column goes to MISC."""
    if names := {name: extension for name, extension in _MISC.items() if extension in assigns}:
        for row, token in zip(annotated.sentence.words, annotated.tokens):
            is_word = token is not None and is_wordlike(token.text)
            _set_misc(row, _extensions(token, names) if is_word else dict.fromkeys(names))
    return compose(str(annotated.sentence))


def _set_misc(row: Row, values: dict[str, Any]) -> None:
    """Each takes the place of any entry of the same name."""
    if values:
        kept = [entry for entry in row[MISC].split("|") if entry != "_" and entry.partition("=")[0] not in values]
        row[MISC] = "|".join(kept + [f"{name}={_escaped(value)}" for name, value in values.items() if value]) or "_"


def _escaped(value: Any) -> str:
    if isinstance(value, list):
        return "+".join(map(_escaped, value))
    return _ESCAPED.sub(lambda sign: "".join(f"%{byte:02X}" for byte in sign[0].encode()), str(value))


def json_line(annotated: Annotated, assigns: Set[str]) -> str:
    """A word has the columns that are not `_`, and the pipeline's extensions."""
    sentence, tokens = annotated
    if not tokens:
        return ""
    names = {name: extension for name, extension in _JSON.items() if extension in assigns}
    words = [_cells(row) | _extensions(token, names) for row, token in zip(sentence.words, tokens)]
    written = (comment.partition("=")[2].strip() for comment in sentence.comments if comment.startswith("# text ="))
    text = next(written, None) or "".join(token.text_with_ws for token in tokens if token is not None).rstrip()
    record: dict[str, Any] = {"text": text, "comments": sentence.comments, "tokens": words}
    if ranges := [{"first": start + 1, "last": end, "form": row[FORM]} for start, end, row in sentence.ranges()]:
        record["multiword_tokens"] = ranges
    return json.dumps(record, ensure_ascii=False) + "\n"


def _cells(row: Row) -> dict[str, Any]:
    return {
        COLUMN_NAMES[column].lower(): int(cell) if column in (ID, HEAD) and cell.isdecimal() else cell
        for column, cell in enumerate(row)
        if cell != "_" or (column in (FORM, LEMMA) and row[FORM] == "_")
    }


def _extensions(token: Token | None, names: dict[str, str]) -> dict[str, Any]:
    if token is None:
        return dict.fromkeys(names)
    return {name: token._.get(extension.removeprefix("token._.")) for name, extension in names.items()}
