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
from ..wholeword.index import ChangeIndex
from ..wholeword.rules import Rule
from .insertion import InsertionGuesser
from .joints import Joints, without_sign
from .listed import DictionaryMemory
from .memory import CorpusMemory
from .outside import Outside
from .ranked import RankedGuesser
from .readings import Query, Ranking, mixed, normalized
from .shortcuts import Shortcuts

_UNLIKELY = 0.01


@dataclass
class LemmaModel:
    casing: Casing
    scripts: list[str]
    common: dict[str, None]
    """The words that count as a neighbour."""
    memory: CorpusMemory | DictionaryMemory
    guesser: RankedGuesser | InsertionGuesser
    shortcuts: Shortcuts | None
    outside: Outside
    joints: Joints | None
    whole_words: WholeWordModel
    """Janicki's model, which names the rule behind each lemma whichever guesser chose it."""
    form_tags: RootModel
    """P(tag | ending) for the forms of training."""
    _banned: frozenset[Rule] = frozenset()
    _banned_changes: ChangeIndex = field(default_factory=lambda: ChangeIndex([]))
    _completions: Cache[Tag, list[Tag]] = field(default_factory=Cache)

    def lemmas(self, asked: Sequence[tuple[Query, Tag]]) -> list[Ranking]:
        """For each composed word with its tag, or `()`, its lemmas. There is always one, and none is empty."""
        asked = [(query if query.form.islower() else self.respelled(query), tag) for query, tag in asked]
        odd = [(n, query, tag) for n, (query, tag) in enumerate(asked) if tag and tag not in self._tags]
        mixtures = {n: tags for n, query, tag in odd if (tags := self._stand_ins(query.form, tag))}
        wanted = [pair for n, pair in enumerate(asked) if n not in mixtures]
        further = [(asked[n][0], tag) for n, tags in mixtures.items() for tag, _ in tags]
        answers = self._answer(wanted + further)
        direct, parts = iter(answers), iter(answers[len(wanted) :])
        return [
            mixed([(next(parts), weight) for _, weight in mixtures[n]]) if n in mixtures else next(direct)
            for n in range(len(asked))
        ]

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
        return query if not query.initial or case_of(form) is Case.TITLE else query._replace(initial=False)

    def follows_rules(self, word: str) -> bool:
        return is_wordlike(word) and not scripts_of(word[-1] if word.isalpha() else word).isdisjoint(self.scripts)

    def _stand_ins(self, form: str, tag: Tag) -> list[tuple[Tag, float]]:
        """A partial tag stands for the likeliest tags that contain it, and one in another scheme for no tag."""
        if self._tags and self._features.isdisjoint(tag):
            return [((), 1.0)]
        return self.likely_tags(form, self._completions.lookup([tag], lambda _: [self.tags_with(tag)])[0], 3)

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
        best = (+weights or Counter({tag: self.form_tags.tag_probability(word, tag) for tag in tags})).most_common(most)
        return [(tag, weight / sum(weight for _, weight in best)) for tag, weight in best]

    @cached_property
    def _tags(self) -> dict[Tag, None]:
        return dict.fromkeys(filter(None, self.form_tags.tags))

    @cached_property
    def _features(self) -> set[str]:
        return {feature for tag in self._tags for feature in tag}

    def _answer(self, asked: list[tuple[Query, Tag]]) -> list[Ranking]:
        answers = [self._recall(query, tag) for query, tag in asked]
        new = [pair for pair, answer in zip(asked, answers) if not answer]
        guesses = [self._shortcut(query, tag) for query, tag in new]
        ranked = iter(self._guess([pair for pair, guess in zip(new, guesses) if not guess]))
        guesses = [guess or next(ranked) for guess in guesses]
        marked = iter(self.joints.restore(guesses) if self.joints else guesses)
        return [answer or next(marked) for answer in answers]

    def _recall(self, query: Query, tag: Tag) -> Ranking:
        """The answer, unless it has to be guessed."""
        if ranking := self._allowed(query, tag, self.memory.recall(query, tag)):
            return ranking
        return () if self.follows_rules(query.form) else self.memory.recall(query, ()) or ((query.form, 1.0),)

    def _shortcut(self, query: Query, tag: Tag) -> Ranking:
        if self.shortcuts is None or not tag or not query.form.isalpha():
            return ()
        if query.form.islower():
            return self._allowed(query, tag, self.shortcuts(query.form, tag, self.whole_words.bases))
        # A sentence's first word, with the tag that it had in small letters.
        folded = Query(self.casing.lower(query.form))
        if query.initial and any(other == tag for _, other, _ in self.memory.readings(folded.form)):
            return self._allowed(query, tag, self.memory.recall(folded, tag))
        return ()

    def _guess(self, asked: list[tuple[Query, Tag]]) -> list[Ranking]:
        rankings = []
        for (query, tag), ranking in zip(asked, self.guesser.guess(asked)):
            if isinstance(self.memory, DictionaryMemory) and tag not in self._tags:  # a known tag says how it inflects
                ranking = self.memory.vet(query, ranking)
            likely = tuple(pair for pair in self._allowed(query, tag, ranking) if pair[1] > _UNLIKELY)
            rankings.append(likely or ((query.form, 1.0),))
        return rankings

    # Rules

    def rule_behind(self, form: str, lemma: str, tag: Tag) -> Rule | None:
        """The most productive rule from the lemma to the form, banned or not; one for this tag if there is one."""
        base, word = self.casing.lower(self._plain(form, lemma)), self.casing.lower(form)
        for wanted in dict.fromkeys([tag, ()]):
            for derivation in self.whole_words.derivations(word, wanted):
                if derivation.base == base:
                    return derivation.rule
        return None

    def _plain(self, form: str, lemma: str) -> str:
        return without_sign(form, lemma, self.joints.sign)[0] if self.joints else lemma

    def _allowed(self, query: Query, tag: Tag, ranking: Ranking) -> Ranking:
        """Without the lemmas behind which stands a banned rule."""
        if not self._banned or not self._banned_changes.apply(self.casing.lower(query.form)):
            return ranking
        kept = {lemma: p for lemma, p in ranking if self.rule_behind(query.form, lemma, tag) not in self._banned}
        return normalized({lemma: p + 1e-30 for lemma, p in kept.items()})

    def rules(self) -> list[RuleRow]:
        return self.whole_words.rules()

    def ban(self, rules: frozenset[str]) -> None:
        self._banned = frozenset(rule for rule in self.whole_words.stats if rules and str(rule) in rules)
        self._banned_changes = ChangeIndex({rule.change.reverse() for rule in self._banned})

    # The lexicon

    def knows_lemma(self, form: str, lemma: str) -> bool:
        text = self._plain(form, lemma)
        return self.casing.lower(text) in self.whole_words.bases or self.outside.dictionary.has_lemma(text)

    def add_lemmas(self, lemmas: Sequence[str]) -> None:
        self.whole_words.add_bases((self.casing.lower(lemma), ()) for lemma in lemmas)
        self.guesser.add_lemmas(lemmas)
        self.shortcuts = None  # they would not see the new lemmas as rivals

    def add_words(self, counts: Mapping[str, int]) -> None:
        self.outside.frequencies = self.outside.frequencies.extended(counts, self.casing)

    # Saving

    def to_state(self) -> State:
        return {
            "dotted": self.casing.dotted,
            "scripts": self.scripts,
            "common": list(self.common),
            "memory": self.memory.to_state(),
            "method": "ranked" if isinstance(self.guesser, RankedGuesser) else "generative",
            "guesser": self.guesser.to_state(),
            "shortcuts": self.shortcuts and self.shortcuts.to_state(),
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
            dict.fromkeys(state["common"]),
            CorpusMemory.from_state(state["memory"])
            if state["memory"]
            else DictionaryMemory(outside.dictionary, casing),
            RankedGuesser.from_state(state["guesser"], casing, outside)
            if state["method"] == "ranked"
            else InsertionGuesser(whole_words, state["guesser"]["spellings"], casing, outside),
            state["shortcuts"] and Shortcuts.from_state(state["shortcuts"]),
            outside,
            state["joints"] and Joints.from_state(state["joints"], casing, outside),
            whole_words,
            RootModel.from_state(state["form_tags"]),
        )
