"""Why a lemma has a form."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

from rapidfuzz.distance import Postfix

from ...text.tags import Tag
from .model import Inflector
from .rules import edits_of

_LEMMAS = 5


class UsedRule(NamedTuple):
    """One change that a form needs.

    Attributes:
        rule: Its name, as `ban_rule` takes it.
        uses: The training forms that use it.
        lemmas: Some of their lemmas, first those that end most like the one explained.
    """

    rule: str
    uses: int
    lemmas: tuple[str, ...]


@dataclass(frozen=True)
class Explanation:
    """Why a lemma has a form. Print it to read it.

    Attributes:
        lemma: The lemma, as the model spells it.
        tag: The whole tag that the request was taken to mean.
        form: The form that `inflect` gives.
        probability: The chance that it is right.
        source: "exception", "seen" or "predicted".
        rules: The changes that turn the lemma into the form.
        alternatives: The other forms with their probabilities, best first.
        morphs: The form's parts, each with the feature of the tag that it realises, or with `""` if it is stem. Only
            the method "blend" has them.
    """

    lemma: str
    tag: str
    form: str
    probability: float
    source: str
    rules: tuple[UsedRule, ...]
    alternatives: tuple[tuple[str, float], ...]
    morphs: tuple[tuple[str, str], ...] = ()

    def respelled(self, spell: Callable[[str], str]) -> "Explanation":
        """With `spell` applied to each of its words and morphs. The names of rules stay as they are."""
        return replace(
            self,
            lemma=spell(self.lemma),
            form=spell(self.form),
            rules=tuple(used._replace(lemmas=tuple(map(spell, used.lemmas))) for used in self.rules),
            alternatives=tuple((spell(form), probability) for form, probability in self.alternatives),
            morphs=tuple((spell(text), feature) for text, feature in self.morphs),
        )

    def __str__(self) -> str:
        lines = [f"{self.lemma} -> {self.form} ({self.tag}): {self.source}, p = {self.probability:.2f}"]
        if any(feature for _, feature in self.morphs):
            lines.append("  " + " + ".join(f"{text} ({feature})" if feature else text for text, feature in self.morphs))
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
