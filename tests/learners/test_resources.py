from spacy_wwm.data.records import Tables
from spacy_wwm.learners.resources import DictionaryIndex, Frequencies
from spacy_wwm.text.case import Casing


def test_dictionary_gives_back_every_reading():
    tables = Tables(["see", "saw", "Haus", "see"], ["saw", "saw", "Häuser", "saw"], ["V;PST", "N;SG", "", "V;PST"])
    dictionary = DictionaryIndex.from_state(DictionaryIndex.build(tables).to_state())
    assert dictionary.readings("saw") == [("see", ("PST", "V")), ("saw", ("N", "SG"))]
    assert dictionary.readings("Häuser") == [("Haus", ())]
    assert dictionary.readings("häuser") == []
    assert dictionary.has_lemma("Haus")
    assert not DictionaryIndex.build(Tables())


def test_frequencies_fold_case_and_can_be_extended():
    classes = Frequencies.build({"Die": 4, "die": 4, "dies": 2}, Casing()).extended({"Das": 1, "die": 1}, Casing())
    assert dict(Frequencies.from_state(classes.to_state())) == {"die": 0, "dies": 2, "das": 2}
    assert list(classes.starting_with("di")) == [("die", 0), ("dies", 2)]
    assert classes.class_of("der") == -1
