from lexicon_samples import COMPOUNDS, COUNTS, NOUNS

from spacy_wwm.rules.compounds import Compounds


def test_compounds_join_words_that_were_never_parts():
    compounds = Compounds.from_state(Compounds.fit(COUNTS).to_state())
    word = f"{NOUNS[50]}s{NOUNS[60]}"
    assert compounds.splits(word, COUNTS) == [(NOUNS[50], "s", NOUNS[60])]
    assert compounds.splits(word, COUNTS)[0].change.apply(NOUNS[60]) == [word]
    assert compounds.splits(f"{NOUNS[50]}x{NOUNS[60]}", COUNTS) == []
    assert compounds.rules()[0][::2] == ("/X/ -> (/Y/ -> /XsY/)", len(COMPOUNDS))
    compounds.ban(frozenset(["/X/ -> (/Y/ -> /XsY/)"]))
    assert compounds.splits(word, COUNTS) == []
