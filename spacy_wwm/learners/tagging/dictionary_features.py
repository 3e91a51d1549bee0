"""What a dictionary and a word list say about a word. They only give evidence, so the corpus decides their worth."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...data.records import Tables, WordList
from ...ml.keys import conjoin, keys_of
from ...state import State
from ...text.case import case_of
from ...text.letters import Letters
from ..resources import DictionaryIndex
from .evidence import BALLOT, FEATURE, GRADES, VoteSource, records
from .lexicon import RULE, TAG, TaggedLexicon, change_of
from .lexicon_features import LexiconFeatures
from .suffix_swaps import SuffixSwaps, WordFilter

ENDINGS = 96
_READINGS = 16


@dataclass
class DictionaryFeatures:
    """The filters hold words in small letters: the list's, its commonest tenth, and the dictionary's lemmas."""

    dictionary: DictionaryIndex
    swaps: SuffixSwaps
    words: WordFilter
    common: WordFilter
    lemmas: WordFilter

    @classmethod
    def build(cls, tables: Tables, words: WordList, lexicon: TaggedLexicon) -> "DictionaryFeatures":
        lower = lexicon.casing.lower
        listed = list(map(lower, sorted(words.counts, key=words.counts.__getitem__, reverse=True)))
        common = listed[: len(listed) // 10] if words.has_counts else []
        lemmas = [lower(lemma) for lemma in dict.fromkeys(tables.lemmas) if lemma]
        return cls(
            DictionaryIndex.build(tables), SuffixSwaps(_endings(lexicon)), *map(WordFilter.of, (listed, common, lemmas))
        )

    def __bool__(self) -> bool:
        return bool(self.dictionary or self.words or self.lemmas)

    def extract(
        self, words: Sequence[str], letters: Letters, shapes: np.ndarray, corpus: LexiconFeatures
    ) -> list[np.ndarray]:
        """Arrays of `FEATURE` and of `BALLOT`. `letters` spell the words in small letters."""
        listed = self._look_up(words, corpus) if self.dictionary else []
        return [*listed, *self._swap_endings(letters, shapes)]

    def _look_up(self, words: Sequence[str], corpus: LexiconFeatures) -> list[np.ndarray]:
        """Read each word as it is, in small letters and capitalised."""
        lexicon, casing = corpus.lexicon, corpus.lexicon.casing
        notes: list[tuple[int, str]] = []
        listed: list[tuple[int, int, int]] = []
        derived: list[tuple[int, int, int]] = []
        grades = np.zeros(len(words), np.int64)
        for row, word in enumerate(words):
            small, cases, noted = casing.lower(word), "", []
            for form in dict.fromkeys([small, casing.capitalize(small), word]):
                for lemma, tag in self.dictionary.readings(form)[:_READINGS]:
                    noted += [f"listed {feature}" for feature in tag]
                    listed += [(row, number, 1) for number in lexicon.tagset.closest(tag)] if tag else []
                    case, base = int(case_of(lemma)), casing.lower(lemma)
                    cases += f"{case_of(form):d}{case}"
                    if (change := change_of(base, small)) is None:
                        continue
                    kinds = [kind for kind, n in lexicon.by_lemma.get(base, {}).items() if corpus.lexeme_sizes[n]]
                    noted += [f"change {change[1:]} {case}", f"ends {base[-2:]} {case}", f"ends {base[-4:]}"]
                    noted += [f"base {base}", *(f"kind {kind}" for kind in kinds)]
                    rules = lexicon.by_change.get(change, {})
                    derived += [(row, rule, 10 if kind in kinds else 1) for kind, rule in rules.items()]
            notes += [(row, note) for note in dict.fromkeys([f"cases {case_of(word):d} {cases[:4]}", *noted])]
            grades[row] = 2 * (len(cases) > 2) + (word != small)
        keys = conjoin("dictionary", keys_of(note for _, note in notes))
        ballots = []
        for source, first_row, found in (
            (VoteSource.DICTIONARY, corpus.first_rows[TAG], listed),
            (VoteSource.LEMMA, corpus.first_rows[RULE], derived),
        ):
            rows, numbers, weights = np.array(found, np.int64).reshape(-1, 3).T
            strengths = GRADES * source + grades[rows]
            ballots.append(
                records(BALLOT, len(rows), word=rows, strength=strengths, row=first_row + numbers, weight=weights)
            )
        return [_features(np.array([row for row, _ in notes]), keys), *ballots]

    def _swap_endings(self, letters: Letters, shapes: np.ndarray) -> Iterator[np.ndarray]:
        """Whether each filter holds the word, and which swaps of endings lead to a listed word or lemma."""
        words, cuts, keys = self.swaps.keys(letters)
        whole = words[cuts == 0]
        for name, held in ("word", self.words), ("common", self.common), ("lemma", self.lemmas):
            if held:
                yield _features(whole, conjoin(f"is {name}", shapes[whole], held.holds(keys[cuts == 0, 0])))
        for name, held in ("word", self.words), ("lemma", self.lemmas):
            if held:
                hits = held.holds(keys)
                hits[np.arange(len(cuts)), cuts] = False
                swaps, endings = np.nonzero(hits)
                rows = words[swaps]
                values = 0.7 * (np.bincount(rows)[rows] / 4 + 1) ** -0.5
                yield _features(rows, conjoin(f"swap to {name}", cuts[swaps], endings), values)
                yield _features(rows, conjoin(f"sister {name}", endings), values)

    def to_state(self) -> State:
        filters = [held.blocks for held in (self.words, self.common, self.lemmas)]
        return {"dictionary": self.dictionary.to_state(), "endings": self.swaps.endings, "filters": filters}

    @classmethod
    def from_state(cls, state: State) -> "DictionaryFeatures":
        filters = [WordFilter(blocks.astype(np.uint64, casting="no")) for blocks in state["filters"]]
        return cls(DictionaryIndex.from_state(state["dictionary"]), SuffixSwaps(state["endings"]), *filters)


def _features(words: np.ndarray, keys: np.ndarray, values: np.ndarray | float = 1) -> np.ndarray:
    return records(FEATURE, len(words), key=keys, word=words, value=values)


def _endings(lexicon: TaggedLexicon) -> list[str]:
    """No ending, then those that the rules most often add or take away. Without lemmas, the commonest."""
    counts: Counter[str] = Counter()
    for form, _, _, change in lexicon.entries:
        small = lexicon.casing.lower(form)
        counts.update([small[-1:], small[-2:], small[-3:]] if change is None else [change.old_end, change.new_end])
    return ["", *(ending for ending, _ in counts.most_common() if 0 < len(ending) <= 8)][:ENDINGS]
