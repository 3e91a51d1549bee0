"""What a component asks of the model that it holds."""

from collections.abc import Iterable
from typing import Protocol

from ..rules.listing import RuleRow
from ..state import State


class Learner(Protocol):
    def rules(self) -> Iterable[RuleRow]:
        """Every rule, banned or not, the most used first."""

    def ban(self, rules: frozenset[str]) -> None:
        """Stop using these rules and use all others, from now on. Names that match no rule are ignored."""

    def to_state(self) -> State:
        """What the class's `from_state` needs. Bans are the component's to save."""
