"""Rules and words as markup that reads properly in any script.

Left to itself, a browser shows `/X/ -> /Xون/` with the suffix to the right of X, which is where an Arabic prefix
stands, and turns `كتاب -> كتب` round so that the arrow points at the base. So each side of an arrow is isolated, with
its own direction, and so is each variable. The arrow itself always leads from left to right.
"""

import re
from collections.abc import Iterable
from html import escape
from unicodedata import bidirectional

from markupsafe import Markup

from ..rules.listing import RuleRow

_ARROW = " -> "
_RIGHT_TO_LEFT = {"R", "AL"}
_SLOT_AND_EDIT = re.compile(r"([^/].*?:) (.*)", re.S)
_PATTERN_AND_TAG = re.compile(r"(\(?)(/.*?/)(\)?)(?: ([^/]*))?", re.S)
_VARIABLE = re.compile("[XY]")


def direction(text: str) -> str:
    """That of most of its letters."""
    classes = [] if text.isascii() else list(map(bidirectional, text))
    return "rtl" if sum(name in _RIGHT_TO_LEFT for name in classes) > classes.count("L") else "ltr"


def percent(share: float) -> str:
    return "<1%" if 0 < share < 0.005 else f"{share:.0%}"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def rule(name: str) -> Markup:
    """Its text is the name exactly, so what a reader copies can be banned.

    Knows `/X/ TAG -> /Xs/ TAG`, `TAG: -a- -> -ä-` and `-ed`.
    """
    is_rtl = not name.isascii() and not _RIGHT_TO_LEFT.isdisjoint(map(bidirectional, name))
    slot = ""
    if match := _SLOT_AND_EDIT.fullmatch(name):
        slot, name = f"{_tag(match[1])} ", match[2]
    sides = (_side(side, "<b dir=rtl>" if is_rtl else "<b>") for side in name.split(_ARROW))
    return Markup(f"<code dir=ltr>{slot}{' <i>-&gt;</i> '.join(sides)}</code>")


def _side(side: str, opening: str) -> str:
    if not (match := _PATTERN_AND_TAG.fullmatch(side)):
        return f"{opening}{escape(side)}</b>"
    before, pattern, after, tag = match.groups()
    letters = _VARIABLE.sub(r"<var>\g<0></var>", escape(pattern))
    return f"{before}{opening}{letters}</b>{after}" + (f" {_tag(tag)}" if tag else "")


def _tag(tag: str) -> str:
    return f"<small>{escape(tag).replace('|', '|<wbr>')}</small>"


def _examples(examples: Iterable[str]) -> str:
    pairs = (escape(example).replace(escape(_ARROW), "</bdi> → <bdi>") for example in examples)
    return " ".join(f"<span><bdi>{pair}</bdi></span>" for pair in pairs)


def rule_row(row: RuleRow) -> Markup:
    """A row of the table of rules. There are tens of thousands, which a template would make several times slower."""
    bar = f'<td class=share style="--share:{row.productivity:.0%}">{escape(percent(row.productivity))}</td>'
    return Markup(
        f"<tr><td>{rule(row.rule)}</td><td class=uses>{int(row.uses):,}</td>{bar}"
        f"<td class=examples>{_examples(row.examples)}</td></tr>"
    )
