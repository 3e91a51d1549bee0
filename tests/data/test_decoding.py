import gzip
import io
import unicodedata

import pytest

from spacy_wwm import DataError, File
from spacy_wwm.data import decoding
from spacy_wwm.data.decoding import read_lines, stream_lines

LINES = ["Häuser\t3", "größer\t2", "новый\t1"]
TEXT = "\n".join(LINES)
SAMPLES = {
    "de": ("Die Bäume vor größeren Häusern blühen früh und schön", ["cp1252", "latin-1", "cp850", "mac-roman"]),
    "fr": ("Où êtes-vous allés cet été, près de la forêt, à côté du château", ["cp1252", "iso8859-15"]),
    "pl": ("Świeżą gęś z łąki wziął ktoś późną jesienią, mówiąc coś głośno", ["cp1250", "iso8859-2", "cp852"]),
    "cs": ("Naše děti už šly přes náměstí, protože ještě všichni spěchají", ["cp1250", "iso8859-2"]),
    "hu": ("Az öreg erdőből gyönyörű őzek és szőke fűzfák tűnnek elő", ["cp1250", "iso8859-2"]),
    "tr": ("Çocuğun ağacı yeşil ışıkta büyüdü, İzmir'e doğru koştu", ["cp1254", "iso8859-9"]),
    "lt": ("Vaikų žaislai guli šalia ąžuolų, į kuriuos žiūrėjo senelė", ["cp1257", "iso8859-13"]),
    "ru": (
        "Старые дома стоят на берегу реки, и ветер несёт листья по тихой дороге",
        ["cp1251", "koi8-r", "iso8859-5", "cp866", "mac-cyrillic"],
    ),
    "el": ("Τα παιδιά παίζουν στον κήπο και ο πατέρας διαβάζει ένα βιβλίο στη σκιά", ["cp1253", "iso8859-7"]),
}
PAGES = [(lang, text, page) for lang, (text, pages) in SAMPLES.items() for page in pages]


def read(tmp_path, data, lang="xx", encoding=None):
    (tmp_path / "a.txt").write_bytes(data)
    return read_lines(File(tmp_path / "a.txt", encoding), lang)


SAVED = [
    TEXT.encode(),
    TEXT.encode("utf-8-sig"),
    TEXT.encode("utf-16"),
    TEXT.encode("utf-32"),
    ("\ufeff" + TEXT).encode("utf-16-be"),
    TEXT.replace("\n", "\r\n").encode(),
    TEXT.replace("\n", "\r").encode(),
    TEXT.replace("\n", "\n\ufeff").encode(),
    gzip.compress(TEXT.encode("utf-16"), mtime=0),
]


@pytest.mark.parametrize(
    "data", [*SAVED, TEXT.encode("utf-16-le"), TEXT.encode("utf-16-be"), unicodedata.normalize("NFD", TEXT).encode()]
)
def test_every_way_of_saving_gives_the_same_lines(tmp_path, data):
    assert read(tmp_path, data) == LINES


@pytest.mark.parametrize("data", SAVED)
def test_a_stream_gives_them_too_and_stays_open(data):
    stream = io.BytesIO(data)
    assert list(stream_lines(stream)) == LINES
    assert not stream.closed


def test_a_stream_names_the_line_that_is_not_utf8():
    with pytest.raises(DataError, match=r"<stdin>, line 2: .*`encoding`"):
        list(stream_lines(io.BytesIO(b"a\nH\xe4user\n")))
    assert list(stream_lines(io.BytesIO(b"H\xe4user\n"), encoding="cp1252")) == ["Häuser"]


def test_only_line_feeds_and_returns_end_lines(tmp_path):
    assert read(tmp_path, "a\x85b\u2028c\x0cd".encode()) == ["a\x85b\u2028c\x0cd"]


@pytest.mark.parametrize(("lang", "text", "page"), PAGES)
def test_the_language_tells_the_code_page(tmp_path, lang, text, page):
    assert read(tmp_path, text.encode(page), lang) == [text]


@pytest.mark.parametrize("lang", ["de", "pl", "tr", "ru", "el"])
def test_plain_evidence_needs_no_language(tmp_path, lang):
    text, pages = SAMPLES[lang]
    assert read(tmp_path, text.encode(pages[0])) == [text]


@pytest.mark.parametrize(("lang", "text", "page"), PAGES)
def test_a_code_page_is_read_rightly_or_refused(tmp_path, lang, text, page):
    words = text.split()
    for part in (" ".join(words[:size]) for size in range(1, len(words) + 1)):
        for hint in (lang, "xx"):
            try:
                outcome = read(tmp_path, part.encode(page), hint)[0]
            except DataError as error:
                outcome = str(error)
            assert outcome == part or "Set `encoding`" in outcome


def test_the_setting_settles_what_cannot_be_told(tmp_path):
    data = "ok\ncrème città perché".encode("cp1252")
    with pytest.raises(DataError, match=r"a\.txt, line 2: .*cannot be told.*`encoding`"):
        read(tmp_path, data)
    assert read(tmp_path, data, encoding="cp1252")[1] == "crème città perché"


@pytest.mark.parametrize(
    ("data", "encoding", "message"),
    [
        ("schön\nüber\n".encode() + b"H\xe4user", None, "line 3: this is not utf-8"),
        (b"word\t1\nab\0\t2\nc\t3\n", None, "line 2: it holds a NUL"),
        (b"PK\x03\x04...", None, "save the sheet as CSV"),
        (gzip.compress(b"word\n" * 100, mtime=0)[:-9], None, "cut short"),
        (b"word", "klingon", "`encoding` is 'klingon'"),
        (b"word", "hex", "`encoding` is 'hex'"),
    ],
)
def test_errors_name_the_cause(tmp_path, data, encoding, message):
    with pytest.raises(DataError, match=message):
        read(tmp_path, data, encoding=encoding)


def test_a_missing_file(tmp_path):
    with pytest.raises(DataError, match=r"Cannot read .*none\.txt"):
        read_lines(File(tmp_path / "none.txt"))


def test_limits_on_size_and_line_length(tmp_path, monkeypatch):
    monkeypatch.setattr(decoding, "MAX_UNPACKED_BYTES", 1000)
    monkeypatch.setattr(decoding, "MAX_LINE_LENGTH", 50)
    with pytest.raises(DataError, match="limit of 1,000 bytes"):
        read(tmp_path, gzip.compress(b"a\n" * 501, mtime=0))
    assert len(read(tmp_path, b"a\n" + b"b" * 50)) == 2
    with pytest.raises(DataError, match=r"line 2: .*limit of 50"):
        read(tmp_path, b"a\n" + b"b" * 51)
    with pytest.raises(DataError, match=r"line 2: .*limit of 50"):
        list(stream_lines(io.BytesIO(b"a\n" + b"b" * 51)))
