import pytest
from inflection_samples import noun_rows, verb_rows

from spacy_wwm.data.records import Tables, Word
from spacy_wwm.learners.inflection.collecting import Collection
from spacy_wwm.learners.inflection.slots import Slots, split_parts
from spacy_wwm.text.tags import parse_tag


def collect(rows, sentences=()):
    return Collection.gather(Tables(*map(list, zip(*rows))), sentences)


def slots_of(collection):
    return Slots(split_parts(collection.tables), collection.names, collection.aliases)


def test_parts_of_speech_are_told_by_their_feature_or_by_the_tables_they_share():
    rows = noun_rows() + verb_rows()
    assert [(part.name, len(part.core)) for part in split_parts(collect(rows).tables)] == [(("N",), 8), (("V",), 5)]
    nameless = [(lemma, form, tag.replace(";", "").replace(".", "")) for lemma, form, tag in rows]
    assert [(part.name, len(part.core)) for part in split_parts(collect(nameless).tables)] == [((), 8), ((), 5)]


def test_scattered_forms_have_no_core():
    [part] = split_parts(collect(noun_rows()[::9]).tables)
    assert (len(part.slots), part.core) == (8, ())


@pytest.mark.parametrize(
    ("wanted", "expected"),
    [
        ("PL;DAT;N", "N;DAT;PL"),
        ("DAT;PL", "N;DAT;PL"),
        ("N;DAT;PL;Gender=Masc", "N;DAT;PL"),
        ("V;PRS;3;PL", "V;PRS;3;PL"),
        ("N;VOC", None),
        ("ADJ;DAT;PL", None),
        ("Case=Dat", None),
        ("", None),
    ],
)
def test_resolving_a_tag(wanted, expected):
    slots = slots_of(collect(noun_rows() + verb_rows()))
    assert slots.resolve(parse_tag(wanted)) == (expected and parse_tag(expected))


TOKENS = [
    Word("Walked", "walk", "VERB", "Tense=Past|VerbForm=Fin", "VBD"),
    Word("walks", "walk", "VERB", "Number=Sing|Tense=Pres|VerbForm=Fin", "VBZ"),
    Word("walkz", "walk", "VERB", "Number=Sing|Tense=Pres|Typo=Yes|VerbForm=Fin", "VBZ"),
    Word("dreamt", "dream", "VERB", "Tense=Past|VerbForm=Fin", "VBD"),
    *[Word("dreamed", "dream", "VERB", "Tense=Past|VerbForm=Fin", "VBD")] * 2,
    Word("of", "of", "ADP", "_", "IN"),
    Word(".", ".", "PUNCT", "_", "."),
]


def test_a_treebank_gives_the_commonest_forms_of_what_inflects():
    collection, past = collect([], [TOKENS]), parse_tag("POS=VERB|Tense=Past|VerbForm=Fin")
    assert {lemma: list(forms.values()) for lemma, forms, _ in collection.tables} == {
        "dream": ["dreamed"],
        "walk": ["walked", "walks"],
    }
    assert collection.variants == {("dream", past): ["dreamt"]}
    assert slots_of(collection).resolve(("VBD",)) == past


def test_a_tokens_features_complete_a_tag_as_far_as_they_fit():
    slots, context = slots_of(collect([], [TOKENS])), TOKENS[1].tag
    assert slots.resolve(("Tense=Past",), context) == parse_tag("POS=VERB|Tense=Past|VerbForm=Fin")
    assert slots.resolve(("Tense=Fut",), context) is None


SCATTERED = ["N;DAT;SG", "N;NOM;SG;PSS3S", "N;NOM;PL", "ADV", "V;IND;PST;3;SG", "V;IND;PRS;1;PL", "V.PTCP;PST"]


@pytest.mark.parametrize(
    ("wanted", "expected"),
    [
        ("N;NOM;SG", "N;NOM;SG"),
        ("N;DAT", "N;DAT;SG"),
        ("V;PST", "V;IND;PST;3;SG"),
        ("V.CVB;PST", "V.CVB;PST"),
        ("N;VOC;PL", "N;VOC;PL"),
        ("N;DAT;SG;MASC", "N;DAT;SG"),
        ("NUM;DAT;PL", "N;DAT;PL"),
        ("AUX;IND;PRS;3;SG", "V;IND;PRS;3;SG"),
        ("ADJ", "ADV"),
        ("ADJ;CMPR", None),
        ("N;VOC", None),
    ],
)
def test_scattered_forms_leave_room_for_other_tags(wanted, expected):
    slots = slots_of(collect([(f"a{k}", f"b{k}", tag) for k, tag in enumerate(SCATTERED)]))
    assert slots.resolve(parse_tag(wanted)) == (expected and parse_tag(expected))
