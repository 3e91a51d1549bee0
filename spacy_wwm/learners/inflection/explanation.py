"""Why a lemma has a form."""

from dataclasses import dataclass
from typing import NamedTuple

from rapidfuzz.distance import Postfix

from ...text.tags import Tag
from .model import Inflector
from .rules import edits_of

_LEMMAS = 5


class UsedRule(NamedTuple):
    """`lemmas` are training lemmas that use the rule, first those that end most like the one explained."""

    rule: str
    uses: int
    lemmas: tuple[str, ...]


@dataclass(frozen=True)
class Explanation:
    """`source` is "exception", "seen" or "predicted". `alternatives` has the other forms, with their probabilities."""

    lemma: str
    tag: str
    form: str
    probability: float
    source: str
    rules: tuple[UsedRule, ...]
    alternatives: tuple[tuple[str, float], ...]

    def __str__(self) -> str:
        lines = [f"{self.lemma} -> {self.form} ({self.tag}): {self.source}, p = {self.probability:.2f}"]
        for rule, uses, lemmas in self.rules:
            lines.append(f"  {rule}  " + (f"used by {uses}, as {', '.join(lemmas)}" if uses else "new in this slot"))
        if rivals := [f"{form} ({probability:.2f})" for form, probability in self.alternatives if probability >= 0.005]:
            lines.append("  or " + ", ".join(rivals))
        return "\n".join(lines)


def used_rules(model: Inflector, lemma: str, tag: Tag, form: str) -> tuple[UsedRule, ...]:
    capitals, uses = model.capitals, model.rulebook.uses(tag)
    lemma, form = capitals.fold(lemma, lemma), capitals.fold(form, lemma)
    rules = []
    for edit in edits_of([(lemma, form)])[0]:
        others = sorted(uses.get(edit, ()), key=lambda pair: -Postfix.similarity(lemma, pair[0]))
        spelled = (model.rulebook.spelled(*pair, tag)[0] for pair in others[:_LEMMAS])
        rules.append(UsedRule(model.rulebook.name(tag, edit), len(others), tuple(spelled)))
    return tuple(rules)
