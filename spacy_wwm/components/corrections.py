"""What a user has told a component, which outranks what it learned."""

from dataclasses import dataclass, field

from ..state import State
from ..text.case import compose
from ..text.tags import Tag, TagLike, parse_tag


@dataclass
class Corrections:
    exceptions: dict[str, dict[Tag, str]] = field(default_factory=dict)
    banned: frozenset[str] = frozenset()

    def add(self, word: str, value: str, tag: TagLike = None) -> None:
        self.exceptions.setdefault(compose(word), {})[_features(tag)] = compose(value)

    def remove(self, word: str, tag: TagLike = None) -> bool:
        """Whether there was an exception with just this word and tag."""
        entries = self.exceptions.get(word := compose(word), {})
        found = entries.pop(_features(tag), None) is not None
        if not entries:
            self.exceptions.pop(word, None)
        return found

    def lookup(self, word: str, tag: Tag = ()) -> str | None:
        """The exception for this composed word that has the most features, all of them in `tag`."""
        if not (entries := self.exceptions.get(word)):
            return None
        fitting = [features for features in entries if set(features) <= set(tag)]
        return entries[max(fitting, key=len)] if fitting else None

    def to_state(self) -> State:
        rows = [[word, tag, value] for word, entries in self.exceptions.items() for tag, value in entries.items()]
        return {"exceptions": rows, "banned": sorted(self.banned)}

    @classmethod
    def from_state(cls, state: State) -> "Corrections":
        if not all(isinstance(rule, str) for rule in state["banned"]):
            raise TypeError("a ban is not the name of a rule")
        corrections = cls(banned=frozenset(state["banned"]))
        for word, tag, value in state["exceptions"]:
            corrections.add(word, value, tag)
        return corrections


def _features(tag: TagLike) -> Tag:
    return tuple(sorted(map(compose, parse_tag(tag))))
