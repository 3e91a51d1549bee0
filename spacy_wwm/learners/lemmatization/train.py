"""From whatever the user has to a lemmatizer's model."""

from ...data.records import Tables, TrainingData
from ...papers.janicki2015.generative import WholeWordModel
from ...progress import logger
from ...rules.costs import RootModel
from ...text.case import Casing
from ...text.kinds import is_wordlike, scripts_of
from ..resources import DictionaryIndex, Frequencies
from .compound_markers import CompoundMarkerModel, find_sign, without_sign
from .dictionary import DictionaryLemmatizer, DictionaryNotes
from .hyperparameters import HYPER
from .insertion import InsertionGuesser
from .memory import CorpusMemory, Shortcuts
from .model import Deferred, LemmaModel
from .ranker import RankedGuesser
from .readings import corpus_readings, sampled_readings
from .resource_features import ResourceFeatures
from .train_ranker import fit_ranked


def fit(data: TrainingData, method: str, notes: DictionaryNotes | None = None) -> LemmaModel | None:
    """A corpus with lemmas leads, with all else as evidence. Next come `tables`, then bare lists, and then None."""
    seen = corpus_readings(data.sentences)
    tables = data.tables if seen or data.tables else _paired(data, method)
    readings = seen or sampled_readings(tables, HYPER.dictionary_sample)
    if not readings:
        return None
    casing = Casing.detect(reading.form for reading in readings)
    lower = casing.lower
    marked = [reading for reading in readings if is_wordlike(reading.form)]
    sign = find_sign(dict.fromkeys((r.form, r.lemma) for r in marked))
    readings = [r._replace(lemma=without_sign(r.form, r.lemma, sign)[0]) for r in marked] if sign else marked
    triples = list(dict.fromkeys((lower(r.lemma), lower(r.form), r.tag) for r in readings))

    dictionary = DictionaryIndex.build(tables, data.lemmas.counts, notes.folding if notes else None)
    frequencies = Frequencies.build(data.words.counts, casing)
    pairs = dict.fromkeys((form, lemma) for lemma, form, _ in triples)
    resources = ResourceFeatures.fit(pairs, dictionary, frequencies, casing)
    whole_words = WholeWordModel.fit(triples, frequencies if data.words.has_counts else None)
    guesser: RankedGuesser | InsertionGuesser
    if method == "ranked" and readings:
        guesser = fit_ranked(readings, casing, resources, sampled=not seen)
    else:
        listed = list(dict.fromkeys([*tables.lemmas, *data.lemmas.counts]))
        whole_words.add_bases((lower(lemma), ()) for lemma in listed if lower(lemma) not in whole_words.bases)
        spellings = {lower(lemma): lemma for lemma in [*listed, *(r.lemma for r in reversed(readings))]}
        guesser = InsertionGuesser(whole_words, {a: b for a, b in spellings.items() if a != b}, resources)
    return LemmaModel(
        casing,
        sorted(scripts_of("".join(reading.form for reading in readings))),
        dict.fromkeys(filter(None, (word for r in readings for word in (r.query.before, r.query.after)))),
        dict.fromkeys(tag for _, _, tag in triples if tag),
        CorpusMemory.fit(seen) if seen else DictionaryLemmatizer.fit(tables, dictionary, casing, notes),
        guesser,
        Shortcuts.fit(triples) if method == "ranked" and not resources else None,
        resources,
        CompoundMarkerModel.fit(marked, sign, resources) if sign else None,
        Deferred(WholeWordModel, whole_words),
        Deferred(RootModel, RootModel.fit(((form, tag) for _, form, tag in triples), order=1)),
    )


def _paired(data: TrainingData, method: str) -> Tables:
    """Pairs from bare lists (Janicki 2015, section 6.2). A corpus alone that has no lemmas is taken for a mistake."""
    from ..lexicon.pairing import pair_up

    if not (data.words or (data.sentences and data.lemmas)):
        return Tables()
    if not data.lemmas:
        logger.warning(
            "With only `words`, each word gets the base form of its family. These are not dictionary lemmas."
        )
    return pair_up(data.vocabulary(), data.lemmas, method)
