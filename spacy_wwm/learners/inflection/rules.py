"""The rules that a person reads and bans: one changed span in one slot, as `N;NOM;PL: -a- -> -ä-`.

Every method's forms are described this way, so a rule means the same whichever method made the form.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ...ml.alignment import PAIR_COSTS, changed_spans
from ...rules.listing import RuleRow
from ...text.tags import Tag
from .slots import Slots

_EXAMPLES = 5


class Edit(NamedTuple):
    source: str
    target: str
    at_start: bool
    at_end: bool

    def __str__(self) -> str:
        if not self.source and not self.target:
            return "no change"
        before, after = "-" * (not self.at_start), "-" * (not self.at_end)
        return " -> ".join(f"{before}{text or '∅'}{after}" for text in (self.source, self.target))

    def fits(self, lemma: str) -> bool:
        if self.at_start or self.at_end:
            return lemma.startswith(self.source) if self.at_start else lemma.endswith(self.source)
        return self.source in lemma[1:-1]


def edits_of(pairs: Sequence[tuple[str, str]]) -> list[list[Edit]]:
    """The edits that turn each lemma into its form, from left to right."""
    return [
        [Edit(lemma[start:end], target, start == 0, end == len(lemma)) for start, end, (target,) in spans]
        or [Edit("", "", True, True)]
        for (lemma, _), spans in zip(pairs, changed_spans([(lemma, [form]) for lemma, form in pairs], PAIR_COSTS))
    ]


class Rulebook:
    """The training forms of each rule. A slot is read when it is first asked for."""

    def __init__(self, slots: Slots, spelled: Callable[[str, str, Tag], tuple[str, str]]) -> None:
        """`spelled` gives a lemma and its form the capitals that they had in training."""
        self._slots, self.spelled = slots, spelled
        self._uses: dict[Tag, dict[Edit, list[tuple[str, str]]]] = {}

    def name(self, tag: Tag, edit: Edit) -> str:
        return f"{self._slots.name(tag)}: {edit}"

    def _pairs(self, tag: Tag) -> list[tuple[str, str]]:
        return [(lemma, forms[tag]) for lemma, forms, _ in self._slots.part_of(tag).tables if tag in forms]

    def uses(self, tag: Tag) -> dict[Edit, list[tuple[str, str]]]:
        if tag not in self._uses:
            pairs = self._pairs(tag)
            uses: dict[Edit, list[tuple[str, str]]] = {}
            for pair, edits in zip(pairs, edits_of(pairs)):
                for edit in dict.fromkeys(edits):
                    uses.setdefault(edit, []).append(pair)
            if not pairs:
                return uses
            self._uses[tag] = uses
        return self._uses[tag]

    def rows(self, tag: Tag) -> dict[Edit, RuleRow]:
        """Productivity is the share, of the slot's lemmas that a rule fits, that use it."""
        lemmas, rows = [lemma for lemma, _ in self._pairs(tag)], {}
        chances: dict[Edit, int] = {}
        for edit, pairs in self.uses(tag).items():
            if (source := edit._replace(target="")) not in chances:
                chances[source] = sum(map(source.fits, lemmas))
            examples = tuple(" -> ".join(self.spelled(*pair, tag)) for pair in pairs[:_EXAMPLES])
            rows[edit] = RuleRow(self.name(tag, edit), len(pairs) / chances[source], len(pairs), examples)
        return rows
