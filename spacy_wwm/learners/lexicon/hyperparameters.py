"""The constants of the default lexicon. A saved model is run with those that are not marked as for training."""

from dataclasses import dataclass


@dataclass(frozen=True)
class LexiconHyperparameters:
    # Families. Costs are in nats, and are added to the paper's eq. 10.
    class_weight: float = 0.7  # training: in choosing a pair's base, twice as common counts as so many letters fewer
    swap_weight: float = 0.2  # training: the frequency classes that a letter fewer is worth, where letters are swapped
    max_shift_cost: float = 3.0  # training: the cap on the cost of a word's being commoner or rarer than expected
    min_long_share: float = 0.3  # training: a rule goes unless this share of its stems is long
    long_stem: int = 5  # a shorter stem may match by chance, and costs the square of the letters that it lacks
    start_cost: float = 4.0  # of each letter taken from a base's start: `beheben` is from `heben`, not `erheben`
    inner_cost: float = 1.5  # of each letter taken from its inside
    end_cost: float = 0.5  # of each letter taken from its end
    circumfix_cost: float = 2.5  # of changing both the start and the end
    detour_cost: float = 5.0  # of swapping letters where a word as common only needs an ending: `jumped` -> `jumping`
    root_exponent: float = 0.4  # the expected number of roots is the list's length to this power

    # New words
    min_productivity: float = 0.0003  # training: of a rule that leaves the start of a word alone
    min_start_productivity: float = 0.003  # training: of a rule that changes it
    horizons: tuple[int, ...] = (2, 3, 4, 6, 10)  # training: sees the commonest half, third, ... and finds the rest
    misses_kept: float = 0.4  # training: the share of wrong proposals that is sampled
    max_training_words: int = 100_000  # training: rarer words are not used
    width: int = 32  # training: of the network's two hidden layers
    epochs: int = 2  # training: the passes over the proposals
    batch_size: int = 512  # training: the words of one step
    rate: float = 0.005  # training: Adam's first learning rate, which falls to 0
    embedding_rate: float = 0.03  # training: Adagrad's, for the rules' embeddings
    horizon: int = 6  # a cost is minus the log odds that the word is in a list so many times longer
    min_stem: int = 3  # the letters that a rule must keep of a base
    min_proposal: float = 0.015  # the least productivity of one proposal
    min_total: float = 0.05  # that of all the proposals of a word together
    contexts: tuple[int, ...] = (1, 2, 3, 4)  # a productivity is estimated among stems that share so many last letters
    smoothing: int = 8  # the weight, in bases, of the estimate from the next shorter context

    # Lemmas without pairs, all for training
    min_won_share: float = 0.6  # a rule is trusted if it wins this share of its pairs,
    min_won: float = 1.5  # and at least so many
    unlisted_weight: float = 0.3  # that a word's lemma is not listed weighs as much as a rule with so many pairs
    taken_cost: float = 2.0  # of an irregular form's taking a lemma that another word has
    neighbours: int = 3  # the lemmas on each side in the alphabet that an irregular form is compared with
    max_examples: int = 30_000  # the words that the ranker learns from
    pairing_l2: float = 2.0  # the ranker's penalty
    pairing_iterations: int = 40  # its steps of L-BFGS


HYPER = LexiconHyperparameters()
