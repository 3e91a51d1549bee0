"""The candidates for a word's lemma and the cues for each, where there is a dictionary and no corpus."""

from collections import defaultdict
from functools import lru_cache

from ...text.tags import Tag, part_of_speech
from .headwords import Headwords
from .hyperparameters import CUES, HYPER
from .readings import LemmaQuery, Ranking

_OPEN_CLASSES = frozenset(["NOUN", "ADJ", "ADV", "VERB"])
_FUNCTION_WORDS = frozenset(["ADP", "PART", "CCONJ", "SCONJ"])
_INVARIABLE = _FUNCTION_WORDS | {"ADV", "INTJ", "SYM", "X"}
_NOMINAL = frozenset(["NOUN", "PROPN", "ADJ", "NUM"])


class CueScores:
    """The summed weights of the cues for each of one word's candidates.

    Attributes:
        scores: A lemma in small letters -> its log odds.
        spellings: A lemma in small letters -> the spelling in which it was first proposed.
    """

    def __init__(self, words: Headwords, query: LemmaQuery, tag: Tag) -> None:
        self._words, self._query, self._tag = words, query, tag
        self._pos = part_of_speech(tag).replace("AUX", "VERB")
        self._folded = words.casing.lower(query.form)
        self.scores: dict[str, float] = {}
        self.spellings: dict[str, str] = {}

    def _add(self, lemma: str, weight: float) -> None:
        base = self._words.casing.lower(lemma)
        self.spellings.setdefault(base, lemma)
        self.scores[base] = self.scores.get(base, 0.0) + weight

    def for_listed_word(self, spellings: list[str]) -> "CueScores":
        """Weigh the lemmas of a word that is listed in these spellings, of which the first is the likeliest."""
        words, form = self._words, self._query.form
        for lemma in dict.fromkeys(lemma for lemma, _ in words.readings(spellings[0])):
            is_variant = abs(len(lemma) - len(form)) <= 1 and not words.has_large_paradigm(lemma, least=20)
            self._add(lemma, CUES.entry + CUES.function_word * (is_variant and self._pos in _FUNCTION_WORDS))
        for lemma in filter(None, map(words.lemma_of, spellings[1:])):
            self._add(lemma, 0.0)
        if self._pos in _OPEN_CLASSES:
            for base in dict.fromkeys(filter(words.is_lemma, words.profile.regular_bases(spellings[0]))):
                self._add(base, CUES.other_lemma)
        is_lemma = words.is_lemma(spellings[0]) or words.is_lemma(self._folded)
        self._add(form, CUES.unchanged + CUES.unchanged_lemma * is_lemma + CUES.unchanged_name * (self._pos == "PROPN"))
        self._weigh_context()
        return self

    def for_new_word(self, guesses: Ranking) -> "CueScores":
        """Weigh the guesses of the rules for an unlisted word, what its parts suggest, and the word itself."""
        query, profile = self._query, self._words.profile
        has_capital = query.form != self._folded and not profile.capitalizes_nouns
        is_name = self._pos == "PROPN" or (has_capital and not self._pos and not query.initial)
        if self._words.is_large or is_name:
            by_length = CUES.new_word_letter * min(len(query.form), 12)
            self._add(query.form, CUES.new_word + by_length + CUES.new_word_poor * (not profile.has_large_paradigms))
        else:
            self._add(query.form, 0.0)
        self._weigh_guesses(guesses, is_name)
        if self._words.is_large:
            self._weigh_hosts(is_name)
            self._weigh_last_part()
        self._weigh_context()
        return self

    def _weigh_guesses(self, guesses: Ranking, is_name: bool) -> None:
        """A large dictionary must bear a guess out: it has the guess itself, or the change that leads to it.

        Any name ends like some inflected word, so a change alone says nothing about a short name with no tag.
        """
        words = self._words
        is_untagged_name = is_name and not self._pos and len(self._folded) < HYPER.long_name
        regular = [] if is_untagged_name else words.profile.regular_bases(self._folded)
        shares: dict[str, float] = defaultdict(float)
        for guess, probability in guesses:
            base = words.casing.lower(guess)
            if self._drops_a_part(base):
                continue
            shares[base] += probability
            is_listed = words.is_lemma(guess) or (words.is_lemma(base) and not is_name) or base in words
            if base not in self.scores and (is_listed or base in regular or not words.is_large):
                self._add(guess, CUES.new_lemma * (words.is_large and base in regular))
        for base, share in shares.items():
            if base in self.scores:
                self._add(base, CUES.guess * share)
                if base != self._folded and not words.is_lemma(base) and (lemma := self._lemma_beyond(base, share)):
                    self._add(lemma, CUES.guess * share)

    def _drops_a_part(self, base: str) -> bool:
        """Whether the word only adds a word of its own, as `sea-green` does, or the hyphen that stands for one."""
        if base == self._folded or not self._folded.startswith(base):
            return False
        rest = self._folded[len(base) :].removeprefix("-")
        return not rest or (len(rest) >= HYPER.long_host and self._words.is_large and self._words.is_lemma(rest))

    def _lemma_beyond(self, guess: str, share: float) -> str | None:
        """A guess may itself be a form: a listed one, or if it is likely, one with a regular ending on a lemma."""
        words = self._words
        bases = words.profile.regular_bases(guess) if share > HYPER.likely_guess and words.is_large else []
        shorter = (base for base in bases if HYPER.long_host < len(base) < len(guess) and words.is_lemma(base))
        return words.lemma_of(guess) or next(shorter, None)

    def _weigh_hosts(self, is_name: bool) -> None:
        """Dictionaries omit clitics and rare slots. One last letter may belong to either, so look past it too."""
        words, form = self._words, self._query.form
        weight = CUES.host + CUES.host_rich * words.profile.has_large_paradigms + CUES.host_name * is_name
        first = None
        for ending in range(1, min(HYPER.longest_ending, len(form) - HYPER.long_host) + 1):
            lemma = words.lemma_of(form[:-ending]) or words.lemma_of(self._folded[:-ending])
            if lemma and lemma != first and not self._drops_a_part(self._folded[:-ending]):
                self._add(lemma, weight + CUES.host_letter * ending)
                if ending > 1:
                    break
                first = lemma

    def _weigh_last_part(self) -> None:
        words, form = self._words, self._query.form
        may_be_noun = words.profile.capitalizes_nouns and form != self._folded
        for start in range(2, len(form) - HYPER.long_host + 1):
            last = form[start:]
            if lemma := (may_be_noun and words.lemma_of(words.casing.capitalize(last))) or words.lemma_of(last):
                self._add(form[:start] + (lemma if last[0].isupper() else words.casing.lower(lemma)), CUES.compound)
                break

    def _weigh_context(self) -> None:
        """Weigh what the tag and the earlier lemma say."""
        words, pos = self._words, self._pos
        self._add(self._query.form, _weight_of_unchanged(self._tag))
        entry = words.lemma_of(self._query.form) or words.lemma_of(self._folded)
        if (listed := words.lemmas_as(self._folded, pos)) and listed[0] != self._folded:
            self._add(listed[0], CUES.class_entry + CUES.class_first * (entry in listed[1:] and entry != self._folded))
        if proposed := self._query.proposed:
            base = words.casing.lower(proposed)
            is_lemma = words.is_lemma(proposed) or words.is_lemma(base)
            self._add(proposed, CUES.proposed + CUES.proposed_lemma * is_lemma)
            if pos == "ADJ" and base != self._folded and self._folded.startswith(base):
                self._add(proposed, CUES.proposed_adjective * (entry is None or entry == words.lemma_of(proposed)))
        for base in list(self.scores) if pos in _OPEN_CLASSES else ():
            if words.by_class:
                self._add(base, CUES.fits_class * (base in words.lemmas_as(base, pos)))
            elif pos == "VERB" and (base != self._folded or _weight_of_unchanged(self._tag) >= 0):
                self._add(base, CUES.verb_paradigm * words.has_large_paradigm(base))
            if words.profile.capitalizes_nouns:
                as_noun, as_other = words.is_lemma(words.casing.capitalize(base)), words.is_lemma(base)
                self._add(base, CUES.wrong_capital * (as_other > as_noun if pos == "NOUN" else as_noun > as_other))


@lru_cache(maxsize=2**12)
def _weight_of_unchanged(tag: Tag) -> float:
    """What a tag of Universal Dependencies says, in any language, for a word being its own lemma."""
    pos = part_of_speech(tag)
    features = dict(feature.split("=", 1) for feature in tag if "=" in feature)
    if features.get("Degree") in ("Cmp", "Sup"):
        return CUES.inflected
    if pos in _INVARIABLE:
        return CUES.invariable
    if pos in ("VERB", "AUX"):
        if features.get("VerbForm") == "Inf":
            return CUES.citation
        return CUES.inflected if len(features) > 1 else 0.0
    if pos not in _NOMINAL:
        return 0.0
    is_possessed = any("[psor]" in name for name in features)
    if is_possessed or features.get("Definite") == "Def" or features.get("Case", "Nom") != "Nom":
        return CUES.inflected
    if features.get("Number", "Sing") != "Sing":
        return CUES.inflected
    agrees = pos == "ADJ" and features.get("Gender") in ("Fem", "Neut")
    says_nothing = pos == "NOUN" and len(features) == 1
    return 0.0 if agrees or says_nothing or "VerbForm" in features else CUES.citation
