"""The lemmas that a batch of words might have, as rows of the keys and numbers from which features are made."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Prefix

from ...compiled import kernel
from ...ml.features import RowLayout
from ...ml.index import FeatureIndex
from ...ml.keys import finished_key, joined_key, keys_of, pair_key, template_seed
from ...text.case import Case, Casing, case_of
from ...text.letter_loops import append, edge_keys, string_key
from ...text.letters import Letters
from ...text.tags import Tag, word_class
from ..resources import DictionaryIndex
from . import proposer as hint
from .hyperparameters import HYPER
from .proposer import BASE, SPELLED, Proposer
from .readings import LemmaQuery

DEPTH = 7
"""The number of endings that are counted."""
LONGEST = 12
"""The longest ending that features see."""
MOST_FEATURES = 12

ROW = RowLayout(
    # The word's place and tag, as `_context_of` gives them.
    word_case=1,  # twice its `Case`, and 1 more where a sentence opens
    company=1,
    marks=1,  # the kinds of characters in it that are not letters
    neighbours=2,
    tag=1,
    word_class=1,
    features=MOST_FEATURES,  # or 0
    # The word, in small letters.
    query=1,
    word=1,
    word_length=1,
    word_ends=DEPTH,  # its last 0 to 6 letters
    word_starts=DEPTH,
    past_end=3,  # its ending and 1 to 3 letters more
    past_start=4,  # its changed beginning and 0 to 3 letters more
    # The lemma, in small letters but for `spelling` and `lemma_case`.
    base=1,  # its number among the bases
    capital=1,  # whether the row stands for the base's spellings with capitals
    hints=1,
    lemma=1,
    spelling=1,
    lemma_case=1,
    lemma_length=1,
    lemma_ends=LONGEST + 1,
    lemma_starts=5,
    # The change from the lemma to the word. Old letters are the lemma's, and new ones the word's.
    change=1,
    start_change=1,
    inner_change=1,
    old_end=1,
    new_end=1,
    old_length=1,
    new_length=1,
    start_length=1,
    unchanged=1,
)
"""A candidate. A column holds a key or a small number."""
TAG_COLUMNS = slice(ROW.at.tag, ROW.at.query)

_R, _B = ROW.at, BASE.at
_CHANGE, _START, _INNER = map(template_seed, ["change", "start", "inner"])
_MARKS = "-'’:."


class SpelledCandidates(NamedTuple):
    """A row in `ROW` layout for each spelling of each base, with that base and that spelling."""

    rows: np.ndarray
    bases: list[str]
    lemmas: list[str]

    def take(self, chosen: np.ndarray) -> "SpelledCandidates":
        numbers = chosen.tolist()
        return SpelledCandidates(self.rows[chosen], [self.bases[n] for n in numbers], [self.lemmas[n] for n in numbers])


@dataclass
class CandidateFinder:
    """Words -> bases -> rows.

    Attributes:
        proposer: Finds the bases.
        spellings: A form of the corpus in small letters -> those of its lemmas that have capitals, on a line each.
        dictionary: Suggests more. It may be empty.
        casing: The language's way of changing case.
    """

    proposer: Proposer
    spellings: dict[str, str]
    dictionary: DictionaryIndex
    casing: Casing

    def find(
        self,
        queries: Sequence[LemmaQuery],
        tags: Sequence[Tag],
        hidden: tuple[np.ndarray, FeatureIndex] | None = None,
        own_entry: bool = True,
    ) -> "BaseCandidates":
        """The candidates of some words, each with its tag.

        Args:
            queries: The words.
            tags: A tag or `()` for each.
            hidden: In training, as for `Proposer.propose`.
            own_entry: Whether a word's own entry in the dictionary is seen, which it is not in training on that.
        """
        words = self.casing.lower_all([query.form for query in queries])
        odd = [number for number, word in enumerate(words) if not word.isalpha()]
        suggestions = [(n, words[n][:mark], hint.MARK) for n in odd if (mark := max(map(words[n].rfind, _MARKS))) > 0]
        listed: dict[int, list[str]] = {}
        for number, query in enumerate(queries) if self.dictionary else ():
            for lemma, bit in self._listed(query.form, own_entry):
                suggestions.append((number, self.casing.lower(lemma), bit))
                if bit & SPELLED:
                    listed.setdefault(number, []).append(lemma)
        letters, codes, bases = self.proposer.propose(words, suggestions, hidden)
        text = codes.tobytes().decode("utf-32-le", "surrogatepass")
        if odd:
            bases = _with_the_same_digits(bases, text, words, odd)
        rows = describe(queries, tags, letters, codes, bases)
        return BaseCandidates(self, queries, words, listed, text, bases, rows)

    def _listed(self, word: str, own_entry: bool) -> list[tuple[str, int]]:
        """The dictionary's lemmas for the word, or else for its last part, each with its hint."""
        folded, readings = self.casing.lower(word), self.dictionary.readings
        found = [
            (lemma, hint.LISTED if spelling == word else hint.LISTED_RECASED)
            for spelling in dict.fromkeys([word, folded, self.casing.capitalize(folded)] if own_entry else [])
            for lemma, _ in readings(spelling)
        ]
        for start in () if found else range(2, len(folded) - HYPER.short_part):
            part = folded[start:]
            if of_part := readings(part) + readings(self.casing.capitalize(part)):
                is_long = len(part) >= HYPER.long_part or folded[start - 1] == "-"
                bit = hint.LISTED_LONG_PART if is_long else hint.LISTED_PART
                return [(folded[:start] + lemma, bit) for lemma, _ in of_part]
        return found


class BaseCandidates(NamedTuple):
    """Candidates before they are spelled out: a row for each base, and another if it may have capitals."""

    finder: CandidateFinder
    queries: Sequence[LemmaQuery]
    words: list[str]
    listed: dict[int, list[str]]
    """A word's number -> its lemmas as the dictionary spells them."""
    text: str
    """The letters of all bases."""
    bases: np.ndarray
    rows: np.ndarray

    def spell(self, rows: np.ndarray) -> SpelledCandidates:
        """Spell out these of the rows, which keep their order and may be written to."""
        spans = self.bases[rows[:, _R.base], _B.start : _B.end + 1].tolist()
        bases = [self.text[start:end] for start, end in spans]
        if not len(capitals := rows[:, _R.capital].nonzero()[0]):
            return SpelledCandidates(rows, bases, bases)
        numbers, lemmas, further = rows[:, _R.base].tolist(), bases.copy(), {}
        for row, query, hints in zip(capitals.tolist(), *rows[capitals][:, [_R.query, _R.hints]].T.tolist()):
            options = self._with_capitals(bases[row], query, hints)
            if len(options) == 1:
                lemmas[row] = options[0]
            elif options or (row > 0 and numbers[row - 1] == numbers[row]):  # or its twin in small letters is enough
                further[row] = options
        if further:
            spelled = [(row, option) for row, lemma in enumerate(lemmas) for option in further.get(row, (lemma,))]
            origins, lemmas = [row for row, _ in spelled], [lemma for _, lemma in spelled]
            rows, bases = rows[origins], [bases[row] for row in origins]
        set_spellings(rows, bases, lemmas)
        return SpelledCandidates(rows, bases, lemmas)

    def _with_capitals(self, base: str, query: int, hints: int) -> list[str]:
        """With a capital, spelled as the word is for as long as they agree, and as it is known to be written."""
        form, word, casing = self.queries[query].form, self.words[query], self.finder.casing
        case, options = case_of(form), []
        if case in (Case.TITLE, Case.UPPER):
            options.append(casing.capitalize(base))
        if case in (Case.UPPER, Case.MIXED):
            kept = Prefix.similarity(base, word)
            options.append(form[:kept] + base[kept:])
        if hints & SPELLED:
            known = self.finder.spellings.get(word, "").split("\n") if hints & hint.SAME_FORM else []
            options += [lemma for lemma in known + self.listed.get(query, []) if casing.lower(lemma) == base]
        return [lemma for lemma in dict.fromkeys(options) if lemma != base]


def set_spellings(rows: np.ndarray, bases: Sequence[str], lemmas: Sequence[str]) -> None:
    """Enter in each row how its lemma is spelled, where that is not in small letters."""
    if cased := [row for row, (base, lemma) in enumerate(zip(bases, lemmas)) if base != lemma]:
        spellings = [lemmas[row] for row in cased]
        rows[cased, _R.spelling] = Letters(spellings).keys().view(np.int64)
        rows[cased, _R.lemma_case] = list(map(case_of, spellings))


def describe(
    queries: Sequence[LemmaQuery], tags: Sequence[Tag], words: Letters, codes: np.ndarray, bases: np.ndarray
) -> np.ndarray:
    """The rows in `ROW` layout for bases in `BASE` layout, whose letters are `codes`."""
    contexts = bytearray().join(
        [part for query, tag in zip(queries, tags) for part in (_context_of(query), tag_keys(tag))]
    )
    rows, edges = np.empty((2 * len(bases), ROW.width), np.int64), np.empty((2, LONGEST + 1), np.int64)
    columns = np.frombuffer(contexts, np.int64).reshape(len(queries), -1)
    return rows[: _describe(columns, words.codes, words.starts, words.ends, codes, bases, edges, rows)]


def _context_of(query: LemmaQuery) -> bytes:
    """The columns of `ROW` before the tag."""
    form, initial, company, before, after, _ = query
    marks = "" if form.isalpha() else "".join(sorted({"0" if s.isdigit() else s for s in form if not s.isalpha()}))
    return _context_keys(2 * case_of(form) + initial, company, marks.lower(), before, after)


@lru_cache(maxsize=2**12)
def _context_keys(word_case: int, company: int, *texts: str) -> bytes:
    return np.array([word_case, company, *keys_of(texts).tolist()], np.int64).tobytes()


@lru_cache(maxsize=2**15)
def tag_keys(tag: Tag) -> bytes:
    """The `TAG_COLUMNS`."""
    keys = keys_of(["|".join(tag), "|".join(word_class(tag) or tag), *tag[:MOST_FEATURES]])
    return keys.tobytes().ljust(8 * (2 + MOST_FEATURES), b"\0")


def _with_the_same_digits(bases: np.ndarray, text: str, words: list[str], odd: list[int]) -> np.ndarray:
    """Numbers stay as they are, unless the corpus or the dictionary knows better of this very word."""
    is_odd = np.zeros(len(words), bool)
    is_odd[odd] = True
    rows = (is_odd[bases[:, _B.word]] & (bases[:, _B.hints] & SPELLED == 0)).nonzero()[0]
    spans = zip(rows.tolist(), bases[rows, : _B.end + 1].tolist())
    changed = [row for row, (word, start, end) in spans if _digits(text[start:end]) != _digits(words[word])]
    return np.delete(bases, changed, axis=0) if changed else bases


def _digits(word: str) -> str:
    return "" if word.isalpha() else "".join(filter(str.isdigit, word))


@kernel
def _describe(
    contexts: np.ndarray,
    codes: np.ndarray,
    starts: np.ndarray,
    ends: np.ndarray,
    base_codes: np.ndarray,
    bases: np.ndarray,
    edges: np.ndarray,
    rows: np.ndarray,
) -> int:
    """Describe each base, and once more if it may have capitals.

    Args:
        contexts: The first columns of each word's rows, shape (words, columns).
        codes: The letters of the words.
        starts: Where each word begins.
        ends: Where it ends.
        base_codes: The letters of the bases.
        bases: In `BASE` layout.
        edges: Room for the keys of one word's endings and beginnings, shape (2, LONGEST + 1).
        rows: Filled in `ROW` layout, shape (2 * bases, columns).

    Returns:
        The number of rows.
    """
    count, word = 0, -1
    for number in range(len(bases)):
        base, row = bases[number], rows[count]
        at, end, first, last = base[_B.start], base[_B.end], base[_B.word_cuts], base[_B.word_cuts + 3]
        is_same_word, word = base[_B.word] == word, base[_B.word]
        start, stop, size = starts[word], ends[word], ends[word] - starts[word]
        if is_same_word:
            append(rows[count - 1], 0, _R.past_end, row, 0)
        else:
            append(contexts[word], 0, _R.query, row, 0)
            row[_R.query], row[_R.word], row[_R.word_length] = word, string_key(codes, start, stop), size
            edge_keys(codes, stop - 1, -1, size, edges[0])
            edge_keys(codes, start, 1, size, edges[1])
            append(edges[0], 0, DEPTH, row, _R.word_ends)
            append(edges[1], 0, DEPTH, row, _R.word_starts)
        for more in range(3):
            row[_R.past_end + more] = edges[0, min(size - last + 1 + more, LONGEST)]
        for more in range(4):
            row[_R.past_start + more] = edges[1, min(first + more, LONGEST)]

        row[_R.base], row[_R.capital], row[_R.hints] = number, 0, base[_B.hints]
        row[_R.lemma] = row[_R.spelling] = base[_B.key]
        row[_R.lemma_case], row[_R.lemma_length] = 0, end - at
        edge_keys(base_codes, end - 1, -1, end - at, row[_R.lemma_ends : _R.lemma_starts])
        edge_keys(base_codes, at, 1, end - at, row[_R.lemma_starts : _R.change])

        old_start = string_key(base_codes, at, at + base[_B.base_cuts])
        old_inner = string_key(base_codes, at + base[_B.base_cuts + 1], at + base[_B.base_cuts + 2])
        old_end = string_key(base_codes, at + base[_B.base_cuts + 3], end)
        new_start = string_key(codes, start, start + first)
        new_inner = string_key(codes, start + base[_B.word_cuts + 1], start + base[_B.word_cuts + 2])
        new_end = string_key(codes, start + last, stop)
        change = _CHANGE
        for part in (old_start, new_start, old_inner, new_inner, old_end, new_end):
            change = joined_key(change, part)
        row[_R.change] = finished_key(change)
        row[_R.start_change] = pair_key(_START, old_start, new_start)
        row[_R.inner_change] = pair_key(_INNER, old_inner, new_inner)
        row[_R.old_end], row[_R.old_length] = old_end, end - at - base[_B.base_cuts + 3]
        row[_R.new_end], row[_R.new_length], row[_R.start_length] = new_end, size - last, first
        row[_R.unchanged] = (old_start | new_start | old_inner | new_inner | old_end | new_end) == 0

        count += 1
        if row[_R.word_case] > 1 or row[_R.hints] & SPELLED:
            append(row, 0, len(row), rows[count], 0)
            rows[count, _R.capital] = 1
            count += 1
    return count
