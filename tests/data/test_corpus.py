import gzip

import conllu
import pytest
import spacy
from spacy.tokens import DocBin

from spacy_wwm import DataError
from spacy_wwm.data.conllu import LEMMA, parse_conllu
from spacy_wwm.data.examples import read_examples
from spacy_wwm.data.records import Word

TEXT = """\
# newdoc
# sent_id = 1
# text = Geht's zum 10 000.
1-2|Geht's|_|_|_|_|_|_|_|_
1|Geht|gehen|VERB|VVFIN|Person=3/Number=Sing|0|root|_|_
2|'s|es|PRON|_|Case=Acc,Nom|1|nsubj|_|_
2.1|ist|sein|AUX|_|_|_|_|1:cop|_
3-4|zum|_|_|_|_|_|_|_|_
3|zu|zu|ADP|_|_|5|case|_|_
4|dem|der|DET|_|_|5|det|_|_
5|10 000|10 000|NUM|_|_|1|obl:arg|_|Note=x/SpaceAfter=No
6|.|.|PUNCT|_|_|1|punct|_|_

# sent_id = 2
0.1|x|x|X|_|_|_|_|_|_
1-2|im|_|_|_|_|_|_|_|SpaceAfter=No
1|in|_|_|_|_|_|_|_|_
2|dem|_|_|_|_|_|_|_|_
3|_|_|SYM|_|_|_|_|_|_
4|#|#|SYM|_|_|_|_|_|_

""".replace("|", "\t").replace("/", "|")


@pytest.fixture(scope="module")
def nlp():
    return spacy.blank("xx")


def read(nlp, path, data=None, **settings):
    if data is not None:
        path.write_bytes(data.encode() if isinstance(data, str) else data)
    config = {"corpus": {"@readers": "spacy_wwm.Corpus.v1", "path": path and str(path), **settings}}
    return list(spacy.registry.resolve(config)["corpus"](nlp))


def test_the_parser_agrees_with_the_conllu_package():
    theirs = [[(t["form"], t["lemma"]) for t in s if isinstance(t["id"], int)] for s in conllu.parse(TEXT)]
    assert [[tuple(row[1:3]) for row in s.words] for s in parse_conllu(TEXT.split("\n"))] == theirs


def test_writing_back_changes_only_what_was_set():
    sentences = list(parse_conllu(TEXT.splitlines(keepends=True)))
    assert "".join(map(str, sentences)) == TEXT
    sentences[0].words[0][LEMMA] = "laufen"
    assert "".join(map(str, sentences)) == TEXT.replace("gehen", "laufen")


def test_a_sentence_comes_before_the_next_is_read():
    lines = iter(TEXT.split("\n"))
    next(parse_conllu(lines))
    assert next(lines) == "# sent_id = 2"


def test_the_reference_side(nlp, tmp_path):
    [example] = read(nlp, tmp_path / "a.conllu", TEXT)
    doc = example.reference
    assert [sentence.text for sentence in doc.sents] == ["Geht's zu dem 10 000.", "in dem_ #"]
    assert [(t.head.i, t.dep_) for t in doc[:5]] == [(0, "ROOT"), (0, "nsubj"), (4, "case"), (4, "det"), (0, "obl:arg")]
    assert not any(token.has_head() for token in doc[6:])
    first, second = read_examples([example])
    assert first[0] == Word("Geht", "gehen", "VERB", "Number=Sing|Person=3", "VVFIN")
    assert first[1:3] == [Word("'s", "es", "PRON", "Case=Acc,Nom"), Word("zu", "zu", "ADP", "_")]
    assert second[1:] == [Word("dem"), Word("_", "_", "SYM", "_"), Word("#", "#", "SYM", "_")]


def test_the_predicted_side_has_tokens_and_sentences_only(nlp, tmp_path):
    [example] = read(nlp, tmp_path / "a.conllu", TEXT)
    assert [(t.text_with_ws, t.is_sent_start) for t in example.x] == [
        (t.text_with_ws, t.is_sent_start) for t in example.y
    ]
    assert not any(map(example.x.has_annotation, ["LEMMA", "POS", "TAG", "MORPH", "DEP"]))
    [example] = read(nlp, tmp_path / "a.conllu", give_sentences=False)
    assert not example.x.has_annotation("SENT_START")


def test_formats_are_told_by_content(nlp, tmp_path):
    examples = read(nlp, tmp_path / "a.conllu", TEXT, sentences_per_doc=1)
    binary = DocBin(docs=[example.reference for example in examples]).to_bytes()
    sloppy = TEXT.replace("\n", " \r\n").replace("\tPRON\t_", "\tPRON\t").rstrip()
    for name, data in {
        "a.spacy": binary,
        "b": binary,
        "c.txt": sloppy,
        "d": gzip.compress(TEXT.encode(), mtime=0),
    }.items():
        assert read_examples(read(nlp, tmp_path / name, data)) == read_examples(examples)


def test_plain_text(nlp, tmp_path):
    examples = read(nlp, tmp_path / "a.txt", "# 1 hit, they said.\n\nThe end\n")
    assert [[token.text for token in example.y] for example in examples][1:] == [["The", "end"]]


def test_a_folder_gives_its_corpus_files_in_order(nlp, tmp_path):
    (tmp_path / "sub").mkdir()
    (tmp_path / "LICENSE.txt").write_text("Free to use.")
    (tmp_path / ".hidden.conllu").write_text("broken")
    (tmp_path / "sub" / "b.conllu.gz").write_bytes(gzip.compress(TEXT.replace("Geht", "Steht").encode(), mtime=0))
    (tmp_path / "a.CONLLU").write_text(TEXT)
    assert [example.y[0].text for example in read(nlp, tmp_path)] == ["Geht", "Steht"]
    assert [len(example) for example in read(nlp, tmp_path, sentences_per_doc=1, limit=3)] == [6, 4, 6]


def test_no_path_is_no_data(nlp):
    assert read_examples(read(nlp, None)) == []


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("VERB\tVVFIN", "VERB VVFIN", "line 5: .* has 9"),
        ("# newdoc", "# global.columns = ID FORM UPOS", "line 1: this is CoNLL-U Plus"),
        ("VERB", "VVFIN", "line 5: UPOS is 'VVFIN'"),
        ("Case=Acc,Nom", "Acc", "line 6: FEATS is 'Acc'"),
        ("1\tnsubj", "7\tnsubj", "line 6: HEAD is '7'"),
        ("0\troot", "2\troot", "line 5: .*own ancestor"),
        ("4\tdem\tder", "9\tdem\tder", "line 10: expected the ID 4"),
        ("3-4", "2-4", "line 8: the multi-word token 2-4"),
        ("3-4", "3-9", "line 12: the sentence ends before word 9"),
        ("\t's\t", "\t\t", "line 6: the FORM column is empty"),
        ("\n# sent_id = 2\n", "", "line 14: the multi-word token 1-2"),
    ],
)
def test_a_malformed_line_is_named(nlp, tmp_path, old, new, message):
    with pytest.raises(DataError, match=rf"a\.conllu, {message}"):
        read(nlp, tmp_path / "a.conllu", TEXT.replace(old, new))


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("a.conllu", "# only a comment\n", "is empty"),
        ("a.txt", "", "is empty"),
        ("a.tsv", "go\twent\tV;PST\n", "`words` or `tables`"),
        ("a.txt", "cats 3\ndogs 4\n", "`words` or `tables`"),
        ("a.jsonl", '{"text": "Hello"}\n', "JSON"),
        ("a.spacy", "Hello", r"not a \.spacy corpus"),
    ],
)
def test_what_is_no_corpus_is_refused(nlp, tmp_path, name, data, message):
    with pytest.raises(DataError, match=message):
        read(nlp, tmp_path / name, data)


def test_it_trains_spacys_own_components(tmp_path):
    nlp = spacy.blank("xx")
    for name in "morphologizer", "parser":
        nlp.add_pipe(name, config={"min_action_freq": 1} if name == "parser" else {})
    examples = read(nlp, tmp_path / "a.conllu", TEXT)
    losses = nlp.update(examples, sgd=nlp.initialize(lambda: examples))
    assert min(losses.values()) > 0
    assert "nsubj" in nlp.get_pipe("parser").labels
