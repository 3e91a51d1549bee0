"""The tagger's hyperparameters. The network's width, depth and dropout are settings of the component."""

from dataclasses import dataclass


@dataclass(frozen=True)
class TaggerHyperparameters:
    # Training
    folds: int = 10
    """Each of so many stretches of the corpus is described by a lexicon of the others."""
    longest_sentence: int = 200
    """A longer one is cut for training."""
    listed_words: int = 60_000
    """With no corpus, the weights are learned from about this many of the tagged forms."""
    most_links: int = 400
    """Transitions are between the commonest so many tag features, which bounds their memory."""
    batch: int = 320
    """Tokens in a step."""
    epochs: int = 5
    """Passes over the corpus."""
    least_steps: int = 250
    """A small corpus gets more epochs, so that there are about this many steps."""
    rate: float = 0.005
    """Adam's learning rate for the network, the tag vectors and the transitions."""
    vote_rate: float = 0.03
    """That for the weights of votes."""
    embedding_rate: float = 0.08
    """Adagrad's learning rate for the embeddings of features."""
    damping: float = 1.0
    """What Adagrad's sums start at. It keeps a rare feature from learning its few words by heart."""
    ample_words: int = 30_000
    """A smaller corpus overfits, so it keeps only the square root of its share of this of `rate`."""
    scarce_dropout: float = 0.45
    """What `vector_dropout` gains as that share falls to nothing."""
    weight_decay: float = 0.2
    """Adam's decoupled L2 penalty."""
    feature_dropout: float = 0.4
    """The share of a word's features that a step leaves out."""
    vote_dropout: float = 0.3
    """The share of words whose votes it leaves out."""
    vector_dropout: float = 0.2
    """The share of a word vector's dimensions that it leaves out."""
    guess_weight: float = 0.5
    """The weight of the loss out of context, beside that in context."""
    tag_margin: float = 1.0
    """What a wrong tag gains in training, so that the right one must win by so much (softmax-margin)."""
    class_margin: float = 2.0
    """What a tag of the wrong word class gains beyond that."""
    marginal_temperature: float = 2.0
    """The margin makes a tag's log probability in context too sure by about this factor, on held-out text."""
    class_weight: float = 1.0
    """A tag's probability is multiplied by this power of its word class's, which favours getting the class right."""
    pretrained_length: float = 10.0
    """The length to which a pretrained word vector is scaled, as features."""

    # Tagging. A saved model does not hold these, so a change also changes what old models say.
    common_word: int = 20
    """A word seen this often speaks for itself, and is not analysed."""
    shortest_tail: int = 4
    """The fewest letters of a known word that votes as the head of a compound."""
    shortest_stem: int = 3
    """The fewest first letters that a word shares with another form of its lemma."""
    ending_neighbours: int = 5
    """So many words on each side vote, among the words sorted by their endings."""
    stem_neighbours: int = 3
    """And among those sorted by their beginnings."""
    candidates: int = 16
    """The most tags of a word that are scored in context."""
    candidate_floor: float = 1e-3
    """A tag is a candidate if, out of context, it is at least this likely beside the best."""
    beam: float = 0.002
    """No path goes on from a candidate that is less likely than this, given the words so far."""
    guess_temperature: float = 1.2
    """Scores out of context are too sure by about this factor, on held-out text."""
    least_probability: float = 0.005
    """Less likely tags are left out of a ranking."""
    long_word: int = 10
    """An unknown word of this length gets no closed-class tag."""


HYPER = TaggerHyperparameters()
