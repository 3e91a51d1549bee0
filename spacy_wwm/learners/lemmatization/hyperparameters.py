"""The lemmatizer's fixed settings. They are the same for every language."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Hyperparameters:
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
    long_name: int = 9
    """A shorter name ends like an inflected word by chance."""
    longest_ending: int = 5
    """The most letters that are cut from an unlisted word to reach a listed one."""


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


HYPERPARAMETERS = Hyperparameters()
CUES = CueWeights()
