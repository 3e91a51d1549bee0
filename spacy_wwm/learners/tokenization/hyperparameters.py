"""The tokenizer's hyperparameters."""

from dataclasses import dataclass


@dataclass(frozen=True)
class TokenizerHyperparameters:
    folds: int = 10
    """Each of so many stretches of the corpus is described by a lexicon of the others."""
    gap_l2: float = 1.5
    """The L2 penalty on the weights for token boundaries."""
    sentence_l2: float = 2.5
    """That for sentence boundaries."""
    multiword_l2: float = 1.0
    """That for splitting multi-word tokens."""
    iterations: int = 60
    """Steps of L-BFGS, for each of the three models."""
    unspaced_share: float = 0.03
    """Two kinds of letters may be parted if this share of their pairs is. Rarer cuts count as multi-word tokens."""
    least_spaced_tokens: int = 3
    """A token may hold a space between two kinds of characters if so many in the corpus do."""
    most_composed_rules: int = 3_000
    """Chains of clitics that no token has, but whose neighbouring pairs occur."""
    least_rule_types: int = 2
    """A rule that changes letters holds for new tokens if so many distinct ones show it."""


HYPER = TokenizerHyperparameters()
