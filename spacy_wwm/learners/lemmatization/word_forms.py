"""What a tag of Universal Dependencies says about a word's lemma, in any language."""

from enum import Enum, auto
from functools import lru_cache

from ...text.tags import Tag, part_of_speech

_INVARIABLE = frozenset(["ADP", "ADV", "CCONJ", "SCONJ", "PART", "INTJ", "SYM", "X"])
_NOMINAL = frozenset(["NOUN", "PROPN", "ADJ", "NUM"])


class FormKind(Enum):
    """How a form is likely to stand to its lemma."""

    INVARIABLE = auto()
    """Its part of speech does not inflect."""
    CITATION = auto()
    """It has the features by which dictionaries cite a word: a nominative singular, an infinitive."""
    INFLECTED = auto()
    UNKNOWN = auto()


@lru_cache(maxsize=2**12)
def form_kind(tag: Tag) -> FormKind:
    pos = part_of_speech(tag)
    features = dict(feature.split("=", 1) for feature in tag if "=" in feature)
    if features.get("Degree") in ("Cmp", "Sup"):
        return FormKind.INFLECTED
    if pos in _INVARIABLE:
        return FormKind.INVARIABLE
    if pos in ("VERB", "AUX"):
        if features.get("VerbForm") == "Inf":
            return FormKind.CITATION
        return FormKind.INFLECTED if len(features) > 1 else FormKind.UNKNOWN
    if pos not in _NOMINAL:
        return FormKind.UNKNOWN
    is_possessed = any("[psor]" in name for name in features)
    if is_possessed or features.get("Definite") == "Def" or features.get("Case", "Nom") != "Nom":
        return FormKind.INFLECTED
    if features.get("Number", "Sing") != "Sing":
        return FormKind.INFLECTED
    agrees = pos == "ADJ" and features.get("Gender") in ("Fem", "Neut")
    says_nothing = pos == "NOUN" and len(features) == 1
    return FormKind.UNKNOWN if agrees or says_nothing or "VerbForm" in features else FormKind.CITATION
