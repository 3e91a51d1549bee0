"""What a dictionary and a word list say about a word. They only give features, so the corpus decides their worth."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain

import numpy as np

from ...data.records import Tables, WordList
from ...storage import State
from ...text.case import Casing, case_of
from ...text.letters import Letters
from ...text.tags import Tag
from ..loglinear import conjoin
from ..resources import Dictionary
from ..wholeword.rules import extract
from .lexicon import Entry, Lexicon, Testimony, Votes, Witness
from .sisters import Sisters, WordFilter
from .tagset import TagSet

ENDINGS = 96
SV = 0.7
_COMMON = 0.1
_READINGS = 16

Block = tuple[np.ndarray, np.ndarray, np.ndarray]
"""Features as (word's row, key, value)."""


@dataclass
class References:
    """`filters` hold, in small letters: the listed words, the commonest tenth of them, the dictionary's lemmas."""

    dictionary: Dictionary
    sisters: Sisters
    filters: list[WordFilter]

    @classmethod
    def build(cls, tables: Tables, words: WordList, entries: Iterable[Entry], casing: Casing) -> "References":
        listed = list(map(casing.lower, sorted(words.counts, key=words.counts.__getitem__, reverse=True)))
        common = listed[: int(_COMMON * len(listed))] if words.has_counts else []
        lemmas = [casing.lower(lemma) for lemma in dict.fromkeys(tables.lemmas) if lemma]
        filters = [WordFilter.of(held) for held in (listed, common, lemmas)]
        return cls(Dictionary.build(tables), Sisters(_endings(entries, casing)), filters)

    def listed_tags(self, word: str) -> list[Tag]:
        return [tag for _, tag in self.dictionary.readings(word) if tag]

    def consult(
        self, word: str, casing: Casing, lexicon: Lexicon, tagset: TagSet, found: list[Testimony], notes: list[str]
    ) -> None:
        """Add the dictionary's readings of the word, in small letters and capitalised, to `Lexicon.consult`'s."""
        small = casing.lower(word)
        listed: Votes = {}
        derived: Votes = {}
        cases = ""
        for form in dict.fromkeys([small, casing.capitalize(small), word]):
            for lemma, tag in self.dictionary.readings(form)[:_READINGS]:
                notes += [f"listed {feature}" for feature in tag]
                listed.update(dict.fromkeys(tagset.closest(tag), 1))
                if not lemma:
                    continue
                case, base = int(case_of(lemma)), casing.lower(lemma)
                cases += f"{case_of(form):d}{case}"
                change, kinds = extract(base, small), lexicon.lemmas.get(base, {})
                notes += [f"change {change and change[1:]} {case}", f"lemma ends {base[-2:]} {case}"]
                notes += [f"lemma ends {base[-4:]}", f"base {base}", *(f"listed as {kind}" for kind in kinds)]
                for kind, tags in lexicon.rules.get(change, {}).items() if change is not None else ():
                    for number, count in tags.items():
                        derived[number] = derived.get(number, 0) + count * (10 if kind in kinds else 1)
        notes.append(f"cases {case_of(word):d} {cases[:4]}")
        for witness, votes in (Witness.DICTIONARY, listed), (Witness.LEMMA, derived):
            if votes:
                found.append(Testimony(witness, 2 * (len(cases) > 2) + (word != small), votes))

    def attested(self, letters: Letters, shapes: np.ndarray) -> Iterator[Block]:
        """For each filter: whether it holds the word, and which swaps of endings lead to a word that it holds."""
        if not any(self.filters):
            return
        words, cuts, keys = self.sisters.swaps(letters)
        for number, held in enumerate(self.filters):
            if held:
                hits = held.holds(keys)
                itself = hits[np.arange(len(cuts)), cuts][cuts == 0]
                owners = words[cuts == 0]
                yield owners, conjoin(f"held {number}", shapes[owners], itself), np.ones(len(owners), np.float32)
                if number == 1:
                    continue
                hits[np.arange(len(cuts)), cuts] = False
                rows, endings = np.nonzero(hits)
                values = (SV * (np.bincount(words[rows])[words[rows]] / 4 + 1) ** -0.5).astype(np.float32)
                yield words[rows], conjoin(f"swap {number}", cuts[rows], endings), values
                yield words[rows], conjoin(f"sister {number}", endings), values

    def to_state(self) -> State:
        filters = [held.blocks for held in self.filters]
        return {"dictionary": self.dictionary.to_state(), "endings": self.sisters.endings, "filters": filters}

    @classmethod
    def from_state(cls, state: State) -> "References":
        filters = [WordFilter(blocks.astype(np.uint64, casting="no")) for blocks in state["filters"]]
        return cls(Dictionary.from_state(state["dictionary"]), Sisters(state["endings"]), filters)


def _endings(entries: Iterable[Entry], casing: Casing) -> list[str]:
    """No ending, then those that the rules most often add or take away. Without lemmas, the commonest."""
    counts: Counter[str] = Counter()
    for form, _, _, change in entries:
        small = casing.lower(form)
        counts.update([small[-1:], small[-2:], small[-3:]] if change is None else [change.old_end, change.new_end])
    ranked = (ending for ending, _ in counts.most_common() if len(ending) <= 8)
    return list(dict.fromkeys(chain([""], ranked)))[:ENDINGS]
