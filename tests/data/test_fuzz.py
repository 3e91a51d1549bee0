"""Any input gives a well-formed result or our own error."""

import gzip
import io
import os
import random
from contextlib import suppress

import pytest
import spacy
from spacy.tokens import DocBin

from spacy_wwm import DataError, File
from spacy_wwm.data.corpus import Corpus
from spacy_wwm.data.corrections import read_corrections
from spacy_wwm.data.decoding import stream_lines
from spacy_wwm.data.examples import read_examples
from spacy_wwm.data.lists import read_segmentations, read_tables, read_words

ROUNDS = int(os.environ.get("WWM_FUZZ_ROUNDS", 400))
PIECES = [*'\t\t\n\n ,;"#_-.:|=+~01²٣äİ\u0308\r\xa0\ufeff', "word", "count", "lemma", "form", "ban", "1e99", "9" * 5000]
FILES = [
    "word\tcount\ncats\t1,200\ndogs\t3\n",
    "3 cats\n4 dogs\n",
    "word count\ncats 3\n",
    'Title\n\nlemma;form;tag\ngo;went;"V;PST"\n',
    "go\twent\tV;PST\nban\t/X/\n",
    "cats\tcat:N s:+PL, cats\n",
    "1 cat + s\n2 dog\n",
    "rule,ban\n'-en,x\n",
    "cats\n",
    'lemma,pos,GEN,plural,English\nkala,N,kalan,kalat/kalas,fish\ntalo,N,—,talo(j)a,"a\nhouse"\n',
    ",SG,,PL\nlemma,NOM,GEN,NOM\nkala,kala,kalan,kalat\n",
    "case\tkala\ttalo\nGEN\tkalan\ttalon\nPL\tkalat\ttalot\n",
    "lemma,form,case,number\nkala,kalan,GEN,SG\n,kalat,NOM,PL\n",
    "Finnish,English\nkala,fish\n",
    "\\t kalat uivat.\n\\m kala -t ui-vat\n\\lx a\n",
    "tried\ttry @@ed\t100\nkalat\tkala-t\t000\n",
    "2\nkala/AB\ntalo\n",
    "1\tkala\t57\n2\ttalo\t3\n",
    "ID,Language_ID,Form\n1,fi,kala\n",
    "lexeme,cell,phon_form\nkala_1,gen,k a l a n\n",
    "kala\tkalat\tN|PL\tkala|t\n",
]
CONLLU = "#\n1-2 ab _ _ _ _ _ _ _ _\n1 a a X A A=B 2 dep _ _\n2 b b X _ _ 0 root _ _\n\n".replace(" ", "\t")


def mutated(rng, text):
    for _ in range(rng.randrange(4)):
        start = rng.randrange(len(text) + 1)
        text = (
            text[:start] + "".join(rng.choices(PIECES, k=rng.randrange(3))) + text[start + rng.choice([0, 1, 1, 9]) :]
        )
    return damaged(rng, text.encode(rng.choice(["utf-8"] * 8 + ["utf-16", "cp1252"]), "ignore"))


def damaged(rng, data, chance=0.1):
    data = gzip.compress(data, mtime=0) if rng.random() < 0.1 else data
    if rng.random() < chance:
        start = rng.randrange(len(data) + 1)
        data = data[:start] + rng.randbytes(rng.randrange(3)) + data[start + rng.randrange(3) :]
    return data


def check_words(source):
    assert all(word and type(count) is int and count > 0 for word, count in read_words(source).counts.items())


def check_tables(source):
    assert all(lemma and form and isinstance(tag, str) for lemma, form, tag in read_tables(source))


def check_segmentations(source):
    for word, analyses in read_segmentations(source).items():
        assert analyses and all("".join(morphs) == word and all(morphs) for morphs in analyses)


def check_corrections(source):
    assert all(isinstance(cell, str) for row in read_corrections(source) for cell in row)


CHECKS = [check_words, check_tables, check_segmentations, check_corrections]


@pytest.mark.parametrize("check", CHECKS)
def test_files(tmp_path, check):
    rng, path = random.Random(0), tmp_path / "a"
    settings = [None] * 9 + ["word", "count word", "_ word count", "form lemma", "morphs word", "word value"]
    settings += ["lemma A _ B", "lemma form tag tag"]
    for _ in range(ROUNDS):
        path.write_bytes(mutated(rng, rng.choice(FILES)))
        with suppress(DataError):
            check(File(path, columns=rng.choice(settings)))


@pytest.mark.parametrize("check", CHECKS)
def test_data(check):
    def value(depth):
        if not depth or rng.random() < 0.3:
            return rng.choice(["a", "a", "word", "a b", "a\t1", "\n", "", "\ud800", 1, -1, 0.5, None, b"a", True])
        items = [value(depth - 1) for _ in range(rng.randrange(4))]
        return rng.choice([items, tuple(items), dict(zip(["word", "a", 1], items))])

    rng = random.Random(0)
    for _ in range(ROUNDS):
        with suppress(DataError):
            check(value(3))


def test_corpora_and_streams(tmp_path):
    rng, path, nlp = random.Random(0), tmp_path / "a", spacy.blank("xx")
    binary = DocBin(docs=[nlp("a b")]).to_bytes()
    for _ in range(ROUNDS):
        path.write_bytes(data := mutated(rng, CONLLU * 2) if rng.random() < 0.9 else damaged(rng, binary, 1))
        with suppress(DataError):
            assert all(word.form for sentence in read_examples(Corpus(path)(nlp)) for word in sentence)
        with suppress(DataError):
            assert all("\n" not in line for line in stream_lines(io.BytesIO(data)))
