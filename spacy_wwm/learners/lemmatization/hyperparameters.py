"""The lemmatizer's fixed settings. They are the same for every language."""

from dataclasses import dataclass


@dataclass(frozen=True)
class LemmatizerHyperparameters:
    # Candidates
    inner_reach: int = 4
    """The most letters between an inner change and the ending."""
    longest_suffix: int = 10
    """The most letters of a suffix that is joined with a repair of the stem."""
    least_repair: float = 0.02
    """How likely a suffix and a repair must be together."""
    short_part: int = 3
    """The fewest letters of a known stem, or of a known form at a word's end."""
    long_part: int = 6
    """A known word of this many letters is not inside another by chance."""
    two_sided: float = 0.15
    """With this share of the training pairs changing at the beginning, the changes of the two ends recombine."""
    near_start: int = 2
    """An inner change after at most so many letters also counts as one of the beginning."""
    free_start: int = 4
    """The endings that a changed beginning must have been seen with, to be joined to others."""
    least_recombined: float = 0.03
    """The uses that a new pair of a beginning and an ending must be due, if the two were independent."""

    # Ranking
    least_screened: float = 0.03
    """How likely the screen must find a candidate, beside the best."""
    shortlist: int = 6
    """How many candidates the ranker without tags hands on."""
    shortlist_gap: float = 8.0
    """And how far their log odds may lie below the best."""
    added_lemma: float = 6.0
    """The log odds for a lemma that the user added after training."""
    least_lemma: float = 0.01
    """A less likely lemma is left out of the answer."""
    least_tag: float = 0.15
    """A less likely tag does not change a lemma often enough to be worth its time."""
    shortcut_ending: int = 6
    """The longest ending that may decide alone."""
    shortcut_words: int = 5
    """How many training words must then agree."""
    marked_class: float = 0.02
    """New lemmas get a sign such as `#` only in the word classes in which this share has one."""

    # Training
    most_examples: int = 40_000
    """The most readings that the rankers are trained on."""
    common_word: int = 30
    """A word with more tokens says little about new ones."""
    new_lemmas: float = 0.4
    """The share of the training examples whose lemma is to be unknown."""
    recased_examples: int = 80
    """How many words come again in capitals and as the first of a sentence."""
    neighbour_words: int = 180
    """How many of the commonest words count as a neighbour."""
    rare_word: int = 8
    """A word with more tokens is learned without its neighbours."""
    dictionary_sample: int = 10_000
    """Rules are learned from this many rows of a larger dictionary. All its rows are remembered."""
    word_l2: float = 2.0
    """The penalty on the weights of the ranker without tags."""
    tag_l2: float = 1.5
    """Of the ranker with tags."""
    screen_l2: float = 0.3
    """Of the screen."""
    screen_iterations: int = 25
    """Steps of L-BFGS for the screen. It stops early, so that it stays lenient."""
    iterations: int = 30
    """The steps of L-BFGS for each."""

    # A dictionary with no corpus
    large_dictionary: int = 1_000
    """From this many lemmas on, it says something about a word that an installed dictionary lacks it."""
    large_tables: int = 20_000
    """The same for a user's tables, which need not hold the commonest words."""
    profile_sample: int = 100_000
    """The rows of a dictionary in which its regular changes are counted."""
    regular_change: int = 5
    """How often a change of the ending must occur among those."""
    large_paradigm: float = 1.5
    """A paradigm of this many times the median size is taken for a verb's."""
    rich_paradigm: int = 8
    """With this median size, a language is taken to have more endings than its dictionary lists."""
    long_host: int = 4
    """A shorter word turns up inside others by chance."""
    likely_guess: float = 0.3
    """From a likelier guess, a second ending may be cut."""
    long_name: int = 9
    """A shorter name ends like an inflected word by chance."""
    longest_ending: int = 5
    """The most letters that are cut from an unlisted word to reach a listed one."""
    most_enclitics: int = 3
    """The most pronouns that are taken off a word's end."""


@dataclass(frozen=True)
class CueWeights:
    """With no corpus to learn from, a candidate's log odds are the sum of the weights of its cues."""

    # A word that the dictionary has
    entry: float = 1.7
    """It is the dictionary's lemma."""
    function_word: float = 2.0
    """And the word is a function word that is nearly spelled so: Welsh `yr` for `y`."""
    other_lemma: float = -1.2
    """It is another of the dictionary's lemmas, to which a regular change leads."""
    unchanged: float = -1.6
    """It is the word itself."""
    unchanged_lemma: float = 2.0
    """And that is a lemma."""
    unchanged_name: float = 1.6
    """And the word is tagged as a name."""

    # A word that it lacks
    new_word: float = 3.2
    """It is the word itself."""
    new_word_letter: float = -0.27
    """For each of its first twelve letters, since a dictionary mostly lacks short words that do not inflect."""
    new_word_poor: float = 1.7
    """And the language has small paradigms, which a dictionary can list in full."""
    guess: float = 2.3
    """Times the probability that the rules give it, or a form of it."""
    new_lemma: float = -0.8
    """It is a guess by a regular change."""
    host: float = 2.3
    """It is the lemma of a listed word that the word begins with."""
    host_rich: float = 1.3
    """And the language has large paradigms."""
    host_letter: float = -0.5
    """For each letter after that word."""
    host_name: float = -1.7
    """And the word looks like a name."""
    compound: float = 0.8
    """It is the word with its last part, a listed word, lemmatized."""

    # The tag and the earlier lemma
    invariable: float = 2.4
    """It is the word itself, whose part of speech does not inflect."""
    citation: float = 1.5
    """It is the word itself, whose features are those of a citation form."""
    inflected: float = -1.8
    """It is the word itself, whose features are those of an inflected form."""
    class_entry: float = 0.8
    """The table of the word's part of speech gives it."""
    class_first: float = 4.5
    """And it puts it before the dictionary's lemma: `leaves` as `leaf`, and only then as `leave`."""
    fits_class: float = 1.2
    """That table has it as a lemma."""
    verb_paradigm: float = 1.8
    """With no such tables, it has a large paradigm and the word is a verb."""
    wrong_capital: float = -2.0
    """Where nouns have a capital, it is listed only in the case that does not suit the part of speech."""
    proposed: float = -0.2
    """An earlier component gave it."""
    proposed_lemma: float = 1.5
    """And it is a lemma."""
    proposed_adjective: float = 3.0
    """And it is an adjective less its ending, which the dictionary lacks or takes on to a verb: `beheizt|e`."""


HYPER = LemmatizerHyperparameters()
CUES = CueWeights()
