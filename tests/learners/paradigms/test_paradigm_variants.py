import numpy as np

from spacy_wwm.learners.paradigms.features import OutOfParadigmForms, foreign_endings
from spacy_wwm.learners.paradigms.frames import Alternation, Frame, take_apart
from spacy_wwm.learners.paradigms.variants import TableVariants

FINNISH = [
    ("talo", ("talo", "talon", "talossa", "talosta", "talolla", "taloa")),
    ("kylä", ("kylä", "kylän", "kylässä", "kylästä", "kylällä", "kylää")),
    ("katu", ("katu", "kadun", "kadussa", "kadusta", "kadulla", "katua")),
]
VOWELS = "aeiouyäö"


def variants(tables=FINNISH, changes=None):
    model = TableVariants(
        tables, ["sika", "gorilla", "mato", "pöly", "kenguru", "veli", "kenttä", "meri", "sinä", "hyvä"]
    )
    model.count(changes or {})
    model.weigh(np.ones(len(tables[0][1])))
    return model


def test_tables_come_apart_into_frames_and_alternations():
    frames, alternations = take_apart(FINNISH, VOWELS)
    assert next(iter(frames)) == Frame("", "", ("",) * 6, ("", "n", "ssa", "sta", "lla", "a"))
    assert alternations == [Alternation(False, (1, 2, 3, 4))]


def test_harmony_gives_a_frame_its_twin():
    tables = [*FINNISH, ("mies", ("mies", "miehen", "miehessä", "miehestä", "miehellä", "miestä"))]
    frames, _ = take_apart(tables, VOWELS)
    assert {frame.tails[4] for frame in frames if frame.tail == "s"} == {"hellä", "hella"}


def test_one_attested_form_gives_its_sisters_a_stem_that_no_seed_has():
    best = variants().tables("kenkä", {"kenkä": 9, "kenkää": 8, "kengän": 8})[0]
    assert best.forms == ("kenkä", "kengän", "kengässä", "kengästä", "kengällä", "kenkää")
    assert best.changes == ("k>g",)


def test_the_stem_of_another_word_is_not_taken():
    evidence = {"valo": 6, "valoa": 6, "vako": 9, "vakoa": 9, "vakon": 9, "vakossa": 9}
    assert all(not variant.changes for variant in variants().tables("valo", evidence))


def test_counted_changes_decide_between_attested_stems():
    evidence = {"kenkä": 9, "kenkää": 8, "kengän": 7, "kentän": 9}
    assert variants().tables("kenkä", evidence)[0].changes == ("k>t",)
    assert variants(changes={"k>g": 30, "t>d": 60}).tables("kenkä", evidence)[0].changes == ("k>g",)


def test_a_folded_text_is_no_evidence_for_sharp_s():
    tables = [("tag", ("tag", "tage")), ("kreis", ("kreis", "kreise"))]
    evidence = {"ärgernis": 7.0, "ärgernisse": 5.0}
    model = TableVariants(tables, ["groß", "straße"])
    model.weigh(np.ones(2))
    assert {variant.forms[1] for variant in model.tables("ärgernis", evidence) if variant.changes} == {"ärgernisse"}


def test_an_ending_is_foreign_if_hosts_lack_it_where_the_text_could_show_it():
    candidates = [OutOfParadigmForms({"em": 4.0, "chen": 5.0}, 8.0), OutOfParadigmForms({"chen": 5.0}, 8.0)] * 50
    common = [OutOfParadigmForms({"chen": 5.0}, 8.0)] * 30
    assert foreign_endings(common, candidates) == {"em"}
    assert foreign_endings([OutOfParadigmForms({}, 2.0)] * 30, candidates) == set()
    assert foreign_endings(common[:4], candidates) == foreign_endings(common, []) == set()
