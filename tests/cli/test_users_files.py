"""`inspect`, what `train` says of its files, and `inflect --fill`."""

import csv
import shutil
import zipfile
from pathlib import Path

import pytest
import spacy
from python_calamine import CalamineWorkbook

from spacy_wwm.cli import main
from spacy_wwm.data.lists import read_tables
from spacy_wwm.data.workbooks import write_workbook

NOUNS = ["kala", "talo", "kissa", "koira", "kirja", "sana", "auto", "pallo", "koulu", "laulu", "kana", "muna"]
SHEET = "lemma,N;SG;GEN,N;PL;NOM,English\n" + "".join(f"{noun},{noun}n,{noun}t,thing\n" for noun in NOUNS)
GAPS = [
    ["My nouns"],
    [],
    ["lemma", "N;SG;GEN", "N;PL;NOM", "English"],
    ["sauna", "", " saunat ", "=1+1"],
    ["kyla\u0308", "—", "", "007"],
    ["järvi", "järven", "järvet", 'a "lake", too'],
]


@pytest.fixture(scope="module")
def nouns(tmp_path_factory):
    (sheet := tmp_path_factory.mktemp("nouns") / "nouns.csv").write_text(SHEET)
    assert main(["train", str(sheet), "--only", "lemmatizer,inflector", "-o", str(sheet.with_name("model"))]) == 0
    return sheet.with_name("model")


def save(name, rows, separator=","):
    with open(name, "w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter=separator).writerows(rows)


def load(name, separator=","):
    with open(name, encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file, delimiter=separator))


def test_inspect_says_what_was_understood_and_warns(cli):
    Path("nouns.csv").write_text(SHEET)
    Path("more.tsv").write_text("maa\tmaan\tCase=Gen\npuu\tpuun\tN;SG;Gen\n")
    out = cli("inspect", "nouns.csv", "more.tsv").out
    assert "nouns.csv  tables  24  forms" in out and "skipped: English" in out
    assert "paradigm sheet, read as: lemma 'kala', form 'kalan', tag 'N;SG;GEN'" in out
    assert "Too few tables: 14" in out and "mix tag schemes" in out and "GEN and Gen" in out
    [record] = cli("inspect", "nouns.csv", "--json").records
    assert record["files"][0]["skipped"] == ["English"] and "inflector" in record["components"]
    assert not Path("model").exists()


def test_a_workbook_gives_the_model_that_the_plain_list_gives(cli):
    rows = [line.split(",") for line in SHEET.splitlines()]
    write_workbook("a.xlsx", {"About": [["Notes"]], "One": rows[:5], "Two": [rows[0], *rows[5:]]})
    Path("plain").write_text("".join(f"{n}\t{n}n\tN;SG;GEN\n{n}\t{n}t\tN;PL;NOM\n" for n in NOUNS))
    options = "--only", "lemmatizer", "--no-scores", "-o"
    assert (
        "skipped: English, sheet About\n"
        in cli("train", "a.xlsx", "--sheet", "One", "--sheet", "Two", *options, "a").out
    )
    cli("train", "plain", *options, "b")
    assert Path("a/wwm_lemmatizer/model.wwm").read_bytes() == Path("b/wwm_lemmatizer/model.wwm").read_bytes()


def test_a_treebanks_folder_is_trained_on_train_and_scored_on_dev(cli, data):
    Path("ud/not-to-release").mkdir(parents=True)
    for name in "de_x-ud-dev", "de_x-ud-test", "not-to-release/source":
        shutil.copy(data / "german_dev.conllu", f"ud/{name}.conllu")
    shutil.copy(data / "german_train.conllu", "ud/de_x-ud-train.conllu")
    options = "--only", "lemmatizer", "--tokenizer", "spacy"
    result = cli("train", "ud", *options, "--json")
    [report] = result.records
    assert [Path(file["path"]).name for file in report["files"]] == ["de_x-ud-train.conllu"]
    assert report["scored_on"] == "dev" and report["scores"]["lemma"]["unseen"]["count"] > 0
    scored = cli("evaluate", "model", "ud", "--json")
    assert (
        scored.records[0]["lemma"]["all"] == report["scores"]["lemma"]["all"]
        and "test file" not in result.err + scored.err
    )
    assert "is a treebank's test file" in cli("train", "ud/de_x-ud-test.conllu", *options, "--no-scores").err


def test_data_too_small_to_score_is_told_why(cli):
    Path("few.csv").write_text("\n".join(SHEET.splitlines()[:4]))
    assert "takes about 10 lemmas, not 3" in cli("train", "few.csv", "--only", "lemmatizer").out


def test_tags_come_back_as_they_came(cli, nouns):
    assert [row[2] for row in cli("inflect", nouns, "sauna").rows] == ["N;SG;GEN", "N;PL;NOM"]
    rules = cli("rules", nouns).out
    assert "N;SG;GEN" in rules and "GEN;N;SG" not in rules
    pipe = spacy.load(nouns).get_pipe("wwm_lemmatizer")
    name = next(row.rule for row in pipe.rules() if "N;SG;GEN" in row.rule)
    pipe.ban_rule(name)
    assert name not in [row.rule for row in pipe.rules()]
    pipe.unban_rule(name.replace("N;SG;GEN", "GEN;N;SG"))
    assert name in [row.rule for row in pipe.rules()]


def test_a_filled_sheet_keeps_the_users_cells_and_marks_ours(cli, nouns):
    save("gaps.csv", GAPS, ";")
    cli("inflect", nouns, "--fill", "gaps.csv", "-o", "filled.csv")
    filled = load("filled.csv", ";")
    assert (filled[3][1], filled[4][2]) == ("saunan", "kylät")
    assert all(cell in ("", filled[r][c]) for r, row in enumerate(GAPS) for c, cell in enumerate(row))
    assert filled[2][4] == "guessed by spacy-wwm" and filled[3][4].startswith("N;SG;GEN: saunan (") and not filled[5][4]
    assert list(read_tables("filled.csv")) == list(read_tables("gaps.csv"))
    cli("inflect", nouns, "--fill", "filled.csv", "-o", "again.csv")
    assert load("again.csv", ";") == filled
    filled[3][1] = "saunain"
    save("corrected.csv", filled)
    assert "saunain" in read_tables("corrected.csv").forms


def test_a_filled_workbook_keeps_text_numbers_and_other_sheets(cli, nouns):
    write_workbook("gaps.xlsx", {"Counts": [["n", 3.5]], "Nouns": GAPS})
    cli("inflect", nouns, "--fill", "gaps.xlsx", "--sheet", "Nouns", "-o", "filled.xlsx")
    book = CalamineWorkbook.from_path("filled.xlsx")
    assert book.get_sheet_by_name("Counts").to_python() == [["n", 3.5]]
    rows = book.get_sheet_by_name("Nouns").to_python()
    assert [row[:4] for row in rows[3:5]] == [
        ["sauna", "saunan", " saunat ", "=1+1"],
        ["kyla\u0308", "—", "kylät", "007"],
    ]
    with zipfile.ZipFile("filled.xlsx") as archive:
        assert archive.read("xl/comments1.xml").count(b"% sure") == 2
    assert "'=1+1" in cli("inflect", nouns, "gaps.xlsx", "--sheet", "Nouns").out
    cli("inflect", nouns, "--fill", "gaps.xlsx", "--sheet", "Nouns", "-o", "gaps.xlsx", fails="lose its formats")


def test_a_sheet_with_slots_down_the_side_is_filled(cli, nouns):
    save("gaps.csv", [["case", "sauna", "kala"], ["N;SG;GEN", "", "kalan"], ["N;PL;NOM", "saunat", "kalat"]])
    [guess] = cli("inflect", nouns, "--fill", "gaps.csv", "--json").records
    assert (guess["lemma"], guess["form"]) == ("sauna", "saunan") and 0.5 < guess["probability"] <= 1
    cli("inflect", nouns, "--fill", "gaps.csv", "-o", "filled.csv")
    assert load("filled.csv")[1] == ["N;SG;GEN", "saunan", "kalan"]
    assert list(read_tables("filled.csv")) == list(read_tables("gaps.csv"))


def test_a_sheet_in_other_tags_needs_columns(cli, nouns):
    Path("gaps.csv").write_text("lemma,genitive,plural\nsauna,,\nmökki\n")
    cli("inflect", nouns, "--fill", "gaps.csv", fails="--columns")
    out = cli("inflect", nouns, "--fill", "gaps.csv", "--columns", "lemma N;SG;GEN _").out
    assert out.splitlines()[1].startswith("sauna,saunan,,")


def test_the_report_says_what_was_learned_from_and_how_well(cli, nouns):
    page = cli("view", nouns, "-o", "-").out
    assert "<title>Morphology from nouns.csv</title>" in page and "tables: 24 forms" in page
    assert "Inflected forms" in page and "100.0%" in page and str(nouns.parent) not in page
    assert page.count("How to read a rule") == 1 and page.index("How to read a rule") < page.index("<var>")
    nlp = spacy.load(nouns)
    nlp.get_pipe("wwm_lemmatizer").initialize(nlp=nlp, tables=[("kala", "kalat"), ("talo", "talot")])
    nlp.to_disk("again")
    page = cli("view", "again", "-o", "-").out
    assert "2 forms in tables" in page and "has not been scored" in page and "nouns.csv" not in page


def test_rules_are_banned_in_a_workbook(cli, nouns):
    cli("rules", nouns, "-c", "lemmatizer", "-o", "rules.xlsx")
    rows = CalamineWorkbook.from_path("rules.xlsx").get_sheet_by_index(0).to_python()
    rows[1][4] = "x"
    write_workbook("rules.xlsx", {"Rules": rows})
    pipe = spacy.load(nouns).get_pipe("wwm_lemmatizer")
    pipe.add_corrections("rules.xlsx")
    assert [row.rule for row in pipe.rules()] == [row[0] for row in rows[2:]]
