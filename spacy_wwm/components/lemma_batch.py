"""A batch of Docs as questions to the lemmatizer. Tokens get keys in arrays, and only new keys cost more."""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING

import numpy as np
from spacy.attrs import IDX, LEMMA, LENGTH, MORPH, ORTH, POS, SENT_START, TAG
from spacy.tokens import Doc

from ..cache import Cache
from ..learners.lemmatization.readings import Query, Ranking, kind_of, opens_sentence
from ..learners.loglinear import conjoin
from ..limits import MAX_TOKEN_LENGTH
from ..text.case import compose
from ..text.tags import Tag, parse_tag, token_tag
from . import extensions

if TYPE_CHECKING:
    from ..learners.lemmatization.model import LemmaModel

_LEAST_TAG = 0.15
"""Less likely tags do not change a lemma often enough to be worth their time."""

# What is the same for all tokens of one text, in one number: `kind_of` in the lowest two bits, and then these.
_KIND, _OPENS, _COMMON, _BLANK, _NEW, _OPEN_TO_DOUBT = 3, 4, 8, 16, 32, 64
_CAPITAL, _EDGE = kind_of("A"), kind_of("") | _OPENS


class Batch:
    """Tokens are numbered through all Docs, of which one at least has a token. Equal `keys` ask the same question."""

    def __init__(self, docs: Sequence[Doc], model: "LemmaModel", cache: Cache[int, int]) -> None:
        self._docs, self._model = docs, model
        columns = np.concatenate(
            [doc.to_array([ORTH, POS, MORPH, TAG, SENT_START, LEMMA, IDX, LENGTH]) for doc in docs]
        )
        self._orths, *attributes, starts, self._lemmas, self._offsets, self._lengths = columns.T
        self._attributes = columns[:, 1:4]
        self._owners = np.repeat(np.arange(len(docs)), list(map(len, docs)))
        self._traits = traits = np.array(cache.lookup(self._orths.tolist(), self._read_traits))

        # The neighbours within the sentence, past any blanks. -1 is none.
        solid = np.flatnonzero(traits & _BLANK == 0)
        joined = np.diff((np.cumsum(starts == 1) + self._owners)[solid]) == 0
        self._before, self._after = np.full((2, len(traits)), -1)
        self._before[solid[1:][joined]], self._after[solid[:-1][joined]] = solid[:-1][joined], solid[1:][joined]
        before, after = np.append(traits, _EDGE)[[self._before, self._after]]
        capital = traits & _KIND == _CAPITAL
        self._initial, self._company = (
            capital & (before & _OPENS > 0),
            capital * (3 * (before & _KIND) + (after & _KIND)),
        )
        alone = (traits & _NEW > 0) & ~self._attributes.any(axis=1)
        self._before[~alone | (before & _COMMON == 0)] = self._after[~alone | (after & _COMMON == 0)] = -1
        neighbours = np.append(self._orths, np.uint64(0))[[self._before, self._after]]
        keys = conjoin("question", self._orths, *attributes, self._initial, self._company, *neighbours)
        self.keys: list[int] = keys.tolist()

    def _read_traits(self, orths: list[int]) -> list[int]:
        owners, model = dict(zip(self._orths.tolist(), self._owners.tolist())), self._model
        strings, traits = [doc.vocab.strings for doc in self._docs], []
        for orth in orths:
            text = _word(strings[owners[orth]][orth])
            lemmas = model.memory.lemma_count(text)
            blank = text.isspace() and "\n" not in text
            shape = kind_of(text) + _OPENS * opens_sentence(text) + _COMMON * (text.lower() in model.common)
            traits.append(shape + _BLANK * blank + _NEW * (lemmas == 0) + _OPEN_TO_DOUBT * (lemmas != 1))
        return traits

    def questions(self, positions: Sequence[int]) -> list[tuple[Query, Tag]]:
        """A token that is too long for a word is asked about as `""`."""
        strings, questions = [doc.vocab.strings for doc in self._docs], []
        orths = np.append(self._orths, np.uint64(0))
        words = orths[[positions, self._before[positions], self._after[positions]]].T.tolist()
        columns = (
            column[positions].tolist() for column in (self._owners, self._initial, self._company, self._attributes)
        )
        for (orth, before, after), owner, initial, company, (pos, morph, xpos) in zip(words, *columns):
            name = strings[owner]
            neighbours = (_word(name[before]).lower(), _word(name[after]).lower()) if before or after else ("", "")
            query = Query(_word(name[orth]), initial, company, *neighbours)
            questions.append((query, token_tag(name[pos], name[morph], name[xpos])))
        return questions

    def doubts(self) -> dict[int, list[tuple[Tag, float]]]:
        """Position -> the tag guesser's likely tags, where there are several and the lemma may depend on them."""
        found = {}
        open_to_doubt = np.flatnonzero((self._traits & _OPEN_TO_DOUBT > 0) & self._attributes.any(axis=1))
        columns = (column[open_to_doubt].tolist() for column in (self._owners, self._offsets, self._lengths))
        for position, owner, offset, length in zip(open_to_doubt.tolist(), *columns):
            guesses = extensions.stored_at(self._docs[owner], "wwm_tags", offset, length)
            if guesses and len(guesses) > 1 and guesses[1][1] > _LEAST_TAG:
                name, (pos, morph, xpos) = self._docs[owner].vocab.strings, self._attributes[position].tolist()
                if parse_tag(guesses[0][0]) == token_tag(name[pos], name[morph], name[xpos]):  # else it was overruled
                    found[position] = [(parse_tag(tag), p) for tag, p in guesses if p > _LEAST_TAG]
        return found

    def write(self, rankings: Sequence[Ranking], overwrite: bool) -> None:
        """Set each token's lemma and `wwm_lemmas`. A token with no ranking is its own lemma."""
        lemmas = [ranking[0][0] if ranking else "" for ranking in rankings[: len(self.keys)]]
        vocabs = list({id(doc.vocab): doc.vocab for doc in self._docs}.values())
        known = {lemma: vocab.strings.add(lemma) for vocab in vocabs for lemma in dict.fromkeys(lemmas)}
        hashes = np.fromiter(map(known.__getitem__, lemmas), np.uint64, len(lemmas))
        hashes = np.where(hashes, hashes, self._orths)
        hashes = hashes if overwrite else np.where(self._lemmas, self._lemmas, hashes)
        offsets, lengths = self._offsets.tolist(), self._lengths.tolist()
        for doc, (start, end) in zip(self._docs, pairwise(accumulate(map(len, self._docs), initial=0))):
            doc.from_array([LEMMA], hashes[start:end])  # type: ignore[arg-type]
            extensions.store_at(doc, "wwm_lemmas", offsets[start:end], lengths[start:end], rankings[start:end])


def _word(text: str) -> str:
    return compose(text) if len(text) <= MAX_TOKEN_LENGTH else ""
