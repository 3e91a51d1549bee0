"""The lemmatizer's model: what it remembers, what it guesses, and what it must leave alone."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import dropwhile, starmap
from typing import Any, Generic, TypeVar
from unicodedata import category

from ...limits import MAX_WORD_LENGTH
from ...ml.cache import Cache
from ...papers.janicki2015.generative import WholeWordModel
from ...rules.costs import RootModel
from ...rules.index import ChangeIndex
from ...rules.listing import RuleRow
from ...rules.pattern import Rule
from ...state import State, deserialize, serialize
from ...text.case import Case, Casing, case_of
from ...text.kinds import is_wordlike, script_of, scripts_of
from ...text.tags import Tag, parse_tag
from .compound_markers import CompoundMarkerModel, without_sign
from .dictionary import DictionaryLemmatizer
from .hyperparameters import HYPER
from .insertion import InsertionGuesser
from .memory import CorpusMemory, Shortcuts
from .ranker import RankedGuesser
from .readings import LemmaQuery, Ranking, mixed, normalized
from .resource_features import ResourceFeatures

T = TypeVar("T", WholeWordModel, RootModel)
_FIRST_MARK = "\u0300"


class Deferred(Generic[T]):
    """A part that annotating seldom needs. It is loaded as bytes, and unpacked when it is first asked for."""

    def __init__(self, kind: type[T], content: T | bytes) -> None:
        self._kind: type[T] = kind
        self._content: T | bytes = content

    def __call__(self) -> T:
        content = self._content
        if isinstance(content, bytes):
            content = self._content = self._kind.from_state(deserialize(content))
        return content

    def to_state(self) -> bytes:
        content = self._content
        return content if isinstance(content, bytes) else serialize(content.to_state())


@dataclass
class LemmaModel:
    """Answers from memory if it can, else by a shortcut, and else by ranking.

    Attributes:
        casing: The language's way of changing case.
        scripts: Those of the training words.
        common: The words that count as a neighbour.
        tags: The tags of training.
        memory: Knows the words of the corpus, or else those of the dictionary.
        guesser: Lemmatizes all others.
        shortcuts: Settle some of those more quickly.
        resources: The dictionary and the word list.
        markers: Puts back the signs that the corpus has inside lemmas, if it has any.
        whole_words: Janicki's model, which names the rule behind each lemma whichever guesser chose it.
        form_tags: P(tag | ending) for the forms of training.
    """

    casing: Casing
    scripts: list[str]
    common: dict[str, None]
    tags: dict[Tag, None]
    memory: CorpusMemory | DictionaryLemmatizer
    guesser: RankedGuesser | InsertionGuesser
    shortcuts: Shortcuts | None
    resources: ResourceFeatures
    markers: CompoundMarkerModel | None
    whole_words: Deferred[WholeWordModel]
    form_tags: Deferred[RootModel]
    _banned: frozenset[Rule] = frozenset()
    _banned_changes: ChangeIndex = field(default_factory=lambda: ChangeIndex([]))
    _completions: Cache[Tag, list[Tag]] = field(default_factory=Cache)

    def lemmas(self, asked: Sequence[tuple[LemmaQuery, Tag]]) -> list[Ranking]:
        """For each composed word with its tag, or `()`, its lemmas. There is always one, and none is empty."""
        asked = [pair if pair[0].form.islower() else (self.respelled(pair[0]), pair[1]) for pair in asked]
        mixtures = {}
        if strange := {tag for _, tag in asked if tag not in self.tags} - {()}:
            for n, (query, tag) in enumerate(asked):
                if tag in strange and (tags := self._stand_ins(query.form, tag)):
                    mixtures[n], asked[n] = tags, (query, tags[0][0])
        answers = self._answer(asked + [(asked[n][0], tag) for n, tags in mixtures.items() for tag, _ in tags[1:]])
        further = iter(answers[len(asked) :])
        for n, ((_, weight), *rivals) in mixtures.items():
            answers[n] = mixed([(answers[n], weight), *((next(further), p) for _, p in rivals)])
        return answers[: len(asked)]

    @property
    def reads_context(self) -> bool:
        """Whether it weighs a word's earlier lemma, and the capitals around it."""
        return isinstance(self.memory, DictionaryLemmatizer)

    def respelled(self, query: LemmaQuery) -> LemmaQuery:
        """A word in capitals that training has in its usual spelling only is taken as that: HÄUSER as Häuser."""
        form = query.form
        if form.isupper() and len(form) > 1 and form not in self.memory and not self.reads_context:
            folded = self.casing.lower(form)
            tokens = {
                s: sum(row[2] for row in self.memory.readings(s)) for s in (folded, self.casing.capitalize(folded))
            }
            if tokens[folded] or (len(form) > 3 and any(tokens.values())):
                return LemmaQuery(max(tokens, key=tokens.__getitem__))
        return query if not query.initial or case_of(form) is Case.TITLE else query._replace(initial=False)

    def follows_rules(self, word: str) -> bool:
        if word.isalpha() and len(word) <= MAX_WORD_LENGTH:
            return script_of(word[-1]) in self.scripts
        return is_wordlike(word) and not scripts_of(word).isdisjoint(self.scripts)

    def _stand_ins(self, form: str, tag: Tag) -> list[tuple[Tag, float]]:
        """A partial tag stands for the likeliest tags that contain it, and one in another scheme for no tag."""
        if self.tags and self._features.keys().isdisjoint(tag):
            return [((), 1.0)]
        [tags] = self._completions.lookup([tag], lambda _: [self.tags_with(tag)])
        return self.likely_tags(form, tags, 3) if tags else []

    def understood(self, tag: Tag) -> Tag:
        """A bare `NOUN` means `POS=NOUN` to a model that has only that."""
        return parse_tag([f"POS={f}" if f not in self._features and f"POS={f}" in self._features else f for f in tag])

    def tags_with(self, features: Tag) -> list[Tag]:
        fewest = min((self._features.get(feature, []) for feature in features), key=len, default=self.tags)
        return list(filter(set(features).issubset, fewest))

    def likely_tags(self, form: str, tags: Sequence[Tag], most: int) -> list[tuple[Tag, float]]:
        """The likeliest of these tags for the form: those that it was seen with, or else by its ending."""
        weights: Counter[Tag] = Counter()
        for _, tag, tokens in self.memory.readings(form):
            weights[tag] += tokens * (tag in tags)
        word = self.casing.lower(form[-RootModel.ENDING :])
        best = (+weights or Counter({tag: self.form_tags().tag_probability(word, tag) for tag in tags})).most_common(
            most
        )
        return [(tag, weight / sum(weight for _, weight in best)) for tag, weight in best]

    @cached_property
    def _features(self) -> dict[str, list[Tag]]:
        """The tags that have each feature."""
        tags: dict[str, list[Tag]] = {}
        for tag in self.tags:
            for feature in tag:
                tags.setdefault(feature, []).append(tag)
        return tags

    def _answer(self, asked: list[tuple[LemmaQuery, Tag]]) -> list[Ranking]:
        answers = self._allowed_all(asked, list(starmap(self.memory.recall, asked)))
        new = []
        for n in [n for n, answer in enumerate(answers) if not answer]:
            query = asked[n][0]
            if self.follows_rules(query.form):
                new.append(n)
            else:
                answers[n] = self.memory.recall(query, ()) or ((query.form, 1.0),)
        for n, guess in zip(new, self._guess([asked[n] for n in new]) if new else ()):
            answers[n] = guess
        return answers

    def _guess(self, asked: list[tuple[LemmaQuery, Tag]]) -> list[Ranking]:
        guesses = self._allowed_all(asked, list(starmap(self._shortcut, asked)))
        if unsettled := [n for n, guess in enumerate(guesses) if not guess]:
            for n, ranking in zip(unsettled, self._rank([asked[n] for n in unsettled])):
                guesses[n] = ranking
        return self.markers.restore(guesses, [tag for _, tag in asked]) if self.markers else guesses

    def _shortcut(self, query: LemmaQuery, tag: Tag) -> Ranking:
        form = query.form
        if self.shortcuts is None or not tag or not form.isalpha():
            return ()
        if form.islower():
            return self.shortcuts(form, tag)
        # A sentence's first word, with the tag that it had in small letters.
        if query.initial and any(other == tag for _, other, _ in self.memory.readings(self.casing.lower(form))):
            return self.memory.recall(LemmaQuery(self.casing.lower(form)), tag)
        return ()

    def _rank(self, asked: list[tuple[LemmaQuery, Tag]]) -> list[Ranking]:
        rankings = self.guesser.guess(asked)
        if self._banned:  # where a ban strikes, the runner-up may have been set aside too early
            struck = [n for n, kept in enumerate(self._allowed_all(asked, rankings)) if len(kept) < len(rankings[n])]
            for n, ranking in zip(struck, self.guesser.guess([asked[n] for n in struck], thorough=True)):
                rankings[n] = ranking
        if not isinstance(self.memory, CorpusMemory):  # a known tag says how the word inflects
            rankings = [
                found if tag in self.tags else self.memory.vet(query, tag, found)
                for (query, tag), found in zip(asked, rankings)
            ]
        return [_tidied(query.form, found) for (query, _), found in zip(asked, self._allowed_all(asked, rankings))]

    # Rules

    def rule_behind(self, form: str, lemma: str, tag: Tag) -> Rule | None:
        """The most productive rule from the lemma to the form, banned or not; one for this tag if there is one."""
        base, word = self.casing.lower(self._plain(form, lemma)), self.casing.lower(form)
        for wanted in dict.fromkeys([tag, ()]):
            for derivation in self.whole_words().derivations(word, wanted):
                if derivation.base == base:
                    return derivation.rule
        return None

    def _plain(self, form: str, lemma: str) -> str:
        return without_sign(form, lemma, self.markers.sign)[0] if self.markers else lemma

    def _allowed_all(self, asked: list[tuple[LemmaQuery, Tag]], rankings: list[Ranking]) -> list[Ranking]:
        """Without the lemmas behind which stands a banned rule."""
        return [self._allowed(*pair, found) for pair, found in zip(asked, rankings)] if self._banned else rankings

    def _allowed(self, query: LemmaQuery, tag: Tag, ranking: Ranking) -> Ranking:
        if not self._banned_changes.apply(self.casing.lower(query.form)):
            return ranking
        kept = {lemma: p for lemma, p in ranking if self.rule_behind(query.form, lemma, tag) not in self._banned}
        return normalized({lemma: p + 1e-30 for lemma, p in kept.items()})

    def rules(self) -> list[RuleRow]:
        return self.whole_words().rules()

    def ban(self, rules: frozenset[str]) -> None:
        self._banned = frozenset(rule for rule in (self.whole_words().stats if rules else ()) if str(rule) in rules)
        self._banned_changes = ChangeIndex({rule.change.reverse() for rule in self._banned})

    # The lexicon

    def knows_lemma(self, form: str, lemma: str) -> bool:
        text = self._plain(form, lemma)
        return self.casing.lower(text) in self.whole_words().bases or self.resources.dictionary.has_lemma(text)

    def add_lemmas(self, lemmas: Sequence[str]) -> None:
        self.whole_words().add_bases((self.casing.lower(lemma), ()) for lemma in lemmas)
        self.guesser.add_lemmas(lemmas)
        self.shortcuts = None  # they would not see the new lemmas as rivals

    def add_words(self, counts: Mapping[str, int]) -> None:
        self.resources.frequencies = self.resources.frequencies.extended(counts, self.casing)

    # Saving

    def to_state(self) -> State:
        return {
            "dotted": self.casing.dotted,
            "scripts": self.scripts,
            "common": list(self.common),
            "tags": list(self.tags),
            "memory": self.memory.to_state(),
            "method": "ranked" if isinstance(self.guesser, RankedGuesser) else "generative",
            "guesser": self.guesser.to_state(),
            "shortcuts": self.shortcuts and self.shortcuts.to_state(),
            "resources": self.resources.to_state(),
            "markers": self.markers and self.markers.to_state(),
            "whole_words": self.whole_words.to_state(),
            "form_tags": self.form_tags.to_state(),
        }

    @classmethod
    def from_state(
        cls, state: State, read_memory: Callable[..., Any] = DictionaryLemmatizer.from_state
    ) -> "LemmaModel":
        """`read_memory` restores what stands in for the memory of a corpus, given its state, dictionary and casing."""
        casing = Casing(state["dotted"])
        resources = ResourceFeatures.from_state(state["resources"], casing)
        whole_words = Deferred(WholeWordModel, bytes(memoryview(state["whole_words"])))
        has_corpus = "forms" in (state["memory"] or ())
        return cls(
            casing,
            state["scripts"],
            dict.fromkeys(state["common"]),
            dict.fromkeys(map(tuple, state["tags"])),
            CorpusMemory.from_state(state["memory"])
            if has_corpus
            else read_memory(state["memory"], resources.dictionary, casing),
            RankedGuesser.from_state(state["guesser"], casing, resources)
            if state["method"] == "ranked"
            else InsertionGuesser(whole_words(), state["guesser"]["spellings"], resources),
            state["shortcuts"] and Shortcuts.from_state(state["shortcuts"]),
            resources,
            state["markers"] and CompoundMarkerModel.from_state(state["markers"], resources),
            whole_words,
            Deferred(RootModel, bytes(memoryview(state["form_tags"]))),
        )


def _tidied(form: str, ranking: Ranking) -> Ranking:
    """Without the unlikely lemmas, and without the vowel sign that a rule leaves behind when it cuts a first letter."""
    if len(ranking) != 1:
        ranking = tuple([pair for pair in ranking if pair[1] > HYPER.least_lemma]) or ((form, 1.0),)
    if max(ranking)[0] < _FIRST_MARK or _is_mark(form[0]) or not any(_is_mark(lemma[0]) for lemma, _ in ranking):
        return ranking
    weights: dict[str, float] = defaultdict(float)
    for lemma, probability in ranking:
        weights["".join(dropwhile(_is_mark, lemma)) or form] += probability
    return normalized(weights)


def _is_mark(sign: str) -> bool:
    return category(sign).startswith("M")
