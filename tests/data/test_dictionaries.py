import logging
import sys

import pytest

from spacy_wwm import DataError, SettingError
from spacy_wwm.data.dictionaries import dictionary_source, installed_dictionary, word_class_tables
from spacy_wwm.data.lists import read_tables, read_words
from spacy_wwm.data.records import Dictionary


def test_simplemma_comes_first_and_is_logged(caplog):
    from simplemma.strategies import DefaultDictionaryFactory

    with caplog.at_level(logging.INFO, "spacy.wwm"):
        name, tables = installed_dictionary("ms")
    assert name == "simplemma" and "simplemma dictionary for 'ms'" in caplog.text
    assert dict(zip(tables.forms, tables.lemmas)) == dict(DefaultDictionaryFactory().get_dictionary("ms"))


def test_spacys_table_stands_in(monkeypatch):
    monkeypatch.setitem(sys.modules, "simplemma.strategies", None)
    name, tables = installed_dictionary("en")
    assert name == "spacy-lookups-data" and ("mouse", "mice", "") in tables


def test_the_language_defaults_to_the_pipelines():
    assert read_tables(Dictionary("spacy-lookups-data"), "en") == read_tables(Dictionary("spacy-lookups-data", "en"))


def test_errors_say_what_to_give_or_install(monkeypatch):
    with pytest.raises(DataError, match=r"simplemma has none.*--nlp\.lang.*`tables`"):
        installed_dictionary("xx")
    with pytest.raises(SettingError, match="'simplemma', 'spacy-lookups-data'"):
        installed_dictionary("en", "wordnet")
    with pytest.raises(DataError, match="give it as `tables`"):
        read_words(Dictionary())
    monkeypatch.setitem(sys.modules, "simplemma.strategies", None)
    monkeypatch.setitem(sys.modules, "spacy_lookups_data", None)
    with pytest.raises(DataError, match=r"pip install simplemma.*pip install spacy-lookups-data"):
        installed_dictionary("en")


def test_tables_by_part_of_speech():
    rows = list(word_class_tables("en"))
    assert rows.index(("leaf", "leaves", "POS=NOUN")) < rows.index(("leave", "leaves", "POS=NOUN"))
    assert ("meeting", "meeting", "POS=NOUN") in rows
    assert not word_class_tables("xx")


def test_every_language_of_simplemma_has_a_source():
    from simplemma.strategies.dictionaries.dictionary_factory import SUPPORTED_LANGUAGES

    assert {dictionary_source(lang) for lang in [*SUPPORTED_LANGUAGES, "bs", "hr", "sr"]} == {"simplemma"}
    assert dictionary_source("ur") == dictionary_source("ga", "spacy-lookups-data") == "spacy-lookups-data"
