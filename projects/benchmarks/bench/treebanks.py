"""Lemmas and tags of running text: accuracy, and speed."""

from itertools import chain
from pathlib import Path
from typing import Any

from . import annotators
from .corpora import Sentence, Word, read_treebank
from .results import Figures
from .training import clock, percent


def annotation(runner: str, lang: str, train: Path, test: Path, part: int, **settings: Any) -> Figures:
    """Learn from the first 1 / `part` of the sentences. Annotate the test twice: with cold caches, then with warm."""
    sentences, gold = read_treebank(train), read_treebank(test)
    sentences = sentences[: max(1, len(sentences) // part)]
    system: annotators.Annotator = getattr(annotators, f"train_{runner}")(lang, sentences, **settings)
    seconds: Figures = {}
    for key in "cold_words_per_s", "warm_words_per_s":
        prepared = [system.prepare(sentence) for sentence in gold]
        with clock(seconds, key):
            annotated = system.annotate(prepared)
    seen = {word.form for word in chain(*sentences)}
    scores = accuracy([system.read(sentence) for sentence in annotated], gold, seen, system.sets_tags)
    speeds = {key: sum(map(len, gold)) / spent for key, spent in seconds.items()}
    return {"train_words": sum(map(len, sentences))} | scores | system.costs | speeds


def accuracy(guessed: list[Sentence], gold: list[Sentence], seen: set[str], tags: bool) -> Figures:
    """Over all tokens, and over those whose form is not in `seen`. A full tag is UPOS with all its features."""
    pairs = list(zip(chain(*guessed), chain(*gold), strict=True))
    unseen = [(guess, word) for guess, word in pairs if word.form not in seen]
    figures = {}
    for key in ("lemma", "upos", "tag") if tags else ("lemma",):
        for name, chosen in (key, pairs), (f"{key}_unseen", unseen):
            if chosen:
                figures[name] = percent(_value(guess, key) == _value(word, key) for guess, word in chosen)
    return figures


def _value(word: Word, key: str) -> object:
    return (word.upos, set(word.feats.split("|"))) if key == "tag" else getattr(word, key)
