"""The settings of the default paradigm model. They were chosen on development tables, and serve all languages."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ParadigmHyperparameters:
    # Monte Carlo EM
    burn_in: int = 2
    """The sweeps of an E step that are not averaged."""
    sweeps: int = 3
    """Those that are. So few suffice, as a move's whole distribution is averaged and not its outcome."""
    explored: int = 4000
    """The new lemmas, for each part of speech, that the grammar is learned from."""
    negligible: float = 0.01
    """A candidate that is less probable than this is dropped between rounds."""
    sure: float = 0.7
    """A lexeme or table that is more probable than this may teach the grammar."""
    taught_tables: int = 1500
    """The sampled tables, for each part of speech, that the inflector learns from."""
    taught_weight: float = 0.5
    """Their weight beside a seed's 1."""
    effort: float = 0.3
    """The least share of its usual training that the first and the last inflector get."""
    interim_effort: float = 0.01
    """That between rounds, where the inflector only proposes tables by analogy."""
    slot_variance: float = 1.0
    """Of the prior on a slot's own weight in H, beside the weights of its features."""
    kept_probability: float = 0.5
    """A new lexeme enters the lexicon if it is more probable than this, and is expected to hold as many words."""
    slots: int = 300
    """Of scattered forms, only the commonest slots are sampled. As many others are filled in a lexeme's table."""

    # The base distribution over tables
    guesses: int = 8
    """The inflector's best tables that a lemma gets."""
    variant_share: float = 0.15
    """The weight of `TableVariants` in the base distribution. The inflector has the rest."""
    opening_bonus: float = 0.5
    """Added to a new lexeme's log odds. With less, nouns with two short forms stay out; with more, junk comes in."""
    ending_length: int = 3
    """The last letters of a word, which tell a slot from the background."""

    # Frames and variants
    framed_seeds: int = 1000
    """At most this many seeds are taken apart."""
    frames: int = 120
    """The commonest sets of affixes that are kept."""
    alternations: int = 12
    """The commonest sets of alternating slots that are kept."""
    harmonies: int = 6
    """The commonest exchanges of vowels that are tried on all frames."""
    probes_inside: int = 2
    """The commonest forms of an alternation's slots, in which a new stem is looked for."""
    probes_outside: int = 5
    """The commonest forms of the other slots, in which that stem should be rare."""
    own_stem: float = 0.7
    """With this share of the lemma's evidence in those other slots, a stem is another word's."""
    stems: int = 3
    """The new stems that are tried for an alternation, and the tables kept from each step of the search."""
    steps: int = 4
    """The changes of stem that one table may add up."""
    variants: int = 8
    """The variant tables that a lemma gets."""
    vowel_runs: int = 20
    """The commonest runs of vowels, which may replace a stem's last."""
    letters: int = 28
    """The commonest letters, which may enter a stem."""
    change_cost: float = 4.5
    """Minus the log probability of a change of stem before any is counted."""
    change_kinds: int = 60
    """The changes over which the counts of lexemes are thought to be spread."""
    shape_cost: float = 6.0
    """Minus the log probability of a pattern of syncretism that no seed has."""

    # Proposing lemmas
    screened_forms: int = 8
    """A lemma is screened by this many of its commonest forms."""
    least_coverage: float = 0.35
    """The share of their use that an untagged text must attest."""
    shortest_stem: int = 2
    """In letters."""
    shortest_last_part: int = 4
    """Of a compound, in letters."""
    lemmas_per_word: int = 2
    """The most that one word proposes."""
    words_per_lemma: int = 20
    """For each lemma that may be proposed, at most this many words are read."""

    # The background
    least_chance: float = 0.02
    """That an untagged word of no paradigm is in the text."""
    derived_power: float = 0.5
    """A word that extends one r times as common is r to this power likelier to be there by chance."""
    tagged_chance: float = 1e-4
    """That a word which is tagged for a part of speech belongs to none of its lexemes."""
    log_count_span: float = 10.0
    """The width of the range of log counts, over which a Dirichlet process spreads its clusters evenly."""

    # Forms outside a lemma's table
    suffixes: int = 40
    """The commonest endings that turn one word into another, which are tried on each lemma."""
    common_rarity: float = 3.0
    """Such a form is common if its log count is less than this below that of the table's commonest form."""
    most_rarity: float = 9.0
    """A rarer one is ignored."""
    outside_cost: float = 7.0
    """What a new lexeme's log odds pay for each common one, beyond the known lexemes' mean."""
    least_expected: float = 5.0
    """The known lexemes that must be due to have an ending, for its absence to count."""
    least_ratio: float = 3.0
    """How many times fewer must really have it."""
    most_lost: float = 0.05
    """The share of them that may have it. As many true lexemes are lost."""

    # Words that end like a table's forms
    lemma_end: int = 5
    """The lemma's last letters, from which on a form is compared with other words."""
    form_end: int = 6
    """A form's last letters, which are compared too."""
    any_weight: float = 1.2
    """Of a form that ends like any word."""
    many_weight: float = 0.7
    """Of the log number of such words."""
    form_weight: float = 1.6
    """Of the mean log number of words with a form's last letters."""
    enough_words: int = 30
    """More of those count no more."""
    no_words: float = 0.3
    """Added to their number, so that none is not ruled out."""

    # Reading the text
    sampled_words: int = 20_000
    """The text's spelling is learned from about so many words, spread over the list."""
    least_votes: float = 0.2
    """A POS of the text stands for a part of the tables if it has this share of the seed forms that the text has."""
    alphabetical: float = 0.9
    """A list without counts is taken to be sorted if this share of its neighbours are in order."""
    class_sample: int = 3000
    """A word class keeps so many of the text's words, to compare new tables with."""

    # What the model keeps and says
    least_kept: float = 0.005
    """A less likely table, or a smaller share of a word's tokens, is dropped."""
    least_odds: float = 1.05
    """A word whose odds of being a form are no higher counts as any other string."""
    least_reading: float = 0.2
    """An attested word is read as a lexeme's form if that has more than this share of its tokens."""
    least_doubt: float = 0.1
    """The model is overconfident, so even a sure table is this doubtful."""


HYPER = ParadigmHyperparameters()
