"""Boundaries between morphs, learned from a word list or from examples."""

import random
from collections import Counter, defaultdict
from collections.abc import Callable
from itertools import accumulate
from pathlib import Path
from statistics import fmean
from typing import Any

from spacy.scorer import PRFScore

from spacy_wwm.data.lists import read_segmentations, read_words

from .results import Figures
from .training import clock, fit

TEST_WORD_COUNT = 10
MORFESSOR_TYPES = 100_000


def unsupervised(lang: str, words: Path, gold: Path, config: dict[str, Any]) -> Figures:
    """As in Xu et al. (2018), the test words join the list, without their boundaries."""
    counts = Counter(read_words(words, lang).counts)
    counts.update(dict.fromkeys(read_segmentations(gold), TEST_WORD_COUNT))
    nlp, costs = fit(lang, ["wwm_segmenter"], config, words=counts)
    segment = nlp.get_pipe("wwm_segmenter").segment
    return boundary_scores(segment, gold) | {"pair_f1": pair_f1(segment, gold)} | costs


def few_words(lang: str, words: Path, gold: Path, size: int) -> Figures:
    """The list has no counts, and only the test words and the language's `size` commonest."""
    common = [word for word, _ in Counter(read_words(words, lang).counts).most_common(size)]
    nlp, costs = fit(lang, ["wwm_segmenter"], words=sorted({*common, *read_segmentations(gold)}))
    return boundary_scores(nlp.get_pipe("wwm_segmenter").segment, gold) | costs


def supervised(lang: str, train: Path, test: Path, **inputs: Path) -> Figures:
    nlp, costs = fit(lang, ["wwm_segmenter"], segmentations=train, **inputs)
    return boundary_scores(nlp.get_pipe("wwm_segmenter").segment, test) | costs


def morfessor_baseline(words: Path, gold: Path) -> Figures:
    """Default settings, on the commonest word types and the test words, each counted once."""
    import morfessor

    common = [word for word, _ in Counter(read_words(words).counts).most_common(MORFESSOR_TYPES)]
    types = dict.fromkeys([*common, *read_segmentations(gold)])
    random.seed(0)
    morfessor.utils.show_progress_bar = False
    model = morfessor.BaselineModel()
    costs: Figures = {}
    with clock(costs, "train_s"):
        model.load_data((1, word) for word in types)
        model.train_batch()
    return boundary_scores(lambda word: model.viterbi_segment(word)[0], gold) | costs


def boundary_scores(segment: Callable[[str], list[str]], gold: Path) -> Figures:
    """Summed over all words. Of a word's analyses, the one with most cuts found counts, and then the shortest."""
    score = PRFScore()
    for word, analyses in read_segmentations(gold).items():
        if "".join(morphs := segment(word)) != word:
            raise ValueError(f"the morphs {morphs} are not those of {word!r}")
        found = _cuts(morphs)
        score.score_set(found, min(map(_cuts, analyses), key=lambda cuts: (len(found - cuts), len(cuts))))
    return {"precision": 100 * score.precision, "recall": 100 * score.recall, "f1": 100 * score.fscore}


def pair_f1(segment: Callable[[str], list[str]], gold: Path) -> float:
    """Morpho Challenge's kind of measure: two words should share a morph just where their gold analyses do.

    All pairs count, not a sample. A morph is its own label, and a word has the morphs of its first gold analysis.
    """
    analyses = read_segmentations(gold)
    found, wanted = [set(segment(word)) for word in analyses], [set(own[0]) for own in analyses.values()]
    precision, recall = _confirmed(found, wanted), _confirmed(wanted, found)
    return 200 * precision * recall / (precision + recall or 1)


def _confirmed(claims: list[set[str]], judges: list[set[str]]) -> float:
    """The share of the pairs that a claimed morph links which the judge links too: a mean over morphs, then words."""
    holders = defaultdict(list)
    for word, morphs in enumerate(claims):
        for morph in morphs:
            holders[morph].append(word)
    of_words = []
    for word, morphs in enumerate(claims):
        partners = [[other for other in holders[morph] if other != word] for morph in morphs]
        shares = [fmean(bool(judges[word] & judges[other]) for other in others) for others in partners if others]
        if shares:
            of_words.append(fmean(shares))
    return fmean(of_words) if of_words else 0.0


def _cuts(morphs: list[str]) -> set[int]:
    return set(accumulate(map(len, morphs[:-1])))
