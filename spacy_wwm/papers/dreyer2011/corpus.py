"""The tokens (2.4) and their tags (6.5). The model is exchangeable, so words with counts say all."""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice

from ...ml.ngram import CharModel
from .hyperparameters import HYPER
from .priors import fit_concentration

UNTAGGED = -1
_LETTER_SAMPLE = 50_000

TaggedWord = tuple[str, int]
"""A case-folded word, and the number of its part of speech or `UNTAGGED`."""


class TokenCounts:
    """How many tokens each word has, and what it weighs in the part of speech that does not inflect.

    Args:
        untagged: Words with their counts.
        tagged: The same for each part of speech. The untagged tokens of such a word are taken to have its tag.
    """

    def __init__(self, untagged: Mapping[str, float], tagged: Sequence[Mapping[str, float]]) -> None:
        others = _folded(untagged)
        self._counts = {UNTAGGED: others}
        for part, words in enumerate(tagged):
            self._counts[part] = {word: count + others.get(word, 0) for word, count in _folded(words).items()}
        total = sum(untagged.values()) + sum(sum(words.values()) for words in tagged)
        self._scale = min(HYPER.tokens / max(total, 1), 1)
        self._letters = CharModel.fit(islice(others, 0, None, len(others) // _LETTER_SAMPLE + 1))
        self._concentration = fit_concentration(len(others), sum(self.tokens((word, UNTAGGED)) for word in others))

    def tag(self, words: Iterable[str], part: int) -> None:
        """Give this part of speech to all tokens of these case-folded words, which have none so far."""
        self._counts[part].update((word, self._counts[UNTAGGED][word]) for word in words)

    def find(self, form: str, part: int) -> TaggedWord | None:
        """The word whose tokens could be this form of this part of speech."""
        word = form.casefold()
        if word in self._counts[part]:
            return word, part
        return (word, UNTAGGED) if word in self._counts[UNTAGGED] else None

    def tokens(self, word: TaggedWord) -> int:
        """Where the text is scaled down, each word keeps at least one."""
        text, tag = word
        return math.ceil(self._counts[tag][text] * self._scale)

    def uninflected_weight(self, word: TaggedWord) -> float:
        """α p(word), where α is fitted with a lexeme for each untagged word, and p is a character trigram model."""
        text, tag = word
        return self._concentration * math.exp(self._letters.log_prob(text)) if tag == UNTAGGED else 0.0


def _folded(counts: Mapping[str, float]) -> dict[str, float]:
    folded: dict[str, float] = {}
    for word, count in counts.items():
        key = word.casefold()
        folded[key] = folded.get(key, 0) + count
    return folded
