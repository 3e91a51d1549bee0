"""A made-up language whose nouns need their context: `-a` is nominative, but accusative after `po`."""

import random

import spacy
from spacy.tokens import Doc
from spacy.training import Example

from spacy_wwm.data.records import Word

NOMINATIVE = "Case=Nom|Number=Sing|POS=NOUN"
ACCUSATIVE = "Case=Acc|Number=Sing|POS=NOUN"
PLURAL = "Case=Nom|Number=Plur|POS=NOUN"
PAST = "POS=VERB|Tense=Past"


def stems(count, seed):
    rng = random.Random(seed)
    return ["".join(rng.choice("bdgklmnrstv") + rng.choice("aeiou") for _ in range(3))[:5] for _ in range(count)]


def corpus(size=150, seed=0, xpos=False):
    rng, nouns, verbs = random.Random(seed), stems(80, seed + 1), stems(40, seed + 2)
    sentences = []
    for _ in range(size):
        subject, verb, thing = rng.choice(nouns), rng.choice(verbs), rng.choice(nouns)
        ending, number = rng.choice([("a", "Sing"), ("oj", "Plur")])
        tense_ending, tense = rng.choice([("is", "Past"), ("et", "Pres")])
        phrases = [
            [Word(subject + ending, subject + "a", "NOUN", f"Case=Nom|Number={number}", "NN")],
            [Word(verb + tense_ending, verb + "i", "VERB", f"Tense={tense}", "VB")],
            [Word("po", "po", "ADP", "_", "IN"), Word(thing + "a", thing + "a", "NOUN", "Case=Acc|Number=Sing", "NN")],
        ]
        rng.shuffle(phrases)
        words = [*(word for phrase in phrases for word in phrase), Word(";", ";", "PUNCT", "_", ";")]
        sentences.append(words if xpos else [word._replace(xpos="") for word in words])
    return sentences


def examples(nlp, sentences):
    made = []
    for sentence in sentences:
        forms, lemmas, pos, morphs, tags = map(list, zip(*sentence))
        gold = Doc(nlp.vocab, forms, lemmas=lemmas, pos=pos, morphs=morphs if any(morphs) else None, tags=tags)
        made.append(Example(Doc(nlp.vocab, forms), gold))
    return made


def pipeline(sentences=(), config=None, **inputs):
    nlp = spacy.blank("xx")
    guesser = nlp.add_pipe("wwm_tag_guesser", config=config or {})
    guesser.initialize(lambda: examples(nlp, sentences), nlp=nlp, **inputs)
    return nlp
