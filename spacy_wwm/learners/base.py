"""What a component asks of the model that it holds."""

from collections.abc import Iterable
from typing import NamedTuple, Protocol

from ..storage import State


class RuleRow(NamedTuple):
    """A rule as a person reads it. `rule` is also the name by which it is banned."""

    rule: str
    productivity: float
    uses: int
    examples: tuple[str, ...]


class Learner(Protocol):
    def rules(self) -> Iterable[RuleRow]:
        """Every rule, banned or not, the most used first."""

    def ban(self, rules: frozenset[str]) -> None:
        """Stop using these rules and use all others, from now on. Names that match no rule are ignored."""

    def to_state(self) -> State:
        """What the class's `from_state` needs. Bans are the component's to save."""
