"""The numbers that the paper gives, and those that it leaves open."""

from dataclasses import dataclass


@dataclass(frozen=True)
class DreyerEisnerHyperparameters:
    variance: float = 10.0
    """Of the Gaussian prior on each weight of θ and φ (6.1)."""
    gamma_shape: float = 1.37
    """With `gamma_scale`, the prior on α and α' that has mode 10 and variance 1,000 (6.1)."""
    gamma_scale: float = 27.0
    """See `gamma_shape`."""
    spellings: int = 25
    """The length to which a distribution over spellings is truncated (3.3)."""
    tokens: int = 10**6
    """The paper's smaller corpus (8.1). The counts of a longer text are scaled down to this."""

    # Not given in the paper
    negligible: float = 1e-3
    """A spelling that is less probable than this is not sampled (7.1)."""
    lemmas_per_slot: int = 3
    """How many lemmas a word is scored with in each slot, when it proposes some."""
    lemma_share: float = 0.05
    """A word proposes the lemmas that have at least this share of its probability."""
    words_per_lemma: int = 10
    """For each lemma that may be proposed, at most this many words are read."""
    attested_share: float = 0.5
    """In untagged text, a proposed lemma's forms get its tag if more than this share of them is attested."""
    sweeps: int = 10
    """In one E step. A sweep has as many block moves as there are active lexemes."""
    first_iterations: int = 40
    """Of L-BFGS, when θ is fitted to the seeds."""
    later_iterations: int = 20
    """Of L-BFGS in an M step, which starts from the last θ."""
    pairs_per_slot: int = 400
    """θ is fitted to at most this many (lemma, form) pairs of a slot, the seeds first."""


HYPER = DreyerEisnerHyperparameters()
