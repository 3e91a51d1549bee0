"""From training data to a tagger."""

from collections import Counter
from zlib import crc32

import numpy as np
from scipy.sparse import csr_matrix

from ...data.records import Sentence, Tables, TrainingData, Word
from ...ml.arrays import group_bounds
from ...ml.index import FeatureIndex
from ...ml.network import Network, fresh_network
from ...progress import logger, track
from ...text.case import Casing
from ...text.tags import TagScheme
from ..resources import DictionaryIndex
from .decoding import Calibration
from .descent import TaggedCorpus, descend
from .dictionary_features import DictionaryFeatures
from .features import WordVectors, describe
from .hyperparameters import HYPER
from .lexicon import COUNT, TAG, LexiconEntry, TaggedLexicon
from .lexicon_features import LexiconFeatures
from .model import Tagger
from .scoring import TagScorer
from .tagset import Label, TagSet


def train(data: TrainingData, network: Network, vectors: WordVectors | None = None) -> Tagger | None:
    """Learn from the tagged sentences, or with none from the tagged forms of the lists.

    Args:
        data: Beside a corpus, the tables and words are only evidence.
        network: The network that reads the context. A copy of it is trained.
        vectors: Pretrained word vectors, if there are any.

    Returns:
        None if nothing in the data has a tag.
    """
    tables, scheme = _all_listed(data), data.tag_scheme()
    running_text = [sentence for sentence in data.sentences if any(word.tag for word in sentence)]
    sentences = running_text or _as_sentences(tables, scheme, HYPER.listed_words)
    if not sentences:
        return None
    tokens = [word for sentence in sentences for word in sentence]
    casing = Casing.detect(word.form for word in tokens)
    labels, entries = _entries(tokens, casing)
    counts = Counter(entry for word in tokens if (entry := entries.get(word)))
    tag_counts = np.bincount([entry.tag for entry in counts], list(counts.values()))
    tagset = TagSet(labels, scheme).with_common_links(tag_counts, HYPER.most_links)
    lexicon = LexiconFeatures(TaggedLexicon.build(counts, tagset, casing, {}))
    lists = DictionaryFeatures.build(tables if running_text else Tables(), data.words, lexicon.lexicon)
    places = {entry: place for place, entry in enumerate(counts)}
    numbers = np.array([places[entries[word]] if word in entries else -1 for word in tokens])
    index, corpus = _jackknife(sentences, numbers, lexicon, lists, vectors)
    logger.info("Learning %d tags from %d words, with %d features", len(tagset), len(tokens), len(index))
    network = fresh_network(network)
    scorer = TagScorer(descend(corpus, tagset, network), tagset, network)
    closers, listed = (_closers(sentences), None) if running_text else ([], DictionaryIndex.build(tables))
    calibration = Calibration(1.0, HYPER.marginal_temperature, HYPER.class_weight)
    tagger = Tagger(lexicon, lists, vectors, index, scorer, closers, listed, calibration)
    tagger.guess(tokens[0].form)  # on a fresh install, this compiles a loop that the first text would wait for
    return tagger


def _jackknife(
    sentences: list[Sentence],
    entries: np.ndarray,
    whole: LexiconFeatures,
    lists: DictionaryFeatures,
    vectors: WordVectors | None,
) -> tuple[FeatureIndex, TaggedCorpus]:
    """Describe each stretch of the corpus by a lexicon of the others, so that it has unknown words as new text does.

    `entries` has each token's place in the lexicon, or -1.
    """
    forms, lexicon = [word.form for sentence in sentences for word in sentence], whole.lexicon
    features: list[np.ndarray] = []
    votes: list[np.ndarray] = []
    types, described = [], 0
    for fold in track(np.array_split(np.arange(len(forms)), min(HYPER.folds, len(forms))), "Describing words"):
        others = lexicon.columns[COUNT] - np.bincount(entries[fold] + 1, minlength=lexicon.columns.shape[1] + 1)[1:]
        rows: dict[str, int] = {}
        types += [described + rows.setdefault(form, len(rows)) for form in forms[fold[0] : fold[-1] + 1]]
        evidence = describe(list(rows), LexiconFeatures(lexicon, others, whole), lists, vectors)
        for found, all_found in (evidence.features, features), (evidence.votes, votes):
            found["word"] += described
            all_found.append(found.take(np.argsort(found["word"], kind="stable")))
        described += len(rows)
    keys, words, values = (np.concatenate([part[name] for part in features]) for name in ("key", "word", "value"))
    index = FeatureIndex.fit(keys, min_count=min(1 + len(forms) // 200, 3))  # rarer features only memorise
    columns = index.columns(keys)
    kept, all_votes, most = columns >= 0, np.concatenate(votes), HYPER.longest_sentence
    sizes = [min(len(sentence) - start, most) for sentence in sentences for start in range(0, len(sentence), most)]
    return index, TaggedCorpus(
        csr_matrix((values[kept], columns[kept], group_bounds(words[kept], described)), (described, len(index))),
        all_votes,
        group_bounds(all_votes["word"], described),
        np.array(types),
        np.append(lexicon.columns[TAG], -1)[entries],
        np.cumsum([0, *sizes]),
    )


def _entries(tokens: list[Word], casing: Casing) -> tuple[list[Label], dict[Word, LexiconEntry]]:
    words = [word for word in dict.fromkeys(tokens) if word.xpos or word.tag]
    empty = "_" if any(word.morph for word in words) else ""
    numbers: dict[Label, int] = {}
    tags = [numbers.setdefault(Label(word.pos, word.morph or empty, word.xpos), len(numbers)) for word in words]
    return list(numbers), {word: LexiconEntry.of(word.form, word.lemma, tag, casing) for word, tag in zip(words, tags)}


def _all_listed(data: TrainingData) -> Tables:
    """The tables, and the tagged words as rows with no lemma."""
    if not data.words.tags:
        return data.tables
    forms, tags = zip(*((word, tag) for word, tags in data.words.tags.items() for tag in tags))
    return Tables(data.tables.lemmas + [""] * len(forms), [*data.tables.forms, *forms], [*data.tables.tags, *tags])


def _as_sentences(tables: Tables, scheme: TagScheme, most: int) -> list[Sentence]:
    """A sample of the tagged rows, by lemma, with every tag in it.

    Half the lemmas have their forms side by side, and so in one fold: the model meets unknown lemmas too.
    """
    labels = {text: Label.of(scheme.parse(text), scheme) for text in dict.fromkeys(tables.tags) if scheme.parse(text)}
    stride = sum(map(labels.__contains__, tables.tags)) // most + 1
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
