"""What a user has told a component, which outranks what it learned."""

from dataclasses import dataclass, field

from ..storage import State
from ..text.case import compose
from ..text.tags import Tag, TagLike, parse_tag


@dataclass
class Corrections:
    exceptions: dict[str, dict[Tag, str]] = field(default_factory=dict)
    banned: frozenset[str] = frozenset()

    def add(self, word: str, value: str, tag: TagLike = None) -> None:
        self.exceptions.setdefault(compose(word), {})[parse_tag(tag)] = compose(value)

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
        corrections = cls(banned=frozenset(state["banned"]))
        for word, tag, value in state["exceptions"]:
            corrections.add(word, value, tag)
        return corrections
