"""What a pipeline learned from and how well it does, as far as it has recorded that."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from spacy.language import Language

from ..components.base import Component
from ..components.holder import TRAINING_KEY, language_of

_GROUPS = ("all", "seen", "unseen")
_FROM_TEXT = "text_"
_SCORE_NAMES = {
    "lemma": "Lemmas",
    "upos": "Parts of speech",
    "xpos": "The treebank's own tags",
    "feats": "Features",
    "tag": "Tags",
    "inflector_form": "Inflected forms",
    "inflector_table": "Whole tables",
    "paradigms_form": "Inflected forms, with the text",
    "paradigms_table": "Whole tables, with the text",
    "segmentation": "Whole segmentations",
    "boundary_p": "Cuts: precision",
    "boundary_r": "Cuts: recall",
    "boundary_f": "Cuts: F-score",
}
_METHODS = {
    "dev": "On separate files, when it was trained. Seen words are those that training had too.",
    "held out": "On a tenth of the data, by a second pipeline that was trained on the rest. Seen words are in both.",
    "spacy": "On the development corpus of spacy train.",
    None: "It has not been scored. That takes right answers: spacy-wwm evaluate, or spacy-wwm train with --dev.",
}


@dataclass
class Provenance:
    """`files` are those of `spacy-wwm train`, and `sizes` each component's own account.

    `scores` has a share and the number that it is of, for each of `groups`.
    """

    title: str
    files: list[dict[str, Any]]
    sizes: dict[str, str]
    groups: tuple[str, ...]
    scores: dict[str, list[tuple[float | None, int]]]
    method: str

    @classmethod
    def of(cls, nlp: Language, pipes: Mapping[str, Component]) -> "Provenance":
        training = nlp.meta.get(TRAINING_KEY, {})
        files = training.get("files", [])
        sizes = {
            name: ", ".join(f"{size:,} {unit}" for unit, size in pipe.learned_from.items())
            for name, pipe in pipes.items()
            if pipe.learned_from
        }
        title = _title(nlp, [file["name"] for file in files])
        if own := training.get("scores"):
            scores = {
                _SCORE_NAMES.get(name, name): [(found[group]["score"], found[group]["count"]) for group in _GROUPS]
                for name, found in own.items()
                if not name.startswith(_FROM_TEXT)
            }
            for name, found in own.items():
                if (key := name.removeprefix(_FROM_TEXT)) != name:
                    scores[f"From raw text (F1): {_SCORE_NAMES.get(key, key).lower()}"] = [(found["all"]["score"], 0)]
            return cls(title, files, sizes, _GROUPS, scores, _METHODS[training["scored_on"]])
        keys = [key for name in pipes for key in nlp.get_pipe_meta(name).scores]
        found = nlp.meta.get("performance") or {}
        scores = {key: [(found[key], 0)] for key in keys if isinstance(found.get(key), float)}
        if not any(share for [(share, _)] in scores.values()):  # with no dev corpus, spaCy records zeros
            scores = {}
        return cls(title, files, sizes, _GROUPS[:1], scores, _METHODS["spacy" if scores else None])


def _title(nlp: Language, files: list[str]) -> str:
    """By the language, the pipeline's own name or its data: whichever it has."""
    code, name = language_of(nlp), nlp.meta.get("name", "pipeline")
    language = type(nlp).__name__ if code == nlp.lang != "xx" else ""
    title = f"{language} morphology" if language else "Morphology" if code == "xx" else f"Morphology ({code})"
    if name != "pipeline":
        return f"{title}: {name}"
    return f"{title} from {files[0]}{' and more' * (len(files) > 1)}" if files and not language else title
