"""The lemmatizer's model: what it remembers, what it guesses, and what it must leave alone."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from ...cache import Cache
from ...storage import State
from ...text.case import Case, Casing, case_of
from ...text.kinds import is_wordlike, scripts_of
from ...text.tags import Tag, parse_tag
from ..base import RuleRow
from ..wholeword.costs import RootModel
from ..wholeword.generative import WholeWordModel
from ..wholeword.rules import Rule
from .insertion import InsertionGuesser
from .joints import Joints, without_sign
from .listed import DictionaryMemory
from .memory import CorpusMemory
from .outside import Outside
from .ranked import RankedGuesser
from .readings import Query, Ranking, mixed, normalized

_UNLIKELY = 0.002


@dataclass
class LemmaModel:
    casing: Casing
    scripts: list[str]
    memory: CorpusMemory | DictionaryMemory
    guesser: RankedGuesser | InsertionGuesser
    outside: Outside
    joints: Joints | None
    whole_words: WholeWordModel
    """Janicki's model, which names the rule behind each lemma whichever guesser chose it."""
    form_tags: RootModel
    """P(tag | ending) for the forms of training."""
    banned: frozenset[str] = frozenset()
    _completions: Cache[Tag, list[Tag]] = field(default_factory=Cache)

    def lemmas(self, asked: Sequence[tuple[Query, Tag]]) -> list[Ranking]:
        """For each composed word with its tag, or `()`, its lemmas. There is always one, and none is empty."""
        mixtures = [self._completed(self.respelled(query), tag) for query, tag in asked]
        wanted = list(dict.fromkeys(pair for mixture in mixtures for pair, _ in mixture))
        answers = {pair: self._recall(*pair) for pair in wanted}
        new = [pair for pair, ranking in answers.items() if ranking is None]
        answers.update(zip(new, self._guess(new)))
        return [mixed([(answers[pair] or (), weight) for pair, weight in mixture]) for mixture in mixtures]

    def respelled(self, query: Query) -> Query:
        """A word in capitals that training has in its usual spelling only is taken as that: HÄUSER as Häuser."""
        form = query.form
        if form.isupper() and len(form) > 1 and form not in self.memory:
            folded = self.casing.lower(form)
            tokens = {
                s: sum(row[2] for row in self.memory.readings(s)) for s in (folded, self.casing.capitalize(folded))
            }
            if tokens[folded] or (len(form) > 3 and any(tokens.values())):
                return Query(max(tokens, key=tokens.__getitem__))
        return query if not query.initial or case_of(form) is Case.TITLE else Query(form)

    def follows_rules(self, word: str) -> bool:
        return is_wordlike(word) and not scripts_of(word[-3:] if word.isalpha() else word).isdisjoint(self.scripts)

    def _completed(self, query: Query, tag: Tag) -> list[tuple[tuple[Query, Tag], float]]:
        """A partial tag stands for the likeliest tags that contain it, and one in another scheme for no tag."""
        if not tag or tag in self._tags:
            return [((query, tag), 1.0)]
        tags = self._completions.lookup([tag], lambda _: [self.tags_with(tag)])[0]
        if not tags:
            return [((query, () if self._features.isdisjoint(tag) and self._tags else tag), 1.0)]
        return [((query, full), weight) for full, weight in self.likely_tags(query.form, tags, 3)]

    def understood(self, tag: Tag) -> Tag:
        """A bare `NOUN` means `POS=NOUN` to a model that has only that."""
        return parse_tag([f"POS={f}" if f not in self._features and f"POS={f}" in self._features else f for f in tag])

    def tags_with(self, features: Tag) -> list[Tag]:
        return [tag for tag in self._tags if set(features) <= set(tag)]

    def likely_tags(self, form: str, tags: Sequence[Tag], most: int) -> list[tuple[Tag, float]]:
        """The likeliest of these tags for the form: those that it was seen with, or else by its ending."""
        weights: Counter[Tag] = Counter()
        for _, tag, tokens in self.memory.readings(form):
            weights[tag] += tokens * (tag in tags)
        word = self.casing.lower(form[-RootModel.ENDING :])
        best = (+weights or Counter({tag: self.form_tags.tag_probability(word, tag) for tag in tags})).most_common(most)  # type: ignore[arg-type]
        return [(tag, weight / sum(weight for _, weight in best)) for tag, weight in best]

    @cached_property
    def _tags(self) -> dict[Tag, None]:
        return dict.fromkeys(filter(None, self.form_tags.tags))

    @cached_property
    def _features(self) -> set[str]:
        return {feature for tag in self._tags for feature in tag}

    def _recall(self, query: Query, tag: Tag) -> Ranking | None:
        """The answer, unless it has to be guessed."""
        if (ranking := self.memory.recall(query, tag)) is not None and self.banned:
            ranking = self._allowed(query, tag, ranking) or None
        if ranking is None and not self.follows_rules(query.form):
            return self.memory.recall(query, ()) or ((query.form, 1.0),)
        return ranking

    def _guess(self, asked: list[tuple[Query, Tag]]) -> list[Ranking]:
        rankings = self.guesser.guess(asked)
        if isinstance(self.memory, DictionaryMemory):
            rankings = [self.memory.vet(query, ranking) for (query, _), ranking in zip(asked, rankings)]
        if self.banned:
            rankings = [self._allowed(q, tag, r) or ((q.form, 1.0),) for (q, tag), r in zip(asked, rankings)]
        rankings = [tuple(pair for pair in ranking if pair[1] > _UNLIKELY) or ranking[:1] for ranking in rankings]
        if self.joints:
            lemmas = list(dict.fromkeys(lemma for ranking in rankings for lemma, _ in ranking))
            marked = dict(zip(lemmas, self.joints.mark(lemmas)))
            rankings = [tuple((marked[lemma], p) for lemma, p in ranking) for ranking in rankings]
        return rankings

    # Rules

    def rule_behind(self, form: str, lemma: str, tag: Tag) -> Rule | None:
        """The most productive rule from the lemma to the form, banned or not; one for this tag if there is one."""
        base = self.casing.lower(without_sign(form, lemma, self.joints.sign if self.joints else "")[0])
        word = self.casing.lower(form)
        for wanted in dict.fromkeys([tag, ()]):
            for derivation in self.whole_words.derivations(word, wanted):
                if derivation.base == base:
                    return derivation.rule
        return None

    def _allowed(self, query: Query, tag: Tag, ranking: Ranking) -> Ranking:
        rules = [self.rule_behind(query.form, lemma, tag) for lemma, _ in ranking]
        return normalized(
            {lemma: p + 1e-30 for (lemma, p), rule in zip(ranking, rules) if str(rule) not in self.banned}
        )

    def rules(self) -> list[RuleRow]:
        return self.whole_words.rules()

    def ban(self, rules: frozenset[str]) -> None:
        self.banned = rules

    # The lexicon

    def knows_lemma(self, form: str, lemma: str) -> bool:
        text = without_sign(form, lemma, self.joints.sign if self.joints else "")[0]
        return self.casing.lower(text) in self.whole_words.bases or self.outside.dictionary.has_lemma(text)

    def add_lemmas(self, lemmas: Sequence[str]) -> None:
        self.whole_words.add_bases((self.casing.lower(lemma), ()) for lemma in lemmas)
        self.guesser.add_lemmas(lemmas)

    def add_words(self, counts: Mapping[str, int]) -> None:
        self.outside.frequencies = self.outside.frequencies.extended(counts, self.casing)

    # Saving

    def to_state(self) -> State:
        return {
            "dotted": self.casing.dotted,
            "scripts": self.scripts,
            "memory": self.memory.to_state(),
            "method": "ranked" if isinstance(self.guesser, RankedGuesser) else "generative",
            "guesser": self.guesser.to_state(),
            "outside": self.outside.to_state(),
            "joints": self.joints and self.joints.to_state(),
            "whole_words": self.whole_words.to_state(),
            "form_tags": self.form_tags.to_state(),
        }

    @classmethod
    def from_state(cls, state: State) -> "LemmaModel":
        casing, outside = Casing(state["dotted"]), Outside.from_state(state["outside"])
        whole_words = WholeWordModel.from_state(state["whole_words"])
        return cls(
            casing,
            state["scripts"],
            CorpusMemory.from_state(state["memory"])
            if state["memory"]
            else DictionaryMemory(outside.dictionary, casing),
            RankedGuesser.from_state(state["guesser"], casing, outside)
            if state["method"] == "ranked"
            else InsertionGuesser(whole_words, state["guesser"]["spellings"], casing, outside),
            outside,
            state["joints"] and Joints.from_state(state["joints"], casing, outside),
            whole_words,
            RootModel.from_state(state["form_tags"]),
        )
