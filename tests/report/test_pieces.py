"""What the page and its pieces say, read from their HTML."""

import html
import json
import re
from html.parser import HTMLParser

import networkx as nx
import pytest
import spacy
from hypothesis import given, settings
from hypothesis import strategies as st

from spacy_wwm import NotTrainedError, SettingError, report
from spacy_wwm.components.seen import SourcedForm
from spacy_wwm.report import notation, trees
from spacy_wwm.report.grids import lay_out
from spacy_wwm.report.pieces import MAX_TEXT

NAMES = ["tagger", "lemmas", "words", "cutter", "nouns", "verbs"]


def plain(markup):
    return html.unescape(re.sub("<[^>]*>", "", str(markup)))


def found(pattern, piece):
    return re.findall(pattern, str(getattr(piece, "html", piece)), re.S)


def forms(piece):
    return {form: source for source, form in found(r'<bdi class="form (\w+)"[^>]*>(.*?)</bdi>', piece)}


def rule_names(piece):
    rows = json.loads(found('<script type="application/json">(.*)</script>', piece)[0])
    return [plain(found("<code.*</code>", row)[0]) for row, _ in rows]


def drawn(branch):
    return [branch, *(below for child in branch.children for below in drawn(child))]


def test_the_page_picks_its_own_words_and_is_the_same_each_time(german):
    page = report.page(german)
    assert found('<section id="(.*?)"', page) == ["families", "tables", "segmentations", "rules"]
    assert found("<h3>(.*?)</h3>", page) == ["nouns", "verbs", *NAMES]
    assert len(found('class="tree card"', page)) == 6
    assert len(found('class="grid card', page)) == 12
    assert len(found('<span class="morphs" dir', page)) == 24
    assert report.page(german) == page


@pytest.mark.parametrize(
    ("name", "sections"),
    list(zip(NAMES, ["analyses", "analyses", "families", "segmentations", "tables", "analyses tables"])),
)
def test_any_component_alone_makes_a_page(german, name, sections):
    with german.select_pipes(enable=name):
        page = report.page(german, text="Quarkspeisen, 12 Quarkspeisen", words=["machte"], lemmas=["machen"])
    assert found('<section id="(.*?)"', page) == ["text", *sections.split(), "rules"]
    assert found("<mark[^>]*>(.*?)</mark>", page) == ["2 words", "Quarkspeisen", "Quarkspeisen"]


@pytest.mark.parametrize(("name", "word"), list(zip(NAMES, ["Haus", "Haus", "Macht", "Macht", "Armes", "machte"])))
def test_each_component_knows_the_words_of_its_training(german, name, word):
    with german.select_pipes(enable=name):
        assert found("<mark[^>]*>(.*?)</mark>", report.text(german, word)) == ["0 words"]


@pytest.mark.parametrize("name", NAMES)
def test_all_rules_are_there_by_the_names_that_ban_them(german, name):
    pipe = german.get_pipe(name)
    names = [row.rule for row in pipe.rules()]
    assert rule_names(report.rules(pipe)) == names
    pipe.ban_rule(names[0])
    try:
        assert rule_names(report.rules(pipe)) == names[1:]
    finally:
        pipe.unban_rule(names[0])


@settings(max_examples=100, derandomize=True, deadline=None, database=None)
@given(st.lists(st.sampled_from([*"/XY|():-<>&\"' \naون", " -> ", ": ", "<u>"])).map("".join))
def test_any_rule_keeps_its_text_and_adds_no_element(name):
    markup = notation.rule(name)
    assert plain(markup) == name
    assert set(found(r"</?(\w*)", markup)) <= {"code", "b", "var", "i", "small", "wbr"}


def test_tables_tell_the_source_of_each_form(german):
    nouns = spacy.blank("de").add_pipe("wwm_inflector").from_bytes(german.get_pipe("nouns").to_bytes())
    nouns.add_words(["Meinungen"])
    nouns.add_exception("Arm", "Arms", "N;GEN;SG")
    seen = dict.fromkeys(["Arm", "Arme", "Armen"], "seen")
    assert forms(report.tables(nouns, ["Arm"])) == seen | {"Arms": "exception"}
    predicted = dict.fromkeys(nouns.paradigm("Meinung").values(), "predicted")
    assert forms(report.tables(nouns, ["Meinung"])) == predicted | {"Meinungen": "attested"}


def test_tables_of_paradigms_agree_with_its_lexemes(german):
    verbs = german.get_pipe("verbs")
    lexemes = verbs.lexemes()
    expected = {form.text: form.source.replace("seeded", "seen") for own in lexemes for form in own.forms.values()}
    assert forms(report.tables(verbs, [lexeme.lemma for lexeme in lexemes])) == expected
    assert set(expected.values()) == {"seen", "attested", "predicted"}
    verbs.add_exception("machen", "mucht", "V;PRS;3;SG")
    try:
        assert forms(report.tables(verbs, "machen"))["mucht"] == "exception"
    finally:
        verbs.remove_exception("machen", "V;PRS;3;SG")


def test_number_makes_the_columns_of_a_table():
    grid = lay_out(
        "go", [SourcedForm(tag, "", "seen", 1) for tag in ["V;NFIN", "V;PL;PRS;1", "V;1;PRS;SG", "V;PST;SG"]]
    )
    assert (grid.shared, grid.columns) == ("V", ["SG", "PL"])
    assert {label: list(row) for label, row in grid.rows.items()} == {
        "NFIN": [""],
        "PRS 1": ["PL", "SG"],
        "PST": ["SG"],
    }


def test_number_is_known_in_other_spellings():
    tags = ["case=nom;number=plural", "case=nom;number=singular", "case=acc;number=plural"]
    grid = lay_out("go", [SourcedForm(tag, "", "seen", 1) for tag in tags])
    assert (grid.columns, list(grid.rows)) == (["number=singular", "number=plural"], ["case=nom", "case=acc"])


def test_a_tree_has_the_links_of_the_lexicon_once(german):
    lexicon = german.get_pipe("words")
    family = lexicon.family("kochte")
    [tree] = trees.family_trees(lexicon, family[-2:])
    links = {(branch.word, child.word, child.rule) for branch in drawn(tree) for child in branch.children}
    assert links == set(lexicon.to_networkx("kochte").edges(data="rule"))
    assert {branch.word for branch in drawn(tree) if branch.is_asked} == set(family[-2:])


def test_a_lexicon_with_tags_shows_them(tmp_path):
    stems = ["walk", "jump", "talk", "look", "paint", "shout", "burn", "seal", "lock", "point", "climb", "print"]
    (tmp_path / "words.tsv").write_text("".join(f"{stem}\t9\tV\n{stem}ing\t3\tV;PTCP\n" for stem in stems))
    lexicon = spacy.blank("en").add_pipe("wwm_lexicon")
    lexicon.initialize(lambda: [], words=tmp_path / "words.tsv")
    shown = plain(report.families(lexicon, "walking").html).split()
    assert shown[:3] == ["walk", "V", "walking"]
    assert shown[-1] == "V;PTCP"


def test_a_large_family_is_cut_but_keeps_the_word_that_was_asked_for():
    graph = nx.relabel_nodes(nx.balanced_tree(4, 4, nx.DiGraph), str)
    nx.set_node_attributes(graph, 1, "count")
    nx.set_edge_attributes(graph, "-s", "rule")
    branches = drawn(trees._tree(graph, "0", {"340"}))
    assert len(branches) < 30
    assert len(branches) + sum(branch.cut for branch in branches) == len(graph)
    assert [branch.word for branch in branches if branch.is_asked] == ["340"]


def test_an_unknown_word_is_analysed_once(german):
    text = "Das Kind malt die Rechnungen.\n\nDas Kind malt die Rechnungen."
    piece = report.text(german, text)
    assert list(map(plain, found("<p dir.*?</p>", piece))) == text.split("\n\n")
    [row] = [plain(row).split() for row in found("<tr>.*?</tr>", piece) if "<bdi>Rechnungen" in row]
    assert {"Rechnung", "/Xen/", "POS=NOUN", "Number=Plur"} <= set(row)


def test_a_long_text_is_cut_between_words_and_says_so(german):
    with german.select_pipes(enable="lemmas"):
        piece = report.text(german, "Kinder " * 200_000)
    [shown] = map(plain, found("<p dir.*?</p>", piece))
    assert set(shown.split()) == {"Kinder"}
    assert MAX_TEXT - 7 < len(shown) <= MAX_TEXT
    assert f"{1_400_000 - len(shown):,} more characters" in piece.html


@pytest.mark.parametrize("word", ["", " ", "12", "🙂", "two words", "Ha\u0308user", "a" * 5_000], ids=range(7))
def test_odd_words_are_shown_as_they_are(german, word):
    page = report.page(german, text=word, words=[word], lemmas=[word])
    assert (f"<bdi>{word}</bdi>" in page) == bool(word.strip())


def test_words_that_look_like_markup_add_no_element(markup):
    class Parser(HTMLParser):
        def handle_starttag(self, tag, attributes):
            elements.append(tag)

    elements, words = [], ["<u>", '"><u>', "<script>"]
    Parser().feed(report.page(markup, text=" ".join(words), words=words, lemmas=words, title="</title><u>"))
    assert "u" not in elements
    assert elements.count("script") == len(markup.pipe_names) + 1


def test_a_piece_brings_its_style_to_a_notebook_and_styles_nothing_else(german):
    piece = report.segmentations(german.get_pipe("cutter"), ["machen"])
    [style] = found("<style>(.*)</style>", piece._repr_html_())
    selectors = found(r"([^{}]*)\{", re.sub(r"/\*.*?\*/|\([^()]*\)", "", style))
    assert all(part.strip().startswith((".wwm", "@media")) for own in selectors for part in own.split(","))
    assert piece.html in piece._repr_html_()


def test_what_cannot_be_shown_is_refused(german):
    nlp = spacy.blank("de")
    with pytest.raises(SettingError, match="no component of spacy-wwm"):
        report.page(nlp)
    with pytest.raises(SettingError, match=r"wwm_inflector or wwm_paradigms.*got wwm_lexicon"):
        report.tables(german.get_pipe("words"))
    with pytest.raises(SettingError, match="got German"):
        report.rules(german)
    nlp.add_pipe("wwm_segmenter")
    with pytest.raises(NotTrainedError):
        report.page(nlp)
