"""The `wwm_inflector` component."""

from collections.abc import Iterable, Mapping, Sequence
from hashlib import sha256
from typing import TYPE_CHECKING, Any

from spacy.language import Language
from spacy.tokens import Doc, Token
from spacy.training import Example

from ..data.records import Source, TrainingData
from ..errors import SettingError, check_choice
from ..limits import MAX_WORD_LENGTH
from ..ml.cache import Cache
from ..state import State
from ..text.case import compose
from ..text.kinds import is_wordlike
from ..text.tags import Tag, TagLike, token_tag
from .base import Component, GetExamples, Scorer
from .inflection_scorer import score_inflection
from .live import LiveComponents

if TYPE_CHECKING:
    from ..learners.inflection.explanation import Explanation
    from ..learners.inflection.model import Inflector
    from ..learners.inflection.slots import Part

METHODS = ("blend", "joint", "factored", "wholeword")
_CACHED_TABLES = 10_000
_INVARIABLE = {"ADP", "CCONJ", "INTJ", "PART", "PUNCT", "SCONJ", "SPACE", "SYM"}

Known = tuple[tuple[Tag, str], ...]
Ranked = list[tuple[str, float]]


class InflectorComponent(Component["Inflector"]):
    """Gives any form of any lemma, or its whole table.

    It sets two methods on tokens. `._.wwm_inflect(tag)` gives the token's lemma in another form, or None, and
    `._.wwm_paradigm()` gives its table as a dict from tag to form.

    Args:
        nlp: The pipeline.
        name: The component's name in it.
        method: "blend" for analogy among whole tables and neural transducers; "joint" or "factored" for the models of
            Durrett and DeNero (2013); "wholeword" for Janicki's (2015).
        scorer: Gives `form_acc` and `table_acc`.
    """

    factory = "wwm_inflector"
    needs = "`tables` with tags, or a corpus with lemmas and tags"

    def __init__(
        self, nlp: Language, name: str, method: str = "blend", scorer: Scorer | None = score_inflection
    ) -> None:
        check_choice("method", method, METHODS)
        super().__init__(nlp, name, scorer)
        self.method = method
        self.cache = Cache(_CACHED_TABLES)
        self.past_keys: set[str] = set()
        self._key = ""

    def initialize(
        self,
        get_examples: GetExamples | None = None,
        *,
        nlp: Language | None = None,
        tables: Source = None,
        words: Source = None,
        corrections: Source = None,
    ) -> None:
        """Learn from tables, from a corpus, or from both.

        Args:
            get_examples: Gives Examples whose references have lemmas and tags.
            nlp: The pipeline.
            tables: Rows of lemma, form and tag, as a path or as the data itself.
            words: A word list. Forms that it holds are preferred.
            corrections: Exceptions and banned rules.
        """
        self.learn(get_examples, nlp, corrections, tables=tables, words=words)

    def fit(self, data: TrainingData) -> "Inflector":
        from ..learners.inflection.collecting import Collection
        from ..learners.inflection.train import train_inflector

        collection = Collection.gather(data.tables, data.sentences, data.corpus_form)
        if not collection.tables:
            raise self.nothing_to_learn()
        return train_inflector(collection, self.method, data.words.counts)

    def known_words(self) -> Iterable[str]:
        return (word for table in self.learner.collection.tables for word in (table.lemma, *table.forms.values()))

    def restore(self, state: State) -> "Inflector":
        from ..storage.format1.inflection import restore_inflector

        return restore_inflector(state)

    def add_words(self, words: Source) -> None:
        """Count these words as attested, without retraining.

        Args:
            words: A word list, with or without counts, as a path or as the data itself.
        """
        from ..data.lists import read_words

        self.learner.add_words(read_words(words, self.lang).counts)
        self.changed()

    def changed(self) -> None:
        super().changed()
        self._key = ""
        if self._learner is not None:
            _LIVE.add(self)

    @property
    def key(self) -> str:
        """What a token holds in the place of this component: a digest of the model and its corrections."""
        if not self._key:
            identity = ascii((self.learner.fingerprint, self.corrections.to_state()))
            self._key = sha256(identity.encode()).hexdigest()[:16]
            self.past_keys.add(self._key)
        return self._key

    def annotate(self, docs: Sequence[Doc]) -> None:
        """Forms are made only when they are asked for."""
        _LIVE.mark(docs, self)

    def score(self, examples: Iterable[Example], **kwargs: Any) -> dict[str, Any]:
        return self.scorer(examples, inflect_all=self.inflect_all, **kwargs) if self.scorer else {}

    # Inflecting lemmas

    def inflect(self, lemma: str, tag: TagLike) -> str | None:
        """Give one form.

        Args:
            lemma: The dictionary form.
            tag: Its features, in any order, or a treebank's own tag such as `VBD`. It may be partial, or new.

        Returns:
            The form, or None for a tag that cannot be related to any that was learned.
        """
        return self.inflect_all([(lemma, tag)])[0]

    def inflect_all(self, pairs: Iterable[tuple[str, TagLike]]) -> list[str | None]:
        """Give many forms, which is faster than one by one.

        Args:
            pairs: A lemma and a tag for each, as `inflect` takes them.

        Returns:
            What `inflect` gives for each pair.
        """
        cells = [self._cell(lemma, tag) for lemma, tag in pairs]
        return [self._written(forms[0][0]) if forms else None for forms in self._forms(cells)]

    def alternatives(self, lemma: str, tag: TagLike, known: Mapping[Any, str] | None = None) -> Ranked:
        """Give the forms that a cell may have.

        Args:
            lemma: The dictionary form.
            tag: As for `inflect`.
            known: Other forms of the lemma, by tag.

        Returns:
            (form, probability) pairs, best first. What the probabilities leave to 1 is the chance that none is right,
            but in a slot of a whole table they sum to 1.
        """
        forms = self._forms([self._cell(lemma, tag)], self._known_forms(self.respell(lemma), known))[0]
        return [(self._written(form), probability) for form, probability in forms]

    def paradigm(self, lemma: str, pos: str | None = None, known: Mapping[Any, str] | None = None) -> dict[str, str]:
        """Give a lemma's whole table.

        Args:
            lemma: The dictionary form.
            pos: Its part of speech. By default that of the `known` forms, or else the lemma's likeliest.
            known: Forms that you know, by tag. The others are made to agree with them.

        Returns:
            A dict from tag to form, with the tags as the training data wrote them.
        """
        lemma, slots = self.respell(lemma), self.learner.slots
        given = self._known_forms(lemma, known)
        parts = [slots.part_of(given[0][0])] if given else self.learner.likeliest_parts(lemma)
        if pos and any(part.name for part in slots.parts):
            parts = slots.named(pos)
        table = self._table(lemma, parts[0], given) if parts else {}
        return {tag: self._written(form) for tag, form in table.items()}

    def explain(self, lemma: str, tag: TagLike) -> "Explanation | None":
        """Say why a lemma has a form.

        Args:
            lemma: The dictionary form.
            tag: As for `inflect`.

        Returns:
            The form with the feature that gave each of its parts, its rules with training lemmas that share them, and
            its alternatives. None where `inflect` gives None.
        """
        from ..learners.inflection.explanation import Explanation, used_rules

        lemma, slot, _ = cell = self._cell(lemma, tag)
        if not (forms := self._forms([cell])[0]):
            return None
        (form, probability), model = forms[0], self.learner
        source = "exception" if self._exception(*cell) else "seen" if slot in model.seen(lemma) else "predicted"
        is_word = slot and len(lemma) <= MAX_WORD_LENGTH
        rules = used_rules(model, lemma, slot, form) if is_word else ()
        rules = tuple(used._replace(rule=self.tag_scheme.rewrite(used.rule)) for used in rules)
        morphs = tuple(model.morphs(lemma, slot, form)) if is_word and len(form) <= MAX_WORD_LENGTH else ()
        name, others = self._name(slot or cell[2]), tuple(forms[1:])
        return Explanation(lemma, name, form, probability, source, rules, others, morphs).respelled(self._written)

    def _written(self, word: str) -> str:
        """The composed word in the normal form of the training data."""
        return self.learner.collection.normal_form.apply(word)

    def _name(self, tag: Tag) -> str:
        return self.learner.slots.names.get(tag) or self.tag_scheme.name(tag)

    def _cell(self, lemma: str, tag: TagLike, context: Tag = ()) -> tuple[str, Tag, Tag]:
        """The lemma as the model spells it, the tag to generate or `()`, and the tag as it was asked for."""
        lemma, model = self.respell(lemma), self.learner
        tag = compose(tag) if isinstance(tag, str) else tag
        is_alias = isinstance(tag, str) and tag in model.slots.aliases and model.slots.open_tagset
        wanted = (tag,) if is_alias else self.tag_scheme.parse(tag)
        return lemma, model.resolve(lemma, wanted, context) or (), wanted

    def _known_forms(self, lemma: str, known: Mapping[Any, str] | None) -> Known:
        given = []
        for tag, form in (known or {}).items():
            if not (slot := self._cell(lemma, tag)[1]):
                example = self.learner.slots.name(self.learner.parts[0].slots[0])
                raise SettingError(f"{self.name} has no tag {tag!r} for a known form; its tags look like {example!r}")
            if not isinstance(form, str) or not form.strip() or len(form) > MAX_WORD_LENGTH:
                raise SettingError(f"the known form for {tag!r} must be a text of 1 to {MAX_WORD_LENGTH} characters")
            given.append((slot, self.respell(form)))
        return tuple(given)

    def _table(self, lemma: str, part: "Part", known: Known = (), context: Tag = ()) -> dict[str, str]:
        slots = self.learner.slots_of(lemma, part, [context, *dict(known)])
        tags = list(dict.fromkeys([*slots, *dict(known)]))
        forms = self._forms([(lemma, tag, tag) for tag in tags], known)
        return {self._name(tag): options[0][0] for tag, options in zip(tags, forms) if options}

    def _exception(self, lemma: str, slot: Tag, wanted: Tag) -> str | None:
        if lemma not in self.corrections.exceptions:
            return None
        aliases = (alias for alias, tag in self.learner.slots.aliases.items() if tag == slot)
        return self.corrections.lookup(lemma, (*slot, *wanted, *aliases))

    def _forms(self, cells: Sequence[tuple[str, Tag, Tag]], known: Known = ()) -> list[Ranked]:
        """The ranked forms of each cell. Slots that are predicted together share one entry of the cache."""
        model, given = self.learner, dict(known)
        results: list[Ranked] = [[] for _ in cells]
        requests = {}
        for k, (lemma, slot, wanted) in enumerate(cells):
            if fixed := given.get(slot) or self._exception(lemma, slot, wanted):
                results[k] = [(fixed, 1.0)]
            elif slot and len(lemma) > MAX_WORD_LENGTH:
                results[k] = [(lemma, 1.0)]
            elif slot and lemma.strip():
                requests[k] = lemma, model.slots.part_of(slot).group_of(slot), known
        for k, table in zip(requests, self.cache.lookup(list(requests.values()), model.ranked_forms)):
            results[k] = list(table[cells[k][1]])
        return results

    # Inflecting tokens

    def _parts_of(self, token: Token, lemma: str) -> "list[Part]":
        """None at all for a token that does not inflect."""
        model = self.learner
        if not is_wordlike(compose(token.text)):
            return []
        if token.pos_ and any(part.name and part.name[0].startswith("POS=") for part in model.parts):
            return model.slots.named(token.pos_)
        if token.pos_ in _INVARIABLE and not model.seen(lemma) and lemma not in self.corrections.exceptions:
            return []
        return model.slots.named(token.pos_) or model.likeliest_parts(lemma)

    def _inflect_token(self, token: Token, tag: TagLike) -> str | None:
        lemma, model = self._lemma_of(token), self.learner
        cell = self._cell(lemma, tag, token_tag(token.pos_, str(token.morph), token.tag_, self.tag_scheme.layered))
        if not model.attested_slot(lemma, cell[2]):  # which holds whatever the token was taken for
            own = model.slots.named(token.pos_)
            if not self._parts_of(token, lemma) or (cell[1] and own and not model.slots.serves(own[0], cell[1])):
                return None
        forms = self._forms([cell])[0]
        return self._cased(forms[0][0], token, lemma) if forms else None

    def _token_paradigm(self, token: Token) -> dict[str, str]:
        lemma = self._lemma_of(token)
        parts = self._parts_of(token, lemma)
        table = self._table(lemma, parts[0], context=self.tag_scheme.parse(token.morph)) if parts else {}
        return {tag: self._cased(form, token, lemma) for tag, form in table.items()}

    def _lemma_of(self, token: Token) -> str:
        return self.respell(token.lemma_ or token.text)

    def _cased(self, form: str, token: Token, lemma: str) -> str:
        """Capitals that the lemma has too, as in `CD` or `I`, are already as they should be."""
        text = compose(token.text)
        is_cased = token.lemma_ and text[:2] == lemma[:2]
        return self._written(form if is_cased else self.learner.capitals.casing.like(form, text))


_LIVE: LiveComponents[InflectorComponent] = LiveComponents(InflectorComponent.factory)


def _inflect(token: Token, tag: TagLike) -> str | None:
    return next(filter(None, (component._inflect_token(token, tag) for component in _LIVE.of(token))), None)


def _paradigm(token: Token) -> dict[str, str]:
    return next(filter(None, (component._token_paradigm(token) for component in _LIVE.of(token))), {})


Token.set_extension("wwm_inflect", method=_inflect, force=True)
Token.set_extension("wwm_paradigm", method=_paradigm, force=True)


@Language.factory(
    "wwm_inflector",
    assigns=["token._.wwm_inflect", "token._.wwm_paradigm"],
    default_config={"method": "blend", "scorer": {"@scorers": "spacy_wwm.inflector_scorer.v1"}},
    default_score_weights={"form_acc": 0.5, "table_acc": 0.5},
)
def make_inflector(nlp: Language, name: str, method: str, scorer: Scorer | None) -> InflectorComponent:
    return InflectorComponent(nlp, name, method, scorer)
