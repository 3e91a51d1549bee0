"""Each layout gives what the plain list gives."""

import csv
import io
import random

import pytest
import spacy
from python_calamine import CalamineWorkbook
from rapidfuzz.distance import Levenshtein
from xlsxwriter import Workbook

from spacy_wwm import DataError, File
from spacy_wwm.data.corpus import Corpus
from spacy_wwm.data.lists import read_lemmas, read_segmentations, read_tables, read_words
from spacy_wwm.data.morphs import cut_closely
from spacy_wwm.data.roles import role_of
from spacy_wwm.data.workbooks import write_workbook

CONLLU = "1\tcats\tcat\tNOUN\t_\t_\t0\troot\t_\t_\n\n"
WORDS = "kala", "talo", "kissa"
GLOSSES = {"kala": "fish", "talo": "house", "kissa": "cat"}


def lines(header, row):
    """A CSV file with that row for each word, where W stands for the word and G for its gloss."""
    return "\n".join([*[header] * bool(header), *(row.replace("W", w).replace("@", GLOSSES[w]) for w in WORDS)]) + "\n"


def plain(*slots):
    return [(word, word + ending, tag) for word in WORDS for ending, tag in slots]


@pytest.fixture
def file(tmp_path):
    def write(text, name="a.txt", **settings):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(text.encode())
        return File(tmp_path / name, **settings)

    return write


def workbook(path, **sheets):
    with Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return path


SHEETS = [
    (lines("lemma,genitive,plural", "W,Wn,Wt"), plain(("n", "genitive"), ("t", "plural"))),
    (lines("Singular,Plural,English", "W,Wt,@"), plain(("", "Singular"), ("t", "Plural"))),
    (lines("English,Finnish,Plural", "@,W,Wt"), plain(("t", "Plural"))),
    (lines("Plural,Singular", "Wt,W"), plain(("t", "Plural"), ("", "Singular"))),
    ("case,kala,Notes\nGEN,kalan,old\nPL,kalat,\n", plain(("n", "GEN"), ("t", "PL"))[:2]),
    (lines("Forms\n\nlexeme,cell,phon_form,orth_form", "W,gen,W x,Wn"), plain(("n", "gen"))),
    (lines("", "W,Wn,GEN,SG\nW,Wt,NOM,PL"), plain(("n", "GEN;SG"), ("t", "NOM;PL"))),
    (lines("Wort,Mehrzahl,Bedeutung,", "W,Wt,@,") + "maa,,,a note\n", plain(("t", "Mehrzahl"))),
    (lines("word,plural", "W,Wt"), plain(("t", "plural"))),
    (lines(",gen.sg,nom.pl", "W,Wn,Wt"), plain(("n", "gen.sg"), ("t", "nom.pl"))),
    (lines("ID,Lemma,Gloss,N;GEN;SG,IPA,Notes", "7,W,@,Wn,ˈW,"), plain(("n", "N;GEN;SG"))),
    (lines("perus,omanto,monikko,käännös", "W,Wn,Wt,@"), plain(("", "perus"), ("n", "omanto"), ("t", "monikko"))),
    (lines("Nouns of the lake\n\nlemma,pos,gender,GEN", "W,N,f,Wn"), plain(("n", "N;GEN"))),
    (lines(",SG,,PL\nlemma,GEN,ESS,NOM", "W,Wn,Wna,Wt"), plain(("n", "SG;GEN"), ("na", "SG;ESS"), ("t", "PL;NOM"))),
    (lines("lemma,case,SG,PL", "W,NOM,W,Wt\n,GEN,Wn,"), plain(("", "NOM;SG"), ("t", "NOM;PL"), ("n", "GEN;SG"))),
    ("case,kala,talo,kissa\nGEN,kalan,talon,kissan\nPL,kalat,talot,kissat\n", plain(("n", "GEN"), ("t", "PL"))),
    (lines("lemma,GEN,DAT,PL,ESS", "W,Wn,—,Wt / Widen,?"), plain(("n", "GEN"), ("t", "PL"), ("iden", "PL"))),
    (lines("lemma,PL,Notes", 'W,"Wt\nWiden","a, b\nc"'), plain(("t", "PL"), ("iden", "PL"))),
    (lines("lemma,form,case,number", "W,Wn,GEN,SG"), plain(("n", "GEN;SG"))),
    (lines("lemma,form,sija,luku,gloss", "W,Wn,GEN,SG,@\n,Wt,NOM,PL,"), plain(("n", "GEN;SG"), ("t", "NOM;PL"))),
    (lines("form,lemma,upos,feats", "Wn,W,NOUN,Case=Gen"), plain(("n", "POS=NOUN|Case=Gen"))),
    (lines("lemma,form,tag,gender,pos", "W,Wn,N;GEN,f,noun"), plain(("n", "N;GEN"))),
    (
        lines("lemma,form,subject,object", "W,Wn,1,3\nW,Wt,3,1"),
        plain(("n", "subject=1|object=3"), ("t", "subject=3|object=1")),
    ),
    (lines("lemma,form,tag,comment", 'W,Wn,GEN,"seen\nonce"'), plain(("n", "GEN"))),
    (lines("lexeme,cell,form", "W,gen.sg,Wn"), plain(("n", "gen.sg"))),
    (lines("form_id,lexeme,cell,phon_form,orth_form", "f,W_1,gen,x y,Wn\ng,W_1,pl,#DEF#,#DEF#"), plain(("n", "gen"))),
    (lines("form_id,lexeme,cell,phon_form", "f,W,gen,W n"), plain(("n", "gen"))),
    (lines("", "W,Wn,GEN\nW,-,DAT\nW,Wt/Widen,PL"), plain(("n", "GEN"), ("t", "PL"), ("iden", "PL"))),
]


@pytest.mark.parametrize(("text", "expected"), SHEETS, ids=[text[:30] for text, _ in SHEETS])
def test_tables_in_every_layout_and_container(file, tmp_path, text, expected):
    rows = list(csv.reader(io.StringIO(text)))
    sources = [file(text), File(workbook(tmp_path / "a.xlsx", Nouns=rows, Other=[["x"]]))]
    for name, separator in ("b.csv", ";"), ("c.tsv", "\t"):
        csv.writer(saved := io.StringIO(), delimiter=separator).writerows(rows)
        sources.append(file("\ufeff" + saved.getvalue(), name))
    for source in sources:
        assert (role_of(source), list(read_tables(source))) == ("tables", expected), source


@pytest.mark.parametrize(
    "first",
    [
        "past\tpasts",
        "base\tbased",
        "go\twent\tpast",
        "plural\tplurals\tplural",
        "de\tdes",
        "Lohn\tLöhne\tcase=dative;number=plural",
    ],
)
def test_a_first_row_that_is_only_like_headings_is_data(file, first):
    rows = [first.split("\t"), *([word, f"{word}t", *first.split("\t")[2:]] for word in WORDS)]
    for separator in "\t,":
        source = file("\n".join(map(separator.join, rows)))
        assert (role_of(source), read_tables(source).forms) == ("tables", [row[1] for row in rows])
    assert role_of(file("ablatives\tablative s\ncats\tcat s\n")) == "segmentations"


def test_a_row_longer_than_the_headings_is_an_error(file):
    with pytest.raises(DataError, match="line 2: 'kalat' has no heading"):
        read_tables(file("lemma,GEN,PL\nkala,kalan,kalain,kalat\ntalo,talon,talot\n"))


def test_a_sheet_given_as_records():
    rows = [{"lemma": word, "GEN": f"{word}n", "PL": float("nan"), "gloss": GLOSSES[word]} for word in WORDS]
    assert list(read_tables(rows)) == plain(("n", "GEN"))


@pytest.mark.parametrize(
    ("text", "columns", "expected"),
    [
        (lines("", "W,Wn,Wt"), "lemma GEN;SG PL", plain(("n", "GEN;SG"), ("t", "PL"))),
        (lines("lemma,genitive,plural", "W,Wn,Wt"), "lemma _ N;PL", plain(("t", "N;PL"))),
        (lines("", "W,Wn,GEN,@,SG"), "lemma form tag _ tag", plain(("n", "GEN;SG"))),
        (lines("", "W,Wn,@"), "lemma form _", plain(("n", ""))),
        (lines("Finnish,English", "W,Wn"), "lemma form", plain(("n", ""))),
    ],
)
def test_columns_settles_a_table(file, text, columns, expected):
    source = file(text, columns=columns)
    assert (role_of(source), list(read_tables(source))) == ("tables", expected)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (lines("Finnish,English", "W,@"), "glossary"),
        (lines("Evenki,Meaning,POS", "W,@,N"), "glossary"),
        (lines("", "W,Wn,Wt"), "no row of headings"),
        (lines("", "W,Wt,@"), "glosses"),
        (lines("", "W\tWinen\tN:ADJ\t-inen"), "derivations"),
    ],
)
def test_an_ambiguous_file_names_the_setting(file, text, message):
    with pytest.raises(DataError, match=f"{message}.*`columns`"):
        read_tables(file(text))


def test_a_glossary_is_a_word_list_once_that_is_said(file):
    for source in file(lines("Finnish,English", "W,@"), columns="word _"), file(lines("word,gloss", "W,@"), "b"):
        assert (role_of(source), tuple(read_words(source).counts)) == ("words", WORDS)


def test_unrelated_pairs_are_warned_of(file, caplog):
    read_tables(file("kitab,kutub\nmtoto,watoto\n먹다,먹어요\ngo,went\n"))
    assert not caplog.text
    read_tables(file(lines("", "W,@")))
    assert "next to nothing in common" in caplog.text and "'fish' with 'kala'" in caplog.text


@pytest.mark.parametrize(
    ("lemma", "cell", "forms"),
    [
        ("omena", "omenien, omenoiden ~ omenain", ["omenien", "omenoiden", "omenain"]),
        ("be", "was/were", ["was", "were"]),
        ("Tag", "Tag(e)s", ["Tags", "Tages"]),
        ("dream", "dreamed (dreamt)", ["dreamed", "dreamt"]),
        ("dream", "dreamt (rare)", ["dreamt"]),
        ("kala", "kalat/—", ["kalat"]),
        ("kala", "N/A", []),
        ("without", "w/o", ["w/o"]),
        ("km/h", "km/h:n", ["km/h:n"]),
        ("gehen", "er/sie geht", ["er/sie geht"]),
        ("-", "—", ["—"]),
    ],
)
def test_the_forms_of_a_cell(lemma, cell, forms):
    assert read_tables([("a", "as"), (lemma, cell)]).forms == ["as", *forms]


def test_a_tab_or_a_line_break_in_a_lemma_is_a_space(file):
    assert read_tables(file('"ice\tcream",ice creams,PL\ncat,cats,PL\n')).lemmas == ["ice cream", "cat"]
    assert read_tables(file("ice\tcream,ice creams\ncat,cats\ndog,dogs\n")).lemmas == ["ice cream", "cat", "dog"]
    assert read_tables([("a\tb", "a\tbs"), ("c\nd", "cds")]).lemmas == ["a b", "c d"]
    assert list(read_words(file('word,count\n"a\tb",3\n')).counts) == ["a b"]


def test_a_row_after_a_cell_of_two_lines_keeps_its_number(file):
    with pytest.raises(DataError, match="line 4: the count of 'b'"):
        read_words(file('word,count,notes\na,1,"x\ny"\nb,many,\n'))


SEGMENTED = {"kalat": [["kala", "t"]], "uivat": [["ui", "vat"]], "ja": [["ja"]]}


@pytest.mark.parametrize(
    "text",
    [
        *(f"kalat\tkala{joint}t\nuivat\tui{joint}vat\nja\tja\n" for joint in ["-", "+", "=", " - ", "|", "·"]),
        "kalat,kala-t,fish-PL\nuivat,ui=vat,swim=3PL\nja,ja-Ø,and\n",
        "kalat kala-t\nuivat ui-vat\nja ja\n",
        "kala-t\tkalat\nui-vat\tuivat\nja\tja\n",
        "kala-t\nui-vat\nja\n",
        "kalat\tkala @@t\t100\nuivat\tuida @@vat\t100\nja\tja\t000\n",
        "\\t Kalat uivat, ja.\n\\m kala-t ui-vat , ja\n\\g fish-PL swim-3PL and\n\\l The fish swim\n",
        "\\_sh v3\n\n\\ref 1\n\\tx kalat     uivat\n\\mb kala -t   uida -vat\n\\ge fish -PL\n\n\\tx ja\n\\mb ja\n",
        "\\tx kalat   uivat  ja\n\\mb kala t  ui vat ja\n",
        "kala\tkalat\tN|NOM;PL\tkala|t\nuida\tuivat\tV|3;PL\tuida|vat\nolla\ton\tV;3;SG\t-\nja\tja\tN|SG\tja|\n",
    ],
)
def test_segmentations_in_every_layout(file, text):
    assert (role_of(file(text)), read_segmentations(file(text))) == ("segmentations", SEGMENTED)


def test_underlying_morphs_are_aligned_and_suppletion_is_skipped(file, caplog):
    expected = ["tri ed", "hop ed", "stopp ed", "un happi ness", "dy ing", "e-mail s", "im possibil ity"]
    analyses = ["try ed", "hope ed", "stop ed", "un happy ness", "die ing", "e-mail s", "in possible ity"]
    rows = [(word.replace(" ", ""), morphs.replace(" ", " @@")) for word, morphs in zip(expected, analyses)]
    found = read_segmentations(file("".join(f"{a}\t{b}\t100\n" for a, b in [*rows, ("went", "go @@ed")])))
    assert [" ".join(morphs) for [morphs] in found.values()] == expected and "line 8" in caplog.text


def test_two_morphs_are_cut_with_the_fewest_edits():
    rng, checked = random.Random(0), 0
    for _ in range(500):
        stem, ending = ("".join(rng.choices("abc", k=k)) for k in (6, 2))
        word = stem[:-1] + "".join(rng.choices("abc", k=2)) + ending[1:]
        if len(pieces := cut_closely(word, [stem, ending])) == 2:
            costs = [
                7 / 6 * Levenshtein.distance(stem, word[:n]) + 1.5 * Levenshtein.distance(ending, word[n:])
                for n in range(9)
            ]
            checked += 1
            assert "".join(pieces) == word and (costs[len(pieces[0])] == min(costs) or pieces[1] == ending)
    assert checked > 400


def test_interlinear_text_is_also_a_corpus_of_its_text(file):
    source = file("\\t kalat uivat\n\\m kala-t ui-vat\n\\g fish-PL swim-3PL\n")
    assert [example.reference.text for example in Corpus(source.path)(spacy.blank("xx"))] == ["kalat uivat"]


@pytest.mark.parametrize(
    "text",
    [
        "3\nkala/AB\ntalo\n\ta comment\nkissa/12,7 po:noun\n",
        lines("ID,Parameter_ID,Form,Segments", "@,@,W,k a"),
        "kala/AB\ntalo/A\nkissa\n",
        'ID,Language_ID,Parameter_ID,Form,Segments,Comment\n1,fin,fish,kala,k a l a,"a\nb"\n'
        "2,fin,house,talo,t a l o,\n3,fin,cat,kissa,k i sː a,\n",
        "\\lx kala\n\\ps n\n\\ge fish\n\n\\lx talo\n\\ge house\n\n\\lx kissa\n",
    ],
)
def test_word_lists_in_every_layout(file, text):
    source = file(text)
    assert role_of(source) == "words" and tuple(read_words(source).counts) == WORDS == tuple(read_lemmas(source).counts)
    for read in read_tables, read_segmentations, lambda source: list(Corpus(source.path)(spacy.blank("xx"))):
        with pytest.raises(DataError, match="`words`"):
            read(source)


def test_hunspell_names_its_encoding_beside_the_list(file, tmp_path):
    file("SET ISO8859-2\n", "pl/pl.aff")
    (tmp_path / "pl" / "pl.dic").write_bytes("2\nłoś/A\n1\\/2\n".encode("iso8859-2"))
    assert list(read_words(tmp_path / "pl").counts) == ["łoś", "1/2"]


@pytest.mark.parametrize(
    "text",
    [
        "1\t!\t90\n101\tkala\t57\n",
        'My list\n\n"1","!","90"\n"101","kala","57.0"\n',
        "1\t!\t!\t90\n101\tkala\tkala\t57\n",
    ],
)
def test_leipzig(file, text):
    assert (role_of(file(text)), read_words(file(text)).counts) == ("words", {"!": 90, "kala": 57})
    source = file("1\tKalat uivat nyt järvessä.\n5\tTalo on aika iso.\n")
    assert next(Corpus(source.path)(spacy.blank("xx"))).reference.text == "Kalat uivat nyt järvessä."


def test_a_wordlist_of_several_languages_needs_one_named(file):
    text = "ID,Language_ID,Parameter_ID,Form\n1,fin,fish,kala\n2,hun,fish,hal\n"
    with pytest.raises(DataError, match="`sheet` to one of 'fin', 'hun'"):
        read_words(file(text))
    assert list(read_words(file(text, sheet="hun")).counts) == ["hal"]


def test_published_folders_give_their_main_table(file, tmp_path):
    for name, text in {
        "fin/README.md": "# Finnish\n",
        "fin/LICENSE.txt": "Free",
        "fin/fin.1": "kala\tkalan\tGEN\n",
        "fin/fin.2": "talo\ttalon\tGEN\nkissa\tkissan\tGEN\n",
        "fin/fin.derivations": "kala\tkalaton\tN:ADJ\t-ton\n",
        "fin/fin.segmentations": "kala\tkalan\tN|GEN\tkala|n\n",
        "paralex/forms.csv": lines("form_id,lexeme,cell,orth_form", "f,id-@,GEN,Wn"),
        "paralex/lexemes.csv": lines("lexeme_id,label", "id-@,W"),
        "paralex/data_sheet.txt": "About",
    }.items():
        file(text, name)
    assert list(read_tables(tmp_path / "fin")) == list(read_tables(tmp_path / "paralex")) == plain(("n", "GEN"))


def test_learning_from_a_test_file_is_warned_of(file, tmp_path, caplog):
    for part in "train", "test":
        file(CONLLU, f"plain/{part}.conllu"), file(CONLLU, f"ud/en_x-ud-{part}.conllu")
    assert len(list(Corpus(tmp_path / "plain")(spacy.blank("xx")))) == 2 and not caplog.text
    assert len(list(Corpus(tmp_path / "ud")(spacy.blank("xx")))) == 2
    assert "en_x-ud-test.conllu is a treebank's test file" in caplog.text and "ud-train" not in caplog.text


def test_a_workbook_gives_the_named_sheet_and_numbers_as_they_are_shown(tmp_path):
    path = workbook(
        tmp_path / "a.xlsx",
        Counts=[[], ["", "word", "count"], ["", 'a,"b"', 1200], ["", 1984, 3]],
        Verbs=[["go", "went", 3]],
    )
    assert read_words(path).counts == {'a,"b"': 1200, "1984": 3}
    assert list(read_tables(File(path, sheet="verbs"))) == [("go", "went", "3")]
    with pytest.raises(DataError, match="choose one of 'Counts', 'Verbs'"):
        read_tables(File(path, sheet="Nouns"))
    path.write_bytes(path.read_bytes()[:300])
    with pytest.raises(DataError, match="workbook cannot be read"):
        read_words(path)


def test_text_stays_text_in_a_workbook(tmp_path):
    row = ["=1+1", "{=A1}", "007", "1e3", "TRUE", "http://example.org", "-en", 7.5]
    write_workbook(tmp_path / "a.xlsx", {"A": [row]})
    assert CalamineWorkbook.from_path(str(tmp_path / "a.xlsx")).get_sheet_by_name("A").to_python() == [row]
