"""From a treebank's sentences to a tokenizer's model."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...data.records import SurfaceToken, Word
from ...limits import MAX_WORD_LENGTH
from ...ml.arrays import group_starts
from ...ml.index import FeatureIndex
from ...ml.loglinear import Ranker
from ...progress import logger
from . import characters as chars
from . import lexicon as facts
from .characters import MARGIN
from .clitics import NO_RULES, CliticRule, compose_rules, extract_rules, whole_rules
from .decisions import BACK, BREAKS, DECISION, FRONT, GAPS, KEYS, PLACE, PRIOR, SPLITS
from .hyperparameters import HYPER
from .lexicon import FactCounter, FactTable, offsets_of
from .model import TEMPLATES, TokenizerModel

Sentences = list[list[SurfaceToken]]
Analyses = dict[SurfaceToken, tuple[CliticRule, CliticRule]]
_EXAMPLES = 3
_UNTRAINED = Ranker(FeatureIndex(np.zeros(0, np.uint64)), np.zeros(0))


class Fold(NamedTuple):
    """A stretch of the corpus as running text.

    Attributes:
        text: As `characters.describe` gives it, with margins, shape (3, characters).
        boundaries: 1 at each boundary of a token and -1 inside one, shape (characters,).
        breaks: 1 where a token opens a sentence, 0 where not, and -1 where it is no example, shape (tokens + 4,).
    """

    surface: list[SurfaceToken]
    text: np.ndarray
    boundaries: np.ndarray
    breaks: np.ndarray


def train(sentences: Sentences, exceptions: Iterable[str] = ()) -> TokenizerModel:
    """Learn the three decisions, each from the right answers to the one before.

    Args:
        sentences: The treebank, in order.
        exceptions: Abbreviations and other strings that are one token by some other source. They are evidence.
    """
    fold = cache(chars.fold)
    regular = cache(lambda text: chars.regularize(text)[0])
    sentences = [[_regular(token, regular) for token in sentence] for sentence in sentences]
    open_gaps = _open_gaps(sentences)
    sentences = [_join_rare_cuts(sentence, open_gaps) for sentence in sentences]
    bounds = np.linspace(0, len(sentences), min(HYPER.folds, len(sentences)) + 1).astype(int)
    parts = [sentences[start:end] for start, end in pairwise(bounds)]
    tokens = [token for sentence in sentences for token in sentence]
    analyses = _analyses(tokens, fold)
    uses: dict[CliticRule, list[str]] = defaultdict(list)
    for token, pair in analyses.items():
        for rule in set(pair) - set(NO_RULES):
            uses[rule].append(f"{token.text} -> {' '.join(word.form for word in token.words)}")
    counts = Counter(rule for token in tokens for rule in analyses.get(token, ()) if rule not in NO_RULES)
    rules = [*NO_RULES, *counts, *compose_rules(counts, HYPER.most_composed_rules)]
    logger.info("Learning to tokenize from %d tokens, with %d rules for clitics", len(tokens), len(counts))

    index, known, without = _count_facts(parts, exceptions, fold).tables()
    untrained = TokenizerModel(open_gaps, index, known, rules, [], dict.fromkeys(TEMPLATES, _UNTRAINED), TEMPLATES)
    folds = list(map(_fold, parts))
    logs = [_items(untrained, part, FactTable(index.table, others)) for part, others in zip(folds, without)]
    splits, offered = _train_splits(folds, logs, rules, analyses)
    rankers = {
        "gaps": _fit_logistic(GAPS, logs, [part.boundaries > 0 for part in folds], HYPER.gap_l2),
        "breaks": _fit_logistic(BREAKS, logs, [part.breaks for part in folds], HYPER.sentence_l2),
    }
    usage = [
        (counts[rule], int(chances), list(dict.fromkeys(uses[rule]))[:_EXAMPLES])
        for rule, chances in zip(rules, offered)
    ]
    return TokenizerModel(open_gaps, index, known, rules, usage, rankers | {"splits": splits}, TEMPLATES)


def _regular(token: SurfaceToken, regular: Callable[[str], str]) -> SurfaceToken:
    """In regular spelling, and without the empty words, written `_`, that some treebanks have in a token."""
    words = [word for word in token.words if word.form != "_"] or token.words
    return SurfaceToken(
        regular(token.text), token.space, tuple(Word(regular(w.form), pos=w.pos or w.xpos) for w in words)
    )


def _open_gaps(sentences: Sentences) -> np.ndarray:
    """For `features.decide_gaps`: letters are parted, and spaces bridged, only where the treebank does so often."""
    part = _fold(sentences)
    kinds, inside = part.text[chars.KIND], part.boundaries < 0
    pairs = kinds[:-1] * chars.KINDS + kinds[1:]
    cuts, all_pairs = (np.bincount(pairs, weights, chars.KINDS**2) for weights in (~inside[1:], None))
    touching = (cuts >= HYPER.unspaced_share * all_pairs) & (cuts > 1)
    spaces = np.flatnonzero(inside & (kinds == chars.SPACE))
    bridged = np.bincount(kinds[spaces - 1] * chars.KINDS + kinds[spaces + 1], minlength=chars.KINDS**2)
    open_gaps = np.stack([touching, bridged >= HYPER.least_spaced_tokens]).reshape(2, chars.KINDS, chars.KINDS)
    open_gaps[0, : chars.DIGIT] = open_gaps[0, :, : chars.DIGIT] = True
    return open_gaps


def _join_rare_cuts(sentence: list[SurfaceToken], open_gaps: np.ndarray) -> list[SurfaceToken]:
    """Tokens that touch where the model of gaps is not asked, such as `can|not`, become one multi-word token."""
    joined = sentence[:1]
    for token in sentence[1:]:
        last = joined[-1]
        if not last.space and not open_gaps[0, _kind(last.text[-1]), _kind(token.text[0])]:
            joined[-1] = SurfaceToken(last.text + token.text, token.space, last.words + token.words)
        else:
            joined.append(token)
    return joined


@cache
def _kind(sign: str) -> int:
    return int(chars.describe(sign)[chars.KIND, 0])


def _count_facts(parts: Sequence[Sentences], exceptions: Iterable[str], fold: Callable[[str], str]) -> FactCounter:
    counter = FactCounter(len(parts))
    for text in exceptions:
        counter.add(fold(text), facts.LISTED, -1)
    for number, sentences in enumerate(parts):
        for sentence in sentences:
            first = next((token for token in sentence if token.text[0].isalnum()), sentence[0])
            counter.add(fold(first.text), facts.FIRST, number)
            for token in sentence:
                if len(token.words) == 1:
                    counter.add(fold(token.text), facts.UNSPLIT, number)
                if token.text[0].islower() or token is not first:
                    counter.add(fold(token.text), facts.SMALL if token.text[0].islower() else facts.CAPITAL, number)
                for word in token.words:
                    counter.add_word(fold(word.form), word.pos, number)
    return counter


def _fold(sentences: Sentences) -> Fold:
    """A sentence that only its paragraph ends, as a heading does, teaches nothing about running text."""
    surface = [token for sentence in sentences for token in sentence]
    text = chars.describe(chars.with_margins("".join(token.text + token.space for token in surface)))
    starts = MARGIN + offsets_of(len(token.text) + len(token.space) for token in surface)[:-1]
    boundaries = np.where(np.arange(text.shape[1]) < MARGIN, np.int8(1), np.int8(-1))
    boundaries[starts] = boundaries[starts + [len(token.text) for token in surface]] = boundaries[-MARGIN:] = 1
    breaks = np.zeros(len(surface) + 4, np.int64)
    for end, sentence in zip(offsets_of(map(len, sentences))[1:], sentences):
        breaks[2 + end] = -1 if sentence[-1].space == "\n" and sentence[-1].text[-1] not in ".!?" else 1
    return Fold(surface, text, boundaries, breaks)


def _analyses(tokens: Sequence[SurfaceToken], fold: Callable[[str], str]) -> Analyses:
    """Each multi-word token's rules. A change of letters that only one token shows is not taken to be general."""
    counts = Counter(fold(word.form) for token in tokens for word in token.words)
    forms = {
        token: (fold(token.text), [word.form for word in token.words])
        for token in dict.fromkeys(tokens)
        if len(token.words) > 1 and all(len(word.form) <= MAX_WORD_LENGTH for word in token.words)
    }
    analyses = {token: extract_rules(*pair, counts) for token, pair in forms.items() if len(pair[0]) <= MAX_WORD_LENGTH}
    types = Counter(rule for rule, _ in {(rule, forms[token][0]) for token in analyses for rule in analyses[token]})
    for token, pair in analyses.items():
        if any(types[rule] < HYPER.least_rule_types and not rule.spells for rule in pair):
            analyses[token] = whole_rules(*forms[token])
    return analyses


def _items(model: TokenizerModel, part: Fold, lexicon: FactTable) -> np.ndarray:
    """The rows of a `DecisionLog` for a fold, described by the lexicon of the other folds."""
    _, counted = model.decide(part.text, part.boundaries, lexicon)
    _, log = model.decide(part.text, part.boundaries, lexicon, counted.size[0] + 1)
    return log.items[:-1]


def _keys(items: np.ndarray, decision: int) -> np.ndarray:
    return items[:, KEYS : KEYS + len(list(TEMPLATES.values())[decision])].view(np.uint64)


def _fit_logistic(decision: int, logs: list[np.ndarray], answers: list[np.ndarray], l2: float) -> Ranker:
    """A choice between yes and no, each with half of the score. Each fold has an answer for each place, or -1."""
    logs = [items[items[:, DECISION] == decision] for items in logs]
    wanted = np.concatenate([own[items[:, PLACE]] for items, own in zip(logs, answers)])
    items, wanted = np.concatenate(logs)[wanted >= 0], wanted[wanted >= 0]
    if not len(items):
        return _UNTRAINED
    keys, halves = _keys(items, decision), np.tile(np.array([0.5, -0.5], np.float32), len(items))
    return Ranker.fit(
        keys.repeat(2, axis=0),
        np.broadcast_to(halves[:, None], (len(halves), keys.shape[1])),
        np.arange(0, len(halves), 2),
        (wanted > 0).repeat(2) == (halves > 0),
        prior=items[:, PRIOR].repeat(2) * halves,
        l2=l2,
        iterations=HYPER.iterations,
    )


def _train_splits(
    folds: list[Fold],
    logs: list[np.ndarray],
    rules: list[CliticRule],
    analyses: Analyses,
) -> tuple[Ranker, np.ndarray]:
    """The ranker of analyses, and how many tokens each rule fits."""
    numbers = {rule: number for number, rule in enumerate(rules)}
    offered, examples = np.zeros(len(rules), np.int64), []
    for part, items in zip(folds, logs):
        items = items[items[:, DECISION] == SPLITS]
        places, pairs = items[:, PLACE] - 2, items[:, [FRONT, BACK]]
        wanted = np.array([[numbers[rule] for rule in analyses.get(token, NO_RULES)] for token in part.surface])
        right = (pairs == wanted[places]).all(axis=1)
        kept = np.flatnonzero(np.isin(places, places[right]) & (np.bincount(places)[places] > 1))
        first = np.isin(np.arange(len(kept)), group_starts(places[kept]))
        examples.append((items[kept], first, right[kept]))
        for side in pairs.T:
            offered += np.bincount(np.unique(places * len(rules) + side) % len(rules), minlength=len(rules))
    items, first, right = map(np.concatenate, zip(*examples))
    if not len(items):
        return _UNTRAINED, offered
    keys, starts = _keys(items, SPLITS), np.flatnonzero(first)
    l2, iterations = HYPER.multiword_l2, HYPER.iterations
    return Ranker.fit(keys, None, starts, right, prior=items[:, PRIOR], l2=l2, iterations=iterations), offered
