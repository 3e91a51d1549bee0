"""What helps when there are only a few tables: vowel harmony, and the shapes of the tables."""

from random import Random

import pytest
from inflection_samples import noun_rows, verb_rows

from spacy_wwm.data.records import Tables
from spacy_wwm.learners.inflection.collecting import Collection
from spacy_wwm.learners.inflection.harmony import VowelHarmony
from spacy_wwm.learners.inflection.model import Inflector
from spacy_wwm.learners.inflection.patterns import TableShapePrior
from spacy_wwm.learners.inflection.slots import split_parts
from spacy_wwm.learners.inflection.tables import Query
from spacy_wwm.learners.inflection.train import train_inflector
from spacy_wwm.storage import pack, unpack

FRONT = str.maketrans("aou", "äöy")
CASES = {"N;NOM;PL": "t", "N;ADE;SG": "lla", "N;ELA;SG": "sta", "N;ABL;SG": "lta", "N;ESS;SG": "na"}


def gathered(rows):
    return Collection.gather(Tables(*map(list, zip(*rows))))


def harmonic_tables(n):
    """Lemmas in `-nen`, which have the stem `-se-`, are all of the back class. `älä` is an auxiliary."""
    random, rows = Random(0), []
    for k in range(n):
        stem = "".join(random.choice("ptkmsl") + random.choice(vowels) for vowels in ("aou", "aou", "aoui"))
        lemma, stem = (stem + "nen", stem + "se") if k % 15 == 0 else (stem, stem)
        spelling = FRONT if k % 3 == 1 else {}
        own = [(stem + ending).translate(spelling) for ending in CASES.values()]
        rows += [(lemma.translate(spelling), form, tag) for form, tag in zip(own, CASES)]
        rows.append((lemma.translate(spelling), "älä " + own[-1], "N;NEG"))
    return gathered(rows)


@pytest.fixture(scope="module")
def model():
    return train_inflector(harmonic_tables(30))


def best(model, lemma, known=None):
    core = model.parts[0].core
    return model.guess([Query(lemma, core, {core[1]: known} if known else {})], 8)[0][0].forms


def test_a_table_of_one_class_teaches_the_other(model):
    expected = "kylmäset", "kylmäsellä", "kylmäsestä", "kylmäseltä", "kylmäsenä", "älä kylmäsenä"
    assert best(model, "kylmänen") == expected
    assert model.propose(["kylmänen"], model.parts[0].core)[0][0].forms == expected
    assert best(Inflector.from_state(unpack(pack(model.to_state()))), "kylmänen") == expected


def test_neutral_vowels_and_auxiliaries_do_not_take_part(model):
    assert best(model, "kätyli")[-1] == "älä kätylinä"
    assert best(model, "katuli")[-1] == "älä katulina"


def test_a_known_form_settles_the_class(model):
    assert best(model, "katuli", "katulillä")[2] == "katulistä"


def test_harmony_is_found_only_where_it_is_and_tables_are_few():
    assert sorted(own[0] for own in VowelHarmony.detect(harmonic_tables(30).tables).partners) == ["a", "ä"]
    for collection in gathered(noun_rows()), gathered(verb_rows()), harmonic_tables(6), harmonic_tables(600):
        assert VowelHarmony.detect(collection.tables) is None


def test_a_table_whose_past_is_its_lemma_is_unlikely():
    shapes = TableShapePrior(split_parts(gathered(verb_rows()).tables)[0])
    usual = shapes.score("legen", ["legen", "legt", "legte", "legten", "gelegt"])
    assert usual > shapes.score("legen", ["legen", "legt", "legte", "legen", "gelegt"]) + 4


def test_a_table_with_a_new_pair_of_letters_is_less_likely_unless_its_lemma_has_it():
    plausibility = TableShapePrior(split_parts(gathered(verb_rows()).tables)[0])
    usual = plausibility.score("legen", ["legen", "legt", "legte", "legten", "gelegt"])
    assert plausibility.score("legen", ["legen", "leqt", "leqte", "leqten", "geleqt"]) < usual
    assert plausibility.score("leqegen", ["leqegen", "leqegt", "leqegte", "leqegten", "geleqegt"]) == usual


def test_endings_are_learned_from_a_table_that_also_changes_its_stem():
    tables = {"pedir": ("pido", "pedimos", "pidió"), "amar": ("amo", "amamos", "amó")}
    tags = "V;PRS;1;SG", "V;PRS;1;PL", "V;PST;3;SG"
    model = train_inflector(
        gathered([(lemma, *cell) for lemma in tables for cell in zip(tables[lemma], tags)]), effort=0.01
    )
    [guesses] = model.propose(["subir"], model.parts[0].core)
    assert set(guesses[0].forms) == {"subo", "subimos", "subió"}
