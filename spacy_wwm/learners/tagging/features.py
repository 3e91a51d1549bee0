"""Words as sparse features: letters, shape, and what the lexicon and the other resources say."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_matrix

from ...storage import State
from ...text.case import Casing
from ...text.kinds import is_address
from ...text.letters import Letters
from ..loglinear import FeatureIndex, conjoin, keys_of
from .lexicon import Lexicon, Testimony, Witness
from .references import Block, References
from .tagset import Label, TagSet

GRADES = 4 * len(Witness)
SHARES = np.array([0.03, 0.1, 0.25, 0.5, 0.75, 0.97])
VOTE_KINDS = GRADES * (len(SHARES) + 1)
"""A vote for a tag is weighed by its witness, that one's strength, and the tag's share of its votes."""
ENDING, BEGINNING, INNER = 6, 4, 7
_RUN = re.compile(r"(.)\1+")


class Description(NamedTuple):
    """Of a list of words. Word `rows[i]` has feature `keys[i]` with `values[i]`.

    votes: (words, tags), with an entry for each vote, so several in one place; its value is the vote's kind.
    """

    rows: np.ndarray
    keys: np.ndarray
    values: np.ndarray
    votes: csr_matrix

    def matrix(self, index: FeatureIndex) -> csr_matrix:
        columns = index.columns(self.keys)
        kept = np.flatnonzero(columns >= 0)
        return csr_matrix((self.values[kept], (self.rows[kept], columns[kept])), (self.votes.shape[0], len(index)))


@dataclass
class Describer:
    """It `consults` the dictionary only where a corpus has taught it how far to trust one."""

    tagset: TagSet
    casing: Casing
    references: References
    consults: bool

    def describe(self, words: Sequence[str], lexicon: Lexicon) -> Description:
        small = list(map(self.casing.lower, words))
        testimonies, notes = zip(*map(lexicon.consult, words, small))
        if self.consults:
            for word, found, noted in zip(words, testimonies, notes):
                self.references.consult(word, self.casing, lexicon, self.tagset, found, noted)
        shapes = keys_of(map(_shape, words))
        letters = Letters(small)
        rows = np.arange(len(words))
        votes, heard = self._count(testimonies)
        blocks = [
            heard,
            *self.references.attested(letters, shapes),
            _spelling(
                letters, shapes, np.array([bool(found) and found[0].witness <= Witness.FOLDED for found in testimonies])
            ),
            _block(np.repeat(rows, list(map(len, notes))), keys_of(chain.from_iterable(notes))),
        ]
        rows, keys, values = map(np.concatenate, zip(*blocks))
        return Description(rows, keys, values, votes)

    def _count(self, testimonies: Sequence[list[Testimony]]) -> tuple[csr_matrix, Block]:
        """The votes, and as features each witness's grade and the share of its votes that each tag feature has."""
        flat = list(chain.from_iterable(testimonies))
        per_word = np.cumsum([0, *map(len, testimonies)])
        owners = np.repeat(np.arange(len(testimonies)), np.diff(per_word))
        grades = np.array([4 * witness + strength for witness, strength, _ in flat], np.int64)
        sizes = np.array([len(votes) for _, _, votes in flat], np.int64)
        starts = np.r_[0, np.cumsum(sizes)]
        tags = np.fromiter(chain.from_iterable(votes for _, _, votes in flat), np.int32)
        weights = np.fromiter(chain.from_iterable(votes.values() for _, _, votes in flat), np.float32)
        sources = np.repeat(np.arange(len(flat)), sizes)
        shares = (weights / np.bincount(sources, weights)[sources]).astype(np.float32)
        kinds = grades[sources] * (len(SHARES) + 1) + np.searchsorted(SHARES, shares)
        votes = csr_matrix((kinds, tags, starts[per_word]), (len(testimonies), len(self.tagset)))
        spread = (csr_matrix((shares, tags, starts), (len(flat), len(self.tagset))) @ self.tagset.features).tocoo()
        return votes, (
            np.r_[owners, owners[spread.row]],
            np.r_[conjoin("grade", grades), conjoin("vote", grades[spread.row] // 2, spread.col)],
            np.r_[np.ones(len(flat), np.float32), spread.data],
        )

    def to_state(self) -> State:
        references, dotted = self.references.to_state(), self.casing.dotted
        return {"labels": self.tagset.labels, "dotted": dotted, "references": references, "consults": self.consults}

    @classmethod
    def from_state(cls, state: State) -> "Describer":
        tagset = TagSet([Label(*label) for label in state["labels"]])
        return cls(tagset, Casing(state["dotted"]), References.from_state(state["references"]), state["consults"])


def _block(rows: np.ndarray, keys: np.ndarray, value: float = 1) -> Block:
    return rows, keys, np.full(len(keys), value, np.float32)


INNERV = 0.5


def _spelling(letters: Letters, shapes: np.ndarray, known: np.ndarray) -> Block:
    endings, lengths = letters.endings(ENDING), letters.lengths[:, None]
    places = letters.ends[:, None] - 1 - np.arange(1, INNER + 3)
    codes = letters.codes[np.maximum(places, letters.starts[:, None] - 1)]
    always = np.ones((len(shapes), 1), bool)
    groups = [
        (conjoin("ending", endings[:, 1:]), np.arange(ENDING) < lengths, 1),
        (conjoin("beginning", letters.beginnings(BEGINNING)[:, 1:]), np.arange(BEGINNING) < lengths, 1),
        (conjoin("three", codes[:, :-2], codes[:, 1:-1], codes[:, 2:]), np.arange(INNER) + 3 < lengths, INNERV),
        (conjoin("two", codes[:, :4], codes[:, 1:5]), np.arange(4) + 2 < lengths, INNERV),
        (conjoin("shape", shapes[:, None], endings[:, :3]), always, 1),
        (conjoin("known", shapes, known)[:, None], always, 1),
        (conjoin("length", np.minimum(lengths, 12)), always, 1),
    ]
    keys = np.hstack([keys for keys, _, _ in groups])
    values = np.hstack([np.broadcast_to(fits * np.float32(value), keys.shape) for keys, fits, value in groups])
    rows, columns = np.nonzero(values)
    return rows, keys[rows, columns], values[rows, columns]


def _shape(word: str) -> str:
    if word.isalpha():
        return "x" if word.islower() else "Xx" if word.istitle() else "X" if word.isupper() else "xX"
    if is_address(word):
        return "address"
    signs = ("X" if c.isupper() else "x" if c.isalpha() else "d" if c.isdigit() else c for c in word)
    return _RUN.sub(r"\1", "".join(signs))[:6]
