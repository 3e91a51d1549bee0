"""The settings that a user chooses, and the constants of the default method."""

from dataclasses import dataclass

from ...errors import SettingError, check_choice


@dataclass(frozen=True)
class SegmenterSettings:
    """The component's settings. `SegmenterComponent` says what each does."""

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
    learn_boundary_prior: bool = False

    def __post_init__(self) -> None:
        check_choice("method", self.method, ("chains", "parama", "promodes"))
        check_choice("estimation", self.estimation, ("mle", "em", "committee"))
        for name, least in ("max_suffixes", 1), ("committee_size", 1), ("seed", 0):
            if getattr(self, name) < least:
                raise SettingError(f"{name} is {getattr(self, name)}; it must be {least} or more")


@dataclass(frozen=True)
class SegmentationHyperparameters:
    """A saved model is run with those that are not marked as for training."""

    # The data
    training_words: int = 120_000  # training: rarer words are looked up but not learned from, as many are errors
    long_list: int = 75_000  # a list of so many words counts as full
    min_examples: int = 100  # training: fewer segmented words are kept, but not learned from
    inventory_words: int = 20_000  # training: the sample in which affixes are counted for `rules` and `analyze`
    affix_ratio: int = 10  # a listed word is an affix if it is attached to a root so many times as often as it is one

    # Candidate steps of a derivation
    max_affix_length: int = 7  # training: in letters
    min_affix_uses: int = 3  # training: of a candidate affix
    max_prefixes: int = 500  # training: candidates that stand before a listed word
    max_suffixes: int = 2000  # training: candidates that stand after one
    max_endings: int = 300  # training: further candidate suffixes, which are merely common
    min_stem_length: int = 3  # of a stem that changes, of either part of a compound, and in the slot model

    # The weights of a derivation
    listed_weight: float = 0.125  # of a base, for being listed
    shared_weight: float = 0.5  # for having other words built on it
    head_weight: float = 2.7  # for ending other compounds
    derivable: float = 0.135  # training: for being merely derivable. It grows as the list gets shorter
    lead_slope: float = 1.3  # how fast a base loses weight as it gets rarer than the word
    suffix_exponent: float = 1.5  # on a suffix's count, which favours the common ones
    suffix_letter: float = -0.3  # the log weight of each letter of a suffix, as long ones are mostly chains
    one_letter: float = -1.2  # the log weight of an affix of one letter, which is mostly chance
    smoothing: int = 20  # the prior count behind an estimate that is conditioned on letters
    change_prior: tuple[float, ...] = (0.02, 0.002, 0.02, 1.0)  # of deletion, substitution, doubling and no change
    change_smoothing: int = 5  # the prior count behind it
    root_continuation: float = 0.8  # training: the probability that a root goes on after a letter
    unseen_pair: float = -7.0  # training: the log weight in a root of a pair of letters that the list lacks
    common_root: float = 0.3  # the log weight of a root for each unit of commonness
    short_list_root: float = 0.7  # the power of the list's fullness in the weight of a root

    # Their EM, all for training
    first_guess: tuple[float, ...] = (0.1, 0.03, 0.3, 1.0, 0.3, 0.3)  # the weight of each `StepKind` at the start
    iterations: int = 6  # later ones find ever shorter stems that support one another
    listed_only: int = 2  # the first ones, in which bases must be listed: stem changes are learned before bound stems
    sparse: float = 0.2  # a list is sparse if a smaller share of its words is built on listed ones
    derivable_if_sparse: float = 2.0  # then replaces `derivable`
    min_count: float = 0.05  # a smaller expected count is not saved

    # Following derivations to their cuts
    min_mass: float = 0.01  # a less likely derivation is dropped
    max_rounds: int = 5  # the prefixes, compounds and stem changes that are followed in one word
    min_change: float = 0.03  # a less likely stem change is not reported
    min_doubling: float = 0.2  # the floor for doubling, as EM hands many of its cases to stems such as `runn`

    # The slot model, all for training
    slot_words: int = 8_000  # its sample. Among more words, too many stems recur with a suffix on
    prefix_slots: int = 3  # before a word's first stem
    suffix_slots: int = 3  # after each stem
    max_slot_length: int = 3  # in letters. With more, common runs of affixes are learned whole
    max_stem_length: int = 14  # a longer stem is read as a compound
    stem_length: float = 5.3  # the mean of the gamma distribution of a new stem's length
    stem_shape: float = 4.0  # its shape
    known_stem: float = 3.7  # the weight of a stem that other words have
    affix_concentration: float = 15.0  # the prior count of the affixes that a slot has not yet had
    affix_discount: float = 1.0  # is taken off an affix's count, as a few uses may be chance
    affix_exponent: float = 1.2  # on that count, which favours the common ones
    temperature: float = 1.2  # it flattens the posteriors, so that EM does not settle early
    first_filled: float = 0.3  # the probability that a slot is filled, at the start
    first_compounding: float = 0.05  # that of a further stem
    first_inner_count: float = 0.15  # what a string counts for at the start. At the edge of a word it counts 1 more
    slot_iterations: int = 12  # of EM

    # The boundary models, and the mix
    boundary_words: int = 20_000  # training: the sample on which the derivations teach theirs
    boundary_l2: float = 6.0  # training: the penalty of both
    boundary_iterations: int = 20  # training: their steps of L-BFGS
    full_coverage: float = 0.6  # training: a list is dense if this share of its words seems built on listed ones
    dense_weights: tuple[float, ...] = (0.35, 0.45, 0.2)  # training: then those of `ChainSegmenter`'s three models
    sparse_weights: tuple[float, ...] = (0.1, 0.2, 1.05)  # training: where none does. Other lists lie in between
    threshold: float = 0.34  # the weighted sum above which a gap is cut

    # The CRF
    variety_words: int = 300_000  # training: the words in which successor variety is counted
    crf_l2: float = 0.7  # training: its penalty
    crf_iterations: int = 60  # training: its steps of L-BFGS
    crf_threshold: float = 0.42  # the marginal probability above which it cuts


HYPER = SegmentationHyperparameters()
