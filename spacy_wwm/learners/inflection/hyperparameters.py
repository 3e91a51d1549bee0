"""The inflector's hyperparameters. One setting serves all languages; it was chosen on development data."""

from dataclasses import dataclass
from typing import NamedTuple


class RankerWeights(NamedTuple):
    """The weights of the log-linear choice among a cell's candidate forms."""

    transducers: tuple[float, ...]
    """Of each transducer's log probability: forward, backward, then forward and backward feature by feature."""
    analyser: float
    """Of the analyser's log probability of the tag, given the form."""
    new_trigram: float
    """Of each run of three letters that neither a training word nor the lemma has."""
    unchanged: float
    """Of being the lemma itself."""
    coverage: tuple[float, float]
    """The slope and intercept, in the log sum of the candidates' scores, of the log odds that one of them is right."""


_SEEN = RankerWeights((0.45, 0.25, 0.0, 0.0), 0.9, -0.91, 0.9, (0.95, 3.2))
_UNSEEN = RankerWeights((0.24, 0.0, 0.3, 0.33), 1.0, -0.67, 2.21, (0.45, 1.67))


@dataclass(frozen=True)
class InflectionHyperparameters:
    # Whole-table analogy
    bodies: int = 16
    """The patterns that lemmas with a similar ending propose."""
    heads: int = 3
    """The changes at the lemma's start that lemmas with a similar beginning propose."""
    recombined_bodies: int = 6
    """So many of the best patterns are tried with every head, and the others only with those seen with them."""
    analogy_l2: float = 0.4
    """The L2 penalty of the ranker of patterns."""
    analogy_iterations: int = 40
    """Its steps of L-BFGS."""
    last_part_bonus: float = 1.0
    """A prior for inflecting a compound like its last part, which small data has too few compounds to learn."""

    # Priors for few tables
    scarce_tables: int = 100
    """Up to so many whole tables, the priors for few tables count in full."""
    few_tables: int = 300
    """From so many on they do not count, and vowel harmony is not folded."""
    ending_bonus: float = 0.5
    """The prior for each letter, up to six, of the ending that the lemma shares with a pattern's lemmas."""
    share_bonus: float = 0.75
    """The prior's weight on the log share of a pattern among lemmas that end alike."""
    plain_share: float = 0.5
    """A table that changes its stem also gives so much of a vote to its endings alone."""
    shape_weight: float = 0.6
    """The weight of the log count of training tables whose equal forms lie in the same slots."""
    new_bigram_cost: float = 1.2
    """What a table loses if all its forms have a pair of letters that training never showed."""
    flattening: float = 1.0
    """Added to the temperature of the tables' probabilities, which are else too sure for a word list to overrule."""
    unseen_shape: float = 0.001
    """Added to the count of a table's shape, so that a new one is not ruled out."""

    # Vowel harmony
    harmony_vowels: int = 16
    """The commonest vowels of endings, among which the pair that marks the classes is sought."""
    harmony_pairs: int = 12
    """The pairs that are tried."""
    least_merged: int = 4
    """The endings that folding a pair must make equal to others."""
    class_tables: int = 4
    """The tables that each class must have."""
    marked_tables: float = 0.3
    """The share of all tables whose endings must show a class."""
    harmony_errors: float = 0.4
    """Tables that their lemma's vowels may get wrong, for each table of the smaller class."""
    class_exceptions: float = 0.2
    """A vowel belongs to a class if it is found with the other one at most this often, relative to its own."""
    trigger_evidence: float = 1.1
    """How often chance must put a lemma's vowel with the other class, for its absence there to count."""
    unpaired_vowels: float = 0.1
    """The share of the endings' vowels that may have a class but no partner. Folding hides when they are due."""
    least_class: float = 0.03
    """A lemma's forms are not spelled in a class that is less likely."""

    # The blend of analogy and transducers
    novelty: float = 0.3
    """λ. It is below 1 because the transducers often repeat a pattern's table, or miss the novel one."""
    check_weight: float = 2.0
    """β, the transducers' say on a table."""
    scarce_check_weight: float = 0.7
    """β with few tables, when the transducers err more than analogy does."""
    least_pattern: float = -7.0
    """The log probability below which a pattern's table is dropped unchecked."""
    least_novel: float = -4.0
    """The log probability of "no pattern fits" below which the transducers are not asked for tables."""
    veto: float = -12.0
    """The lowest log probability that the transducers may give one form of a table."""
    settled: float = 0.95
    """The search for a novel table does not branch on a slot whose best form is this likely."""
    branch_floor: float = 0.03
    """Nor on a form that is less likely than this, relative to the best."""
    backward_share: float = 0.42
    """The backward transducer's weight, beside the forward one's, on the forms of a table."""
    slot_temperature: float = 2.0
    """The log probabilities of the forms in a table's slot are too sure by about this factor, on held-out tables."""
    mismatch: float = -20.0
    """The log probability that a table gains for each known form that it has wrong."""

    # Transducers
    hidden: int = 96
    """The units of the hidden layer."""
    max_features: int = 2**16
    """The features that may get an embedding."""
    max_alphabet: int = 250
    """The letters that a transducer can insert."""
    rate: float = 0.02
    """The first learning rate. It falls linearly to 0."""
    admission: float = 0.2
    """A new feature's chance to get an embedding, at a step that the model got wholly wrong."""
    hidden_dropout: float = 0.1
    """The share of hidden units that is dropped in training."""
    skip_chances: tuple[float, ...] = (0.0, 0.3, 0.5, 0.65, 0.75, 0.8, 0.85)
    """The chance that training skips an edit, by the times in a row that the model was sure of it."""
    epochs: int = 80
    """The most times that a form is shown."""
    shown_per_root: int = 2000
    """The most forms shown, over the square root of the training forms."""
    max_shown: int = 200_000
    """The most forms shown in all."""
    without_sisters: float = 0.3
    """How often the lemma's other forms are withheld in training."""
    as_unseen: tuple[float, float] = (0.8, 0.2)
    """How often the rarest and the commonest tags are shown as if unseen: by their features only."""
    rare_tag: int = 15
    """The training forms of a tag that is halfway between those."""
    citation_share: float = 0.6
    """A lemma's ending is no part of its stem if fewer than this share of the forms keep it."""
    citation_lemmas: int = 5
    """The lemmas that must have an ending for that to be decided."""
    longest_citation: int = 5
    """The most letters of such an ending."""
    views: int = 5
    """The ways in which each training form's exemplars are drawn."""
    sampled_forms: int = 10_000
    """The forms from which vowels, citation endings and letter trigrams are learned."""

    # What each feature does
    exponent_forms: int = 2000
    """The forms, spread evenly over the tags, from which affixes and the analyser are learned."""
    longest_affix: int = 30
    """A form with a longer prefix or suffix is not among them."""
    exponent_iterations: tuple[int, int] = (12, 6)
    """The rounds of EM before and after the features are put in order."""
    exponent_smoothing: float = 0.5
    """The weight, in tags, of the base distribution over morphs."""
    morph_chance: float = 0.4
    """The base distribution's chance that a feature has a morph at all."""
    letter_chance: float = 0.6
    """Its factor for each letter of a morph, beside that letter's frequency."""
    least_realised: float = 0.05
    """A feature that has a morph in a smaller share of its tags is taken to have none."""
    shown_per_tag: int = 1500
    """The most forms shown to a transducer that goes feature by feature, for each training tag."""
    shown_by_feature: int = 30_000
    """The most forms shown to it in all."""
    analyser_l2: float = 0.5
    """The analyser's L2 penalty."""
    analyser_iterations: int = 12
    """Its steps of L-BFGS."""
    analyser_features: int = 100
    """It knows so many of the commonest features."""
    analyser_ngrams: int = 4000
    """It knows so many of the commonest letter n-grams of affixes."""

    # Choosing a single form
    beam: int = 4
    """The hypotheses that a transducer's search keeps."""
    beam_floor: float = 0.03
    """It drops those that are less likely than this, relative to the best."""
    sure: float = 0.98
    """A form of a seen tag that the forward transducer finds this likely needs no second opinion."""
    unproposed_share: float = 0.6
    """A form that a transducer did not propose is taken to have this share of the most that it could have."""
    least_probability: float = 0.001
    """The lowest probability that a transducer is taken to give any form."""
    seen_weights: RankerWeights = _SEEN
    """For a tag that training saw."""
    unseen_weights: RankerWeights = _UNSEEN
    """For a new combination of features."""
    known_tag: int = 10
    """With so many training forms of a tag, `analyser` and `unchanged` count half: the transducers then know better."""
    new_feature_doubt: float = 2.1
    """Taken from the log odds that a candidate is right, where a feature itself is new."""

    # Choosing with a word list
    pool: int = 8
    """The tables that a word list or a ban may choose among."""
    folds: int = 4
    """The word list's weights are learned on training tables, held out in so many folds."""
    held_out: int = 400
    """No further fold is run once so many tables have been held out."""

    # Slots and tags
    least_inflected: float = 0.02
    """A treebank's part of speech inflects if this share of its word types differ from their lemma."""
    core_share: float = 0.05
    """The least share of a part's forms that must stand in whole tables, for those to be modelled as wholes."""
    lexical_evidence: int = 3
    """The lemmas that chance would give two values of an attribute, below which the data shows nothing."""
    lexical_exceptions: float = 0.2
    """The share of those that may really have two, through homonyms and errors."""
    most_optional: int = 2
    """A tag that lacks more features than this, from each slot that contains it, is partial."""


HYPER = InflectionHyperparameters()
