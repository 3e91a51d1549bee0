"""A rule as it is listed for people."""

from typing import NamedTuple


class RuleRow(NamedTuple):
    """A rule as a person reads it. `rule` is also the name by which it is banned."""

    rule: str
    productivity: float
    uses: int
    examples: tuple[str, ...]
