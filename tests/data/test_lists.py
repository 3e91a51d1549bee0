import csv
import io
from collections import Counter

import pytest

from spacy_wwm import DataError, File
from spacy_wwm.data.lists import read_lemmas, read_segmentations, read_tables, read_words
from spacy_wwm.data.training import gather
from spacy_wwm.limits import MAX_SLOTS, MAX_TAGS

COUNTS = {"Häuser": 1234567, "NA": 1200, "null": 7, "1984": 6, "#": 5, "_": 4, '"': 3, ",": 2, "New York": 1}
TABLE = [
    ("Haus", "Häuser", "N;NOM;PL"),
    ("anhören", "höre an", "V;1;SG"),
    ("null", "NA", "Case=Acc,Dat|Number=Plur"),
    ('"', '"', "PUNCT"),
    ("#", "_", ""),
]
SEGMENTED = {"walked": [["walk", "ed"]], "unions": [["union", "s"], ["un", "ion", "s"]], "cat": [["cat"]]}
CONLLU = "1\tcats\tcat\tNOUN\t_\t_\t0\troot\t_\t_\n\n"


@pytest.fixture
def file(tmp_path):
    def write(text, columns=None):
        (tmp_path / "a.txt").write_bytes(text.encode())
        return File(tmp_path / "a.txt", columns=columns)

    return write


def exported(rows, delimiter, quoting=csv.QUOTE_MINIMAL):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, quoting=quoting).writerows(rows)
    return text.getvalue()


def saved_forms(header, rows):
    for delimiter in "\t,;":
        for quoting in csv.QUOTE_MINIMAL, csv.QUOTE_ALL:
            blank = [""] * len(header)
            for table in (
                rows,
                [header, *rows],
                [[name.upper() for name in header[::-1]], *(row[::-1] for row in rows)],
                [["My list", *blank[1:]], blank, header, *rows],
                [["Exported today"], header, *rows],
                [[*header, "Notes"], *([*row, "a note"] for row in rows)],
                [*([*row, ""] for row in rows[:2]), [], blank, *([*row, ""] for row in rows[2:]), blank],
            ):
                yield exported(table, delimiter, quoting)


def test_word_lists_as_spreadsheets_save_them(file):
    for text in saved_forms(["word", "count"], list(COUNTS.items())):
        assert list(read_words(file(text)).counts.items()) == list(COUNTS.items()), text


def test_tables_as_spreadsheets_save_them(file):
    for text in saved_forms(["lemma", "form", "tag"], TABLE):
        assert list(read_tables(file(text))) == TABLE, text


def test_segmentations_as_spreadsheets_save_them(file):
    rows = [(word, ", ".join(map(" ".join, analyses))) for word, analyses in SEGMENTED.items()]
    for text in saved_forms(["word", "morphs"], rows):
        assert read_segmentations(file(text)) == SEGMENTED, text


@pytest.mark.parametrize(
    "line", ["{0}\t{1}", "{1}\t{0}", "{0} {1}", "{1:9} {0}", "{0} {1:,}", "{1:,} {0}", " {0} \t {1}.0", "{0}\t{1:.6E}"]
)
@pytest.mark.parametrize("top", ["", "# Source: a newspaper\n", "My words\n\n"])
def test_word_lists_as_programs_write_them(file, top, line):
    words = read_words(file(top + "\n".join(line.format(*row) for row in COUNTS.items())))
    assert (words.counts, words.has_counts) == (COUNTS, True)


@pytest.mark.parametrize(
    "count", ["1,234,567", "1.234.567", "1 234 567", "1\u202f234\u202f567", "1'234'567", "12,34,567"]
)
def test_thousands_separators(file, count):
    assert read_words(file(f"a;{count}\nb;3\n")).counts == {"a": 1234567, "b": 3}


@pytest.mark.parametrize("first", ["word", "form", "a", "count", "#", '"', "1984", "1,000", "New York", '"so"'])
def test_the_first_line_of_a_bare_list_is_a_word(file, first):
    words = read_words(file(f"{first}\nword\ncat\n"))
    assert (words.counts, words.has_counts) == (dict.fromkeys([first, "word", "cat"], 1), False)


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("word\t5\ncount\t5\n", None),
        ("word count\nword 5\ncount 5\n", None),
        ("Wort;Anzahl\nword;5\ncount;5\n", None),
        ("sep=;\nword;count\nword;5\ncount;5\n", None),
        ("```tsv\nword\t5\ncount\t5\n```\n", None),
        ("word\t2\ncount\t5\nword\t3\nTotal\t10\n", None),
        ("1\tword\t5\n2\tcount\t5\n", "_ word count"),
    ],
)
def test_headers_and_other_rows_that_are_not_words(file, text, columns):
    assert read_words(file(text, columns)).counts == {"word": 5, "count": 5}


def test_a_lone_header_needs_the_setting_or_a_title(file):
    assert list(read_words(file("Word\ncat\n", "word")).counts) == ["cat"]
    assert list(read_lemmas(file("My list\n\nLemma\ncat\n")).counts) == ["cat"]


def test_a_long_file_keeps_its_rows_and_their_line_numbers(file):
    rows = [(f"w{n // 3}", f"w{n}s", f"T{n % 7}") for n in range(12_000)]
    lines = list(map("\t".join, rows))
    assert list(read_tables(file("\n".join(lines)))) == rows
    lines[11_000] += "\textra"
    lines[11_001] = "w\tws"
    with pytest.raises(DataError, match="line 11001: 'extra'"):
        read_tables(file("\n".join(lines)))


def test_tags_in_a_word_list(file):
    words = read_words(file("saw\t3\tVBD\nsaw\t2\tNN\nsaw\t1\tNN\ncat\t0\n"))
    assert (words.counts, words.tags) == ({"saw": 6, "cat": 1}, {"saw": ["VBD", "NN"]})


@pytest.mark.parametrize("text", ["1984\t3\n2001\t5\n", "1984 3\n2001 5\n"])
def test_numbers_on_both_sides_need_the_setting(file, text):
    with pytest.raises(DataError, match="Set `columns`"):
        read_words(file(text))
    assert read_words(file(text, "word count")).counts == {"1984": 3, "2001": 5}
    assert read_words(file(text, "count word")).counts == {"3": 1984, "5": 2001}


def test_unimorph_and_its_relatives(file):
    rows = [("go", "went", "V;PST"), ("be", "was", "V;PST")]
    assert list(read_tables(file("go\twent\tV;PST\n\n\nbe\twas\tV;PST\nbe\t\tV;FUT\n"))) == rows
    assert list(read_tables(file("go\tV;PST\twent\nbe\tV;PST\twas\n"))) == rows
    assert list(read_tables(file("went\tgo\tV;PST\tx\nwas\tbe\tV;PST\tx\n", "form lemma tag _"))) == rows


def test_a_dictionary_keeps_its_quotes_and_its_english(file):
    rows = [("form", "form"), ("word", "words"), ('"', '"'), ('"a', '"a'), ("b", 'b"'), ("a b", "a, b")]
    assert [row[:2] for row in read_tables(file("\n".join(map("\t".join, rows))))] == rows


@pytest.mark.parametrize(
    "text",
    [
        "walked\twalk ed\nunions\tunion s\nunions\tun ion s\ncat\tcat\n",
        "walked walk ed\nunions union s, un ion s\ncat cat\n",
        "# Output from Morfessor Baseline 2.0.6\n3 walk + ed\n1 union + s\n1 un + ion + s\n9 cat\n",
        "walked\twalk:walk_V ed:+PAST\nunions\tunion:union_N s:+PL, un:un_p ion:ion_N s:+PL\ncat\tcat:cat_N ~:+SG\n",
    ],
)
def test_segmentation_formats(file, text):
    assert read_segmentations(file(text)) == SEGMENTED


def test_morphs_always_spell_their_word(file):
    assert read_segmentations(file("EU:n\tEU:EU \\:n:+GEN\nIce creams\tice cream s\n1,5\t1, 5\n")) == {
        "EU:n": [["EU", ":n"]],
        "Ice creams": [["Ice", " ", "cream", "s"]],
        "1,5": [["1,", "5"]],
    }


@pytest.mark.parametrize(
    "data",
    [
        lambda: COUNTS,
        lambda: Counter(COUNTS),
        lambda: COUNTS.items(),
        lambda: ([word, float(count)] for word, count in COUNTS.items()),
        lambda: [(count, word) for word, count in COUNTS.items()],
        lambda: [{"Count": count, "Word": word} for word, count in COUNTS.items()],
        lambda: io.StringIO("".join(f"{word}\t{count}\n" for word, count in COUNTS.items())),
    ],
)
def test_counts_given_in_python(data):
    assert list(read_words(data()).counts.items()) == list(COUNTS.items())


def test_words_given_in_python():
    assert list(read_words({"b", "Ha\u0308user", "a"}).counts) == ["Häuser", "a", "b"]
    assert list(read_words(("word", "Apollo 11", "\n", "Apollo 13")).counts) == ["word", "Apollo 11", "Apollo 13"]
    assert list(read_words(["\n", "a"]).counts) == ["a"]
    assert not read_words([])


def test_tables_given_in_python():
    assert list(read_tables(iter(TABLE))) == TABLE
    assert list(read_tables([("go", "went", {"Tense": "Past"}), ("go", "go", None)])) == [
        ("go", "went", "Tense=Past"),
        ("go", "go", ""),
    ]
    assert list(read_tables({"go": {"V;PST": "went"}, "be": ["am", "is"], "do": "did"})) == [
        ("go", "went", "V;PST"),
        ("be", "am", ""),
        ("be", "is", ""),
        ("do", "did", ""),
    ]


def test_segmentations_given_in_python():
    assert read_segmentations(SEGMENTED) == SEGMENTED
    rows = [("walked", ["walk", "ed"]), ("unions", ["union s", "un ion s"]), ("cat", "cat")]
    assert read_segmentations(rows) == SEGMENTED


@pytest.mark.parametrize(
    ("read", "text", "message"),
    [
        (read_words, "a\t1\n\nb\tmany\nc\t3\n", "line 3: the count of 'b' is 'many'"),
        (read_words, "word,count\na,1\nb,-2\n", "line 3: the count of 'b' is '-2'"),
        (read_words, "a\t1\nb\t0.125\n", "line 2: .*whole number"),
        (read_words, "a 1\nb\nc 3\n", "line 2: the count of 'b' is missing"),
        (read_words, "a 1\nb 1 200\nc 3\n", "line 2: a space may part thousands"),
        (read_words, 'a,1\n"b,2\nc,3\n', "line 2: a quotation mark"),
        (read_words, "9\ta\t1\n7\tb\t2\n", '"_ word count"'),
        (read_words, "go\twent\tV;PST\n", "no counts.*expected lines of `word`"),
        (read_words, "The cat sat, and slept.\nIt was late.\n", "running text"),
        (read_words, CONLLU, "CoNLL-U corpus"),
        (read_words, " \n\n", "empty"),
        (read_words, "word\tcount\n", "no rows"),
        (read_tables, "go\twent\nbe was\n", "line 2: 'be was' has one column"),
        (read_tables, "go\twent\tV\nbe\twas\tV\tx\n", "line 2: 'x' is a column too many"),
        (read_tables, 'go\t"we\nnt"\tV\n', "line 1: a quoted cell has a line break"),
        (read_tables, "go went V;PST\nbe was V;PST\n", "one column"),
        (read_tables, "cat\t3\ndog\t4\n", "word list"),
        (read_tables, "V;PST\twent\tgo\n", "set `columns`"),
        (read_tables, "".join(f"w{n}s\tw{n // 4}\n" for n in range(80)), "more lemmas than forms"),
        (read_tables, "walked\twalk ed\n", "segmentations"),
        (read_tables, CONLLU, "CoNLL-U corpus"),
        (read_segmentations, "cats\tcat s\nwent\tgo ed\n", "line 2: the morphs 'go ed' do not spell 'went'"),
        (read_segmentations, "3 cats\n4 dogs\n", "word list"),
        (read_segmentations, "cats\t3\n", "word list"),
        (read_segmentations, "cats\ndogs\n", "word list"),
    ],
)
def test_errors_name_the_file_and_the_cause(file, read, text, message):
    with pytest.raises(DataError, match=rf"a\.txt.*{message}"):
        read(file(text))


@pytest.mark.parametrize(
    ("read", "data", "message"),
    [
        (read_words, 3, "takes a path or rows"),
        (read_words, ["a", None], "item 2"),
        (read_words, {"a": 1, "b": 1.5}, "item 2: the count of 'b'"),
        (read_tables, [("a", "b"), ("c",)], "item 2"),
        (read_tables, ["cat", "dog"], "item 1"),
        (read_segmentations, {"cats": 3}, "word list"),
    ],
)
def test_errors_in_data_name_the_item(read, data, message):
    with pytest.raises(DataError, match=message):
        read(data)


def test_a_wrong_columns_setting_lists_the_names(file):
    with pytest.raises(DataError, match="word, count, tag"):
        read_words(file("a\t1\n", "word size"))


def test_long_words_are_skipped_and_logged(caplog):
    long = "x" * 101
    data = gather(
        [], "xx", words=["a", long], tables=[("a", "as"), ("a", long)], segmentations={"as": "a s", long: long}
    )
    assert (list(data.words.counts), data.tables.forms, list(data.segmentations)) == (["a"], ["as"], ["as"])
    assert caplog.text.count("longer than 100 characters") == 3


def test_limits_on_tags_and_slots():
    with pytest.raises(DataError, match=r"table of 'a' has 2,001 slots"):
        gather([], "xx", tables=[("a", "as", f"T{n}") for n in range(MAX_SLOTS + 1)])
    assert gather([], "xx", tables=[("a", "as", f"T{n}") for n in range(MAX_SLOTS)])
    with pytest.raises(DataError, match="20,001 distinct tags"):
        gather([], "xx", words=[("a", 1, f"T{n}") for n in range(MAX_TAGS + 1)])
