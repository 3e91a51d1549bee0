"""Small made-up treebanks with the things that a tokenizer must learn."""

import random
from functools import cache

import spacy

from spacy_wwm.data.conllu import parse_conllu
from spacy_wwm.data.docs import DocMaker

TOKENIZER = {"nlp": {"tokenizer": {"@tokenizers": "spacy_wwm.Tokenizer.v1"}}}
_SIGNS = {".", ",", "?", "„", "“", "(", ")"}


def conllu(sentences):
    """A token is `form`, or `form=word+word`, and ends in `~` if no space follows. A word is `form/lemma/UPOS`."""
    lines = []
    for number, sentence in enumerate(sentences, 1):
        rows, text, count = [], "", 0
        for token in sentence.split():
            misc = "SpaceAfter=No" if token.endswith("~") else "_"
            surface, _, words = token.removesuffix("~").replace("_", " ").partition("=")
            parts = [[*word.split("/"), "", ""] for word in (words or surface).split("+")]
            text += (surface if words else parts[0][0]) + " " * (misc == "_")
            if words:
                rows.append([f"{count + 1}-{count + len(parts)}", surface, *"_______", misc])
            for form, lemma, pos, *_ in parts:
                pos, count = pos or ("PUNCT" if form in _SIGNS else "X"), count + 1
                rows.append([str(count), form, lemma or form, pos, *"_____", "_" if words else misc])
        lines += [f"# sent_id = {number}", f"# text = {text.strip()}", *map("\t".join, rows), ""]
    return "\n".join(lines) + "\n"


def stems(count, seed, consonants="bdgklmnprst"):
    generator = random.Random(seed)
    syllables = ([generator.choice(consonants) + generator.choice("aeou") for _ in range(3)] for _ in range(count))
    return list(map("".join, syllables))


@cache
def sentences():
    """`zur` and `des` do not spell their words, `-dir` does, and `des` is one word after a verb."""
    generator, nouns, made = random.Random(0), stems(60, 1), []
    for _ in range(240):
        one, other, third = (f"{noun}/{noun}/NOUN" for noun in generator.sample(nouns, 3))
        bare = generator.choice(nouns)
        middle = [
            f"geht/gehen/VERB zur=zu/zu/ADP+der/der/DET {other}",
            f"des=de/de/ADP+les/le/DET {other}",
            f"sieht/sehen/VERB des/un/DET {other}",
            f"{bare}dir={bare}/{bare}/NOUN+dir/i/AUX",
            f"sieht/sehen/VERB Dr./Dr./NOUN {bare.title()}/{bare.title()}/PROPN",
            f"kam/kommen/VERB am {generator.randint(1, 28)}. Mai/Mai/NOUN",
            f"sieht/sehen/VERB {generator.randint(1, 99)}_000 {other}~ , (~ {third}~ )",
            f"sieht/sehen/VERB l'/le/DET~ {other}",
        ]
        sentence = f"Die/der/DET {one} {generator.choice(middle)}~ {generator.choice('...?')}"
        made.append(f"„~ {sentence}~ “" if generator.random() < 0.15 else sentence)
    return made


def examples(nlp, treebank):
    parsed = list(parse_conllu(conllu(treebank).splitlines()))
    docs = [DocMaker(nlp.vocab, "sample")(parsed[start : start + 10]) for start in range(0, len(parsed), 10)]
    return [spacy.training.Example(doc, doc) for doc in docs]


def pipeline(treebank, *components, lang="xx", **settings):
    nlp = spacy.blank(lang, config={"nlp": {"tokenizer": TOKENIZER["nlp"]["tokenizer"] | settings}})
    for name in components:
        nlp.add_pipe(name)
    corpus = examples(nlp, treebank)
    nlp.initialize(lambda: corpus)
    return nlp


@cache
def trained():
    """One pipeline for all the tests, which no test may change."""
    return pipeline(sentences(), "wwm_tag_guesser", "wwm_lemmatizer")
