"""Lemmas without pairs: from a list of words and a separate list of lemmas. The default method has three steps.

1. A rule is trusted if its pairs seldom have a better reading. Derivation fails this test: where /X/ -> /erX/ leads
   from `heben` to `erheben`, the word is often a listed lemma itself.
2. The pairs of trusted rules train a ranker, with some of the lemmas hidden so that it learns to back-form them.
3. A back-formed lemma gives way to a listed one where an irregular change is likelier than a new lemma.
"""

import math
from bisect import bisect_left
from collections import defaultdict

import numpy as np

from ...data.records import Tables, WordList
from ...errors import check_choice
from ...ml.arrays import group_starts
from ...ml.index import Occurrences
from ...ml.keys import conjoin, keys_of
from ...ml.loglinear import Ranker
from ...ml.ngram import CharModel
from ...papers.janicki2015.fastss import EditLimits
from ...papers.janicki2015.graph import WordGraph, similar_pairs
from ...papers.janicki2015.optimize import RuleCosts
from ...papers.janicki2015.unsupervised import learn_lemmas
from ...progress import track
from ...rules.costs import Node, RulePrior
from ...rules.index import ChangeIndex
from ...rules.pattern import Change, Rule, extract
from ...text.letters import Letters
from ...text.tags import parse_tag
from .hyperparameters import HYPER
from .train import grow_forest
from .vocabulary import Vocabulary

_BATCH = 50_000


def pair_up(words: WordList, lemmas: WordList, method: str) -> Tables:
    """Find a lemma for each word. What is no word, such as a number, is its own lemma.

    Args:
        words: The inflected forms, with or without tags.
        lemmas: The known lemmas. Others are back-formed. With none at all, a word gets the root of its family.
        method: `"ranked"`, or the paper's `"generative"`.

    Returns:
        A row for each word, or for each of its tags.
    """
    check_choice("method", method, ("ranked", "generative"))
    forms = Vocabulary.of(words)
    listed = Vocabulary.of(lemmas, forms.casing)
    found: dict[Node, str] = {}
    if forms.counts and not listed.counts:
        found, listed = _roots(forms, method), forms
    elif forms.counts and method == "ranked":
        found = _rank_lemmas(forms.nodes(), list(listed.counts))
    elif forms.counts:
        classes = None
        if forms.has_counts and listed.has_counts:
            classes = np.concatenate([listed.node_classes(), forms.node_classes()])
        found, _ = learn_lemmas(forms.nodes(), listed.nodes(), classes)
    tables = Tables()
    for spelling in words.counts:
        word = forms.casing.lower(spelling)
        for tag in words.tags.get(spelling) or [""]:
            lemma = found.get((word, parse_tag(tag))) or next(map(found.get, forms.nodes([word])), None)
            if lemma is None or (lemma == word and spelling in lemmas.counts):
                lemma = spelling
            elif lemma in listed.counts:
                lemma = listed.spelling(lemma)
            else:
                lemma = forms.casing.like(lemma, forms.spelling(word))
            tables.lemmas.append(lemma)
            tables.forms.append(spelling)
            tables.tags.append(tag)
    return tables


def _roots(forms: Vocabulary, method: str) -> dict[Node, str]:
    nodes = forms.nodes()
    _, edges, _ = grow_forest(forms, method, RuleCosts(nodes), EditLimits())
    roots = np.arange(len(nodes))
    roots[edges.words] = edges.bases
    while not np.array_equal(roots, higher := roots[roots]):
        roots = higher
    return {node: nodes[root][0] for node, root in zip(nodes, roots.tolist())}


def _rank_lemmas(words: list[Node], lemmas: list[str]) -> dict[Node, str]:
    """Each word's lemma, by the three steps above. All are in small letters."""
    nodes: list[Node] = [*((lemma, ()) for lemma in lemmas), *words]
    graph = similar_pairs(nodes, EditLimits(), lemmas=len(lemmas))
    graph = graph._replace(words=graph.words - len(lemmas))
    sure = _trusted_edges(graph)
    known = {word: lemmas[base] for base, word in zip(sure.bases.tolist(), sure.words.tolist())}
    shares: dict[Change, float] = defaultdict(float, {Change(): 1 / len(words)})
    for rule, uses in zip(sure.rules, sure.uses().tolist()):
        shares[rule.change] += uses / len(words)

    candidates = _LemmaCandidates(words, lemmas, sorted(shares, key=lambda change: -shares[change]))
    best = candidates.choose(known, hidden_share=max(0.05, 1 - len(known) / len(words)))
    chosen = [candidates.lemmas[row] for row in best]
    new = {word: shares[candidates.changes[row]] for word, row in enumerate(best) if not candidates.listed[row]}
    irregular = _irregular(nodes, lemmas, graph, chosen, new)
    return {node: irregular.get(position, chosen[position]) for position, node in enumerate(words)}


def _trusted_edges(graph: WordGraph) -> WordGraph:
    """The best edge of each word, if its rule is trusted. Soft EM shares each word among its edges."""
    pairs = won = graph.uses()
    for _ in range(10):
        weights = won[graph.labels]
        posteriors = weights / (np.bincount(graph.words, weights)[graph.words] + HYPER.unlisted_weight)
        won = np.bincount(graph.labels, posteriors, len(pairs))
    trusted = (won >= HYPER.min_won_share * pairs) & (won >= HYPER.min_won)
    return graph.take(np.flatnonzero(trusted[graph.labels] & (posteriors > 0.5))).commonest(len(pairs))


class _LemmaCandidates:
    """A row for each lemma that one of the changes gives a word. A word's rows come together."""

    def __init__(self, words: list[Node], lemmas: list[str], changes: list[Change]) -> None:
        index = ChangeIndex((change.reverse() for change in changes), reach=6)
        rows = [
            (position, number, lemma)
            for position, (word, _) in enumerate(track(words, "Looking for lemmas"))
            for lemma, number in {lemma: number for number, lemma in sorted(index.apply(word), reverse=True)}.items()
        ]
        self.words, self.numbers = np.array([row[:2] for row in rows]).T
        self.lemmas, self.changes = [lemma for _, _, lemma in rows], [changes[number] for _, number, _ in rows]
        ids = {lemma: number for number, lemma in enumerate(dict.fromkeys([*lemmas, *self.lemmas]))}
        self.ids = np.array([ids[lemma] for lemma in self.lemmas])
        self.listed = self.ids < len(lemmas)
        spelled, letters = {word for word, _ in words}, Letters([word for word, _ in words])
        self.attested = np.array([lemma in spelled for lemma in self.lemmas])
        self.endings, self.starts = letters.endings(5), letters.beginnings(2)[:, 2]
        self.lengths, self.tags = np.minimum(letters.lengths, 10) // 2, keys_of("|".join(tag) for _, tag in words)
        self.lemma_endings = Letters(list(ids)).endings(5)
        self.alike = {size: Occurrences(self.lemma_endings[: len(lemmas), size]) for size in (3, 4, 5)}

    def features(self, rows: np.ndarray, listed: np.ndarray) -> np.ndarray:
        change, words, endings = self.numbers[rows], self.words[rows], self.lemma_endings[self.ids[rows]]
        listed, attested = listed[rows], self.attested[rows]
        keys = [conjoin(f"ending {size}", change, self.endings[words, size]) for size in range(6)]
        keys += [conjoin(f"lemma {size}", endings[:, size]) for size in range(1, 5)]
        keys += [
            conjoin("start", change, self.starts[words]),
            conjoin("tag", change, self.tags[words]),
            conjoin("tag and ending", change, self.tags[words], self.endings[words, 2]),
            conjoin("length", change, self.lengths[words]),
            conjoin("listed", listed),
            conjoin("listed, by length", listed, self.lengths[words]),
            conjoin("listed, by change", listed, change),
            conjoin("attested", listed, attested, change == 0),
            conjoin("attested, by change", listed, attested, change),
        ]
        for size, count in self.alike.items():
            others = count(endings[:, size]) - self.listed[rows]
            keys.append(conjoin(f"lemmas that end alike {size}", np.log2(others + 1).astype(np.int64)))
        return np.stack(keys, axis=1)

    def choose(self, known: dict[int, str], hidden_share: float) -> list[int]:
        """The best row of each word, by a ranker that learns from the `known` lemmas of some."""
        right = np.array([known.get(word) == lemma for word, lemma in zip(self.words.tolist(), self.lemmas)])
        random = np.random.default_rng(0)
        examples = np.flatnonzero(np.isin(self.words, random.permutation(self.words[right])[: HYPER.max_examples]))
        scores = self.listed - self.numbers / (self.numbers.max() + 1)
        if len(examples):
            draws = random.random(self.ids.max() + 1)[self.ids]  # each word is seen twice, with other lemmas hidden
            keys = np.vstack([self.features(examples, self.listed & (d >= hidden_share)) for d in (draws, 1 - draws)])
            groups = group_starts(self.words[examples])
            starts, labels = np.r_[groups, groups + len(examples)], np.tile(right[examples], 2)
            ranker = Ranker.fit(keys, None, starts, labels, l2=HYPER.pairing_l2, iterations=HYPER.pairing_iterations)
            batches = np.array_split(np.arange(len(right)), len(right) // _BATCH + 1)
            scores = np.concatenate([ranker.scores(self.features(rows, self.listed)) for rows in batches])
        return np.lexsort((-scores, self.words))[group_starts(self.words)].tolist()


def _irregular(
    nodes: list[Node], lemmas: list[str], graph: WordGraph, chosen: list[str], new: dict[int, float]
) -> dict[int, str]:
    """Listed lemmas for some of the words whose lemma is `new`, which gives the share of the change that made it.

    The rivals are the word's similar lemmas and its neighbours in the alphabet. EM finds how often they are right.
    """
    letters, prior, ordered, taken = CharModel.fit(lemmas), RulePrior(nodes), sorted(lemmas), set(chosen)
    similar = defaultdict(list)
    for base, position in zip(graph.bases.tolist(), graph.words.tolist()):
        similar[position].append(lemmas[base])

    def cost(lemma: str, word: str) -> float:
        change = extract(lemma, word)
        return prior(Rule(change)) + HYPER.taken_cost * (lemma in taken) + math.log(len(lemmas)) if change else math.inf

    rivals, odds = [], []
    for position, share in new.items():
        word = nodes[len(lemmas) + position][0]
        place = bisect_left(ordered, word)
        near = [*similar[position], *ordered[max(place - HYPER.neighbours, 0) : place + HYPER.neighbours]]
        lowest, rival = min((cost(lemma, word), lemma) for lemma in near)
        rivals.append(rival)
        odds.append(-lowest - letters.log_prob(chosen[position]) - math.log(share))
    ratios, irregular = np.exp(np.clip(odds, -30, 30)), 0.5
    for _ in range(20):
        posteriors = irregular * ratios / (irregular * ratios + 1 - irregular)
        irregular = (posteriors.sum() + 0.5) / (len(ratios) + 1)
    return {position: lemma for position, lemma, posterior in zip(new, rivals, posteriors) if posterior > 0.5}
