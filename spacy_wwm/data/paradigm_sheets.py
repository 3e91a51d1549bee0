"""A paradigm sheet: a row for each lemma and a column for each slot, or the other way round."""

import re
from collections.abc import Sequence

from ..errors import DataError
from .cells import resemblance, resembles
from .content import Content, split_rows
from .counts import is_numeric
from .headings import (
    FEATURES,
    LANGUAGES,
    WORD_HEADINGS,
    is_gloss,
    is_remark,
    key_of,
    looks_like_tag,
    names_citation_form,
    names_slot,
)
from .schemas import SEGMENTATIONS, SKIP, TABLES, WORDS
from .sheet_plan import Plan, Rows, tidy_rows
from .sheets import Sheet
from .tag_columns import filled_down

_PROSE = re.compile(r"(?: \w[^ /~]*){4}|\w\w[.!?。]\W*$")
_TITLES, _BODY = 8, 100


def find_plan(content: Content) -> tuple[str, Plan] | None:
    """The separator and the plan, if this is a paradigm sheet."""
    start = "\n".join(content.text[: 2**18].split("\n", 2 * _BODY)[: 2 * _BODY])
    common = [sign for sign in "\t,;" if 2 * sum(sign in line for line in content.top) > len(content.top)]
    for separator in common[:1] if "\t" in common else common or "\t,;":
        if common or separator in "".join(content.top[:1]):
            rows = [cells for _, cells in split_rows(start, separator)]
            if plan := _as_named(rows, content) if content.named_columns else _turned_plan(rows) or _plan(rows):
                return separator, plan
    return None


def read_paradigm_sheet(content: Content) -> Sheet:
    """As a list of lemma, form and tag."""
    separator, plan = found if (found := find_plan(content)) else ("", None)
    assert plan is not None
    lines, rows = zip(*split_rows(content.text, separator))
    check_headed(content, plan)
    plan = whole_plan(plan, rows)
    for line, row in zip(lines[plan.body :], () if plan.turned else rows[plan.body :]):
        if extra := next(filter(str.strip, row[len(plan.headings) :]), None):
            raise DataError.at(content.file, line, f"{extra!r:.40} has no heading; is a comma in a cell not quoted?")
    cells = [cell for cell in plan.cells(rows) if cell.text and (cell.text != "NA" or resembles("NA", cell.lemma))]
    columns = [[cell.lemma for cell in cells], [cell.text for cell in cells], [cell.tag for cell in cells]]
    sheet = Sheet(content.file, TABLES, columns, [lines[cell.row] for cell in cells], list(TABLES.columns))
    if not cells:
        raise sheet.refusal("it has headings, but no form below them. To fill it in, see `spacy-wwm inflect --fill`")
    body = list(zip(*tidy_rows(rows, plan.turned, len(plan.headings))[plan.body :]))
    read = {plan.lemma, *plan.slots, *plan.tag_columns(body)}
    sheet.skipped = [
        text or f"column {n + 1}" for n, text in enumerate(plan.headings) if n not in read and any(body[n])
    ]
    return sheet


def whole_plan(plan: Plan, rows: Rows) -> Plan:
    """The plan for all rows, from that for the first ones. Only a turned sheet has headings further down."""
    return (plan.turned and _turned_plan(rows)) or plan


def check_headed(content: Content, plan: Plan) -> None:
    if not plan.body and not content.named_columns:
        example = " ".join(["lemma", *(f"TAG{n}" for n in range(1, min(len(plan.headings), 4)))])
        raise DataError(
            f"{content.file}: its columns hold forms of one word, but no row of headings says which. Add one, or "
            f'set `columns` to the lemma and the tags, as in "{example}", with {SKIP} for a column to skip.'
        )


def _as_named(rows: Rows, content: Content) -> Plan | None:
    """By a `columns` setting that has the lemma and tags, but no form. It replaces the file's own headings."""
    given = content.named_columns
    names = [TABLES.name_of(name) for name in given]
    slots = {n: name for n, name in enumerate(given) if name != SKIP and names[n] == SKIP}
    if not slots or set(names) != {"lemma", SKIP} or any(WORDS.name_of(name) != SKIP for name in slots.values()):
        return None
    own, tidy = _plan(rows), tidy_rows(rows, width=len(given))
    first = next((n for n, row in enumerate(tidy) if sum(map(bool, row)) > 1), 0)
    named = any(is_gloss(cell) or TABLES.name_of(cell) != SKIP for cell in tidy[first][: len(given)])
    body = own.body if own and own.body else first + (named and not _is_data(tidy[first], names.index("lemma"), slots))
    return Plan(given, body, names.index("lemma"), slots)


def _plan(raw: Rows) -> Plan | None:
    """The headings are the first row of several cells, or a longer one below a title."""
    rows, longest = tidy_rows(raw), 1
    for number in [n for n, row in enumerate(rows) if any(row)][:_TITLES]:
        if (size := sum(map(bool, rows[number]))) > longest and not rows[number][0].startswith("# "):
            if TABLES.header(rows[number]) or SEGMENTATIONS.header(rows[number]):
                return None
            if plan := _plan_under(rows, number, len(raw[number]), is_first=longest == 1):
                return plan
            longest = size
    return None


def _turned_plan(raw: Rows) -> Plan | None:
    """Slots down the first column, under a corner that is empty or says what they are."""
    rows = [row for row in tidy_rows(raw) if sum(map(bool, row)) > 1 or not row[:1] or not row[0]]
    rows = [row for row in rows if any(row)]
    slots = [row[0] for row in rows[1:]]
    if len(slots) < 2 or len(set(slots)) < len(slots) or 2 * sum(map(names_slot, slots)) <= len(slots):
        return None
    corner = rows[0][0]
    if corner and key_of(corner) not in FEATURES and TABLES.name_of(corner) == SKIP:
        return None
    if (resemblance(pair for row in rows[1:] for pair in zip(rows[0][1:], row[1:])) or 0) < 0.5:
        return None
    tidy = tidy_rows(raw)
    lemma, headings = tidy.index(rows[0]), [" ".join(row[0].split()) for row in tidy]
    others = {n: text for n, text in enumerate(headings) if n > lemma and text and not is_gloss(text)}
    tags = {n: text for n, text in others.items() if not is_remark(text) and key_of(text) not in FEATURES}
    return Plan(headings, 1, lemma, tags, turned=True)


def _plan_under(rows: list[list[str]], first: int, width: int, is_first: bool) -> Plan | None:
    """The plan if row `first`, which had `width` cells before it was padded, starts the headings."""
    headings, start = _headings(rows, first)
    while len(headings) > width and not headings[-1]:
        headings.pop()
    body = [row for row in rows[start : start + _BODY] if any(row)]
    if not body:
        is_known = all(names_slot(text) or _heads_lemmas(text) or is_gloss(text) for text in headings if text)
        return Plan(headings, start, 0, {}) if is_known and sum(map(names_slot, headings)) > 1 else None
    columns = list(zip(*body))
    wordy = [n for n, column in enumerate(columns[: len(headings)]) if _may_hold_forms(column)]
    if (lemma := _lemma_column(headings, columns, wordy)) is None:
        return None
    lemmas, title = filled_down(list(columns[lemma])), headings[lemma]
    open_to_forms = [n for n in wordy if n != lemma and headings[n] and _may_head_forms(headings[n])]
    likeness = {n: resemblance(zip(lemmas, columns[n])) for n in open_to_forms}
    named = [n for n in open_to_forms if names_slot(headings[n]) and headings[n] != title]
    alike = [n for n in open_to_forms if (likeness[n] or 0) > 0.5]
    slots = {n: headings[n] for n in open_to_forms if n in named or n in alike or likeness[n] is None}
    if not named and (not alike or any(WORDS.name_of(heading) == "count" for heading in headings)):
        return None
    is_grid = is_first and len(alike) > 1 and 2 * sum(all(row[n] for n in alike[:2]) for row in body) > len(body)
    if _is_data(headings, lemma, slots):
        return Plan(headings, 0, lemma, slots) if is_grid else None
    is_lemma = _heads_lemmas(title) or is_gloss(title) or not title
    all_named = (is_lemma or names_slot(title)) and bool(named or _heads_lemmas(title))
    if not all_named and not (set(named) <= set(alike) and (named or is_grid)):
        return None
    return Plan(headings, start, lemma, dict(sorted((slots if is_lemma else slots | {lemma: title}).items())))


def _headings(rows: list[list[str]], first: int) -> tuple[list[str], int]:
    """Each column's heading, and the row below them. In two rows or three, an upper one spans those on its right."""
    end = first + 1
    while end < min(first + 3, len(rows)) and _continues(rows[end - 1], rows[end]):
        end += 1
    levels = [[" ".join(cell.split()) for cell in row] for row in rows[first:end]]
    for upper, lower in zip(levels[-2::-1], levels[::-1]):
        for n in range(1, len(upper)):
            if not upper[n] and names_slot(lower[n]) and names_slot(upper[n - 1]):
                upper[n] = upper[n - 1]
    headings = [";".join(dict.fromkeys(filter(None, column))) for column in zip(*levels)]
    return headings, end


def _continues(upper: list[str], lower: list[str]) -> bool:
    """A further row of headings names slots, and it or the one above has an empty cell or a repeated one."""
    filled = [cell for cell in lower if cell]
    is_heading = all(names_slot(c) or _heads_lemmas(c) or is_gloss(c) or is_remark(c) for c in filled)
    spans = len(set(upper)) < len(upper) or "" in upper or not lower[0]
    return is_heading and spans and sum(map(names_slot, filled)) > 1 and any(map(names_slot, upper))


def _lemma_column(headings: list[str], columns: Rows, wordy: list[int]) -> int | None:
    """The one that is headed so, or else the nominative singular, or else the first that holds forms."""
    filled = [n for n in wordy if any(columns[n])]
    if 2 * sum("," in cell or "\t" in cell for cell in columns[0]) > len(columns[0]):
        return None  # these rows were cut at the wrong sign
    if headed := [n for n in wordy if TABLES.name_of(headings[n]) == "lemma"]:
        return headed[0]
    if filled and names_slot(headings[filled[0]]):
        return next((n for n in filled if names_citation_form(headings[n])), filled[0])
    for n in filled:
        if key_of(headings[n]) in LANGUAGES or not headings[n]:
            others = [other for other in filled if other != n and _may_head_forms(headings[other])]
            likeness = [resemblance(zip(columns[n], columns[other])) or 0 for other in others]
            if max(likeness, default=1) >= 0.5:
                return n
        elif _heads_lemmas(headings[n]) or _may_head_forms(headings[n]):
            return n
    return None


def _heads_lemmas(heading: str) -> bool:
    return TABLES.name_of(heading) in ("lemma", "form") or key_of(heading) in WORD_HEADINGS


def _may_head_forms(heading: str) -> bool:
    is_other = is_gloss(heading) or is_remark(heading) or key_of(heading) in FEATURES
    return not is_other and TABLES.name_of(heading) == SKIP


def _may_hold_forms(column: Sequence[str]) -> bool:
    """Not if it is mostly numbers, tags or prose."""
    filled = list(filter(None, column))
    others = [
        cell for cell in filled if is_numeric(cell) or looks_like_tag(cell) or names_slot(cell) or _PROSE.search(cell)
    ]
    return 2 * len(others) <= len(filled)


def _is_data(row: list[str], lemma: int, slots: dict[int, str]) -> bool:
    """Whether what might be headings are forms of one word, as in the rows below."""
    word, others = row[lemma], [row[n] for n in slots if not names_slot(row[n]) and not re.search(r"\d", row[n])]
    alike = [row[n] for n in slots if word and row[n].lower().startswith(word[:4].lower())]
    if _heads_lemmas(word) or names_slot(word) or is_gloss(word):
        return any(text in others or key_of(text) == key_of(word) for text in alike)
    return bool(alike) or any(resembles(word, other) for other in others)
