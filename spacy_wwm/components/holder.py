"""What the components and the tokenizer share: a model that is learned in `initialize`, corrected and saved."""

import os
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

from spacy.language import Language
from spacy.training import Example

from .. import storage
from ..data.records import Source, TrainingData
from ..errors import DataError, ModelError, NotTrainedError, SettingError
from ..files import replacing
from ..ml.cache import Cache
from ..progress import logger
from ..rules.listing import RuleRow
from ..state import State
from ..text.case import compose
from ..text.spelling import Orthography
from ..text.tags import TagLike, TagScheme
from .corrections import Corrections

if TYPE_CHECKING:
    from typing import Generic

    from ..data.corrections import BanRow, ExceptionRow
    from ..learners.base import Learner
else:

    class Generic:
        """For type checkers only. Before spaCy 3.8.7, `Pipe` hides its subclasses from `typing.Generic`."""

        def __class_getitem__(cls, _: object) -> type:
            return cls


L = TypeVar("L", bound="Learner")
C = TypeVar("C", bound="ModelHolder")
GetExamples = Callable[[], Iterable[Example]]

MODEL_FILE = "model.wwm"
LANGUAGE_KEY = "wwm_lang"
TRAINING_KEY = "wwm_training"
"""Under this, `spacy-wwm train` lists its files and scores in the pipeline's meta."""


class ModelHolder(Generic[L]):
    """A subclass gives `fit` and `restore`, and an `initialize` that names its inputs to `learn`.

    Settings live in the pipeline's config, so loading calls the factory with them and then `from_disk`.
    """

    factory: ClassVar[str]
    needs: ClassVar[str]
    """What it learns from, for error messages: "a corpus with lemmas, or `tables`"."""
    learns_without_data: ClassVar[bool] = False

    def __init__(self, nlp: Language, name: str) -> None:
        self.vocab = nlp.vocab
        self.lang = language_of(nlp)
        self.name = name
        self.corrections = Corrections()
        self.tag_scheme = TagScheme()
        self.learned_from: dict[str, int] = {}
        self.cache: Cache[Any, Any] = Cache()
        self._learner: L | None = None
        self._orthography: Orthography | None = None
        self._known: Cache[None, frozenset[str]] = Cache()
        self._joined_other_pipes = any(not isinstance(pipe, ModelHolder) for _, pipe in nlp.components)

    def fit(self, data: TrainingData) -> L:
        """A new model. Raises `self.nothing_to_learn()` when the data lacks what it needs."""
        raise NotImplementedError

    def restore(self, state: State) -> L:
        """The model whose `to_state` this is."""
        raise NotImplementedError

    def known_words(self) -> Iterable[str]:
        """The words whose spelling the model knows, in the same order in every process."""
        return ()

    def knows_spelling(self, word: str) -> bool:
        """Whether the word is among `known_words`. A model that holds very many looks it up in its own way."""
        return word in self._known.lookup([None], lambda _: [frozenset(self.known_words())])[0]

    def default_data(self) -> TrainingData:
        """What an untrained component learns from when it is given nothing."""
        raise self.nothing_to_learn()

    def changed(self) -> None:
        """Called when the model or the corrections have changed."""
        self.cache.clear()
        self._known.clear()
        if self._learner is not None:
            self._learner.ban(self.corrections.banned)

    # Learning

    def learn(
        self, get_examples: GetExamples | None, nlp: Language | None, corrections: Source, **sources: Source
    ) -> None:
        """Start clean from the examples and `sources`. Given no data, a trained component keeps its model."""
        from ..data.corrections import read_corrections
        from ..data.training import gather

        self.check_config(nlp)
        rows = [] if corrections is None else read_corrections(corrections, self.lang)
        data = gather(get_examples() if get_examples else (), self.lang, **sources)
        if not data and any(source is not None for source in sources.values()):
            raise self.nothing_to_learn()
        if data or self._learner is None:
            self.refit(data)
            if nlp is not None:
                nlp.meta.pop(TRAINING_KEY, None)
        if rows:
            self._correct(rows, strict=False)

    def check_config(self, nlp: Language | None) -> None:
        if nlp is not None and nlp.config["training"].get("max_epochs") == -1:
            raise SettingError(
                f"{self.name} learns everything in `initialize`, to which `max_epochs = -1` gives only the first "
                "100 examples. Set [training] max_epochs to 0 or more."
            )

    def refit(self, data: TrainingData) -> None:
        """Replace the model by one of this data, or of `default_data` if there is none."""
        import scipy.linalg  # noqa: F401  (loaded now, so that its BLAS is limited too)

        from .. import blas

        self._orthography = None
        with blas.one_thread():
            data = data or self.default_data()
            self._learner = self.fit(data)
        self.tag_scheme, self.learned_from = data.tag_scheme(), data.sizes()
        self.changed()

    def nothing_to_learn(self) -> DataError:
        return DataError(f"{self.name} has nothing to learn from: it needs {self.needs}.")

    @property
    def learner(self) -> L:
        if self._learner is None:
            raise NotTrainedError(f"{self.name} is not trained. {self._how_to_train()}")
        return self._learner

    def _how_to_train(self) -> str:
        call = f'nlp.get_pipe("{self.name}").initialize'
        if self.learns_without_data:
            advice = f"Call `{call}()` to learn from an installed dictionary, or give that call {self.needs}."
        else:
            advice = f"Run `spacy train`, or call `{call}(...)` with {self.needs}."
        if self._joined_other_pipes:
            advice += " Do not call `nlp.initialize()`, which would wipe the other components."
        return advice

    # Spelling

    def respell(self, word: str, signs: bool = False) -> str:
        """The spelling under which the model reads a word: the word itself if it is known, else its nearest variant.

        Args:
            word: As it was typed, perhaps with curly apostrophes, soft hyphens, ligatures, stress marks or points.
            signs: Also respell a token that has no letter, such as a quotation mark.
        """
        return self.orthography.respell(word, self._knows_or_corrects, signs)

    def _respell_all(self, words: list[str], signs: bool = False) -> list[str]:
        return self.orthography.respell_all(words, self._knows_or_corrects, signs)

    def _knows_or_corrects(self, word: str) -> bool:
        return word in self.corrections.exceptions or self.knows_spelling(word)

    @property
    def orthography(self) -> Orthography:
        """How the known words are spelled. It is saved, as a dictionary takes seconds to go through."""
        if self._orthography is None:
            self._orthography = Orthography.of(self.known_words())
        return self._orthography

    # Reading and correcting the model

    def rules(self) -> list[RuleRow]:
        """The rules in use, with productivity, count and examples, the most used first."""
        rows = [row for row in self.learner.rules() if row.rule not in self.corrections.banned]
        return [row._replace(rule=self.tag_scheme.rewrite(row.rule)) for row in rows]

    def export_rules(self, path: str | Path) -> None:
        """Write all rules as a table for a spreadsheet. With marks in its `ban` column, it is a corrections file."""
        from ..data.export import write_table

        banned, shown = self.corrections.banned, self.tag_scheme.rewrite
        rows = (
            (shown(rule), float(f"{productivity:.4g}"), int(uses), " | ".join(examples), "x" if rule in banned else "")
            for rule, productivity, uses, examples in self.learner.rules()
        )
        write_table(path, ("rule", "productivity", "count", "examples", "ban"), rows)

    def ban_rule(self, rule: str) -> None:
        """Stop using a rule, named as `rules` or the exported table names it."""
        if (name := self._by_spelling(row.rule for row in self.learner.rules()).get(compose(rule))) is None:
            raise SettingError(self._no_rule(rule))
        self.corrections.banned |= {name}
        self.changed()

    def unban_rule(self, rule: str) -> None:
        """Use a banned rule again."""
        if (name := self._by_spelling(sorted(self.corrections.banned)).get(compose(rule))) is None:
            raise SettingError(f"{self.name} has no ban of the rule {rule!r}")
        self.corrections.banned -= {name}
        self.changed()

    def add_exception(self, word: str, value: str, tag: TagLike = None) -> None:
        """Give `value` for `word`, wherever its tag has all the features of `tag`."""
        self.check_exception(compose(word), compose(value), tag)
        self.corrections.add(word, value, self.tag_scheme.parse(tag))
        self.changed()

    def remove_exception(self, word: str, tag: TagLike = None) -> None:
        """Undo the `add_exception` that had this word and this tag."""
        if not self.corrections.remove(word, self.tag_scheme.parse(tag)):
            tags = [self.tag_scheme.name(tag) or None for tag in self.corrections.exceptions.get(compose(word), {})]
            others = f" with that tag, but has with {', '.join(map(repr, tags))}" if tags else ""
            raise SettingError(f"{self.name} has no exception for {word!r}{others}")
        self.changed()

    def check_exception(self, word: str, value: str, tag: TagLike) -> None:
        if not word or not value.strip():
            raise SettingError(f"an exception needs a word and a value, but got {word!r} and {value!r}")

    def add_corrections(self, source: Source) -> None:
        """Add the exceptions and bans of a corrections file, or of its rows. If one is at fault, none is added."""
        from ..data.corrections import read_corrections

        self._correct(read_corrections(source, self.lang), strict=True)

    def _correct(self, rows: Sequence["ExceptionRow | BanRow"], strict: bool) -> None:
        """Training is not `strict`: new data may no longer give a rule that the file bans, or may give it again."""
        from ..data.corrections import BanRow

        names = {}
        if any(isinstance(row, BanRow) for row in rows):
            names = self._by_spelling([*sorted(self.corrections.banned), *(row.rule for row in self.learner.rules())])
        for row in rows:
            if not isinstance(row, BanRow):
                try:
                    self.check_exception(row.word, row.value, row.tag or None)
                except (SettingError, DataError) as error:
                    raise DataError(f"{row.place}: {error}") from error
            elif row.rule not in names:
                if strict:
                    raise DataError(f"{row.place}: {self._no_rule(row.rule)}")
                logger.warning("%s: %s", row.place, self._no_rule(row.rule))
        self.corrections.banned |= {names.get(row.rule, row.rule) for row in rows if isinstance(row, BanRow)}
        for row in rows:
            if not isinstance(row, BanRow):
                self.corrections.add(row.word, row.value, self.tag_scheme.parse(row.tag))
        self.changed()

    def _by_spelling(self, rules: Iterable[str]) -> dict[str, str]:
        """Rule names by each way of writing them: with tags in either order, and as they come back from a table."""
        from ..data.export import spellings

        names = {name: name for name in rules}
        names = {self.tag_scheme.rewrite(name): name for name in names} | names
        return {text: name for shown, name in names.items() for text in spellings(shown)} | names

    def _no_rule(self, rule: str) -> str:
        return f"{self.name} has no rule {rule!r}; `rules()` lists those that it has"

    # Saving

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        """The model and the corrections. Settings are in the pipeline's config."""
        state: State = {"component": self.factory, "model": None, "corrections": self.corrections.to_state()}
        if self._learner is not None:
            state |= {"model": self._learner.to_state(), "orthography": self.orthography.to_state()}
        if self.tag_scheme.layered:
            state["tags"] = self.tag_scheme.written
        return storage.pack(state | {"learned_from": self.learned_from})

    def from_bytes(self: C, data: bytes, *, exclude: Iterable[str] = ()) -> C:
        """Take the model and the corrections that `to_bytes` gave. If they are damaged, nothing changes."""
        return self._load(data, self.name)

    def to_disk(self, path: str | Path, *, exclude: Iterable[str] = ()) -> None:
        """Save `to_bytes` in the folder `path`. A failure leaves an older file whole."""
        with replacing(Path(path) / MODEL_FILE) as scratch:
            scratch.write_bytes(self.to_bytes())
            with scratch.open("r+b") as file:
                os.fsync(file.fileno())  # or a power cut could leave the new name on an empty file

    def from_disk(self: C, path: str | Path, *, exclude: Iterable[str] = ()) -> C:
        """Load what `to_disk` saved in the folder `path`."""
        file = Path(path) / MODEL_FILE
        try:
            data = file.read_bytes()
        except OSError as error:
            raise ModelError(f"Cannot load {self.name} from {file}: {error.strerror}") from error
        return self._load(data, f"{self.name} from {file}")

    def _load(self: C, data: bytes, origin: str) -> C:
        try:
            state = storage.unpack(data)
            orthography = Orthography.from_state(state["orthography"]) if "orthography" in state else None
            scheme = TagScheme(map(str.strip, state.get("tags", ())), layered="tags" in state)
            sizes = {str(unit): int(size) for unit, size in state.get("learned_from", {}).items()}
            self._adopt(*self._restored(state))
            self._orthography, self.tag_scheme, self.learned_from = orthography, scheme, sizes
        except ModelError as error:
            raise ModelError(f"Cannot load {origin}: {error}") from error
        except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError) as error:
            raise ModelError(f"Cannot load {origin}: its content is damaged ({error!r})") from error
        return self

    def _restored(self, state: State) -> tuple[L | None, Corrections]:
        if state["component"] != self.factory:
            raise ModelError(f"it was saved by {state['component']}, not by {self.factory}")
        corrections = Corrections.from_state(state["corrections"])
        return None if state["model"] is None else self.restore(state["model"]), corrections

    def _adopt(self, learner: L | None, corrections: Corrections) -> None:
        """Some damage shows only when the corrections are applied. The component then stays as it was."""
        before = self._learner, self.corrections
        self._learner, self.corrections = learner, corrections
        try:
            self.changed()
        except Exception:
            self._learner, self.corrections = before
            self.changed()
            raise

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickle holds the settings and the saved model, so learners need not be picklable."""
        saved = "_learner", "_orthography", "corrections"
        settings = {key: value for key, value in vars(self).items() if key not in saved}
        return _unpickle, (type(self), self.name, settings, self.to_bytes())


def language_of(nlp: Language) -> str:
    """The pipeline's language code. One that spaCy lacks stands in the meta of a multilingual pipeline."""
    return nlp.meta.get(LANGUAGE_KEY) or nlp.lang or "xx"


def _unpickle(cls: type[C], name: str, settings: dict[str, Any], data: bytes) -> C:
    component = cls.__new__(cls)
    component.name = name  # a field of spaCy's compiled class, so not among `vars`
    vars(component).update(settings, _learner=None, _orthography=None, corrections=Corrections())
    return component.from_bytes(data)
