import gzip
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import conllu
import pytest
import spacy
from spacy.tokens import DocBin

from spacy_wwm.cli import annotator, inputs

TEXT = "Die Kinder  loben den Hund. Die Maus baut!\n\n# _ a|b=c+d\n"
CONLLU = """\
# newdoc id = d1
# sent_id = s1
# text = Kinder zum Hund.
1\tKinder\twrong\tX\tNN\tOld=Yes\t0\troot\t0:root\tGloss=children|Root=old
2-3\tzum\t_\t_\t_\t_\t_\t_\t_\t_
2\tzu\t_\t_\tAPPR\t_\t4\tcase\t_\t_
3\tdem\t_\t_\tART\t_\t4\tdet\t_\t_
3.1\tist\tsein\tAUX\t_\t_\t_\t_\t1:cop\t_
4\tHund\t_\t_\tNN\t_\t1\tnmod\t_\tSpaceAfter=No
5\t.\t_\t_\t$.\t_\t1\tpunct\t_\t_

"""


def without(text, *columns):
    rows = (line.split("\t") for line in text.splitlines())
    return [[cell for n, cell in enumerate(row) if n not in columns or not row[0].isdigit()] for row in rows]


def test_text_becomes_conllu_with_the_pipelines_own_answers(cli, tagger):
    sentences = conllu.parse(cli("annotate", tagger, stdin=TEXT).out)
    assert [s.metadata["text"] for s in sentences] == ["Die Kinder loben den Hund.", "Die Maus baut!", "# _ a|b=c+d"]
    assert [s.metadata["sent_id"] for s in sentences] == ["1", "2", "3"]
    expected = [(t.text, t.lemma_, t.pos_, t.morph.to_dict()) for t in spacy.load(tagger)("Die Kinder loben den Hund.")]
    assert [(t["form"], t["lemma"], t["upos"], t["feats"] or {}) for t in sentences[0]] == expected
    assert sentences[0][4]["misc"] == {"SpaceAfter": "No"}


def test_conllu_keeps_all_that_the_pipeline_does_not_set(cli, tagger):
    out = cli("annotate", tagger, stdin=CONLLU + "# the end\n").out
    assert without(out, 2, 3, 5) == without(CONLLU + "# the end\n\n", 2, 3, 5)
    first = conllu.parse(out)[0][0]
    assert (first["lemma"], first["upos"], "Old" in first["feats"]) == ("Kind", "NOUN", False)


def test_a_lemmatizer_alone_goes_by_the_files_tags_and_keeps_them(cli, lemmatizer):
    given = "".join(f"1\tlobte\t_\t{pos}\t_\t_\t_\t_\t_\t_\n\n" for pos in ("VERB", "PROPN"))
    out = cli("annotate", lemmatizer, stdin=given).out
    assert without(out, 2) == without(given, 2)
    assert [sentence[0]["lemma"] for sentence in conllu.parse(out)] == ["loben", "lobte"]


def test_extensions_go_to_misc_and_replace_their_old_values(cli, analyser, inflector):
    once = cli("annotate", analyser, stdin=CONLLU).out
    assert cli("annotate", analyser, stdin=once).out == once and without(once, 9) == without(CONLLU, 9)
    assert once.count("Root=old") == 0 and "Gloss=children|Morphs=" in once
    walkers, odd = conllu.parse(cli("annotate", analyser, stdin="walkers a|b").out)[0]
    assert (walkers["misc"]["Morphs"], walkers["misc"]["Root"], odd["misc"]["Root"]) == ("walk+er+s", "walk", "a%7Cb")
    [[token]] = conllu.parse(cli("annotate", inflector, stdin="machst").out)
    assert token["misc"] == {"Lexeme": "machen", "Slot": "V;PRS;2;SG"}


@pytest.mark.parametrize("given", [TEXT, CONLLU], ids=["text", "conllu"])
def test_the_three_formats_agree(cli, tagger, given):
    words = [t for s in conllu.parse(cli("annotate", tagger, stdin=given).out) for t in s if isinstance(t["id"], int)]
    expected = [(t["form"], t["lemma"], t["upos"], t["xpos"] or "") for t in words]
    tokens = [t for record in cli("annotate", tagger, "--json", stdin=given).records for t in record["tokens"]]
    assert [(t["form"], t["lemma"], t["upos"], t.get("xpos", "")) for t in tokens] == expected
    cli("annotate", tagger, "-o", "out.spacy", stdin=given)
    docs = list(DocBin().from_disk("out.spacy").get_docs(spacy.blank("de").vocab))
    assert [(t.text, t.lemma_, t.pos_, t.tag_) for doc in docs for t in doc] == expected
    assert [t._.wwm_unknown for doc in docs for t in doc] == [t["unknown"] for t in tokens]
    assert docs[0].has_annotation("DEP") == (given == CONLLU)


def test_batches_and_memory_zones_change_nothing(cli, tagger, data, monkeypatch):
    Path("in.txt").write_text(TEXT * 3)
    files = "in.txt", data / "german_dev.conllu"
    expected = cli("annotate", tagger, *files).out
    monkeypatch.setattr(inputs, "_BATCH", 20)
    monkeypatch.setattr(annotator, "_MOST_STRINGS", 0)
    assert cli("annotate", tagger, *files).out == expected


def test_packed_and_wide_files_are_read_and_gzip_is_written(cli, lemmatizer):
    Path("in").write_bytes(gzip.compress(CONLLU.replace("\n", "\r\n").encode("utf-16"), mtime=0))
    cli("annotate", lemmatizer, "in", "-o", "out.conllu.gz")
    assert gzip.decompress(Path("out.conllu.gz").read_bytes()).decode() == cli("annotate", lemmatizer, stdin=CONLLU).out


def test_an_output_is_replaced_only_when_complete(cli, lemmatizer, monkeypatch):
    monkeypatch.setattr(inputs, "_BATCH", 1)
    Path("in.conllu").write_text(CONLLU + "1\tshort\n")
    Path("out.conllu").write_text("old")
    cli("annotate", lemmatizer, "in.conllu", "-o", "out.conllu", fails="in.conllu, line 12")
    assert Path("out.conllu").read_text() == "old" and len(list(Path().iterdir())) == 2
    Path("in.conllu").write_text(CONLLU)
    cli("annotate", lemmatizer, "in.conllu", "-o", "in.conllu")
    assert "\tKind\t" in Path("in.conllu").read_text()


def test_mistakes_get_one_line(cli, lemmatizer):
    assert cli("annotate", lemmatizer).out == ""
    cli("annotate", "nowhere", fails="neither")
    cli("annotate", lemmatizer, "*.txt", fails="no such file")
    cli("annotate", lemmatizer, "--to", "xml", fails="'jsonl'")
    cli("annotate", lemmatizer, stdin=b"caf\xe9\n", fails="line 1")
    cli("annotate", lemmatizer, stdin=DocBin().to_bytes(), fails=".spacy")
    Path("damaged").mkdir()
    Path("damaged/config.cfg").write_text("[nlp")
    cli("annotate", "damaged", fails="Cannot load")


def start(*arguments):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    command = [sys.executable, "-m", "spacy_wwm", "annotate", *map(str, arguments)]
    return subprocess.Popen(command, bufsize=0, env=os.environ | {"PYTHONIOENCODING": "ascii"}, **pipes)


def test_a_line_is_answered_at_once_and_a_closed_pipe_is_quiet(lemmatizer):
    with start(lemmatizer, "--json") as process:
        process.stdin.write("Mäuse\n".encode())
        assert '"form": "Mäuse"' in process.stdout.readline().decode()
        process.stdout.close()
        process.stdin.write(b"Hunde\n")
        assert (process.wait(120), process.stderr.read()) == (0, b"")


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_termination_leaves_no_scratch_file(lemmatizer, tmp_path):
    with start(lemmatizer, "-o", tmp_path / "out.conllu") as process:
        while process.poll() is None and not list(tmp_path.iterdir()):
            time.sleep(0.05)
        process.terminate()
        assert (process.wait(120), process.stderr.read()) == (128 + signal.SIGTERM, b"")
    assert not list(tmp_path.iterdir())
