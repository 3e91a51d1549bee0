"""The systems that annotate a treebank. Each is trained by a function that returns an `Annotator`."""

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import spacy
from spacy.language import Language

from .corpora import Sentence, Word, from_doc, read_treebank, to_doc, to_examples
from .results import Figures
from .training import blank, clock, fit, reloaded


class Annotator(NamedTuple):
    """Only `annotate` is timed: `prepare` and `read` turn a sentence into the system's own structure and back."""

    prepare: Callable[[Sentence], Any]
    annotate: Callable[[list[Any]], list[Any]]
    read: Callable[[Any], Sentence]
    costs: Figures
    sets_tags: bool


def _pipeline(nlp: Language, costs: Figures, gold_tags: bool = False) -> Annotator:
    return Annotator(
        lambda sentence: to_doc(nlp, sentence, tags=gold_tags),
        lambda docs: list(nlp.pipe(docs, batch_size=256)),
        from_doc,
        costs,
        sets_tags=nlp.has_pipe("wwm_tag_guesser") or nlp.has_pipe("morphologizer"),
    )


def train_wwm(
    lang: str, train: list[Sentence], gold_tags: bool = False, dictionary: str | None = None, **settings: Any
) -> Annotator:
    if dictionary:
        settings["tables"] = spacy.registry.readers.get("spacy_wwm.Dictionary.v1")(dictionary, lang)
    nlp, costs = fit(lang, corpus=lambda nlp: to_examples(nlp, train), **settings)
    return _pipeline(nlp, costs, gold_tags)


def train_wwm_without_data(lang: str, train: list[Sentence]) -> Annotator:
    nlp = blank(lang)
    nlp.add_pipe("wwm_lemmatizer")
    costs: Figures = {}
    with clock(costs, "train_s"):
        nlp.initialize()
    return _pipeline(reloaded(nlp, costs), costs)


def train_spacy(lang: str, train: list[Sentence], dev: Path, epochs: int) -> Annotator:
    """The network, optimizer, batches and dropout of `spacy init config --optimize efficiency`, without vectors."""
    from spacy.cli.init_config import init_config
    from spacy.training.loop import create_train_batches

    spacy.util.fix_random_seed(0)
    config = init_config(lang="xx", pipeline=["morphologizer", "trainable_lemmatizer"], optimize="efficiency")
    nlp = spacy.util.load_model_from_config(config, auto_fill=True)
    training = nlp.config.interpolate()["training"]
    batcher = spacy.registry.resolve({"batcher": training["batcher"]})["batcher"]
    examples, held_out = to_examples(nlp, train), to_examples(nlp, read_treebank(dev))
    costs: Figures = {}
    best, weights = -1.0, b""
    with clock(costs, "train_s"):
        optimizer = nlp.initialize(lambda: examples)
        for _ in range(epochs):
            for _, batch in create_train_batches(nlp, lambda nlp: examples, batcher, max_epochs=1):
                nlp.update(batch, drop=training["dropout"], sgd=optimizer)
            scores = nlp.evaluate(held_out)
            if (score := sum(scores[key] or 0 for key in ("pos_acc", "morph_acc", "lemma_acc"))) > best:
                best, weights = score, nlp.to_bytes(exclude=["vocab", "tokenizer"])
    return _pipeline(reloaded(nlp.from_bytes(weights), costs), costs)


def train_udpipe(lang: str, train: list[Sentence], dev: Path, lemmas_only: bool = False) -> Annotator:
    """UDPipe 1's default model for tags and lemmas, or one for lemmas alone. It keeps the best iteration on `dev`."""
    from ufal import udpipe

    options = "templates=lemmatizer;use_xpostag=0;use_feats=0" if lemmas_only else udpipe.Trainer.DEFAULT

    def convert(sentence: Sentence, gold: bool = False) -> Any:
        converted = udpipe.Sentence()
        for word in sentence:
            added = converted.addWord(word.form)
            if gold:
                added.lemma, added.upostag = word.lemma, word.upos
                added.feats = "" if word.feats == "_" else word.feats
        return converted

    def annotate(sentences: list[Any]) -> list[Any]:
        for sentence in sentences:
            model.tag(sentence, udpipe.Model.DEFAULT)
        return sentences

    def read(sentence: Any) -> Sentence:
        return [Word(word.form, word.lemma, word.upostag, word.feats or "_") for word in list(sentence.words)[1:]]

    corpora = [udpipe.Sentences([convert(s, gold=True) for s in corpus]) for corpus in (train, read_treebank(dev))]
    error = udpipe.ProcessingError()
    costs: Figures = {}
    with clock(costs, "train_s"):
        saved = udpipe.Trainer.train("morphodita_parsito", *corpora, "none", options, "none", error)
    if error.occurred():
        raise RuntimeError(error.message)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.udpipe")
        costs["disk_mb"] = path.write_bytes(saved) / 2**20
        with clock(costs, "load_s"):
            model = udpipe.Model.load(str(path))
    return Annotator(convert, annotate, read, costs, sets_tags=not lemmas_only)


def train_simplemma(lang: str, train: list[Sentence]) -> Annotator:
    """It learns nothing. Its first word loads its dictionary."""
    from simplemma import lemmatize

    costs: Figures = {}
    with clock(costs, "load_s"):
        lemmatize("a", lang)
    return Annotator(
        lambda sentence: [word.form for word in sentence],
        lambda sentences: [[(form, lemmatize(form, lang)) for form in forms] for forms in sentences],
        lambda pairs: [Word(*pair) for pair in pairs],
        costs,
        sets_tags=False,
    )
