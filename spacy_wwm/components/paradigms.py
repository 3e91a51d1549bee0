"""The `wwm_paradigms` component."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from spacy.language import Language
from spacy.tokens import Doc
from spacy.training import Example

from ..data.records import Source, TrainingData
from ..errors import SettingError, check_choice
from ..limits import MAX_WORD_LENGTH
from ..ml.cache import Cache
from ..progress import logger
from ..state import State
from ..text.case import compose
from ..text.tags import TagLike
from . import extensions
from .base import Component, GetExamples, Scorer
from .inflection_scorer import score_inflection

if TYPE_CHECKING:
    from ..learners.inflection.slots import Part
    from ..learners.paradigms.lexemes import FormReading, Lexeme
    from ..learners.paradigms.lexicon import Key, ParadigmLexicon

METHODS = ("mixture", "dreyer_eisner")
_CACHED_TABLES = 5_000

extensions.declare("wwm_lexeme")
extensions.declare("wwm_slot")


class ParadigmsComponent(Component["ParadigmLexicon[Any]"]):
    """Finds the lexemes of a text and completes their tables, from a few seed tables.

    Sets `._.wwm_lexeme` on each token to its likeliest lemma and `._.wwm_slot` to its tag, or both to None.

    Args:
        nlp: The pipeline.
        name: The component's name in it.
        rounds: How many times the grammar is refitted to the lexicon. With 0 the text only chooses among forms.
        max_lexemes: How many new lemmas are tried for each part of speech, from the commonest words down.
        scorer: Gives `form_acc` and `table_acc` for development tables.
        method: `"mixture"`, which samples whole tables, or `"dreyer_eisner"`, the model of Dreyer and Eisner (2011).
    """

    factory = "wwm_paradigms"
    needs = "seed `tables` with tags"

    def __init__(
        self,
        nlp: Language,
        name: str,
        rounds: int = 3,
        max_lexemes: int = 4_000,
        scorer: Scorer | None = score_inflection,
        method: str = "mixture",
    ) -> None:
        check_choice("method", method, METHODS)
        for setting, value in ("rounds", rounds), ("max_lexemes", max_lexemes):
            if value < 0:
                raise SettingError(f"{setting} is {value}; it must be 0 or more")
        super().__init__(nlp, name, scorer)
        self.rounds, self.max_lexemes, self.method = rounds, max_lexemes, method
        self._tables: Cache[Key, Lexeme] = Cache(_CACHED_TABLES)
        self._index: Cache[None, Mapping[str, list[FormReading]]] = Cache()

    def initialize(
        self,
        get_examples: GetExamples | None = None,
        *,
        nlp: Language | None = None,
        tables: Source = None,
        lemmas: Source = None,
        words: Source = None,
        corrections: Source = None,
    ) -> None:
        """Learn the lexicon and its grammar.

        Args:
            get_examples: Gives text, plain or with parts of speech. Its lemmas and features are not read.
            nlp: The pipeline.
            tables: The seed tables, as (lemma, form, tag) rows. They may be partial, and may mix parts of speech.
            lemmas: Lemmas that are sure to exist. Each is in the lexicon, attested or not.
            words: Words with their counts, beside or in place of the text.
            corrections: Exceptions and bans to apply.
        """
        self.learn(get_examples, nlp, corrections, tables=tables, lemmas=lemmas, words=words)

    def fit(self, data: TrainingData) -> "ParadigmLexicon[Any]":
        from ..learners.inflection.collecting import Collection
        from ..learners.paradigms.dreyer_eisner import DreyerEisnerModel
        from ..learners.paradigms.model import ParadigmModel

        seeds = Collection.gather(data.tables)
        if not seeds.tables:
            raise self.nothing_to_learn()
        fit = DreyerEisnerModel.fit if self.method == "dreyer_eisner" else ParadigmModel.fit
        model = fit(seeds, data, self.rounds, self.max_lexemes)
        if not model.corpus:
            logger.warning("%s has no text and no `words`, so it learns from the seed tables alone", self.name)
        return model

    def known_words(self) -> Iterable[str]:
        model = self.learner
        yield from (
            word for table in model.inflector.collection.tables for word in (table.lemma, *table.forms.values())
        )
        yield from (lemma for lemma, _ in model.entries)
        yield from model.corpus.untagged

    def restore(self, state: State) -> "ParadigmLexicon[Any]":
        from ..learners.paradigms.dreyer_eisner import DreyerEisnerModel
        from ..learners.paradigms.model import ParadigmModel
        from ..storage.format1.inflection import restore_inflector

        if "grammars" in state:
            return DreyerEisnerModel.from_state(state)
        return ParadigmModel.from_state(state, restore_inflector(state["inflector"]))

    def changed(self) -> None:
        super().changed()
        self._tables.clear()
        self._index.clear()

    def add_lemmas(self, lemmas: Source) -> None:
        """Put lemmas in the lexicon, without retraining.

        Args:
            lemmas: A file or a list of lemmas. One that has no part of speech gets its likeliest.
        """
        from ..data.lists import read_lemmas

        listed = read_lemmas(lemmas, self.lang)
        self.learner.add_lemmas(listed.counts, listed.tags)
        self.changed()

    def add_words(self, words: Source) -> None:
        """Add to the text, and sample the lexicon again under the grammar that was learned.

        Args:
            words: A word list, or a mapping from words to counts. The counts are added to those that the model has.
        """
        from ..data.lists import read_words

        self.learner.add_words(read_words(words, self.lang).counts, self.max_lexemes)
        self.changed()

    def score(self, examples: Iterable[Example], **kwargs: Any) -> dict[str, Any]:
        """The scorer's figures for examples that hold lemmas, tags and forms."""
        return self.scorer(examples, inflect_all=self.inflect_all, **kwargs) if self.scorer else {}

    # Lemmas

    def inflect(self, lemma: str, tag: TagLike) -> str | None:
        """One form of a lemma.

        Args:
            lemma: Any lemma, in the lexicon or not.
            tag: The slot, with its features in any order. A partial tag is completed as its commonest slot is.

        Returns:
            The form, or None for a tag that cannot be related to any that was learned.
        """
        return self.inflect_all([(lemma, tag)])[0]

    def inflect_all(self, pairs: Iterable[tuple[str, TagLike]]) -> list[str | None]:
        """`inflect` for many at once, which is faster than one by one.

        Args:
            pairs: (lemma, tag) pairs.

        Returns:
            The form or None for each.
        """
        model, slots = self.learner, self.learner.inflector.slots
        results: list[str | None] = []
        requests = {}
        for k, (text, tag) in enumerate(pairs):
            lemma, wanted = self.respell(text), self.tag_scheme.parse(compose(tag) if isinstance(tag, str) else tag)
            usable = bool(lemma.strip()) and len(lemma) <= MAX_WORD_LENGTH
            slot = slots.resolve(wanted, (), partial(self._parts_of, lemma) if usable else tuple) or ()
            results.append(self.corrections.lookup(lemma, (*slot, *wanted)))
            if slot and lemma.strip() and not results[k]:
                if usable:
                    requests[k] = (lemma, model.part_of(slot)), slot
                else:
                    results[k] = lemma
        lexemes = self._tables.lookup([key for key, _ in requests.values()], self._look_up)
        for (k, (_, slot)), lexeme in zip(requests.items(), lexemes):
            if form := lexeme.forms.get(slots.name(slot)):
                results[k] = form.text
            else:
                sisters = {self.tag_scheme.parse(name): form.text for name, form in lexeme.forms.items()}
                results[k] = model.further_forms(lexeme.lemma, [slot], sisters)[0][0] or None
        return [form and self._written(form) for form in results]

    def _written(self, word: str) -> str:
        """The composed word in the normal form of the seed tables."""
        return self.learner.inflector.collection.normal_form.apply(word)

    def _parts_of(self, lemma: str) -> "list[Part]":
        return [self.learner.inflector.parts[part] for part in self.learner.parts_of(lemma)]

    def paradigm(self, lemma: str, pos: str | None = None) -> dict[str, str]:
        """A lemma's whole table.

        Args:
            lemma: Any lemma, in the lexicon or not.
            pos: The part of speech, as the seeds or the tagged text name it. By default the lemma's likeliest.

        Returns:
            Tag -> form, with the tags as the seeds write them. It is empty for a part of speech that no seed has.
        """
        model, lemma = self.learner, self.respell(lemma)
        if pos and (any(part.name for part in model.inflector.parts) or any(model.corpus.names)):
            parts = model.parts_named(pos)
        else:
            parts = model.parts_of(lemma[:MAX_WORD_LENGTH]) if lemma.strip() else []
        tags = model.slots_of(lemma, parts[0]) if parts else ()
        forms = self.inflect_all((lemma, tag) for tag in tags)
        return {model.inflector.slots.name(tag): form for tag, form in zip(tags, forms) if form}

    def _look_up(self, keys: Sequence["Key"]) -> "list[Lexeme]":
        from ..learners.paradigms.lexemes import Form

        lexemes = self.learner.look_up(keys)
        for (lemma, part), lexeme in zip(keys, lexemes):
            for tag in self.learner.slots_of(lemma, part) if lemma in self.corrections.exceptions else ():
                if form := self.corrections.lookup(lemma, tag):
                    lexeme.forms[self.learner.inflector.slots.name(tag)] = Form(form, 1.0, "exception", 1.0)
        return [lexeme._replace(pos=self.tag_scheme.rewrite(lexeme.pos)) for lexeme in lexemes]

    # The lexicon

    def _keys(self) -> "list[Key]":
        """A lemma that has an exception is in the lexicon, in its likeliest part of speech that the exception fits."""
        model, lookup = self.learner, self.corrections.lookup
        corrected = []
        for lemma in self.corrections.exceptions:
            parts = model.parts_of(lemma) if lemma.strip() and len(lemma) <= MAX_WORD_LENGTH else []
            fitting = [part for part in parts if any(lookup(lemma, tag) for tag in model.slot_weights(part))]
            corrected += [(lemma, part) for part in fitting[:1]]
        return list(dict.fromkeys([*model.entries, *corrected]))

    def lexemes(self) -> "list[Lexeme]":
        """The seeded, listed and discovered lexemes, the commonest first."""
        lexemes = [lexeme.respelled(self._written) for lexeme in self._look_up(self._keys())]
        return sorted(lexemes, key=lambda lexeme: -lexeme.tokens)

    def export_tables(self, path: str | Path, min_probability: float = 0.0) -> None:
        """Write the lexicon as a UniMorph file.

        Args:
            path: The file. One that ends in `.gz` is compressed.
            min_probability: A form is left out if its probability times its lexeme's is lower. Seeded forms and
                exceptions are always written.
        """
        from ..data.unimorph import write_unimorph

        others = self.learner.inflector.collection.variants
        rows = []
        for lexeme in self.lexemes():
            for tag, form in lexeme.forms.items():
                if form.source in ("seeded", "exception") or lexeme.probability * form.probability >= min_probability:
                    rows.append((lexeme.lemma, form.text, tag))
                if form.source == "seeded":
                    variants = others.get((compose(lexeme.lemma), self.tag_scheme.parse(tag)), ())
                    rows += [(lexeme.lemma, self._written(text), tag) for text in variants]
        write_unimorph(path, rows)

    def suggest(self, n: int = 10) -> list[str]:
        """The lemmas whose tables would teach the most: doubtful ones, from large groups that no seed stands for.

        Args:
            n: How many to name.

        Returns:
            Up to n lemmas of the lexicon that are no seeds, best first. Listed ones come before discovered ones.
        """
        from ..learners.paradigms.lexemes import suggest

        model = self.learner
        seeds = set(model.seeds())
        unseeded = [entry for key, entry in model.entries.items() if key not in seeds]
        seeded = [entry for key, entry in model.entries.items() if key in seeds]
        return list(map(self._written, suggest(unseeded, seeded, n)))

    # Tokens

    def annotate(self, docs: Sequence[Doc]) -> None:
        self.learner  # noqa: B018  (raises if untrained, also for empty Docs)
        for doc in docs:
            tokens = [(token.text if len(token) <= 4 * MAX_WORD_LENGTH else "", token.pos_) for token in doc]
            readings = self.cache.lookup(tokens, self._read)
            extensions.store(doc, "wwm_lexeme", [lemma for lemma, _ in readings])
            extensions.store(doc, "wwm_slot", [slot for _, slot in readings])

    def _read(self, tokens: Sequence[tuple[str, str]]) -> list[tuple[str | None, str | None]]:
        """A token's part of speech counts if the model knows its scheme, from the seeds or from tagged text."""
        model, [index] = self.learner, self._index.lookup([None], self._make_index)
        knows_pos = any(model.corpus.names) or any("POS=" in f for part in model.inflector.parts for f in part.name)
        results: list[tuple[str | None, str | None]] = []
        for text, pos in tokens:
            readings = index.get(model.corpus.key(self.respell(text)), [])
            if readings and pos and knows_pos:
                readings = [reading for reading in readings if reading.part in model.parts_named(pos)]
            results.append((self._written(readings[0].lemma), readings[0].slot) if readings else (None, None))
        return results

    def _make_index(self, _: object) -> "list[Mapping[str, list[FormReading]]]":
        from ..learners.paradigms.lexemes import index_forms

        keys = self._keys()
        return [index_forms(zip((part for _, part in keys), self._look_up(keys)), self.learner.corpus.key)]


@Language.factory(
    "wwm_paradigms",
    assigns=["token._.wwm_lexeme", "token._.wwm_slot"],
    default_config={
        "method": "mixture",
        "rounds": 3,
        "max_lexemes": 4_000,
        "scorer": {"@scorers": "spacy_wwm.inflector_scorer.v1"},
    },
    default_score_weights={"form_acc": 0.5, "table_acc": 0.5},
)
def make_paradigms(
    nlp: Language, name: str, rounds: int, max_lexemes: int, scorer: Scorer | None, method: str = "mixture"
) -> ParadigmsComponent:
    return ParadigmsComponent(nlp, name, rounds, max_lexemes, scorer, method)
