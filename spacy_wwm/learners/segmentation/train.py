"""Training a segmenter: the choice of a method, and the default's parts with and without examples."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...data.records import Segmentations, WordList
from ...ml.index import FeatureIndex
from ...ml.loglinear import Ranker, minimize, softmax
from ...ml.spans import WordBatch
from ...papers.spiegler2010 import Promodes
from ...papers.xu2018.model import Parama, ParamaSettings
from ...progress import logger, track
from ...text.case import Casing
from ...text.kinds import is_wordlike
from .analysis import MorphInventory
from .chains import ChainSegmenter, DerivationChains, sigmoid
from .crf import SegmentationCRF, forward_wordlist, substring_lattice, with_gap_scores
from .features import CRFFeatures, SuccessorVariety, window_keys
from .graph import DerivationGraph, DerivationModel, ExpectedCounts
from .hyperparameters import HYPER, SegmenterSettings
from .model import SegmentationMethod, Segmenter, count_pieces
from .slots import SlotModel
from .spelling import cuts_of, fold, pieces, split_at
from .steps import AffixCandidates, DerivationSteps
from .trie import RootSpelling, Trie
from .wordlist import RankedWords, commonest, oriented, spread

_FEW_WORDS = 1_000

Examples = Mapping[str, list[list[int]]]
"""The alternative cuts of each segmented word."""


class SegmentationData(NamedTuple):
    """Training data, folded and parted at hyphens and numbers."""

    casing: Casing
    counts: dict[str, int]
    examples: dict[str, list[list[int]]]
    """The alternative cuts of each piece of a segmented word."""
    given: dict[str, list[int]]
    """The first analysis of each segmented word."""

    @classmethod
    def prepare(cls, words: WordList, segmentations: Segmentations) -> "SegmentationData":
        casing = Casing.detect(words.counts or segmentations)
        data = cls(casing, count_pieces(words, casing), {}, {})
        for word, analyses in segmentations.items():
            folded, alternatives = fold(word, casing), list(map(cuts_of, analyses))
            data.given.setdefault(folded, alternatives[0])
            for start, piece in pieces(folded) if is_wordlike(word) else ():
                data.counts.setdefault(piece, 1)
                known = data.examples.setdefault(piece, [])
                for cuts in alternatives:
                    if (inner := [cut - start for cut in cuts if 0 < cut - start < len(piece)]) not in known:
                        known.append(inner)
        return data


def train(data: SegmentationData, settings: SegmenterSettings) -> Segmenter:
    """Train the method that the settings name, and list the morphs that it finds.

    Args:
        data: The word list, and any segmented words.
        settings: The component's.
    """
    model = Segmenter(_train_method(data, settings), data.casing, data.counts, data.given, MorphInventory({}, {}, []))
    sample = spread(commonest(data.counts, 5 * HYPER.inventory_words), HYPER.inventory_words)
    model.inventory = MorphInventory.fit(list(map(split_at, sample, model.cuts(sample))), data.counts)
    return model


def _train_method(data: SegmentationData, settings: SegmenterSettings) -> SegmentationMethod:
    counts, examples = data.counts, data.examples
    can_learn = settings.method == "chains" or (settings.method == "promodes" and settings.estimation == "mle")
    learns = can_learn and len(data.given) >= HYPER.min_examples and bool(examples)
    if data.given and not learns:
        logger.warning(
            "The segmenter keeps the %d segmented words as they are given, but does not learn from them. That takes "
            "%d words, and the default method or Promodes by maximum likelihood.",
            len(data.given),
            HYPER.min_examples,
        )
    if len(counts) < _FEW_WORDS and not learns:
        logger.warning("The segmenter has only %d distinct words. It needs about 5,000 to do well.", len(counts))
    if settings.method == "parama":
        return Parama.fit(counts, ParamaSettings.among(asdict(settings)))
    if settings.method == "chains":
        return train_crf(counts, examples) if learns else train_chains(counts)
    if settings.estimation == "mle":
        return Promodes.from_segmentations(examples) if learns else Promodes.from_heuristic(list(counts))
    size = settings.committee_size if settings.estimation == "committee" else 1
    return Promodes.by_em(list(counts), size, settings.seed, settings.learn_boundary_prior)


# Without examples


def train_chains(counts: Mapping[str, int]) -> ChainSegmenter:
    """Learn the slot model and the derivation chains from a word list, and a boundary model from the cuts of each."""
    words = commonest(counts, HYPER.training_words)
    sample = spread(words[: HYPER.long_list], HYPER.slot_words)
    slots = SlotModel(sample)
    slot_boundaries = train_boundaries(window_keys(WordBatch(sample)), slots.fit())

    derivations = train_derivations(counts, words, mirrored=slots.is_prefixing())
    sample = spread(words[: HYPER.long_list], HYPER.boundary_words)
    boundaries = train_boundaries(window_keys(WordBatch(sample)), derivations.probabilities(sample))

    density = min(derivations.model.coverage / HYPER.full_coverage, 1)
    weights = (1 - density) * np.array(HYPER.sparse_weights) + density * np.array(HYPER.dense_weights)
    return ChainSegmenter(derivations, boundaries, slot_boundaries, weights)


def train_derivations(counts: Mapping[str, int], words: Sequence[str], mirrored: bool) -> DerivationChains:
    """Run EM over all derivations of some words.

    Args:
        counts: The whole list, in which bases are looked up.
        words: Those to learn from.
        mirrored: Whether to read them backwards, so that chains of prefixes are handled as chains of suffixes are.
    """
    wordlist = RankedWords(counts, mirrored)
    trie = Trie(oriented(words, mirrored))
    derivable = min(HYPER.derivable / wordlist.fullness**0.5, 1.0)
    model = DerivationModel(AffixCandidates.find(trie, wordlist), RootSpelling.fit(trie), {}, derivable, len(words))
    steps = DerivationSteps(trie, wordlist, model.affixes, trie.index)
    for name, (_, keys) in steps.events().items():
        model.counts[name] = ExpectedCounts(FeatureIndex.fit(keys), np.zeros(0))
    graph = DerivationGraph(steps, wordlist, model)
    flow = graph.first_guess()
    model.coverage = float(flow.sum()) / len(words)
    for iteration in track(range(HYPER.iterations), "Derivations"):
        if iteration == HYPER.listed_only and flow.sum() < HYPER.sparse * len(words):
            flow, model.derivable = flow + graph.bound_guess(), HYPER.derivable_if_sparse
        graph.count(flow)
        posteriors = graph.posteriors(listed_only=iteration < HYPER.listed_only)
        flow, existence = graph.flow(posteriors.steps)
        model.strings = float(existence.sum())
        model.roots = model.roots.with_endings(trie, graph.pairs, existence * posteriors.roots)
    graph.count(flow)
    model.counts = {name: counted.without_negligible() for name, counted in model.counts.items()}
    return DerivationChains(model, wordlist, mirrored)


def train_boundaries(keys: np.ndarray, targets: np.ndarray) -> Ranker:
    """Logistic regression on soft labels.

    Args:
        keys: The features of each gap, shape (gaps, templates).
        targets: The probability of a cut at each, shape (gaps,).
    """
    index = FeatureIndex.fit(keys, min_count=3)
    features = index.matrix(keys)
    scale = (HYPER.boundary_l2 + np.bincount(features.indices, minlength=len(index)) / 8) ** -0.5

    def objective(weights: np.ndarray) -> tuple[float, np.ndarray]:
        scores = features @ (weights * scale).astype(np.float32)
        loss = np.maximum(scores, 0) + np.log1p(np.exp(-np.abs(scores))) - targets * scores
        return float(loss.sum()), scale * (features.T @ (sigmoid(scores) - targets).astype(np.float32))

    weights = minimize(objective, np.zeros(len(index)), HYPER.boundary_l2 * scale**2, HYPER.boundary_iterations)
    return Ranker(index, scale * weights)


# With examples


class GoldAnalyses:
    """The examples' morphs, as numbers among the `substrings` of a batch of their words."""

    def __init__(self, examples: Examples) -> None:
        rows, self._first = [], []  # a row for each morph, and each word's first analysis
        analysis = size = 0
        for word, alternatives in examples.items():
            self._first.append(analysis)
            for rank, cuts in enumerate(alternatives):
                for start, end in pairwise([0, *cuts, len(word)]):
                    rows.append((analysis, size + end * (end - 1) // 2 + start, rank == 0))
                analysis += 1
            size += len(word) * (len(word) + 1) // 2
        self._analyses, self.spans, is_first = np.array(rows).T
        self.in_first_analysis = np.bincount(self.spans, is_first, size)

    def marginals(self, scores: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """As `Lattice.marginals`, over these analyses alone."""
        totals = np.bincount(self._analyses, scores[self.spans])
        shares = softmax(totals, np.array(self._first))
        return np.logaddexp.reduceat(totals, self._first), np.bincount(self.spans, shares[self._analyses], len(scores))


def train_crf(counts: Mapping[str, int], examples: Examples) -> SegmentationCRF:
    """Maximize the probability of giving any of each word's analyses.

    Args:
        counts: The word list, which has the examples' words too.
        examples: The alternative cuts of each segmented word.
    """
    chains, variety = train_chains(counts), SuccessorVariety.fit(commonest(counts, HYPER.variety_words))
    morphs = Counter(morph for word, analyses in examples.items() for morph in split_at(word, analyses[0]))
    features = CRFFeatures(forward_wordlist(chains, counts), variety, dict(morphs))
    letters, gold = WordBatch(list(examples)), GoldAnalyses(examples)
    spans = letters.substrings()
    lattice = substring_lattice(letters, spans)
    inputs = features.extract(letters, spans, chains.probabilities(letters), own=gold.in_first_analysis)

    index = FeatureIndex.fit(np.concatenate([inputs.gap_keys.ravel(), inputs.span_keys[gold.spans].ravel()]))
    of_gaps, of_spans = index.matrix(inputs.gap_keys, inputs.gap_values), index.matrix(inputs.span_keys)
    squares = sum(np.bincount(part.indices, part.data**2, len(index)) for part in (of_gaps, of_spans[gold.spans]))
    scale = (HYPER.crf_l2 + squares / 30) ** -0.5  # so that common and rare features curve the loss alike

    def objective(scaled: np.ndarray) -> tuple[float, np.ndarray]:
        weights = (scaled * scale).astype(np.float32)
        scores = with_gap_scores(letters, spans, of_spans @ weights, of_gaps @ weights)
        (everything, expected), (right, wanted) = lattice.marginals(scores), gold.marginals(scores)
        errors = expected - wanted
        gradient = of_spans.T @ errors.astype(np.float32)
        gradient += of_gaps.T @ letters.sum_at_gaps(spans.ends, errors).astype(np.float32)
        return float(everything.sum() - right.sum()), scale * gradient

    weights = minimize(objective, np.zeros(len(index)), HYPER.crf_l2 * scale**2, HYPER.crf_iterations)
    return SegmentationCRF(chains, features, Ranker(index, scale * weights))
