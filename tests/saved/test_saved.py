"""Pipelines saved in each format keep opening, and say what they said. `make.py` wrote them."""

import json
from pathlib import Path

import pytest
import spacy
from six_samples import NAMES, about, saved_output

from spacy_wwm.storage import FORMAT_VERSION


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_saved_pipeline_says_what_it_said(version, name):
    folder = Path(__file__).parent / f"format{version}" / name
    assert saved_output(spacy.load(folder)) == about(json.loads((folder / "expected.json").read_bytes()))


@pytest.mark.parametrize("version", range(2, FORMAT_VERSION + 1))
def test_a_saved_tokenizer_cuts_as_it_did(version):
    doc = spacy.load(Path(__file__).parent / f"format{version}" / "tokenizer")("Die bolame rakedodir. Zur Dr. Mo ins.")
    assert [[token.text for token in span] for span in doc.sents] == [
        ["Die", "bolame", "rakedo", "dir", "."],
        ["Zur", "Dr.", "Mo", "ins", "."],
    ]
    assert [word.form for token in doc for word in token._.wwm_words or ()] == ["Zu", "der", "in", "das"]
