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
