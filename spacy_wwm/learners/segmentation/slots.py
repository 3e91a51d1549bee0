"""A position-class model of words, which finds affixes where a list is too short to show what is built on what.

    word = prefix? prefix? prefix? stem suffix? suffix? suffix? (stem suffix? suffix? suffix?)*

Each affix slot has its own distribution over short strings. A stem is one that other words have, or a new one that a
letter bigram model spells. Training is EM in which each word is analysed under the counts of all the others, so a
morph is worth something only if it recurs. The model is not saved: its cuts teach a boundary model.
"""

from collections.abc import Sequence

import numpy as np

from ...ml.chain import Lattice
from ...ml.index import number
from ...ml.ngram import CharModel
from ...ml.spans import Substrings, WordBatch
from ...progress import track
from .hyperparameters import HYPER
from .trie import pair_grams


class AffixSlot:
    """The substrings that may fill one slot, and the probability of each.

    Args:
        spans: Their numbers among the batch's substrings, shape (arcs,).
        morphs: A number for each distinct string among them, shape (arcs,).
        prior: The probability of each as a string of letters, shape (arcs,).
        first_counts: What each counts for at the start, shape (arcs,).
    """

    def __init__(self, spans: np.ndarray, morphs: np.ndarray, prior: np.ndarray, first_counts: np.ndarray) -> None:
        self.spans, self._morphs, self._prior = spans, morphs, HYPER.affix_concentration * prior
        counts = np.bincount(morphs, first_counts)
        self._probabilities = (counts[morphs] + self._prior) / (counts.sum() + HYPER.affix_concentration)
        self.filled = HYPER.first_filled

    def scores(self) -> np.ndarray:
        """The log probability of filling the slot with each substring, shape (arcs,)."""
        return np.log(self.filled * self._probabilities)

    def update(self, uses: np.ndarray, skips: float) -> None:
        """Re-estimate from the expected uses of each arc, shape (arcs,), and the times that the slot stays empty."""
        counts = np.bincount(self._morphs, uses)
        others = np.maximum(counts[self._morphs] - uses - HYPER.affix_discount, 0)
        total = (counts**HYPER.affix_exponent).sum() + HYPER.affix_concentration
        self._probabilities = (others**HYPER.affix_exponent + self._prior) / total
        self.filled = (uses.sum() + 1) / (uses.sum() + skips + 2)


class StemModel:
    """The probability of each of some substrings as a stem.

    Args:
        letters: The words.
        spans: Substrings of them, each array of shape (stems,).
    """

    def __init__(self, letters: WordBatch, spans: Substrings) -> None:
        self._starts, self._ends = spans.starts, spans.ends
        self._morphs, _ = number(letters.between(spans.starts, spans.ends))
        # For each letter, three bigrams: with the letter before it, as a stem's first letter, and as a stem's last.
        codes, edge = letters.codes, np.full_like(letters.codes, WordBatch.EDGE)
        before, after = np.array([np.roll(codes, 1), edge, codes]), np.array([codes, codes, edge])
        pairs, self._pairs = np.unique((before << np.uint64(32) | after).ravel(), return_inverse=True)
        self._grams = pair_grams(pairs)
        lengths = np.arange(1, HYPER.max_stem_length + 1)
        gamma = lengths ** (HYPER.stem_shape - 1) * np.exp(-lengths * HYPER.stem_shape / HYPER.stem_length)
        self._of_length = np.log(gamma / gamma[HYPER.min_stem_length - 1 :].sum())[spans.ends - spans.starts - 1]
        self._probabilities = self._spelled(1 / np.bincount(spans.words)[spans.words])

    def scores(self) -> np.ndarray:
        """Log probabilities, shape (stems,)."""
        return np.log(self._probabilities + 1e-300)

    def update(self, first: np.ndarray, later: np.ndarray) -> None:
        """Re-estimate from each substring's expected uses as a word's first stem and as a later one, shape (stems,).

        Only a first stem supports other words' stems. Otherwise a common run of suffixes would pass for a stem.
        """
        counts = np.bincount(self._morphs, first + later)
        others = np.maximum(np.bincount(self._morphs, first)[self._morphs] - first, 0)
        new = np.minimum(counts, 1).sum() / counts.sum()
        spelled = self._spelled((first + later) / np.maximum(counts, 1)[self._morphs])
        self._probabilities = new * spelled + HYPER.known_stem * (1.05 - new) * others / counts.sum()

    def _spelled(self, weights: np.ndarray) -> np.ndarray:
        """The probability of each stem as a new one, under a letter model of the stems with these weights."""
        size = len(self._pairs) // 3
        firsts, lasts = np.bincount(self._starts, weights, size), np.bincount(self._ends - 1, weights, size)
        inner = np.cumsum(firsts - lasts) - firsts + lasts
        counts = np.bincount(self._pairs, np.r_[inner, firsts, lasts]).round().astype(np.int64)
        model = CharModel.from_grams({gram: count for gram, count in zip(self._grams, counts.tolist()) if count}, 2)
        of_inner, of_first, of_last = np.log(list(map(model.probability, self._grams)))[self._pairs].reshape(3, -1)
        # The bigrams imply a geometric distribution of lengths, which gives way to the gamma distribution.
        stop = firsts.sum() / (firsts.sum() + inner.sum() + 1)
        sums = np.cumsum(of_inner - np.log(1 - stop))
        spelling = of_first[self._starts] + sums[self._ends - 1] - sums[self._starts] + of_last[self._ends - 1]
        return np.exp(spelling - np.log(stop) + self._of_length)


class SlotModel:
    """The lattice of all analyses of some words. Node (place, k) is reached when the first k slots are passed.

    `arcs` has the substring of each arc that reads a morph, in groups that end at `group_ends`: first stems, later
    stems, and the affixes of each slot.
    """

    def __init__(self, words: Sequence[str]) -> None:
        self._letters = letters = WordBatch(words)
        self._spans = spans = letters.substrings(HYPER.max_stem_length)
        self._lengths = spans.ends - spans.starts
        before, after = spans.starts - letters.starts[spans.words], letters.ends[spans.words] - spans.ends
        self._stem_spans = np.flatnonzero((self._lengths >= HYPER.min_stem_length) | (before + after == 0))
        self._later_stems = np.flatnonzero(before[self._stem_spans] >= HYPER.min_stem_length)
        self._stems = StemModel(letters, Substrings(*(column[self._stem_spans] for column in spans)))
        self._slots = self._affix_slots(before, after)
        self._compounding = HYPER.first_compounding

        # Each group is (substrings, level left, level entered).
        stem, last = HYPER.prefix_slots, len(self._slots) + 1
        levels = [level for level in range(last) if level != stem]
        groups = [(self._stem_spans, stem, stem + 1), (self._stem_spans[self._later_stems], last, stem + 1)]
        groups += [(slot.spans, level, level + 1) for slot, level in zip(self._slots, levels)]
        self.arcs = np.concatenate([rows for rows, _, _ in groups])
        self.group_ends = np.cumsum([len(rows) for rows, _, _ in groups])
        width = last + 1
        sources = [spans.starts[rows] * width + left for rows, left, _ in groups]
        targets = [spans.ends[rows] * width + entered for rows, _, entered in groups]
        # A slot may be skipped at any place, and all those arcs share one score.
        places = np.arange(1, len(letters.codes))
        skips = np.add.outer(levels, places * width).ravel()
        labels = np.arange(len(self.arcs) + len(levels)).repeat([1] * len(self.arcs) + [len(places)] * len(levels))
        bounds = np.r_[letters.starts, len(letters.codes)] * width
        self._lattice = Lattice(bounds, np.hstack([*sources, skips]), np.hstack([*targets, skips + 1]), labels)

    def _affix_slots(self, before: np.ndarray, after: np.ndarray) -> list[AffixSlot]:
        """The prefix slots, then the suffix slots. The arguments count the word's letters around each substring."""
        letters = self._letters
        short = np.flatnonzero(self._lengths <= HYPER.max_slot_length)
        starts, ends, before, after = self._spans.starts[short], self._spans.ends[short], before[short], after[short]
        morphs, _ = number(letters.between(starts, ends))
        common = np.bincount(morphs)[morphs] >= HYPER.min_affix_uses
        _, codes, counts = np.unique(letters.codes, return_inverse=True, return_counts=True)
        sums = np.cumsum(np.log(counts / letters.lengths.sum() / 2)[codes])  # a string is halved for each letter
        prior = np.exp(sums[ends - 1] - sums[starts - 1])

        def slot(fits: np.ndarray, at_edge: np.ndarray) -> AffixSlot:
            rows = np.flatnonzero(common & fits)
            return AffixSlot(short[rows], morphs[rows], prior[rows], at_edge[rows] + HYPER.first_inner_count)

        has_room = after >= HYPER.min_stem_length
        prefixes = [
            slot(has_room & (before <= k * HYPER.max_slot_length), before == 0) for k in range(HYPER.prefix_slots)
        ]
        return prefixes + [slot(before >= HYPER.min_stem_length, after == 0) for _ in range(HYPER.suffix_slots)]

    def fit(self) -> np.ndarray:
        """Train the model on its words, and give the probability of a cut at each of their gaps, shape (gaps,)."""
        for _ in track(range(HYPER.slot_iterations), "Affix slots"):
            self._update(self._lattice.marginals(self.scores())[1])
        uses = self._lattice.marginals(self.scores())[1][: len(self.arcs)]
        return np.minimum(self._letters.sum_at_gaps(self._spans.ends[self.arcs], uses), 1)

    def is_prefixing(self) -> bool:
        """Whether the words have more prefixes than suffixes."""
        filled = [slot.filled for slot in self._slots]
        return bool(sum(filled[: HYPER.prefix_slots]) > sum(filled[HYPER.prefix_slots :]))

    def scores(self) -> np.ndarray:
        """The log weight of each of the `arcs`, and then that of skipping each slot, shape (arcs + slots,)."""
        stems = self._stems.scores()
        scores = [stems, stems[self._later_stems] + np.log(self._compounding)]
        scores += [slot.scores() for slot in self._slots]
        scores.append(np.log([1 - slot.filled for slot in self._slots]))
        return np.concatenate(scores) / HYPER.temperature

    def _update(self, uses: np.ndarray) -> None:
        """The M-step, from the expected uses of all that has one of the `scores`."""
        first, of_later, *of_slots, skips = np.split(uses, self.group_ends)
        self._stems.update(first, np.bincount(self._later_stems, of_later, len(first)))
        self._compounding = (of_later.sum() + 1) / (of_later.sum() + first.sum())
        for slot, own, skipped in zip(self._slots, of_slots, skips):
            slot.update(own, skipped)
