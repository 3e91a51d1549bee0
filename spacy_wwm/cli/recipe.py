"""Which components a user's files call for, and training them."""

import inspect
import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from spacy.language import Language
from spacy.util import RegistryError
from thinc.api import ConfigValidationError

from ..components.tokenizer import Tokenizer
from ..data.corrections import read_corrections
from ..errors import SettingError, check_choice
from ..progress import track
from .material import Material
from .pipelines import PREFIX, blank, short

COMPONENTS = ("tag_guesser", "lemmatizer", "inflector", "paradigms", "segmenter", "lexicon")
"""In the order in which they run."""

LEARNED_TOKENIZER = {"@tokenizers": "spacy_wwm.Tokenizer.v1"}
_TOKENIZER = "tokenizer"
_TAGS = ("POS", "TAG", "MORPH")


def suited_to(material: Material) -> list[str]:
    """Beside a treebank or tables, words are evidence for those. On their own, they are what is analysed."""
    tagged_tables = any(material.tables.tags)
    words_alone = bool(material.words) and not material.corpus and not material.tables
    wanted = {
        "tag_guesser": material.corpus_has(*_TAGS) or (not material.corpus and (tagged_tables or material.words.tags)),
        "lemmatizer": material.corpus_has("LEMMA") or material.tables or (material.lemmas and material.words),
        "inflector": tagged_tables,
        "paradigms": tagged_tables and material.words and not material.corpus,
        "segmenter": material.segmentations or words_alone,
        "lexicon": words_alone and not material.segmentations,
    }
    return [name for name in COMPONENTS if wanted[name]]


def named(lists: Sequence[str] | None, option: str) -> list[str]:
    names = [short(name) for text in lists or [] for name in text.replace(",", " ").split()]
    for name in names:
        check_choice(option, name, COMPONENTS)
    return names


@dataclass
class Recipe:
    lang: str
    components: list[str]
    learns_tokenizer: bool = False
    settings: dict[str, dict[str, Any]] = field(default_factory=dict)
    corrections: dict[str, Any] = field(default_factory=dict)

    @property
    def parts(self) -> list[str]:
        """All that takes settings and corrections."""
        return [_TOKENIZER] * self.learns_tokenizer + self.components

    def set(self, assignment: str) -> None:
        """`lemmatizer.method=generative`. The value is JSON, or else text."""
        path, equals, text = assignment.partition("=")
        name, *keys = path.split(".")
        if not equals or not keys:
            raise SettingError(f"--set is {assignment!r}; expected COMPONENT.SETTING=VALUE")
        check_choice("the component of --set", name := short(name), self.parts)
        known = ["sentences"] if name == _TOKENIZER else blank("xx").get_factory_meta(PREFIX + name).default_config
        check_choice(f"the setting of {name}", keys[0], known or [])
        section = self.settings.setdefault(name, {})
        for key in keys[:-1]:
            if not isinstance(section := section.setdefault(key, {}), dict):
                raise SettingError(f"--set is {assignment!r}, but {key} has been given a value of its own")
        try:
            section[keys[-1]] = json.loads(text)
        except ValueError:
            section[keys[-1]] = text

    def correct(self, assignment: str) -> None:
        """`lemmatizer=fixes.csv`, or just the file where there is one component."""
        name, equals, path = assignment.partition("=")
        if not equals:
            if len(self.components) > 1:
                raise SettingError(f"Say whose corrections these are, as in {self.components[-1]}={assignment}")
            name, path = self.components[0], assignment
        check_choice("the component of --corrections", name := short(name), self.parts)
        if name in self.corrections:
            raise SettingError(f"{name} is given two files of corrections; join them")
        read_corrections(path, self.lang)  # a fault shows now, and not when other components have been trained
        self.corrections[name] = path

    def build(self, without: Sequence[str] = ()) -> Language:
        settings = self.settings.get(_TOKENIZER, {})
        if not isinstance(settings.get("sentences", True), bool):
            raise SettingError("--set does not suit tokenizer: sentences is true or false")
        nlp = blank(self.lang, LEARNED_TOKENIZER | settings if self.learns_tokenizer else None)
        for name in self.components:
            if name not in without:
                try:
                    nlp.add_pipe(PREFIX + name, config=self.settings.get(name, {}))
                except (ConfigValidationError, RegistryError, TypeError) as error:
                    causes = [f"{cause['loc'][-1]}: {cause['msg']}" for cause in getattr(error, "errors", None) or ()]
                    raise SettingError(f"--set does not suit {name}: {'; '.join(causes) or error}") from error
        return nlp

    def fit(self, nlp: Language, material: Material) -> Language:
        if isinstance(nlp.tokenizer, Tokenizer):
            nlp.tokenizer.initialize(material.corpus.__iter__, nlp=nlp, corrections=self.corrections.get(_TOKENIZER))
        for full_name, pipe in track(nlp.pipeline, "Training"):
            initialize: Any = getattr(pipe, "initialize")  # noqa: B009
            roles = inspect.signature(initialize).parameters.keys() & {"words", "lemmas", "tables", "segmentations"}
            given = {role: data for role in sorted(roles) if (data := getattr(material, role))}
            # An inflector speaks one scheme of tags, and a treebank's is seldom that of the tables.
            examples = [] if short(full_name) == "inflector" and any(material.tables.tags) else material.corpus
            initialize(examples.__iter__, nlp=nlp, corrections=self.corrections.get(short(full_name)), **given)
        return nlp
