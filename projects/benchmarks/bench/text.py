"""From strings, as users run a pipeline: accuracy by the CoNLL 2018 metrics, and speed."""

import json
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import spacy

from spacy_wwm.data.conllu import parse_conllu
from spacy_wwm.data.decoding import read_lines
from spacy_wwm.data.records import File

from .corpora import read_treebank, to_examples
from .results import Figures
from .training import blank, clock

_RUNS = 3
_SINGLES = 400
_SCORES = ("sentences", "words", "upos", "feats", "lemma")


def _python(*arguments: object) -> tuple[str, float]:
    """What a new interpreter prints, and its CPU seconds."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    output = subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, check=True, encoding="utf-8")
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return output.stdout, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def _train_wwm(lang: str, train: Path, model: Path) -> float:
    return _python("-m", "spacy_wwm", "train", train, "--lang", blank(lang).lang, "--no-scores", "-o", model)[1]


def accuracy(lang: str, train: Path, test: Path) -> Figures:
    """`spacy-wwm train`, then the scores that `spacy-wwm evaluate` gives from raw text."""
    with tempfile.TemporaryDirectory() as folder:
        seconds = _train_wwm(lang, train, Path(folder))
        scores = json.loads(_python("-m", "spacy_wwm", "evaluate", folder, test, "--json")[0])
    figures = {key: 100 * scores[f"text_{key}"]["all"]["score"] for key in _SCORES if f"text_{key}" in scores}
    return figures | {"train_words": sum(map(len, read_treebank(train))), "train_s": seconds}


def _train_spacy(lang: str, train: Path, model: Path) -> None:
    """Speed does not depend on the weights, so it is only initialised, with all the labels of the treebank."""
    from spacy.cli.init_config import init_config

    config = init_config(lang="xx", pipeline=["morphologizer", "trainable_lemmatizer"], optimize="efficiency")
    nlp = spacy.util.load_model_from_config(config, auto_fill=True)
    examples = to_examples(nlp, read_treebank(train))
    nlp.initialize(lambda: examples)
    nlp.to_disk(model)


def _train_udpipe(lang: str, train: Path, model: Path) -> None:
    """Its default tokenizer and tagger, after one pass each."""
    from ufal import udpipe

    reader, sentences = udpipe.InputFormat.newConlluInputFormat(), udpipe.Sentences()
    reader.setText("\n".join(read_lines(File(train), lang)) + "\n")
    while reader.nextSentence(sentence := udpipe.Sentence()):
        sentences.append(sentence)
    options = "epochs=1", "iterations=1", "none"
    model.write_bytes(udpipe.Trainer.train("morphodita_parsito", sentences, udpipe.Sentences(), *options))


_SPACY = "import spacy; nlp = spacy.load(model); many = lambda texts: sum(1 for _ in nlp.pipe(texts, batch_size=256))"
_UDPIPE = """
from ufal.udpipe import Model, Pipeline
loaded = Model.load(model)
nlp = Pipeline(loaded, "tokenize", Pipeline.DEFAULT, Pipeline.NONE, "conllu").process
many = lambda texts: nlp("\\n\\n".join(texts))
"""
_SYSTEMS: dict[str, tuple[Callable[[str, Path, Path], object], str]] = {
    "wwm": (_train_wwm, _SPACY),
    "spacy": (_train_spacy, _SPACY),
    "udpipe": (_train_udpipe, _UDPIPE),
}
"""How each is trained, and the code that loads `model` and gives `nlp(text)` and `many(texts)`."""


def _texts(treebank: Path) -> list[str]:
    sentences = parse_conllu(read_lines(File(treebank), "xx"), treebank)
    return ["".join(token.text + token.space for token in sentence.surface()).strip() for sentence in sentences]


def speed(runner: str, lang: str, train: Path, dev: Path, test: Path) -> Figures:
    """The test file in batches, then sentences of `dev` one at a time, and a new process up to its first result.

    Each is the best of a few newly loaded models, so no cache has met the text.
    """
    fit, code = _SYSTEMS[runner]
    batch, singles, runs = _texts(test), _texts(dev)[:_SINGLES], []
    with tempfile.TemporaryDirectory() as folder:
        fit(lang, train, model := Path(folder, "model"))
        for _ in range(_RUNS):
            names: dict[str, Any] = {"model": str(model)}
            exec(code, names)
            names["nlp"](batch[0])
            seconds = {"start": _python("-c", f"model = {str(model)!r}\n{code}\nnlp({batch[0]!r})")[1]}
            with clock(seconds, "batch"):
                names["many"](batch)
            with clock(seconds, "singles"):
                for text in singles:
                    names["nlp"](text)
            runs.append(seconds)
    best = {key: min(run[key] for run in runs) for key in runs[0]}
    return {
        "text_words_per_s": sum(map(len, read_treebank(test))) / best["batch"],
        "sentence_ms": 1000 * best["singles"] / len(singles),
        "start_s": best["start"],
    }
