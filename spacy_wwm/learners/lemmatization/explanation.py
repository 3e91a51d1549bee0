"""A word's analyses, and why it got its lemma."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from ...text.tags import Tag, TagScheme
from .memory import CorpusMemory
from .model import LemmaModel
from .readings import LemmaQuery, normalized

_MOST_TAGS = 8


class LemmaAnalysis(NamedTuple):
    """One reading of a word.

    Attributes:
        lemma: Its lemma.
        tag: Its tag, or `""` where the model has none.
        probability: Of the lemma and the tag together.
    """

    lemma: str
    tag: str
    probability: float


@dataclass(frozen=True)
class LemmaExplanation:
    """Why a word got its lemma. Print it for a summary.

    Attributes:
        word: The word, as the model reads it.
        lemma: Its likeliest lemma.
        probability: That lemma's.
        source: `"exception"`, `"corpus"`, `"dictionary"`, `"rules"`, or `"unchanged"` for what rules must not touch.
        lemma_is_known: Whether training or the dictionary had the lemma.
        rule: As `ban_rule` takes it. None where no learned rule leads from the lemma to the word.
        productivity: The share of the training lemmas that fit the rule and have such a form.
        examples: Training words that follow the rule.
    """

    word: str
    lemma: str
    probability: float
    source: str
    lemma_is_known: bool
    rule: str | None = None
    productivity: float | None = None
    examples: tuple[str, ...] = ()

    def __str__(self) -> str:
        lines = [f"{self.word} -> {self.lemma}  ({self.probability:.0%}, {_SOURCES[self.source]})"]
        if self.rule is not None:
            lines.append(f"  rule          {self.rule}")
            lines.append(f"  productivity  {self.productivity:.1%}")
            lines.append(f"  examples      {', '.join(self.examples)}")
        lines.append(f"  the lemma is  {'known' if self.lemma_is_known else 'new'}")
        return "\n".join(lines)


_SOURCES = {
    "exception": "your exception",
    "corpus": "seen in the corpus",
    "dictionary": "listed in the dictionary",
    "rules": "a guess by rules",
    "unchanged": "left as it is",
}


def analyze(model: LemmaModel, query: LemmaQuery, tag: Tag, scheme: TagScheme) -> list[LemmaAnalysis]:
    """P(lemma, tag) = P(lemma) P(tag | lemma), where the tags are those that contain `tag`."""
    ranking = model.lemmas([(query, tag)])[0]
    form = model.respelled(query).form
    is_word = form in model.memory or model.follows_rules(form)
    tags = model.likely_tags(form, model.tags_with(tag), _MOST_TAGS) if is_word else []
    given = [dict(lemmas) for lemmas in model.lemmas([(query, full) for full, _ in tags])]
    analyses = []
    for lemma, probability in ranking:
        weights = {scheme.name(full): weight * lemmas.get(lemma, 0) for (full, weight), lemmas in zip(tags, given)}
        shares = normalized({name: weight for name, weight in weights.items() if weight}) or ((scheme.name(tag), 1.0),)
        analyses += [LemmaAnalysis(lemma, name, probability * share) for name, share in shares]
    return sorted(analyses, key=lambda analysis: -analysis.probability)


def explain(model: LemmaModel, query: LemmaQuery, tag: Tag, scheme: TagScheme) -> LemmaExplanation:
    lemma, probability = model.lemmas([(query, tag)])[0][0]
    usual = model.respelled(query)
    if lemma in dict(model.memory.recall(usual, ())):
        source = "corpus" if isinstance(model.memory, CorpusMemory) else "dictionary"
    elif lemma in dict(model.resources.dictionary.readings(usual.form)):
        source = "dictionary"
    else:
        source = "rules" if model.follows_rules(usual.form) else "unchanged"
    result = LemmaExplanation(query.form, lemma, probability, source, model.knows_lemma(usual.form, lemma))
    if not model.follows_rules(usual.form) or (rule := model.rule_behind(usual.form, lemma, tag)) is None:
        return result
    stats = model.whole_words().stats[rule]
    examples = tuple(f"{base} -> {word}" for base, word in stats.examples)
    return replace(result, rule=scheme.rewrite(str(rule)), productivity=stats.productivity, examples=examples)
