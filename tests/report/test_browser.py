"""The page as headless Chromium shows it, from a local file."""

import os

import pytest
from report.chromium import EXECUTABLE, Browser

from spacy_wwm import report
from spacy_wwm.report import notation
from spacy_wwm.report.rendering import Piece
from spacy_wwm.rules.listing import RuleRow

pytestmark = pytest.mark.skipif(not EXECUTABLE or os.name != "posix", reason="needs `chromium` on the PATH, and `sh`")

RULES = ".wwm-rules tbody code"
TEXT = "Das Kind malt die Rechnungen."


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    browser = Browser(tmp_path_factory.mktemp("chromium"))
    yield browser
    browser.close()


def notebook(*pieces):
    """No policy forbids scripts here, as the page's own does."""
    return '<!doctype html><meta charset="utf-8"><title>cells</title>' + "".join(p._repr_html_() for p in pieces)


def backwards(text):
    return text[::-1]


def test_the_page_loads_nothing_else_and_without_errors(browser, german):
    browser.open(report.page(german, text=TEXT))
    assert len(browser.reported("Network.requestWillBeSent")) == 1
    assert browser.reported("Runtime.exceptionThrown", "Log.entryAdded") == []
    assert browser.run("[...document.querySelectorAll('input')].filter(box => box.offsetWidth).length") == 6


def test_search_finds_rules_by_name_tag_and_example(browser, german):
    rules = german.get_pipe("lemmas").rules()
    with german.select_pipes(enable="lemmas"):
        browser.open(report.page(german))
    for query, terms in [("DO\u0308RFERN", ["dörfern"]), ("dat /xen/", ["dat", "/xen/"]), ("→ /ge", ["->", "/ge"])]:
        browser.type("input", query)
        texts = {row.rule: " ".join([row.rule, *row.examples]).lower() for row in rules}
        expected = [rule for rule, text in texts.items() if all(term in text for term in terms)]
        assert browser.texts(RULES) == expected[:10] != []
    for query in "(.*", "bdi", "100%":
        browser.type("input", query)
        assert (browser.texts(RULES), browser.texts("output")) == ([], ["No matching rules"])


def test_fifty_thousand_rules_are_searched_and_sorted_with_few_in_the_document(browser, german, monkeypatch):
    pipe = german.get_pipe("cutter")
    rows = [RuleRow(f"-a{n}z", n / 50_000, 50_000 - n, (f"word a{n}z",)) for n in range(50_000)]
    monkeypatch.setattr(pipe, "rules", lambda: rows)
    browser.open(notebook(report.rules(pipe)))
    assert browser.texts("output") == ["10 of 50,000 rules"]
    browser.click(".more")
    assert browser.texts(RULES) == [row.rule for row in rows[:60]]
    assert browser.run("document.querySelectorAll('*').length") < 1_000
    browser.type("input", "9999z")
    browser.click("[value=productivity]")
    assert browser.texts(RULES) == ["-a49999z", "-a39999z", "-a29999z", "-a19999z", "-a9999z"]
    assert browser.run("document.querySelector('.more').offsetWidth") == 0


def test_two_cells_of_a_notebook_search_apart(browser, german):
    browser.open(notebook(*[report.rules(german.get_pipe("nouns"))] * 2))
    browser.type("input", "qqq")
    assert [text.split()[0] for text in browser.texts("output")] == ["No", "10"]


@pytest.mark.parametrize("in_notebook", [False, True])
def test_words_that_look_like_markup_stay_text(browser, markup, in_notebook):
    words = ["<script>", "<script>document.title=1</script>", '"><u>']
    pipes, text = [pipe for _, pipe in markup.pipeline], " ".join(words)
    pieces = [report.families(pipes[1], words), report.segmentations(pipes[2], words), report.tables(pipes[3], words)]
    cells = notebook(*map(report.rules, pipes), *pieces, report.text(markup, text), report.analyses(markup, words))
    browser.open(cells if in_notebook else report.page(markup, text=text, words=words, lemmas=words, title="cells"))
    browser.click(".more")
    browser.type("input", "</script><u>")
    rows = browser.texts(".wwm-rules:has(:focus) tbody tr")
    assert rows and all("</script><u>" in row for row in rows)
    assert browser.texts(".prose p") == [text]
    assert browser.texts(".lemma bdi") == browser.texts(".segmentations .morphs") == words
    assert browser.run("[document.title, document.querySelectorAll('u').length]") == ["cells", 0]
    assert browser.reported("Runtime.exceptionThrown", "Log.entryAdded") == []


@pytest.mark.parametrize(
    ("rule", "seen"),
    [
        ("/X/ -> /Xون/", f"/X/ -> /{backwards('ون')}X/"),
        ("/X/ N -> /الX/ DEF;N", f"/X/ N -> /X{backwards('ال')}/ DEF;N"),
        ("/XY/ -> /XاY/", "/YX/ -> /YاX/"),
        ("/Xים/ Number=Plur", f"/{backwards('ים')}X/ Number=Plur"),
        ("N;PL: -∅ -> -ون", f"N;PL: ∅- -> {backwards('ون')}-"),
        ("ال-", f"-{backwards('ال')}"),
        ("/X/ -> (/Y/ -> /XوY/)", "/X/ -> (/Y/ -> /YوX/)"),
        ("/XaY/ -> /XäYer/", "/XaY/ -> /XäYer/"),
    ],
)
def test_a_suffix_stands_at_the_end_of_the_word_in_any_script(browser, rule, seen):
    browser.open(notebook(Piece("rule", notation.rule(rule))))
    assert browser.as_seen("code") == seen


def test_right_to_left_words_keep_their_order(browser, arabic):
    text = "وصل المعلمون مع لاعبين!"
    browser.open(report.page(arabic, text=text, words=["المعلمون", "معلمون"], lemmas=["معلم"]))
    assert browser.as_seen(".prose p") == backwards(text)
    assert browser.texts(".segmentations li:first-child .morphs span") == ["ال", "معلم", "ون"]
    assert browser.as_seen(".segmentations .morphs") == backwards("المعلمون")
    browser.type("input", "معلمون")
    base, word = browser.texts(".examples span:first-child bdi")[:2]
    assert browser.as_seen(".examples span") == f"{backwards(base)} → {backwards(word)}"
    edges = "[...document.querySelectorAll('.tree:has(ul) .word')].map(word => word.getBoundingClientRect().right)"
    root, child, *_ = browser.run(edges)
    assert child < root


def test_nothing_is_wider_than_a_phone(browser, german):
    long = "Donaudampfschifffahrtsgesellschaftskapitänsmützen"
    browser.open(report.page(german, text=f"{TEXT} {long}", words=["kochte", long], lemmas=[long], title=long), 340)
    assert browser.run("document.documentElement.scrollWidth") <= 340


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_all_text_has_the_contrast_that_wcag_asks(browser, german, scheme):
    browser.open(report.page(german, text=TEXT), scheme=scheme)
    paper, least = browser.run(
        """{
        const pixel = document.createElement("canvas").getContext("2d", { willReadFrequently: true });
        const luminance = (layers) => {
          for (pixel.fillStyle of layers) pixel.fillRect(0, 0, 1, 1);
          const [r, g, b] = [...pixel.getImageData(0, 0, 1, 1).data].map((v) => ((v / 255 + 0.055) / 1.055) ** 2.4);
          return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
        };
        const behind = (node) => node ? [...behind(node.parentElement), getComputedStyle(node).backgroundColor] : [];
        const ratios = [...document.querySelectorAll("body *")].filter((node) => node.offsetWidth).map((node) => {
          const ratio = luminance(behind(node)) / luminance([...behind(node), getComputedStyle(node).color]);
          return [Math.max(ratio, 1 / ratio), node.outerHTML.slice(0, 80)];
        });
        [luminance(behind(document.body)), ratios.sort((a, b) => a[0] - b[0])[0]];
        }"""
    )
    assert (paper > 0.5) == (scheme == "light")
    assert least[0] >= 4.5, least
