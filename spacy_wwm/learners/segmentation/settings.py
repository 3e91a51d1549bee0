"""The choice of a method, and the settings of the two papers' methods."""

from dataclasses import dataclass

from ...errors import SettingError, check_choice


@dataclass(frozen=True)
class Settings:
    method: str = "chains"

    # ParaMA: the parts of the paper's ablation, and its N
    stem_changes: bool = True
    compounds: bool = True
    pruning: bool = True
    confidence: bool = True
    max_suffixes: int = 100

    # Promodes
    estimation: str = "mle"
    committee_size: int = 5
    seed: int = 0

    def __post_init__(self) -> None:
        check_choice("method", self.method, ("chains", "parama", "promodes"))
        check_choice("estimation", self.estimation, ("mle", "em", "committee"))
        for name, least in ("max_suffixes", 1), ("committee_size", 1), ("seed", 0):
            if getattr(self, name) < least:
                raise SettingError(f"{name} is {getattr(self, name)}; it must be {least} or more")
