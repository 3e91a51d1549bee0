"""From training data to a tagger."""

from collections import Counter
from zlib import crc32

import numpy as np
from scipy.sparse import vstack

from ...data.records import Sentence, Tables, TrainingData, Word
from ...ml.loglinear import FeatureIndex
from ...progress import logger, track
from ...text.case import Casing
from ...text.tags import parse_tag
from ..resources import Dictionary
from .features import describe
from .lexicon import Entry, Lexicon
from .network import Network, fresh_network
from .references import References
from .scoring import Scorer
from .tagger import Tagger
from .tagset import Label, TagSet
from .training import Corpus, train
from .witnesses import Witnesses

FOLDS = 10
LONGEST_SENTENCE = 200
LISTED_WORDS = 60_000
"""With no corpus, the weights are learned from about this many of the tagged forms."""


def fit(data: TrainingData, network: Network) -> Tagger | None:
    """None if nothing in the data has a tag."""
    tables = _all_listed(data)
    running_text = [sentence for sentence in data.sentences if any(word.tag for word in sentence)]
    sentences = running_text or _as_sentences(tables)
    if not sentences:
        return None
    tokens = [word for sentence in sentences for word in sentence]
    casing = Casing.detect(word.form for word in tokens)
    tagset, entries = _entries(tokens, casing)
    counts = Counter(entry for word in tokens if (entry := entries.get(word)))
    lexicon = Lexicon(counts, tagset, casing, {})
    references = References.build(tables if running_text else Tables(), data.words, lexicon)
    index, corpus = _jackknife(sentences, entries, lexicon, references)
    logger.info("Learning %d tags from %d words, with %d features", len(tagset), len(tokens), len(index))
    network = fresh_network(network)
    scorer = Scorer(train(corpus, tagset, network), tagset, network)
    closers, listed = (_closers(sentences), None) if running_text else ([], Dictionary.build(tables))
    tagger = Tagger(lexicon, references, index, scorer, closers, listed)
    tagger.guess(tokens[0].form)  # on a fresh install, this compiles a loop that the first text would wait for
    return tagger


def _jackknife(
    sentences: list[Sentence], entries: dict[Word, Entry], lexicon: Lexicon, references: References
) -> tuple[FeatureIndex, Corpus]:
    """Describe each stretch of the corpus by a lexicon of the others, so that it has unknown words as new text does."""
    tokens = [word for sentence in sentences for word in sentence]
    places = {entry: place for place, entry in enumerate(lexicon.entries)}
    numbers = np.array([places[entries[word]] if word in entries else -1 for word in tokens])
    folds, types = [], []
    described = 0
    for fold in track(np.array_split(np.arange(len(tokens)), min(FOLDS, len(tokens))), "Describing words"):
        others = lexicon.counts - np.bincount(numbers[fold] + 1, minlength=len(places) + 1)[1:]
        rows: dict[str, int] = {}
        types += [described + rows.setdefault(word.form, len(rows)) for word in tokens[fold[0] : fold[-1] + 1]]
        described += len(rows)
        folds.append(describe(list(rows), Witnesses(lexicon, others), references))
    keys = np.concatenate([evidence.keys() for evidence in folds])
    index = FeatureIndex.fit(keys, min_count=min(1 + len(tokens) // 200, 3))  # rarer features only memorise
    sizes = [min(len(s) - start, LONGEST_SENTENCE) for s in sentences for start in range(0, len(s), LONGEST_SENTENCE)]
    return index, Corpus(
        vstack([evidence.features(index) for evidence in folds], "csr"),
        vstack([evidence.votes() for evidence in folds], "csr"),
        np.array(types),
        np.append(lexicon.columns[-1], -1)[numbers],
        np.cumsum([0, *sizes]),
    )


def _entries(tokens: list[Word], casing: Casing) -> tuple[TagSet, dict[Word, Entry]]:
    words = [word for word in dict.fromkeys(tokens) if word.xpos or word.tag]
    empty = "_" if any(word.morph for word in words) else ""
    numbers: dict[Label, int] = {}
    tags = [numbers.setdefault(Label(word.pos, word.morph or empty, word.xpos), len(numbers)) for word in words]
    return TagSet(list(numbers)), {word: Entry.of(word.form, word.lemma, tag, casing) for word, tag in zip(words, tags)}


def _all_listed(data: TrainingData) -> Tables:
    """The tables, and the tagged words as rows with no lemma."""
    if not data.words.tags:
        return data.tables
    forms, tags = zip(*((word, tag) for word, tags in data.words.tags.items() for tag in tags))
    return Tables(data.tables.lemmas + [""] * len(forms), [*data.tables.forms, *forms], [*data.tables.tags, *tags])


def _as_sentences(tables: Tables) -> list[Sentence]:
    """A sample of the tagged rows, by lemma, with every tag in it.

    Half the lemmas have their forms side by side, and so in one fold: the model meets unknown lemmas too.
    """
    labels = {text: Label.of(parse_tag(text)) for text in dict.fromkeys(tables.tags) if parse_tag(text)}
    stride = sum(map(labels.__contains__, tables.tags)) // LISTED_WORDS + 1
    missing = set(labels)
    rows = []
    for lemma, form, tag in tables:
        if tag in labels:
            lot = _lot(lemma or form)
            if lot // 2 % stride == 0 or tag in missing:
                missing.discard(tag)
                rows.append((lot if lot % 2 else _lot(form), Word(form, lemma, *labels[tag])))
    return [[word] for _, word in sorted(rows)]


def _lot(word: str) -> int:
    return crc32(word.encode("utf-8", "surrogatepass"))


def _closers(sentences: list[Sentence]) -> list[str]:
    """The signs that mostly stand last in a sentence."""
    last = Counter(sentence[-1].form for sentence in sentences if not sentence[-1].form[0].isalnum())
    anywhere = Counter(word.form for sentence in sentences for word in sentence if word.form in last)
    return [form for form, count in last.items() if 3 * count > 2 * anywhere[form]]
