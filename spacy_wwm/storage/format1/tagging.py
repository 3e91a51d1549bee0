"""The tag guesser of format 1, which saved its lexicon as rows and weighed transitions between all tag parts."""

from ...learners.tagging.lexicon import LexiconEntry, TaggedLexicon
from ...learners.tagging.tagset import Label, TagSet
from ...state import State
from ...text.case import Casing
from ...text.tags import TagScheme


def migrate(state: State) -> State:
    """The state of today's tagger that gives the same answers."""
    tagset = TagSet([Label(*label) for label in state["labels"]], TagScheme(layered=False))
    casing, rows = Casing(state["dotted"]), state["lexicon"]["entries"]
    entries = {LexiconEntry.of(form, lemma, tag, casing): count for form, lemma, tag, count in rows}
    lexicon = TaggedLexicon.build(entries, tagset, casing, state["lexicon"]["added"])
    return state | {
        "lexicon": lexicon.to_state(),
        "scheme": [[], False],
        "linked": None,
        "vectors": False,
        "calibration": [1.2, 1.0, 0.0],
    }
